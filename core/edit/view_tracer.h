#pragma once

#include "mortise/edit/signal.h"
#include "mortise/edit/trace_request.h"
#include "mortise/edit/traced_view.h"
#include "mortise/jobs/job_queue.h"

#include <chrono>
#include <optional>

namespace mortise {

/// Keeps a ray-traced picture of an editor's view, which a job refines from coarse to fine.
class ViewTracer {
public:
    enum class State : std::uint8_t { closed, tracing, stopped, finished };

    /// `screen` gives the picture's size and its usual background.
    ViewTracer(Editor& editor, std::function<PictureOptions()> screen);

    /// Throws Error.
    void act(const TraceRequest& request);
    /// To be called when what `screen` gives may have changed.
    void follow();

    /// The flags of the last picture that was asked for.
    const std::vector<std::string>& flags() const { return flags_; }
    State state() const { return state_; }
    bool is_live() const { return live_; }
    double fraction_done() const { return fraction_done_; }
    /// What a finished picture took.
    double seconds() const { return seconds_; }

    const View& view() const { return view_; }
    const PictureOptions& options() const { return options_; }
    /// Red, green and blue, from the top row down. Empty until the first pass is whole.
    std::span<const std::uint8_t> pixels() const;
    /// Whether the model has changed since the picture was begun.
    bool is_outdated() const { return outdated_; }

    Signal changed;

private:
    RenderSettings settings_for(std::span<const std::string> flags) const;
    JobQueue::Work begin();
    /// On the job's thread, which may outlive `self`: only what it posts touches that.
    static void trace(ViewTracer* self, Job& job, const TracedModel& model, const View& view,
                      const PictureOptions& options);
    void adopt(const std::shared_ptr<const TracedModel>& model);
    void paint(const PictureOptions& pass, const ImageRows& rows);
    void finish(const JobOutcome& outcome);
    void save(const std::string& path);

    Editor& editor_;
    std::function<PictureOptions()> screen_;
    std::vector<std::string> flags_;
    bool live_ = false;
    State state_ = State::closed;

    std::optional<ShownModel> shown_;
    View view_;
    PictureOptions options_;
    bool outdated_ = false;
    std::shared_ptr<const TracedModel> prepared_; ///< kept for the next view of the same model
    std::vector<std::string> warned_;

    std::vector<std::uint8_t> pixels_;
    bool covered_ = false;
    double fraction_done_ = 0;
    std::chrono::steady_clock::time_point begun_;
    double seconds_ = 0;

    std::optional<RenewedJob> job_;
    std::vector<Subscription> subscriptions_;
};

} // namespace mortise
