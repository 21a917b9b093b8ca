find_package(ZLIB REQUIRED GLOBAL)
mortise_layer(nurbs
    SOURCES
        brep.cpp curve.cpp extent.cpp form.cpp spline.cpp surface.cpp survey.cpp
        archive_reader.cpp archive_writer.cpp
        # Meshing.
        box_pairs.cpp chart.cpp crossings.cpp face_border.cpp face_mesh.cpp gauge.cpp mesher.cpp
        skeleton.cpp triangulation.cpp
        # Rays.
        analytic.cpp subpatch.cpp trimmer.cpp
    PUBLIC mortise_nmg
    PRIVATE ZLIB::ZLIB)
