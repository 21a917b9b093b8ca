mortise_layer(model
    SOURCES
        attributes.cpp combination.cpp csg_tree.cpp database.cpp expansion_memory.cpp globals.cpp
        hierarchy.cpp object.cpp object_graph.cpp path_steps.cpp placement.cpp plate_attributes.cpp
        quantity.cpp resolver.cpp scene.cpp tree_builder.cpp
    PUBLIC mortise_primitives)
