mortise_layer(jobs
    SOURCES isolation.cpp job_queue.cpp parallel.cpp progress.cpp time_limit.cpp
    PUBLIC mortise_math TBB::tbb)
