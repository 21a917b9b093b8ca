mortise_test(primitives
    SOURCES analytic_test.cpp codec_test.cpp handles_test.cpp mesh_test.cpp support.cpp
    LIBRARIES mortise_primitives)
