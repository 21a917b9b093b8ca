// Curves, surfaces and archives, against closed forms.

#include "io/fixtures.h"
#include "mortise/nurbs/extent.h"
#include "mortise/nurbs/survey.h"
#include "nurbs/simple_breps.h"

#include <random>

namespace mortise::breps {
namespace {

using namespace nurbs;
using ::testing::HasSubstr;

Curve circle(const Vec3& centre, double radius, Interval angles = {0, whole_turn}) {
    return Curve(Arc{centre, {radius, 0, 0}, {0, 0, radius}, angles, angles});
}

Mat4 stretch() {
    return (Eigen::Translation3d(1, 2, 3) * Eigen::AngleAxisd(1, Vec3(1, 2, 2) / 3) *
            Eigen::Scaling(1.0, -2.0, 3.0))
        .matrix();
}

TEST(Spline, is_the_polynomial_whose_blossoms_are_its_control_points) {
    // Over any knots, these points give (t, t², t³). The knots are neither even nor clamped.
    Spline cubic{{3, {-3, -2, -0.5, 0, 0.3, 0.3, 1.1, 2, 2.5, 4, 7}}, {}};
    for (std::size_t i = 0; i < cubic.knots.point_count(); ++i) {
        const double* const k = &cubic.knots.values[i + 1];
        cubic.points.push_back(
            weighted({(k[0] + k[1] + k[2]) / 3, (k[0] * k[1] + k[1] * k[2] + k[0] * k[2]) / 3,
                      k[0] * k[1] * k[2]}));
    }
    for (const Spline& each : {cubic, cubic.part({0.1, 1.9}), cubic.bezier_part({0.1, 1.9})})
        for (const double t : {0.1, 0.3, 0.7, 1.1, 1.9}) {
            EXPECT_LT((each.at(t).point - Vec3(t, t * t, t * t * t)).norm(), 1e-13);
            EXPECT_LT((each.at(t).tangent - Vec3(1, 2 * t, 3 * t * t)).norm(), 1e-12);
        }
}

TEST(Curve, with_repeated_end_knots_is_made_regular) {
    const Curve curve(Spline{{1, {0, 0, 0, 1, 1}},
                             {weighted({9, 9, 9}), weighted({0, 0, 0}), weighted({1, 0, 0})}});
    EXPECT_TRUE(curve.is_line());
    EXPECT_EQ(curve.start(), Vec3::Zero());
}

TEST(Curve, of_lines_and_arcs_keeps_its_points_as_a_spline_in_part_and_reversed) {
    const Curve hook(std::array{Curve(Spline::line({2, 0, -3}, {2, 0, 0}, {-1, 0})),
                                circle(Vec3::Zero(), 2, {0, 4})});
    for (const double t : {-0.5, 0.0, 0.4, 2.0, 3.3}) {
        const Vec3 point = hook.at(t).point;
        EXPECT_LT((hook.spline().at(hook.spline_parameter(t)).point - point).norm(), 1e-13);
        EXPECT_LT((hook.part({-0.7, 3.5}).at(t).point - point).norm(), 1e-13);
        EXPECT_LT((hook.reversed().at(3 - t).point - point).norm(), 1e-13);
    }
    EXPECT_NEAR(hook.nearest(Vec3(5 * std::cos(2.5), 1, 5 * std::sin(2.5))), 2.5, 1e-4);
}

TEST(Curve, that_is_a_circle_is_found_to_be_one_and_an_ellipse_is_not) {
    const Curve round = Curve(circle({1, 2, 3}, 4).spline()).simplified();
    ASSERT_TRUE(round.arc());
    EXPECT_LT((round.arc()->centre - Vec3(1, 2, 3)).norm(), 1e-12);
    EXPECT_EQ(round.arc()->angles.length(), whole_turn);
    EXPECT_FALSE(round.transformed(stretch()).simplified().arc());
}

TEST(Surface, gives_derivatives_nearest_points_and_bounds_in_each_definition) {
    const Surface ring(Revolution{.profile = circle({5, 0, 0}, 2), .transposed = true});
    const Surface tube(
        SumSurface{{circle({0, 0, 0}, 2), Curve(Spline::line({0, 0, 0}, {1, 9, 0}))}});
    std::mt19937 random(1);
    std::uniform_real_distribution part(0.05, 0.95);
    for (const Surface& surface : {ring, tube, Surface(ring.spline()), Surface(tube.spline())})
        for (int i = 0; i < 20; ++i) {
            const Patch domain = surface.domain();
            const Vec2 uv{domain[0].at(part(random)), domain[1].at(part(random))};
            const SurfacePoint here = surface.at(uv);
            constexpr double step = 1e-7;
            EXPECT_LT(((surface.at(uv + Vec2(step, 0)).point - here.point) / step - here.du).norm(),
                      1e-5);
            EXPECT_LT(((surface.at(uv + Vec2(0, step)).point - here.point) / step - here.dv).norm(),
                      1e-5);
            EXPECT_LT((surface.nearest(here.point + 0.3 * here.normal(), domain) - uv).norm(),
                      1e-5);
            EXPECT_LT(
                (surface.spline().at(surface.spline_parameters(uv)).point - here.point).norm(),
                1e-12);
            const Bounds box =
                surface.bounds({{{uv.x() - 0.02, uv.x() + 0.03}, {uv.y() - 0.03, uv.y() + 0.02}}});
            EXPECT_TRUE(box.contains(here.point));
            EXPECT_LT(box.diagonal(), 1);
        }
}

TEST(Form, is_recognised_in_splines) {
    const auto form_of = [](const Curve& profile, const Mat4& matrix = Mat4::Identity()) {
        const Surface surface = Surface(Surface(Revolution{profile}).spline()).transformed(matrix);
        return recognise(surface, surface.domain());
    };
    using enum Form::Kind;
    EXPECT_EQ(form_of(Curve(Spline::line({1, 0, 2}, {3, 0, 2}))).kind, plane);
    EXPECT_NEAR(form_of(Curve(Spline::line({3, 0, 0}, {3, 0, 2}))).radius, 3, 1e-12);
    const Form funnel = form_of(Curve(Spline::line({3, 0, 0}, {2, 0, 2})));
    EXPECT_EQ(funnel.kind, cone);
    EXPECT_LT((funnel.origin - Vec3(0, 0, 6)).norm() + (funnel.axis + Vec3::UnitZ()).norm(), 1e-12);
    EXPECT_EQ(form_of(circle({0, 0, 1}, 2, {-1, 1})).kind, sphere);
    const Form ring = form_of(circle({5, 0, 1}, 2));
    EXPECT_EQ(ring.kind, torus);
    EXPECT_NEAR(ring.radius, 5, 1e-12);
    EXPECT_NEAR(ring.tube_radius, 2, 1e-12);
    EXPECT_EQ(form_of(circle({5, 0, 1}, 2), stretch()).kind, free);
}

TEST(Brep, has_the_bounds_and_the_diameter_of_its_faces) {
    const Brep ball = ball_brep(3);
    EXPECT_NEAR(diameter(ball), 6, 0.01);
    EXPECT_TRUE(bounds(ball).grown(1e-12).contains(Vec3::Constant(-3)));
    EXPECT_LT(bounds(ball).diagonal(), 1.01 * 6 * std::sqrt(3));
    for (const std::vector<Vec3>& line : wireframe(ball))
        for (const Vec3& point : line) EXPECT_NEAR(point.norm(), 3, 1e-12);
}

TEST(Brep, gets_the_trims_along_poles_that_a_file_leaves_out) {
    const Face whole = ball_brep(1).faces[0];
    const Face face(whole.surface, {{whole.loops[0][1], whole.loops[0][3]}}, false);
    EXPECT_EQ(face.loops[0].size(), 4);
    EXPECT_EQ(face.patch, whole.patch);
}

TEST(Brep, names_an_edge_that_is_off_its_face) {
    Brep sheet = sheet_brep(Surface(PlaneSurface{}));
    EXPECT_THAT(faults(sheet), ::testing::IsEmpty());
    sheet.edges[2].curve = sheet.edges[2].curve.with_ends({1, 1, 0.25}, {0, 1, 0.25});
    EXPECT_THAT(faults(sheet),
                ::testing::ElementsAre("edge 2 is 0.25 mm away from one of its faces"));
}

TEST(Archive, keeps_each_kind_of_surface) {
    const Curve hook(std::array{Curve(Spline::line({2, 0, -3}, {2, 0, 0}, {-1, 0})),
                                circle(Vec3::Zero(), 2, {0, 1})});
    const Surface turned(Revolution{hook, {0, 0, 0}, {0, 0, 1}, {1, 3}, {5, 6}, true});
    for (const Surface& surface :
         {turned, Surface(turned.spline()),
          Surface(SumSurface{{hook, Curve(Spline::line({0, 1, 0}, {0, 5, 0}))}}),
          Surface(PlaneSurface{{1, 2, 3}, {0, 2, 0}, {0, 0, 3}, {{{-1, 2}, {3, 4}}}})}) {
        const Brep read = read_archive(write_archive(sheet_brep(surface)));
        ASSERT_EQ(read.faces.size(), 1);
        EXPECT_EQ(read.faces[0].surface.definition().index(), surface.definition().index());
        const Vec2 uv(surface.domain()[0].at(0.7), surface.domain()[1].at(0.3));
        EXPECT_LT((read.faces[0].surface.at(uv).point - surface.at(uv).point).norm(), 1e-13);
        EXPECT_THAT(faults(read), ::testing::IsEmpty());
    }
}

TEST(Archive, says_what_is_amiss) {
    const std::string bytes = write_archive(ball_brep(1));
    EXPECT_EQ(error_of([] { read_archive("solid cube"); }), "it is not an openNURBS archive");
    EXPECT_THROW(require_archive(bytes.substr(0, bytes.size() - 1)), Error);
    // The count of trim curves comes after the brep's version and the head of their table.
    std::string swollen = bytes;
    swollen.replace(bytes.find(std::string("\x32\x00\x80\x00\x40", 5)) + 10, 4, "\xFF\xFF\xFF\x7F");
    EXPECT_THAT(error_of([&] { read_archive(swollen); }), HasSubstr("trim curves"));
}

TEST(Archive, with_any_byte_damaged_gives_an_error_or_a_brep) {
    const std::string bytes = write_archive(ball_brep(1));
    std::mt19937 random(3);
    int refused = 0;
    for (std::size_t at = 0; at < bytes.size(); ++at) {
        std::string damaged = bytes;
        damaged[at] = static_cast<char>(random());
        try {
            const BrepSolid solid(damaged);
            if (!solid.problem({}).empty()) throw Error("refused");
            EXPECT_TRUE(solid.bounds().finite()) << at;
            if (at % 4 == 0) faults(solid.brep());
        } catch (const Error&) {
            ++refused;
        }
    }
    EXPECT_GT(refused, 100);
}

} // namespace
} // namespace mortise::breps
