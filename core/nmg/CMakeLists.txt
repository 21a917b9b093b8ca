mortise_layer(nmg
    SOURCES boundary.cpp slivers.cpp triangulate.cpp triangulator.cpp
        facets.cpp from_boundary.cpp geometry.cpp make_and_kill.cpp move_and_glue.cpp
        split_and_join.cpp surgery.cpp survey.cpp validate.cpp
        flat_moves.cpp solid_edits.cpp
        adjacency.cpp refine.cpp
    PUBLIC mortise_jobs)
