mortise_test(edit
    SOURCES document_test.cpp viewing_test.cpp
    LIBRARIES mortise_edit)
