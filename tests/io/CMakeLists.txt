find_package(PNG REQUIRED)

mortise_test(io
    SOURCES
        binary_test.cpp cad_module_test.cpp exchange_test.cpp file_test.cpp image_test.cpp
        text_test.cpp
    LIBRARIES mortise_io PNG::PNG)
add_dependencies(io_test mortise_packages)
