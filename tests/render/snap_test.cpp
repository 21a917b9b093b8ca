#include "commands/console_fixture.h"
#include "mortise/render/selecting.h"
#include "mortise/render/snap.h"
#include "mortise/render/stage.h"

#include <algorithm>

namespace mortise {
namespace {

using testing::ElementsAre;
using Kind = Landmark::Kind;

/// A plate with a hole, and a block beside it.
class Aiming : public ConsoleTest {
protected:
    Aiming() {
        result_of("tol rel 0 norm 8; in plate.s rpp 0 40 0 20 0 5; in hole.s rcc 10 10 0  0 0 5  3;"
                  "r plate.r u plate.s - hole.s; in block.s rpp 60 70 0 10 0 12;"
                  "g all plate.r block.s; ev all; wait");
    }

    const Picture& picture() const { return **stage.picture; }
    SurfaceHit hit_from(const Vec3& origin, const Vec3& direction) const {
        return pick_surface(picture(), {origin, direction.normalized()}).value();
    }

    Stage stage{editor};
    const View from_above{.centre = {35, 10, 0}, .azimuth = 270, .elevation = 90, .size = 100};
};

TEST_F(Aiming, a_plate_has_the_landmarks_that_one_would_name) {
    const std::vector<Landmark> marks =
        landmarks_of(*picture().drawings[0]->boundary, *picture().scene->regions[0].tree);
    EXPECT_EQ(std::ranges::count(marks, Kind::corner, &Landmark::kind), 8);
    EXPECT_EQ(std::ranges::count(marks, Kind::middle, &Landmark::kind), 12);
    EXPECT_EQ(std::ranges::count(marks, Kind::face, &Landmark::kind), 6);
    EXPECT_EQ(std::ranges::count(marks, Kind::centre, &Landmark::kind), 2);
    for (const Landmark& mark : marks) {
        if (mark.kind == Kind::centre) {
            EXPECT_LT((mark.point.head<2>() - Vec2(10, 10)).norm() + std::abs(mark.radius - 3),
                      1e-9);
        } else if (mark.normal.z() > 0.9) {
            EXPECT_LT((mark.point - Vec3(20, 10, 5)).norm(), 1e-9) << "the hole does not shift it";
        }
    }
}

TEST_F(Aiming, the_cursor_snaps_to_what_can_be_seen_and_does_not_move) {
    const Vec2 near_corner = from_above.project({39.5, 19.5, 0});
    EXPECT_EQ(Snapper(*stage.picture).seen_near(from_above, near_corner, 0.02).value().point,
              Vec3(40, 20, 5));
    EXPECT_FALSE(Snapper(*stage.picture).seen_near(from_above, near_corner, 0.005));
    const Vec2 in_hole = from_above.project({10, 10, 0});
    EXPECT_TRUE(Snapper(*stage.picture).seen_near(from_above, in_hole, 0.02));
    EXPECT_FALSE(
        Snapper(*stage.picture, {"/all/plate.r/hole.s"}).seen_near(from_above, in_hole, 0.02));
}

TEST_F(Aiming, a_face_stops_flush_even_on_a_slant) {
    const std::vector<Landmark> others =
        Snapper(*stage.picture).around({{45, 0, 0}, {50, 5, 5}}, 20);
    const std::array own{Landmark{Kind::face, {40.6, 3, 3}, -Vec3::UnitX()}};
    const Stop stop = stop_along({0.6, 0.8, 0}, own, others, 2).value();
    EXPECT_TRUE(stop.flush);
    EXPECT_NEAR(stop.step, -1, 1e-12);
    EXPECT_FALSE(stop_along({0.6, 0.8, 0}, own, others, 0.9));
}

TEST_F(Aiming, a_click_means_the_cutter_or_the_region_and_then_its_primitive) {
    const SurfaceHit top = hit_from({30, 10, 50}, {0, 0, -1});
    EXPECT_EQ(top.point, Vec3(30, 10, 5));
    EXPECT_EQ(path_meant(picture(), top, {}, false), "/all/plate.r");
    EXPECT_EQ(path_meant(picture(), top, {"/all/plate.r"}, false), "/all/plate.r/plate.s");
    EXPECT_EQ(path_meant(picture(), hit_from({10, 10, 6}, {1, 0, -1}), {}, false),
              "/all/plate.r/hole.s");
    EXPECT_EQ(depth_through(picture(), top, 2), 5);
    EXPECT_FALSE(pick_surface(picture(), {{10, 10, 50}, {0, 0, -1}}));
}

TEST_F(Aiming, a_face_that_several_leaves_make_is_that_of_the_one_under_the_cursor) {
    result_of("in end.s rcc 40 10 0  0 0 5  10; in tab.s rpp -9 0 0 9 0 5;"
              "r plate.r u end.s u tab.s; wait");
    for (const auto& [x, leaf] : {std::pair{-5.0, 3}, {20, 0}, {45, 2}})
        EXPECT_EQ(leaf_at(picture(), hit_from({x, 8, 50}, {0, 0, -1})), leaf);
}

TEST_F(Aiming, a_region_that_its_booleans_empty_says_so) {
    result_of("r plate.r + block.s; wait");
    EXPECT_THAT(picture().problems.at("/all/plate.r"), testing::HasSubstr("is empty"));
}

TEST_F(Aiming, a_section_is_picked_at_its_cap) {
    const Plane section{Vec3::UnitZ(), 2};
    EXPECT_EQ(pick_cap(picture(), {{65, 5, 50}, {0, 0, -1}}, section).value().part, 1);
    EXPECT_FALSE(pick_cap(picture(), {{10, 10, 50}, Vec3(0.01, 0, -1).normalized()}, section));
}

TEST_F(Aiming, a_box_selects_what_is_wholly_inside) {
    const auto within = [&](const Vec3& low, const Vec3& high) {
        return paths_within(picture(), from_above,
                            {from_above.project(low), from_above.project(high)});
    };
    EXPECT_THAT(within({-1, -1, 0}, {65, 21, 0}), ElementsAre("/all/plate.r"));
    EXPECT_THAT(within({-1, -1, 0}, {71, 21, 0}), ElementsAre("/all/plate.r", "/all/block.s"));
}

} // namespace
} // namespace mortise
