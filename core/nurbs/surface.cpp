#include "mortise/nurbs/surface.h"

#include "mortise/math/error.h"
#include "mortise/math/transform.h"

#include <cmath>

namespace mortise::nurbs {
namespace {

template <class... Cases> struct Overloaded : Cases... {
    using Cases::operator()...;
};

/// The direction in which a revolution turns.
int around(const Revolution& revolution) {
    return revolution.transposed ? 1 : 0;
}

Arc sweep_of(const Revolution& revolution, const Vec3& point) {
    const Vec3& axis = revolution.axis;
    const Vec3 centre = revolution.origin + axis * axis.dot(point - revolution.origin);
    return {centre, point - centre, axis.cross(point - centre), revolution.angles,
            revolution.domain};
}

Curve unit_sweep(const Revolution& revolution) {
    return Curve(Arc{.angles = revolution.angles, .domain = revolution.domain});
}

SurfacePoint evaluate(const Revolution& revolution, const Vec2& uv) {
    const Vec3& axis = revolution.axis;
    const CurvePoint profile = revolution.profile.at(uv[1 - around(revolution)]);
    const double rate = revolution.angles.length() / revolution.domain.length();
    const double angle =
        revolution.angles.from + (uv[around(revolution)] - revolution.domain.from) * rate;
    const double cosine = std::cos(angle);
    const double sine = std::sin(angle);
    const auto turned = [&](const Vec3& vector) -> Vec3 {
        const Vec3 along = axis * axis.dot(vector);
        return along + cosine * (vector - along) + sine * axis.cross(vector);
    };
    const Vec3 offset = turned(profile.point - revolution.origin);
    SurfacePoint result{revolution.origin + offset, rate * axis.cross(offset),
                        turned(profile.tangent)};
    if (revolution.transposed) std::swap(result.du, result.dv);
    return result;
}

/// The surface whose control points are made from those of two curves.
template <class Combine>
SplineSurface product(const Spline& u, const Spline& v, const Combine& combine) {
    SplineSurface surface{{u.knots, v.knots}, {}};
    for (const Weighted& a : u.points)
        for (const Weighted& b : v.points)
            surface.points.push_back(
                weighted(combine(unweighted(a), unweighted(b)), a.w() * b.w()));
    return surface;
}

SplineSurface spline_of(const Revolution& revolution) {
    const auto turned = [&](const Vec3& unit, const Vec3& point) -> Vec3 {
        const Arc arc = sweep_of(revolution, point);
        return arc.centre + unit.x() * arc.x + unit.y() * arc.y;
    };
    const Spline circle = unit_sweep(revolution).spline();
    const Spline profile = revolution.profile.spline();
    if (!revolution.transposed) return product(circle, profile, turned);
    return product(profile, circle, [&](const Vec3& a, const Vec3& b) { return turned(b, a); });
}

bool has_arcs(const Curve& curve) {
    return std::ranges::any_of(curve.pieces(), [](const Curve::Piece& piece) {
        return std::holds_alternative<Arc>(piece);
    });
}

} // namespace

Surface::Surface(Definition definition) : definition_(std::move(definition)) {
    if (const auto* const spline = std::get_if<SplineSurface>(&definition_)) {
        const std::size_t rows = spline->knots[0].point_count();
        spline->knots[0].validate(rows);
        spline->knots[1].validate(spline->points.size() / rows);
        if (!std::ranges::all_of(spline->points, [](const Weighted& each) { return each.w() > 0; }))
            throw Error("a spline has a weight that is not positive");
    }
    if (const auto* const revolution = std::get_if<Revolution>(&definition_)) {
        if (!(revolution->axis.norm() > 0.5)) throw Error("a surface of revolution has no axis");
        unit_sweep(*revolution);
    }
    for (const Interval& range : domain())
        if (!(range.length() > 0)) throw Error("a surface has no extent");
}

Patch Surface::domain() const {
    return std::visit(Overloaded{
                          [](const PlaneSurface& plane) { return plane.domain; },
                          [](const Revolution& each) {
                              return each.transposed ? Patch{each.profile.domain(), each.domain}
                                                     : Patch{each.domain, each.profile.domain()};
                          },
                          [](const SumSurface& sum) {
                              return Patch{sum.curves[0].domain(), sum.curves[1].domain()};
                          },
                          [](const SplineSurface& spline) {
                              return Patch{spline.knots[0].domain(), spline.knots[1].domain()};
                          },
                      },
                      definition_);
}

SurfacePoint Surface::at(const Vec2& uv) const {
    return std::visit(Overloaded{
                          [&](const PlaneSurface& plane) {
                              return SurfacePoint{plane.origin + uv.x() * plane.du +
                                                      uv.y() * plane.dv,
                                                  plane.du, plane.dv};
                          },
                          [&](const Revolution& revolution) { return evaluate(revolution, uv); },
                          [&](const SumSurface& sum) {
                              const CurvePoint u = sum.curves[0].at(uv.x());
                              const CurvePoint v = sum.curves[1].at(uv.y());
                              return SurfacePoint{u.point + v.point, u.tangent, v.tangent};
                          },
                          [&](const SplineSurface& spline) { return spline.at(uv); },
                      },
                      definition_);
}

std::vector<double> Surface::breaks(int direction, Interval range) const {
    return std::visit(
        Overloaded{
            [&](const PlaneSurface&) { return std::vector{range.from, range.to}; },
            [&](const Revolution& each) {
                return direction == around(each) ? unit_sweep(each).breaks(range)
                                                 : each.profile.breaks(range);
            },
            [&](const SumSurface& sum) { return sum.curves[direction].breaks(range); },
            [&](const SplineSurface& spline) { return spline.knots[direction].breaks(range); },
        },
        definition_);
}

std::vector<double> Surface::probes(int direction, Interval range, std::size_t most) const {
    std::vector<double> all = std::visit(
        Overloaded{
            [&](const PlaneSurface&) { return std::vector{range.from, range.to}; },
            [&](const Revolution& each) {
                return direction == around(each) ? between_breaks(breaks(direction, range), 3, 4)
                                                 : each.profile.probes(range);
            },
            [&](const SumSurface& sum) { return sum.curves[direction].probes(range); },
            [&](const SplineSurface& spline) {
                const int degree = spline.knots[direction].degree;
                return between_breaks(breaks(direction, range), degree, degree == 1 ? 2 : 8);
            },
        },
        definition_);
    if (all.size() <= most) return all;
    std::vector<double> some;
    some.reserve(most);
    for (std::size_t i = 0; i < most; ++i) some.push_back(all[i * (all.size() - 1) / (most - 1)]);
    return some;
}

Bounds Surface::bounds(const Patch& patch) const {
    Bounds box;
    std::visit(Overloaded{
                   [&](const PlaneSurface&) {
                       for (const double u : {patch[0].from, patch[0].to})
                           for (const double v : {patch[1].from, patch[1].to})
                               box.add(at({u, v}).point);
                   },
                   [&](const Revolution& each) {
                       const Interval turn = patch[around(each)];
                       for (const Weighted& point :
                            each.profile.part(patch[1 - around(each)]).spline().points) {
                           Arc arc = sweep_of(each, unweighted(point));
                           arc.angles = {each.angles.at(each.domain.part_of(turn.from)),
                                         each.angles.at(each.domain.part_of(turn.to))};
                           box.add(arc.bounds());
                       }
                   },
                   [&](const SumSurface& sum) {
                       const Bounds u = sum.curves[0].part(patch[0]).bounds();
                       const Bounds v = sum.curves[1].part(patch[1]).bounds();
                       box = {u.min + v.min, u.max + v.max};
                   },
                   [&](const SplineSurface& spline) {
                       for (const Weighted& point : spline.part(patch[0], patch[1]).points)
                           box.add(unweighted(point));
                   },
               },
               definition_);
    return box;
}

Vec2 Surface::nearest_from(const Vec3& point, Vec2 guess, const Patch& patch) const {
    SurfacePoint here = at(guess);
    const Vec2 least = 1e-10 * Vec2(patch[0].length(), patch[1].length());
    for (int round = 0; round < 50; ++round) {
        const Vec3 offset = point - here.point;
        const Vec2 pull(offset.dot(here.du), offset.dot(here.dv));
        Eigen::Matrix2d metric{{here.du.squaredNorm(), here.du.dot(here.dv)},
                               {here.du.dot(here.dv), here.dv.squaredNorm()}};
        // At a pole, or against a side of the patch, each parameter goes its own way.
        metric.diagonal().array() += 1e-24 * metric.trace();
        for (int k = 0; k < 2; ++k)
            if (guess[k] == (pull[k] < 0 ? patch[k].from : patch[k].to))
                metric(0, 1) = metric(1, 0) = 0;
        Vec2 step = metric.inverse() * pull;
        if (!step.allFinite()) break;
        for (;; step /= 2) {
            const Vec2 next(patch[0].clamped(guess.x() + step.x()),
                            patch[1].clamped(guess.y() + step.y()));
            step = next - guess;
            if ((step.cwiseAbs().array() <= least.array()).all()) return guess;
            const SurfacePoint there = at(next);
            if (!((point - there.point).squaredNorm() < offset.squaredNorm())) {
                if (guess + step / 2 == next) return guess;
                continue;
            }
            here = there;
            guess = next;
            break;
        }
    }
    return guess;
}

Vec2 Surface::nearest(const Vec3& point, const Patch& patch) const {
    // The middles of cells are clear of seams and poles. The nearest few each get a try.
    constexpr std::size_t tries = 4;
    std::vector<std::pair<double, Vec2>> starts;
    const std::vector<double> us = between_breaks(probes(0, patch[0], 33), 1, 2);
    const std::vector<double> vs = between_breaks(probes(1, patch[1], 33), 1, 2);
    for (std::size_t i = 1; i < us.size(); ++i)
        for (std::size_t j = 1; j < vs.size(); ++j) {
            const Vec2 uv = Vec2(us[i - 1] + us[i], vs[j - 1] + vs[j]) / 2;
            starts.emplace_back((at(uv).point - point).squaredNorm(), uv);
        }
    const auto distance = &std::pair<double, Vec2>::first;
    std::ranges::partial_sort(starts, starts.begin() + tries, {}, distance);
    starts.resize(tries);
    for (auto& [squared, uv] : starts) {
        uv = nearest_from(point, uv, patch);
        squared = (at(uv).point - point).squaredNorm();
    }
    return std::ranges::min(starts, {}, distance).second;
}

bool Surface::can_take(const Mat4& matrix) const {
    if (keeps_angles(matrix)) return true;
    if (const auto* const sum = std::get_if<SumSurface>(&definition_))
        return std::ranges::none_of(sum->curves, has_arcs);
    return !std::holds_alternative<Revolution>(definition_);
}

Surface Surface::transformed(const Mat4& matrix) const {
    Surface result = *this;
    std::visit(
        Overloaded{
            [&](PlaneSurface& plane) {
                plane = {transform_point(matrix, plane.origin), transform_vector(matrix, plane.du),
                         transform_vector(matrix, plane.dv), plane.domain};
            },
            [&](Revolution& each) {
                each.profile = each.profile.transformed(matrix);
                each.origin = transform_point(matrix, each.origin);
                each.axis =
                    transform_vector(matrix, each.axis).normalized() * (mirrors(matrix) ? -1 : 1);
            },
            [&](SumSurface& sum) {
                Mat4 linear = matrix;
                linear.topRightCorner<3, 1>().setZero();
                sum.curves = {sum.curves[0].transformed(matrix), sum.curves[1].transformed(linear)};
            },
            [&](SplineSurface& spline) {
                for (Weighted& point : spline.points)
                    point = weighted(transform_point(matrix, unweighted(point)), point.w());
            },
        },
        result.definition_);
    return result;
}

SplineSurface Surface::spline() const {
    const auto add = [](const Vec3& a, const Vec3& b) -> Vec3 { return a + b; };
    return std::visit(Overloaded{
                          [&](const PlaneSurface& plane) {
                              const auto& [u, v] = plane.domain;
                              return product(
                                  Spline::line(at({u.from, 0}).point, at({u.to, 0}).point, u),
                                  Spline::line(v.from * plane.dv, v.to * plane.dv, v), add);
                          },
                          [](const Revolution& revolution) { return spline_of(revolution); },
                          [&](const SumSurface& sum) {
                              return product(sum.curves[0].spline(), sum.curves[1].spline(), add);
                          },
                          [](const SplineSurface& spline) { return spline; },
                      },
                      definition_);
}

Vec2 Surface::spline_parameters(const Vec2& uv) const {
    Vec2 result = uv;
    if (const auto* const revolution = std::get_if<Revolution>(&definition_)) {
        const int k = around(*revolution);
        result[k] = unit_sweep(*revolution).spline_parameter(uv[k]);
        result[1 - k] = revolution->profile.spline_parameter(uv[1 - k]);
    } else if (const auto* const sum = std::get_if<SumSurface>(&definition_)) {
        for (int k = 0; k < 2; ++k) result[k] = sum->curves[k].spline_parameter(uv[k]);
    }
    return result;
}

} // namespace mortise::nurbs
