mortise_layer(io
    SOURCES
        cad_file.cpp collector.cpp database_file.cpp file.cpp legacy_objects.cpp mesh_file.cpp
        object_text.cpp record_text.cpp tcl_text.cpp text.cpp v4.cpp v5.cpp
        shot_text.cpp
        vtk_file.cpp
        image_file.cpp view_script.cpp
        mesh_import.cpp module.cpp
        mesh/drawing.cpp mesh/mending.cpp mesh/obj_reader.cpp mesh/off_reader.cpp mesh/pieces.cpp
        mesh/ply_reader.cpp mesh/polygon_writers.cpp mesh/readers.cpp mesh/source.cpp
        mesh/stl_reader.cpp mesh/stl_writer.cpp mesh/svg_writer.cpp
        gif_file.cpp
    PUBLIC mortise_raytrace
    PRIVATE mortise_boolean)

mortise_layer_uses(io analysis vtk_file.cpp)
mortise_layer_uses(io nurbs cad_file.cpp)
add_subdirectory(cad)
target_link_libraries(mortise_io PRIVATE ${CMAKE_DL_LIBS})
pkg_check_modules(isal REQUIRED IMPORTED_TARGET GLOBAL libisal)
target_link_libraries(mortise_io PRIVATE PkgConfig::isal)
# At -O2, GCC leaves the loop that filters a picture's rows a byte at a time.
set_source_files_properties(image_file.cpp PROPERTIES COMPILE_OPTIONS -O3)
add_subdirectory(packages)
find_package(GIF REQUIRED GLOBAL)
target_link_libraries(mortise_io PRIVATE GIF::GIF)
