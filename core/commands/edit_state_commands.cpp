#include "mortise/commands/arguments.h"
#include "mortise/commands/command.h"
#include "mortise/edit/edit_state.h"
#include "mortise/edit/moving.h"
#include "mortise/math/text.h"
#include "mortise/math/transform.h"
#include "mortise/model/words.h"
#include "mortise/primitives/codec.h"

#include <fmt/core.h>

#include <array>
#include <numbers>

namespace mortise {
namespace {

constexpr std::string_view move_end_mode = "Move End H";

const EditState* current_state(const Call& call) {
    return dynamic_cast<const EditState*>(call.editor.document.pending().get());
}

const EditState& required_state(const Call& call) {
    if (const EditState* state = current_state(call)) return *state;
    throw Error("nothing is being edited; begin with sed or oed");
}

std::string change_state(Call& call, const std::function<void(EditState&)>& change) {
    auto state = std::make_shared<EditState>(required_state(call));
    change(*state);
    call.editor.document.set_pending(std::move(state));
    return {};
}

std::string begin(Call& call, EditState state) {
    if (const auto& pending = call.editor.document.pending())
        throw Error(
            fmt::format("\"{}\" is under way; accept or reject it first", pending->label()));
    call.editor.document.set_pending(std::make_shared<EditState>(std::move(state)));
    return {};
}

Vec3 vector_argument(const Call& call) {
    return Vec3(call.numbers(0, 3, 3).data());
}

/// As in MGED, a bare name stands for the instance that is on the screen.
std::string path_on_screen(const Call& call, const std::string& object) {
    if (!call.database().contains(object)) return object;
    std::vector<std::string> ends;
    const std::vector<std::string> roots = call.editor.shown().roots();
    ends.reserve(roots.size());
    for (const std::string& root : roots)
        ends.push_back(resolve_path(call.database(), root).objects.back()->name());
    const std::vector<std::string> way = route(call.database(), ends, object);
    if (way.empty()) return object;
    return roots[std::ranges::find(ends, way[0]) - ends.begin()] +
           join_path(std::span(way).subspan(1));
}

std::string edit_primitive(Call& call) {
    const ResolvedPath path =
        resolve_path(call.database(), path_on_screen(call, call.arguments[0]));
    return begin(call, EditState::of_primitive(path, *call.editor.tolerance));
}

std::string edit_matrix(Call& call) {
    if (split_path(call.arguments[1]).empty()) throw UsageError("the path on the right is empty");
    const ResolvedPath path =
        resolve_path(call.database(), call.arguments[0] + '/' + call.arguments[1]);
    return begin(call,
                 EditState::of_matrix(call.database(), path, split_path(call.arguments[0]).size(),
                                      *call.editor.tolerance));
}

std::string keypoint(Call& call) {
    if (call.arguments.empty()) {
        const Vec3 point = required_state(call).keypoint() / call.unit();
        return format_numbers({point.data(), 3});
    }
    return change_state(call, [&](EditState& state) {
        if (call.arguments == std::vector<std::string>{"reset"})
            state.reset_keypoint();
        else
            state.set_keypoint(vector_argument(call) * call.unit());
    });
}

std::string move_by(Call& call) {
    const Vec3 offset = vector_argument(call) * call.unit();
    if (current_state(call))
        return change_state(call, [&](EditState& state) { state.translate(offset); });
    call.editor.view.update([&](View& view) {
        view.centre = checked_point(view.centre - view.view_from_world().transpose() * offset);
    });
    return {};
}

std::string move_to(Call& call) {
    return change_state(call, [&](EditState& state) {
        state.translate(vector_argument(call) * call.unit() - state.keypoint());
    });
}

std::string turn(Call& call, const Mat4& rotation) {
    if (current_state(call))
        return change_state(call, [&](EditState& state) { state.rotate(rotation); });
    call.editor.view.update(
        [&](View& view) { view.orient(rotation.topLeftCorner<3, 3>() * view.view_from_world()); });
    return {};
}

std::string turn_by(Call& call) {
    return turn(call, rotation(vector_argument(call)));
}

std::string turn_about_axis(Call& call) {
    const std::vector<double> numbers = call.numbers(0, 4, 4);
    return turn(call, rotation(Vec3(numbers.data()), numbers[3]));
}

std::string turn_to(Call& call) {
    const bool incremental = call.take_flag("-i");
    return change_state(call, [&](EditState& state) {
        const Mat4 wanted = rotation(vector_argument(call));
        incremental ? state.rotate(wanted) : state.set_rotation(wanted);
    });
}

std::string scale_object(Call& call) {
    return change_state(call, [&](EditState& state) { state.scale(call.numbers(0, 1, 1)[0]); });
}

std::string scale_object_or_view(Call& call) {
    if (current_state(call)) return scale_object(call);
    const double inverse = scaling(call.numbers(0, 1, 1)[0])(3, 3);
    call.editor.view.update([&](View& view) { view.zoom(inverse, Vec3(view.centre)); });
    return {};
}

/// By its key, in either case, or as MGED's "Radius 2" for the second of the lengths.
std::size_t parameter_index(const PrimitiveType& type, std::string_view key) {
    std::string known;
    std::optional<std::size_t> loose_match;
    for (std::size_t index = 0, lengths = 0; index < type.parameters.size(); ++index) {
        const Parameter& parameter = type.parameters[index];
        if (parameter.repeat != Repeat::once || width_of(parameter.kind) == 0) continue;
        if (parameter.key == key) return index;
        if (equal_ignoring_case(parameter.key, key) ||
            (parameter.kind == ParameterKind::length && key == fmt::format("Radius {}", ++lengths)))
            loose_match = index;
        known += fmt::format(" {}", parameter.key);
    }
    if (!loose_match)
        throw Error(fmt::format("{} has no {} to set, only{}", type.name, key, known));
    return *loose_match;
}

/// `keys` are parted by commas. One number for a vector is its length.
PrimitivePtr with_parameters(const Primitive& primitive, std::string_view keys,
                             const std::vector<double>& numbers, double unit) {
    using enum ParameterKind;
    Values values = primitive.values();
    for (std::size_t start = 0; start < keys.size();) {
        const std::string_view key = keys.substr(start, keys.find(',', start) - start);
        start += key.size() + 1;
        const std::size_t index = parameter_index(primitive.type(), trimmed(key));
        const ParameterKind kind = primitive.type().parameters[index].kind;
        std::vector<double>& value = values[index].numbers;
        if (kind == vector && numbers.size() == 1) {
            if (numbers[0] < 0) throw Error("a length cannot be negative");
            Eigen::Map<Vec3> old(value.data());
            old = old.normalized() * numbers[0] * unit;
            continue;
        }
        value = numbers;
        for (double& number : value)
            number *= kind == point || kind == vector || kind == length ? unit
                      : kind == angle                                   ? std::numbers::pi / 180
                                                                        : 1;
    }
    return make_primitive(primitive.type(), values);
}

std::string enter_parameter(Call& call) {
    std::string mode = required_state(call).mode;
    if (const std::vector<std::string> first = split_list(call.arguments[0]);
        !first.empty() && !parse_number(first[0])) {
        mode = "Set " + call.arguments[0];
        call.arguments.erase(call.arguments.begin());
    }
    const std::vector<double> numbers = call.numbers(0, 1, 16);
    if (mode == "Translate" || (mode.empty() && numbers.size() != 1)) return move_to(call);
    if (mode == "Rotate") return turn_to(call);
    return change_state(call, [&](EditState& state) {
        if (mode == "Scale" || mode.empty()) return state.set_scale(call.numbers(0, 1, 1)[0]);
        const PrimitivePtr primitive = state.primitive();
        if (mode != move_end_mode)
            return state.set_primitive(
                with_parameters(*primitive, mode.substr(4), numbers, call.unit()));
        const Vec3 end = transform_point(state.world_from_frame().inverse(),
                                         vector_argument(call) * call.unit());
        const Vec3 height = end - primitive->keypoint();
        state.set_primitive(with_parameters(*primitive, "H", {height.begin(), height.end()}, 1));
    });
}

std::string accept(Call& call) {
    call.editor.document.accept_pending();
    return {};
}

std::string reject(Call& call) {
    call.editor.document.set_pending(nullptr);
    return {};
}

std::string press(Call& call) {
    static constexpr std::array<std::pair<std::string_view, std::string_view>, 6> buttons{
        {{"sxy", "Translate"},
         {"oxy", "Translate"},
         {"srot", "Rotate"},
         {"orot", "Rotate"},
         {"sscale", "Scale"},
         {"oscale", "Scale"}}};
    const std::string& button = call.arguments[0];
    if (button == "accept") return accept(call);
    if (button == "reject") return reject(call);
    for (const auto& [short_name, mode] : buttons)
        if (button == short_name || button == mode)
            return change_state(call, [mode = mode](EditState& state) { state.mode = mode; });
    if (!button.starts_with("Set ") && button != move_end_mode)
        throw UsageError(fmt::format("there is no button \"{}\"", button));
    return change_state(call, [&](EditState& state) { state.mode = button; });
}

constexpr std::array commands{
    Command{.name = "sed",
            .usage = "PRIMITIVE",
            .help = "Begin to edit a primitive, in all the places where it is used.\n"
                    "Motions are in the frame of the path, or for a bare name of the picture. The "
                    "edit shows at once, but is neither saved nor undone until `accept`.",
            .run = edit_primitive,
            .fewest_arguments = 1,
            .most_arguments = 1},
    Command{.name = "oed",
            .usage = "LEFT RIGHT",
            .help = "Begin to edit the matrix between the two halves of a path.\n"
                    "`oed /all door.r/panel.s` moves door.r within all, with the keypoint of "
                    "panel.s. With / on the left it moves the first object itself.",
            .run = edit_matrix,
            .fewest_arguments = 2,
            .most_arguments = 2},
    Command{.name = "keypoint",
            .usage = "[X Y Z | reset]",
            .help = "Set or print the point that an edit turns and scales about.",
            .run = keypoint},
    Command{.name = "tra",
            .usage = "DX DY DZ",
            .help = "Move what is being edited, or else the picture.",
            .run = move_by},
    Command{.name = "translate",
            .usage = "X Y Z",
            .help = "Move what is being edited so that its keypoint is here.",
            .run = move_to},
    Command{.name = "rot",
            .usage = "X Y Z",
            .help =
                "Turn what is being edited, or else the picture, by degrees about Z, Y, then X.",
            .run = turn_by},
    Command{.name = "arot",
            .usage = "X Y Z DEGREES",
            .help = "Turn what is being edited, or else the picture, about an axis.",
            .run = turn_about_axis},
    Command{.name = "orot",
            .usage = "[-i] X Y Z",
            .help = "Set the rotation since the edit began; with -i, add to it.",
            .run = turn_to},
    Command{.name = "sca",
            .usage = "FACTOR",
            .help = "Scale what is being edited, or else the width of the view.",
            .run = scale_object_or_view},
    Command{.name = "oscale",
            .usage = "FACTOR",
            .help = "Scale what is being edited.",
            .run = scale_object},
    Command{.name = "press",
            .usage = "BUTTON",
            .help = "Choose what `p` sets.\n"
                    "BUTTON is Translate (sxy, oxy), Rotate (srot, orot), Scale (sscale, oscale), "
                    "{Move End H}, or Set with keys, as in {Set H}, {Set A,B} or {Set Radius 1}. "
                    "accept and reject are buttons too.",
            .run = press,
            .fewest_arguments = 1,
            .most_arguments = 1},
    Command{.name = "p",
            .usage = "[KEY] NUMBER...",
            .help = "Give the value of what was pressed, or of a key of the primitive.\n"
                    "One number for a vector is its length. With nothing pressed, three numbers "
                    "place the keypoint and one sets the scale.",
            .run = enter_parameter,
            .fewest_arguments = 1},
    Command{.name = "accept",
            .usage = "",
            .help = "End the edit, and keep it as one step.",
            .run = accept,
            .most_arguments = 0},
    Command{.name = "reject",
            .usage = "",
            .help = "End the edit, and drop it.",
            .run = reject,
            .most_arguments = 0},
};

} // namespace

CommandGroup edit_state_commands() {
    return {"Edit states", commands};
}

} // namespace mortise
