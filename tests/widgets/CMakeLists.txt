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
        virtual_display.cpp
        window_test.cpp
    LIBRARIES mortise_app Qt5::Test)
set_source_files_properties(launch_test.cpp PROPERTIES
    COMPILE_DEFINITIONS MORTISE_PROGRAM="$<TARGET_FILE:mortise>")
add_dependencies(window_test mortise)
