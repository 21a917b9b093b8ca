#include "mortise/math/error.h"
#include "mortise/nmg/facets.h"
#include "mortise/nmg/geometry.h"
#include "mortise/nmg/operators.h"
#include "nmg/solids.h"

#include <gmock/gmock.h>

#include <algorithm>
#include <numbers>

namespace mortise::nmg::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::ThrowsMessage;

static_assert(std::ranges::forward_range<decltype(Model().faces())>);
static_assert(std::ranges::forward_range<decltype(Model().radial_uses(EdgeId{}))>);

Model simplified(const Boundary& boundary) {
    Model model(boundary);
    EXPECT_EQ(faults_of(model), "");
    simplify(model, tolerance);
    EXPECT_EQ(faults_of(model), "");
    return model;
}

Model simplified(const Voxels& voxels) {
    return simplified(Mesh(voxels).boundary());
}

Mesh plate() {
    return Mesh(block({0, 0, -1}, {4, 4, 0}));
}

Mesh torus(int rings, int sides) {
    const auto point = [&](int ring, int side) {
        const double around = 2 * std::numbers::pi * (ring % rings) / rings;
        const double tube = 2 * std::numbers::pi * (side % sides) / sides;
        const double radius = 3 + std::cos(tube);
        return Vec3(radius * std::cos(around), radius * std::sin(around), std::sin(tube));
    };
    Mesh mesh;
    for (int i = 0; i < rings; ++i)
        for (int j = 0; j < sides; ++j)
            mesh.add_face({point(i, j), point(i + 1, j), point(i + 1, j + 1), point(i, j + 1)});
    return mesh;
}

TEST(Model, empty_boundary_is_a_closed_nothing) {
    const Model model{Boundary{}};
    EXPECT_EQ(faults_of(model), "");
    EXPECT_EQ(count(model), Counts{});
    EXPECT_EQ(euler(model), Euler{});
    EXPECT_EQ(to_boundary(model), Boundary{});
}

TEST(Model, cube_has_mates_and_radials_as_in_the_paper) {
    const Model model = unit_cube();
    EXPECT_EQ(faults_of(model), "");
    EXPECT_EQ(count(model), (Counts{8, 12, 6, 0, 1}));
    EXPECT_EQ(euler(model), (Euler{8, 12, 6, 0, 1, 0}));
    EXPECT_TRUE(non_manifold(model).empty());

    const EdgeUseId use = use_between(model, {0, 0, 1}, {1, 0, 1});
    EXPECT_EQ(model.normal(model.face_use_of(use)), Vec3(0, 0, 1));
    EXPECT_EQ(model.normal(model.face_use_of(mate(use))), Vec3(0, 0, -1));
    EXPECT_EQ(model.normal(model.face_use_of(model.radial(use))), Vec3(0, -1, 0));
    EXPECT_EQ(model.span(model.next(use)), Vec3(0, 1, 0));
    EXPECT_EQ(model.span(model.previous(use)), Vec3(0, -1, 0));
    EXPECT_EQ(model.vertex_uses(model.start(use)).count(), 6U);
    EXPECT_EQ(collect(model.loop_uses(model.face_use_of(mate(use)))),
              std::vector{model.loop_use_of(mate(use))});
    EXPECT_EQ(bounds(model, model.face_of(use)).min, Vec3(0, 0, 1));
    EXPECT_EQ(bounds(model, *model.regions().begin()).max, Vec3(1, 1, 1));
}

TEST(Model, points_inside_faces_vanish_and_those_on_edges_stay) {
    const Model model = model_of(block({0, 0, 0}, {3, 3, 3}));
    EXPECT_EQ(count(model), (Counts{8 + 12 * 2, 12 * 3, 6, 0, 1}));
}

TEST(Model, faces_keep_their_origins) {
    const Boundary boundary = plate().boundary();
    const Model model(boundary);
    for (std::size_t i = 0; i < boundary.triangles.size(); ++i) {
        const auto [a, b, c] = boundary.triangles[i];
        const auto& points = boundary.points;
        const Vec3 normal = (points[b] - points[a]).cross(points[c] - points[a]);
        EXPECT_EQ(model.origin(face_towards(model, normal)), boundary.faces[boundary.face_of[i]]);
    }
}

TEST(Model, crossed_bars_have_14_faces) {
    const Voxels bars = block({0, 2, 0}, {5, 3, 1}) + block({2, 0, 0}, {3, 5, 1});
    EXPECT_EQ(count(model_of(bars)).faces, 14U);
    EXPECT_EQ(count(simplified(bars)), (Counts{24, 36, 14, 0, 1}));
}

TEST(Model, torus_has_genus_1) {
    const Model model(torus(12, 7).boundary());
    EXPECT_EQ(faults_of(model), "");
    EXPECT_EQ(euler(model), (Euler{84, 168, 84, 0, 1, 1}));
}

TEST(Model, each_through_hole_adds_a_handle) {
    const Model model = simplified(block({0, 0, 0}, {7, 3, 1}) - Voxels{{1, 1, 0}, {3, 1, 0}});
    EXPECT_EQ(euler(model), (Euler{24, 36, 14, 4, 1, 2}));
    EXPECT_EQ(area(model, face_towards(model, {0, 0, 1})), 19);
}

TEST(Model, void_is_a_second_shell) {
    const Model model = simplified(block({0, 0, 0}, {3, 3, 3}) - Voxels{{1, 1, 1}});
    EXPECT_EQ(count(model), (Counts{16, 24, 12, 0, 2}));
    EXPECT_EQ(euler(model), (Euler{16, 24, 12, 0, 2, 0}));
    EXPECT_DOUBLE_EQ(volume(model, ShellId{0}), 27);
    EXPECT_DOUBLE_EQ(volume(model, ShellId{1}), -1);
}

TEST(Model, cubes_on_a_common_edge_share_it) {
    const Boundary boundary = Mesh({{0, 0, 0}, {1, 1, 0}}).boundary();
    const Model model = simplified(boundary);
    EXPECT_EQ(count(model), (Counts{14, 23, 12, 0, 1}));
    EXPECT_EQ(euler(model), (Euler{16, 24, 12, 0, 2, 0}));
    for (const NonManifold& found : {non_manifold(model), non_manifold(boundary)}) {
        ASSERT_EQ(found.edges.size(), 1U);
        EXPECT_EQ(found.edges[0].from + found.edges[0].to, Vec3(2, 2, 1));
        EXPECT_EQ(found.edges[0].faces, 4U);
        EXPECT_TRUE(found.vertices.empty());
    }
    const std::vector<Fin> around = fins(model, {non_manifold(model).edges[0].index});
    for (std::size_t i = 0; i < 4; ++i)
        EXPECT_NEAR(std::sin(around[(i + 1) % 4].angle - around[i].angle), 1, 1e-12);
}

TEST(Model, cubes_on_a_common_corner_share_it) {
    const Boundary boundary = Mesh({{0, 0, 0}, {1, 1, 1}}).boundary();
    const Model model = simplified(boundary);
    EXPECT_EQ(count(model), (Counts{15, 24, 12, 0, 1}));
    EXPECT_EQ(euler(model), (Euler{16, 24, 12, 0, 2, 0}));
    for (const NonManifold& found : {non_manifold(model), non_manifold(boundary)}) {
        ASSERT_EQ(found.vertices.size(), 1U);
        EXPECT_EQ(found.vertices[0].position, Vec3(1, 1, 1));
        EXPECT_TRUE(found.edges.empty());
    }
}

TEST(Model, ring_closed_only_by_an_edge_has_no_handle) {
    const Model model = simplified(block({0, 0, 0}, {3, 3, 1}) - Voxels{{1, 1, 0}, {2, 2, 0}});
    // A prism on a C with ten corners, two of which meet.
    EXPECT_EQ(count(model), (Counts{18, 29, 12, 0, 1}));
    EXPECT_EQ(euler(model), (Euler{20, 30, 12, 0, 1, 0}));
}

TEST(Model, point_on_a_face_is_a_vertex_loop) {
    const Boundary boundary =
        plate().add_tetrahedron({{{2, 2, 0}, {1, 1, 1}, {3, 1, 1}, {2, 3, 1}}}).boundary();
    const Model model = simplified(boundary);
    EXPECT_EQ(count(model), (Counts{12, 18, 10, 1, 1}));
    EXPECT_EQ(euler(model), (Euler{13, 18, 10, 1, 2, 0}));
    const VertexUseId corner = find_corner(model, face_towards(model, {0, 0, 1}), {2, 2, 0}, 0.1);
    ASSERT_TRUE(corner);
    EXPECT_TRUE(model.is_vertex_loop(model.loop_of(corner)));
    EXPECT_EQ(non_manifold(model).vertices.size(), 1U);
    EXPECT_EQ(non_manifold(to_boundary(model)).vertices.size(), 1U);
}

TEST(Model, line_on_a_face_is_a_crack) {
    const Model model = simplified(plate().add_blade({1, 2, 0}, {2, 2, 0}, 1).boundary());
    EXPECT_EQ(count(model), (Counts{12, 18, 10, 1, 1}));
    EXPECT_EQ(euler(model), (Euler{14, 19, 10, 1, 2, 0}));
    ASSERT_EQ(non_manifold(model).edges.size(), 1U);
    EXPECT_EQ(non_manifold(model).edges[0].faces, 4U);
}

TEST(Model, void_that_meets_the_skin_along_a_line_is_a_pocket) {
    const Model model = simplified(plate().add_blade({1, 2, 0}, {2, 2, 0}, -0.5, true).boundary());
    EXPECT_EQ(euler(model), (Euler{12, 19, 10, 1, 1, 0}));
}

TEST(Model, crack_across_a_face_leaves_one_face_with_two_outlines) {
    Mesh mesh(block({0, 0, -1}, {8, 3, 0}) - Voxels{{1, 1, -1}, {6, 1, -1}});
    for (const double y : {0, 1, 2}) mesh.add_blade({3, y, 0}, {3, y + 1, 0}, 1);
    const Model model = simplified(mesh.boundary());
    const FaceId top = face_towards(model, {0, 0, 1});
    EXPECT_EQ(area(model, top), 22);
    ASSERT_EQ(pieces(model, top).size(), 2U);
    for (const Piece& piece : pieces(model, top)) {
        ASSERT_EQ(piece.holes.size(), 1U);
        EXPECT_TRUE(bounds(model, piece.outline).contains(point_on(model, piece.holes[0])));
    }
    EXPECT_EQ(euler(model)->components, 4);
    EXPECT_EQ(euler(model)->genus, 2);
}

TEST(Model, any_pattern_of_cracks_survives_a_round_trip) {
    std::mt19937 random(1);
    for (int trial = 0; trial < 100; ++trial) {
        Mesh mesh = plate();
        int blades = 0;
        for (int i = 0; i <= 4; ++i)
            for (int j = 0; j < 4; ++j)
                for (const int axis : {0, 1}) {
                    if (random() % 100 > unsigned(trial)) continue;
                    const Vec3 from = j * Vec3::Unit(axis) + i * Vec3::Unit(1 - axis);
                    mesh.add_blade(from, from + Vec3::Unit(axis), 1);
                    ++blades;
                }
        const Model model(scrambled(mesh.boundary(), random));
        ASSERT_EQ(faults_of(model), "") << trial;
        ASSERT_EQ(model.faces().size(), 6U + 4 * blades);
        ASSERT_EQ(euler(model)->components, 1 + blades);
        ASSERT_EQ(euler(model)->genus, 0);
        const Model again(to_boundary(model));
        ASSERT_EQ(count(again), count(model));
        ASSERT_EQ(euler(again), euler(model));
    }
}

TEST(Model, wedges_too_thin_for_rounding_still_alternate) {
    std::mt19937 random(2);
    const auto spoke = [](double angle) { return Vec3(std::cos(angle), std::sin(angle), 0.5); };
    for (int trial = 0; trial < 200; ++trial) {
        // Wedges around the z axis, some of them parted by next to nothing.
        const int wedges = 3 + trial % 5;
        const double step = 2 * std::numbers::pi / wedges;
        Mesh mesh;
        for (int i = 0; i < wedges; ++i) {
            const double gap = i > 0 && random() % 2 ? 4e-15 : 0.3;
            mesh.add_tetrahedron(
                {{{0, 0, 0}, {0, 0, 1}, spoke(i * step + gap), spoke((i + 1) * step)}});
        }
        const Model model(scrambled(mesh.boundary(), random));
        ASSERT_EQ(faults_of(model), "") << trial;
        ASSERT_EQ(euler(model), (Euler{4 * wedges, 6 * wedges, 4 * wedges, 0, wedges, 0}));
    }
}

/// Counts connected parts, where a step may change up to `axes` coordinates by one.
int parts(Voxels cells, int axes) {
    const Voxels steps = block({-1, -1, -1}, {2, 2, 2});
    int found = 0;
    for (; !cells.empty(); ++found)
        for (std::vector<Cell> front{*cells.begin()}; !front.empty();) {
            const Cell at = front.back();
            front.pop_back();
            for (const auto& [x, y, z] : steps)
                if (const Cell next{at[0] + x, at[1] + y, at[2] + z};
                    x * x + y * y + z * z <= axes && cells.erase(next))
                    front.push_back(next);
        }
    return found;
}

/// Works out the topology of a voxel solid from its 2×2×2 neighbourhoods, without any surface.
struct VoxelOracle {
    int characteristic = 0; ///< of the surface, taken apart where it touches itself
    std::size_t crowded_edges = 0;
    std::size_t pinched_vertices = 0;

    VoxelOracle(const Voxels& voxels, int size) {
        for (const Cell& low : block({-1, -1, -1}, {size, size, size})) {
            unsigned filled = 0;
            for (int k = 0; k < 8; ++k)
                if (voxels.contains({low[0] + k % 2, low[1] + k / 2 % 2, low[2] + k / 4}))
                    filled |= 1U << k;
            const auto has = [&](unsigned mask) { return int((filled & mask) == mask); };
            // Twice that of the complex whose points are the voxels, joined through their faces.
            characteristic += 2 * (has(0x01) - has(0x03) - has(0x05) - has(0x11) + has(0x0f) +
                                   has(0x33) + has(0x55) - has(0xff));
            for (const unsigned opposite : {0x81U, 0x42U, 0x24U, 0x18U}) {
                pinched_vertices += filled == opposite || filled == (0xff ^ opposite);
                // That complex has a tunnel where two hollows meet at a point; the surface has not.
                if (filled == (0xff ^ opposite)) characteristic += 2;
            }
            for (const auto& [square, diagonal] :
                 {std::pair{0x0fU, 0x09U}, {0x33U, 0x21U}, {0x55U, 0x41U}})
                crowded_edges +=
                    (filled & square) == diagonal || (filled & square) == (square ^ diagonal);
        }
    }
};

TEST(Model, random_voxel_solids_agree_with_their_neighbourhoods) {
    std::mt19937 random(3);
    for (int trial = 0; trial < 150; ++trial) {
        SCOPED_TRACE(trial);
        const Voxels voxels = random_voxels(random, 5, 0.15 + 0.1 * (trial % 9));
        const VoxelOracle oracle(voxels, 5);
        const Boundary boundary = scrambled(Mesh(voxels).boundary(), random);
        const Model model(boundary);
        for (const NonManifold& found : {non_manifold(model), non_manifold(boundary)}) {
            ASSERT_EQ(found.edges.size(), oracle.crowded_edges);
            ASSERT_EQ(found.vertices.size(), oracle.pinched_vertices);
        }
        // Parts of material and of space nest like a tree, with a surface for each of its arcs.
        const Voxels space = block({-1, -1, -1}, {6, 6, 6}) - voxels;
        ASSERT_EQ(int(model.shells().size()), parts(voxels, 3) + parts(space, 3) - 1);
        const int surfaces = parts(voxels, 1) + parts(space, 2) - 1;
        const Model simple = simplified(boundary);
        ASSERT_EQ(simple.faces().size(), model.faces().size());
        for (const Model& form : {model, simple, Model(to_boundary(simple))}) {
            ASSERT_EQ(faults_of(form), "");
            const Euler terms = euler(form).value();
            ASSERT_EQ(terms.vertices - terms.edges + terms.faces - terms.holes,
                      oracle.characteristic);
            ASSERT_EQ(terms.components, surfaces);
            ASSERT_EQ(terms.genus, surfaces - oracle.characteristic / 2);
            ASSERT_NEAR(total_volume(form), voxels.size(), 1e-9);
        }
    }
}

TEST(Model, open_surface_is_valid_but_not_closed) {
    Boundary boundary = Mesh({{0, 0, 0}}).boundary();
    boundary.triangles.resize(10);
    boundary.face_of.resize(10);
    const Model model(boundary);
    EXPECT_EQ(faults_of(model), "");
    EXPECT_FALSE(is_closed(model));
    EXPECT_FALSE(is_closed(model, ShellId{0}));
    EXPECT_EQ(open_edges(model).size(), 4U);
    EXPECT_EQ(euler(model), std::nullopt);
    EXPECT_EQ(enclosing_faces(model), std::vector<bool>(5, false));
}

TEST(Model, fin_on_a_solid_is_no_part_of_its_closed_surface) {
    const Model model(Mesh({{0, 0, 0}}).add_face({{1, 1, 0}, {1, 1, 1}, {2, 2, 0}}).boundary());
    EXPECT_EQ(faults_of(model), "");
    EXPECT_EQ(enclosing_faces(model), (std::vector{true, true, true, true, true, true, false}));
    EXPECT_EQ(non_manifold(model).edges.at(0).faces, 3U);
}

TEST(Model, malformed_boundary_is_refused_with_the_cause) {
    const auto refuses = [](auto damage, const char* cause) {
        Boundary boundary = Mesh({{0, 0, 0}}).boundary();
        damage(boundary);
        EXPECT_THAT([&] { return Model(boundary); }, ThrowsMessage<Error>(HasSubstr(cause)));
    };
    refuses([](Boundary& it) { it.face_of.pop_back(); }, "12 triangles but 11 face numbers");
    refuses([](Boundary& it) { it.points[2].x() = NAN; }, "point 2 of the boundary is not finite");
    refuses([](Boundary& it) { it.triangles[3][1] = 8; }, "names a missing point");
    refuses([](Boundary& it) { it.triangles[3][1] = it.triangles[3][0]; }, "names a point twice");
    refuses([](Boundary& it) { it.face_of[0] = 6; }, "names a missing face");
    refuses([](Boundary& it) { it.face_of.assign(12, 0); }, "cannot be flat");
}

double polygon_area(const Model& model, std::span<const VertexId> corners, const Vec3& normal) {
    double sum = 0;
    const Vec3& apex = model.position(corners[0]);
    for (std::size_t i = 2; i < corners.size(); ++i)
        sum += (model.position(corners[i - 1]) - apex)
                   .cross(model.position(corners[i]) - apex)
                   .dot(normal);
    return sum / 2;
}

TEST(Facets, polygons_are_simple_and_cover_the_face) {
    std::mt19937 random(4);
    for (int trial = 0; trial < 30; ++trial) {
        const Model model =
            simplified(scrambled(Mesh(random_voxels(random, 6, 0.85)).boundary(), random));
        for (const FaceId face : model.faces()) {
            double covered = 0;
            for (const std::vector<VertexId>& polygon : polygons(model, face)) {
                ASSERT_EQ(std::set(polygon.begin(), polygon.end()).size(), polygon.size());
                const double size = polygon_area(model, polygon, model.plane(face).normal);
                ASSERT_GT(size, 0.49);
                covered += size;
            }
            ASSERT_NEAR(covered, area(model, face), 1e-9);
        }
    }
}

TEST(Facets, ring_falls_into_two_polygons_and_an_ell_stays_whole) {
    const Model ring = simplified(block({0, 0, 0}, {3, 3, 1}) - Voxels{{1, 1, 0}});
    EXPECT_EQ(polygons(ring, face_towards(ring, {0, 0, 1})).size(), 2U);
    const Model ell = simplified(Voxels{{0, 0, 0}, {1, 0, 0}, {0, 1, 0}});
    EXPECT_THAT(polygons(ell, face_towards(ell, {0, 0, 1})), ElementsAre(testing::SizeIs(6)));
}

TEST(Facets, long_tilted_strip_gets_half_squares) {
    std::mt19937 random(5);
    const Model model(scrambled(Mesh(block({0, 0, 0}, {20, 1, 1})).boundary(), random));
    for (const FaceId face : model.faces())
        for (const auto& corners : triangles(model, face))
            for (int k = 0; k < 3; ++k)
                ASSERT_LT(
                    (model.position(corners[k]) - model.position(corners[(k + 1) % 3])).norm(),
                    1.42);
}

TEST(Facets, face_that_crosses_itself_is_named) {
    Model model = unit_cube();
    move_vertex(model, vertex_at(model, {1, 1, 1}), {-1, 0.5, 1});
    const FaceId top = model.face_of(use_between(model, {0, 0, 1}, {1, 0, 1}));
    EXPECT_THAT([&] { return triangles(model, top); },
                ThrowsMessage<Error>(HasSubstr("face 5 cannot be triangulated")));
}

} // namespace
} // namespace mortise::nmg::test
