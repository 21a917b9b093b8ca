add_library(window_support STATIC virtual_display.cpp)
target_include_directories(window_support PUBLIC ${PROJECT_SOURCE_DIR}/tests)
target_link_libraries(window_support PUBLIC mortise_app Qt5::Test GTest::gmock)
mortise_compile_as(window_support window_tests)

mortise_test(window KIND window_tests
    SOURCES
        analysis_test.cpp
        desktop_test.cpp
        dragging_test.cpp
        explain_test.cpp
        keyboard_test.cpp
        launch_test.cpp
        marks_test.cpp
        modelling_test.cpp
        panels_test.cpp
        random_actions_test.cpp
        render_test.cpp
        seeing_test.cpp
        window_test.cpp
    LIBRARIES window_support)
set_source_files_properties(launch_test.cpp PROPERTIES
    COMPILE_DEFINITIONS MORTISE_PROGRAM="$<TARGET_FILE:mortise>")
add_dependencies(window_test mortise)
