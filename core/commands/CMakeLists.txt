pkg_check_modules(tcl REQUIRED IMPORTED_TARGET GLOBAL tcl8.6)

mortise_layer(commands
    SOURCES
        analysis_commands.cpp
        arguments.cpp
        brep_commands.cpp
        change_commands.cpp
        combination_properties.cpp
        command.cpp
        compose_commands.cpp
        contact_commands.cpp
        create_commands.cpp
        display_commands.cpp
        document_commands.cpp
        edit_state_commands.cpp
        exchange_commands.cpp
        explain_commands.cpp
        facet_commands.cpp
        general_commands.cpp
        interpreter.cpp
        outline_commands.cpp
        property_commands.cpp
        property_sheet.cpp
        query_commands.cpp
        ray_commands.cpp
        reporting.cpp
        search.cpp
        shape_commands.cpp
        shape_properties.cpp
        view_commands.cpp
    PUBLIC mortise_edit
    PRIVATE PkgConfig::tcl)
