mortise_test(render
    SOURCES picture_test.cpp snap_test.cpp stage_test.cpp
    LIBRARIES mortise_render mortise_commands)
