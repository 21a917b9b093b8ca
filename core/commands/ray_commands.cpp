#include "mortise/commands/arguments.h"
#include "mortise/commands/command.h"
#include "mortise/commands/reporting.h"
#include "mortise/edit/shotline_report.h"
#include "mortise/edit/trace_request.h"
#include "mortise/edit/traced_view.h"
#include "mortise/io/image_file.h"
#include "mortise/model/globals.h"
#include "mortise/raytrace/ray_scene.h"
#include "mortise/raytrace/trace_picture.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

namespace mortise {
namespace {

constexpr const char* shotline_marks = "shotline";

void require_something_shown(const Editor& editor) {
    if (editor.shown().empty()) throw Error("nothing is shown; draw the objects first");
}

void warn_of(const Call& call, std::span<const SceneWarning> warnings) {
    for (const SceneWarning& warning : warnings)
        call.warn(fmt::format("{}: {}", warning.path, warning.message));
}

void trace_to_file(Call& call, const std::string& path) {
    const View view = *call.editor.view;
    RenderSettings settings = view_settings(call.editor, {.height = 0}, call.arguments);
    PictureOptions& options = settings.picture;
    if (options.height == 0)
        options.height = static_cast<int>(
            std::clamp<double>(std::round(options.width / view.aspect), 1, longest_picture_side));

    ImageWriter writer(path, options.width, options.height);
    const ShownModel shown = ShownModel::of(call.editor, settings.air);
    std::vector<SceneWarning> warnings;
    call.editor.run_job("Rendering", [&](Progress& progress) {
        const TracedModel model(shown, progress);
        warnings = model.warnings();
        progress.expect(picture_steps(options));
        model.trace(view, options, progress, [&](const ImageRows& rows) { writer.add(rows); });
        writer.commit();
    });
    warn_of(call, warnings);
}

std::string trace(Call& call) {
    using Action = TraceRequest::Action;
    TraceRequest request;
    if (call.take_flag("--close")) {
        request.action = Action::close;
    } else if (const std::optional<std::string> path = take_word(call, "--save")) {
        request = {.action = Action::save, .path = *path};
    } else {
        require_something_shown(call.editor);
        if (const std::optional<std::string> file = take_word(call, "-o")) {
            trace_to_file(call, *file);
            return {};
        }
        request.live = call.take_flag("--live");
        request.flags = std::exchange(call.arguments, {});
    }
    if (!call.arguments.empty()) throw UsageError();
    if (!call.editor.frontend.has_window())
        throw Error("there is no window; \"rt -o FILE\" writes the picture to a file");
    call.editor.frontend.trace_view(request);
    return {};
}

std::string stop_tracing(Call& call) {
    if (call.editor.frontend.has_window())
        call.editor.frontend.trace_view({.action = TraceRequest::Action::cancel});
    return {};
}

std::string shoot_one_ray(Call& call) {
    Editor& editor = call.editor;
    const bool air = call.take_flag("--air");
    bool backed_out = call.take_flag("-b");
    Vec3 origin = editor.view->eye();
    Vec3 direction = -editor.view->view_from_world().row(2);
    if (call.arguments.empty()) {
        backed_out = backed_out || editor.view->perspective == 0;
    } else {
        const std::vector<double> numbers = call.numbers(0, 3, 6);
        if (numbers.size() % 3 != 0)
            throw UsageError("a point and a direction take 3 numbers each");
        origin = checked_point(Vec3(numbers.data()) * call.unit());
        if (numbers.size() == 6) direction = Vec3(&numbers[3]);
    }
    if (direction.isZero(0)) throw Error("the direction is zero");
    require_something_shown(editor);

    const ShownModel shown = ShownModel::of(editor, air);
    Shot shot;
    std::vector<SceneWarning> warnings;
    editor.run_job("Shooting", [&](const Progress& progress) {
        const RayScene scene(shown.expand(progress), shown.tolerance, progress);
        warnings = scene.scene().warnings;
        shot = shoot_through(scene, origin, direction, backed_out);
    });

    Report report = shot_report(shot, unit_name(call.unit()), call.unit());
    report.marks = shotline_marks;
    const Vec3 start = origin / call.unit();
    std::string text = present(call, std::move(report),
                               fmt::format("nirt {}{}{} {} {} {} {} {}", backed_out ? "-b " : "",
                                           air ? "--air " : "", start.x(), start.y(), start.z(),
                                           direction.x(), direction.y(), direction.z()));
    editor.set_marks(shotline_marks, std::make_shared<const Marks>(shot_marks(shot, call.unit())));
    warn_of(call, warnings);
    return text;
}

constexpr std::array commands{
    Command{.name = "rt",
            .usage = "[--live | -o FILE] [FLAG...] | --save FILE | --close",
            .help =
                "Ray-trace what is shown, over the viewport and in the background.\n"
                "--live starts again at each change. --save writes the picture that is on the "
                "screen, and --close takes it away. -o traces into a .png or .pix file instead, "
                "needs no window, and takes its size from -s, -w and -n. The other flags are "
                "those of mortise render, such as -H 7, --studio, --occlusion 4 and --outline.",
            .run = trace},
    Command{.name = "rtabort",
            .usage = "",
            .help = "Stop ray tracing, and leave what is done on the screen.",
            .run = stop_tracing,
            .most_arguments = 0},
    Command{.name = "nirt",
            .usage = "[-b] [--air] [X Y Z [DX DY DZ]]",
            .help = "Shoot one ray at what is shown; draw it, and list its solids, gaps and "
                    "overlaps.\nIt goes through the middle of the view, or from a point, along the "
                    "line of sight or a direction. -b first backs the point out of the model, and "
                    "--air includes air regions. report close takes the ray away.",
            .run = shoot_one_ray},
};

} // namespace

CommandGroup ray_commands() {
    return {"Ray tracing", commands};
}

} // namespace mortise
