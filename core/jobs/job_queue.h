#pragma once

#include "mortise/jobs/progress.h"

#include <condition_variable>
#include <cstdint>
#include <deque>
#include <exception>
#include <functional>
#include <list>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <thread>
#include <vector>

namespace mortise {

class JobQueue;

/// Never used twice by one queue. The default value is no job's.
enum class JobId : std::uint64_t {};

enum class JobKind : std::uint8_t {
    task,
    upkeep, ///< it only follows the model or the selection, so nobody means to stop it
};

/// What running work sees of itself.
class Job {
public:
    Progress& progress() { return progress_; }

    /// Has the queue's owner run `result`, in the order of posting, unless the job is cancelled
    /// first. Safe to call from any thread until the work returns.
    void post(std::function<void()> result);

private:
    friend class JobQueue;

    JobQueue* queue_ = nullptr;
    JobId id_{};
    JobKind kind_{};
    std::string title_;
    Progress progress_;
    std::thread thread_;
};

/// How a job ended.
struct JobOutcome {
    bool cancelled = false;
    std::exception_ptr failure; ///< what the work threw, if it was not cancelled

    /// The failure in words; empty if there was none.
    std::string message() const;
};

struct JobStatus {
    JobId id{};
    std::string title;
    std::uint64_t done = 0;
    std::uint64_t total = 0; ///< zero while it is unknown
    bool stopping = false;
    JobKind kind{};
};

/// Runs work in the background and brings its results back to one thread, the owner, which alone
/// may call the members. Each job has a thread, so a long one never holds up a short one; work
/// that needs more threads takes them from the shared pool.
class JobQueue {
public:
    using Work = std::function<void(Job&)>;
    using Finish = std::function<void(const JobOutcome&)>;

    JobQueue() = default;
    JobQueue(const JobQueue&) = delete;
    JobQueue& operator=(const JobQueue&) = delete;
    /// Cancels the jobs and waits for them to stop. Nothing more is delivered.
    ~JobQueue();

    /// `wake` is called, from any thread, when a job starts and when deliver() has something to
    /// do. It must not call back into the queue.
    void set_wake(std::function<void()> wake);

    /// The owner runs `finish` after the job's last result, however the job ends.
    JobId start(std::string title, Work work, Finish finish = {}, JobKind kind = JobKind::task);

    /// Does nothing if the job has finished.
    void cancel(JobId id);
    void cancel_all();

    /// Runs the results and finishes that have arrived. They may use the queue, and deliver() too.
    void deliver();

    /// Blocks, delivering, until `done` holds or no job is left.
    void wait_until(const std::function<bool()>& done);

    bool idle() const { return jobs_.empty(); }
    std::vector<JobStatus> running() const;

private:
    friend class Job;

    void run(Job& job, const Work& work, Finish finish);
    void send(std::function<void()> message);

    std::list<Job> jobs_;
    std::uint64_t started_ = 0;

    std::mutex mutex_; ///< guards the members below
    std::condition_variable arrived_;
    std::deque<std::function<void()>> mail_;
    std::function<void()> wake_;
};

/// Work that is done afresh whenever its inputs change, of which only the newest matters. A
/// request that finds it running cancels it, and is met when it has stopped, so a burst of changes
/// starts two jobs and not one for each.
class RenewedJob {
public:
    /// `prepare` is run by the owner, to take copies of the inputs. It may return no work.
    /// `finish` is not run for work that a newer request replaced.
    RenewedJob(JobQueue& queue, std::string title, std::function<JobQueue::Work()> prepare,
               JobQueue::Finish finish = {}, JobKind kind = JobKind::task);
    RenewedJob(const RenewedJob&) = delete;
    RenewedJob& operator=(const RenewedJob&) = delete;
    /// Cancels the work, which is left to stop by itself. Nothing more is delivered.
    ~RenewedJob();

    void request();
    bool running() const { return state_->running.has_value(); }

private:
    struct State {
        std::optional<JobId> running;
        bool again = false;
    };

    JobQueue& queue_;
    std::string title_;
    std::function<JobQueue::Work()> prepare_;
    JobQueue::Finish finish_;
    JobKind kind_;
    std::shared_ptr<State> state_ = std::make_shared<State>();
};

} // namespace mortise
