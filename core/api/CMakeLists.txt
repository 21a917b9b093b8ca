# The installed library. It holds the layers below, and exports only this folder's namespace.

mortise_layer(api SHARED
    SOURCES basics.cpp content.cpp meshes.cpp model.cpp rays.cpp
    PRIVATE mortise_commands)
set_source_files_properties(basics.cpp PROPERTIES
    COMPILE_DEFINITIONS MORTISE_VERSION="${PROJECT_VERSION}")
set(exports ${CMAKE_CURRENT_SOURCE_DIR}/exports.map)
target_link_options(mortise_api PRIVATE LINKER:--version-script,${exports})
target_include_directories(mortise_api INTERFACE $<INSTALL_INTERFACE:include>)
target_compile_features(mortise_api INTERFACE cxx_std_17)
set_target_properties(mortise_api PROPERTIES
    OUTPUT_NAME mortise EXPORT_NAME mortise LINK_DEPENDS ${exports}
    VERSION ${PROJECT_VERSION} SOVERSION 0
    LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
add_dependencies(mortise_api mortise_cad mortise_packages)

install(TARGETS mortise_api EXPORT mortise LIBRARY DESTINATION lib)
install(FILES basics.h meshes.h model.h rays.h DESTINATION include/mortise/api)
install(EXPORT mortise NAMESPACE mortise:: FILE mortise-config.cmake DESTINATION lib/cmake/mortise)

include(CMakePackageConfigHelpers)
write_basic_package_version_file(mortise-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/mortise-config-version.cmake
    DESTINATION lib/cmake/mortise)
