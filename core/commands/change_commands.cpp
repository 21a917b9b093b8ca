#include "mortise/commands/command.h"
#include "mortise/edit/moving.h"
#include "mortise/edit/objects.h"
#include "mortise/io/object_text.h"
#include "mortise/math/text.h"
#include "mortise/model/hierarchy.h"
#include "mortise/primitives/codec.h"

#include <fmt/core.h>

#include <array>

namespace mortise {
namespace {

using Names = std::span<const std::string>;

std::string adjust(Call& call) {
    call.edit([&](Database& database) {
        const Settings settings = pair_up(Names(call.arguments).subspan(1));
        update(database, adjusted(*database.at(call.arguments[0]), settings),
               *call.editor.tolerance);
    });
    return {};
}

std::string remove_from(Call& call) {
    call.edit([&](Database& database) {
        remove_members(database, call.arguments[0], Names(call.arguments).subspan(1));
    });
    return {};
}

template <auto rename_function> std::string move(Call& call) {
    call.edit([&](Database& database) {
        rename_function(database, call.arguments[0], call.arguments[1]);
    });
    return {};
}

/// Scripts kill what they are about to make, so as in MGED a missing object is no failure.
std::vector<std::string> existing_arguments(Call& call, bool quiet) {
    if (call.arguments.empty()) throw UsageError();
    std::vector<std::string> names;
    for (const std::string& name : call.arguments) {
        if (call.database().contains(name))
            names.push_back(name);
        else if (!quiet)
            call.warn(fmt::format("skipped {}: there is no such object", name));
    }
    return names;
}

void remove_each(Database& database, Names names) {
    for (const std::string& name : names)
        if (database.contains(name)) remove(database, name);
}

std::string kill(Call& call) {
    const bool quiet = call.take_flag("-f") || call.take_flag("-q");
    const bool only_list = call.take_flag("-n");
    const std::vector<std::string> names = existing_arguments(call, quiet);
    if (only_list) return join_list(names);
    call.edit([&](Database& database) { remove_each(database, names); });
    return {};
}

std::string kill_all(Call& call) {
    const bool only_list = call.take_flag("-n");
    const std::vector<std::string> names = existing_arguments(call, false);
    if (only_list) return join_list(names);
    call.edit([&](Database& database) {
        remove_each(database, names);
        remove_references(database, call.arguments);
    });
    return {};
}

std::string kill_references(Call& call) {
    call.edit([&](Database& database) { remove_references(database, call.arguments); });
    return {};
}

std::string kill_tree(Call& call) {
    const bool references_too = call.take_flag("-a");
    const bool force = call.take_flag("-f") || references_too;
    const bool only_list = call.take_flag("-n");
    const std::vector<std::string> roots = existing_arguments(call, false);
    std::vector<std::string> names;
    if (force)
        for (const ObjectPtr& object : closure(call.database(), roots))
            names.push_back(object->name());
    else
        names = used_only_within(call.database(), roots);
    if (only_list) return join_list(names);
    call.edit([&](Database& database) {
        remove_each(database, names);
        if (references_too) remove_references(database, names);
    });
    for (const std::string& root : roots)
        if (call.database().contains(root))
            call.warn(
                fmt::format("kept {}: it is used elsewhere; -a or -f removes it anyway", root));
    return {};
}

template <bool hidden> std::string set_hidden(Call& call) {
    call.edit([&](Database& database) {
        for (const std::string& name : call.arguments)
            if (const ObjectPtr object = database.at(name); object->hidden() != hidden)
                database.put(object->with_hidden(hidden));
    });
    return {};
}

std::string push(Call& call) {
    call.edit([&](Database& database) {
        push_matrices(database, call.arguments, *call.editor.tolerance);
    });
    return {};
}

std::string push_with_copies(Call& call) {
    call.edit([&](Database& database) {
        push_matrices_with_copies(database, call.arguments[0], *call.editor.tolerance);
    });
    return {};
}

/// Gives the last arc of the path in the first argument what `change` makes of its matrix.
std::string change_arc(Call& call, const std::function<Mat4(const Mat4&)>& change) {
    call.edit([&](Database& database) {
        const ResolvedPath path = resolve_path(database, call.arguments[0]);
        if (path.arcs.empty()) throw UsageError("an arc is written COMBINATION/MEMBER");
        const Object& parent = *path.objects[path.arcs.size() - 1];
        const std::size_t arc = path.arcs.back();
        set_member_matrix(database, parent.name(), arc,
                          change(parent.combination()->members[arc].matrix()));
    });
    return {};
}

Mat4 matrix_from(const Call& call, std::size_t first) {
    if (call.arguments.size() == first + 1 && call.arguments[first] == "I") return Mat4::Identity();
    return Mat4(call.numbers(first, 16, 16).data()).transpose();
}

std::string put_matrix(Call& call) {
    return change_arc(call, [&](const Mat4&) { return matrix_from(call, 1); });
}

Mat4 motion_from(const Call& call, std::size_t first) {
    const std::string& kind = call.arguments[first];
    const auto vector = [&] { return Vec3(call.numbers(first + 1, 3, 3).data()); };
    if (kind == "xlate" || kind == "translate") return translation(vector());
    if (kind == "rot") return rotation(vector());
    if (kind == "scale") return scaling(call.numbers(first + 1, 1, 1)[0]);
    if (kind != "scale_about") return matrix_from(call, first);
    const std::vector<double> numbers = call.numbers(first + 1, 4, 4);
    return about(Vec3(numbers.data()), scaling(numbers[3]));
}

std::string edit_arc(Call& call) {
    if (call.arguments[1] != "matrix") throw UsageError();
    const std::string& how = call.arguments[2];
    Mat4 motion = motion_from(call, 3);
    return change_arc(call, [&](const Mat4& old) -> Mat4 {
        if (how == "rarc" || how == "rboth") return motion;
        if (how == "lmul") return motion * old;
        if (how == "rmul") return old * motion;
        throw UsageError(fmt::format("\"{}\" is not rarc, lmul or rmul", how));
    });
}

constexpr std::array commands{
    Command{.name = "adjust",
            .usage = "OBJECT KEY VALUE [KEY VALUE]...",
            .help = "Change some of the keys that `get` prints, in millimetres.",
            .run = adjust,
            .fewest_arguments = 3},
    Command{.name = "rm",
            .usage = "COMBINATION MEMBER...",
            .help = "Take members out of a combination.",
            .run = remove_from,
            .fewest_arguments = 2,
            .first_pattern = 1},
    Command{.name = "mv",
            .usage = "OLD NEW",
            .help = "Rename an object, but not the references to it.",
            .run = move<rename>,
            .fewest_arguments = 2,
            .most_arguments = 2},
    Command{.name = "mvall",
            .usage = "OLD NEW",
            .help = "Rename an object and all references to it.",
            .run = move<rename_everywhere>,
            .fewest_arguments = 2,
            .most_arguments = 2},
    Command{.name = "kill",
            .usage = "[-f] [-n] OBJECT...",
            .help = "Remove objects, but not the references to them.\n"
                    "A missing object is a warning, which -f leaves out. Here and in `killall` and "
                    "`killtree`, -n only lists what would go.",
            .run = kill,
            .first_pattern = 0},
    Command{.name = "killall",
            .usage = "[-n] OBJECT...",
            .help = "Remove objects and all references to them.",
            .run = kill_all,
            .first_pattern = 0},
    Command{.name = "killrefs",
            .usage = "OBJECT...",
            .help = "Take objects out of every combination.",
            .run = kill_references,
            .fewest_arguments = 1,
            .first_pattern = 0},
    Command{.name = "killtree",
            .usage = "[-a | -f] [-n] OBJECT...",
            .help = "Remove objects and all below them, except what is used elsewhere.\n"
                    "-f removes that too, and -a also the references to it.",
            .run = kill_tree,
            .first_pattern = 0},
    Command{.name = "hide",
            .usage = "OBJECT...",
            .help = "Leave objects out of listings; they still work as members.",
            .run = set_hidden<true>,
            .fewest_arguments = 1,
            .first_pattern = 0},
    Command{.name = "unhide",
            .usage = "OBJECT...",
            .help = "List hidden objects again.",
            .run = set_hidden<false>,
            .fewest_arguments = 1},
    Command{.name = "push",
            .usage = "OBJECT...",
            .help = "Move the matrices of these trees down into their primitives.\n"
                    "It refuses a primitive that the trees use under different matrices. Other "
                    "users of a primitive see it move.",
            .run = push,
            .fewest_arguments = 1,
            .first_pattern = 0},
    Command{.name = "xpush",
            .usage = "OBJECT",
            .help = "Push, copying what is used under different matrices or elsewhere.\n"
                    "The copies are NAME_01, NAME_02 and so on.",
            .run = push_with_copies,
            .fewest_arguments = 1,
            .most_arguments = 1},
    Command{.name = "putmat",
            .usage = "COMBINATION/MEMBER I|M0 ... M15",
            .help = "Set the matrix on an arc, row by row and in millimetres, or to the identity.",
            .run = put_matrix,
            .fewest_arguments = 2},
    Command{.name = "arced",
            .usage = "COMBINATION/MEMBER matrix rarc|lmul|rmul MOTION",
            .help = "Replace the matrix on an arc, or multiply it from the left or right.\n"
                    "MOTION is 16 numbers, `xlate X Y Z`, `rot X Y Z`, `scale S` or "
                    "`scale_about X Y Z S`, in millimetres and degrees.",
            .run = edit_arc,
            .fewest_arguments = 4},
};

} // namespace

CommandGroup change_commands() {
    return {"Changing objects", commands};
}

} // namespace mortise
