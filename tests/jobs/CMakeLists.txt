mortise_test(jobs
    SOURCES isolation_test.cpp job_queue_test.cpp
    LIBRARIES mortise_jobs)
