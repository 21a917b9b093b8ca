#include "mortise/nurbs/spline.h"

#include "mortise/math/error.h"

#include <fmt/core.h>

#include <cmath>
#include <numeric>
#include <utility>

namespace mortise::nurbs {
namespace {

/// The basis functions that are not zero at a parameter, and their derivatives.
struct Basis {
    Basis(const Knots& knots, double t) {
        const std::size_t span = knots.span(t);
        const int degree = knots.degree;
        const double* const knot = &knots.values[span];
        first = span - degree;
        value[0] = 1;
        for (int level = 1; level <= degree; ++level) {
            double carried = 0;
            double carried_slope = 0;
            for (int k = 0; k < level; ++k) {
                const double low = knot[k + 1 - level];
                const double high = knot[k + 1];
                const double share = value[k] / (high - low);
                value[k] = carried + (high - t) * share;
                carried = (t - low) * share;
                slope[k] = carried_slope - level * share;
                carried_slope = level * share;
            }
            value[level] = carried;
            slope[level] = carried_slope;
        }
    }

    std::size_t first;
    std::array<double, highest_degree + 1> value;
    std::array<double, highest_degree + 1> slope;
};

/// The knots over a range. Those inside it stand at least `repeats` times.
Knots knots_within(const Knots& knots, Interval range, int repeats) {
    Knots part{knots.degree, std::vector(knots.degree + 1, range.from)};
    const std::vector<double> breaks = knots.breaks(range);
    for (std::size_t i = 1; i + 1 < breaks.size(); ++i) {
        const auto times = std::ssize(std::ranges::equal_range(knots.values, breaks[i]));
        part.values.insert(part.values.end(), std::clamp<long>(times, repeats, knots.degree),
                           breaks[i]);
    }
    part.values.insert(part.values.end(), knots.degree + 1, range.to);
    return part;
}

/// Control point `index` over the knots `fine`, which is the curve's blossom at those knots.
/// The control points over `knots` are `stride` apart.
Weighted refined_point(const Knots& knots, const Weighted* points, std::size_t stride,
                       const Knots& fine, std::size_t index) {
    const int degree = knots.degree;
    const double start = fine.values[index];
    const std::size_t span = knots.span(std::midpoint(start, fine.values[fine.span(start) + 1]));
    std::array<Weighted, highest_degree + 1> level;
    for (int k = 0; k <= degree; ++k) level[k] = points[(span - degree + k) * stride];
    for (int width = degree; width > 0; --width)
        for (int k = 0; k < width; ++k) {
            const Interval support{knots.values[span + 1 + k - width], knots.values[span + 1 + k]};
            const double share = support.part_of(fine.values[index + width]);
            level[k] = (1 - share) * level[k] + share * level[k + 1];
        }
    return level[0];
}

Spline over_knots(const Spline& spline, Knots fine) {
    Spline result{std::move(fine), {}};
    for (std::size_t i = 0; i < result.knots.point_count(); ++i)
        result.points.push_back(
            refined_point(spline.knots, spline.points.data(), 1, result.knots, i));
    return result;
}

} // namespace

std::size_t Knots::span(double t) const {
    const auto first = values.begin() + degree;
    const auto last = values.end() - degree - 1;
    if (t >= *last) return std::lower_bound(first, last, *last) - values.begin() - 1;
    return std::upper_bound(first, last, std::max(*first, t)) - values.begin() - 1;
}

std::vector<double> Knots::breaks(Interval range) const {
    // A knot that rounding left just inside the range would make a span of no length.
    const double margin = 1e-11 * range.length();
    std::vector<double> found{range.from};
    const auto last = values.end() - degree - 1;
    for (auto knot = std::upper_bound(values.begin() + degree, last,
                                      std::max(range.from + margin, values[degree]));
         knot != last && *knot < std::min(range.to - margin, *last); ++knot)
        if (*knot > found.back()) found.push_back(*knot);
    found.push_back(range.to);
    return found;
}

void Knots::validate(std::size_t points) const {
    if (degree < 1 || degree > highest_degree)
        throw Error(
            fmt::format("a spline has degree {}; it must be from 1 to {}", degree, highest_degree));
    if (std::cmp_less_equal(points, degree) || values.size() != points + degree + 1)
        throw Error(fmt::format("a spline of degree {} has {} control points and {} knots", degree,
                                points, values.size()));
    if (!std::ranges::is_sorted(values) || !std::isnormal(domain().length()))
        throw Error("the knots of a spline do not increase");
}

Spline Spline::line(const Vec3& from, const Vec3& to, Interval domain) {
    return {{1, {domain.from, domain.from, domain.to, domain.to}}, {weighted(from), weighted(to)}};
}

CurvePoint Spline::at(double t) const {
    const Basis basis(knots, t);
    Weighted sum = Weighted::Zero();
    Weighted slope = Weighted::Zero();
    for (int k = 0; k <= knots.degree; ++k) {
        sum += basis.value[k] * points[basis.first + k];
        slope += basis.slope[k] * points[basis.first + k];
    }
    const Vec3 point = unweighted(sum);
    return {point, (slope.head<3>() - slope.w() * point) / sum.w()};
}

Spline Spline::part(Interval range) const {
    return over_knots(*this, knots_within(knots, range, 1));
}

Spline Spline::bezier_part(Interval range) const {
    return over_knots(*this, knots_within(knots, range, knots.degree));
}

SurfacePoint SplineSurface::at(const Vec2& uv) const {
    const Basis u(knots[0], uv.x());
    const Basis v(knots[1], uv.y());
    const std::size_t columns = knots[1].point_count();
    Weighted sum = Weighted::Zero();
    Weighted du = Weighted::Zero();
    Weighted dv = Weighted::Zero();
    for (int i = 0; i <= knots[0].degree; ++i) {
        const Weighted* const row = &points[(u.first + i) * columns + v.first];
        Weighted row_sum = Weighted::Zero();
        Weighted row_slope = Weighted::Zero();
        for (int j = 0; j <= knots[1].degree; ++j) {
            row_sum += v.value[j] * row[j];
            row_slope += v.slope[j] * row[j];
        }
        sum += u.value[i] * row_sum;
        du += u.slope[i] * row_sum;
        dv += u.value[i] * row_slope;
    }
    const double scale = 1 / sum.w();
    const Vec3 point = sum.head<3>() * scale;
    return {point, (du.head<3>() - du.w() * point) * scale,
            (dv.head<3>() - dv.w() * point) * scale};
}

SplineSurface SplineSurface::part(Interval u, Interval v) const {
    SplineSurface result{{knots_within(knots[0], u, 1), knots_within(knots[1], v, 1)}, {}};
    const std::size_t columns = knots[1].point_count();
    const std::size_t first_column = knots[1].span(v.from) - knots[1].degree;
    const std::size_t last_column = knots[1].span(v.to);
    std::vector<Weighted> row(columns);
    for (std::size_t i = 0; i < result.knots[0].point_count(); ++i) {
        for (std::size_t j = first_column; j <= last_column; ++j)
            row[j] = refined_point(knots[0], &points[j], columns, result.knots[0], i);
        for (std::size_t j = 0; j < result.knots[1].point_count(); ++j)
            result.points.push_back(refined_point(knots[1], row.data(), 1, result.knots[1], j));
    }
    return result;
}

} // namespace mortise::nurbs
