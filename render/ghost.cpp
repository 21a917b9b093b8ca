#include "mortise/render/ghost.h"

#include "mortise/math/transform.h"

#include <algorithm>

namespace mortise {
namespace {

// A ghost is remade at each step of a drag, so past these it is a wireframe.
constexpr std::size_t most_solids = 64;
constexpr double most_facets = 50'000;

class GhostBuilder {
public:
    explicit GhostBuilder(const Picture& picture) : picture_(picture) {}

    void add_edges(Index part) {
        lines_.add(picture_.drawings[part]->lines, placement_of(part), part);
    }

    void add_leaves(Index part, const std::string& path) {
        const RegionInstance& region = picture_.scene->regions[part];
        const auto left_as_wires = [&](const CsgTree::Leaf& leaf) {
            return is_within(leaf_path(region, leaf), path) && !take_solid(part, leaf.primitive);
        };
        lines_.add(shared(wire_geometry(*region.tree, left_as_wires)), placement_of(part), part);
    }

    Ghost finish(Evaluator& evaluator, Progress& progress) && {
        for (const RegionResult& result :
             evaluator.evaluate(solids_, {.tolerance = picture_.tolerance}, progress)) {
            const Index part = owners_[result.region];
            const Mat4& placement = placement_of(part);
            Geometry edges;
            if (result.boundary) {
                surfaces_.add(shared(surface_geometry(*result.boundary, mirrors(placement))),
                              placement, part);
                edges = edge_geometry(*result.boundary);
            }
            // A ball has no edges, and its wires give it some shape.
            if (edges.indices.empty()) edges = wire_geometry(*solids_.regions[result.region].tree);
            lines_.add(shared(std::move(edges)), placement, part);
        }
        return {std::move(surfaces_).finish(), std::move(lines_).finish()};
    }

private:
    const Mat4& placement_of(Index part) const {
        return picture_.scene->regions[part].world_from_region;
    }

    bool take_solid(Index part, const PrimitivePtr& primitive) {
        if (owners_.size() == most_solids || !primitive->bounds().finite()) return false;
        const double facets = primitive->facet_estimate(picture_.tolerance);
        if (!(facets_ + facets <= most_facets)) return false;
        facets_ += facets;
        solids_.regions.push_back({{}, std::make_shared<const CsgTree>(CsgTree::of(primitive))});
        owners_.push_back(part);
        return true;
    }

    const Picture& picture_;
    Scene solids_;
    std::vector<Index> owners_; ///< of each solid
    double facets_ = 0;
    DrawListBuilder surfaces_;
    DrawListBuilder lines_;
};

} // namespace

Ghost selection_ghost(const Picture& picture, const Selection& selection, Evaluator& evaluator,
                      Progress& progress) {
    const std::vector<bool> selected = selected_parts(picture, selection);
    const std::size_t count = std::count(selected.begin(), selected.end(), true);
    const bool few = 4 * count <= selected.size();
    Selection sorted = selection;
    std::ranges::sort(sorted);

    GhostBuilder builder(picture);
    for (Index part = 0; part < selected.size(); ++part) {
        progress.check();
        if (selected[part]) {
            if (few) builder.add_edges(part);
            continue;
        }
        const std::string& region = picture.scene->regions[part].path;
        for (auto path = std::ranges::lower_bound(sorted, region);
             path != sorted.end() && path->starts_with(region); ++path)
            if (is_within(*path, region)) builder.add_leaves(part, *path);
    }
    return std::move(builder).finish(evaluator, progress);
}

} // namespace mortise
