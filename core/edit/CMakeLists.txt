mortise_layer(edit
    SOURCES
        arrange.cpp census.cpp clipboard.cpp compose.cpp contact_report.cpp densities.cpp
        derived_values.cpp deviation.cpp dimensions.cpp display_follower.cpp display_list.cpp
        document.cpp edit_state.cpp editor.cpp facet_edit.cpp facet_solid.cpp facetize.cpp
        facetize_parts.cpp feature_report.cpp film.cpp film_brush.cpp film_focus.cpp film_json.cpp
        film_layout.cpp film_marks.cpp film_picking.cpp film_ray.cpp flaw_report.cpp framing.cpp
        fresh_names.cpp inside.cpp journal.cpp lessons.cpp manipulate.cpp marks_raster.cpp
        mass_report.cpp mating.cpp measure.cpp members.cpp moving.cpp objects.cpp octree_report.cpp
        overlap_fix.cpp overlap_free.cpp places.cpp placing.cpp playback.cpp pose.cpp reparent.cpp
        report_parts.cpp report_text.cpp restyle.cpp rewrite.cpp shotline_report.cpp traced_view.cpp
        view.cpp view_tracer.cpp
    PUBLIC mortise_io)

# The lessons are compiled in, so that they can be had without a window.
file(GLOB lessons CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/resources/lessons/*.asc)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${lessons})
foreach(lesson IN LISTS lessons)
    cmake_path(GET lesson STEM name)
    file(READ ${lesson} text)
    string(APPEND lesson_texts "inline constexpr char ${name}_text[] = R\"asc(${text})asc\";\n")
endforeach()
file(GENERATE OUTPUT lesson_texts.h CONTENT "${lesson_texts}")
set_source_files_properties(lessons.cpp PROPERTIES INCLUDE_DIRECTORIES ${CMAKE_CURRENT_BINARY_DIR})
