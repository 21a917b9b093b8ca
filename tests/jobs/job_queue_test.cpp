#include "mortise/jobs/job_queue.h"
#include "mortise/math/error.h"

#include <gtest/gtest.h>

#include <latch>
#include <numeric>
#include <optional>

namespace mortise {
namespace {

void drain(JobQueue& queue) {
    queue.wait_until([] { return false; });
}

void spin_until_cancelled(Job& job) {
    for (;;) {
        job.progress().check();
        std::this_thread::yield();
    }
}

TEST(JobQueue, results_reach_the_owner_in_order_and_before_the_finish) {
    JobQueue queue;
    const auto owner = std::this_thread::get_id();
    std::vector<int> seen;
    queue.start(
        "count",
        [&](Job& job) {
            EXPECT_NE(std::this_thread::get_id(), owner);
            for (int i = 0; i < 100; ++i)
                job.post([&, i] {
                    EXPECT_EQ(std::this_thread::get_id(), owner);
                    seen.push_back(i);
                });
        },
        [&](const JobOutcome& outcome) {
            EXPECT_FALSE(outcome.cancelled);
            EXPECT_EQ(outcome.message(), "");
            seen.push_back(100);
        });
    drain(queue);
    std::vector<int> expected(101);
    std::iota(expected.begin(), expected.end(), 0);
    EXPECT_EQ(seen, expected);
}

TEST(JobQueue, cancel_stops_the_work_and_drops_what_it_had_posted) {
    JobQueue queue;
    std::latch posted(1);
    std::optional<JobOutcome> outcome;
    const JobId id = queue.start(
        "endless",
        [&](Job& job) {
            job.progress().expect(8);
            job.progress().advance(3);
            job.post([] { ADD_FAILURE() << "a stale result was delivered"; });
            posted.count_down();
            spin_until_cancelled(job);
        },
        [&](const JobOutcome& ended) { outcome = ended; });
    posted.wait();
    const JobStatus status = queue.running().at(0);
    EXPECT_EQ(status.title, "endless");
    EXPECT_EQ(status.done, 3);
    EXPECT_EQ(status.total, 8);

    queue.cancel(id);
    drain(queue);
    ASSERT_TRUE(outcome);
    EXPECT_TRUE(outcome->cancelled);
    EXPECT_TRUE(queue.idle());
}

TEST(JobQueue, a_long_job_holds_up_no_other) {
    JobQueue queue;
    queue.start("endless", spin_until_cancelled);
    bool finished = false;
    queue.start("short", [](Job&) {}, [&](const JobOutcome&) { finished = true; });
    queue.wait_until([&] { return finished; });
    EXPECT_EQ(queue.running().size(), 1);
}

TEST(JobQueue, a_failure_comes_back_in_words) {
    JobQueue queue;
    std::string message;
    queue.start(
        "fail", [](Job&) { throw Error("the mesh has a hole"); },
        [&](const JobOutcome& outcome) { message = outcome.message(); });
    drain(queue);
    EXPECT_EQ(message, "the mesh has a hole");
}

TEST(JobQueue, a_finish_may_start_a_job_and_wait_for_it) {
    JobQueue queue;
    std::atomic<bool> inner_ran = false;
    queue.start(
        "outer", [](Job&) {},
        [&](const JobOutcome&) {
            queue.start("inner", [&](Job&) { inner_ran = true; });
            drain(queue);
            EXPECT_TRUE(inner_ran);
        });
    drain(queue);
    EXPECT_TRUE(inner_ran);
}

TEST(RenewedJob, a_burst_of_requests_delivers_the_newest_alone) {
    JobQueue queue;
    int input = 0;
    int started = 0;
    std::vector<int> delivered;
    RenewedJob renewed(queue, "copy", [&]() -> JobQueue::Work {
        ++started;
        return [&, input](Job& job) { job.post([&, input] { delivered.push_back(input); }); };
    });
    for (input = 1; input < 50; ++input) renewed.request();
    drain(queue);
    EXPECT_EQ(started, 2);
    EXPECT_EQ(delivered, std::vector{50});
}

TEST(RenewedJob, nothing_is_delivered_once_it_is_gone) {
    JobQueue queue;
    RenewedJob(
        queue, "endless", [] { return spin_until_cancelled; },
        [](const JobOutcome&) { ADD_FAILURE() << "a finish outlived its owner"; })
        .request();
    drain(queue);
    EXPECT_TRUE(queue.idle());
}

} // namespace
} // namespace mortise
