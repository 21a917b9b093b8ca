find_package(CLI11 REQUIRED)

mortise_layer(app KIND widgets
    SOURCES
        analysis_menu.cpp
        create_menu.cpp
        display_menu.cpp
        edit_menu.cpp
        explain_menu.cpp
        file_dialogs.cpp
        file_menu.cpp
        help_menu.cpp
        main_window.cpp
        menus.cpp
        model_menu.cpp
        render_menu.cpp
        view_menu.cpp
        window_menu.cpp
    PUBLIC mortise_widgets)

add_executable(mortise
    analyze.cpp
    batch.cpp
    convert.cpp
    launch.cpp
    main.cpp
    manual_page.cpp
    model_input.cpp
    render.cpp
    shoot.cpp
    terminal.cpp)
mortise_compile_as(mortise widgets)
set_target_properties(mortise PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
target_link_libraries(mortise PRIVATE mortise_app CLI11::CLI11)
add_dependencies(mortise mortise_cad mortise_packages)
install(TARGETS mortise RUNTIME DESTINATION bin)
set_source_files_properties(help_menu.cpp main.cpp PROPERTIES
    COMPILE_DEFINITIONS MORTISE_VERSION="${PROJECT_VERSION}")
