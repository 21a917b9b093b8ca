cmake_minimum_required(VERSION 3.25)
project(mortise VERSION 0.1.0 DESCRIPTION "A CSG solid editor" LANGUAGES CXX)

option(MORTISE_TESTS "Build the tests and benchmarks" ON)
set(MORTISE_SANITIZE "" CACHE STRING "Sanitizers to build with, as for -fsanitize=")

include(cmake/toolchain.cmake)
include(cmake/precompiled.cmake)
include(cmake/layers.cmake)

find_package(PkgConfig REQUIRED)

add_subdirectory(core)

find_package(glm REQUIRED)
find_package(Qt5 5.15 REQUIRED COMPONENTS Gui Widgets Svg)
# Qt's `slots` and `emit` macros would break oneTBB's headers.
add_compile_definitions(QT_NO_KEYWORDS)
# Widgets spend their time in Qt and the core, and compile much faster when lightly optimised.
mortise_precompile(widgets HEADERS ${qt_headers} LIBRARIES Qt5::Widgets OPTIONS -Og)
add_subdirectory(render)
add_subdirectory(widgets)
add_subdirectory(app)
include(cmake/packaging.cmake)

if(MORTISE_TESTS)
    set(CGAL_DO_NOT_WARN_ABOUT_CMAKE_BUILD_TYPE ON)
    set(CGAL_DATA_DIR .)
    find_package(CGAL REQUIRED)
    find_package(GTest REQUIRED)
    find_package(Qt5 5.15 REQUIRED COMPONENTS Test)
    enable_testing()
    add_subdirectory(tests)
    add_subdirectory(bench)
endif()
