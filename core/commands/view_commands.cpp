#include "mortise/commands/arguments.h"
#include "mortise/commands/command.h"
#include "mortise/edit/framing.h"
#include "mortise/edit/measure.h"
#include "mortise/edit/mouse.h"
#include "mortise/io/file.h"
#include "mortise/io/text.h"
#include "mortise/io/view_script.h"
#include "mortise/math/text.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>

namespace mortise {
namespace {

/// For people: without the rounding that a change of units leaves.
std::string tidy(std::initializer_list<double> numbers) {
    std::string text;
    for (const double number : numbers)
        text += fmt::format("{}{:.12g}", text.empty() ? "" : " ", number + 0.0);
    return text;
}

std::string tidy(const Vec3& point) {
    return tidy({point.x(), point.y(), point.z()});
}

double checked_size(double size) {
    if (!(size >= View::smallest_size && size <= View::largest_size))
        throw Error(fmt::format("the size must be from {:g} to {:g} mm", View::smallest_size,
                                View::largest_size));
    return size;
}

double checked_perspective(double degrees) {
    if (degrees != 0 && (degrees < 0.01 || degrees > 179))
        throw Error("the field of view must be from 0.01 to 179 degrees, or 0 for none");
    return degrees;
}

std::vector<Vec3> points_in(const Call& call, std::size_t first, std::size_t count) {
    const std::vector<double> numbers = call.numbers(first, 3 * count, 3 * count);
    std::vector<Vec3> points;
    for (std::size_t i = 0; i < numbers.size(); i += 3)
        points.push_back(checked_point(Vec3(&numbers[i]) * call.unit()));
    return points;
}

std::string angles(Call& call) {
    const bool relative = call.take_flag("-i");
    View view = *call.editor.view;
    if (call.arguments.empty()) return tidy({view.azimuth, view.elevation, view.twist});

    std::vector<double> given = call.numbers(0, 2, 3);
    given.resize(3);
    view.azimuth = std::fmod(given[0] + (relative ? view.azimuth : 0), 360);
    view.elevation = given[1] + (relative ? view.elevation : 0);
    view.twist = std::fmod(given[2] + (relative ? view.twist : 0), 360);
    if (view.azimuth < 0) view.azimuth += 360;
    if (std::abs(view.elevation) > 90) view.orient(view.view_from_world());
    call.editor.view.set(view);
    return {};
}

std::string autoview(Call& call) {
    call.editor.fit_view(call.arguments);
    return {};
}

std::string centre(Call& call) {
    if (call.arguments.empty()) return tidy(call.editor.view->centre / call.unit());
    const Vec3 point = points_in(call, 0, 1)[0];
    call.editor.view.update([&](View& view) { view.centre = point; });
    return {};
}

std::string eye(Call& call) {
    if (call.arguments.empty()) return tidy(call.editor.view->eye() / call.unit());
    const Vec3 point = points_in(call, 0, 1)[0];
    call.editor.view.update([&](View& view) { view.centre += point - view.eye(); });
    return {};
}

std::string size(Call& call) {
    if (call.arguments.empty()) return tidy({call.editor.view->size / call.unit()});
    const double width = checked_size(call.numbers(0, 1, 1)[0] * call.unit());
    call.editor.view.update([&](View& view) { view.size = width; });
    return {};
}

std::string zoom(Call& call) {
    const double factor = call.numbers(0, 1, 1)[0];
    if (factor <= 0) throw UsageError("the factor must be positive");
    call.editor.view.update([&](View& view) { view.zoom(factor, view.centre); });
    return {};
}

std::string perspective(Call& call) {
    if (call.arguments.empty()) return tidy({call.editor.view->perspective});
    const double degrees = checked_perspective(call.numbers(0, 1, 1)[0]);
    call.editor.view.update([&](View& view) { view.perspective = degrees; });
    return {};
}

// BRL-CAD's quaternion turns the view into the world, and so is the inverse of the view's matrix.

Eigen::Quaterniond quaternion_of(const View& view) {
    Eigen::Quaterniond turn = Eigen::Quaterniond(view.view_from_world()).conjugate();
    if (turn.w() < 0) turn.coeffs() *= -1;
    return turn;
}

Mat3 rotation_of(const std::vector<double>& xyzw) {
    const Eigen::Quaterniond turn(xyzw[3], xyzw[0], xyzw[1], xyzw[2]);
    if (!std::isnormal(turn.norm())) throw Error("the quaternion is not a rotation");
    return turn.normalized().conjugate().toRotationMatrix();
}

std::string quaternion(Call& call) {
    if (call.arguments.empty()) {
        const Eigen::Quaterniond turn = quaternion_of(*call.editor.view);
        return tidy({turn.x(), turn.y(), turn.z(), turn.w()});
    }
    const Mat3 rotation = rotation_of(call.numbers(0, 4, 4));
    call.editor.view.update([&](View& view) { view.orient(rotation); });
    return {};
}

std::string view_property(Call& call) {
    const std::string word = call.arguments.front();
    call.arguments.erase(call.arguments.begin());
    if (word == "aet" || word == "ae") return angles(call);
    if (word == "center") return centre(call);
    if (word == "eye") return eye(call);
    if (word == "size") return size(call);
    if (word == "quat") return quaternion(call);
    if (word == "perspective") return perspective(call);

    const auto* named = std::ranges::find(named_views, word, &NamedView::name);
    if (named == named_views.end() || !call.arguments.empty()) throw UsageError();
    call.arguments = {format_number(named->azimuth), format_number(named->elevation)};
    return angles(call);
}

std::string save_view(Call& call) {
    const View& view = *call.editor.view;
    const Eigen::Quaterniond turn = quaternion_of(view);
    const Vec3 point = view.eye();
    AtomicFile file(call.arguments[0]);
    if (view.perspective > 0) file.write(fmt::format("opt -p{};\n", view.perspective));
    file.write(fmt::format("viewsize {};\norientation {} {} {} {};\neye_pt {} {} {};\n"
                           "start 0;\nend;\n",
                           view.size, turn.x(), turn.y(), turn.z(), turn.w(), point.x(), point.y(),
                           point.z()));
    file.commit();
    return {};
}

std::string load_view(Call& call) {
    const std::string& path = call.arguments[0];
    const std::string text = decode_text(read_file(path));
    ScriptFrame frame{.database = call.database()};
    try {
        frame = parse_view_script(text, frame).frames.front();
        if (!frame.size || !frame.eye || !frame.view_from_world)
            throw Error("it needs viewsize, eye_pt, and orientation or viewrot");
    } catch (const Error& error) {
        throw Error(fmt::format("{} is not a view script: {}", path, error.what()));
    }

    View view = *call.editor.view;
    view.size = checked_size(*frame.size);
    view.perspective = checked_perspective(frame.settings.perspective);
    view.orient(*frame.view_from_world);
    view.centre += checked_point(*frame.eye) - view.eye();
    call.editor.view.set(view);
    return {};
}

Vec3 middle_of_picture(Editor& editor) {
    Bounds all;
    editor.run_job("Finding the middle",
                   [&all, database = editor.document.database(), shown = editor.shown(),
                    tolerance = *editor.tolerance](Progress& progress) {
                       const Scene scene = expand_shown(database, shown, tolerance, progress);
                       for (const Bounds& box : subject_boxes(scene, roles_in(scene))) all.add(box);
                   });
    return all.finite() ? all.centre() : editor.view->centre;
}

/// The plane that `section x`, `section -y 5` or `section on` means.
std::optional<Plane> plane_across_axis(const Call& call) {
    const std::string& word = call.arguments[0];
    const Vec3 to_eye = call.editor.view->view_from_world().row(2);
    Eigen::Index axis = 0;
    to_eye.cwiseAbs().maxCoeff(&axis);
    if (word != "on") {
        constexpr std::array<std::string_view, 9> names{"x",  "y",  "z",  "+x", "+y",
                                                        "+z", "-x", "-y", "-z"};
        const auto* name = std::ranges::find(names, word);
        if (name == names.end()) return std::nullopt;
        axis = (name - names.begin()) % 3;
    }
    const std::vector<double> position = call.numbers(1, 0, word == "on" ? 0 : 1);
    // Left to itself, it opens the side that can be seen.
    const bool is_negative =
        word[0] == '-' || (word[0] != '+' && position.empty() && to_eye[axis] < 0);
    const double sign = is_negative ? -1 : 1;
    return Plane{sign * Vec3::Unit(axis),
                 sign * (position.empty() ? middle_of_picture(call.editor)[axis]
                                          : position[0] * call.unit())};
}

Plane section_plane(const Call& call) {
    if (call.arguments == std::vector<std::string>{"flip"}) {
        const std::optional<Plane>& plane = *call.editor.section;
        if (!plane) throw Error("there is no section to flip; make one with section on");
        return {-plane->normal, -plane->offset};
    }
    if (const std::optional<Plane> plane = plane_across_axis(call)) return *plane;
    const std::vector<double> given = call.numbers(0, 4, 4);
    const Vec3 normal(given[0], given[1], given[2]);
    if (!std::isnormal(normal.squaredNorm())) throw Error("the normal has no direction");
    return {normal.normalized(), given[3] * call.unit()};
}

std::string section(Call& call) {
    Observed<std::optional<Plane>>& shown = call.editor.section;
    if (call.arguments.empty())
        return *shown ? tidy((*shown)->normal) + ' ' + tidy({(*shown)->offset / call.unit()})
                      : "off";
    if (call.arguments == std::vector<std::string>{"off"}) {
        shown.set({});
        return {};
    }
    const Plane plane = section_plane(call);
    if (!(std::abs(plane.offset) <= View::largest_size)) throw Error("the plane is too far away");
    shown.set(plane);
    return {};
}

SurfaceCircle measured_circle(const Call& call) {
    if (call.arguments.size() < 2) throw UsageError();
    const std::string& object = call.arguments[1];
    std::optional<Vec3> near;
    if (call.arguments.size() > 2) near = points_in(call, 2, 1)[0];
    std::optional<SurfaceCircle> circle;
    call.editor.run_job("Measuring", [&, database = call.database(),
                                      tolerance = *call.editor.tolerance](Progress& progress) {
        const Scene scene = expand(database, {&object, 1}, {.tolerance = tolerance}, progress);
        if (!near && (scene.regions.size() > 1 ||
                      (!scene.regions.empty() && scene.regions[0].tree->leaves.size() > 1)))
            throw Error(object + " has several primitives; name one, or give a point near it");
        circle = circle_near(scene, near, tolerance, progress);
    });
    if (!circle) throw Error(object + " has no curved surface" + (near ? " there" : ""));
    return *circle;
}

std::string measure(Call& call) {
    constexpr std::string_view prefix = "measure ";
    Editor& editor = call.editor;
    const auto show = [&](Marks marks, double value) {
        std::size_t number = 0;
        while (editor.marks->contains(fmt::format("{}{}", prefix, number))) ++number;
        editor.set_marks(fmt::format("{}{}", prefix, number),
                         std::make_shared<const Marks>(std::move(marks)));
        return fmt::format("{:.10g}", value);
    };
    const std::string& what = call.arguments[0];
    if (what == "distance") {
        const std::vector<Vec3> ends = points_in(call, 1, 2);
        return show(distance_marks(ends[0], ends[1], call.unit()),
                    (ends[1] - ends[0]).norm() / call.unit());
    }
    if (what == "angle") {
        const std::vector<Vec3> at = points_in(call, 1, 3);
        return show(angle_marks(at[0], at[1], at[2]), angle_at(at[0], at[1], at[2]));
    }
    if (what == "radius") {
        const SurfaceCircle circle = measured_circle(call);
        return show(radius_marks(circle, call.unit()), circle.radius() / call.unit());
    }
    if (what != "clear" || call.arguments.size() > 1) throw UsageError();
    editor.marks.update([&](auto& named) {
        std::erase_if(named, [&](const auto& entry) { return entry.first.starts_with(prefix); });
    });
    return {};
}

std::string mouse(Call& call) {
    if (call.arguments.empty()) return std::string(name_of(*call.editor.mouse));
    const std::optional<MousePreset> preset = mouse_preset_named(call.arguments[0]);
    if (!preset) throw UsageError();
    call.editor.mouse.set(*preset);
    return {};
}

constexpr std::array commands{
    Command{.name = "ae",
            .usage = "[-i] [AZIMUTH ELEVATION [TWIST]]",
            .help = "Set or print the direction of view, in degrees.\n-i adds to the angles.",
            .run = angles},
    Command{.name = "autoview",
            .usage = "[OBJECT...]",
            .help =
                "Fit the view to objects, or to all that is shown.\n"
                "Half-spaces, lights, and a sky or floor far larger than the rest are left out.",
            .run = autoview,
            .first_pattern = 0},
    Command{.name = "center",
            .usage = "[X Y Z]",
            .help = "Set or print the point in the middle of the view.",
            .run = centre},
    Command{.name = "size",
            .usage = "[WIDTH]",
            .help = "Set or print the width of the view.",
            .run = size},
    Command{.name = "zoom",
            .usage = "FACTOR",
            .help = "Magnify the view; a factor under 1 shows more.",
            .run = zoom},
    Command{.name = "view",
            .usage = "NAME | aet|center|eye|size|quat|perspective [VALUE...]",
            .help = "Turn to a named view, or set or print one property of the view.\n"
                    "The names are front, rear, left, right, top, bottom and oblique. perspective "
                    "is the horizontal field of view in degrees, or 0 for an orthographic view.",
            .run = view_property,
            .fewest_arguments = 1},
    Command{.name = "section",
            .usage = "[on | off | flip | AXIS [POSITION] | NX NY NZ DISTANCE]",
            .help = "Cut the picture open with a plane, or print the plane.\n"
                    "What the normal points to is cut away. AXIS is x, y or z, or -x, -y or -z. "
                    "Without a POSITION the plane passes through the middle of the model and opens "
                    "the side that is seen; on also takes the axis nearest to the line of sight. "
                    "The model is not changed.",
            .run = section},
    Command{
        .name = "measure",
        .usage = "distance POINT POINT | angle POINT VERTEX POINT | radius OBJECT [POINT] | clear",
        .help = "Print a distance, an angle or a radius, and draw it in the picture.\n"
                "A point is X Y Z. The radius is that of the true surface nearest to the point, "
                "whatever the tolerance: the cross-section of a round cylinder or cone, and "
                "otherwise the tightest radius of curvature. clear removes the drawings.",
        .run = measure,
        .fewest_arguments = 1},
    Command{.name = "mouse",
            .usage = "[mortise|blender|fusion|freecad]",
            .help = "Set or print whose habits the mouse buttons follow.\n"
                    "With pref trackpad on, scrolling moves the view instead of zooming.",
            .run = mouse,
            .most_arguments = 1},
    Command{.name = "saveview",
            .usage = "FILE",
            .help = "Write the view as a script for rt -M.",
            .run = save_view,
            .fewest_arguments = 1,
            .most_arguments = 1},
    Command{.name = "loadview",
            .usage = "FILE",
            .help = "Take the view from a file that saveview wrote, here or in MGED.",
            .run = load_view,
            .fewest_arguments = 1,
            .most_arguments = 1},
};

} // namespace

CommandGroup view_commands() {
    return {"The view", commands};
}

} // namespace mortise
