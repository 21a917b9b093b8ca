mortise_layer(boolean
    SOURCES
        arrangement.cpp assemble.cpp box_tree.cpp classify.cpp clip.cpp contacts.cpp corners.cpp
        crossings.cpp evaluate.cpp evaluator.cpp expression.cpp facet_index.cpp geometry.cpp
        incremental.cpp leaf_solid.cpp membership.cpp non_regularized.cpp operands.cpp overlay.cpp
        policy.cpp polyhedron_convex.cpp polyhedron_mesh.cpp probe.cpp reporter.cpp settle.cpp
        solids.cpp splice.cpp surfaces.cpp trace.cpp trace_recorder.cpp trace_script.cpp
        trace_topology.cpp trace_tree.cpp trace_why.cpp trace_words.cpp weld_curved.cpp
        weld_flat.cpp
    PUBLIC mortise_model)
