mortise_test(api SOURCES api_test.cpp LIBRARIES mortise_api Eigen3::Eigen fmt::fmt)

# Here too, so that it gets the project's warnings and its linter.
add_executable(example ${PROJECT_SOURCE_DIR}/docs/example/example.cpp)
target_link_libraries(example PRIVATE mortise_api)

# A library that was built with a sanitizer cannot be used by a program that was not.
if(NOT MORTISE_SANITIZE)
    add_test(NAME api/installed
        COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/installed_test.sh
            ${PROJECT_SOURCE_DIR} ${PROJECT_BINARY_DIR})
endif()
