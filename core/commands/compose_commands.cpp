#include "mortise/commands/arguments.h"
#include "mortise/commands/command.h"
#include "mortise/edit/arrange.h"
#include "mortise/edit/clipboard.h"
#include "mortise/edit/compose.h"
#include "mortise/edit/moving.h"
#include "mortise/math/text.h"
#include "mortise/model/hierarchy.h"

#include <fmt/core.h>

#include <array>

namespace mortise {
namespace {

using Paths = std::vector<std::string>;

/// The arguments that are left, or else the selection.
Paths operands(const Call& call) {
    refuse_options(call);
    return call.arguments.empty() ? *call.editor.selection : call.arguments;
}

/// Makes the edit, and then shows and selects its results in the place of `paths`.
std::string compose(Call& call, const Paths& paths, const std::function<Paths(Database&)>& change) {
    Editor& editor = call.editor;
    const std::optional<DisplayStyle> style = style_for_results(*editor.display, paths);
    call.arguments = paths;
    Paths results;
    call.edit([&](Database& database) { results = change(database); });
    if (style && editor.frontend.has_window()) show_results(editor.display, results, *style);
    editor.selection.set(results);
    return join_list(results);
}

/// The next region's id is used up only if the edit is made.
template <class Make> std::string compose_region(Call& call, const Make& make) {
    const Paths paths = operands(call);
    return compose(call, paths, [&](Database& database) {
        RegionDefaults defaults = call.editor.region_defaults;
        Paths results = make(database, paths, defaults);
        call.editor.region_defaults = defaults;
        return results;
    });
}

template <Token op> std::string combine(Call& call) {
    return compose_region(call, [](Database& database, const Paths& paths, auto& defaults) {
        return combine_objects(database, op, paths, defaults);
    });
}

std::string region(Call& call) {
    return compose_region(call, make_region);
}

std::string group(Call& call) {
    const Paths paths = operands(call);
    return compose(call, paths, [&](Database& database) { return make_group(database, paths); });
}

std::string dissolve(Call& call) {
    const Paths paths = operands(call);
    return compose(call, paths, [&](Database& database) {
        return ungroup(database, paths, *call.editor.tolerance);
    });
}

void erase_paths(Call& call, const Paths& paths) {
    compose(call, paths, [&](Database& database) {
        delete_objects(database, paths);
        return Paths();
    });
}

std::string erase(Call& call) {
    erase_paths(call, operands(call));
    return {};
}

/// The options of a command that makes copies. What they leave open is chosen to suit the objects.
class CopyOptions {
public:
    explicit CopyOptions(Call& call) : call_(call) {}

    std::optional<Vec3> length(std::string_view flag) {
        return take_vector(call_, flag, call_.unit());
    }

    std::optional<int> count() {
        const std::vector<double> numbers = call_.take_numbers("-n", 1);
        if (numbers.empty()) return std::nullopt;
        if (numbers[0] != std::floor(numbers[0])) throw UsageError("the count must be whole");
        return int(std::clamp(numbers[0], 0.0, most_pattern_count + 1.0));
    }

    CopyKind kind() {
        return call_.take_flag("-copy") ? CopyKind::independent : CopyKind::instance;
    }

    /// Only once all the options have been taken.
    const Arrangement& suggested() {
        if (!suggested_)
            call_.editor.run_job(
                "Measuring", [this, database = call_.database(), paths = operands(call_),
                              tolerance = *call_.editor.tolerance](Progress& work) {
                    suggested_ = suggest_arrangement(database, paths, tolerance, work);
                });
        return *suggested_;
    }

private:
    Call& call_;
    std::optional<Arrangement> suggested_;
};

std::string copy_by(Call& call, const std::vector<Mat4>& motions, CopyKind kind) {
    const Paths paths = operands(call);
    return compose(call, paths, [&](Database& database) {
        return add_copies(database, paths, motions, kind, *call.editor.tolerance);
    });
}

template <CopyKind kind> std::string copy_once(Call& call) {
    CopyOptions options(call);
    const std::optional<Vec3> step = options.length("-t");
    return copy_by(call, {translation(step ? *step : options.suggested().step)}, kind);
}

std::string reflect(Call& call) {
    CopyOptions options(call);
    const CopyKind kind = options.kind();
    std::optional<Vec3> normal = take_vector(call, "-d");
    std::optional<Vec3> point = options.length("-p");
    if (!point) point = options.suggested().mirror_point;
    if (!normal) normal = Vec3::Unit(options.suggested().mirror_axis);
    return copy_by(call, {about(*point, reflection(*normal))}, kind);
}

std::string linear_pattern(Call& call) {
    CopyOptions options(call);
    const CopyKind kind = options.kind();
    std::optional<int> count = options.count();
    std::optional<Vec3> step = options.length("-t");
    if (!count) count = options.suggested().count;
    if (!step) step = options.suggested().step;
    return copy_by(call, linear_motions(*step, *count), kind);
}

std::string circular_pattern(Call& call) {
    CopyOptions options(call);
    const CopyKind kind = options.kind();
    const int count = options.count().value_or(usual_ring_count);
    const std::vector<double> degrees = call.take_numbers("-a", 1);
    std::optional<Vec3> axis = take_vector(call, "-d");
    std::optional<Vec3> centre = options.length("-p");
    if (!centre) centre = options.suggested().ring_centre;
    if (!axis) axis = Vec3::Unit(options.suggested().ring_axis);
    return copy_by(
        call, circular_motions(*centre, *axis, degrees.empty() ? 360 : degrees[0], count), kind);
}

std::string copy_to_clipboard(Call& call) {
    call.editor.frontend.set_clipboard(clipboard_text(call.database(), operands(call)));
    return {};
}

std::string cut_to_clipboard(Call& call) {
    const Paths paths = copied_paths(call.database(), operands(call));
    const std::string text = clipboard_text(call.database(), paths);
    erase_paths(call, paths);
    call.editor.frontend.set_clipboard(text);
    return {};
}

std::string paste_from_clipboard(Call& call) {
    const Paths beside = call.arguments;
    const std::string text = call.editor.frontend.clipboard();
    return compose(call, beside, [&](Database& database) {
        return paste(database, text, beside.empty() ? "" : beside[0], *call.editor.tolerance);
    });
}

constexpr std::array commands{
    Command{.name = "unite",
            .usage = "[PATH PATH...]",
            .help =
                "Join objects into one region.\nLike the other commands of this group, it takes "
                "the selection if no path is given, leaves everything where it is in the "
                "world, and selects and gives the paths of its results.",
            .run = combine<Token::unite>,
            .first_pattern = 0},
    Command{.name = "subtract",
            .usage = "[PATH PATH...]",
            .help =
                "Cut the other objects out of the first.\nA region gains them as holes, a group "
                "of regions is cut as a whole, and anything else becomes a region.",
            .run = combine<Token::subtract>,
            .first_pattern = 0},
    Command{.name = "intersect",
            .usage = "[PATH PATH...]",
            .help = "Keep only what the first object has in common with all the others.",
            .run = combine<Token::intersect>,
            .first_pattern = 0},
    Command{.name = "make_region",
            .usage = "[PATH...]",
            .help = "Make one region, with a colour, in the place of the objects.",
            .run = region,
            .first_pattern = 0},
    Command{.name = "make_group",
            .usage = "[PATH...]",
            .help = "Gather objects in a new group, within the lowest one that holds them all.",
            .run = group,
            .first_pattern = 0},
    Command{.name = "ungroup",
            .usage = "[PATH...]",
            .help = "Put the members of groups in their place.",
            .run = dissolve,
            .first_pattern = 0},
    Command{.name = "duplicate",
            .usage = "[-t X Y Z] [PATH...]",
            .help =
                "Copy objects, down to their primitives.\nThe copy is moved by -t, or else to a "
                "free place nearby. The copy of a hole is a hole in the same region.",
            .run = copy_once<CopyKind::independent>,
            .first_pattern = 0},
    Command{.name = "make_instance",
            .usage = "[-t X Y Z] [PATH...]",
            .help = "Use objects once more, so that an edit of one changes both.\nIt is placed as "
                    "by duplicate. A top object and its instance are gathered in a new group.",
            .run = copy_once<CopyKind::instance>,
            .first_pattern = 0},
    Command{.name = "reflect",
            .usage = "[-p X Y Z] [-d X Y Z] [-copy] [PATH...]",
            .help = "Add the mirror image of objects, in the plane through -p with the normal -d.\n"
                    "It is an instance, or with -copy a duplicate. Options that are left out are "
                    "chosen to suit the objects.",
            .run = reflect,
            .first_pattern = 0},
    Command{.name = "linear_pattern",
            .usage = "[-n COUNT] [-t X Y Z] [-copy] [PATH...]",
            .help = "Repeat objects in a row, each -t from the last.\nCOUNT includes the original. "
                    "The rest is as for reflect.",
            .run = linear_pattern,
            .first_pattern = 0},
    Command{.name = "circular_pattern",
            .usage = "[-n COUNT] [-p X Y Z] [-d X Y Z] [-a DEGREES] [-copy] [PATH...]",
            .help = "Repeat objects round the axis through -p along -d.\nThey fill the circle, or "
                    "end at -a from the original. The rest is as for linear_pattern.",
            .run = circular_pattern,
            .first_pattern = 0},
    Command{.name = "delete",
            .usage = "[PATH...]",
            .help = "Remove instances, with what is cut from them and what nothing else uses.\nA "
                    "name alone removes that object from everywhere. A combination that is left "
                    "empty goes too.",
            .run = erase,
            .first_pattern = 0},
    Command{.name = "copy_objects",
            .usage = "[PATH...]",
            .help = "Put objects on the clipboard, as the text of a .asc file.",
            .run = copy_to_clipboard,
            .first_pattern = 0},
    Command{.name = "cut_objects",
            .usage = "[PATH...]",
            .help = "Put objects on the clipboard, and delete them.",
            .run = cut_to_clipboard,
            .first_pattern = 0},
    Command{.name = "paste_objects",
            .usage = "[PATH]",
            .help = "Add the objects on the clipboard, where they were in the world.\nThey become "
                    "siblings of PATH, or else top objects. Names that are taken are changed.",
            .run = paste_from_clipboard,
            .most_arguments = 1},
};

} // namespace

CommandGroup compose_commands() {
    return {"Combining and arranging", commands};
}

} // namespace mortise
