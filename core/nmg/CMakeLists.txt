mortise_layer(nmg
    SOURCES
        adjacency.cpp boundary.cpp facets.cpp flat_moves.cpp from_boundary.cpp geometry.cpp
        make_and_kill.cpp move_and_glue.cpp refine.cpp slivers.cpp solid_edits.cpp
        split_and_join.cpp surgery.cpp survey.cpp triangulate.cpp triangulator.cpp validate.cpp
    PUBLIC mortise_jobs)
