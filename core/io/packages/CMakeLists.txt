pkg_check_modules(packaging REQUIRED IMPORTED_TARGET lib3MF libzip tinygltf)

add_library(mortise_packages MODULE gltf.cpp three_mf_reader.cpp three_mf_writer.cpp)
target_include_directories(mortise_packages PRIVATE ${PROJECT_BINARY_DIR}/layers/io)
target_link_libraries(mortise_packages PRIVATE mortise_model PkgConfig::packaging)
target_link_options(mortise_packages PRIVATE LINKER:--exclude-libs,ALL LINKER:--no-undefined)
set_target_properties(mortise_packages PROPERTIES
    PREFIX "" OUTPUT_NAME mortise-packages LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
mortise_compile_as(mortise_packages core)
install(TARGETS mortise_packages LIBRARY DESTINATION lib/mortise)
