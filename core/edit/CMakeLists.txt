set(analysis_sources
    contact_report.cpp densities.cpp feature_report.cpp flaw_report.cpp mass_report.cpp
    octree_report.cpp overlap_fix.cpp report_parts.cpp)

mortise_layer(edit
    SOURCES
        display_follower.cpp display_list.cpp document.cpp edit_state.cpp editor.cpp facetize.cpp
        framing.cpp inside.cpp journal.cpp members.cpp moving.cpp objects.cpp view.cpp
        report_text.cpp ${analysis_sources}
        arrange.cpp clipboard.cpp compose.cpp fresh_names.cpp places.cpp rewrite.cpp
        manipulate.cpp placing.cpp census.cpp
        measure.cpp
        facetize_parts.cpp mating.cpp overlap_free.cpp
        restyle.cpp
        facet_edit.cpp facet_solid.cpp
        shotline_report.cpp traced_view.cpp view_tracer.cpp
        derived_values.cpp deviation.cpp dimensions.cpp pose.cpp reparent.cpp
        film.cpp film_brush.cpp film_focus.cpp film_json.cpp film_layout.cpp film_marks.cpp
        film_picking.cpp film_ray.cpp lessons.cpp marks_raster.cpp playback.cpp
    PUBLIC mortise_boolean mortise_io
    PRIVATE mortise_raytrace)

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
mortise_layer_uses(edit analysis ${analysis_sources})
mortise_layer_uses(edit nurbs mating.cpp)
