mortise_layer(edit
    SOURCES
        display_follower.cpp display_list.cpp document.cpp edit_state.cpp editor.cpp facetize.cpp
        framing.cpp inside.cpp journal.cpp members.cpp moving.cpp objects.cpp view.cpp
        report_text.cpp
        arrange.cpp clipboard.cpp compose.cpp fresh_names.cpp places.cpp rewrite.cpp
        manipulate.cpp placing.cpp census.cpp
        measure.cpp
        restyle.cpp
        facet_edit.cpp facet_solid.cpp
        shotline_report.cpp traced_view.cpp view_tracer.cpp
        derived_values.cpp deviation.cpp dimensions.cpp pose.cpp reparent.cpp
    PUBLIC mortise_boolean mortise_io
    PRIVATE mortise_raytrace)
