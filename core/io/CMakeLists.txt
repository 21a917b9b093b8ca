pkg_check_modules(isal REQUIRED IMPORTED_TARGET GLOBAL libisal)
find_package(GIF REQUIRED GLOBAL)

mortise_layer(io
    SOURCES
        cad_file.cpp collector.cpp database_file.cpp file.cpp gif_file.cpp image_file.cpp
        legacy_objects.cpp mesh_file.cpp mesh_import.cpp module.cpp object_text.cpp record_text.cpp
        shot_text.cpp tcl_text.cpp text.cpp v4.cpp v5.cpp view_script.cpp vtk_file.cpp
        mesh/drawing.cpp mesh/mending.cpp mesh/obj_reader.cpp mesh/off_reader.cpp mesh/pieces.cpp
        mesh/ply_reader.cpp mesh/polygon_writers.cpp mesh/readers.cpp mesh/source.cpp
        mesh/stl_reader.cpp mesh/stl_writer.cpp mesh/svg_writer.cpp
    PUBLIC mortise_analysis
    PRIVATE ${CMAKE_DL_LIBS} PkgConfig::isal GIF::GIF)
# At -O2, GCC leaves the loop that filters a picture's rows a byte at a time.
set_source_files_properties(image_file.cpp PROPERTIES COMPILE_OPTIONS -O3)

add_subdirectory(cad)
add_subdirectory(packages)
