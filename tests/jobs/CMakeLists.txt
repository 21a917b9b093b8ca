mortise_test(jobs
    SOURCES job_queue_test.cpp
    LIBRARIES mortise_jobs)
