#include "mortise/jobs/parallel.h"
#include "peers.h"

#include <manifold/manifold.h>

#include <numeric>

namespace mortise::bench {
namespace {

using manifold::Manifold;

manifold::MeshGL64 to_arrays(const Boundary& boundary) {
    manifold::MeshGL64 mesh;
    for (const Vec3& point : boundary.points)
        mesh.vertProperties.insert(mesh.vertProperties.end(), point.begin(), point.end());
    for (const Triangle& triangle : boundary.triangles)
        mesh.triVerts.insert(mesh.triVerts.end(), triangle.begin(), triangle.end());
    return mesh;
}

std::vector<Manifold> import(const std::vector<manifold::MeshGL64>& arrays) {
    std::vector<Manifold> solids(arrays.size());
    for_each_index(arrays.size(), 1, [&](std::size_t i) {
        if (!arrays[i].triVerts.empty()) solids[i] = Manifold(arrays[i]);
    });
    return solids;
}

// Manifold only notes each operation, and then reorders and batches them as it sees fit.
Manifold apply(const Manifold& left, Token op, const Manifold& right) {
    return op == Token::unite ? left + right : op == Token::subtract ? left - right : left ^ right;
}

} // namespace

Work manifold_work(std::vector<MeshTree> trees, bool import_is_timed) {
    std::vector<std::vector<manifold::MeshGL64>> arrays(trees.size());
    std::vector<std::vector<Manifold>> imported(trees.size());
    for (std::size_t i = 0; i < trees.size(); ++i) {
        for (const Boundary& leaf : trees[i].leaves) arrays[i].push_back(to_arrays(leaf));
        if (!import_is_timed) imported[i] = import(arrays[i]);
    }
    return [import_is_timed, trees = std::move(trees), arrays = std::move(arrays),
            imported = std::move(imported)] {
        std::vector<double> volumes(trees.size());
        for_each_index(trees.size(), 1, [&](std::size_t i) {
            volumes[i] =
                fold(trees[i], import_is_timed ? import(arrays[i]) : imported[i], apply).Volume();
        });
        return std::reduce(volumes.begin(), volumes.end());
    };
}

} // namespace mortise::bench
