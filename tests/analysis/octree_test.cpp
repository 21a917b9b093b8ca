#include "analysis/analysis_fixture.h"
#include "mortise/analysis/octree.h"
#include "mortise/edit/facetize.h"
#include "mortise/io/file.h"

#include <sstream>

namespace mortise {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

class OctreeTest : public AnalysisTest {
protected:
    Octree octree_of(const std::string& object, const Cube& cube, int depth) {
        Progress progress;
        return build_octree(union_in_world(scene_of(object)), cube, depth, {}, progress);
    }
};

TEST_F(OctreeTest, blocks_on_the_grid_have_no_partial_cells_even_where_faces_are_flush) {
    result_of("in low rpp 0 8 0 8 0 2.7; in high rpp 0 8 0 8 2.7 8; in bite rpp 4 8 4 8 4 8;"
              "c solid (low u high) - bite");
    EXPECT_THAT(rows_of("octree -depth 2 solid", 7),
                ElementsAre("0 8 0 1 0 0 512", "1 4 7 0 1 448 448", "2 2 7 0 1 448 448"));
}

TEST_F(OctreeTest, no_cell_is_wrong_about_the_true_shape) {
    result_of("in ring tor 0 0 0 0 0 1 7 3; in ball sph 6 1 2 4; in ground half 0 0 1 -2;"
              "r solid u ring - ball - ground");
    const auto is_inside = [](const Vec3& p) {
        return std::hypot(p.head<2>().norm() - 7, p.z()) < 3 && (p - Vec3(6, 1, 2)).norm() > 4 &&
               p.z() > -2;
    };
    const Octree octree = octree_of("solid", {Vec3::Constant(-10.1), 20.3}, 6);
    int wrong = 0, mixed = 0, partial = 0;
    octree.for_each_cell(6, [&](const Cell& cell, Fill fill) {
        int inside = 0;
        for (int octant = 0; octant < 8; ++octant)
            for (unsigned corner = 0; corner < 8; ++corner)
                inside += is_inside(octree.cube().box_of(cell.child(octant)).corner(corner));
        wrong += (fill == Fill::full && inside < 64) || (fill == Fill::empty && inside > 0);
        partial += fill == Fill::partial;
        mixed += inside % 64 != 0;
    });
    EXPECT_EQ(wrong, 0);
    EXPECT_GT(mixed, 0.8 * partial);
}

TEST_F(OctreeTest, the_bounds_close_in_on_a_sphere) {
    result_of("in ball sph 1 2 3 10; octree -depth 7 ball");
    for (int level = 1; level <= 7; ++level) {
        EXPECT_LT(number(level, "Least"), 4000 * pi / 3);
        EXPECT_GT(number(level, "Most"), 4000 * pi / 3);
        EXPECT_GE(number(level, "Least"), number(level - 1, "Least"));
    }
    EXPECT_LT(number(7, "Most") - number(7, "Least"), 2 * 400 * pi * number(7, "Cell"));
    EXPECT_THAT(failure_of("octree -depth 12 ball"), HasSubstr("more than the limit"));
}

TEST_F(OctreeTest, booleans_follow_the_tables_cell_by_cell) {
    result_of("in a sph 0 0 0 6; in b rcc 2 1 -9 1 0 18 4");
    const Cube cube{Vec3::Constant(-10), 20};
    const Octree a = octree_of("a", cube, 4), b = octree_of("b", cube, 3);
    const Octree both = combine(a, Token::intersect, b), either = combine(a, Token::unite, b),
                 rest = combine(a, Token::subtract, b);
    const auto rank = [](Fill fill) {
        return fill == Fill::empty ? 0 : fill == Fill::partial ? 1 : 2;
    };
    for (int i = 0; i < 16 * 16 * 16; ++i) {
        const Cell cell{4, {i % 16, i / 16 % 16, i / 256}};
        const int x = rank(a.fill_of(cell)), y = rank(b.fill_of(cell));
        ASSERT_EQ(rank(both.fill_of(cell)), std::min(x, y));
        ASSERT_EQ(rank(either.fill_of(cell)), std::max(x, y));
        ASSERT_EQ(rank(rest.fill_of(cell)), std::min(x, 2 - y));
    }
    EXPECT_THROW(combine(a, Token::unite, octree_of("b", {}, 1)), Error);
}

TEST_F(OctreeTest, a_union_that_fills_the_cube_is_one_cell) {
    result_of("in a rpp 0 8 0 8 0 2; in b rpp 0 8 0 8 2 8");
    EXPECT_EQ(rows_of("octree -depth 3 a u b", 5).back(), "3 1 1 0 0");
    EXPECT_THAT(failure_of("octree a -"), HasSubstr("two operands"));
}

TEST_F(OctreeTest, a_ray_meets_cells_in_order) {
    result_of("in a rpp 0 8 0 8 0 8; in b rpp 2.5 6 0 8 0 8");
    EXPECT_EQ(result_of("octree -depth 3 -ray -1 4 4 2 0 0 a - b"),
              "{full 1 3} {partial 3 4} {full 7 9}");
    EXPECT_EQ(result_of("octree -depth 3 -ray 7 1 1 -1 0 0 a - b"),
              "{full 0 1} {partial 4 5} {full 5 7}");
    EXPECT_EQ(result_of("octree -ray -3 -4 1 3 4 0 a"), "{full 5 15}");
}

TEST_F(OctreeTest, the_hexahedra_of_a_vtk_file_fill_the_upper_bound) {
    const std::string path = folder / "cells.vtk";
    result_of("in ball sph 1 2 3 10; octree -depth 4 -o " + path + " ball");
    const std::string text = read_file(path);
    std::istringstream file(text.substr(text.find("POINTS")));
    std::string word;
    std::size_t count = 0;
    file >> word >> count >> word;
    std::vector<Vec3> points(count);
    for (Vec3& point : points) file >> point.x() >> point.y() >> point.z();
    file >> word >> count >> word;
    EXPECT_EQ(count, number(4, "Full") + number(4, "Partial"));
    double volume = 0;
    for (std::size_t i = 0; i < count; ++i) {
        std::array<std::size_t, 9> cell{};
        for (std::size_t& entry : cell) file >> entry;
        const auto edge = [&](int corner) -> Vec3 {
            return points.at(cell[corner + 1]) - points.at(cell[1]);
        };
        volume += edge(1).cross(edge(3)).dot(edge(4));
        ASSERT_EQ(edge(6), edge(1) + edge(3) + edge(4));
    }
    EXPECT_DOUBLE_EQ(volume, number(4, "Most"));
}

} // namespace
} // namespace mortise
