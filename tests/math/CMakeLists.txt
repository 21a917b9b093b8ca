mortise_test(math
    SOURCES transform_test.cpp
    LIBRARIES mortise_math)
