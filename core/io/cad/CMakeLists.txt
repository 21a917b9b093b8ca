# The only code that uses Open CASCADE. It is a module of its own, because merely loading those
# libraries takes longer than opening most models.

find_path(OPENCASCADE_INCLUDE_DIR Standard_Version.hxx PATH_SUFFIXES opencascade REQUIRED)
add_library(opencascade INTERFACE IMPORTED GLOBAL)
target_include_directories(opencascade INTERFACE ${OPENCASCADE_INCLUDE_DIR})
target_link_options(opencascade INTERFACE LINKER:--as-needed)
foreach(toolkit TKXDESTEP TKXDEIGES TKSTEP TKSTEPBase TKIGES TKXSBase TKXCAF TKLCAF TKCDF TKShHealing
        TKTopAlgo TKGeomAlgo TKBRep TKGeomBase TKG3d TKG2d TKMath TKernel)
    find_library(OPENCASCADE_${toolkit} ${toolkit} REQUIRED)
    target_link_libraries(opencascade INTERFACE ${OPENCASCADE_${toolkit}})
endforeach()

# Tests and benchmarks use this part directly.
add_library(cad_shapes STATIC shapes.cpp)
target_include_directories(cad_shapes INTERFACE ${CMAKE_CURRENT_SOURCE_DIR}/..)
target_link_libraries(cad_shapes PUBLIC mortise_nurbs opencascade)
mortise_compile_as(cad_shapes core)

add_library(mortise_cad MODULE reader.cpp)
target_link_libraries(mortise_cad PRIVATE cad_shapes mortise_model)
target_link_options(mortise_cad PRIVATE LINKER:--exclude-libs,ALL LINKER:--no-undefined)
set_target_properties(mortise_cad PROPERTIES
    PREFIX "" OUTPUT_NAME mortise-cad LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
mortise_compile_as(mortise_cad core)
install(TARGETS mortise_cad LIBRARY DESTINATION lib/mortise)
