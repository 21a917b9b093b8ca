#include "render.h"

#include "model_input.h"
#include "mortise/io/database_file.h"
#include "mortise/io/image_file.h"
#include "mortise/io/text.h"
#include "mortise/io/view_script.h"
#include "mortise/math/error.h"
#include "mortise/model/hierarchy.h"
#include "mortise/raytrace/lit_scene.h"
#include "mortise/raytrace/trace_picture.h"

#include <fmt/core.h>
#include <unistd.h>

#include <set>

namespace mortise {
namespace {

std::vector<ScriptFrame> read_script(const ScriptFrame& start) {
    std::string bytes;
    if (!Descriptor(dup(STDIN_FILENO)).read_to_end(bytes))
        throw_file_error("the view script", "cannot be read");
    try {
        ViewScript script = parse_view_script(decode_text(std::move(bytes)), start);
        for (const std::string& warning : script.warnings)
            print_warning("the view script: " + warning);
        return std::move(script.frames);
    } catch (const Error& error) {
        throw Error(fmt::format("the view script: {}", error.what()));
    }
}

/// Makes the pictures of a request, and prepares the model only when it has changed.
class Photographer {
public:
    Photographer(const RenderRequest& request, const Database& database, bool numbered)
        : request_(request), numbered_(numbered),
          objects_(request.objects.empty() ? default_objects(database) : request.objects) {
        if (objects_.empty()) print_warning(request.input + ": it holds no geometry");
    }

    void take_frames(std::span<const ScriptFrame> frames) {
        for (const ScriptFrame& frame : frames)
            if (is_wanted(frame.number)) take(frame, frame.number, viewpoint_of(frame));
    }

    void take_with_frames_between(std::span<const ScriptFrame> frames) {
        std::vector<Keyframe> keys;
        for (const ScriptFrame& frame : frames) keys.push_back({frame.number, viewpoint_of(frame)});
        for (int number = frames.front().number; number <= keys.back().number; ++number) {
            if (frames.size() > 1 && frames[1].number == number) frames = frames.subspan(1);
            if (is_wanted(number)) take(frames.front(), number, view_between(keys, number));
        }
    }

    void take_turn(const ScriptFrame& frame) {
        const Viewpoint start = viewpoint_of(frame);
        // On the line of sight, so that what is in the middle of the picture stays there.
        const Vec3 middle = framed_box(scene_of(frame).bounds()).centre();
        const Vec3 pivot = start.eye + start.back() * start.back().dot(middle - start.eye);
        for (int number = 0; number < request_.turntable; ++number)
            if (is_wanted(number))
                take(frame, number, turned(start, pivot, 360.0 * number / request_.turntable));
    }

    bool took_any() const { return took_any_; }

private:
    bool is_wanted(int number) const {
        return number >= request_.first_frame && number <= request_.last_frame;
    }

    Viewpoint viewpoint_of(const ScriptFrame& frame) {
        return frame.viewpoint(scene_of(frame).bounds());
    }

    const LitScene& scene_of(const ScriptFrame& frame) {
        if (scene_ && prepared_.database.is_same_snapshot(frame.database) &&
            prepared_.settings.air == frame.settings.air)
            return *scene_;
        in_file(request_.input, [&] {
            const ExpandOptions options{request_.tolerance, frame.settings.air};
            scene_.emplace(expand(frame.database, objects_, options), frame.database,
                           request_.tolerance);
        });
        prepared_ = frame;
        for (const SceneWarning& warning : scene_->warnings())
            if (const auto [line, is_new] = warned_.insert(warning.path + ": " + warning.message);
                is_new)
                print_warning(*line);
        return *scene_;
    }

    void take(const ScriptFrame& frame, int number, const Viewpoint& viewpoint) {
        std::string path = request_.output;
        if (numbered_) path.insert(path.rfind('.'), fmt::format(".{:04}", number));
        const PictureOptions& options = frame.settings.picture;
        ImageWriter writer(path, options.width, options.height);
        Progress progress;
        progress.expect(picture_steps(options));
        const ProgressBar bar(numbered_ ? fmt::format("tracing frame {}", number) : "tracing",
                              progress);
        trace_picture(scene_of(frame), viewpoint, options, progress,
                      [&](const ImageRows& rows) { writer.add(rows); });
        writer.commit();
        took_any_ = true;
    }

    const RenderRequest& request_;
    bool numbered_;
    std::vector<std::string> objects_;
    std::optional<LitScene> scene_;
    ScriptFrame prepared_;
    std::set<std::string> warned_;
    bool took_any_ = false;
};

} // namespace

ExitStatus render(const RenderRequest& request) {
    if (!has_image_ending(request.output)) {
        print_error(request.output + ": the name must end in .png or .pix");
        return wrong_usage;
    }
    const LoadedDatabase loaded = read_database(request.input);
    print_warnings(loaded.warnings);
    const ScriptFrame start{.settings = request.settings, .database = loaded.database};
    const std::vector<ScriptFrame> frames =
        request.reads_script ? read_script(start) : std::vector{start};
    if (request.turntable > 0 && frames.size() > 1)
        throw Error(fmt::format("--turntable starts from one view, but the script has {} frames",
                                frames.size()));

    Photographer photographer(request, loaded.database, request.turntable > 0 || frames.size() > 1);
    if (request.turntable > 0)
        photographer.take_turn(frames.front());
    else if (request.keyframes)
        photographer.take_with_frames_between(frames);
    else
        photographer.take_frames(frames);
    if (!photographer.took_any()) throw Error("-D and -K leave no frame to draw");
    return done;
}

} // namespace mortise
