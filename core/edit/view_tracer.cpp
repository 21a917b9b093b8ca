#include "mortise/edit/view_tracer.h"

#include "mortise/edit/editor.h"
#include "mortise/io/image_file.h"
#include "mortise/math/error.h"
#include "mortise/raytrace/trace_picture.h"

#include <algorithm>

namespace mortise {

ViewTracer::ViewTracer(Editor& editor, std::function<PictureOptions()> screen)
    : editor_(editor), screen_(std::move(screen)) {
    const auto watch = [this] { follow(); };
    subscriptions_ = {editor.document.subscribe(watch), editor.display.subscribe(watch),
                      editor.view.subscribe(watch), editor.section.subscribe(watch),
                      editor.tolerance.subscribe(watch)};
}

RenderSettings ViewTracer::settings_for(std::span<const std::string> flags) const {
    PictureOptions screen = screen_();
    screen.width = std::clamp(screen.width, 1, longest_picture_side);
    screen.height = std::clamp(screen.height, 1, longest_picture_side);
    screen.aspect = editor_.view->aspect;
    RenderSettings settings = view_settings(editor_, screen, flags);
    // Flags that happen to agree with the screen now must not hold it to that size later.
    const PictureOptions flagged = view_settings(editor_, {.width = 0, .height = 0}, flags).picture;
    if (flagged.width > 0 || flagged.height > 0 || flagged.aspect > 0)
        throw Error("the picture has the viewport's size; -o writes one of any size to a file");
    return settings;
}

void ViewTracer::act(const TraceRequest& request) {
    using Action = TraceRequest::Action;
    if (request.action == Action::save) return save(request.path);
    if (request.action == Action::start) {
        settings_for(request.flags);
        flags_ = request.flags;
        live_ = request.live;
        // A texture's file may have changed.
        prepared_.reset();
        warned_.clear();
        job_.emplace(
            editor_.jobs, "Rendering", [this] { return begin(); },
            [this](const JobOutcome& outcome) { finish(outcome); });
        return job_->request();
    }
    job_.reset();
    live_ = false;
    if (state_ == State::tracing) state_ = State::stopped;
    if (request.action == Action::close) {
        state_ = State::closed;
        covered_ = false;
        pixels_ = std::vector<std::uint8_t>();
        prepared_.reset();
        shown_.reset();
    }
    changed.notify();
}

void ViewTracer::follow() {
    if (state_ == State::closed) return;
    const RenderSettings settings = settings_for(flags_);
    outdated_ = !shown_->is_same(ShownModel::of(editor_, settings.air)) ||
                settings.picture.section != options_.section;
    if (live_ && (outdated_ || view_ != *editor_.view || settings.picture != options_))
        job_->request();
    changed.notify();
}

std::span<const std::uint8_t> ViewTracer::pixels() const {
    return std::span(pixels_).first(covered_ ? pixels_.size() : 0);
}

JobQueue::Work ViewTracer::begin() {
    const RenderSettings settings = settings_for(flags_);
    // The last picture of the same view stays until it is painted over.
    covered_ = covered_ && view_ == *editor_.view && options_.width == settings.picture.width &&
               options_.height == settings.picture.height;
    shown_ = ShownModel::of(editor_, settings.air);
    view_ = *editor_.view;
    options_ = settings.picture;
    if (prepared_ && !prepared_->model().is_same(*shown_)) prepared_.reset();
    pixels_.resize(std::size_t{3} * options_.width * options_.height);
    outdated_ = false;
    state_ = State::tracing;
    fraction_done_ = 0;
    begun_ = std::chrono::steady_clock::now();
    changed.notify();

    return [this, model = prepared_, shown = *shown_, view = view_,
            options = options_](Job& job) mutable {
        if (!model) {
            model = std::make_shared<const TracedModel>(std::move(shown), job.progress());
            job.post([this, model] { adopt(model); });
        }
        trace(this, job, *model, view, options);
    };
}

void ViewTracer::trace(ViewTracer* self, Job& job, const TracedModel& model, const View& view,
                       const PictureOptions& options) {
    Progress& progress = job.progress();
    const std::vector<PictureOptions> passes = refinements(options);
    for (const PictureOptions& pass : passes) progress.expect(picture_steps(pass));
    for (const PictureOptions& pass : passes) {
        model.trace(view, pass, progress, [&](const ImageRows& rows) {
            const double done =
                static_cast<double>(progress.done()) / static_cast<double>(progress.total());
            job.post([self, pass, done, first = rows.first, count = rows.count,
                      bytes = std::vector(rows.bytes.begin(), rows.bytes.end())] {
                self->paint(pass, {first, count, bytes});
                self->fraction_done_ = std::max(self->fraction_done_, done);
                self->changed.notify();
            });
        });
        job.post([self] {
            self->covered_ = true;
            self->changed.notify();
        });
    }
}

void ViewTracer::adopt(const std::shared_ptr<const TracedModel>& model) {
    prepared_ = model;
    for (const SceneWarning& warning : model->warnings()) {
        std::string line = warning.path + ": " + warning.message;
        if (std::ranges::count(warned_, line) > 0) continue;
        editor_.frontend.warn(line);
        warned_.push_back(std::move(line));
    }
}

void ViewTracer::paint(const PictureOptions& pass, const ImageRows& rows) {
    const std::size_t width = options_.width;
    for (int y = 0; y < options_.height; ++y) {
        const int row = (2 * y + 1) * pass.height / (2 * options_.height) - rows.first;
        if (row < 0 || row >= rows.count) continue;
        const std::uint8_t* from = &rows.bytes[std::size_t{3} * row * pass.width];
        std::uint8_t* to = &pixels_[3 * width * y];
        for (std::size_t x = 0; x < width; ++x)
            std::copy_n(from + 3 * ((2 * x + 1) * pass.width / (2 * width)), 3, to + 3 * x);
    }
}

void ViewTracer::finish(const JobOutcome& outcome) {
    state_ = outcome.cancelled || outcome.failure ? State::stopped : State::finished;
    live_ = live_ && !outcome.cancelled;
    seconds_ = std::chrono::duration<double>(std::chrono::steady_clock::now() - begun_).count();
    if (outcome.failure) editor_.frontend.warn("rt: " + outcome.message());
    changed.notify();
}

void ViewTracer::save(const std::string& path) {
    editor_.frontend.wait_until(editor_.jobs, [this] { return !job_ || !job_->running(); });
    if (!covered_) throw Error("there is no picture to save; rt makes one");
    ImageWriter writer(path, options_.width, options_.height);
    const int height = options_.height;
    // A copy, since a live picture goes on changing.
    const std::vector<std::uint8_t> bytes = pixels_;
    editor_.run_job("Saving the picture", [&](const Progress& /*progress*/) {
        writer.add({0, height, bytes});
        writer.commit();
    });
}

} // namespace mortise
