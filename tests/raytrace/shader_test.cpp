#include "mortise/raytrace/shader.h"

#include <gmock/gmock.h>

#include <numbers>
#include <random>

namespace mortise {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

Shader clean(std::string_view text) {
    std::vector<std::string> problems;
    Shader shader = parse_shader(text, problems);
    EXPECT_THAT(problems, testing::IsEmpty()) << text;
    return shader;
}

TEST(Shader, plastic_mirror_and_glass_have_their_own_defaults) {
    EXPECT_EQ(clean("").finish->shine, 10);
    EXPECT_EQ(clean("phong").finish->specular, 0.7F);
    EXPECT_EQ(clean("mirror").finish->reflect, 0.75F);
    const Finish glass = *clean("glass {re .2}").finish;
    EXPECT_EQ(glass.transmit, 0.8F);
    EXPECT_EQ(glass.reflect, 0.2F);
    EXPECT_EQ(glass.refractive_index, 1.65F);
}

TEST(Shader, both_syntaxes_and_all_spellings_mean_the_same) {
    for (const char* text : {"stack {{checker {b {190 0 51} s 20}} {plastic {sh 8 di .85}}}",
                             "stack {{checker {b 190/0/51 s 20}} {plastic {shine 8 diffuse .85}} }",
                             "stack checker b=190,0,51 s=20; plastic sh=8 di=.85",
                             "stack {checker b=190 0 51 s=20;plastic sh=8 di=.85}"}) {
        const Shader shader = clean(text);
        ASSERT_EQ(shader.patterns.size(), 1) << text;
        EXPECT_EQ(std::get<Checker>(shader.patterns[0]).odd[2], 0.2F);
        EXPECT_EQ(std::get<Checker>(shader.patterns[0]).squares, 20);
        EXPECT_EQ(shader.finish->shine, 8);
        EXPECT_EQ(shader.finish->diffuse, 0.85F);
    }
}

TEST(Shader, a_pattern_is_unlit_unless_a_finish_follows_it) {
    EXPECT_FALSE(clean("checker").finish);
    EXPECT_FALSE(clean("stack {plastic cloud}").finish);
    EXPECT_TRUE(clean("bump {file a.pix}").finish);
    const Shader sky = clean("envmap {texture {file {my sky.pix} w 64 uv {2 1}}}");
    EXPECT_TRUE(sky.environment);
    EXPECT_EQ(std::get<Bitmap>(sky.patterns.at(0)).source, "my sky.pix");
    EXPECT_EQ(std::get<Bitmap>(sky.patterns.at(0)).height, 64);
}

TEST(Shader, a_faulty_parameter_is_named_and_spares_the_others) {
    std::vector<std::string> problems;
    const Finish finish = *parse_shader("plastic {zz 1 sp 0,5 ri 0 di 1 re}", problems).finish;
    EXPECT_EQ(finish.diffuse, 1);
    EXPECT_EQ(finish.specular, 0.7F);
    EXPECT_THAT(problems, ElementsAre(HasSubstr("\"zz\""), HasSubstr("\"sp\""), HasSubstr("\"ri\""),
                                      HasSubstr("no value")));
}

TEST(Shader, any_text_gives_a_shader_that_can_be_drawn) {
    const std::vector<std::string> pieces{"stack", "envmap", "light", "glass", "checker", "texture",
                                          "{",     "}",      " ",     " ",     ";",       "=",
                                          "a",     "s",      "1e308", "-1",    "\"",      "\\"};
    std::mt19937 random(3);
    for (int trial = 0; trial < 5000; ++trial) {
        std::string text;
        for (unsigned k = random() % 12; k > 0; --k) text += pieces[random() % pieces.size()];
        std::vector<std::string> problems;
        const Shader shader = parse_shader(text, problems);
        ASSERT_TRUE(shader.finish || !shader.patterns.empty()) << text;
    }
    std::string nested;
    for (int depth = 0; depth < 2000; ++depth) nested += "envmap ";
    std::vector<std::string> problems;
    EXPECT_TRUE(parse_shader(nested, problems).finish);
    EXPECT_THAT(problems, ElementsAre(HasSubstr("more than 32 layers")));
}

TEST(Pattern, a_checker_alternates_along_u_and_v) {
    const auto red_at = [](double u, double v) {
        Paint paint{Rgb::Zero(), Vec3::UnitZ()};
        apply_pattern(Checker{.squares = 3}, {{u, v}}, paint);
        return paint.colour[0];
    };
    EXPECT_THAT(
        (std::array{red_at(0.3, 0.3), red_at(0.4, 0.3), red_at(0.4, 0.4), red_at(0.7, 0.4)}),
        ElementsAre(1, 0, 1, 0));
}

TEST(Pattern, a_cloud_is_gardners_product_of_sines) {
    constexpr double pi = std::numbers::pi;
    const auto sum = [](double own, double other) {
        double total = 0;
        for (int k = 0; k < 4; ++k)
            total += 1 + std::pow(0.707, k) * std::sin(std::ldexp(own, k) +
                                                       pi / 2 * std::sin(std::ldexp(other, k - 1)));
        return total;
    };
    std::mt19937 random(5);
    std::uniform_real_distribution<double> within(0, 1);
    for (int trial = 0; trial < 200; ++trial) {
        const Vec2 uv(within(random), within(random));
        Paint paint{Rgb::Zero(), Vec3::UnitZ()};
        apply_pattern(Cloud{.threshold = -1}, {uv}, paint);
        const Vec2 phases(4 * pi * uv.x(), 2 * pi * uv.y());
        EXPECT_NEAR(paint.colour[0], sum(phases.x(), phases.y()) * sum(phases.y(), phases.x()) / 32,
                    1e-4);
    }
}

} // namespace
} // namespace mortise
