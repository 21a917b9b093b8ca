mortise_layer(primitives
    SOURCES
        codec.cpp faceting.cpp primitive.cpp registry.cpp shape.cpp
        conics.cpp ellipsoid.cpp pipe.cpp polyhedra.cpp rods.cpp tgc.cpp torus.cpp
    PUBLIC mortise_nmg)
