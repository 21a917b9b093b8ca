#include "mortise/math/error.h"
#include "mortise/nmg/triangulate.h"

#include <gtest/gtest.h>

#include <map>
#include <random>
#include <set>

namespace mortise {
namespace {

double twice_area(const Vec2& a, const Vec2& b, const Vec2& c) {
    return (b - a).x() * (c - a).y() - (b - a).y() * (c - a).x();
}

} // namespace

TEST(Triangulate, fills_random_cells_of_a_grid_with_delaunay_triangles) {
    constexpr Index side = 9;
    std::vector<Vec2> points;
    for (Index y = 0; y < side; ++y)
        for (Index x = 0; x < side; ++x) points.emplace_back(3 * x + y, y);
    for (unsigned seed = 0; seed < 200; ++seed) {
        std::mt19937 random(seed);
        std::set<std::array<Index, 2>> border;
        double cells = 0;
        for (Index i = 0; i + side < side * side; ++i) {
            if (i % side == side - 1 || random() % 4 == 0) continue;
            const std::array cell{i, i + 1, i + side + 1, i + side};
            for (int k = 0; k < 4; ++k)
                if (border.erase({cell[(k + 1) % 4], cell[k]}) == 0)
                    border.insert({cell[k], cell[(k + 1) % 4]});
            ++cells;
        }
        double sum = 0;
        std::map<std::array<Index, 2>, double> cotangents; // of the angle that faces each edge
        for (const Triangle& t : triangulate_edges(points, {border.begin(), border.end()})) {
            const double twice = twice_area(points[t[0]], points[t[1]], points[t[2]]);
            ASSERT_GT(twice, 0) << "seed " << seed;
            sum += twice / 2;
            for (int k = 0; k < 3; ++k) {
                const Index from = t[(k + 1) % 3], to = t[(k + 2) % 3];
                cotangents[{from, to}] =
                    (points[from] - points[t[k]]).dot(points[to] - points[t[k]]) / twice;
            }
        }
        EXPECT_EQ(sum, 3 * cells) << "seed " << seed;
        for (const auto& [edge, cotangent] : cotangents) {
            if (border.contains(edge)) continue;
            EXPECT_GE(cotangent + cotangents.at({edge[1], edge[0]}), -1e-12) << "seed " << seed;
        }
    }
}

TEST(Triangulate, refuses_loops_that_cross_or_run_backwards) {
    const std::vector<Vec2> square{{0, 0}, {1, 0}, {1, 1}, {0, 1}};
    using Loops = std::vector<std::vector<Index>>;
    EXPECT_EQ(triangulate(square, Loops{{0, 1, 2, 3}}).size(), 2);
    EXPECT_THROW(triangulate(square, Loops{{0, 2, 1, 3}}), Error);
    EXPECT_THROW(triangulate(square, Loops{{3, 2, 1, 0}}), Error);
}

} // namespace mortise
