#include "mortise/commands/arguments.h"
#include "mortise/commands/command.h"
#include "mortise/edit/census.h"
#include "mortise/edit/manipulate.h"
#include "mortise/edit/moving.h"
#include "mortise/edit/placing.h"
#include "mortise/math/text.h"
#include "mortise/model/hierarchy.h"
#include "mortise/model/quantity.h"
#include "mortise/model/scene.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>

namespace mortise {
namespace {

/// Removes the first `count` arguments, which must be numbers.
std::vector<double> take_leading_numbers(Call& call, std::size_t count) {
    call.arguments.insert(call.arguments.begin(), "--");
    return call.take_numbers("--", count);
}

/// Moves the arguments that are left, or else the selection. With no pivot, their middle stays.
std::string apply(Call& call, const Mat4& motion, std::optional<Vec3> pivot) {
    if (call.arguments.empty()) call.arguments = *call.editor.selection;
    if (call.arguments.empty()) throw UsageError("nothing is selected, and no object is named");
    const Tolerance& tolerance = *call.editor.tolerance;
    call.edit([&](Database& database) {
        const Mover mover(Census(database, {}, Progress::unwatched()), call.arguments);
        if (!pivot) {
            const Bounds box = expand(database, call.arguments, {tolerance}).bounds;
            pivot = box.finite() ? box.centre() : Vec3::Zero();
        }
        mover.move(database, about(*pivot, motion), tolerance);
    });
    return {};
}

/// To where their middle has this coordinate.
std::string shift_to(Call& call, int axis, double coordinate) {
    if (call.arguments.empty()) call.arguments = *call.editor.selection;
    const Bounds box = expand(call.database(), call.arguments, {*call.editor.tolerance}).bounds;
    if (!call.arguments.empty() && !box.finite())
        throw Error("what is empty or endless has no middle");
    return apply(call, translation(Vec3::Unit(axis) * (coordinate - box.centre()[axis])),
                 Vec3::Zero());
}

std::string shift(Call& call) {
    constexpr std::array flags{"-x", "-y", "-z"};
    for (int axis = 0; axis < 3; ++axis)
        if (const std::vector<double> place = call.take_numbers(flags[axis], 1); !place.empty())
            return shift_to(call, axis, place[0] * call.unit());
    const std::vector<double> offset = take_leading_numbers(call, 3);
    return apply(call, translation(Vec3(offset.data()) * call.unit()), Vec3::Zero());
}

std::string turn(Call& call) {
    const std::optional<Vec3> pivot = take_vector(call, "-k", call.unit());
    const std::vector<double> numbers = take_leading_numbers(call, 4);
    return apply(call, rotation(Vec3(numbers.data()), numbers[3]), pivot);
}

std::string resize(Call& call) {
    const std::optional<Vec3> pivot = take_vector(call, "-k", call.unit());
    const std::optional<Vec3> along = take_vector(call, "-along");
    if (along && along->isZero(0)) throw UsageError("the direction has no length");
    const double factor = take_leading_numbers(call, 1)[0];
    return apply(call, along ? stretching(along->normalized(), factor) : scaling(factor), pivot);
}

std::string describe_handles(const std::vector<Handle>& handles, double unit) {
    std::string text;
    for (const Handle& handle : handles) {
        const auto length = [&](double value) {
            return format_quantity(value, Dimension::length, unit);
        };
        const Vec3& at = handle.place;
        text += fmt::format(
            "{:<12} {} {}\n", handle.name, handle.label,
            handle.freedom == Handle::Freedom::line
                ? length(handle.length)
                : fmt::format("at {} {} {}", length(at.x()), length(at.y()), length(at.z())));
    }
    return text;
}

std::string reshape(Call& call) {
    const std::string& path = call.arguments[0];
    const std::vector<Handle> handles = handles_at(call.database(), path);
    if (handles.empty()) throw Error(path + " has no handles; only a sound primitive does");
    if (call.arguments.size() == 1) return describe_handles(handles, call.unit());
    const auto handle = std::ranges::find(handles, call.arguments[1], &Handle::name);
    if (handle == handles.end())
        throw Error(fmt::format("{0} has no handle \"{1}\"; reshape {0} lists them", path,
                                call.arguments[1]));
    const bool sets_length = handle->freedom == Handle::Freedom::line;
    const std::size_t count = sets_length ? 1 : 3;
    const std::vector<double> numbers = call.numbers(2, count, count);
    const Vec3 offset = sets_length ? handle->offset_for(numbers[0] * call.unit())
                                    : Vec3(Vec3(numbers.data()) * call.unit());
    call.edit([&](Database& database) {
        move_handle(database, *handle, offset, *call.editor.tolerance);
    });
    return {};
}

/// Selects a path that an edit has made, and shows its top if nothing shows it yet.
std::string reveal(Call& call, const std::string& path) {
    if (call.editor.frontend.has_window() && !call.editor.display->style_of(path))
        call.editor.display.change([&](DisplayList& list) {
            list.show(full_path(split_path(path)[0]), list.common_style().value_or(DisplayStyle{}));
        });
    call.editor.selection.set({path});
    return path;
}

std::string place_primitive(Call& call) {
    std::string cut;
    if (call.arguments[0] == "-cut") {
        cut = call.arguments[1];
        call.arguments.erase(call.arguments.begin(), call.arguments.begin() + 2);
        if (call.arguments.empty()) throw UsageError();
    }
    RegionDefaults defaults = call.editor.region_defaults;
    std::string path;
    call.edit([&](Database& database) {
        path = place(database, call.arguments[0], std::span(call.arguments).subspan(1), cut,
                     defaults, *call.editor.tolerance);
    });
    call.editor.region_defaults = defaults;
    return reveal(call, path);
}

std::string make_unique(Call& call) {
    std::string path;
    call.edit([&](Database& database) { path = unshare(database, call.arguments[0]); });
    return reveal(call, path);
}

constexpr std::array commands{
    Command{.name = "place",
            .usage = "[-cut OBJECT] NAME TYPE ARGUMENT...",
            .help =
                "Make a primitive as in does, and select it.\n"
                "-cut subtracts it from OBJECT. Besides in's types there are `outline V H U X Y "
                "X Y...`, a polygon extruded along H with its x along U, and `sample TYPE V "
                "SIZE`, which is what make makes.",
            .run = place_primitive,
            .fewest_arguments = 2},
    Command{.name = "shift",
            .usage = "DX DY DZ [OBJECT...] | -x|-y|-z COORDINATE [OBJECT...]",
            .help = "Move objects, or the selection.\n"
                    "A path moves that member alone: a primitive that is used once by its "
                    "parameters, anything else by its matrix. -x, -y or -z puts their middle at "
                    "that coordinate.",
            .run = shift,
            .fewest_arguments = 1},
    Command{.name = "turn",
            .usage = "[-k X Y Z] AX AY AZ DEGREES [OBJECT...]",
            .help = "Turn objects, or the selection, about an axis.\n"
                    "The axis goes through their middle, or through the point after -k.",
            .run = turn,
            .fewest_arguments = 2},
    Command{.name = "resize",
            .usage = "[-k X Y Z] [-along AX AY AZ] FACTOR [OBJECT...]",
            .help = "Scale objects, or the selection, about their middle or the point after -k.\n"
                    "-along stretches them in one direction, if their primitives allow it.",
            .run = resize,
            .fewest_arguments = 1},
    Command{.name = "reshape",
            .usage = "PRIMITIVE [HANDLE LENGTH | HANDLE DX DY DZ]",
            .help = "List a primitive's handles, or move one.\n"
                    "A handle either sets a length, such as a radius, or moves a point or an edge. "
                    "The faces of an arb stay flat.",
            .run = reshape,
            .fewest_arguments = 1},
    Command{.name = "unshare",
            .usage = "PATH",
            .help = "Copy what is shared along a path, so that it can be changed alone.",
            .run = make_unique,
            .fewest_arguments = 1,
            .most_arguments = 1},
};

} // namespace

CommandGroup shape_commands() {
    return {"Placing and shaping", commands};
}

} // namespace mortise
