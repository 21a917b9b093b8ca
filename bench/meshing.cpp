// Meshes breps beside Open CASCADE's mesher, at the same tolerances and threads.
//
// Usage: meshing [FILE.stp...]

#include "mortise/jobs/parallel.h"
#include "mortise/nurbs/extent.h"
#include "mortise/nurbs/mesher.h"
#include "nurbs/cad_solids.h"

#include <fmt/core.h>
#include <tbb/global_control.h>

#include <chrono>
#include <ctime>
#include <filesystem>

namespace {

using namespace mortise;
using breps::CadSolid;

struct Timing {
    double milliseconds = Bounds::infinity;
    std::size_t triangles = 0;
};

/// The least of a few runs. One thread is timed by the processor, which other work disturbs less.
template <class Work> Timing time_of(bool parallel, const Work& work) {
    const auto now = [&] {
        const auto wall = std::chrono::steady_clock::now().time_since_epoch();
        return parallel ? std::chrono::duration<double, std::milli>(wall).count()
                        : 1000.0 * std::clock() / CLOCKS_PER_SEC;
    };
    Timing best;
    double spent = 0;
    for (int run = 0; run < 5 && spent < 500; ++run) {
        const double start = now();
        best.triangles = work();
        best.milliseconds = std::min(best.milliseconds, now() - start);
        spent += now() - start;
    }
    return best;
}

void compare(const std::string& name, const CadSolid& solid) {
    const nurbs::Brep brep = solid.brep();
    for (const Tolerance& tolerance :
         {Tolerance{.relative = 0.01, .normal = 30}, Tolerance{.relative = 0.0005, .normal = 5}})
        for (const bool parallel : {false, true}) {
            const std::size_t threads = parallel ? worker_count() : 1;
            const tbb::global_control limit(tbb::global_control::max_allowed_parallelism, threads);
            const nurbs::Accuracy accuracy(tolerance, diameter(brep));
            const Timing ours = time_of(
                parallel, [&] { return nurbs::Mesher(brep, accuracy).mesh().triangles.size(); });
            const Timing theirs = time_of(parallel, [&] {
                return solid.mesh(accuracy.distance, 2 * accuracy.normal, parallel);
            });
            fmt::print("| {} | {} | {}, {}° | {} | {:.1f} | {} | {:.1f} | {} | {:.1f} |\n", name,
                       brep.faces.size(), tolerance.relative, tolerance.normal,
                       parallel ? "all" : "1", ours.milliseconds, ours.triangles,
                       theirs.milliseconds, theirs.triangles,
                       theirs.milliseconds / ours.milliseconds);
        }
}

} // namespace

int main(int count, char** arguments) {
    fmt::print(
        "| Part | Faces | rel, norm | Threads | Mortise, ms | Triangles | Open CASCADE, ms | "
        "Triangles | Ratio |\n|---|---|---|---|---|---|---|---|---|\n");
    try {
        for (int i = 1; i < count; ++i)
            compare(std::filesystem::path(arguments[i]).stem(), CadSolid::read_step(arguments[i]));
        if (count > 1) return 0;
        CadSolid plate = CadSolid::box({100, 60, 10}).rounded(3);
        for (int i = 0; i < 8; ++i)
            plate = plate - CadSolid::cone(2, 4, 20).moved({10 * i - 35.0, 0, -10});
        compare("drilled plate", plate);
        compare("loft", CadSolid::loft(1));
        compare("vase", CadSolid::vase(1));
    } catch (const std::exception& error) {
        fmt::print(stderr, "{}\n", error.what());
        return 1;
    }
}
