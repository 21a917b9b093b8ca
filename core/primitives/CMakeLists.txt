mortise_layer(primitives
    SOURCES codec.cpp primitive.cpp registry.cpp shape.cpp
    PUBLIC mortise_nmg)
