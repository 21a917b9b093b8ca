#include "commands/console_fixture.h"
#include "mortise/edit/edit_state.h"
#include "mortise/model/expansion_memory.h"
#include "mortise/render/quality.h"
#include "mortise/render/slice.h"
#include "mortise/render/stage.h"

#include <fmt/core.h>
#include <glm/geometric.hpp>

#include <map>
#include <random>

namespace mortise {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

class Staged : public ConsoleTest {
protected:
    Staged() {
        open(R"(
put rod.s tgc V {0 0 0} H {0 0 30} A {10 0 0} B {0 10 0} C {10 0 0} D {0 10 0}
put bore.s tgc V {0 0 0} H {0 0 30} A {5 0 0} B {0 5 0} C {5 0 0} D {0 5 0}
put ball.s ell V {0 40 10} A {10 0 0} B {0 10 0} C {0 0 10}
put tube.r comb region yes tree {- {l rod.s} {l bore.s}}
put ball.r comb region yes tree {l ball.s}
put left comb region no tree {l tube.r {-1 0 0 -50 0 1 0 0 0 0 1 0 0 0 0 1}}
put all comb region no tree {u {u {l left} {l tube.r}} {l ball.r}}
)");
        result_of("tol rel 0 norm 15; ev all; wait");
    }

    const Picture& picture() { return **stage.picture; }
    const Database& database() { return editor.document.database(); }

    /// How far the bore has been drawn out of the tube. A 12-gon has the area 3r².
    static double bore_height_in(const Picture& shown) {
        return std::round((volume(*shown.drawings[1]->boundary) - 3 * 75 * 30) / (3 * 25));
    }

    std::vector<DisplayMode> modes_after(const std::string& script) {
        result_of(script + "; wait");
        std::vector<DisplayMode> modes;
        for (const DrawingPtr& drawing : picture().drawings) modes.push_back(drawing->mode);
        return modes;
    }

    double measured(const std::string& what) { return std::stod(result_of("measure " + what)); }

    Stage stage{editor};
};

TEST_F(Staged, a_drag_shows_the_step_in_flight_and_then_the_newest) {
    const PicturePtr before = *stage.picture;
    std::vector<double> seen;
    const Subscription watch = stage.picture.subscribe([&] {
        EXPECT_TRUE(picture().layer(Layer::wires).groups.empty());
        seen.push_back(bore_height_in(picture()));
    });
    EditState state = EditState::of_primitive(resolve_path(database(), "bore.s"), {});
    for (int step = 0; step < 20; ++step) {
        state.translate({0, 0, 1});
        editor.document.set_pending(std::make_shared<const EditState>(state));
    }
    result_of("wait");
    EXPECT_THAT(seen, ElementsAre(1, 20));
    EXPECT_EQ(picture().scene->regions[2].tree, before->scene->regions[2].tree);
    EXPECT_EQ(picture().drawings[2], before->drawings[2]);

    state.translate({0, 0, 1});
    editor.document.set_pending(std::make_shared<const EditState>(state));
    editor.document.set_pending(nullptr);
    result_of("wait");
    EXPECT_THAT(seen, ElementsAre(1, 20, 0)) << "giving up does not wait for the step";
}

TEST_F(Staged, the_facet_limit_applies_and_raising_it_finishes_the_picture) {
    editor.facet_limit.set(10);
    result_of("tol norm 5; wait");
    EXPECT_THAT(*stage.shortfall, HasSubstr("facets"));
    editor.facet_limit.set(1e6);
    result_of("wait");
    EXPECT_EQ(*stage.shortfall, "");
    EXPECT_EQ(picture().drawings[1]->boundary->triangles.size(), 8 * 36);
}

std::string describe(const Scene& scene) {
    std::string text;
    for (const RegionInstance& region : scene.regions) {
        text += fmt::format("{} {} {} {} {}\n", region.path, content_hash(*region.tree).low,
                            region.world_from_region.sum(), region.bounds.diagonal(),
                            region.properties.region);
        for (const CsgTree::Leaf& leaf : region.tree->leaves) text += leaf.path + '\n';
    }
    for (const SceneWarning& warning : scene.warnings)
        text += warning.path + ' ' + warning.object + ' ' + warning.message + '\n';
    return text;
}

TEST_F(Staged, an_expansion_with_a_memory_is_the_same_as_one_without) {
    std::mt19937 random(11);
    const auto any_name = [&] { return fmt::format("n{}", random() % 9); };
    const auto any_leaf = [&] {
        return fmt::format("{{l {} {{{} 0 0 {} 0 1 0 0 0 0 1 0 0 0 0 1}}}}", any_name(),
                           1 + random() % 4 / 3, random() % 3);
    };
    const auto any_object = [&](const std::string& name) {
        const std::string body =
            random() % 2
                ? fmt::format("ell V {{0 0 0}} A {{{} 0 0}} B {{0 1 0}} C {{0 0 1}}", random() % 5)
                : fmt::format("comb region {} tree {{{} {} {}}}", random() % 2 ? "yes" : "no",
                              "uu-n"[random() % 4], any_leaf(), any_leaf());
        return parse_database("title t\nput " + name + ' ' + body, "t.asc").database.at(name);
    };
    Database edited = parse_database("title t\nput top comb region no tree {u {u {l n0} {l n1}} "
                                     "{u {l n2} {l n0}}}",
                                     "t.asc")
                          .database;
    const std::vector<std::string> top{"top"};
    ExpansionMemory memory;
    for (int step = 0; step < 1500; ++step) {
        if (random() % 8 == 0)
            edited.erase(any_name());
        else
            edited.put(any_object(any_name()));
        if (step % 7 == 0) {
            Progress stopped;
            stopped.cancel();
            EXPECT_THROW(expand(edited, top, {}, stopped, memory), Cancelled);
        }
        ASSERT_EQ(describe(expand(edited, top, {}, Progress::unwatched(), memory)),
                  describe(expand(edited, top)))
            << "at step " << step;
    }
}

TEST_F(Staged, a_style_reaches_what_is_named_and_shows_nothing_that_was_erased) {
    using enum DisplayMode;
    EXPECT_THAT(modes_after("style xray tube.r"), ElementsAre(xray, xray, shaded));
    EXPECT_THAT(modes_after("style flat /all/tube.r/bore.s"), ElementsAre(xray, flat, shaded));
    EXPECT_THAT(modes_after("erase /all/left; style hidden /all"),
                ElementsAre(hidden_line, hidden_line));
    EXPECT_THAT(failure_of("style flat /all/left"), HasSubstr("not shown"));
    EXPECT_THAT(failure_of("style glossy"), HasSubstr("glossy"));
    result_of("whiskers on ball.r; style shaded; wait");
    EXPECT_EQ(picture().layer(Layer::whiskers).placements.size(), 1);
    EXPECT_THAT(modes_after("B -m4 ball.r"), ElementsAre(hidden_line));
    EXPECT_THAT(modes_after("draw -m 3 ball.r"), ElementsAre(evaluated_wireframe));
}

TEST_F(Staged, a_section_caps_each_instance_and_an_edit_remakes_only_its_own_cap) {
    result_of("section z 12; wait");
    const std::shared_ptr<const Cutaway> before = *stage.cut;
    ASSERT_EQ(before->caps.placements.size(), 3);
    const Geometry& cap = *before->caps.groups[0].geometry;
    double area = 0;
    for (std::size_t i = 0; i < cap.indices.size(); i += 3) {
        const auto at = [&](std::size_t k) { return cap.vertices[cap.indices[i + k]].position; };
        area += glm::cross(at(1) - at(0), at(2) - at(0)).z / 2;
    }
    EXPECT_NEAR(area, -3 * 75, 1e-3) << "the first is mirrored";

    result_of("adjust bore.s V {0 0 20}; wait");
    EXPECT_NE((*stage.cut)->caps.groups[0].geometry, before->caps.groups[0].geometry);
    EXPECT_EQ((*stage.cut)->caps.groups[2].geometry, before->caps.groups[2].geometry);
    EXPECT_EQ(result_of("units cm; section flip; section"), "0 0 -1 -1.2");
    EXPECT_EQ(result_of("ae 0 80; section on; section"), "0 0 1 1.5");
    result_of("section off; wait");
    EXPECT_FALSE((*stage.cut)->plane);
    EXPECT_THAT(failure_of("section 0 0 0 1"), HasSubstr("direction"));
}

/// By the divergence theorem, from the triangles behind the plane alone.
double area_of_section(const Boundary& solid, const Plane& plane) {
    double total = 0;
    for (const Triangle& triangle : solid.triangles) {
        std::vector<Vec3> kept;
        for (int k = 0; k < 3; ++k) {
            const Vec3& from = solid.points[triangle[k]];
            const Vec3& to = solid.points[triangle[(k + 1) % 3]];
            const double a = plane.distance(from);
            const double b = plane.distance(to);
            if (a <= 0) kept.push_back(from);
            if ((a <= 0) != (b <= 0)) kept.emplace_back(from + a / (a - b) * (to - from));
        }
        for (std::size_t k = 2; k < kept.size(); ++k)
            total -= plane.normal.dot((kept[k - 1] - kept[0]).cross(kept[k] - kept[0])) / 2;
    }
    return total;
}

TEST_F(Staged, any_slice_has_the_right_area_even_through_corners_and_faces) {
    result_of("in ring.s tor 0 0 15  1 0 0  12 3; in notch.s rpp 0 10 -5 5 10 20;"
              "r odd.r u tube.r u ring.s - notch.s; B odd.r; ev; wait");
    const Boundary& solid = *picture().drawings[0]->boundary;
    std::mt19937 random(2);
    std::normal_distribution<double> any;
    for (int i = 0; i < 300; ++i) {
        const Vec3 normal = i % 2 ? Vec3(Vec3::Unit(i % 3) * (i % 4 - 2))
                                  : Vec3(any(random), any(random), any(random)).normalized();
        const Plane plane{normal, normal.dot(solid.points[random() % solid.points.size()]) +
                                      (i % 5 == 0 ? any(random) : 0)};
        const Slice section = slice(solid, plane);
        double area = 0;
        for (const auto& [a, b, c] : section.triangles) {
            const std::vector<Vec3>& at = section.points;
            area += std::abs(normal.dot((at[b] - at[a]).cross(at[c] - at[a]))) / 2;
        }
        ASSERT_NEAR(area, area_of_section(solid, plane), 1e-6) << "plane " << i;
    }
}

TEST_F(Staged, a_radius_is_that_of_the_true_surface) {
    result_of("in cone.s trc 0 0 0  0 0 10  8 4; in ring.s tor 0 0 0  1 2 3  20 3; in box.s rpp 0 "
              "1 0 1 0 1");
    EXPECT_NEAR(measured("radius all/left/tube.r/bore.s -50 4.8 3"), 5, 1e-9);
    EXPECT_NEAR(measured("radius all -59.7 0.4 20"), 10, 1e-9);
    EXPECT_NEAR(measured("radius ball.s"), 10, 1e-9);
    EXPECT_NEAR(measured("radius cone.s 0 7 2.5"), 7, 1e-6);
    EXPECT_NEAR(measured("radius ring.s"), 3, 1e-6);
    EXPECT_THAT(failure_of("measure radius box.s"), HasSubstr("no curved surface"));
    EXPECT_THAT(failure_of("measure radius tube.r"), HasSubstr("several primitives"));
    EXPECT_EQ(editor.marks->size(), 5);

    result_of("measure clear; units in");
    EXPECT_TRUE(editor.marks->empty());
    EXPECT_EQ(measured("distance {1 1 1} {4 5 1}"), 5);
    EXPECT_EQ(measured("angle 1 0 0  0 0 0  -1 1 0"), 135);
    EXPECT_NEAR(measured("radius bore.s"), 5 / 25.4, 1e-9);
    EXPECT_THAT(failure_of("measure angle 0 0 0  0 0 0  1 1 1"), HasSubstr("vertex"));
}

TEST(Governor, settles_on_the_best_quality_that_is_quick_enough) {
    const auto run = [](Governor& governor, std::array<double, 4> costs) {
        std::map<Quality, int> frames;
        for (int frame = 0; frame < 100; ++frame) {
            ++frames[governor.quality()];
            governor.record(costs[static_cast<std::size_t>(governor.quality())]);
        }
        return frames;
    };
    Governor governor(Quality::full, 40);
    EXPECT_GE(run(governor, {6, 10, 90, 150})[Quality::draft], 95);
    EXPECT_GE(run(governor, {100, 200, 900, 1500})[Quality::sketch], 95);
    EXPECT_GE(run(governor, {0.5, 1, 2, 4})[Quality::full], 90);
    governor.record(500);
    EXPECT_EQ(governor.quality(), Quality::full) << "one slow frame may be chance";
}

} // namespace
} // namespace mortise
