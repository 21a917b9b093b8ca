mortise_layer(primitives
    SOURCES
        codec.cpp forms.cpp primitive.cpp registry.cpp shape.cpp
        arb_handles.cpp handles.cpp
        # What several types share.
        cells.cpp faceting.cpp mesh_repair.cpp section.cpp
        # The types.
        ars.cpp bot.cpp brep.cpp brep_shape.cpp conics.cpp ellipsoid.cpp grids.cpp metaball.cpp
        nmg_body.cpp nmg_solid.cpp
        pipe.cpp polyhedra.cpp rods.cpp rounded.cpp sketch.cpp sweeps.cpp tgc.cpp torus.cpp
    PUBLIC mortise_nurbs)
