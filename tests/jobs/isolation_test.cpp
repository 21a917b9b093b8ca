#include "math/error_of.h"
#include "mortise/jobs/isolation.h"
#include "mortise/jobs/parallel.h"
#include "mortise/jobs/time_limit.h"

#include <gmock/gmock.h>

#include <csignal>

namespace mortise {
namespace {

std::string failure_of(const std::function<std::string()>& work, unsigned seconds = 100) {
    return error_of([&] { run_isolated("the reader", work, seconds, Progress::unwatched()); });
}

std::string spin() {
    for (std::atomic<bool> for_ever = true; for_ever;) continue;
    return {};
}

TEST(Isolation, brings_back_a_large_result_and_leaves_this_process_as_it_was) {
    std::string text(3'000'000, '\0');
    const auto fill = [&] {
        for_each_index(text.size(), 1000, [&](std::size_t i) { text[i] = char(i % 251); });
        return text;
    };
    const std::string apart = run_isolated("the reader", fill, 100, Progress::unwatched());
    EXPECT_EQ(text[1], 0);
    EXPECT_TRUE(apart == fill());
    EXPECT_TRUE(apart == run_isolated("the reader", fill, 100, Progress::unwatched()));
}

TEST(Isolation, makes_errors_of_failures_crashes_and_endless_loops) {
    EXPECT_EQ(failure_of([]() -> std::string { throw Error("it is wrong"); }), "it is wrong");
    EXPECT_EQ(failure_of([] { return std::to_string(std::raise(SIGSEGV)); }),
              "the reader crashed on it; it is probably damaged");
    EXPECT_EQ(failure_of(spin, 1), "the reader did not finish in 1 s; it may be damaged");
}

TEST(TimeLimit, cancels_work_when_time_is_up_or_the_outer_work_is_cancelled) {
    Progress outer;
    EXPECT_THROW(run_isolated("", spin, 1000, TimeLimit(outer, 0.02).progress()), Cancelled);
    const TimeLimit endless(outer, INFINITY);
    EXPECT_FALSE(endless.progress().cancelled());
    outer.cancel();
    EXPECT_THROW(run_isolated("", spin, 1000, endless.progress()), Cancelled);
}

} // namespace
} // namespace mortise
