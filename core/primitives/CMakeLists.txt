mortise_layer(primitives
    SOURCES primitive.cpp
    PUBLIC mortise_nmg)
