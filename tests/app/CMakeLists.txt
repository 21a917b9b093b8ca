mortise_test(app
    SOURCES command_line_test.cpp limits_test.cpp
    LIBRARIES mortise_io)
add_dependencies(app_test mortise)
target_compile_definitions(app_test PRIVATE MORTISE_PROGRAM="$<TARGET_FILE:mortise>")
