#include "mortise/raytrace/shapes/traced_brep.h"
#include "nurbs/cad_solids.h"
#include "nurbs/simple_breps.h"
#include "raytrace/oracles.h"

#include <fmt/core.h>
#include <gmock/gmock.h>

namespace mortise::breps {
namespace {

using namespace mortise::testing;
using ::testing::DoubleNear;
using ::testing::ElementsAre;
using ::testing::IsEmpty;
using ::testing::Pointwise;

RayScene scene_with(const CsgTree& tree) {
    return RayScene(scene_of({tree}));
}

CsgTree tree_of(const CadSolid& solid, const PlateMode& plate = {}) {
    return CsgTree::of(primitive_of(solid.brep(), plate));
}

/// The same ends, and at each the same normal and curvatures. Rays that graze are passed over.
void expect_twins(const CsgTree& brep, const CsgTree& twin, double size) {
    const RayScene ours = scene_with(brep);
    const RayScene theirs = scene_with(twin);
    Tracer our_tracer(ours);
    Tracer their_tracer(theirs);
    Shotline found, expected;
    std::mt19937 random(1);
    int hits = 0;
    for (const Ray& ray : random_rays(bounds(twin), 400, random)) {
        our_tracer.shoot(ray, found);
        their_tracer.shoot(ray, expected);
        ASSERT_EQ(found.size(), expected.size());
        for (std::size_t i = 0; i < found.size(); ++i)
            for (const auto end : {&Partition::in, &Partition::out}) {
                const Hit& hit = found[i].*end;
                const Hit& ideal = expected[i].*end;
                const Vec3 normal = theirs.normal(ray, ideal);
                if (std::abs(normal.dot(ray.direction)) < 0.01) continue;
                ++hits;
                ASSERT_NEAR(hit.distance, ideal.distance, 1e-7 * size);
                ASSERT_LT((ours.normal(ray, hit) - normal).norm(), 1e-6);
                const Curvature bend = ours.curvature(ray, hit);
                const Curvature true_bend = theirs.curvature(ray, ideal);
                ASSERT_NEAR(bend.first + bend.second, true_bend.first + true_bend.second,
                            0.01 * (1 / size + std::abs(true_bend.second)));
            }
    }
    EXPECT_GT(hits, 100);
}

TEST(BrepRays, solids_equal_their_twins_at_2_mm_and_at_20_m) {
    for (const double s : {1.0, 1e4}) {
        const Vec3 zero = Vec3::Zero();
        const Vec3 up(0, 0, s);
        const Vec3 half(s, s, s / 2);
        const std::pair<CadSolid, CsgTree> pairs[] = {
            {CadSolid::sphere(s), sphere(zero, s)},
            {CadSolid::cone(s, s, s), cylinder(zero, up, s)},
            {CadSolid::cone(s, s / 3, s), cone(zero, up, s, s / 3)},
            {CadSolid::torus(s, s / 4), torus(zero, Vec3::UnitZ(), s, s / 4)},
            {CadSolid::box(2 * half) - CadSolid::sphere(0.7 * s).moved(up / 3, {1, 2, 0}),
             box(-half, half) - sphere(up / 3, 0.7 * s)}};
        for (const auto& pair : pairs) {
            SCOPED_TRACE(fmt::format("solid {} of size {}", &pair - pairs, s));
            const CsgTree twin = moved(pair.second, askew());
            expect_twins(moved(tree_of(pair.first), askew()), twin, s);
            expect_twins(moved(tree_of(pair.first.as_splines()), askew()), twin, s);
        }
    }
}

TEST(BrepRays, a_stretched_ball_is_an_ellipsoid) {
    const Mat4 stretch = askew() * Eigen::Vector4d(1, 2, 3, 1).asDiagonal();
    expect_twins(moved(CsgTree::of(primitive_of(ball_brep(2))), stretch),
                 moved(sphere(Vec3::Zero(), 2), stretch), 2);
}

TEST(BrepRays, faces_may_point_inwards_or_disagree) {
    nurbs::Brep brep = CadSolid::box({2, 2, 2}).brep();
    for (nurbs::Face& face : brep.faces) {
        face.reversed = !face.reversed;
        expect_twins(CsgTree::of(primitive_of(brep)), box(-Vec3::Ones(), Vec3::Ones()), 1);
    }
}

TEST(BrepRays, rays_through_poles_seams_edges_and_apexes_are_paired) {
    const auto expect_ends = [](const CadSolid& solid, const Vec3& origin, const Vec3& direction,
                                const std::vector<double>& ends) {
        for (const CadSolid& each : {solid, solid.as_splines()})
            EXPECT_THAT(ends_along(scene_with(tree_of(each)), origin, direction),
                        Pointwise(DoubleNear(1e-5), ends));
    };
    expect_ends(CadSolid::sphere(2), {0, 0, -5}, {0, 0, 1}, {3, 7});
    expect_ends(CadSolid::sphere(2), {-5, 0, 0}, {1, 0, 0}, {3, 7});
    expect_ends(CadSolid::cone(2, 0, 3), {0, 0, -5}, {0, 0, 1}, {5, 8});
    expect_ends(CadSolid::torus(3, 1), {-5, 0, 0}, {1, 0, 0}, {1, 3, 7, 9});
    expect_ends(CadSolid::cone(3, 3, 8), {-6, 0, -4}, {0.6, 0, 0.8}, {5, 15});
    const double root = std::sqrt(3);
    expect_ends(CadSolid::box({2, 2, 2}), {-2, -2, -2}, Vec3::Ones() / root, {root, 3 * root});
}

TEST(BrepRays, a_cylinder_has_no_halo_down_its_axis) {
    const CadSolid rod = CadSolid::cone(1, 1, 50);
    for (const CadSolid& each : {rod, rod.as_splines()}) {
        const RayScene scene = scene_with(tree_of(each));
        for (int step = 0; step < 16; ++step)
            for (const double off : {1e-2, 1e-5, 1e-8}) {
                const Vec2 spoke = unit_circle(step / 16.0);
                const auto ends = [&](double radius) {
                    return ends_along(scene, {radius * spoke.x(), radius * spoke.y(), -1},
                                      Vec3::UnitZ());
                };
                EXPECT_THAT(ends(1 + off), IsEmpty());
                EXPECT_THAT(ends(1 - off), ElementsAre(DoubleNear(1, 1e-9), DoubleNear(51, 1e-9)));
            }
    }
}

TEST(BrepRays, no_ray_slips_through_gaps_or_counts_twice_where_faces_overlap) {
    for (const double scale : {0.999, 1.001}) {
        nurbs::Brep brep = CadSolid::box({2, 2, 2}).brep();
        for (nurbs::Face& face : brep.faces) {
            const Vec3 middle = face.surface.bounds(face.patch).centre();
            face.surface =
                face.surface.transformed((Eigen::Translation3d(middle) * Eigen::Scaling(scale) *
                                          Eigen::Translation3d(-middle))
                                             .matrix());
        }
        const RayScene scene = scene_with(CsgTree::of(primitive_of(brep)));
        const double root = std::numbers::sqrt2;
        for (int step = -30; step <= 30; ++step)
            EXPECT_THAT(ends_along(scene, {-2 + 1e-4 * step, -2, 0.3}, Vec3(1, 1, 0) / root),
                        ElementsAre(DoubleNear(root, 0.01), DoubleNear(3 * root, 0.01)));
    }
}

TEST(BrepRays, free_form_solids_pair_up_and_have_their_volume) {
    constexpr int side = 150;
    const CadSolid rod =
        CadSolid::cone(3, 2, 40).moved({0, 0, -20}).moved({1, 0, 1}, {1.2, 0.3, 0});
    const CadSolid knob = CadSolid::box({20, 16, 12}).rounded(3) - rod;
    const CadSolid solids[] = {CadSolid::loft(1),       CadSolid::vase(2),
                               CadSolid::vase(3) - rod, knob,
                               knob.as_splines(),       CadSolid::torus(9, 3) + rod};
    for (const CadSolid& solid : solids) {
        SCOPED_TRACE(&solid - solids);
        const TracedBrep shape(*primitive_of(solid.brep()), Tolerance().distance);
        const nurbs::Line axis(shape.bounds().centre(), Vec3(0.3, 0.5, 0.8).normalized());
        const double pitch = shape.bounds().diagonal() / side;
        ShapeWork work{Tolerance().distance};
        for (int row = -side / 2; row < side / 2; ++row)
            for (int column = -side / 2; column < side / 2; ++column) {
                const Ray ray{axis.origin + pitch * (row * axis.x + column * axis.y),
                              axis.direction};
                ASSERT_EQ(shape.trace(ray, work), TracedBrep::Pairing::direct);
            }
        double sum = 0;
        for (const Span& span : work.spans) sum += span.length() * pitch * pitch;
        EXPECT_NEAR(sum / solid.volume(), 1, 0.02);
    }
}

TEST(BrepRays, texture_coordinates_span_each_face) {
    const RayScene scene = scene_with(CsgTree::of(primitive_of(ball_brep(2))));
    const Ray ray{{0, 3, 3}, Vec3(0, -1, -1).normalized()};
    const Vec2 uv = scene.texture_point(ray, Tracer(scene).first_hit(ray), {}).uv;
    EXPECT_LT((uv - Vec2(0.25, 0.75)).norm(), 1e-9);
}

/// A thin plate and its twin differ at rims and corners, and for rays that graze.
void expect_plate_like(const CadSolid& sheet, double thickness, const CsgTree& twin) {
    const RayScene ours = scene_with(tree_of(sheet, {thickness}));
    const RayScene theirs = scene_with(twin);
    Tracer tracer(ours);
    std::mt19937 random(2);
    int met = 0;
    int alike = 0;
    for (const Ray& ray : random_rays(bounds(twin), 2000, random)) {
        const std::vector<double> ends = ends_along(ours, ray.origin, ray.direction);
        const std::vector<double> ideal = ends_along(theirs, ray.origin, ray.direction);
        if (ends.empty() && ideal.empty()) continue;
        ++met;
        const auto close = [&](double a, double b) { return std::abs(a - b) < thickness / 20; };
        if (!std::ranges::equal(ends, ideal, close)) continue;
        const Vec3 normal = ours.normal(ray, tracer.first_hit(ray));
        if (normal.dot(theirs.normal(ray, Tracer(theirs).first_hit(ray))) > 0.999) ++alike;
    }
    EXPECT_GT(met, 500);
    EXPECT_GT(alike, 0.97 * met);
}

TEST(PlateRays, box_cylinder_and_half_sphere_agree_with_their_twins) {
    constexpr double half = 0.005;
    const Vec3 zero = Vec3::Zero();
    const Vec3 corner = Vec3::Constant(10);
    const Vec3 skin = Vec3::Constant(half);
    const CadSolid tray =
        CadSolid::box(2 * corner).faces([](const Vec3& at) { return at.z() < 9; });
    expect_plate_like(tray, 2 * half,
                      box(-corner - skin, {10 + half, 10 + half, 10}) -
                          box(skin - corner, {10 - half, 10 - half, 11}));

    const CadSolid tube =
        CadSolid::cone(10, 10, 20).faces([](const Vec3& at) { return std::abs(at.z() - 10) < 1; });
    const CadSolid dome = (CadSolid::sphere(10) - CadSolid::box({40, 40, 20}).moved({0, 0, -10}))
                              .faces([](const Vec3& at) { return at.z() > 1; });
    for (const bool as_splines : {false, true}) {
        expect_plate_like(as_splines ? tube.as_splines() : tube, 2 * half,
                          cylinder(zero, {0, 0, 20}, 10 + half) -
                              cylinder(zero, {0, 0, 20}, 10 - half));
        expect_plate_like(as_splines ? dome.as_splines() : dome, 2 * half,
                          (sphere(zero, 10 + half) - sphere(zero, 10 - half)) *
                              box({-11, -11, 0}, {11, 11, 11}));
    }
}

TEST(PlateRays, only_the_cosine_mode_is_longer_at_a_slant) {
    const nurbs::Brep square = sheet_brep(nurbs::Surface(nurbs::PlaneSurface{}));
    const auto ends = [&](const PlateMode& mode) {
        return ends_along(scene_with(CsgTree::of(primitive_of(square, mode))), {-3.5, 0.5, 3},
                          {0.8, 0, -0.6});
    };
    EXPECT_THAT(ends({0.12, true}), Pointwise(DoubleNear(1e-9), {4.9, 5.1}));
    EXPECT_THAT(ends({0.12, false}), Pointwise(DoubleNear(1e-9), {4.94, 5.06}));
    EXPECT_THAT(ends({}), Pointwise(DoubleNear(1e-9), {5.0, 5.0}));
}

} // namespace
} // namespace mortise::breps
