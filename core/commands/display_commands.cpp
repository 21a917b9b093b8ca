#include "mortise/commands/arguments.h"
#include "mortise/commands/command.h"
#include "mortise/edit/restyle.h"
#include "mortise/math/text.h"
#include "mortise/model/hierarchy.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>

namespace mortise {
namespace {

/// The style that MGED's options ask for. Its shaded modes are all one here.
DisplayStyle take_mode(Call& call) {
    using enum DisplayMode;
    constexpr std::array numbered{wireframe,           shaded,      shaded,
                                  evaluated_wireframe, hidden_line, shaded};
    DisplayStyle style{wireframe};
    for (const double number : call.take_numbers("-m", 1))
        call.arguments.push_back("-m" + format_number(number));
    for (std::size_t number = 0; number < numbered.size(); ++number)
        if (call.take_flag(fmt::format("-m{}", number))) style.mode = numbered[number];
    if (call.take_flag("-h")) style.mode = hidden_line;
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
    DisplayStyle style{.whiskers = call.take_flag("-n") || both};
    if (call.take_flag("-w") || both) style.mode = DisplayMode::evaluated_wireframe;
    if (call.take_flag("-h")) style.mode = DisplayMode::hidden_line;
    if (call.take_flag("-flat")) style.mode = DisplayMode::flat;
    if (call.take_flag("-x")) style.mode = DisplayMode::xray;
    return show(call, style);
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
    constexpr std::size_t most_places = 1'000'000;
    const Database& database = call.database();
    std::vector<std::string> places{full_path(name)};
    std::map<ObjectPtr, bool> leads_there;
    for (const std::string& root : call.editor.shown().roots())
        visit_paths(database, root, [&](const PathVisit& visit) {
            if (!visit.object) return false;
            if (visit.object->name() == name) places.push_back(visit.path);
            if (places.size() > most_places)
                throw Error(fmt::format("{} is shown in more places than the limit of {}", name,
                                        most_places));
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

/// Of the objects that follow the first argument, or of all that is shown.
std::string restyle(Call& call, const std::function<void(DisplayStyle&)>& change) {
    std::vector<std::string> paths;
    for (const std::string& object : std::span(call.arguments).subspan(1)) {
        resolve_path(call.database(), object);
        const std::vector<std::string> places = object.find('/') == std::string::npos
                                                    ? places_of(call, object)
                                                    : std::vector{full_path(object)};
        paths.insert(paths.end(), places.begin(), places.end());
    }
    if (!paths.empty() && styles_within(*call.editor.display, call.database(), paths).empty())
        throw Error(call.arguments[1] + " is not shown by itself; draw it with ev");
    call.editor.display.update(
        [&](DisplayList& list) { restyle_within(list, call.database(), paths, change); });
    call.editor.redraw.notify();
    return {};
}

std::string set_mode(Call& call) {
    const auto* name = std::ranges::find(display_mode_names, call.arguments[0]);
    if (name == display_mode_names.end())
        throw UsageError(fmt::format("there is no style \"{}\"", call.arguments[0]));
    return restyle(call, [&](DisplayStyle& style) {
        style.mode = static_cast<DisplayMode>(name - display_mode_names.begin());
    });
}

std::string set_whiskers(Call& call) {
    const bool on = call.arguments[0] == "on";
    if (!on && call.arguments[0] != "off") throw UsageError();
    return restyle(call, [&](DisplayStyle& style) { style.whiskers = on; });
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

constexpr std::array commands{
    Command{.name = "draw",
            .usage = "[-mMODE] [OBJECT...]",
            .help =
                "Show objects as wireframes of their primitives.\n"
                "Subtracted primitives are dashed. -m1, -m2 and -m5 shade the objects, as ev does; "
                "-m3 is the same as E, and -m4 or -h hides hidden lines. With no OBJECT, all that "
                "is shown changes style.",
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
            .usage = "[-w | -h | -flat | -x] [-n] [OBJECT...]",
            .help =
                "Show objects evaluated and shaded.\n"
                "-w shows their edges alone, -h those that are not hidden, -flat each facet in one "
                "shade, and -x lets them be seen through. -n stands a normal on each face. With no "
                "OBJECT, all that is shown changes style.",
            .run = draw_evaluated,
            .first_pattern = 0},
    Command{.name = "style",
            .usage = "shaded|flat|xray|hidden|facets|wireframe [OBJECT...]",
            .help = "Change how objects, or all that is shown, are drawn.\n"
                    "Unlike ev, it leaves erased what was erased. A name is changed wherever it is "
                    "shown, and a path within a region stands for the region.",
            .run = set_mode,
            .fewest_arguments = 1,
            .first_pattern = 1},
    Command{.name = "whiskers",
            .usage = "on|off [OBJECT...]",
            .help = "Stand a normal on each evaluated face of objects, or of all that is shown.",
            .run = set_whiskers,
            .fewest_arguments = 1,
            .first_pattern = 1},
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
};

} // namespace

CommandGroup display_commands() {
    return {"Showing objects", commands};
}

} // namespace mortise
