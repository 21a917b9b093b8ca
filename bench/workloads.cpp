#include "workloads.h"

#include "mortise/io/database_file.h"
#include "mortise/model/hierarchy.h"
#include "mortise/primitives/ellipsoid.h"
#include "mortise/primitives/polyhedra.h"
#include "mortise/primitives/tgc.h"

#include <algorithm>
#include <unordered_set>

namespace mortise::bench {
namespace {

CsgTree box(const Vec3& min, const Vec3& size) {
    return CsgTree::of(std::make_shared<Arb8>(min, min + size));
}

} // namespace

std::vector<std::filesystem::path> models_in(const std::filesystem::path& folder) {
    std::vector<std::filesystem::path> models;
    for (const auto& entry : std::filesystem::directory_iterator(folder))
        if (entry.path().extension() == ".g") models.push_back(entry.path());
    std::ranges::sort(models);
    return models;
}

Scene read_scene(const std::filesystem::path& model) {
    const Database database = read_database(model).database;
    return expand(database, default_objects(database));
}

Scene scene_of(CsgTree tree) {
    const Bounds box = bounds(tree);
    return {{{"/all", std::make_shared<CsgTree>(std::move(tree)), Mat4::Identity(), box}}, {}, box};
}

std::vector<const CsgTree*> distinct_trees(const Scene& scene) {
    std::vector<const CsgTree*> trees;
    std::unordered_set<Hash> seen;
    for (const RegionInstance& region : scene.regions)
        if (seen.insert(content_hash(*region.tree)).second) trees.push_back(region.tree.get());
    return trees;
}

CsgTree sphere_minus_sphere() {
    return combine(CsgTree::of(std::make_shared<Ellipsoid>(Vec3::Zero(), 100)), Token::subtract,
                   CsgTree::of(std::make_shared<Ellipsoid>(Vec3(50, 50, 50), 100)));
}

CsgTree menger_sponge(int level) {
    const double size = std::pow(3, level);
    CsgTree sponge = box(Vec3::Zero(), Vec3::Constant(size));
    for (int cells = 1; cells < size; cells *= 3) {
        const double width = size / cells / 3;
        for (int axis = 0; axis < 3; ++axis)
            for (int i = 0; i < cells * cells; ++i) {
                const int row = i / cells, column = i % cells;
                Vec3 corner = Vec3::Zero(), extent = Vec3::Constant(width);
                corner[(axis + 1) % 3] = (3 * row + 1) * width;
                corner[(axis + 2) % 3] = (3 * column + 1) * width;
                extent[axis] = size;
                sponge = combine(std::move(sponge), Token::subtract, box(corner, extent));
            }
    }
    return sponge;
}

CsgTree drilled_plate(int holes) {
    const int side = static_cast<int>(std::ceil(std::sqrt(holes)));
    CsgTree plate = box(Vec3::Zero(), {5.0 * side, 5.0 * side, 4});
    for (int i = 0; i < holes; ++i) {
        const int row = i / side, column = i % side;
        const Vec3 base(5 * column + 2.5, 5 * row + 2.5, 0);
        plate = combine(std::move(plate), Token::subtract,
                        CsgTree::of(std::make_shared<Tgc>(base, Vec3(0, 0, 4), 2, 2)));
    }
    return plate;
}

CsgTree with_hole_moved(CsgTree plate, double shift) {
    Mat4 move = Mat4::Identity();
    move(0, 3) = shift;
    PrimitivePtr& hole = plate.leaves[plate.leaves.size() * 51 / 100].primitive;
    hole = hole->transformed(move);
    return plate;
}

CsgTree checkerboard(int side) {
    CsgTree board;
    for (int x = 0; x < side; ++x)
        for (int y = 0; y < side; ++y)
            for (int z = (x + y) % 2; z < side; z += 2)
                board = combine(std::move(board), Token::unite, box(Vec3(x, y, z), Vec3::Ones()));
    return board;
}

} // namespace mortise::bench
