qt5_add_resources(shader_resources ${PROJECT_SOURCE_DIR}/shaders/shaders.qrc)

mortise_layer(render
    SOURCES
        buffers.cpp
        camera.cpp
        canvas.cpp
        cut.cpp
        draw_list.cpp
        drawing.cpp
        facet_pick.cpp
        geometry.cpp
        ghost.cpp
        held.cpp
        landmarks.cpp
        mark_buffer.cpp
        occlusion.cpp
        passes.cpp
        picture.cpp
        program.cpp
        quality.cpp
        renderer.cpp
        selecting.cpp
        slice.cpp
        snap.cpp
        stage.cpp
        stock.cpp
        surface_pick.cpp
        ${shader_resources}
    PUBLIC mortise_edit glm::glm Qt5::Gui)
