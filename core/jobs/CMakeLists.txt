mortise_layer(jobs
    SOURCES job_queue.cpp parallel.cpp progress.cpp
    PUBLIC mortise_math TBB::tbb)
