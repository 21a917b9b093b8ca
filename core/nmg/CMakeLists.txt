mortise_layer(nmg
    SOURCES boundary.cpp
    PUBLIC mortise_jobs)
