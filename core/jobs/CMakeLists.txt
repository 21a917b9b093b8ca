mortise_layer(jobs
    SOURCES progress.cpp
    PUBLIC mortise_math TBB::tbb)
