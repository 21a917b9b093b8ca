mortise_test(edit
    SOURCES document_test.cpp examples_test.cpp viewing_test.cpp
    LIBRARIES mortise_edit)
set_source_files_properties(examples_test.cpp PROPERTIES
    COMPILE_DEFINITIONS MORTISE_EXAMPLES="${PROJECT_SOURCE_DIR}/resources/examples")
