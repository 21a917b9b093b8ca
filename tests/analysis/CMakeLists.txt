mortise_test(analysis
    SOURCES contacts_test.cpp findings_test.cpp mass_test.cpp octree_test.cpp
    LIBRARIES mortise_commands)
