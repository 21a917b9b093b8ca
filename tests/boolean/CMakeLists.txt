# Optimised, unlike the tests themselves, because it checks every result.
add_library(boolean_checks STATIC random_trees.cpp self_intersection.cpp solids.cpp)
target_include_directories(boolean_checks PUBLIC ${PROJECT_SOURCE_DIR}/tests)
target_link_libraries(boolean_checks PUBLIC mortise_boolean PRIVATE CGAL::CGAL)

mortise_test(boolean
    SOURCES evaluate_test.cpp evaluator_test.cpp property_test.cpp trace_test.cpp
    LIBRARIES boolean_checks)

mortise_test(membership
    SOURCES lattice.cpp membership_test.cpp non_regularized_test.cpp tables_test.cpp
    LIBRARIES boolean_checks)
