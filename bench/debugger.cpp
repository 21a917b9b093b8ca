// What the boolean debugger costs: the kernel's hooks, recording a trace, and seeking in it.

#include "mortise/edit/film_marks.h"
#include "workloads.h"

#include <fmt/core.h>

#include <algorithm>
#include <ctime>
#include <random>

namespace mortise::bench {
namespace {

using namespace debugger;

/// The least of several runs, in seconds of all threads.
double processor_time(int runs, const std::function<void()>& work) {
    double least = Bounds::infinity;
    for (int run = 0; run < runs; ++run) {
        const std::clock_t start = std::clock();
        work();
        least = std::min(least, static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC);
    }
    return least;
}

/// Without an observer, all that is left of a report is the test of a pointer. This counts more of
/// those than there are.
struct TestCounter : Observer {
    void tessellated(const std::vector<Operand>& operands,
                     const std::function<Face(Index)>& /*face*/) override {
        tests += 3.0 * operands.back().end_face; // in welding, and twice in labelling
    }
    void gathered(std::span<const Index> /*faces*/) override { tests += 2; }
    void intersected(const Cut& /*cut*/) override { ++tests; }
    void classified(const Piece& piece) override { tests += piece.whole ? 0 : 1; }

    double tests = 0;
};

double seconds_per_test() {
    constexpr int count = 100'000'000;
    Observer* volatile absent = nullptr;
    return processor_time(3,
                          [&] {
                              for (int i = 0; i < count; ++i)
                                  if (Observer* observer = absent) observer->gathered({});
                          }) /
           count;
}

void report_recording(const char* name, const CsgTree& tree, const EvaluateOptions& options,
                      double test_seconds) {
    TestCounter counter;
    EvaluateOptions counted = options;
    counted.observer = &counter;
    evaluate(tree, counted);
    const double plain = processor_time(5, [&] { evaluate(tree, options); });
    Trace trace;
    const double recording = processor_time(5, [&] { trace = record(tree, {.kernel = options}); });
    const double opening = processor_time(2, [&] { make_film(tree, {}, {.kernel = options}); });
    fmt::print("| {} | {}{} | {:.0f} MB | {:.1f} ms | {:.2f}% | {:.2f} | {:.1f} |\n", name,
               trace.steps.size(), trace.omitted.any() ? ", abridged" : "",
               trace.memory_used() / 1e6, 1000 * plain, 100 * counter.tests * test_seconds / plain,
               recording / plain, opening / plain);
}

void report_seeking(const CsgTree& tree, const EvaluateOptions& options) {
    const auto film = make_film(tree, {}, {.kernel = options});
    fmt::print("\n| Of {} steps | Seek from nothing | Play the next step |\n|---|--:|--:|\n",
               film->step_count());
    for (const double share : {0.02, 0.25, 0.5, 0.75, 0.98}) {
        Index step = static_cast<Index>(share * film->step_count());
        const double cold =
            processor_time(3, [&] { Projector(film).project({.moment = {step, 1}}); });
        Projector projector(film);
        projector.project({.moment = {step, 1}});
        constexpr int steps = 50;
        const double warm = processor_time(1, [&] {
            for (int i = 0; i < steps; ++i) projector.project({.moment = {++step, 1}});
        });
        fmt::print("| at {:.0f}% | {:.1f} ms | {:.2f} ms |\n", 100 * share, 1000 * cold,
                   1000 * warm / steps);
    }
}

} // namespace
} // namespace mortise::bench

int main() {
    using namespace mortise;
    using namespace bench;
    const auto with_normal = [](double degrees) {
        return EvaluateOptions{.tolerance = {.relative = 0, .normal = degrees}};
    };
    const double test = seconds_per_test();
    fmt::print(
        "| Job | Steps | Trace | Evaluation | No observer, at most | Recording | Ready to play |\n"
        "|---|--:|--:|--:|--:|--:|--:|\n");
    report_recording("plate, 900 holes", drilled_plate(900), with_normal(7.5), test);
    report_recording("Menger sponge, level 3", menger_sponge(3), {}, test);
    report_recording("checkerboard, 500 cubes", checkerboard(10), {}, test);
    report_recording("sphere − sphere, 64,800 triangles", sphere_minus_sphere(), with_normal(1),
                     test);
    report_recording("sphere − sphere, 1,036,800 triangles", sphere_minus_sphere(),
                     with_normal(0.25), test);
    report_seeking(drilled_plate(900), with_normal(7.5));
}
