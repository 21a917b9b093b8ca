# Optimised, unlike the tests themselves, because it does their arithmetic.
add_library(ray_checks STATIC oracles.cpp)
target_link_libraries(ray_checks PUBLIC mortise_raytrace boolean_checks primitive_support PkgConfig::hwy)

mortise_test(raytrace
    SOURCES partitions_test.cpp property_test.cpp shapes_test.cpp
    LIBRARIES ray_checks mortise_io)
mortise_test(pictures
    SOURCES shader_test.cpp shading_test.cpp views_test.cpp
    LIBRARIES mortise_io)
