find_package(PNG REQUIRED)

mortise_test(pictures
    SOURCES files_test.cpp ray_commands_test.cpp shader_test.cpp shading_test.cpp views_test.cpp
    LIBRARIES mortise_commands PNG::PNG TBB::tbb)
