mortise_test(nmg
    SOURCES
        model_test.cpp operators_test.cpp random_edits_test.cpp solids.cpp triangulate_test.cpp
        validate_test.cpp
    LIBRARIES mortise_nmg)
