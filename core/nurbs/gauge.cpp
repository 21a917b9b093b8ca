#include "mortise/nurbs/gauge.h"

#include <cmath>

namespace mortise::nurbs {
namespace {

using Kind = Form::Kind;

/// With no normal tolerance, this still keeps triangles from standing on edge or turning over.
constexpr double steepest = whole_turn / 8;

/// A circle's chords use up a tolerance exactly, which rounding must not tip over.
constexpr double slack = 1 + 1e-4;

template <class Member> auto blend(const Corners& corners, const Vec3& weights, Member member) {
    return (weights[0] * (corners[0]->*member) + weights[1] * (corners[1]->*member) +
            weights[2] * (corners[2]->*member))
        .eval();
}

Vec3 normal_of(const Corners& corners, Vec3 Node::* member) {
    const auto& [a, b, c] = corners;
    return (b->*member - a->*member).cross(c->*member - a->*member).normalized();
}

double widest_gap(const Corners& corners) {
    return std::max({corners[0]->gap(), corners[1]->gap(), corners[2]->gap()});
}

/// The peak of a curve that is `middle` above the middle of a side, and leaves its ends as their
/// normals say.
double peak_over(const Node& from, const Node& to, double middle) {
    if (from.normal.isZero(0) || to.normal.isZero(0)) return std::abs(middle);
    const Vec3 chord = to.on_surface - from.on_surface;
    const double rise = from.normal.dot(chord);
    const double fall = -to.normal.dot(chord);
    // It is t(1 - t)(even + odd(1 - 2t)).
    const double even = std::max(4 * std::abs(middle), std::abs(rise + fall) / 2);
    const double odd = std::abs(rise - fall) / 2;
    if (odd <= 1e-6 * even) return even / 4;
    const double x = (std::sqrt(even * even + 3 * odd * odd) - even) / (3 * odd);
    return (1 - x * x) * (even + odd * x) / 4;
}

} // namespace

Gauge::Gauge(const Face& face, const Chart& chart, const Accuracy& accuracy)
    : face_(face), chart_(chart), distance_(accuracy.distance),
      sine_(slack * std::sin(std::min(accuracy.normal, steepest))) {
    // Only the simplest surfaces are measured exactly.
    distance_ *= face.form.is_developable() ? slack : face.form.kind == Kind::free ? 0.91 : 0.96;
    if (face.form.kind >= Kind::torus) sine_ *= face.form.kind == Kind::torus ? 0.97 : 0.93;
}

Node Gauge::inner_node(const Vec2& uv) const {
    const SurfacePoint here = face_.surface.at(uv);
    const Vec3 cross = here.du.cross(here.dv);
    const double area = cross.norm() * face_.patch[0].length() * face_.patch[1].length();
    const double reach =
        here.du.norm() * face_.patch[0].length() + here.dv.norm() * face_.patch[1].length();
    const bool sharp = area <= 1e-7 * reach * reach || chart_.is_sharp(uv);
    return {uv,
            chart_.place(uv, here.point),
            here.point,
            here.point,
            sharp ? Vec3::Zero() : cross.normalized(),
            here.du.normalized(),
            no_index};
}

Node Gauge::border_node(const Vec2& uv, const Vec3& point, Index shared) const {
    Node node = inner_node(uv);
    if (face_.form.kind == Kind::plane) node.place = chart_.place(uv, point);
    node.point = point;
    node.shared = shared;
    return node;
}

bool Gauge::agrees(const Vec3& facet, const Vec3& normal, const Vec3& heading) const {
    if (!(facet.dot(normal) > std::cos(steepest))) return false;
    // On a surface of revolution, u and v are the principal directions. Elsewhere those are not
    // known, so the whole angle is bounded.
    const Vec2 tilt(facet.dot(heading), facet.dot(normal.cross(heading)));
    return (face_.form.kind == Kind::free ? tilt.norm() : tilt.lpNorm<Eigen::Infinity>()) <= sine_;
}

bool Gauge::is_level(const Corners& corners) const {
    const auto agrees_at = [&](const Vec3& facet, const Vec3& weights) {
        const auto near =
            face_.surface.at(chart_.parameters(blend(corners, weights, &Node::place)));
        return agrees(facet, near.normal(), near.du.normalized());
    };
    const auto agrees_all_over = [&](const Vec3& facet) {
        constexpr double inwards = 0.01;
        for (int k = 0; k < 3; ++k) {
            const Node& corner = *corners[k];
            const Vec3 beside = Vec3::Constant(inwards) + (1 - 3 * inwards) * Vec3::Unit(k);
            if (corner.normal.isZero(0) ? !agrees_at(facet, beside)
                                        : !agrees(facet, corner.normal, corner.heading))
                return false;
        }
        // Where the bend may change its sense, the worst normal need not be at a corner.
        if (face_.form.kind < Kind::torus) return true;
        for (int k = 0; k < 3; ++k)
            if (!agrees_at(facet,
                           Vec3::Constant(0.5 - inwards) - (0.5 - 3 * inwards) * Vec3::Unit(k)))
                return false;
        return true;
    };
    const Vec3 facet = normal_of(corners, &Node::point);
    if (agrees_all_over(facet)) return true;
    // What a gap in the file does to a narrow triangle, cutting it cannot mend.
    const Vec3 ideal = normal_of(corners, &Node::on_surface);
    return ideal != facet && ideal.dot(facet) > 0.5 && agrees_all_over(ideal);
}

double Gauge::height(const Corners& corners, const Vec3& weights) const {
    const Vec3 point = blend(corners, weights, &Node::on_surface);
    const Form& form = face_.form;
    const Vec2 meridian = form.meridian(point);
    switch (form.kind) {
    case Kind::plane:
        return 0;
    case Kind::cylinder:
        return meridian.x() - form.radius;
    case Kind::cone:
        return (meridian.x() - form.slope * meridian.y()) / std::sqrt(1 + form.slope * form.slope);
    case Kind::sphere:
    case Kind::torus:
        return form.kind == Kind::sphere
                   ? meridian.norm() - form.radius
                   : (meridian - Vec2(form.radius, 0)).norm() - form.tube_radius;
    default:
        break;
    }
    const Vec2 uv = chart_.parameters(blend(corners, weights, &Node::place));
    SurfacePoint near = face_.surface.at(uv);
    const Vec3 offset = point - near.point;
    const double above = offset.dot(near.normal());
    // The tangent plane stands in for the surface only close to the foot of the point.
    const double aside = (offset - above * near.normal()).norm();
    double nearest = Bounds::infinity;
    for (const Node* corner : corners)
        nearest = std::min(nearest, (corner->on_surface - point).norm());
    if (aside <= 0.1 * nearest) return above;
    near = face_.surface.at(face_.surface.nearest_from(point, uv, face_.patch));
    return (point - near.point).dot(near.normal());
}

double Gauge::distance(const Corners& corners) const {
    if (face_.form.kind == Kind::plane) return 0;
    Vec3 middles; // over the side that faces each corner
    double most = 0;
    for (int k = 0; k < 3; ++k) {
        middles[k] = height(corners, (Vec3::Ones() - Vec3::Unit(k)) / 2);
        most = std::max(most, peak_over(*corners[(k + 1) % 3], *corners[(k + 2) % 3], middles[k]));
    }
    if (face_.form.is_developable()) return most;
    // Where the quadratic through those heights has its summit.
    Vec3 weights = middles.array() * (middles.sum() - 2 * middles.array());
    weights /= weights.sum();
    if (!(weights.minCoeff() > 0)) weights.setConstant(1.0 / 3);
    return std::max(most, std::abs(height(corners, weights)));
}

bool Gauge::is_close(const Corners& corners) const {
    if (distance_ == Bounds::infinity) return true;
    const double gap = widest_gap(corners);
    return distance(corners) <= distance_ - std::min(gap, distance_ / 2);
}

} // namespace mortise::nurbs
