include(GoogleTest)
# Qt Test would define the build folder for every file, and no two checkouts could share a cache.
set_property(TARGET Qt5::Test PROPERTY INTERFACE_COMPILE_DEFINITIONS QT_TESTLIB_LIB)

# Tests spend their time in the libraries, and compile much faster when lightly optimised.
mortise_precompile(tests HEADERS <gmock/gmock.h> LIBRARIES GTest::gmock OPTIONS -Og)
mortise_precompile(window_tests HEADERS <gmock/gmock.h> ${qt_headers} <QTest>
    LIBRARIES GTest::gmock Qt5::Widgets Qt5::Test OPTIONS -Og)

# mortise_test(NAME [KIND kind] SOURCES file... LIBRARIES library...)
#
# Makes NAME_test from a folder of tests.
function(mortise_test name)
    cmake_parse_arguments(PARSE_ARGV 1 test "" "KIND" "SOURCES;LIBRARIES")
    if(NOT test_KIND)
        set(test_KIND tests)
    endif()
    add_executable(${name}_test ${test_SOURCES})
    mortise_compile_as(${name}_test ${test_KIND})
    target_include_directories(${name}_test PRIVATE ${PROJECT_SOURCE_DIR}/tests)
    target_link_libraries(${name}_test PRIVATE ${test_LIBRARIES} GTest::gmock GTest::gtest_main)
    gtest_discover_tests(${name}_test TEST_PREFIX ${name}/ DISCOVERY_MODE PRE_TEST
        PROPERTIES ENVIRONMENT MORTISE_MODULES=${PROJECT_BINARY_DIR})
endfunction()

add_subdirectory(math)
add_subdirectory(jobs)
add_subdirectory(nmg)
add_subdirectory(primitives)
add_subdirectory(model)
add_subdirectory(boolean)
add_subdirectory(raytrace)
add_subdirectory(nurbs)
add_subdirectory(analysis)
add_subdirectory(io)
add_subdirectory(edit)
add_subdirectory(commands)
add_subdirectory(api)
add_subdirectory(fuzz)
add_subdirectory(render)
add_subdirectory(widgets)
add_subdirectory(app)
