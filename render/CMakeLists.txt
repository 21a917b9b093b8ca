qt5_add_resources(shader_resources ${PROJECT_SOURCE_DIR}/shaders/shaders.qrc)

mortise_layer(render
    SOURCES
        buffers.cpp
        camera.cpp
        draw_list.cpp
        geometry.cpp
        picture.cpp
        renderer.cpp
        stage.cpp
        ${shader_resources}
    PUBLIC mortise_edit glm::glm Qt5::Gui)
# Qt's `slots` and `emit` macros would break oneTBB's headers.
target_compile_definitions(mortise_render PUBLIC QT_NO_KEYWORDS)
