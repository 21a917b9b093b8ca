mortise_test(debugger
    SOURCES explain_commands_test.cpp film_test.cpp trace_test.cpp
    LIBRARIES boolean_checks mortise_commands GIF::GIF)
