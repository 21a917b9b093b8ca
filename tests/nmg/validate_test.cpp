#include "mortise/nmg/geometry.h"
#include "mortise/nmg/surgery.h"
#include "mortise/nmg/validate.h"
#include "nmg/solids.h"

#include <gmock/gmock.h>

namespace mortise::nmg::test {
namespace {

using enum Fault::Kind;
using testing::Contains;
using testing::Field;
using testing::HasSubstr;

class Validator : public testing::Test {
protected:
    void expect_fault(Fault::Kind kind) const {
        EXPECT_THAT(validate(model, tolerance), Contains(Field(&Fault::kind, kind)))
            << faults_of(model);
    }

    void add_triangle_to_top(const Vec3& corner, LoopRole role, bool clockwise) {
        std::vector<Place> corners{corner, Vec3(corner + Vec3(0.2, 0, 0)),
                                   Vec3(corner + Vec3(0, 0.2, 0))};
        if (clockwise) std::swap(corners[1], corners[2]);
        move_loop_to_face(model, make_wire_loop(model, ShellId{0}, corners), top, role);
    }

    Model model = model_of({{0, 0, 0}, {1, 1, 0}});
    Tables& tables = Surgery(model).tables();
    const EdgeUseId use = use_between(model, {0, 0, 1}, {1, 0, 1});
    const FaceId top = model.face_of(use);
};

TEST_F(Validator, finds_a_link_to_a_dead_element) {
    tables.vertices.remove(model.start(use));
    expect_fault(dead_reference);
    EXPECT_THAT(faults_of(model), HasSubstr("which does not exist"));
}

TEST_F(Validator, finds_a_face_that_its_shell_does_not_list) {
    tables.faces[top].shell = make_shell(model, RegionId{0});
    expect_fault(broken_list);
}

TEST_F(Validator, finds_a_loop_that_skips_an_edge) {
    Surgery(model).unchain(use);
    Surgery(model).remove_uses(use);
    expect_fault(broken_loop);
}

TEST_F(Validator, finds_uses_of_one_edge_with_different_ends) {
    Surgery(model).share_edge(model.next(use), use);
    expect_fault(broken_radial);
}

TEST_F(Validator, finds_any_single_wrong_link) {
    make_wire_edge(model, ShellId{0}, model.start(use), Vec3(5, 5, 5));
    make_vertex_loop(model, top, Vec3(0.5, 0.5, 1));
    make_shell(model, make_region(model), Vec3(7, 7, 7));
    const Model sound = model;
    // Which member of a circular list comes first is free, so those links can only be cut.
    const auto cut = [&](auto& link) {
        if (!link) return;
        link = {};
        EXPECT_FALSE(topology_faults(model).empty());
        model = sound;
    };
    const auto bend = [&](auto& link) {
        for (const Index wrong : {0U, 1U, link.index ^ 1U, link.index + 2, 1000000U, no_index}) {
            if (wrong == link.index) continue;
            const Index right = std::exchange(link.index, wrong);
            EXPECT_FALSE(topology_faults(model).empty()) << right << " became " << wrong;
            link.index = right;
        }
    };
    const auto bend_neighbours = [&](auto& table) {
        for (const auto id : table) {
            bend(table[id].links.next);
            bend(table[id].links.previous);
        }
    };
    bend_neighbours(tables.shells);
    bend_neighbours(tables.faces);
    bend_neighbours(tables.loops);
    bend_neighbours(tables.vertex_uses);
    for (const RegionId id : sound.regions()) cut(tables.regions[id].first_shell);
    for (const ShellId id : sound.shells()) {
        bend(tables.shells[id].region);
        cut(tables.shells[id].first_face);
        cut(tables.shells[id].first_wire_loop);
        cut(tables.shells[id].first_wire_edge);
    }
    for (const FaceId id : sound.faces()) {
        bend(tables.faces[id].shell);
        cut(tables.faces[id].first_loop);
    }
    for (const LoopId id : sound.loops()) {
        bend(tables.loops[id].face);
        bend(tables.loops[id].shell);
        cut(tables.loops[id].first_use);
    }
    for (const EdgeId id : sound.edges()) cut(tables.edges[id].first_use);
    for (const VertexId id : sound.vertices()) cut(tables.vertices[id].first_use);
    for (const EdgeUseId id : sound.tables().edge_uses) {
        bend(tables.edge_uses[id].edge);
        bend(tables.edge_uses[id].next);
        bend(tables.edge_uses[id].loop_use);
        bend(tables.edge_uses[id].shell);
        bend(tables.edge_uses[id].radial);
        bend(tables.vertex_uses[Model::vertex_use(id)].vertex);
    }
    EXPECT_EQ(faults_of(model), "");
}

TEST_F(Validator, finds_numbers_that_are_not_finite) {
    tables.vertices[model.start(use)].position.x() = NAN;
    tables.faces[top].normal *= 2;
    EXPECT_THAT(validate(model, tolerance),
                testing::ElementsAre(Field(&Fault::kind, not_finite),
                                     Field(&Fault::element, Element(top))));
}

TEST_F(Validator, says_where_a_face_is_bent_and_by_how_much) {
    move_vertex(model, model.start(use), {0, 0, 1.25});
    EXPECT_EQ(faults_of(model), "face 5 has a corner 0.25 mm off its plane at (0, 0, 1.25)\n");
    EXPECT_TRUE(validate(model, 0.3).empty());
}

TEST_F(Validator, finds_an_edge_with_no_length) {
    insert_edge(model, use);
    expect_fault(zero_length);
}

TEST_F(Validator, finds_an_outline_that_runs_clockwise) {
    set_plane(model, top, {-Vec3::UnitZ(), -1});
    expect_fault(loop_orientation);
}

TEST_F(Validator, finds_a_hole_that_runs_counter_clockwise) {
    add_triangle_to_top({0.2, 0.2, 1}, LoopRole::hole, false);
    expect_fault(loop_orientation);
}

TEST_F(Validator, finds_a_hole_outside_its_face) {
    add_triangle_to_top({3, 3, 1}, LoopRole::hole, true);
    expect_fault(loop_nesting);
}

TEST_F(Validator, finds_an_outline_inside_its_face) {
    add_triangle_to_top({0.2, 0.2, 1}, LoopRole::outline, false);
    expect_fault(loop_nesting);
}

TEST_F(Validator, finds_a_face_with_no_outline) {
    tables.loops[model.loop_of(use)].role = LoopRole::hole;
    EXPECT_THAT(faults_of(model), HasSubstr("has no outline"));
}

TEST_F(Validator, says_where_loops_cross) {
    add_triangle_to_top({0.9, 0.5, 1}, LoopRole::hole, true);
    EXPECT_THAT(faults_of(model), HasSubstr("face 5 has edges that cross at (1, 0."));
}

TEST_F(Validator, finds_faces_out_of_radial_order) {
    // Swapping the first and third of four faces keeps them alternating.
    const auto around = collect(model.radial_uses(use_between(model, {1, 1, 0}, {1, 1, 1})));
    glue_edge(model, around[1], around[0]);
    glue_edge(model, around[3], around[2]);
    EXPECT_TRUE(is_closed(model));
    EXPECT_THAT(faults_of(model), testing::EndsWith("out of radial order at (1, 1, 0.5)\n"));
}

TEST_F(Validator, finds_a_flipped_face_at_each_of_its_edges) {
    flip_face(model, top);
    EXPECT_THAT(
        validate(model, tolerance),
        testing::AllOf(testing::SizeIs(4), testing::Each(Field(&Fault::kind, face_orientation))));
    EXPECT_FALSE(is_closed(model));
}

} // namespace
} // namespace mortise::nmg::test
