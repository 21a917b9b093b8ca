add_library(bench_support STATIC measure.cpp workloads.cpp)
target_link_libraries(bench_support PUBLIC mortise_boolean mortise_io)

add_executable(models models.cpp)
target_link_libraries(models PRIVATE bench_support)

add_executable(editing editing.cpp)
target_link_libraries(editing PRIVATE mortise_edit)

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
