mortise_layer(model
    SOURCES csg_tree.cpp
    PUBLIC mortise_primitives)
