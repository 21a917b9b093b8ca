#include "mortise/primitives/bot.h"
#include "mortise/primitives/forms.h"
#include "oracles.h"
#include "primitives/support.h"

namespace mortise::testing {
namespace {

using std::abs, std::hypot, std::max, std::min, std::pow;
using ::testing::DoubleNear;
using ::testing::IsEmpty;
using ::testing::Pointwise;

auto ends_are(const std::vector<double>& ends, double slack = 1e-9) {
    return Pointwise(DoubleNear(slack), ends);
}

RayScene alone(const PrimitivePtr& primitive) {
    EXPECT_EQ(primitive->problem({}), "");
    return RayScene(scene_of({CsgTree::of(primitive)}));
}

PrimitivePtr swept(std::string_view solid, const std::string& sketch) {
    Shelf shelf;
    shelf.primitives["s"] = put("sketch " + sketch);
    return in(solid)->resolved(shelf);
}

const std::string keyhole = "VL {{-2 -2} {2 -2} {2 0} {-2 0} {0 0} {1 0}} SL {{line S 3 E 0} "
                            "{line S 0 E 1} {line S 1 E 2} {carc S 2 E 3 R 2 L 1 O 0} "
                            "{carc S 5 E 4 R -1 L 0 O 0}}";
const std::string parabola = "VL {{1 0} {2 4} {3 0}} SL {{bezier D 2 P {0 1 2}} {line S 0 E 2}}";

double square(double x) {
    return x * x;
}

double under_parabola(double u, double v) {
    return max(-v, v - 2 + 2 * square(u - 2));
}

double superellipsoid(double x, double y, double z, double n, double e) {
    return pow(pow(pow(abs(x / 3), 2 / e) + pow(abs(y / 2), 2 / e), e / n) + pow(abs(z / 2), 2 / n),
               n / 2) -
           1;
}

struct Solid {
    std::string name;
    std::function<PrimitivePtr()> make;
    Equation equation;
};

auto typed(const char* text) {
    return [text] { return in(text); };
}

// clang-format off
const std::vector<Solid> solids = {
    {"rpp", typed("rpp -1 2 -2 1 0 3"),
     [](double x, double y, double z) { return max({abs(x - 0.5), abs(y + 0.5), abs(z - 1.5)}) - 1.5; }},
    {"arb5", typed("arb5 2 0 0  0 2 0  -2 0 0  0 -2 0  0 0 2"),
     [](double x, double y, double z) { return max(-z, abs(x) + abs(y) + z - 2); }},
    {"ell", typed("ell 0 0 0  3 0 0  0 2 0  0 0 1"),
     [](double x, double y, double z) { return hypot(x / 3, y / 2, z) - 1; }},
    {"leaning_cylinder", typed("rec 0 0 0  1 0 2  2 0 0  0 1 0"),
     [](double x, double y, double z) { return max(abs(z - 1), hypot((x - z / 2) / 2, y)) - 1; }},
    {"cone", [] { return put("tgc V {0 0 0} H {0 0 2} A {2 0 0} B {0 2 0} C {0 0 0} D {0 0 0}"); },
     [](double x, double y, double z) { return max(-z, hypot(x, y) + z - 2); }},
    {"widening_cone", typed("trc 0 0 0  0 0 2  1 2"),
     [](double x, double y, double z) { return max(abs(z - 1), hypot(x, y) - z / 2) - 1; }},
    {"twisted_cone", typed("tgc 0 0 0  0 0 2  3 0 0  0 1 0  1 2"),
     [](double x, double y, double z) { return max(abs(z - 1), hypot(x / (3 - z), y / (1 + z / 2))) - 1; }},
    {"chisel", [] { return put("tgc V {0 0 0} H {0 0 2} A {2 0 0} B {0 2 0} C {2 0 0} D {0 0 0}"); },
     [](double x, double y, double z) {
         return max({abs(z - 1) - 1, abs(x) - 2, hypot(x / 2 * (2 - z), y) - (2 - z)}); }},
    {"tor", typed("tor 0 0 0  0 0 1  2 1"),
     [](double x, double y, double z) { return hypot(hypot(x, y) - 2, z) - 1; }},
    {"horn_torus", [] { return put("tor V {0 0 0} H {0 0 1} r_a 1 r_h 1"); },
     [](double x, double y, double z) { return hypot(hypot(x, y) - 1, z) - 1; }},
    {"apple", [] { return put("tor V {0 0 0} H {0 0 1} r_a 1 r_h 2"); },
     [](double x, double y, double z) { return hypot(hypot(x, y) - 1, z) - 2; }},
    {"eto", typed("eto 0 0 0  0 0 1  2  .6 0 .8  .5"),
     [](double x, double y, double z) {
         const double r = hypot(x, y) - 2;
         return hypot(0.6 * r + 0.8 * z, (0.6 * z - 0.8 * r) / 0.5) - 1; }},
    {"rpc", typed("rpc 0 0 0  3 0 0  0 0 2  1"),
     [](double x, double y, double z) { return max({abs(x - 1.5) - 1.5, -z, y * y - 1 + z / 2}); }},
    {"rhc", typed("rhc 0 0 0  3 0 0  0 0 2  1 2"),
     [](double x, double y, double z) { return max({abs(x - 1.5) - 1.5, -z, std::sqrt(3 * y * y + 1) - 2 + z / 2}); }},
    {"epa", typed("epa 0 0 0  0 0 3  2 0 0  1"),
     [](double x, double y, double z) { return max(-z, x * x / 4 + y * y - 1 + z / 3); }},
    {"ehy", typed("ehy 0 0 0  0 0 3  2 0 0  1 3"),
     [](double x, double y, double z) { return max(-z, std::sqrt(3 * (x * x / 4 + y * y) + 1) - 2 + z / 3); }},
    {"hyp", typed("hyp 0 0 -2  0 0 4  2 0 0  1 .5"),
     [](double x, double y, double z) { return max(abs(z) - 2, x * x / 4 + y * y - 0.25 - 0.75 * z * z / 4); }},
    {"part", typed("part 0 0 0  0 0 2  2 1"),
     [](double x, double y, double z) {
         const double along = std::clamp(z - hypot(x, y) / std::sqrt(3.0), 0.0, 2.0);
         return hypot(x, y, z - along) - 2 + along / 2; }},
    {"pipe", typed("pipe 3  -2 2 0 1 2 2  2 2 0 1 2 2  2 -2 0 1 2 2"),
     [](double x, double y, double z) {
         const double off = x > 0 && y > 0 ? hypot(x, y) : max(x, y);
         return max(abs(hypot(off - 2, z) - 0.75) - 0.25, -2 - min(x, y)); }},
    {"cline", [] { return put("cline V {0 0 0} H {0 0 2} R 1 T 0"); },
     [](double x, double y, double z) { return max(abs(z - 1), hypot(x, y)) - 1; }},
    {"squarish", typed("superell 0 0 0  3 0 0  0 2 0  0 0 2  .4 .7"),
     [](double x, double y, double z) { return superellipsoid(x, y, z, 0.4, 0.7); }},
    {"pinched", typed("superell 0 0 0  3 0 0  0 2 0  0 0 2  2.5 .5"),
     [](double x, double y, double z) { return superellipsoid(x, y, z, 2.5, 0.5); }},
    {"hrt", typed("hrt 0 0 0  2 0 0  0 2 0  0 0 2  1"),
     [](double x, double y, double z) {
         const double side = (x * x + 9 * y * y / 80) / 4;
         return (x * x + 9 * y * y / 4 + z * z) / 4 - 1 - z / 2 * (side < 1e-15 ? 0 : std::cbrt(side)); }},
    {"isopotential", typed("metaball 1 1 3  -1 0 0 1  1.5 0 0 1  0 1.25 0 -.4"),
     [](double x, double y, double z) {
         return std::atan(1 - 1 / square(hypot(x + 1, y, z)) - 1 / square(hypot(x - 1.5, y, z)) +
                          0.16 / square(hypot(x, y - 1.25, z))); }},
    {"blob", typed("metaball 2 1 2  -1 0 0 1  1.5 0 0 1"),
     [](double x, double y, double z) {
         return 1 - std::exp(1 - square(hypot(x + 1, y, z))) - std::exp(1 - square(hypot(x - 1.5, y, z))); }},
    {"extruded_arcs", [] { return swept("extrude 0 0 0  0 0 2  1 0 0  0 1 0 s", keyhole); },
     [](double x, double y, double z) {
         return max({abs(z - 1) - 1, -2 - y, hypot(x, max(y, 0.0)) - 2, 1 - hypot(x, y)}); }},
    {"extruded_bezier", [] { return swept("extrude -4 0 0  1 0 2  2 0 0  0 1 0 s", parabola); },
     [](double x, double y, double z) { return max(abs(z - 1) - 1, under_parabola((x + 4 - z / 2) / 2, y)); }},
    {"revolved_bezier", [] { return swept("revolve 0 0 0  0 0 1  1 0 0  270 s", parabola); },
     [](double x, double y, double z) { return max(under_parabola(hypot(x, y), z), min(x, -y)); }},
    {"revolved_nurb", [] {
         return swept("revolve 0 0 0  0 0 1  1 0 0  360 s",
                      "VL {{0 -2} {2 -2} {2 0} {2 2} {0 2}} SL {{nurb O 3 T 103 K {0 0 0 1 1 2 2 2} "
                      "P {0 1 2 3 4} W {1 .70710678118654752 1 .70710678118654752 1}}}"); },
     [](double x, double y, double z) { return hypot(x, y, z) - 2; }},
    {"revolved_open_line", [] {
         return swept("revolve 0 0 0  0 0 1  1 0 0  360 s", "VL {{-2 0} {-1 2}} SL {{line S 0 E 1}}"); },
     [](double x, double y, double z) { return max(abs(z - 1) - 1, hypot(x, y) - 2 + z / 2); }},
    {"ars", typed("ars 4 3  0 0 -2  2 0 0  0 2 0  -2 0 0  0 -2 0  0 0 2"),
     [](double x, double y, double z) { return abs(x) + abs(y) + abs(z) - 2; }},
    {"unoriented_bot", typed("bot 4 4 2 1  0 0 0  3 0 0  0 3 0  0 0 3  0 1 2  0 1 3  0 3 2  1 2 3"),
     [](double x, double y, double z) { return max({-x, -y, -z, x + y + z - 3}); }},
    {"clockwise_bot", typed("bot 4 4 2 3  0 0 0  3 0 0  0 3 0  0 0 3  0 1 2  0 3 1  0 2 3  1 3 2"),
     [](double x, double y, double z) { return max({-x, -y, -z, x + y + z - 3}); }},
};
// clang-format on

class EverySolid : public ::testing::TestWithParam<std::size_t> {
protected:
    const Solid& solid = solids[GetParam()];
    const PrimitivePtr primitive = solid.make();
    const Bounds box = primitive->bounds();
    std::mt19937 random{7};
};

TEST_P(EverySolid, has_the_intervals_of_its_equation) {
    for (const Mat4& place : {Mat4(Mat4::Identity()), askew()}) {
        const RayScene scene = alone(primitive->transformed(place));
        EXPECT_EQ(interval_fault(scene, place, solid.equation, random_rays(box, 200, random)), "");
        EXPECT_EQ(interval_fault(scene, place, solid.equation, awkward_rays(box, 1, 400, random)),
                  "");
    }
}

TEST_P(EverySolid, has_the_normals_and_curvatures_of_its_equation_as_an_instance) {
    Scene scene = scene_of({CsgTree::of(primitive)});
    const Mat4 mirrored = askew() * Eigen::Vector4d(1, -1, 1, 1).asDiagonal();
    scene.regions[0].world_from_region = mirrored;
    EXPECT_EQ(
        surface_fault(RayScene(scene), mirrored, solid.equation, random_rays(box, 200, random)),
        "");
}

TEST_P(EverySolid, is_the_same_with_and_without_simd) {
    EXPECT_EQ(query_fault(alone(primitive), coherent_rays(box, 8, random)), "");
}

INSTANTIATE_TEST_SUITE_P(Shapes, EverySolid, ::testing::Range(std::size_t{0}, solids.size()),
                         [](const auto& info) { return solids[info.param].name; });

Curvature curvature_at_entry(const CsgTree& tree, const Ray& ray) {
    const RayScene scene(scene_of({tree}));
    return scene.curvature(ray, Tracer(scene).first_hit(ray));
}

TEST(Shapes, curvatures_are_those_of_the_closed_forms) {
    const Ray along_x{{-20, 0, 0}, Vec3::UnitX()};
    const Curvature ball = curvature_at_entry(sphere(Vec3::Zero(), 4), along_x);
    EXPECT_THAT((std::vector{ball.first, ball.second}), ends_are({-0.25, -0.25}));

    const CsgTree rod = cylinder({0, 0, -1}, {0, 0, 2}, 2);
    const Curvature side = curvature_at_entry(rod, along_x);
    EXPECT_THAT((std::vector{side.first, side.second, abs(side.first_direction.z())}),
                ends_are({0, -0.5, 1}));

    const Ray outwards{Vec3::Zero(), Vec3::UnitX()};
    const Curvature hole = curvature_at_entry(sphere(Vec3::Zero(), 9) - rod, outwards);
    EXPECT_THAT((std::vector{hole.first, hole.second}), ends_are({0, 0.5}));

    const Curvature saddle = curvature_at_entry(torus(Vec3::Zero(), Vec3::UnitZ(), 5, 1), outwards);
    EXPECT_THAT((std::vector{saddle.first, saddle.second, abs(saddle.first_direction.y())}),
                ends_are({0.25, -1, 1}));
}

TEST(Shapes, a_footprint_grows_with_distance_and_obliquity) {
    const RayScene scene = alone(in("rpp 0 10 0 10 -1 0"));
    const Ray ray{{5 - 0.8 * 50, 5, 0.6 * 50}, {0.8, 0, -0.6}};
    const TexturePoint point = scene.texture_point(ray, Tracer(scene).first_hit(ray), {0.1, 0.004});
    EXPECT_THAT((std::vector{point.uv.x(), point.uv.y(), point.footprint.minCoeff(),
                             point.footprint.maxCoeff()}),
                ends_are({0.5, 0.5, 0.03, 0.05}));
}

TEST(Shapes, textures_lie_as_they_do_in_brlcad) {
    const auto uv = [](const char* solid, int axis) {
        const RayScene scene = alone(in(solid));
        Ray ray{{6, 13, 22}, -Vec3::Unit(axis)};
        ray.origin[axis] = 100;
        const Vec2 found = scene.texture_point(ray, Tracer(scene).first_hit(ray)).uv;
        return std::vector{found.x(), found.y()};
    };
    const char* const box =
        "arb8 0 0 0  10 0 0  10 20 0  0 20 0  0 0 40  10 0 40  10 20 40  0 20 40";
    EXPECT_THAT(uv(box, 0), ends_are({0.55, 0.65}));
    EXPECT_THAT(uv(box, 1), ends_are({0.6, 0.55}));
    EXPECT_THAT(uv(box, 2), ends_are({0.6, 0.35}));
    EXPECT_THAT(uv("sph 5 10 20 8", 0), ends_are({0.0633, 0.58043}, 1e-5));
    EXPECT_THAT(uv("rec 5 10 10  0 0 20  8 0 0  0 8 0", 0), ends_are({0.18882, 0.6}, 1e-5));
    EXPECT_THAT(uv("tgc 5 10 10  0 0 20  8 0 0  0 8 0  6 6", 2),
                ends_are({0.69879, 0.52705}, 1e-5));
    EXPECT_THAT(uv("tor 5 10 20  0 0 1  5 4", 0), ends_are({0.80766, 0.58333}, 1e-5));
    EXPECT_THAT(uv("half .6 0 .8 0", 2), ends_are({0.0015, 0.0026}));
}

TEST(Shapes, a_thin_torus_is_exact_from_far_away) {
    const RayScene scene = alone(in("tor 0 0 0  0 0 1  1000 .1"));
    EXPECT_THAT(ends_along(scene, {-1e6, 0, 0.06}, Vec3::UnitX()),
                ends_are({998'999.92, 999'000.08, 1'000'999.92, 1'001'000.08}, 1e-6));
    EXPECT_THAT(ends_along(scene, {1000.08, 0, 1e6}, -Vec3::UnitZ()),
                ends_are({1e6 - 0.06, 1e6 + 0.06}, 1e-6));
    EXPECT_THAT(ends_along(scene, {0, 0, 1e6}, -Vec3::UnitZ()), IsEmpty());
}

TEST(Shapes, plates_have_their_thickness_along_the_ray) {
    Bot bot({{-9, -9, 0}, {9, -9, 0}, {9, 9, 0}, {-9, 9, 0}}, {{0, 1, 2}, {0, 2, 3}});
    bot.thicknesses = {0.6, 0.6};
    // It goes through the edge that the two triangles share.
    const auto ends = [&](Bot::Mode mode, const char* face_modes) {
        bot.mode = mode;
        bot.face_modes = face_modes;
        return ends_along(alone(std::make_shared<Bot>(bot)), {-4, 0, 3}, {4, 0, -3});
    };
    EXPECT_THAT(ends(Bot::plate, "0"), ends_are({4.5, 5.5}));
    EXPECT_THAT(ends(Bot::plate, "3"), ends_are({5, 6}));
    EXPECT_THAT(ends(Bot::plate_without_cosine, "0"), ends_are({4.7, 5.3}));
    EXPECT_THAT(ends(Bot::surface, "0"), ends_are({5, 5}));
    EXPECT_THAT(
        ends_along(alone(put("cline V {0 0 -1} H {0 0 2} R 3 T .5")), {-4, 0, 3}, {4, 0, -3}),
        ends_are({1.25, 1.75, 8.25, 8.75}));
}

TEST(Shapes, no_ray_slips_between_the_triangles_of_a_mesh) {
    const Boundary ball = evaluate(moved(sphere(Vec3::Zero(), 10), askew()), with_steps(16));
    const RayScene scene = alone(std::make_shared<Bot>(ball.points, ball.triangles));
    const Vec3 centre = askew().topRightCorner<3, 1>();
    for (const Triangle& corners : ball.triangles)
        for (const double share : {0.0, 0.5}) {
            const Vec3 target =
                (1 - share) * ball.points[corners[0]] + share * ball.points[corners[1]];
            const std::vector<double> ends = ends_along(scene, centre, target - centre);
            ASSERT_EQ(ends.size(), 2U);
            EXPECT_NEAR(ends[1], (target - centre).norm(), 1e-9);
        }
}

TEST(Shapes, a_mesh_with_a_hole_is_traced_where_it_is_whole) {
    const RayScene scene =
        alone(in("bot 4 3 2 2  0 0 0  3 0 0  0 3 0  0 0 3  0 2 1  0 1 3  1 2 3"));
    EXPECT_THAT(ends_along(scene, {1, 1, -5}, Vec3::UnitZ()), ends_are({5, 6}));
    EXPECT_THAT(ends_along(scene, {-5, 1, 1}, Vec3::UnitX()), IsEmpty());
}

TEST(Shapes, normals_at_corners_change_the_shading_alone) {
    const RayScene scene =
        alone(put("bot mode surf flags 3 V {{0 0 0} {4 0 0} {0 4 0}} F {{0 1 2}} "
                  "N {{0 0 1} {1 0 0}} fn {{0 1 0}}"));
    const Ray ray{{2, 1, 5}, -Vec3::UnitZ()};
    const Hit hit = Tracer(scene).first_hit(ray);
    EXPECT_TRUE(scene.normal(ray, hit).isApprox(Vec3::UnitZ()));
    EXPECT_TRUE(scene.shading_normal(ray, hit).isApprox(Vec3(1, 0, 1).normalized()));
}

TEST(Shapes, sampled_solids_are_their_cells) {
    Shelf shelf;
    shelf.data = std::string("\1\0\1\1\1\1\0\1", 8);
    EXPECT_THAT(
        ends_along(alone(in("ebm f cells 4 2 3")->resolved(shelf)), {-1, 0.5, 1}, Vec3::UnitX()),
        ends_are({1, 2, 3, 5}));
    EXPECT_THAT(ends_along(alone(in("vol f cells 2 2 2 1 255 1 1 3")->resolved(shelf)),
                           {1.5, 0.5, -1}, Vec3::UnitZ()),
                ends_are({4, 7}));
    shelf.data = std::string("\0\2\0\4\0\2\0\4", 8);
    EXPECT_THAT(ends_along(alone(in("dsp f heights 2 2 1 l 1 1")->resolved(shelf)), {0.25, 0.5, 9},
                           -Vec3::UnitZ()),
                ends_are({6.5, 9}));
}

} // namespace
} // namespace mortise::testing
