mortise_test(edit
    SOURCES viewing_test.cpp
    LIBRARIES mortise_edit)
