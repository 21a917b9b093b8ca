#include "mortise/raytrace/shading.h"
#include "raytrace/studio.h"

#include <tbb/global_control.h>

#include <random>

namespace mortise {
namespace {

using testing::HasSubstr;
using Shaded = Studio;

const std::string slab = block({-200, -200, -10}, {200, 200, 0});
const std::string matte = "plastic {di 1 sp 0}";
const std::string white = "checker {a {255 255 255} b {255 255 255}}";

TEST_F(Shaded, a_ball_has_ambient_diffuse_and_specular_light_from_the_default_lamp) {
    const Photo photo = take(part("ball", sphere({0, 0, 0}, 45), "", "200/100/50"));
    const Vec3 lamp(-50, 0, 550);
    for (int y = 20; y <= 80; y += 3)
        for (int x = 20; x <= 80; x += 3) {
            const Vec2 place(x - 50, y - 50);
            const Vec3 point(place.x(), place.y(), std::sqrt(45 * 45 - place.squaredNorm()));
            const Vec3 normal = point / 45;
            const Vec3 light = (lamp - point).normalized();
            const double lit = std::max(normal.dot(light), 0.0);
            const double glare = lit > 0 ? std::max((2 * lit * normal - light).z(), 0.0) : 0;
            const Vec3 colour = (Vec3(200, 100, 50) * (0.4 * normal.z() + 0.3 * lit / 1.2) +
                                 Vec3::Constant(255 * 0.7 / 1.2 * glare / (10 - 9 * glare)))
                                    .cwiseMin(255);
            ASSERT_THAT(photo.at(x, y), IsColour(colour.x(), colour.y(), colour.z()))
                << x << ' ' << y;
        }
    EXPECT_THAT(photo.at(2, 2), IsColour(0, 0, 0));
}

TEST_F(Shaded, a_shadow_ends_where_the_line_from_the_lamp_past_the_edge_lands) {
    options.ambient = 0;
    // From (-300, 400) past (-139.75, 200), which lands at 20.5.
    const Photo photo = take(part("floor", slab, matte) +
                             part("roof", block({-250, -200, 190}, {-139.75, 200, 200})) +
                             part("lamp", sphere({-300, 0, 400}, 5), "light"));
    EXPECT_THAT(photo.at(70, 50), IsColour(0, 0, 0));
    const double lit = 255 * 400 / std::hypot(321, 400);
    EXPECT_THAT(photo.at(71, 50), IsColour(lit, lit, lit));
}

TEST_F(Shaded, a_penumbra_is_as_bright_as_the_part_of_the_lamp_that_it_sees) {
    options.ambient = 0;
    const Photo photo =
        take(part("floor", slab, matte) + part("roof", block({0, -900, 4999}, {900, 900, 5000})) +
             part("lamp", sphere({0, 0, 10'000}, 40), "light {shadows 256}"));
    for (const int x : {-45, -20, 0, 10, 30, 45}) {
        const double cut = std::clamp(x / 40.0, -1.0, 1.0);
        const double seen = (std::acos(cut) - cut * std::sqrt(1 - cut * cut)) / std::numbers::pi;
        EXPECT_NEAR(photo.at(50 + x, 50).x(), 255 * seen, 8) << x;
    }
}

TEST_F(Shaded, lamps_share_the_light_by_brightness_unless_they_state_their_share) {
    options.ambient = 0;
    const auto lamp = [](const char* name, double x, const char* shader, const char* colour) {
        return part(name, sphere({x, 0, 1e6}, 1), shader, colour);
    };
    EXPECT_THAT(take(part("floor", slab, matte) + lamp("a", 0, "light {bright 8}", "255/0/0") +
                     lamp("b", 5, "light {inten 2 invisible 1}", "0/255/0") +
                     lamp("c", 10, "light {f .6 i 1}", "0/0/255"))
                    .at(50, 50),
                IsColour(255, 63.75, 153));
}

TEST_F(Shaded, a_spotlight_lights_its_cone_alone) {
    options.ambient = 0;
    const Photo photo =
        take(part("floor", slab, matte) + part("lamp", sphere({0, 0, 600}, 1), "light {angle 2}"));
    // 600 tan 2° is 20.95.
    EXPECT_GT(photo.at(70, 50).x(), 250);
    EXPECT_EQ(photo.at(71, 50).x(), 0);
}

TEST_F(Shaded, a_lamp_that_is_sunk_in_the_ceiling_still_shines) {
    options.ambient = 0;
    EXPECT_THAT(take(part("floor", slab, matte) +
                     part("ceiling", block({-900, -900, 600}, {900, 900, 700})) +
                     part("lamp", sphere({0, 0, 610}, 20), "light"))
                    .at(50, 50),
                IsColour(255, 255, 255));
}

TEST_F(Shaded, glass_dims_a_shadow_once_for_each_pane) {
    options.ambient = 0;
    const auto pane = [](const char* name, double z) {
        return part(name, block({-900, -900, z}, {900, 900, z + 10}), "glass");
    };
    EXPECT_THAT(take(part("floor", slab, matte) + pane("one", 600) + pane("two", 700) +
                     part("lamp", sphere({0, 0, 900}, 1), "light"))
                    .at(50, 50),
                IsColour(163.2, 163.2, 163.2));
}

TEST(Refraction, follows_snells_law_up_to_the_critical_angle) {
    std::mt19937 random(7);
    std::uniform_real_distribution<double> angle(0, 90 * one_degree);
    std::uniform_real_distribution<double> ratio(0.4, 2.5);
    for (int trial = 0; trial < 500; ++trial) {
        const double incidence = angle(random);
        const double indices = ratio(random);
        const std::optional<Vec3> after =
            refracted({std::sin(incidence), 0, -std::cos(incidence)}, Vec3::UnitZ(), indices);
        const double sine = indices * std::sin(incidence);
        ASSERT_EQ(after.has_value(), sine <= 1);
        if (!after) continue;
        EXPECT_TRUE(after->isApprox(Vec3(sine, 0, -std::sqrt(1 - sine * sine)), 1e-9));
    }
}

TEST_F(Shaded, a_pane_shifts_what_is_behind_it_as_snells_law_says) {
    viewpoint.view_from_world = view_rotation(270, 30);
    viewpoint.eye = 500 * viewpoint.back();
    const std::string target = part("target", block({-200, 0, -1e-3}, {200, 900, 0}), white);
    const auto pane = [](const char* name, double bottom, double top) {
        return part(name, block({-900, -900, bottom}, {900, 900, top}), "glass {tr 1 re 0 ri 1.5}");
    };
    // A slab of thickness t shifts a ray by t sin(i - r) / cos r, here upwards in the picture.
    const double bent = std::asin(std::sin(60 * one_degree) / 1.5);
    const double shift = 40 * std::sin(60 * one_degree - bent) / std::cos(bent);
    const int first_lit = 50 + static_cast<int>(std::ceil(shift));
    // Two panes that touch are as one.
    for (const std::string& glass : {pane("a", 10, 50), pane("a", 10, 25) + pane("b", 25, 50)}) {
        const Photo photo = take(target + glass);
        EXPECT_THAT(photo.at(50, first_lit), IsColour(255, 255, 255));
        EXPECT_THAT(photo.at(50, first_lit - 1), IsColour(0, 0, 0));
    }
}

TEST_F(Shaded, a_prism_turns_a_ray_by_total_reflection) {
    const std::string prism = "arb8 V1 {-60 -60 60} V2 {60 -60 60} V3 {60 60 60} V4 {-60 60 60} "
                              "V5 {60 -60 -60} V6 {60 -60 -60} V7 {60 60 -60} V8 {60 60 -60}";
    EXPECT_THAT(take(part("prism", prism, "glass {tr 1 re 0}") +
                     part("wall", block({100, -99, -99}, {110, 99, 99}), white))
                    .at(50, 50),
                IsColour(255, 255, 255));
}

TEST_F(Shaded, glass_tints_and_absorbs) {
    const double left = std::pow(10, -5 * 0.1);
    EXPECT_THAT(
        take(part("floor", slab, white) + part("glass", block({-99, -99, 100}, {99, 99, 200}),
                                               "glass {tr 1 re 0 ex 5}", "200/100/50"))
            .at(50, 50),
        IsColour(200 * left, 100 * left, 50 * left));
}

TEST_F(Shaded, facing_mirrors_stop_at_the_limit_of_bounces) {
    options.ambient = 0;
    const std::string mirror = "mirror {re .9 di 0 sp 0}";
    const std::string mirrors =
        part("floor", slab, mirror) + part("roof", block({-99, -99, 600}, {99, 99, 700}), mirror);
    for (const int bounces : {0, 2, 5}) {
        options.bounces = bounces;
        EXPECT_NEAR(take(mirrors).at(50, 50).x(), 255 * std::pow(0.9, bounces + 1), 0.51);
    }
}

TEST_F(Shaded, a_mirror_shows_the_environment_map_by_longitude_and_latitude) {
    viewpoint.view_from_world = view_rotation(45, 30);
    viewpoint.eye = 500 * viewpoint.back();
    const Photo photo = take(part("mirror", block({-9, -9, -1}, {9, 9, 0}), "mirror {re 1}") +
                             part("sky", sphere({0, 0, 0}, 30), "envmap testmap"));
    EXPECT_THAT(photo.at(1, 1), IsColour(255 * 225.0 / 360, 0, 255 * 60.0 / 180));
    EXPECT_THAT(photo.at(50, 50), IsColour(255 * 225.0 / 360, 0, 255 * 120.0 / 180));
}

TEST_F(Shaded, a_texture_covers_a_face_and_its_clear_colour_lets_all_through) {
    const std::string texels("\xFF\0\0\0\xFF\0\0\0\xFF\x09\x09\x09", 12);
    folder.write("four.pix", texels);
    const Photo photo = take(part("card", block({-40, -40, 10}, {40, 40, 11}),
                                  "texture {file four.pix w 2 transp {9 9 9}}") +
                             part("floor", slab, white));
    // On top of a box, u runs along Y and v against X.
    EXPECT_THAT(photo.at(70, 30), IsColour(255, 0, 0));
    EXPECT_THAT(photo.at(70, 70), IsColour(0, 255, 0));
    EXPECT_THAT(photo.at(30, 30), IsColour(0, 0, 255));
    EXPECT_THAT(photo.at(30, 70), IsColour(255, 255, 255));
}

TEST_F(Shaded, a_distant_texture_is_the_mean_of_its_texels) {
    std::string stripes;
    for (int i = 0; i < 256 * 256; ++i) stripes += i % 2 == 0 ? '\0' : '\xC8';
    folder.write("stripes.bw", stripes);
    const Photo photo =
        take(part("card", block({-32, -32, 0}, {32, 32, 1}), "bwtexture {file stripes.bw w 256}"));
    for (int x = 30; x < 70; ++x) EXPECT_THAT(photo.at(x, x), IsColour(100, 100, 100));
}

TEST_F(Shaded, a_bump_leans_the_normal) {
    options.ambient = 0;
    folder.write("lean.pix", std::string("\0\x80\x80", 3));
    const std::string floor =
        part("floor", slab, "stack {{bump {file lean.pix w 1}} {" + matte + "}}");
    EXPECT_EQ(take(floor + part("sun", sphere({-9, 0, 9}, 1), "light {i 1 v 0}")).at(50, 50).x(),
              255);
    EXPECT_EQ(take(floor + part("sun", sphere({9, 0, 9}, 1), "light {i 1 v 0}")).at(50, 50).x(), 0);
}

TEST_F(Shaded, an_unknown_shader_or_a_missing_texture_is_plastic_with_a_warning) {
    const std::string ball = sphere({0, 0, 0}, 45);
    const Photo plain = take(part("ball", ball));
    EXPECT_EQ(warnings, "");
    EXPECT_EQ(take(part("ball", ball, "camo {s 3}")), plain);
    EXPECT_THAT(warnings, HasSubstr("/ball: the shader \"camo\" is unknown"));
    EXPECT_EQ(take(part("ball", ball, "texture {file absent.pix}")), plain);
    EXPECT_THAT(warnings, HasSubstr("absent.pix"));
    folder.write("short.pix", "abc");
    EXPECT_EQ(take(part("ball", ball, "texture {file short.pix w 65536}")), plain);
    EXPECT_THAT(warnings, HasSubstr("short.pix has 3 bytes"));
}

TEST_F(Shaded, samples_measure_how_much_of_a_pixel_is_covered) {
    options.samples = 16;
    const std::string card = part("card", block({-99, -99, 0}, {0.25, 10.125, 1}), white);
    const Photo photo = take(card);
    EXPECT_NEAR(photo.at(50, 20).x(), 255 * 0.75, 0.51);
    EXPECT_NEAR(photo.at(20, 60).x(), 255 * 0.625, 0.51);
    options.jitter = true;
    EXPECT_NEAR(take(card).at(50, 20).x(), 255 * 0.75, 0.51);
}

TEST_F(Shaded, a_wall_hides_half_of_the_sky_at_its_foot) {
    options = {
        .width = 100, .height = 100, .ambient = 1, .occlusion_rays = 512, .occlusion_radius = 20};
    const Photo photo = take(part("floor", slab, "plastic {di 0 sp 0}") +
                             part("wall", block({0.01, -200, 0}, {9, 200, 300})));
    EXPECT_NEAR(photo.at(50, 50).x(), 127.5, 4);
    EXPECT_EQ(photo.at(29, 50).x(), 255);
}

TEST_F(Shaded, a_section_shows_its_cut_face_and_lets_the_light_in) {
    options.ambient = 0;
    options.section = Plane{Vec3::UnitZ(), 5};
    const Photo photo =
        take(part("floor", slab, matte) + part("ball", sphere({0, 0, 20}, 25), matte, "255/0/0") +
             part("roof", block({-99, -99, 90}, {99, 99, 99})) +
             part("sun", sphere({0, 0, 900}, 1), "light {i 1}"));
    // The cut is a disc of radius 20.
    EXPECT_THAT(photo.at(69, 50), IsColour(255, 0, 0));
    EXPECT_THAT(photo.at(71, 50), IsColour(255, 255, 255));
}

TEST_F(Shaded, edges_are_drawn_at_silhouettes_steps_and_borders_and_nowhere_else) {
    options.edges = EdgeLines::alone;
    options.background = {255, 255, 255};
    const Photo photo =
        take("put low " + block({-40, -40, 0}, {0, 0, 5}) + "\nput high " +
             block({-20, -40, 0}, {0, 0, 9}) +
             "\nput steps comb region yes tree {u {l low} {l high}}\n" +
             part("flush", block({0, -40, 0}, {30, 0, 9})) + part("ball", sphere({0, 25, 0}, 20)));
    const auto inked = [&](int y) {
        std::vector<int> columns;
        for (int x = 0; x < 100; ++x)
            if (photo.at(x, y).x() == 0) columns.push_back(x - 50);
        return columns;
    };
    EXPECT_THAT(inked(30), testing::ElementsAre(-40, -20, 0, 30));
    EXPECT_THAT(inked(75), testing::ElementsAre(-20, 20));
}

TEST_F(Shaded, a_picture_is_the_same_on_one_thread_as_on_all) {
    options = {.width = 77, .height = 53, .samples = 3, .jitter = true, .occlusion_rays = 2};
    viewpoint = RenderSettings{.picture = options, .perspective = 50}.framing(
        {Vec3::Constant(-40), Vec3::Constant(40)});
    const std::string scene = part("floor", slab, "stack {checker mirror}") +
                              part("lens", sphere({0, 0, 20}, 20), "glass") +
                              part("sky", sphere({0, 0, 0}, 1), "envmap cloud") +
                              part("lamp", sphere({0, 50, 90}, 9), "light {s 3}");
    const Photo shared = take(scene);
    const tbb::global_control one(tbb::global_control::max_allowed_parallelism, 1);
    EXPECT_EQ(take(scene), shared);
}

} // namespace
} // namespace mortise
