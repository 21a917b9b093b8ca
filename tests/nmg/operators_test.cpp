#include "mortise/math/error.h"
#include "mortise/nmg/facets.h"
#include "mortise/nmg/geometry.h"
#include "mortise/nmg/operators.h"
#include "mortise/nmg/validate.h"
#include "nmg/solids.h"

#include <gmock/gmock.h>

#include <functional>
#include <numbers>

namespace mortise::nmg::test {
namespace {

std::vector<Place> places(const std::vector<Vec3>& points) {
    return {points.begin(), points.end()};
}

std::vector<Place> square(double low, double high) {
    return places({{low, low, 0}, {high, low, 0}, {high, high, 0}, {low, high, 0}});
}

class Operators : public testing::Test {
protected:
    void TearDown() override {
        for (const Fault& fault : topology_faults(model)) ADD_FAILURE() << fault.message();
    }

    void expect_valid(const Counts& counts) const {
        EXPECT_EQ(faults_of(model), "");
        EXPECT_EQ(count(model), counts);
    }

    void expect_refusal(const std::function<void()>& edit, const char* cause) {
        const Model before = model;
        EXPECT_THAT(edit, testing::ThrowsMessage<Error>(testing::HasSubstr(cause)));
        EXPECT_TRUE(model == before);
    }

    VertexUseId corner(FaceId face, const Vec3& point) const {
        return find_corner(model, face, point, 0);
    }

    FaceId add_hole(FaceId face, std::vector<Place> corners) {
        std::ranges::reverse(corners);
        move_loop_to_face(model, make_wire_loop(model, shell, corners), face, LoopRole::hole);
        return face;
    }

    /// The shell has the same handle in it.
    FaceId start_with_cube() {
        model = unit_cube();
        return face_towards(model, {0, 0, 1});
    }

    Model model;
    RegionId region = make_region(model);
    ShellId shell = make_shell(model, region);
};

TEST_F(Operators, first_edge_uses_up_the_lone_vertex) {
    kill_shell(model, shell);
    shell = make_shell(model, region, Vec3(1, 2, 3));
    expect_valid({.vertices = 1, .shells = 1, .lone_vertices = 1});
    const VertexId vertex = lone_vertices(model, shell).at(0);
    const EdgeUseId use = make_wire_edge(model, shell, vertex, Vec3(1, 2, 5));
    expect_valid({.vertices = 2, .edges = 1, .shells = 1, .wire_edges = 1});
    EXPECT_EQ(model.start(use), vertex);
    EXPECT_EQ(model.radial(use), mate(use));
    EXPECT_EQ(bounds(model, shell).diagonal(), 2);
}

TEST_F(Operators, face_grows_from_a_vertex_as_the_paper_describes) {
    const LoopId loop = make_lone_vertex(model, shell, Vec3(0, 0, 0));
    const FaceId face = make_face(model, loop, {.leaf = 7});
    const EdgeUseId first = make_edge_on_vertex(model, loop);
    EXPECT_EQ(model.start(first), model.end(first));
    split_edge_use(model, split_edge_use(model, first, Vec3(2, 0, 0)), Vec3(0, 3, 0));
    set_plane(model, face, {Vec3(0, 0, 5), 0});
    expect_valid({3, 3, 1, 0, 1});
    EXPECT_EQ(area(model, face), 3);
    EXPECT_EQ(model.origin(face).leaf, 7U);
    expect_refusal([&] { make_edge_on_vertex(model, loop); }, "has edges already");
    expect_refusal([&] { make_face(model, loop); }, "is in a face already");
    expect_refusal([&] { set_plane(model, face, {Vec3::Zero(), 0}); }, "needs a finite plane");
}

TEST_F(Operators, make_wire_loop_takes_the_longest_circuit) {
    demote_loop(model, make_wire_loop(model, shell, places({{5, 0, 0}, {6, 0, 0}, {5, 1, 0}})));
    demote_loop(model, make_wire_loop(model, shell, square(0, 1)));
    make_wire_edge(model, shell, vertex_at(model, {1, 0, 0}), vertex_at(model, {5, 0, 0}));
    EXPECT_EQ(non_manifold(model).vertices.size(), 2U);
    EXPECT_EQ(model.edge_uses(make_wire_loop(model, shell)).count(), 4U);
    EXPECT_EQ(model.edge_uses(make_wire_loop(model, shell)).count(), 3U);
    expect_valid({.vertices = 7, .edges = 8, .shells = 1, .wire_loops = 2, .wire_edges = 1});
    expect_refusal([&] { make_wire_loop(model, shell); }, "has no circuit");
    const EdgeUseId left = *model.wire_edges(shell);
    expect_refusal([&] { make_wire_loop(model, std::vector{left}); }, "does not start where");
    expect_refusal([&] { make_wire_loop(model, std::vector{left, mate(left)}); }, "twice");
}

TEST_F(Operators, glued_faces_close_a_tetrahedron) {
    make_glued_face(model, shell, places({{0, 0, 0}, {0, 1, 0}, {1, 0, 0}}));
    const VertexId o = vertex_at(model, {0, 0, 0});
    const VertexId x = vertex_at(model, {1, 0, 0});
    const VertexId y = vertex_at(model, {0, 1, 0});
    make_glued_face(model, shell, std::vector<Place>{o, x, Vec3(0, 0, 1)});
    const VertexId z = vertex_at(model, {0, 0, 1});
    const FaceId side = make_glued_face(model, shell, std::vector<Place>{o, z, y});
    const FaceId lid = make_loose_face(model, shell, std::vector<Place>{x, y, z});
    expect_valid({4, 9, 4, 0, 1});
    glue_faces(model, lid, side);
    expect_valid({4, 8, 4, 0, 1});
    EXPECT_FALSE(is_closed(model, shell));
    glue_face(model, lid);
    expect_valid({4, 6, 4, 0, 1});
    EXPECT_TRUE(is_closed(model, shell));
    EXPECT_DOUBLE_EQ(volume(model, shell), 1. / 6);
    expect_refusal([&] { make_glued_face(model, shell, std::vector<Place>{x, y}); }, "3 corners");
    expect_refusal(
        [&] { make_loose_face(model, shell, std::vector<Place>{x, y, Vec3(NAN, 0, 0)}); },
        "must be finite");
}

TEST_F(Operators, pages_glued_in_any_order_end_up_in_radial_order) {
    const EdgeUseId spine = make_wire_edge(model, shell, Vec3(0, 0, 0), Vec3(0, 0, 1));
    for (const double angle : {3, 0, 4, 1, 2})
        make_glued_face(model, shell,
                        std::vector<Place>{model.start(spine), model.end(spine),
                                           Vec3(std::cos(angle), std::sin(angle), 0)});
    EXPECT_EQ(faults_of(model), "");
    std::vector<Index> order;
    for (const EdgeUseId use : model.radial_uses(spine))
        if (model.face_of(use)) order.push_back(model.face_of(use).index);
    std::ranges::rotate(order, std::ranges::find(order, 1U));
    EXPECT_THAT(order, testing::ElementsAre(1, 3, 4, 0, 2));
}

TEST_F(Operators, inserted_edge_has_no_length_until_its_end_is_moved) {
    const FaceId face = make_loose_face(model, shell, square(0, 2));
    const EdgeUseId use = use_between(model, {0, 0, 0}, {2, 0, 0});
    const EdgeUseId inserted = insert_edge(model, use);
    EXPECT_EQ(model.next(inserted), use);
    EXPECT_EQ(model.start(inserted), model.end(inserted));
    move_vertex_use(model, Model::vertex_use(use), Vec3(1, -1, 0));
    expect_valid({5, 5, 1, 0, 1});
    EXPECT_EQ(area(model, face), 5);
}

TEST_F(Operators, split_edge_splits_every_use_and_join_edges_undoes_it) {
    model = model_of({{0, 0, 0}, {1, 1, 0}});
    const EdgeUseId use = use_between(model, {1, 1, 0}, {1, 1, 1});
    expect_refusal([&] { split_edge_use(model, use, Vec3(1, 1, 0.5)); }, "shares its edge");
    expect_refusal([&] { join_edges(model, model.start(use)); }, "does not just lead");
    const EdgeUseId rest = split_edge(model, model.edge_of(use), Vec3(1, 1, 0.5));
    expect_valid({15, 24, 12, 0, 1});
    EXPECT_EQ(face_count(model, model.edge_of(rest)), 4U);
    EXPECT_EQ(euler(model), (Euler{18, 26, 12, 0, 2, 0}));
    EXPECT_EQ(face_count(model, join_edges(model, model.start(rest))), 4U);
    expect_valid({14, 23, 12, 0, 1});
}

TEST_F(Operators, kills_take_only_what_nothing_else_uses) {
    const FaceId top = start_with_cube();
    kill_face(model, top);
    expect_valid({8, 12, 5, 0, 1});
    kill_loop(model, *model.loops(face_towards(model, {1, 0, 0})));
    expect_valid({8, 11, 4, 0, 1});
    expect_refusal([&] { kill_face(model, top); }, "face 5 does not exist");
    make_shell(model, region, vertex_at(model, {0, 0, 0}));
    kill_shell(model, shell);
    expect_valid({.vertices = 1, .shells = 1, .lone_vertices = 1});
    kill_region(model, region);
    expect_valid({});
    EXPECT_TRUE(model.regions().empty());
}

TEST_F(Operators, killing_edge_uses_shrinks_a_loop_to_a_vertex) {
    const FaceId face = make_loose_face(model, shell, square(0, 2));
    const LoopId loop = *model.loops(face);
    kill_edge_use(model, *model.edge_uses(loop));
    expect_valid({3, 3, 1, 0, 1});
    EXPECT_EQ(area(model, face), 2);
    expect_refusal([&] { kill_vertex_use(model, *model.vertex_uses(loop)); }, "end of an edge");
    for (int i = 0; i < 3; ++i) kill_edge_use(model, *model.edge_uses(loop));
    expect_valid({1, 0, 1, 0, 1});
    kill_vertex_use(model, *model.vertex_uses(loop));
    expect_valid({.shells = 1});
}

TEST_F(Operators, cube_is_demoted_step_by_step_to_nothing) {
    start_with_cube();
    for (const FaceId face : collect(model.faces())) demote_face(model, face);
    expect_valid({.vertices = 8, .edges = 12, .shells = 1, .wire_loops = 6});
    expect_refusal([&] { demote_edge(model, EdgeUseId{0}); }, "is in a loop");
    for (const LoopId loop : collect(model.loops())) demote_loop(model, loop);
    expect_valid({.vertices = 8, .edges = 12, .shells = 1, .wire_edges = 24});
    for (const EdgeUseId use : collect(model.wire_edges(shell))) demote_edge(model, use);
    expect_valid({.vertices = 8, .shells = 1, .lone_vertices = 8});
    expect_refusal([&] { demote_loop(model, *model.wire_loops(shell)); }, "can only be killed");
    for (const LoopId loop : collect(model.loops())) kill_loop(model, loop);
    expect_valid({.shells = 1});
}

TEST_F(Operators, demoted_face_still_shares_its_edges_and_can_be_filled_again) {
    const LoopId rim = demote_face(model, start_with_cube()).at(0);
    expect_valid({.vertices = 8, .edges = 12, .faces = 5, .shells = 1, .wire_loops = 1});
    EXPECT_EQ(open_edges(model).size(), 4U);
    make_face(model, rim);
    EXPECT_EQ(euler(model), (Euler{8, 12, 6, 0, 1, 0}));
}

TEST_F(Operators, vertex_loop_is_demoted_to_a_lone_vertex) {
    const LoopId point = make_vertex_loop(model, start_with_cube(), Vec3(0.5, 0.5, 1));
    EXPECT_EQ(euler(model), (Euler{9, 12, 6, 1, 1, 0}));
    demote_loop(model, point);
    expect_valid({.vertices = 9, .edges = 12, .faces = 6, .shells = 1, .lone_vertices = 1});
}

TEST_F(Operators, unglue_opens_an_edge_and_glue_closes_it) {
    start_with_cube();
    const EdgeUseId use = use_between(model, {0, 0, 1}, {1, 0, 1});
    const EdgeUseId other = model.radial(use);
    unglue_edge(model, use);
    expect_valid({8, 13, 6, 0, 1});
    EXPECT_EQ(open_edges(model).size(), 2U);
    expect_refusal([&] { glue_edge(model, other, model.next(use)); }, "has other ends");
    expect_refusal([&] { glue_edge(model, use, mate(use)); }, "to itself");
    glue_edge(model, other, mate(use));
    EXPECT_EQ(model.radial(other), use);
    EXPECT_EQ(euler(model), (Euler{8, 12, 6, 0, 1, 0}));
}

TEST_F(Operators, corner_moves_to_its_own_vertex_and_is_joined_back) {
    const FaceId top = start_with_cube();
    const VertexId old = vertex_at(model, {1, 1, 1});
    const VertexId loose = move_vertex_use(model, corner(top, {1, 1, 1}), Vec3(1, 1, 1));
    expect_valid({9, 14, 6, 0, 1});
    move_vertex(model, loose, {2, 2, 1});
    EXPECT_EQ(area(model, top), 2);
    expect_refusal([&] { join_vertices(model, old, old); }, "to itself");
    join_vertices(model, old, loose);
    glue_face(model, top);
    expect_valid({8, 12, 6, 0, 1});
    EXPECT_TRUE(is_closed(model));
}

TEST_F(Operators, flipping_every_face_turns_a_solid_inside_out) {
    model = model_of(block({0, 0, 0}, {3, 3, 1}) - Voxels{{1, 1, 0}});
    const Model before = model;
    for (const FaceId face : model.faces()) flip_face(model, face);
    EXPECT_EQ(faults_of(model), "");
    EXPECT_DOUBLE_EQ(total_volume(model), -8);
    for (const FaceId face : model.faces()) flip_face(model, face);
    EXPECT_TRUE(model == before);
}

TEST_F(Operators, split_face_and_join_faces_keep_the_solid_closed) {
    const FaceId top = start_with_cube();
    expect_refusal([&] { split_face(model, corner(top, {0, 0, 1}), corner(top, {1, 0, 1})); },
                   "has an edge to");
    const FaceId part = split_face(model, corner(top, {0, 0, 1}), corner(top, {1, 1, 1}));
    expect_valid({8, 13, 7, 0, 1});
    EXPECT_EQ(area(model, part), 0.5);
    EXPECT_EQ(model.origin(part), model.origin(top));
    EXPECT_TRUE(is_closed(model));
    const FaceId joined = join_faces(model, use_between(model, {0, 0, 1}, {1, 1, 1}));
    expect_valid({8, 12, 6, 0, 1});
    EXPECT_EQ(area(model, joined), 1);
}

TEST_F(Operators, split_face_deals_out_the_holes) {
    const FaceId face = make_loose_face(model, shell, square(0, 10));
    add_hole(add_hole(face, square(1, 2)), square(7, 9));
    const FaceId part = split_face(model, corner(face, {10, 0, 0}), corner(face, {0, 10, 0}));
    expect_valid({12, 13, 2, 2, 1});
    EXPECT_THAT((std::vector{area(model, face), area(model, part)}),
                testing::UnorderedElementsAre(49, 46));
}

TEST_F(Operators, cut_across_the_bay_of_a_hole_frees_the_bay) {
    const FaceId face = make_loose_face(model, shell, square(0, 10));
    add_hole(face, places({{2, 2, 0}, {6, 2, 0}, {4, 4, 0}, {6, 6, 0}, {2, 6, 0}}));
    const Model before = model;
    for (const auto& [from, to] : {std::pair{2, 6}, {6, 2}}) {
        model = before;
        const FaceId bay =
            split_face(model, corner(face, Vec3(6, from, 0)), corner(face, Vec3(6, to, 0)));
        expect_valid({9, 10, 2, 1, 1});
        EXPECT_EQ(area(model, bay), 4);
    }
}

TEST_F(Operators, ring_is_bridged_split_and_joined_again) {
    const FaceId face = add_hole(make_loose_face(model, shell, square(0, 3)), square(1, 2));
    const VertexUseId inner = corner(face, {1, 1, 0});
    expect_refusal([&] { split_face(model, inner, corner(face, {0, 0, 0})); }, "another loop");
    bridge_loops(model, inner, corner(face, {0, 0, 0}));
    expect_valid({8, 9, 1, 0, 1});
    split_face(model, corner(face, {2, 2, 0}), corner(face, {3, 3, 0}));
    expect_valid({8, 10, 2, 0, 1});
    const FaceId ring = join_faces(model, use_between(model, {2, 2, 0}, {3, 3, 0}));
    expect_valid({8, 8, 1, 1, 1});
    EXPECT_EQ(area(model, ring), 8);
}

TEST_F(Operators, spur_to_a_vertex_loop_is_simplified_away) {
    const FaceId top = start_with_cube();
    const LoopId point = make_vertex_loop(model, top, Vec3(0.5, 0.5, 1));
    bridge_loops(model, *model.vertex_uses(point), corner(top, {0, 0, 1}));
    expect_valid({9, 13, 6, 0, 1});
    EXPECT_EQ(triangles(model, top).size(), 4U);
    simplify_loop(model, *model.loops(top));
    expect_valid({8, 12, 6, 0, 1});
}

TEST_F(Operators, join_loops_kills_the_edge_between_them) {
    const FaceId face = make_loose_face(model, shell, square(0, 1));
    const std::vector<Place> gable{vertex_at(model, {1, 1, 0}), vertex_at(model, {1, 0, 0}),
                                   Vec3(2, 0, 0)};
    move_loop_to_face(model, make_wire_loop(model, shell, gable), face, LoopRole::outline);
    const EdgeUseId seam = use_between(model, {1, 0, 0}, {1, 1, 0});
    expect_refusal([&] { join_loops(model, model.edge_of(seam)); }, "not between just two loops");
    glue_face(model, face);
    join_loops(model, model.edge_of(seam));
    expect_valid({5, 5, 1, 0, 1});
    EXPECT_EQ(area(model, face), 1.5);
}

TEST_F(Operators, faces_are_not_joined_across_a_contact) {
    model = model_of({{0, 0, 0}, {1, 1, 0}});
    expect_refusal([&] { join_faces(model, use_between(model, {1, 1, 0}, {1, 1, 1})); },
                   "not between just two faces");
}

TEST_F(Operators, faces_and_wires_move_between_shells) {
    const FaceId top = start_with_cube();
    const ShellId other = make_shell(model, region, Vec3(5, 5, 5));
    make_wire_edge(model, other, Vec3(6, 6, 6), Vec3(7, 7, 7));
    move_face(model, top, other);
    EXPECT_FALSE(is_closed(model, shell));
    EXPECT_TRUE(is_closed(model));
    join_shells(model, shell, other);
    expect_valid({11, 13, 6, 0, 1, 0, 1, 1});
    EXPECT_TRUE(is_closed(model, shell));
}

TEST_F(Operators, simplify_recovers_the_faces_from_loose_triangles) {
    Mesh mesh(block({0, 0, 0}, {5, 5, 1}) - Voxels{{2, 2, 0}});
    Boundary soup = mesh.add_blade({1, 1, 1}, {2, 1, 1}, 1)
                        .add_tetrahedron({{{4, 4, 1}, {4, 4, 2}, {5, 4, 2}, {4, 5, 2}}})
                        .boundary();
    soup.faces.resize(soup.triangles.size());
    for (Index i = 0; i < soup.face_of.size(); ++i) soup.face_of[i] = i;
    model = Model(soup);
    simplify(model, tolerance);
    expect_valid({24, 36, 18, 4, 1});
    EXPECT_EQ(non_manifold(model).edges.size(), 1U);
    EXPECT_EQ(non_manifold(model).vertices.size(), 1U);
}

TEST_F(Operators, simplify_drops_what_is_covered_and_keeps_the_rest) {
    const FaceId top = start_with_cube();
    make_vertex_loop(model, top, Vec3(0.5, 0.5, 1));
    make_shell(model, region);
    make_lone_vertex(model, shell, vertex_at(model, {0, 0, 0}));
    make_lone_vertex(model, shell, Vec3(9, 9, 9));
    const EdgeUseId use = use_between(model, {0, 0, 1}, {1, 0, 1});
    glue_edge(model, use, make_wire_edge(model, shell, model.start(use), model.end(use)));
    split_edge_use(model, make_wire_edge(model, shell, Vec3(3, 0, 0), Vec3(5, 0, 0)),
                   Vec3(4, 0, 0));
    simplify(model, tolerance);
    expect_valid({11, 13, 6, 0, 1, 0, 1, 1});
}

TEST_F(Operators, simplify_does_not_creep_around_a_fine_curve) {
    std::vector<Vec3> circle(2000);
    for (std::size_t i = 0; i < circle.size(); ++i)
        circle[i] = Eigen::AngleAxisd(i * std::numbers::pi / 1000, Vec3::UnitZ()) * Vec3::UnitX();
    const LoopId loop = make_wire_loop(model, shell, places(circle));
    simplify(model, 1e-3);
    EXPECT_LT(model.edges().size(), 500U);
    for (const EdgeUseId use : model.edge_uses(loop))
        EXPECT_GE(midpoint(model, use).norm(), 1 - 1e-3);
}

} // namespace
} // namespace mortise::nmg::test
