// Long use of the window: random editing, evaluating, rendering and cancelling, with a line about
// memory for each tenth of the time. MORTISE_SOAK_MINUTES is 30 unless it is set.

#include "widgets/random_user.h"

#include <fmt/core.h>
#include <malloc.h>

#include <QElapsedTimer>
#include <filesystem>
#include <fstream>

namespace mortise {
namespace {

constexpr double megabyte = 1 << 20;

double resident_megabytes() {
    std::size_t pages = 0;
    std::ifstream("/proc/self/statm") >> pages >> pages;
    return double(pages) * double(getpagesize()) / megabyte;
}

std::ptrdiff_t entries_in(const char* folder) {
    return std::distance(std::filesystem::directory_iterator(folder), {});
}

/// Each takes long enough to be caught in the middle.
constexpr std::array long_jobs{"tol rel 0 norm 0.3",
                               "rt -H 63 --occlusion 16",
                               "rt --live",
                               "mass -rays -n 1000000",
                               "tol rel 0 norm 1; contacts",
                               "octree -depth 10",
                               "explain -lesson plate",
                               "tol rel 0 norm 0.5; export soak.stl",
                               "while 1 {}"};

class Soak : public RandomUser {
protected:
    /// Starts a long job, goes on working for a moment, and then cancels all.
    void start_and_cancel() {
        const std::string command = long_jobs[any(long_jobs.size())];
        bool cancelled = false;
        QTimer::singleShot(any(150), &*window, [&] {
            window->console().interrupt();
            editor().jobs.cancel_all();
            cancelled = true;
        });
        window->console().run(command);
        while (!cancelled) {
            act();
            QTest::qWait(5);
        }
        tidy_up();
    }
};

TEST_F(Soak, works_at_random_and_reports_memory) {
    const double minutes = qEnvironmentVariable("MORTISE_SOAK_MINUTES", "30").toDouble();
    fmt::print("| Minutes | Actions | Edits | Cancelled | Resident MB | Heap MB | of it cache | "
               "Threads | Files |\n|--:|--:|--:|--:|--:|--:|--:|--:|--:|\n");
    QElapsedTimer clock;
    clock.start();
    std::size_t actions = 0;
    std::size_t edits = 0;
    std::size_t cancelled = 0;
    for (int tenth = 1; tenth <= 10 && !HasFailure(); ++tenth) {
        while (double(clock.elapsed()) < 6000 * minutes * tenth && !HasFailure()) {
            // Frames are slow in software, so only one stretch in five is drawn.
            window->setUpdatesEnabled(actions % 200 < 40);
            if (++actions % 50 == 0) {
                start_and_cancel();
                ++cancelled;
            }
            const Database before = editor().document.database();
            act();
            QTest::qWait(10);
            if (before.is_same_snapshot(editor().document.database())) continue;
            ++edits;
            expect_valid_document();
        }
        window->console().interrupt();
        editor().jobs.cancel_all();
        settle();
        const struct mallinfo2 heap = mallinfo2();
        fmt::print("| {:.1f} | {} | {} | {} | {:.0f} | {:.0f} | {:.0f} | {} | {} |\n",
                   double(clock.elapsed()) / 60'000, actions, edits, cancelled,
                   resident_megabytes(), double(heap.uordblks + heap.hblkhd) / megabyte,
                   double(editor().evaluator.cached_bytes()) / megabyte,
                   entries_in("/proc/self/task"), entries_in("/proc/self/fd"));
        std::fflush(stdout);
    }
}

class Closing : public Window, public testing::WithParamInterface<const char*> {};

TEST_P(Closing, in_mid_job) {
    QDir::setCurrent(folder.path());
    window->open_example();
    settle();
    QElapsedTimer clock;
    QTimer::singleShot(700, &*window, [&] {
        clock.start();
        window->close();
    });
    window->run_script(GetParam());
    ASSERT_TRUE(QTest::qWaitFor([&] { return !window->isVisible(); }, 120'000));
    window.reset();
    fmt::print("| `{}` | {} ms |\n", GetParam(), clock.elapsed());
}

INSTANTIATE_TEST_SUITE_P(Each, Closing, testing::ValuesIn(long_jobs));

} // namespace
} // namespace mortise
