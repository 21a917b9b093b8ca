mortise_test(commands
    SOURCES interpreter_test.cpp
    LIBRARIES mortise_commands)
