find_package(CLI11 REQUIRED)

mortise_layer(app
    SOURCES file_dialogs.cpp main_window.cpp menus.cpp
    PUBLIC mortise_widgets)

add_executable(mortise batch.cpp convert.cpp launch.cpp main.cpp terminal.cpp)
set_target_properties(mortise PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
target_link_libraries(mortise PRIVATE mortise_app CLI11::CLI11)
# Nothing in the parsing of arguments is worth the time that optimising CLI11 takes.
set_source_files_properties(main.cpp PROPERTIES
    COMPILE_OPTIONS -Og
    COMPILE_DEFINITIONS MORTISE_VERSION="${PROJECT_VERSION}")
