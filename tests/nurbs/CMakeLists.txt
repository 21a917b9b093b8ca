# Optimised, unlike the tests themselves, because it checks every mesh.
add_library(nurbs_checks STATIC cad_solids.cpp mesh_checks.cpp)
target_link_libraries(nurbs_checks PUBLIC boolean_checks mortise_io cad_shapes)
foreach(toolkit TKOffset TKFillet TKBO TKPrim TKMesh)
    find_library(OPENCASCADE_${toolkit} ${toolkit} REQUIRED)
    target_link_libraries(nurbs_checks PUBLIC ${OPENCASCADE_${toolkit}})
endforeach()
mortise_compile_as(nurbs_checks core)

mortise_test(nurbs
    SOURCES files_test.cpp geometry_test.cpp mesher_test.cpp
    LIBRARIES nurbs_checks mortise_commands)
add_dependencies(nurbs_test mortise_cad)
set_source_files_properties(files_test.cpp PROPERTIES
    COMPILE_DEFINITIONS MORTISE_BUILD_FOLDER="${PROJECT_BINARY_DIR}")
mortise_test(brep_rays SOURCES rays_test.cpp LIBRARIES nurbs_checks ray_checks)
mortise_test(overlap_free
    SOURCES overlap_free_test.cpp
    LIBRARIES nurbs_checks ray_checks mortise_commands)
