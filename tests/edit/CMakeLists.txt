mortise_test(edit
    SOURCES document_test.cpp examples_test.cpp film_test.cpp viewing_test.cpp
    LIBRARIES boolean_checks mortise_edit GIF::GIF)
set_source_files_properties(examples_test.cpp PROPERTIES
    COMPILE_DEFINITIONS MORTISE_EXAMPLES="${PROJECT_SOURCE_DIR}/resources/examples")
