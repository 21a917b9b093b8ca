find_package(GTest REQUIRED)
include(GoogleTest)

# mortise_test(NAME SOURCES file... LIBRARIES library...) makes NAME_test from a folder of tests.
function(mortise_test name)
    cmake_parse_arguments(PARSE_ARGV 1 test "" "" "SOURCES;LIBRARIES")
    add_executable(${name}_test ${test_SOURCES})
    target_include_directories(${name}_test PRIVATE ${PROJECT_SOURCE_DIR}/tests)
    # Tests spend their time in the libraries, and compile much faster this way.
    target_compile_options(${name}_test PRIVATE -Og)
    target_link_libraries(${name}_test PRIVATE ${test_LIBRARIES} GTest::gmock GTest::gtest_main)
    gtest_discover_tests(${name}_test TEST_PREFIX ${name}/ DISCOVERY_MODE PRE_TEST)
endfunction()

add_subdirectory(math)
add_subdirectory(nmg)
add_subdirectory(jobs)
add_subdirectory(edit)
add_subdirectory(commands)
add_subdirectory(model)
add_subdirectory(io)
add_subdirectory(boolean)
add_subdirectory(render)
add_subdirectory(window)
