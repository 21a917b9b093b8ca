# Parsing the standard library, Eigen, Qt and GoogleTest is a third of the time that a file takes
# to compile, so each kind of file shares one precompiled header. scripts/lint does without them,
# and so finds an include that is missing.

set(common_headers
    <algorithm> <array> <cmath> <filesystem> <functional> <map> <memory> <mutex> <numeric>
    <optional> <random> <set> <span> <string> <thread> <unordered_map> <variant> <vector>
    <Eigen/Core> <Eigen/Geometry> <fmt/core.h>)
set(qt_headers
    <QAction> <QApplication> <QBoxLayout> <QDialog> <QLabel> <QLineEdit> <QMenu> <QMouseEvent>
    <QOpenGLWidget> <QPainter> <QPushButton> <QTimer> <QToolButton> <QTreeView>)

# mortise_precompile(KIND HEADERS header... LIBRARIES library... [OPTIONS option...])
function(mortise_precompile kind)
    cmake_parse_arguments(PARSE_ARGV 1 kind "" "" "HEADERS;LIBRARIES;OPTIONS")
    file(CONFIGURE OUTPUT ${PROJECT_BINARY_DIR}/empty.cpp CONTENT "")
    add_library(precompiled_${kind} OBJECT ${PROJECT_BINARY_DIR}/empty.cpp)
    target_link_libraries(precompiled_${kind} PRIVATE Eigen3::Eigen fmt::fmt ${kind_LIBRARIES})
    target_compile_options(precompiled_${kind} PRIVATE ${kind_OPTIONS})
    target_precompile_headers(precompiled_${kind} PRIVATE ${common_headers} ${kind_HEADERS})
    set_property(GLOBAL PROPERTY options_of_${kind} ${kind_OPTIONS})
endfunction()

# Gives a target the header and the options of a kind.
function(mortise_compile_as target kind)
    get_property(options GLOBAL PROPERTY options_of_${kind})
    target_compile_options(${target} PRIVATE ${options})
    target_precompile_headers(${target} REUSE_FROM precompiled_${kind})
endfunction()
