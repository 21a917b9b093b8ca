add_library(bench_support STATIC measure.cpp workloads.cpp)
target_link_libraries(bench_support PUBLIC mortise_io)

add_executable(models models.cpp)
target_link_libraries(models PRIVATE bench_support)

add_executable(debugger debugger.cpp)
target_link_libraries(debugger PRIVATE bench_support mortise_edit)

add_executable(analysis analysis.cpp)
target_link_libraries(analysis PRIVATE bench_support)

add_executable(editing editing.cpp)
target_link_libraries(editing PRIVATE mortise_edit)

add_executable(window window.cpp)
mortise_compile_as(window widgets)
target_link_libraries(window PRIVATE mortise_app)

add_executable(soak soak.cpp)
mortise_compile_as(soak window_tests)
target_link_libraries(soak PRIVATE window_support GTest::gtest_main)

find_package(PNG REQUIRED)
add_executable(pictures pictures.cpp)
target_link_libraries(pictures PRIVATE mortise_math PNG::PNG)
target_compile_definitions(pictures PRIVATE MORTISE_PROGRAM="$<TARGET_FILE:mortise>")
add_dependencies(pictures mortise)

add_executable(booleans booleans.cpp cgal_peer.cpp)
target_link_libraries(booleans PRIVATE bench_support CGAL::CGAL)
find_package(manifold QUIET)
if(manifold_FOUND)
    target_sources(booleans PRIVATE manifold_peer.cpp)
    target_link_libraries(booleans PRIVATE manifold::manifold)
    set_source_files_properties(booleans.cpp PROPERTIES COMPILE_DEFINITIONS MORTISE_HAS_MANIFOLD)
endif()
# GCC 12 sees an uninitialised value in CGAL's own code once that is inlined.
set_source_files_properties(cgal_peer.cpp PROPERTIES COMPILE_OPTIONS -Wno-maybe-uninitialized)

add_executable(brep_rays brep_rays.cpp)
target_link_libraries(brep_rays PRIVATE mortise_io)

add_executable(rays rays.cpp)
target_link_libraries(rays PRIVATE mortise_io)
find_package(embree 3 QUIET)
if(embree_FOUND)
    target_sources(rays PRIVATE embree_peer.cpp)
    target_link_libraries(rays PRIVATE embree)
    target_compile_definitions(rays PRIVATE MORTISE_HAS_EMBREE)
endif()
find_path(BRLCAD_INCLUDE_DIR raytrace.h PATH_SUFFIXES brlcad)
find_library(BRLCAD_BU_LIBRARY bu)
if(BRLCAD_INCLUDE_DIR AND BRLCAD_BU_LIBRARY)
    # The C library has a librt too, so BRL-CAD's is taken from beside its libbu.
    cmake_path(GET BRLCAD_BU_LIBRARY PARENT_PATH brlcad_libraries)
    cmake_path(GET BRLCAD_INCLUDE_DIR PARENT_PATH brlcad_includes)
    target_sources(rays PRIVATE librt_peer.cpp)
    target_link_libraries(rays PRIVATE ${brlcad_libraries}/librt.so ${BRLCAD_BU_LIBRARY})
    set_source_files_properties(librt_peer.cpp PROPERTIES COMPILE_OPTIONS
        "-isystem${BRLCAD_INCLUDE_DIR};-isystem${brlcad_includes};-isystem${brlcad_includes}/openNURBS")
    target_compile_definitions(rays PRIVATE MORTISE_HAS_LIBRT)
endif()

add_executable(import import.cpp)
target_link_libraries(import PRIVATE bench_support)

add_executable(meshing meshing.cpp)
target_link_libraries(meshing PRIVATE nurbs_checks)
mortise_compile_as(meshing core)
