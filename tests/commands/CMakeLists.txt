find_package(PNG REQUIRED)

mortise_test(commands
    SOURCES
        compose_test.cpp contact_test.cpp editing_test.cpp explain_test.cpp facet_test.cpp
        interpreter_test.cpp manual_test.cpp outline_test.cpp ray_test.cpp shape_test.cpp
    LIBRARIES mortise_commands PNG::PNG)
set_source_files_properties(editing_test.cpp manual_test.cpp PROPERTIES
    COMPILE_DEFINITIONS MORTISE_DOCS="${PROJECT_SOURCE_DIR}/docs")
