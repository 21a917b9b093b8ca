pkg_check_modules(hwy REQUIRED IMPORTED_TARGET GLOBAL libhwy)

mortise_layer(raytrace
    SOURCES
        hierarchy.cpp hierarchy_search.cpp packet_kernels.cpp packet_tracer.cpp prepared_scene.cpp
        ray.cpp ray_scene.cpp single_tracer.cpp spans.cpp term_tracer.cpp terms.cpp tracer.cpp
        weaver.cpp
        shapes/fields.cpp shapes/mesh.cpp shapes/polytope.cpp shapes/profile.cpp shapes/quadrics.cpp
        shapes/quartics.cpp shapes/ray_shape.cpp shapes/rods.cpp shapes/shape_kernels.cpp
        shapes/sweeps.cpp shapes/traced_brep.cpp shapes/traced_face.cpp
        # Pictures
        edge_finder.cpp lit_scene.cpp pattern.cpp picture_options.cpp shader.cpp shading.cpp
        trace_picture.cpp viewpoint.cpp visibility.cpp
    PUBLIC mortise_model
    PRIVATE PkgConfig::hwy)

# On x86 that leaves AVX-512, AVX2, SSE4 and plain code. The kernels keep vectors in structures and
# arrays, which those of SVE and RVV, having no fixed size, do not allow.
set(unused_targets HWY_SSSE3|HWY_AVX3_DL|HWY_SVE|HWY_SVE2|HWY_SVE_256|HWY_SVE2_128|HWY_RVV)
set_source_files_properties(hierarchy_search.cpp packet_kernels.cpp shapes/shape_kernels.cpp
    PROPERTIES COMPILE_DEFINITIONS "HWY_DISABLED_TARGETS=(${unused_targets})")
