#pragma once

#include "mortise/jobs/job_queue.h"

#include <functional>
#include <optional>
#include <string>
#include <string_view>

namespace mortise {

struct ExplainRequest;
struct TraceRequest;

/// Where the user is. As it stands it is a terminal; the window overrides it.
class Frontend {
public:
    virtual ~Frontend() = default;

    virtual bool has_window() const { return false; }

    /// Shows the text as it is; the caller ends its lines.
    virtual void print(std::string_view text);
    /// Shows a line about something that went wrong.
    virtual void warn(std::string_view message);
    /// A line from the user, for a command that lacks something. Nothing if there is none.
    virtual std::optional<std::string> ask(std::string_view prompt);

    /// Returns once `done` holds, which the end of one of the jobs must bring about.
    virtual void wait_until(JobQueue& jobs, const std::function<bool()>& done);
    /// Called now and then while a script computes, so that the user can stop it.
    virtual void stay_responsive() {}

    /// Saves the viewport, or the whole window. Throws Error if it cannot.
    virtual void save_picture(const std::string& path, bool whole_window);
    /// Opens the boolean debugger. Throws Error if it cannot.
    virtual void explain(const ExplainRequest& request);
    /// Ray-traces what the viewport shows, in the background. Throws Error if it cannot.
    virtual void trace_view(const TraceRequest& request);
    /// Whether the program may end, after a word about unsaved work if one is needed.
    virtual bool may_quit() { return true; }

    /// The desktop's in a window; otherwise one that lasts as long as the program.
    virtual std::string clipboard() const { return clipboard_; }
    virtual void set_clipboard(const std::string& text) { clipboard_ = text; }

private:
    std::string clipboard_;
};

} // namespace mortise
