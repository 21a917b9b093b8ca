#include "mortise/edit/framing.h"
#include "mortise/edit/signal.h"
#include "mortise/edit/view.h"
#include "mortise/primitives/codec.h"
#include "mortise/primitives/registry.h"

#include <gmock/gmock.h>

#include <random>

namespace mortise {
namespace {

using testing::Each;
using testing::ElementsAre;

class RandomViews : public testing::Test {
protected:
    double between(double low, double high) {
        return std::uniform_real_distribution(low, high)(random_);
    }
    Vec3 point(double reach) {
        return {between(-reach, reach), between(-reach, reach), between(-reach, reach)};
    }
    View view() {
        return {.centre = point(1e4),
                .azimuth = between(0, 360),
                .elevation = between(-89, 89),
                .twist = between(-179, 179),
                .size = between(100, 1000),
                .perspective = random_() % 2 ? between(10, 90) : 0,
                .aspect = between(0.5, 2)};
    }

private:
    std::mt19937 random_{7};
};

TEST(View, named_views_are_exactly_along_the_axes) {
    EXPECT_EQ((View{.azimuth = 0, .elevation = 0}.view_from_world()),
              (Mat3{{0, 1, 0}, {0, 0, 1}, {1, 0, 0}}));
    EXPECT_EQ((View{.azimuth = 270, .elevation = 90}.view_from_world()), Mat3::Identity());
}

TEST(View, orient_at_a_pole_gives_the_named_view) {
    View view;
    view.orient(Mat3::Identity());
    EXPECT_NEAR(view.azimuth, 270, 1e-12);
    EXPECT_NEAR(view.elevation, 90, 1e-12);
    EXPECT_NEAR(view.twist, 0, 1e-12);
}

TEST_F(RandomViews, orient_recovers_the_angles) {
    for (int i = 0; i < 200; ++i) {
        const View original = view();
        View recovered;
        recovered.orient(original.view_from_world());
        EXPECT_NEAR(recovered.azimuth, original.azimuth, 1e-9);
        EXPECT_NEAR(recovered.elevation, original.elevation, 1e-9);
        EXPECT_NEAR(recovered.twist, original.twist, 1e-9);
    }
}

TEST_F(RandomViews, zoom_and_orbit_keep_their_anchor_still) {
    for (int i = 0; i < 200; ++i) {
        View moved = view();
        const Vec3 anchor = moved.centre + point(20);
        const Vec2 before = moved.project(anchor);
        moved.zoom(between(0.2, 5), anchor);
        moved.orbit(between(-400, 400), between(-200, 200), anchor);
        EXPECT_LT((moved.project(anchor) - before).norm(), 1e-9);
        EXPECT_LE(std::abs(moved.elevation), 90);
    }
}

TEST_F(RandomViews, pan_carries_a_point_along_with_the_cursor) {
    for (int i = 0; i < 200; ++i) {
        View moved = view();
        const Vec2 from = point(1).head<2>();
        const Vec2 step = point(1).head<2>();
        const Vec3 grabbed = moved.point_at(from);
        moved.pan(step);
        EXPECT_LT((moved.project(grabbed) - from - step).norm(), 1e-9);
    }
}

TEST_F(RandomViews, fit_shows_everything_and_fills_the_screen) {
    for (int i = 0; i < 200; ++i) {
        std::vector<Bounds> boxes(3);
        for (Bounds& box : boxes) box.add(point(500)), box.add(point(500));
        View fitted = view();
        fitted.fit(boxes);
        double reach = 0;
        for (const Bounds& box : boxes)
            for (unsigned k = 0; k < 8; ++k) {
                const Vec2 place = fitted.project(box.corner(k)).cwiseAbs();
                reach = std::max({reach, place.x(), place.y() * fitted.aspect});
            }
        EXPECT_NEAR(reach, 1 / 1.15, 1e-9);
    }
}

TEST(DisplayList, the_longest_path_decides) {
    const DisplayStyle wire{DisplayMode::wireframe};
    DisplayList list;
    list.show("/all", {});
    list.erase("/all/cab");
    list.show("/all/cab/door.r", wire);
    list.show("/all.g", wire);
    EXPECT_EQ(list.style_of("/all/cabin"), DisplayStyle{});
    EXPECT_EQ(list.style_of("/all/cab/roof.r"), std::nullopt);
    EXPECT_EQ(list.style_of("/all/cab/door.r"), wire);
    EXPECT_TRUE(list.partly_shown("/all"));
    EXPECT_FALSE(list.partly_shown("/all.g"));
    EXPECT_THAT(list.roots(), ElementsAre("/all", "/all.g"));

    list.show("/all", wire);
    EXPECT_EQ(list.common_style(), wire);
    EXPECT_FALSE(list.partly_shown("/all"));
    list.erase("/all");
    EXPECT_THAT(list.shown(), ElementsAre("/all.g"));
}

/// Five unit cubes in a row, and then one region for each of `others`.
Scene row_with(const std::vector<Bounds>& others) {
    Scene scene;
    for (int i = 0; i < 5; ++i)
        scene.regions.emplace_back().bounds = {Vec3(i, 0, 0), Vec3(i + 1, 1, 1)};
    for (const Bounds& box : others) scene.regions.emplace_back().bounds = box;
    return scene;
}

TEST(Framing, a_sky_a_floor_a_half_space_and_a_light_are_not_the_subject) {
    Scene scene = row_with({{Vec3::Constant(-1e4), Vec3::Constant(1e4)},
                            {Vec3(-500, -500, -1), Vec3(500, 500, 0)},
                            Bounds::everything(),
                            {Vec3::Constant(50), Vec3::Constant(51)}});
    scene.regions.back().properties.shader = "light {s 1}";
    const std::vector<Role> roles = roles_in(scene);
    EXPECT_THAT(std::span(roles).last(4),
                ElementsAre(Role::backdrop, Role::prop, Role::backdrop, Role::prop));
    EXPECT_EQ(subject_boxes(scene, roles).size(), 5);
}

TEST(Framing, a_ball_close_around_the_model_is_a_sky_but_a_box_is_not) {
    Scene scene = row_with({{Vec3::Constant(-8), Vec3::Constant(8)}});
    EXPECT_EQ(roles_in(scene).back(), Role::subject);
    const std::vector<double> numbers{0, 0, 0, 8, 0, 0, 0, 8, 0, 0, 0, 8};
    scene.regions.back().tree = std::make_shared<CsgTree>(
        CsgTree::of(primitive_from_numbers(*find_primitive_type("ell"), numbers)));
    EXPECT_EQ(roles_in(scene).back(), Role::backdrop);
}

TEST(Framing, a_housing_and_a_lone_half_space_are_the_subject) {
    EXPECT_THAT(roles_in(row_with({{Vec3::Constant(-5), Vec3::Constant(10)}})),
                Each(Role::subject));
    Scene alone;
    alone.regions.emplace_back().bounds = Bounds::everything();
    EXPECT_THAT(roles_in(alone), ElementsAre(Role::subject));
}

TEST(Observed, tells_of_real_changes_while_the_subscription_lives) {
    Observed<int> value;
    int calls = 0;
    Subscription subscription = value.subscribe([&] { ++calls; });
    value.set(1);
    value.set(1);
    subscription.reset();
    value.set(2);
    EXPECT_EQ(calls, 1);
}

} // namespace
} // namespace mortise
