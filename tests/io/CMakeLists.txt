mortise_test(io
    SOURCES binary_test.cpp file_test.cpp text_test.cpp
    LIBRARIES mortise_io)
