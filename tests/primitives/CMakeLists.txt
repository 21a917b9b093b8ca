add_library(primitive_support STATIC support.cpp)
target_include_directories(primitive_support PUBLIC ${PROJECT_SOURCE_DIR}/tests)
target_link_libraries(primitive_support PUBLIC mortise_primitives GTest::gmock)
mortise_compile_as(primitive_support tests)

mortise_test(primitives
    SOURCES analytic_test.cpp codec_test.cpp handles_test.cpp mesh_test.cpp
    LIBRARIES primitive_support)
