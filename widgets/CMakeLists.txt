qt5_add_resources(widget_resources ${PROJECT_SOURCE_DIR}/resources/resources.qrc)

mortise_layer(widgets
    SOURCES
        console.cpp
        fact_sheet.cpp
        inspector.cpp
        model_tree.cpp
        notice_board.cpp
        overlays.cpp
        status_bar.cpp
        theme.cpp
        tree_model.cpp
        viewport.cpp
        workbench.cpp
        ${widget_resources}
    PUBLIC mortise_render mortise_commands Qt5::Widgets
    PRIVATE Qt5::Svg)
