#include "boolean/random_trees.h"

#include "boolean/solids.h"
#include "mortise/primitives/bot.h"
#include "mortise/primitives/conics.h"
#include "mortise/primitives/ellipsoid.h"
#include "mortise/primitives/forms.h"
#include "mortise/primitives/pipe.h"
#include "mortise/primitives/polyhedra.h"
#include "mortise/primitives/rods.h"
#include "mortise/primitives/tgc.h"
#include "mortise/primitives/torus.h"

#include <cstdlib>
#include <numeric>

namespace mortise::testing {
namespace {

constexpr double pitch = 5;

template <class Type, class... Arguments> PrimitivePtr make(const Arguments&... arguments) {
    return std::make_shared<Type>(arguments...);
}

} // namespace

RandomTrees::RandomTrees(unsigned seed) : random_(seed), offset_(seed % 2 == 1) {
    if (seed % 4 >= 2)
        placement_ = placement(number(1, 600) / 100.0, direction(), 30 * direction());
    options_ = with_steps(number(3, 6) * 2);
    options_.clip = {Vec3::Constant(-2 * pitch), Vec3::Constant(4 * pitch)};
    options_.tree_from_clip = placement_;
}

Vec3 RandomTrees::grid_point() {
    Vec3 point;
    for (double& x : point) x = pitch * number(0, 2);
    return point;
}

Vec3 RandomTrees::direction() {
    Vec3 vector;
    for (double& x : vector) x = number(-1000, 1000) + 0.5;
    return vector.normalized();
}

/// Two boxes in one mesh, whether they overlap, touch or are apart.
PrimitivePtr RandomTrees::crossing_mesh(const Vec3& corner, const Vec3& size) {
    Boundary mesh = evaluate(box(corner, corner + size));
    const Vec3 other = grid_point() + Vec3::Constant(pitch / 2);
    const Boundary second = evaluate(box(other, other + size - Vec3::Constant(pitch / 2)));
    for (const auto& [a, b, c] : second.triangles) mesh.triangles.push_back({a + 8, b + 8, c + 8});
    mesh.points.insert(mesh.points.end(), second.points.begin(), second.points.end());
    return make<Bot>(mesh.points, mesh.triangles);
}

PrimitivePtr RandomTrees::primitive() {
    const Vec3 at = grid_point();
    const int axis = number(0, 2);
    const Vec3 u = Vec3::Unit((axis + 1) % 3), v = Vec3::Unit((axis + 2) % 3);
    const Vec3 w = Vec3::Unit(axis) * (number(0, 1) ? 1 : -1);
    const double r = pitch * number(1, 2), s = pitch * number(1, 2), t = pitch * number(1, 2);
    const double large = std::max(r, s), small = std::min(r, s);
    const Vec3 a = r * u, b = s * v, h = t * w;
    switch (number(0, 26)) {
    case 0:
        return make<Arb8>(std::array<Vec3, 8>{at, at + a, at + a + b, at + b, at + h, at + h,
                                              at + h + b, at + h + b});
    case 1:
        return make<Arb8>(
            std::array<Vec3, 8>{at - a, at - b, at + a, at + b, at + h, at + h, at + h, at + h});
    case 2: {
        const Vec3 normal = (w + number(-1, 1) * u).normalized();
        return make<HalfSpace>(normal, normal.dot(at));
    }
    case 3:
    case 4:
    case 5:
        return make<Tgc>(at, h, r, r);
    case 6:
        return make<Tgc>(at, h, r, r - pitch);
    case 7:
        return make<Tgc>(at, h + pitch * u, a, b, a, b);
    case 8:
        return make<Tgc>(at, h, a, b, pitch * u, pitch * number(0, 2) * v);
    case 9:
    case 10:
        return make<Ellipsoid>(at, r);
    case 11:
        return make<Ellipsoid>(at, a, b, h);
    case 12:
        return make<Torus>(at, w, r, pitch);
    case 13:
        return make<EllipticalTorus>(at, w, h, r, pitch / 2);
    case 14:
        return number(0, 1) ? make<Paraboloid>(at, h, u, large, small)
                            : make<Hyperboloid>(at, h, u, large, small, pitch);
    case 15:
        return number(0, 1) ? make<ParabolicCylinder>(at, h, b, r)
                            : make<HyperbolicCylinder>(at, h, b, r, pitch);
    case 16:
        return number(0, 1) ? make<Particle>(at, h, r, s) : make<Hourglass>(at, h, a, s, 0.5);
    case 17:
        return make<Pipe>(std::vector<Vec3>{at, at + 2 * pitch * w, at + 2 * pitch * (w + u)},
                          std::vector(3, r - pitch), std::vector(3, 2 * pitch),
                          std::vector(3, 1.5 * pitch));
    case 18:
        return crossing_mesh(at, Vec3(r, s, t));
    case 19: {
        const std::vector<std::string_view> names = example_names();
        PrimitivePtr example =
            make_example(names[number(0, static_cast<int>(names.size()) - 1)], at, 2 * r);
        return example->problem({}).empty() && example->facet_estimate(options_.tolerance) < 3000
                   ? example
                   : primitive();
    }
    default:
        return make<Arb8>(at, at + Vec3(r, s, t));
    }
}

CsgTree RandomTrees::leaf() {
    CsgTree solid = CsgTree::of(primitive());
    if (offset_) {
        const double distance = Tolerance().distance * std::pow(10, number(-100, 100) / 100.0);
        const Vec3 way = number(0, 1) ? direction() : Vec3::Unit(number(0, 2));
        solid = moved(solid, placement(0, way, distance * way));
    }
    return moved(solid, placement_);
}

CsgTree RandomTrees::bar(int cells) const {
    return moved(box(Vec3::Zero(), pitch * Vec3(cells, 2, 2)), placement_);
}

CsgTree RandomTrees::along_the_grid(const CsgTree& tree, int cells) const {
    return moved(tree, placement(0, Vec3::UnitX(), cells * pitch * placement_.col(0).head<3>()));
}

CsgTree RandomTrees::tree(int leaves) {
    if (leaves == 1) return leaf();
    const int on_left = number(1, leaves - 1), choice = number(0, 9);
    CsgTree left = tree(on_left);
    const Token op = choice < 5 ? Token::unite : choice < 9 ? Token::subtract : Token::intersect;
    return combine(std::move(left), op, tree(leaves - on_left));
}

std::vector<unsigned> seeds(unsigned quick) {
    unsigned first = 0, last = quick - 1;
    if (const char* range = std::getenv("MORTISE_SEEDS")) {
        char* end = nullptr;
        first = last = std::strtoul(range, &end, 10);
        if (*end == '-') last = std::strtoul(end + 1, nullptr, 10);
    }
    std::vector<unsigned> list(last - first + 1);
    std::iota(list.begin(), list.end(), first);
    return list;
}

} // namespace mortise::testing
