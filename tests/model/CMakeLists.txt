mortise_test(model
    SOURCES database_test.cpp quantity_test.cpp scene_test.cpp
    LIBRARIES mortise_io)
