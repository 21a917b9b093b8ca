// The primitives that have an equation, measured against it.

#include "mortise/math/transform.h"
#include "mortise/primitives/ellipsoid.h"
#include "mortise/primitives/pipe.h"
#include "mortise/primitives/polyhedra.h"
#include "mortise/primitives/tgc.h"
#include "mortise/primitives/torus.h"
#include "support.h"

namespace mortise {
namespace {

using std::hypot;
using testing::HasSubstr;

/// Zero on the curved part of the surface, and rising outwards.
using Equation = double (*)(double x, double y, double z);

struct Specimen {
    const char* name;
    const char* text; ///< for `put`
    Equation equation;
    double volume;
    /// A facet's normal may be off by the tolerance in each of this many directions. None where
    /// there is a singular point, next to which no facet can be near.
    int curved_directions;
    double diameter;
};

void PrintTo(const Specimen& specimen, std::ostream* out) {
    *out << specimen.name;
}

double square(double x) {
    return x * x;
}

/// The integral of a·b along a cone, times π.
double cone_volume(double a, double b, double c, double d, double height) {
    return pi * height * (2 * a * b + a * d + b * c + 2 * c * d) / 6;
}

double superellipsoid_volume(double abc, double n, double e) {
    return 2 * abc * n * e * std::beta(n / 2 + 1, n) * std::beta(e / 2, e / 2);
}

/// From the centre line of an elbow: along x to (20, 0), round (20, 10), and on along y.
double from_elbow(double x, double y, double z) {
    if (x > 20 && y < 10) return hypot(hypot(x - 20, y - 10) - 10, z);
    return x - 20 < 10 - y ? hypot(y, z) : hypot(x - 30, z);
}

const Specimen specimens[] = {
    {"sphere", "sph A {10 0 0} B {0 10 0} C {0 0 10}",
     [](double x, double y, double z) { return hypot(x, y, z) - 10; }, 4000 * pi / 3, 2, 20},
    {"ellipsoid", "ell A {20 0 0} B {0 0 4} C {0 9 0}",
     [](double x, double y, double z) { return hypot(x / 20, y / 9, z / 4) - 1; }, 960 * pi, 2, 40},
    {"spheroid", "ell A {20 0 0} B {0 5 0} C {0 0 5}",
     [](double x, double y, double z) { return hypot(x / 20, y / 5, z / 5) - 1; }, 2000 * pi / 3, 2,
     40},
    {"cylinder", "rec H {0 0 30} A {10 0 0} B {0 10 0} C {10 0 0} D {0 10 0}",
     [](double x, double y, double) { return hypot(x, y) - 10; }, 3000 * pi, 1, 36.1},
    {"blade", "tgc H {0 0 30} A {1 0 0} B {0 20 0} C {.5 0 0} D {0 10 0}",
     [](double x, double y, double z) { return hypot(x, y / 20) - 1 + z / 60; },
     cone_volume(1, 20, .5, 10, 30), 1, 42.5},
    {"left_handed_funnel", "tgc H {0 0 30} A {0 2 0} B {2 0 0} C {0 9 0} D {9 0 0}",
     [](double x, double y, double z) { return hypot(x, y) - 2 - 7 * z / 30; },
     cone_volume(2, 2, 9, 9, 30), 1, 32},
    {"leaning_cone", "tgc H {25 10 20} A {10 0 0} B {0 10 0} C {4 0 0} D {0 4 0}",
     [](double x, double y, double z) { return hypot(x - 1.25 * z, y - z / 2) - 10 + 0.3 * z; },
     cone_volume(10, 10, 4, 4, 20), 1, 45.6},
    {"point", "tgc H {0 0 30} A {10 0 0} B {0 6 0}",
     [](double x, double y, double z) { return hypot(x / 10, y / 6) - 1 + z / 30; }, 600 * pi, 1,
     31.7},
    {"twisted_cone", "tgc H {10 5 40} A {25 0 0} B {0 15 0} C {5 0 0} D {0 18 0}",
     [](double x, double y, double z) {
         return hypot((x - z / 4) / (25 - z / 2), (y - z / 8) / (15 + 0.075 * z)) - 1;
     },
     cone_volume(25, 15, 5, 18, 40), 2, 57.1},
    {"chisel", "tgc H {0 0 20} A {10 0 0} B {0 10 0} C {10 0 0}",
     [](double x, double y, double z) {
         return hypot(x / 10 * (1 - z / 20), y / 10) - (1 - z / 20);
     },
     1000 * pi, 0, 28.3},
    {"chisel_at_the_base", "tgc H {0 0 20} B {0 30 0} C {10 0 0} D {0 10 0}",
     [](double x, double y, double z) { return hypot(x / 10, y / (30 - z) * z / 20) - z / 20; },
     cone_volume(0, 30, 10, 10, 20), 0, 60},
    {"torus", "tor H {0 0 2} r_a 20 r_h 5",
     [](double x, double y, double z) { return hypot(hypot(x, y) - 20, z) - 5; }, 1000 * pi* pi, 2,
     50},
    {"torus_without_hole", "tor H {0 0 1} r_a 10 r_h 10",
     [](double x, double y, double z) { return hypot(hypot(x, y) - 10, z) - 10; }, 2000 * pi* pi, 2,
     40},
    {"apple", "tor H {0 0 1} r_a 5 r_h 10",
     [](double x, double y, double z) { return hypot(hypot(x, y) - 5, z) - 10; },
     2 * pi * (500 * 2 * pi / 3 + std::sqrt(75) * 225 / 3), 2, 30},
    {"elliptical_torus", "eto N {0 0 3} C {0 6 -8} r 30 r_d 3",
     [](double x, double y, double z) {
         const double out = hypot(x, y) - 30;
         return hypot((0.6 * out + 0.8 * z) / 10, (0.6 * z - 0.8 * out) / 3) - 1;
     },
     1800 * pi* pi, 2, 73},
    {"elbow",
     "pipe V0 {0 0 0} O0 8 I0 5 R0 9 V1 {30 0 0} O1 8 I1 5 R1 10 V2 {30 30 0} O2 8 I2 5 R2 9",
     [](double x, double y, double z) { return std::abs(from_elbow(x, y, z) - 3.25) - 0.75; },
     (40 + 5 * pi) * pi * (16 - 6.25), 2, 48.1},
    {"rpc", "rpc H {0 0 40} B {30 0 0} r 15",
     [](double x, double y, double) { return square(y / 15) - 1 + x / 30; }, 24000, 1, 52.3},
    {"rhc", "rhc H {0 0 40} B {30 0 0} r 15 c 10",
     [](double x, double y, double) {
         return x / 30 - 4. / 3 + std::sqrt(1. / 9 + 5 * square(y / 15) / 3);
     },
     18000 * (4. / 3 - std::acosh(4) / (9 * std::sqrt(5. / 3))), 1, 52.3},
    {"epa", "epa H {0 0 40} A {1 0 0} r_1 25 r_2 10",
     [](double x, double y, double z) { return square(x / 25) + square(y / 10) - 1 + z / 40; },
     5000 * pi, 2, 50},
    {"ehy", "ehy H {0 0 40} A {1 0 0} r_1 25 r_2 15 c 10",
     [](double x, double y, double z) {
         return z / 40 - 1.25 + std::sqrt(1. / 16 + 1.5 * (square(x / 25) + square(y / 15)));
     },
     15000 * pi * (1. / 3 + 0.25) / 1.5, 2, 50},
    {"hyp", "hyp H {0 0 40} A {25 0 0} b 15 bnr .4",
     [](double x, double y, double z) {
         return hypot(x / 25, y / 15) - std::sqrt(0.16 + 0.84 * square(z / 20 - 1));
     },
     15000 * pi * (0.16 + 0.28), 2, 64.1},
    {"particle", "part H {0 0 10} r_v 10 r_h 4",
     [](double x, double y, double z) {
         const double t = std::clamp((z - 0.75 * hypot(x, y)) / 10, 0.0, 1.0);
         return hypot(x, y, z - 10 * t) - 10 + 6 * t;
     },
     pi * (256 * 14 + 2.56 * 10.4) / 3 + cone_volume(8, 8, 3.2, 3.2, 6.4), 2, 24},
    {"cline", "cline H {0 0 30} R 10 T 2",
     [](double x, double y, double) { return std::abs(hypot(x, y) - 9) - 1; }, 1080 * pi, 1, 36.1},
    {"superellipsoid", "superell A {20 0 0} B {0 15 0} C {0 0 -10} n .5 e .4",
     [](double x, double y, double z) {
         return std::pow(
                    std::pow(std::pow(std::abs(x) / 20, 5) + std::pow(std::abs(y) / 15, 5), 0.8) +
                        std::pow(z / 10, 4),
                    0.25) -
                1;
     },
     superellipsoid_volume(3000, .5, .4), 2, 45},
    {"lone_metaball", "metaball method 1 thresh 4 PL {{0 0 0 20 1}}",
     [](double x, double y, double z) { return hypot(x, y, z) - 10; }, 4000 * pi / 3, 2, 20},
};

Vec3 gradient(Equation equation, const Vec3& p) {
    constexpr double h = 1e-6;
    const auto at = [&](const Vec3& q) { return equation(q.x(), q.y(), q.z()); };
    Vec3 slope;
    for (int k = 0; k < 3; ++k)
        slope[k] = (at(p + h * Vec3::Unit(k)) - at(p - h * Vec3::Unit(k))) / (2 * h);
    return slope;
}

/// A point of the surface, and so no nearer than the nearest.
Vec3 foot_of(Equation equation, Vec3 p) {
    for (int i = 0; i < 30; ++i) {
        const double value = equation(p.x(), p.y(), p.z());
        if (std::abs(value) < 1e-9) break;
        const Vec3 slope = gradient(equation, p);
        p -= value * slope / slope.squaredNorm();
    }
    return p;
}

struct Errors {
    double distance = 0;
    double degrees = 0;
};

Errors measure(const Mesh& mesh, Equation equation) {
    const Vec3 samples[] = {{2, 2, 2}, {3, 3, 0}, {3, 0, 3}, {0, 3, 3},
                            {4, 1, 1}, {1, 4, 1}, {1, 1, 4}};
    Errors worst;
    for (std::size_t t = 0; t < mesh.triangles.size(); ++t) {
        if (mesh.faces[mesh.face_of[t]].flat) continue;
        Mat3 corners;
        for (int k = 0; k < 3; ++k) corners.col(k) = mesh.points[mesh.triangles[t][k]];
        const Vec3 normal =
            (corners.col(1) - corners.col(0)).cross(corners.col(2) - corners.col(0));
        for (const Vec3& weights : samples) {
            const Vec3 point = corners * weights / 6;
            worst.distance = std::max(worst.distance, (foot_of(equation, point) - point).norm());
        }
        // A facet is most askew at its corners. An apex has no normal, so these are a hair inside.
        for (int k = 0; k < 3; ++k) {
            const Vec3 corner = corners * (0.997 * Vec3::Unit(k) + Vec3::Constant(0.001));
            worst.degrees = std::max(worst.degrees,
                                     angle_between(normal, gradient(equation, corner)) * 180 / pi);
        }
    }
    return worst;
}

class Analytic : public testing::TestWithParam<Specimen> {
protected:
    const Specimen& specimen = GetParam();
    const PrimitivePtr solid = put(specimen.text);
};

INSTANTIATE_TEST_SUITE_P(Each, Analytic, testing::ValuesIn(specimens),
                         [](const auto& info) { return info.param.name; });

TEST_P(Analytic, keeps_the_distance_tolerances_without_waste) {
    for (const Tolerance& tolerance :
         {Tolerance{.absolute = 0.03, .relative = 0.5}, Tolerance{.relative = 0.003}}) {
        const double allowed =
            tolerance.absolute > 0 ? tolerance.absolute : tolerance.relative * specimen.diameter;
        const double error = measure(mesh_of(*solid, tolerance), specimen.equation).distance;
        EXPECT_LE(error, allowed);
        EXPECT_GE(error, allowed / 3);
    }
}

TEST_P(Analytic, keeps_the_normal_tolerance) {
    const Tolerance tolerance{.relative = 0, .normal = 5};
    EXPECT_NEAR(checked_volume(*solid, tolerance), specimen.volume, 0.02 * specimen.volume);
    if (specimen.curved_directions > 0) {
        EXPECT_LE(measure(mesh_of(*solid, tolerance), specimen.equation).degrees,
                  5.001 * std::sqrt(specimen.curved_directions));
    }
}

TEST_P(Analytic, converges_on_its_volume_within_tight_bounds) {
    EXPECT_GT(checked_volume(*solid, {.relative = 0}), specimen.volume / 2);
    std::mt19937 random(1);
    const Mat4 matrix = random_placement(random);
    const PrimitivePtr placed = solid->transformed(matrix);
    const Tolerance fine{.relative = 1e-4};
    EXPECT_NEAR(checked_volume(*placed, fine) * std::pow(matrix(3, 3), 3) / specimen.volume, 1,
                0.002);
    const Bounds box = placed->bounds();
    EXPECT_GT(bounds_of(mesh_of(*placed, fine).points).diagonal(), 0.99 * box.diagonal());
    for (const std::vector<Vec3>& line : placed->wireframe())
        for (const Vec3& point : line) ASSERT_TRUE(box.grown(1e-9).contains(point));
}

TEST_P(Analytic, moves_with_any_placement) {
    std::mt19937 random(2);
    for (int i = 0; i < 4; ++i) {
        const Mat4 matrix = random_placement(random);
        const PrimitivePtr placed = solid->transformed(matrix);
        EXPECT_GT(checked_volume(*placed), 0);
        Mesh mesh = mesh_of(*placed);
        const Mat4 back = matrix.inverse();
        for (Vec3& point : mesh.points) point = transform_point(back, point);
        EXPECT_LE(measure(mesh, specimen.equation).distance, 0.01 * specimen.diameter);
    }
}

TEST_P(Analytic, estimates_its_facets) {
    for (const Tolerance& tolerance :
         {Tolerance{.relative = 0, .normal = 4}, Tolerance{.relative = 3e-4}}) {
        const double ratio =
            solid->facet_estimate(tolerance) / mesh_of(*solid, tolerance).faces.size();
        EXPECT_GT(ratio, 0.25);
        EXPECT_LT(ratio, 4);
    }
    EXPECT_GT(solid->facet_estimate({.absolute = 1e-18}), 1e9);
    EXPECT_THAT(error_of([&] { solid->shape({.absolute = 1e-18}); }), HasSubstr("more facets"));
}

TEST(Torus, has_the_facet_counts_of_the_paper) {
    const Torus torus(Vec3::Zero(), {1, 2, 3}, 30, 8);
    for (const auto& [degrees, faces] :
         {std::pair(0., 36), {10, 324}, {5, 1296}, {2, 8100}, {1, 32400}, {0.5, 129600}}) {
        const Tolerance tolerance{.relative = 0, .normal = degrees};
        EXPECT_EQ(mesh_of(torus, tolerance).faces.size(), faces);
        EXPECT_EQ(torus.facet_estimate(tolerance), faces);
    }
}

TEST(Torus, scales_its_radii_by_the_last_element_alone) {
    const Mat4 matrix = Eigen::Vector4d(3, 3, 3, 0.5).asDiagonal();
    EXPECT_EQ(Torus({1, 0, 0}, {0, 0, 1}, 30, 8).transformed(matrix)->values(),
              Torus({6, 0, 0}, {0, 0, 1}, 60, 16).values());
}

TEST(Circle, is_exact_at_the_quarters_and_has_at_least_six_steps) {
    EXPECT_EQ(unit_circle(0.25), Vec2(0, 1));
    EXPECT_EQ(unit_circle(-0.5), Vec2(-1, 0));
    EXPECT_EQ(unit_circle(0.375), unit_circle(0.125).cwiseProduct(Vec2(-1, 1)));
    const Tgc rod(Vec3::Zero(), {0, 0, 1000}, 1, 1);
    for (const auto& [degrees, steps] :
         {std::pair(0., 6), {80, 6}, {7, 26}, {5, 36}, {3, 60}, {0.1, 1800}})
        EXPECT_EQ(std::get<Frustum>(rod.shape({.normal = degrees})).turns.size(), steps);
}

TEST(Ellipsoid, has_a_ring_on_its_equator) {
    const Mesh mesh = mesh_of(Ellipsoid(Vec3::Zero(), 1), {.relative = 0, .normal = 10});
    EXPECT_EQ(std::ranges::count_if(mesh.points, [](const Vec3& p) { return p.z() == 0; }), 18);
}

TEST(Tgc, takes_single_precision_noise_for_a_plain_cylinder) {
    std::mt19937 random(3);
    for (int i = 0; i < 50; ++i) {
        Values values = Tgc(Vec3::Zero(), {0, 0, 400}, 300, 300)
                            .transformed(random_placement(random))
                            ->values();
        for (Value& value : values)
            for (double& number : value.numbers) number = static_cast<float>(number);
        const PrimitivePtr noisy = make_primitive(Tgc::descriptor, values);
        EXPECT_EQ(noisy->problem({}), "");
        EXPECT_EQ(std::get<Frustum>(noisy->shape({.normal = 5})).turns.size(), 36);
    }
}

TEST(Tgc, makes_a_tiny_end_an_apex_at_the_top) {
    const auto cone = std::get<Frustum>(Tgc({0, 0, 1}, {0, 0, 9}, 1e-4, 5).shape({}));
    EXPECT_EQ(cone.top_scale, 0);
    EXPECT_EQ(cone.base, Vec3(0, 0, 10));
    EXPECT_GT(cone.a.cross(cone.b).dot(cone.height), 0);
}

TEST(Tgc, follows_a_knife_edge_no_closer_than_the_distance_tolerance_can_tell) {
    const Tgc blade(Vec3::Zero(), {0, 0, 50}, {100, 0, 0}, {0, 0.01, 0}, {100, 0, 0}, {0, 0.01, 0});
    const Turns turns = std::get<Frustum>(blade.shape({.normal = 1})).turns;
    for (std::size_t k = 1; k < turns.size(); ++k)
        EXPECT_GT((unit_circle(turns[k]) - unit_circle(turns[k - 1]))
                      .cwiseProduct(Vec2(100, 0.01))
                      .norm(),
                  0.001);
}

TEST(Tgc, of_random_proportions_has_its_volume) {
    std::mt19937 random(4);
    std::uniform_real_distribution<double> any(-20, 20);
    const auto radius = [&] { return std::exp(any(random) / 8); };
    for (int i = 0; i < 40; ++i) {
        const std::array r{radius(), radius(), i % 5 == 0 ? 0 : radius(),
                           i % 7 == 0 ? 0 : radius()};
        const Vec3 height{any(random), any(random), i % 2 == 0 ? 12.0 : -12.0};
        const Tgc cone(Vec3::Zero(), height, {r[0], 0, 0}, {0, r[1], 0}, {r[2], 0, 0},
                       {0, r[3], 0});
        EXPECT_NEAR(checked_volume(cone, {.normal = 5}) / cone_volume(r[0], r[1], r[2], r[3], 12),
                    1, 0.015)
            << i;
    }
}

TEST(Pipe, may_cross_itself_only_where_it_comes_near_itself) {
    const auto crosses = [](std::vector<Vec3> points, double bend) {
        const std::size_t count = points.size();
        const Pipe pipe(std::move(points), std::vector(count, 2.0), std::vector(count, 4.0),
                        std::vector(count, bend));
        EXPECT_GT(checked_volume(pipe, {.normal = 10}), 0);
        return mesh_of(pipe, {.normal = 10}).may_cross_itself;
    };
    EXPECT_FALSE(crosses({{0, 0, 0}, {20, 0, 0}, {20, 6, 0}, {0, 6, 0}}, 3));
    EXPECT_FALSE(crosses({{0, 0, 0}, {20, 0, 0}, {20, 20, 0}, {10, 20, 0}, {10, -20, 20}}, 3));
    EXPECT_TRUE(crosses({{0, 0, 0}, {20, 0, 0}, {20, 20, 0}, {10, 20, 0}, {10, -20, 0}}, 3));
    EXPECT_TRUE(crosses({{0, 0, 0}, {20, 0, 0}, {20, 20, 0}}, 2));
    EXPECT_TRUE(crosses({{0, 0, 0}, {20, 0, 0}, {20, 20, 0}}, 0));
}

TEST(Pipe, is_mitred_inside_a_bend_that_is_tighter_than_itself) {
    // Two cylinders, less a quarter of their Steinmetz solid, and a quarter of a ball.
    const auto rod = [](double r) { return 18 * pi * r * r + (pi - 4) * r * r * r / 3; };
    const Pipe corner({{0, 0, 0}, {9, 0, 0}, {9, 9, 0}}, {2, 2, 2}, {4, 4, 4}, {0, 0, 0});
    EXPECT_NEAR(checked_volume(corner, {.normal = 1}), rod(2) - rod(1), 0.05);
}

TEST(Pipe, tapers_and_closes_its_bore) {
    const Pipe pipe({{0, 0, 0}, {0, 0, 10}, {0, 0, 10}, {0, 0, 20}, {0, 0, 30}, {0, 0, 40}},
                    {4, 0, 0, 0, 2, 0}, {8, 6, 6, 6, 6, 6}, std::vector(6, 5.0));
    const double expected = cone_volume(4, 4, 3, 3, 10) + 270 * pi - 40 * pi / 3 - 20 * pi / 3;
    EXPECT_NEAR(checked_volume(pipe, {.relative = 0}), expected * 1.5 * std::sqrt(3) / pi, 1e-9);
}

TEST(Superellipsoid, has_its_volume_from_box_to_star) {
    for (const double n : {0.05, 1.0, 2.0, 3.0})
        for (const double e : {0.05, 2.0, 3.0}) {
            const PrimitivePtr solid =
                adjusted(*put("superell A {3 0 0} B {0 2 0} C {0 0 1}"),
                         {{"n", std::to_string(n)}, {"e", std::to_string(e)}});
            EXPECT_NEAR(checked_volume(*solid, {.relative = 1e-4}) / superellipsoid_volume(6, n, e),
                        1, 0.01)
                << n << ' ' << e;
        }
}

TEST(Heart, follows_its_equation) {
    const PrimitivePtr heart = put("hrt X {1 0 0} Y {0 1 0} Z {0 0 1} d 1");
    const Equation equation = [](double x, double y, double z) {
        return x * x + 2.25 * y * y + z * z - 1 - z * std::cbrt(x * x + 9 * y * y / 80);
    };
    // Slices across y and x, whose ends in z are the roots of a quadratic.
    constexpr double step = 0.004;
    double volume = 0;
    for (int i = 0; i < 300; ++i)
        for (int j = 0; j < 200; ++j) {
            const double x = (i + 0.5) * step;
            const double y = (j + 0.5) * step;
            const double discriminant =
                square(std::cbrt(x * x + 9 * y * y / 80)) - 4 * equation(x, y, 0);
            volume += 4 * step * step * std::sqrt(std::max(discriminant, 0.0));
        }
    EXPECT_NEAR(checked_volume(*heart, {.absolute = 3e-4}), volume, 0.002 * volume);
    EXPECT_GT(checked_volume(*heart, {.normal = 10}), 0.9 * volume);
    EXPECT_LE(measure(mesh_of(*heart, {.absolute = 0.005}), equation).distance, 0.005);
}

TEST(Metaball, blends_its_points_by_either_method) {
    const PrimitivePtr dumbbell =
        put("metaball method 1 thresh 1 PL {{-6 0 0 5 1} {6 0 0 4 1} {0 9 0 -2 1}}");
    const Equation inverse_square = [](double x, double y, double z) {
        return 1 - 25 / square(hypot(x + 6, y, z)) - 16 / square(hypot(x - 6, y, z)) +
               4 / square(hypot(x, y - 9, z));
    };
    const PrimitivePtr blobs =
        put("metaball method 2 thresh .5 PL {{-5 0 0 4 1} {5 0 0 3 2} {0 90 0 1 1}}");
    const Equation gaussian = [](double x, double y, double z) {
        return 0.5 - std::exp(1 - square(hypot(x + 5, y, z)) / 16) -
               std::exp(2 - 2 * square(hypot(x - 5, y, z)) / 9) -
               std::exp(1 - square(hypot(x, y - 90, z)));
    };
    const Tolerance tolerance{.absolute = 0.02};
    for (const auto& [solid, equation] : {std::pair(dumbbell, inverse_square), {blobs, gaussian}}) {
        EXPECT_GT(checked_volume(*solid, tolerance), 500);
        EXPECT_LE(measure(mesh_of(*solid, tolerance), equation).distance, 0.02);
    }
    EXPECT_NEAR(bounds_of(mesh_of(*blobs, tolerance).points).max.y(),
                90 + std::sqrt(1 + std::log(2)), 0.02);
}

Polytope polytope_of(const Primitive& primitive) {
    EXPECT_EQ(primitive.problem({}), "");
    return std::get<Polytope>(primitive.shape({}));
}

TEST(Arb8, has_a_plane_for_each_face_however_it_is_placed) {
    std::mt19937 random(5);
    const std::pair<const char*, std::size_t> arbs[] = {
        {"arb4 0 0 0  1 0 0  0 1 0  0 0 1", 4},
        {"arb5 0 0 0  2 0 0  2 2 0  0 2 0  1 1 3", 5},
        {"arb6 0 0 0  2 0 0  2 2 0  0 2 0  1 0 2  1 2 2", 5},
        {"arb7 1 0 0  1 2 0  1 2 2  1 0 1  0 0 0  0 2 0  0 2 1", 6},
        {"raw 0 0 0  0 0 1  2 0 0  0 3 0", 5},
        {"rpp 0 40 0 40 0 .005", 6}};
    for (const auto& [text, faces] : arbs)
        for (int i = 0; i < 10; ++i) {
            const PrimitivePtr arb = in(text)->transformed(random_placement(random));
            const Polytope solid = polytope_of(*arb);
            ASSERT_EQ(solid.planes.size(), faces) << text;
            for (const Plane& plane : solid.planes)
                for (const Value& point : arb->values())
                    EXPECT_LT(plane.distance(Vec3(point.numbers.data())), 1e-9) << text;
        }
}

TEST(Arb8, ignores_the_fourth_corner_of_a_warped_face) {
    Arb8 arb(Vec3::Zero(), {10, 10, 10});
    arb.points[7].x() = -3; // the last of the face 5678
    EXPECT_NEAR(arb.bounds().min.x(), 0, 1e-12);
    arb.points[7].x() = 0;
    arb.points[4].x() = 3; // the first of it, so that the fourth follows
    EXPECT_NEAR(polytope_of(arb).planes[1].distance(arb.points[4]), 0, 1e-12);
    EXPECT_NEAR(polytope_of(arb).planes[1].distance({3, 0, 10}), 0, 1e-12);
}

TEST(Arbn, finds_its_corners_among_planes_of_any_length) {
    const PrimitivePtr solid = put("arbn N 6 P0 {-2 0 0 0} P1 {0 -1 0 0} P2 {0 0 -1 0} P3 {1 1 1 "
                                   "6} P4 {2 2 2 12} P5 {1 0 0 50}");
    EXPECT_EQ(solid->problem({}), "");
    EXPECT_LT(solid->bounds().min.norm() + (solid->bounds().max - Vec3(6, 6, 6)).norm(), 1e-12);
    EXPECT_THAT(adjusted(*solid, {{"N", "3"}})->problem({}), HasSubstr("finite volume"));
}

TEST(HalfSpace, stays_through_its_points_when_stretched) {
    const Mat4 stretch = Eigen::Vector4d(3, -1, 1, 0.5).asDiagonal();
    const Plane plane = polytope_of(*HalfSpace({2, 2, 0}, 4).transformed(stretch)).planes.at(0);
    EXPECT_NEAR(plane.distance(transform_point(stretch, {2, 0, 5})), 0, 1e-12);
    EXPECT_NEAR(plane.distance(transform_point(stretch, {0, 2, 0})), 0, 1e-12);
    EXPECT_LT(plane.distance(Vec3::Zero()), 0);
}

TEST(Problem, names_what_is_impossible) {
    const std::pair<const char*, const char*> cases[] = {
        {"arb8 V2 {1 0 0} V3 {1 1 0} V4 {0 1 0} V6 {1 0 0} V7 {1 1 0} V8 {0 1 0}", "flat"},
        {"half", "normal"},
        {"ell A {1 0 0} B {1 1 0} C {0 0 1}", "not perpendicular"},
        {"ell A {1e200 0 0} B {0 1 0} C {0 0 1}", "A is beyond"},
        {"tgc H {1 1 0} A {1 0 0} B {0 1 0}", "plane of its base"},
        {"tgc H {0 0 1} A {1 0 0} C {1 0 0}", "area"},
        {"tgc H {0 0 1} A {1 0 0} B {0 1 0} C {-1 0 0} D {0 1 0}", "the way of A"},
        {"tor H {0 0 1} r_a 3", "positive"},
        {"eto N {0 0 1} C {5 0 0} r 4 r_d 1", "across its axis"},
        {"pipe V0 {0 0 0} O0 1 V1 {9 0 0} O1 1 R1 50 V2 {9 9 0} O2 1", "points 0 and 1"},
        {"pipe V0 {0 0 0} O0 1 V1 {9 0 0} O1 1 I1 2", "at point 1"},
        {"rhc H {0 0 1} B {1 0 0} r 1", "c must"},
        {"epa H {0 0 1} A {1 0 1} r_1 1 r_2 1", "not perpendicular"},
        {"metaball method 0 PL {{0 0 0 1 1}}", "method"},
        {"metaball PL {{0 0 0 -1 1}}", "nowhere"},
        {"bot V {{0 0 0}} F {{0 0 7}}", "uses vertex 7"}};
    for (const auto& [text, cause] : cases)
        EXPECT_THAT(put(text)->problem({}), HasSubstr(cause)) << text;
}

} // namespace
} // namespace mortise
