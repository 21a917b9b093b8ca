mortise_layer(jobs
    SOURCES parallel.cpp progress.cpp
    PUBLIC mortise_math TBB::tbb)
