# mortise_layer(NAME [SHARED] [KIND kind] SOURCES file... [PUBLIC library...] [PRIVATE library...])
#
# Makes the current folder the library mortise_NAME, whose headers are included as
# "mortise/NAME/file.h". Only the libraries that link to it get that path, so including
# from a higher layer does not compile. KIND is as in precompiled.cmake, and `core` if absent.
function(mortise_layer name)
    cmake_parse_arguments(PARSE_ARGV 1 layer "SHARED" "KIND" "SOURCES;PUBLIC;PRIVATE")
    set(root ${PROJECT_BINARY_DIR}/layers/${name})
    file(MAKE_DIRECTORY ${root}/mortise)
    file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR} ${root}/mortise/${name} SYMBOLIC)
    if(layer_SHARED)
        add_library(mortise_${name} SHARED ${layer_SOURCES})
    else()
        add_library(mortise_${name} STATIC ${layer_SOURCES})
    endif()
    target_include_directories(mortise_${name} PUBLIC $<BUILD_INTERFACE:${root}>)
    target_link_libraries(mortise_${name} PUBLIC ${layer_PUBLIC} PRIVATE ${layer_PRIVATE})
    if(NOT layer_KIND)
        set(layer_KIND core)
    endif()
    mortise_compile_as(mortise_${name} ${layer_KIND})
endfunction()
