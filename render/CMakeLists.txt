qt5_add_resources(shader_resources ${PROJECT_SOURCE_DIR}/shaders/shaders.qrc)

mortise_layer(render
    SOURCES
        adjacency.cpp
        buffers.cpp
        camera.cpp
        draw_list.cpp
        geometry.cpp
        mark_buffer.cpp
        held.cpp
        landmarks.cpp
        picture.cpp
        program.cpp
        renderer.cpp
        selecting.cpp
        snap.cpp
        stage.cpp
        surface_pick.cpp
        ${shader_resources}
    PUBLIC mortise_edit glm::glm Qt5::Gui)
