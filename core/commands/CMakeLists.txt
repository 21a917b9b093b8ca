pkg_check_modules(tcl REQUIRED IMPORTED_TARGET GLOBAL tcl8.6)

mortise_layer(commands
    SOURCES
        command.cpp
        display_commands.cpp
        general_commands.cpp
        interpreter.cpp
        query_commands.cpp
        view_commands.cpp
    PUBLIC mortise_edit
    PRIVATE PkgConfig::tcl)
