set(resources ${PROJECT_SOURCE_DIR}/resources)
file(GLOB resource_files RELATIVE ${resources} CONFIGURE_DEPENDS
    ${resources}/*.qss ${resources}/examples/* ${resources}/icons/*.svg)
list(TRANSFORM resource_files REPLACE "(.+)" "<file alias=\"\\1\">${resources}/\\1</file>")
list(JOIN resource_files "\n" resource_list)
file(CONFIGURE OUTPUT resources.qrc CONTENT "<RCC><qresource>${resource_list}</qresource></RCC>")
qt5_add_resources(widget_resources ${CMAKE_CURRENT_BINARY_DIR}/resources.qrc)

mortise_layer(widgets KIND widgets
    SOURCES
        aiming.cpp
        arrange_panel.cpp
        catalogue.cpp
        command_palette.cpp
        console.cpp
        console_loan.cpp
        explain_export.cpp
        explain_lists.cpp
        explain_painting.cpp
        explain_panel.cpp
        explain_player.cpp
        explain_rules_page.cpp
        explain_session.cpp
        explain_tool.cpp
        explain_topology_page.cpp
        export_panel.cpp
        facet_drag.cpp
        facet_panel.cpp
        facet_session.cpp
        facet_tool.cpp
        fact_sheet.cpp
        gizmo.cpp
        gizmo_drag.cpp
        history_panel.cpp
        inspector.cpp
        labels.cpp
        measure_tool.cpp
        model_tree.cpp
        model_tree_dragging.cpp
        model_tree_painting.cpp
        navigation.cpp
        notice_board.cpp
        overlays.cpp
        panel_stack.cpp
        picker.cpp
        place_tool.cpp
        property_rows.cpp
        property_table.cpp
        quantity_field.cpp
        readout.cpp
        report_model.cpp
        report_view.cpp
        section_tool.cpp
        select_tool.cpp
        shotline_tool.cpp
        status_bar.cpp
        text_field.cpp
        theme.cpp
        tolerance_dialog.cpp
        tool.cpp
        traced_picture.cpp
        tree_model.cpp
        view_grid.cpp
        viewport.cpp
        viewport_input.cpp
        welcome.cpp
        workbench.cpp
        ${widget_resources}
    PUBLIC mortise_render mortise_commands Qt5::Widgets
    PRIVATE Qt5::Svg)
