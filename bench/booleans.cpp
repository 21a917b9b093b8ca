// Times the boolean kernel beside Manifold and CGAL, and prints a Markdown table.

#include "mortise/boolean/evaluator.h"
#include "peers.h"
#include "workloads.h"

#include <fmt/core.h>
#include <tbb/global_control.h>

#include <map>

namespace mortise::bench {
namespace {

struct Workload {
    std::string name;
    std::function<Scene()> make;
    double normal = 5;
    bool is_model = false;

    EvaluateOptions options() const { return {.tolerance = {.relative = 0, .normal = normal}}; }
};

struct Settings {
    std::string folder, only;
    bool with_peers = true, with_cgal = true;
};

double total_volume(const std::vector<RegionResult>& results) {
    std::map<const Boundary*, double> volumes;
    for (const RegionResult& result : results) {
        if (!result.boundary) throw std::runtime_error(result.error);
        if (!volumes.contains(result.boundary.get()))
            volumes[result.boundary.get()] = volume(*result.boundary);
    }
    double sum = 0;
    for (const auto& [boundary, one] : volumes) sum += one;
    return sum;
}

Work own_work(const Workload& workload) {
    return [scene = workload.make(), options = workload.options()] {
        Progress progress;
        return total_volume(Evaluator().evaluate(scene, options, progress));
    };
}

std::vector<MeshTree> mesh_trees(const Workload& workload) {
    const Scene scene = workload.make();
    std::vector<MeshTree> trees;
    for (const CsgTree* tree : distinct_trees(scene)) {
        EvaluateOptions options = workload.options();
        const Bounds box = bounds(*tree);
        options.clip = box.finite() ? box.grown(box.diagonal() / 10) : scene.bounds;
        trees.push_back({{}, tree->tokens});
        for (const CsgTree::Leaf& leaf : tree->leaves)
            trees.back().leaves.push_back(evaluate(CsgTree::of(leaf.primitive), options));
    }
    return trees;
}

/// Each run moves the hole to a place where it has not been.
Work move_one_hole(int holes) {
    const EvaluateOptions options = Workload().options();
    auto evaluator = std::make_shared<Evaluator>();
    const Scene plate = scene_of(drilled_plate(holes));
    Progress first;
    evaluator->evaluate(plate, options, first);
    std::vector<Scene> edits;
    for (int i = 1; i <= 200; ++i)
        edits.push_back(scene_of(with_hole_moved(*plate.regions[0].tree, 0.002 * i)));
    return [evaluator, options, edits = std::move(edits), next = std::size_t{0}]() mutable {
        Progress progress;
        return static_cast<double>(
            evaluator->evaluate(edits.at(next++), options, progress)[0].boundary->triangles.size());
    };
}

std::vector<Workload> workloads(const Settings& settings) {
    std::vector<Workload> list;
    if (!settings.folder.empty())
        for (const auto& model : models_in(settings.folder))
            list.push_back({model.stem(), [model] { return read_scene(model); }, 5, true});
    for (const int steps : {32, 100, 316, 1000})
        list.push_back({fmt::format("spheres, {} triangles", 2 * steps * (steps - 2)),
                        [] { return scene_of(sphere_minus_sphere()); }, 180.0 / steps});
    list.push_back({"Menger sponge, level 4", [] { return scene_of(menger_sponge(4)); }});
    for (const int holes : {250, 2500, 25'000})
        list.push_back({fmt::format("plate, {} holes", holes),
                        [holes] { return scene_of(drilled_plate(holes)); }});
    list.push_back({"checkerboard, 10 x 10 x 10", [] { return scene_of(checkerboard(10)); }});
    return list;
}

std::string milliseconds(const std::optional<Measurement>& measured) {
    if (!measured) return "–";
    return fmt::format("{:.{}f}", 1000 * measured->seconds,
                       measured->seconds < 0.01  ? 2
                       : measured->seconds < 0.1 ? 1
                                                 : 0);
}

/// The limit is set in the child, as the parent must not start any threads.
std::optional<Measurement> on_two_threads(const std::function<Work()>& prepare,
                                          unsigned time_limit = 100) {
    return measure(
        [&] {
            static const tbb::global_control threads(tbb::global_control::max_allowed_parallelism,
                                                     2);
            return prepare();
        },
        time_limit);
}

void run(const Settings& settings) {
    fmt::print("| Workload | Mortise ms | Manifold ms | ratio | Manifold, import untimed | ratio | "
               "CGAL ms "
               "| Mortise MB | Manifold MB | volumes differ by "
               "|\n|---|--:|--:|--:|--:|--:|--:|--:|--:|--:|\n");
    double log_sum = 0, bare_log_sum = 0, models = 0;
    for (const Workload& workload : workloads(settings)) {
        if (workload.name.find(settings.only) == std::string::npos) continue;
        const auto own = on_two_threads([&] { return own_work(workload); });
        std::optional<Measurement> manifold, bare, cgal;
#ifdef MORTISE_HAS_MANIFOLD
        if (settings.with_peers) {
            manifold = on_two_threads([&] { return manifold_work(mesh_trees(workload), true); });
            bare = on_two_threads([&] { return manifold_work(mesh_trees(workload), false); });
        }
#endif
        if (settings.with_peers && settings.with_cgal)
            cgal = on_two_threads([&] { return cgal_work(mesh_trees(workload)); }, 10);
        const auto ratio = [&](const std::optional<Measurement>& peer) {
            return own && peer ? fmt::format("{:.2f}", own->seconds / peer->seconds) : "–";
        };
        const auto megabytes = [](const std::optional<Measurement>& measured) {
            return measured ? fmt::format("{:.1f}", measured->megabytes) : "–";
        };
        fmt::print("| {} | {} | {} | {} | {} | {} | {} | {} | {} | {} |\n", workload.name,
                   milliseconds(own), milliseconds(manifold), ratio(manifold), milliseconds(bare),
                   ratio(bare), milliseconds(cgal), megabytes(own), megabytes(manifold),
                   own && manifold
                       ? fmt::format("{:.0e}", std::abs(own->result / manifold->result - 1))
                       : "–");
        if (!workload.is_model || !own || !manifold || !bare) continue;
        log_sum += std::log(own->seconds / manifold->seconds);
        bare_log_sum += std::log(own->seconds / bare->seconds);
        ++models;
    }
    if (models > 0)
        fmt::print("| geometric mean of the models | | | {:.2f} | | {:.2f} | | | | |\n",
                   std::exp(log_sum / models), std::exp(bare_log_sum / models));
    if (const std::string name = "plate, 2500 holes, one moved";
        name.find(settings.only) != std::string::npos)
        fmt::print("| {} | {} | | | | | | | | |\n", name,
                   milliseconds(on_two_threads([] { return move_one_hole(2500); })));
}

} // namespace
} // namespace mortise::bench

int main(int count, char** arguments) try {
    mortise::bench::Settings settings;
    for (int i = 1; i < count; ++i) {
        const std::string word = arguments[i];
        if (word == "--only" && i + 1 < count)
            settings.only = arguments[++i];
        else if (word == "--alone")
            settings.with_peers = false;
        else if (word == "--no-cgal")
            settings.with_cgal = false;
        else if (!word.starts_with('-'))
            settings.folder = word;
        else
            throw std::invalid_argument(
                "usage: booleans [FOLDER] [--only TEXT] [--alone] [--no-cgal]");
    }
    mortise::bench::run(settings);
    return 0;
} catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 2;
}
