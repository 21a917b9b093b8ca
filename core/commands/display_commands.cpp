#include "mortise/commands/command.h"
#include "mortise/edit/framing.h"
#include "mortise/io/mesh_file.h"
#include "mortise/math/text.h"
#include "mortise/model/hierarchy.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>

namespace mortise {
namespace {

/// Throws for a word that looks like an option and is not the name of an object.
void refuse_options(const Call& call) {
    for (const std::string& word : call.arguments)
        if (word.starts_with('-') && !call.database().contains(word))
            throw UsageError(fmt::format("there is no option {}", word));
}

/// The style that MGED's -m option asks for. Its shaded modes are all one here.
DisplayStyle take_mode(Call& call) {
    DisplayStyle style{DisplayMode::wireframe};
    if (call.take_flag("-m1") || call.take_flag("-m2")) style.mode = DisplayMode::shaded;
    if (call.take_flag("-m3")) style.mode = DisplayMode::evaluated_wireframe;
    call.take_flag("-m0");
    return style;
}

std::string show(Call& call, DisplayStyle style) {
    refuse_options(call);
    if (call.arguments.empty())
        call.editor.display.update([&](DisplayList& list) { list.restyle(style); });
    else
        call.editor.show(call.arguments, style);
    call.editor.redraw.notify();
    return {};
}

std::string draw(Call& call) {
    return show(call, take_mode(call));
}

std::string draw_evaluated_edges(Call& call) {
    return show(call, {DisplayMode::evaluated_wireframe});
}

std::string draw_evaluated(Call& call) {
    const bool both = call.take_flag("-wn") || call.take_flag("-nw");
    const bool edges = call.take_flag("-w") || both;
    const bool whiskers = call.take_flag("-n") || both;
    return show(call, {edges ? DisplayMode::evaluated_wireframe : DisplayMode::shaded, whiskers});
}

std::string refresh(Call& call) {
    call.editor.redraw.notify();
    return {};
}

std::string clear(Call& call) {
    call.editor.display.set({});
    return {};
}

std::string clear_and_draw(Call& call) {
    const DisplayStyle style = take_mode(call);
    refuse_options(call);
    if (call.arguments.empty()) throw UsageError();
    for (const std::string& object : call.arguments) resolve_path(call.database(), object);
    clear(call);
    return show(call, style);
}

/// Where a bare name is in the picture: on its own, or at each place below what is shown.
std::vector<std::string> places_of(const Call& call, const std::string& name) {
    const Database& database = call.database();
    std::vector<std::string> places{full_path(name)};
    std::map<ObjectPtr, bool> leads_there;
    for (const std::string& root : call.editor.shown().roots())
        visit_paths(database, root, [&](const PathVisit& visit) {
            if (!visit.object) return false;
            if (visit.object->name() == name) places.push_back(visit.path);
            if (visit.object->name() == name || visit.object->is_region()) return false;
            const auto [known, is_new] = leads_there.try_emplace(visit.object);
            if (is_new) known->second = !route(database, visit.object->name(), name).empty();
            return known->second;
        });
    return places;
}

void erase_path(DisplayList& list, const std::string& path, const ResolvedPath& resolved) {
    const auto above = std::span(resolved.objects).first(resolved.objects.size() - 1);
    const auto region = std::ranges::find_if(above, &Object::is_region);
    if (region == above.end()) return list.erase(path);
    // A part of a region can be shown by itself, but not taken out of the region's solid.
    const DisplayList before = list;
    list.forget([&](const std::string& entry) { return is_within(entry, path); });
    if (list == before && list.style_of(path))
        throw Error(fmt::format("{} is a part of the region {}, which is shown whole or not at all",
                                resolved.objects.back()->name(), (*region)->name()));
}

std::string erase(Call& call) {
    DisplayList list = *call.editor.display;
    for (const std::string& object : call.arguments) {
        const ResolvedPath resolved = resolve_path(call.database(), object);
        if (object.find('/') != std::string::npos)
            erase_path(list, full_path(object), resolved);
        else
            for (const std::string& path : places_of(call, object)) list.erase(path);
    }
    call.editor.display.set(std::move(list));
    return {};
}

std::string who(Call& call) {
    std::vector<std::string> paths = call.editor.shown().shown();
    for (std::string& path : paths) path.erase(0, 1);
    return join_list(paths);
}

std::string select(Call& call) {
    const bool none = call.take_flag("-c");
    if (call.arguments.empty() && !none) return join_list(*call.editor.selection);
    Selection selection;
    for (const std::string& object : call.arguments) {
        resolve_path(call.database(), object);
        selection.push_back(full_path(object));
    }
    call.editor.selection.set(std::move(selection));
    return {};
}

std::string export_meshes(Call& call) {
    Editor& editor = call.editor;
    const std::string& path = call.arguments[0];
    const MeshWriter write = find_mesh_writer(path);
    if (!write) throw Error(path + ": the name must end in .obj or .stl");
    DisplayList list = call.arguments.size() > 1 ? DisplayList() : editor.shown();
    for (const std::string& object : std::span(call.arguments).subspan(1))
        list.show(full_path(object), {});
    if (list.roots().empty()) throw UsageError("nothing is shown, and no object is named");

    AtomicFile file(path);
    std::vector<std::string> warnings;
    std::vector<PlacedMesh> meshes;
    const auto work = [&, database = call.database(),
                       tolerance = *editor.tolerance](Progress& progress) {
        const Scene scene = expand_shown(database, list, tolerance, progress);
        for (const SceneWarning& warning : scene.warnings)
            warnings.push_back(warning.path + ": " + warning.message);
        EvaluateOptions options;
        options.tolerance = tolerance;
        for (const RegionResult& result : editor.evaluator.evaluate(scene, options, progress)) {
            const RegionInstance& region = scene.regions[result.region];
            if (!result.boundary) throw Error(region.path + ": " + result.error);
            if (!result.warning.empty()) warnings.push_back(region.path + ": " + result.warning);
            meshes.push_back({region.path, result.boundary, region.world_from_region});
        }
        for (std::string& warning : write(file, meshes, progress))
            warnings.push_back(std::move(warning));
        file.commit();
    };
    editor.run_job("Exporting", work);
    for (const std::string& warning : warnings) editor.frontend.warn(warning);
    return fmt::format("wrote {} region{} to {}", meshes.size(), meshes.size() == 1 ? "" : "s",
                       path);
}

constexpr std::array commands{
    Command{.name = "draw",
            .usage = "[-mMODE] [OBJECT...]",
            .help = "Show objects as wireframes of their primitives.\n"
                    "Subtracted primitives are dashed. -m1 and -m2 shade the objects, as ev does, "
                    "and -m3 is the same as E. With no OBJECT, all that is shown changes style.",
            .run = draw,
            .first_pattern = 0},
    Command{.name = "e",
            .usage = "[-mMODE] [OBJECT...]",
            .help = "The same as draw.",
            .run = draw,
            .first_pattern = 0},
    Command{.name = "E",
            .usage = "[OBJECT...]",
            .help = "Show the edges of objects with their booleans evaluated.\n"
                    "With no OBJECT, all that is shown changes style.",
            .run = draw_evaluated_edges,
            .first_pattern = 0},
    Command{.name = "ev",
            .usage = "[-w] [-n] [OBJECT...]",
            .help = "Show objects evaluated and shaded.\n"
                    "-w shows their edges alone, and -n stands a normal on each face. With no "
                    "OBJECT, all that is shown changes style.",
            .run = draw_evaluated,
            .first_pattern = 0},
    Command{.name = "B",
            .usage = "[-mMODE] OBJECT...",
            .help = "Clear the picture, then draw objects and fit the view to them.",
            .run = clear_and_draw,
            .first_pattern = 0},
    Command{
        .name = "Z", .usage = "", .help = "Clear the picture.", .run = clear, .most_arguments = 0},
    Command{.name = "erase",
            .usage = "OBJECT...",
            .help = "Take objects out of the picture.\n"
                    "A name is erased wherever it is shown, and a path in that place alone. A "
                    "region is the smallest thing that can be erased from within another object.",
            .run = erase,
            .fewest_arguments = 1,
            .first_pattern = 0},
    Command{.name = "d",
            .usage = "OBJECT...",
            .help = "The same as erase.",
            .run = erase,
            .fewest_arguments = 1,
            .first_pattern = 0},
    Command{
        .name = "who", .usage = "", .help = "List what is shown.", .run = who, .most_arguments = 0},
    Command{.name = "refresh",
            .usage = "",
            .help = "Finish a picture whose evaluation was cancelled.",
            .run = refresh,
            .most_arguments = 0},
    Command{.name = "select",
            .usage = "[-c | OBJECT...]",
            .help = "Select objects, or list the selection.\n-c clears it.",
            .run = select,
            .first_pattern = 0},
    Command{.name = "export",
            .usage = "FILE [OBJECT...]",
            .help = "Write objects, or all that is shown, as an .obj or .stl mesh.\n"
                    "They are evaluated at the tolerance that tol has set. If a region cannot be "
                    "evaluated, nothing is written.",
            .run = export_meshes,
            .fewest_arguments = 1,
            .first_pattern = 1},
};

} // namespace

CommandGroup display_commands() {
    return {"Showing objects", commands};
}

} // namespace mortise
