#include "commands/console_fixture.h"
#include "mortise/edit/display_follower.h"
#include "mortise/render/camera.h"
#include "mortise/render/stage.h"

#include <glm/gtc/packing.hpp>

#include <random>

namespace mortise {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

Vec3 to_eigen(const glm::vec3& vector) {
    return {vector.x, vector.y, vector.z};
}

TEST(Camera, agrees_with_the_view_and_keeps_the_extent_in_depth) {
    std::mt19937 random(3);
    std::uniform_real_distribution<double> any(-1, 1);
    for (int i = 0; i < 200; ++i) {
        const View view{.centre = Vec3(any(random), any(random), any(random)) * 1e9,
                        .azimuth = 180 * any(random),
                        .elevation = 90 * any(random),
                        .twist = 180 * any(random),
                        .size = 100,
                        .perspective = i % 2 ? 40.0 : 0.0,
                        .aspect = 1.5};
        const Camera camera(view, Bounds{view.centre, view.centre}.grown(30));
        const Vec3 offset = Vec3(any(random), any(random), any(random)) * 30;
        const glm::vec4 clip =
            camera.clip_from_centred() * glm::vec4(offset.x(), offset.y(), offset.z(), 1);
        const Vec3 device = to_eigen(clip) / clip.w;
        const Vec2 screen = view.project(view.centre + offset);
        EXPECT_NEAR(device.x(), screen.x(), 1e-5);
        EXPECT_NEAR(device.y(), screen.y() * view.aspect, 1e-5);
        EXPECT_LT(std::abs(device.z()), 1);
        EXPECT_LT((camera.unproject(device) - view.centre - offset).norm(), 1e-3);
    }
}

TEST(Camera, a_split_point_keeps_micrometres_a_thousand_kilometres_away) {
    const Vec3 point(1e9 + 0.123, -1e9 - 0.456, 1e9 + 7.89);
    const SplitPoint parts = split(point);
    EXPECT_LT((to_eigen(parts.high) + to_eigen(parts.low) - point).norm(), 1e-5);
}

TEST(Grid, is_in_the_working_unit_and_under_the_model) {
    const Bounds model{Vec3(0, 0, -7), Vec3(10, 10, 10)};
    const Grid ground = grid_for({.size = 25.4 * 50}, model, 25.4);
    EXPECT_DOUBLE_EQ(ground.spacing, 25.4);
    EXPECT_EQ(ground.origin.z(), -7);
    EXPECT_EQ(grid_for({.azimuth = 0, .elevation = 0}, model, 1).v_axis, 2);
}

TEST(DrawList, any_mix_of_instances_takes_few_calls) {
    std::mt19937 random(5);
    for (const unsigned most_copies : {1U, 3U, 300U, 200'000U}) {
        DrawListBuilder builder;
        Index total = 0;
        while (total < 100'000) {
            const auto geometry = std::make_shared<Geometry>(Geometry{.vertices{{}}, .indices{0}});
            for (unsigned n = 1 + random() % most_copies; n > 0; --n)
                builder.add(geometry, Mat4::Identity(), total++);
        }
        const DrawList list = std::move(builder).finish();
        const std::size_t instanced = instanced_group_count(list);
        const std::size_t rounds =
            instanced < list.groups.size() ? list.groups[instanced].count : 0;
        EXPECT_LE(instanced + rounds, std::min<double>(most_copies, 2 * std::sqrt(total)));
        EXPECT_EQ(list.placements.size(), total);
    }
}

class Pictures : public ConsoleTest {
protected:
    Pictures() {
        open(R"(
put rod.s tgc V {0 0 0} H {0 0 30} A {10 0 0} B {0 10 0} C {10 0 0} D {0 10 0}
put bore.s tgc V {0 0 0} H {0 0 30} A {5 0 0} B {0 5 0} C {5 0 0} D {0 5 0}
put tube.r comb region yes tree {- {l rod.s} {l bore.s}}
put broken.r comb region yes tree {u {l rod.s} {l absent.s}}
put left comb region no tree {l tube.r {-1 0 0 -50 0 1 0 0 0 0 1 0 0 0 0 1}}
put right comb region no tree {l tube.r {1 0 0 50 0 1 0 0 0 0 1 0 0 0 0 1}}
put all comb region no tree {u {u {l left} {l tube.r}} {l right}}
)");
        result_of("tol rel 0 norm 15");
    }

    const Picture& after(const std::string& script) {
        result_of(script + "; wait");
        return **stage.picture;
    }

    static const Geometry& only(const Picture& picture, Layer layer) {
        EXPECT_EQ(picture.layer(layer).groups.size(), 1);
        return *picture.layer(layer).groups.at(0).geometry;
    }

    Stage stage{editor};
};

TEST_F(Pictures, the_wireframe_comes_first_and_the_solids_replace_it) {
    std::vector<PicturePtr> seen;
    const Subscription watch = stage.picture.subscribe([&] { seen.push_back(*stage.picture); });
    after("ev all");
    ASSERT_GE(seen.size(), 2);
    EXPECT_EQ(seen.front()->layer(Layer::wires).placements.size(), 3);
    EXPECT_EQ(seen.front()->unevaluated, 3);
    EXPECT_EQ(seen.back()->layer(Layer::wires).placements.size(), 0);
    EXPECT_EQ(seen.back()->layer(Layer::surfaces).placements.size(), 3);
    EXPECT_EQ(seen.back()->triangles, 3 * 8 * 12);
}

TEST_F(Pictures, a_tube_has_radial_normals_and_lines_on_its_rims_alone) {
    const Picture& picture = after("ev tube.r");
    const Geometry& surface = only(picture, Layer::surfaces);
    // Each of the 48 points once for its wall and once for its end.
    EXPECT_EQ(surface.vertices.size(), 96);
    for (const Vertex& vertex : surface.vertices) {
        const Vec3 normal = to_eigen(glm::unpackSnorm3x10_1x2(vertex.normal));
        const Vec3 radial(vertex.position.x, vertex.position.y, 0);
        const Vec3 wall = radial.normalized() * (radial.norm() > 7 ? 1 : -1);
        const Vec3 end(0, 0, vertex.position.z > 0 ? 1 : -1);
        EXPECT_LT(std::min((normal - wall).norm(), (normal - end).norm()), 0.005);
    }
    EXPECT_EQ(only(picture, Layer::edges).indices.size(), 2 * 4 * 12);
    EXPECT_EQ(only(after("E tube.r"), Layer::facet_edges).indices.size(), 2 * 6 * 12);
}

TEST_F(Pictures, a_whisker_stands_on_each_face_and_not_in_its_hole) {
    const Geometry& whiskers = only(after("ev -n tube.r"), Layer::whiskers);
    EXPECT_EQ(whiskers.indices.size(), 2 * (12 + 12 + 2));
    for (std::size_t foot = 0; foot < whiskers.vertices.size(); foot += 2)
        EXPECT_GT(to_eigen(whiskers.vertices[foot].position).head<2>().norm(), 4.8);
}

TEST_F(Pictures, only_what_is_subtracted_is_dashed) {
    const Geometry& wires = only(after("e tube.r"), Layer::wires);
    ASSERT_FALSE(wires.vertices.empty());
    for (const Vertex& vertex : wires.vertices)
        EXPECT_EQ(vertex.dash > 0, to_eigen(vertex.position).head<2>().norm() < 7);
}

TEST_F(Pictures, rough_wires_have_as_few_segments_as_the_deviation_allows) {
    const Geometry& wires = only(after("e rod.s"), Layer::wires);
    // A chord of an eighth of the circle strays by 0.76, and one of a quarter by 2.9.
    EXPECT_EQ(roughened(wires, 1).indices.size(), 2 * (8 + 8 + 4));
    EXPECT_EQ(roughened(wires, 3).indices.size(), 2 * (4 + 4 + 4));
    EXPECT_EQ(roughened(wires, 0).indices.size(), wires.indices.size());
}

TEST_F(Pictures, instances_share_geometry_and_an_unchanged_region_keeps_it) {
    const auto drawings = after("ev all").drawings;
    EXPECT_EQ(drawings[1], drawings[2]);
    EXPECT_EQ(drawings[0]->boundary, drawings[1]->boundary);
    EXPECT_THAT(after("d /all/right").drawings, ElementsAre(drawings[0], drawings[1]));
    EXPECT_NE(after("tol norm 5").drawings[0], drawings[0]);
}

TEST_F(Pictures, a_part_of_a_region_can_be_added_to_it_but_not_taken_from_it) {
    EXPECT_EQ(after("ev tube.r; e tube.r/bore.s").layer(Layer::wires).placements.size(), 1);
    EXPECT_EQ(after("d tube.r/bore.s").drawings.size(), 1);
    EXPECT_THAT(failure_of("d tube.r/bore.s"), HasSubstr("whole or not at all"));
}

TEST_F(Pictures, an_edit_remakes_only_the_regions_that_it_touches) {
    const auto drawings = after("ev tube.r broken.r").drawings;
    const Picture& edited = after("adjust bore.s H {0 0 10}");
    EXPECT_EQ(edited.drawings[0], drawings[0]);
    // A 12-gon has the area 3r².
    EXPECT_NEAR(volume(*edited.drawings[1]->boundary), 3 * 100 * 30 - 3 * 25 * 10, 1e-6);
}

TEST_F(Pictures, a_new_combination_takes_the_place_of_its_members_until_it_is_undone) {
    const DisplayFollower follower(editor);
    EXPECT_EQ(result_of("ev rod.s bore.s; r cup.r u rod.s; who"), "bore.s cup.r");
    EXPECT_EQ(result_of("r cup.r - bore.s; who"), "cup.r");
    EXPECT_EQ(result_of("mvall cup.r mug.r; who"), "mug.r");
    EXPECT_EQ(result_of("undo; undo; who"), "bore.s cup.r");
    EXPECT_EQ(result_of("undo; who"), "bore.s rod.s");
    EXPECT_EQ(result_of("redo 2; who"), "cup.r");
}

TEST_F(Pictures, a_problem_is_kept_under_its_path) {
    EXPECT_TRUE(after("ev broken.r").problems.contains("/broken.r/absent.s"));
}

TEST_F(Pictures, a_cancelled_or_refused_picture_says_so_and_can_be_finished) {
    result_of("ev all");
    editor.jobs.cancel_all();
    after("");
    EXPECT_THAT(*stage.shortfall, HasSubstr("cancelled"));
    EXPECT_EQ(after("refresh").layer(Layer::surfaces).placements.size(), 3);
    EXPECT_EQ(*stage.shortfall, "");
    after("tol norm 1e-7");
    EXPECT_THAT(*stage.shortfall, HasSubstr("facets"));
}

TEST_F(Pictures, a_selected_primitive_is_outlined_in_its_place) {
    after("ev all; select all/right/tube.r/bore.s");
    const DrawList& ghost = (*stage.ghost)->lines;
    EXPECT_EQ((*stage.ghost)->surfaces.placements.size(), 1);
    ASSERT_EQ(ghost.placements.size(), 1);
    EXPECT_LT((ghost.bounds.centre() - Vec3(50, 0, 15)).norm(), 1e-9);
    EXPECT_THAT(selected_parts(**stage.picture, {"/all/left"}), ElementsAre(true, false, false));
}

} // namespace
} // namespace mortise
