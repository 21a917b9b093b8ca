#include "mortise/jobs/job_queue.h"

#include <new>
#include <utility>

namespace mortise {

void Job::post(std::function<void()> result) {
    queue_->send([this, result = std::move(result)] {
        if (!progress_.cancelled()) result();
    });
}

std::string JobOutcome::message() const {
    if (!failure) return {};
    try {
        std::rethrow_exception(failure);
    } catch (const std::bad_alloc&) {
        return "there is not enough memory";
    } catch (const std::exception& error) {
        return error.what();
    }
}

JobQueue::~JobQueue() {
    cancel_all();
    for (Job& job : jobs_) job.thread_.join();
}

void JobQueue::set_wake(std::function<void()> wake) {
    const std::lock_guard lock(mutex_);
    wake_ = std::move(wake);
}

JobId JobQueue::start(std::string title, Work work, Finish finish, JobKind kind) {
    // The job joins the list only once it has a thread, since making one can fail.
    std::list<Job> started(1);
    Job& job = started.front();
    job.queue_ = this;
    job.kind_ = kind;
    job.id_ = JobId{++started_};
    job.title_ = std::move(title);
    job.thread_ =
        std::thread(&JobQueue::run, this, std::ref(job), std::move(work), std::move(finish));
    jobs_.splice(jobs_.end(), started);

    const std::lock_guard lock(mutex_);
    if (wake_) wake_();
    return job.id_;
}

void JobQueue::run(Job& job, const Work& work, Finish finish) {
    std::exception_ptr failure;
    try {
        work(job);
    } catch (const Cancelled&) {
        job.progress_.cancel();
    } catch (const std::exception&) {
        failure = std::current_exception();
    }
    send([this, &job, failure, finish = std::move(finish)] {
        const bool cancelled = job.progress_.cancelled();
        job.thread_.join();
        jobs_.remove_if([&](const Job& other) { return &other == &job; });
        if (finish) finish({cancelled, cancelled ? nullptr : failure});
    });
}

void JobQueue::send(std::function<void()> message) {
    const std::lock_guard lock(mutex_);
    mail_.push_back(std::move(message));
    arrived_.notify_one();
    if (wake_) wake_();
}

void JobQueue::cancel(JobId id) {
    for (Job& job : jobs_)
        if (job.id_ == id) job.progress_.cancel();
}

void JobQueue::cancel_all() {
    for (Job& job : jobs_) job.progress_.cancel();
}

void JobQueue::deliver() {
    std::unique_lock lock(mutex_);
    // Only what is here now, so that a busy job cannot keep the owner in this loop.
    for (std::size_t left = mail_.size(); left > 0 && !mail_.empty(); --left) {
        const std::function<void()> message = std::move(mail_.front());
        mail_.pop_front();
        lock.unlock();
        message();
        lock.lock();
    }
}

void JobQueue::wait_until(const std::function<bool()>& done) {
    while (!done() && !idle()) {
        {
            std::unique_lock lock(mutex_);
            arrived_.wait(lock, [this] { return !mail_.empty(); });
        }
        deliver();
    }
}

std::vector<JobStatus> JobQueue::running() const {
    std::vector<JobStatus> statuses;
    statuses.reserve(jobs_.size());
    for (const Job& job : jobs_)
        statuses.push_back({job.id_, job.title_, job.progress_.done(), job.progress_.total(),
                            job.progress_.cancelled(), job.kind_});
    return statuses;
}

RenewedJob::RenewedJob(JobQueue& queue, std::string title, std::function<JobQueue::Work()> prepare,
                       JobQueue::Finish finish, JobKind kind)
    : queue_(queue), title_(std::move(title)), prepare_(std::move(prepare)),
      finish_(std::move(finish)), kind_(kind) {}

RenewedJob::~RenewedJob() {
    if (running()) queue_.cancel(*state_->running);
}

void RenewedJob::request() {
    state_->again = running();
    if (running()) return queue_.cancel(*state_->running);
    JobQueue::Work work = prepare_();
    if (!work) return;
    const auto finish = [this, alive = std::weak_ptr(state_)](const JobOutcome& outcome) {
        if (alive.expired()) return;
        state_->running.reset();
        if (state_->again) return request();
        if (finish_) finish_(outcome);
    };
    state_->running = queue_.start(title_, std::move(work), finish, kind_);
}

} // namespace mortise
