mortise_layer(nmg
    SOURCES boundary.cpp triangulate.cpp triangulator.cpp
    PUBLIC mortise_jobs)
