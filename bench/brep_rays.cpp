// Shoots a million rays through the breps of each file, and prints a Markdown table: how their hits
// paired up, and the volume that they give beside that of a fine mesh.

#include "mortise/boolean/evaluate.h"
#include "mortise/io/database_file.h"
#include "mortise/model/hierarchy.h"
#include "mortise/model/scene.h"
#include "mortise/raytrace/shapes/traced_brep.h"

#include <fmt/core.h>

#include <ctime>
#include <filesystem>
#include <numbers>
#include <random>

namespace mortise::bench {
namespace {

struct Tally {
    std::array<long, 3> pairings{};
    double volume = 0;
};

double processor_seconds() {
    return double(std::clock()) / CLOCKS_PER_SEC;
}

/// Jittered grids from many directions, each over the shadow of the shape's box.
Tally shoot_through(const TracedBrep& shape) {
    constexpr int views = 16;
    constexpr int side = 250;
    std::mt19937 random(1);
    std::uniform_real_distribution jitter;
    const Bounds& box = shape.bounds();
    ShapeWork work{Tolerance().distance};
    Tally tally;
    for (int view = 0; view < views; ++view) {
        const double height = (view + 0.5) / views;
        const double turn = 2 * std::numbers::pi * std::numbers::phi * view;
        const double radius = std::sqrt(1 - height * height);
        const nurbs::Line axis(box.centre(),
                               {radius * std::cos(turn), radius * std::sin(turn), height});
        const Vec3 across = axis.x * axis.x.cwiseAbs().dot(box.max - box.min) / side;
        const Vec3 up = axis.y * axis.y.cwiseAbs().dot(box.max - box.min) / side;
        for (int row = -side / 2; row < side / 2; ++row)
            for (int column = -side / 2; column < side / 2; ++column) {
                Vec3 origin = axis.origin + (column + jitter(random)) * across;
                origin += (row + jitter(random)) * up;
                work.spans.clear();
                ++tally.pairings[static_cast<int>(shape.trace({origin, axis.direction}, work))];
                for (const Span& span : work.spans)
                    tally.volume += span.length() * across.norm() * up.norm() / views;
            }
    }
    return tally;
}

/// Rays from all sides through points of the edges, where faces may disagree.
Tally shoot_at_edges(const TracedBrep& shape, const nurbs::Brep& brep) {
    constexpr std::size_t count = 100'000;
    std::mt19937 random(2);
    std::normal_distribution spread;
    ShapeWork work{Tolerance().distance};
    Tally tally;
    for (std::size_t i = 0; i < count; ++i) {
        const nurbs::Curve& curve = brep.edges[i % brep.edges.size()].curve;
        const double t = curve.domain().at(std::uniform_real_distribution()(random));
        const Vec3 direction{spread(random), spread(random), spread(random)};
        work.spans.clear();
        ++tally.pairings[static_cast<int>(
            shape.trace({curve.at(t).point, direction.normalized()}, work))];
    }
    return tally;
}

void report(const std::string& name, const PrimitivePtr& primitive) {
    const auto* const solid = dynamic_cast<const BrepSolid*>(primitive.get());
    if (!solid || solid->is_plate()) return;
    const double start = processor_seconds();
    const TracedBrep shape(*solid, Tolerance().distance);
    const double prepared = processor_seconds();
    const Tally tally = shoot_through(shape);
    const double seconds = processor_seconds() - prepared;
    const Tally aimed = shoot_at_edges(shape, solid->brep());
    const double meshed =
        volume(evaluate(CsgTree::of(primitive), {.tolerance = {.relative = 5e-5}}));
    fmt::print("| {} | {} | {:.0f} | {:.2f} | {} | {} | {:.6g} | {:+.3f}% | {} | {} |\n", name,
               solid->brep().faces.size(), 1000 * (prepared - start), 1 / seconds,
               tally.pairings[1], tally.pairings[2], tally.volume,
               100 * (tally.volume / meshed - 1), aimed.pairings[1], aimed.pairings[2]);
}

} // namespace
} // namespace mortise::bench

int main(int count, char** arguments) try {
    using namespace mortise;
    fmt::print("| Part | Faces | Preparing, ms | Million rays/s | Shifted | Unpaired | mm³ "
               "| Beside the mesh | At edges: shifted | Unpaired "
               "|\n|---|--:|--:|--:|--:|--:|--:|--:|--:|--:|\n");
    for (const std::string path : std::span(arguments, count).subspan(1)) {
        const Database database = read_database(path).database;
        for (const RegionInstance& region : expand(database, default_objects(database)).regions)
            for (const CsgTree::Leaf& leaf : region.tree->leaves)
                bench::report(std::filesystem::path(path).filename().string(), leaf.primitive);
    }
} catch (const std::exception& error) {
    fmt::print(stderr, "{}\n", error.what());
    return 1;
}
