#include "mortise/raytrace/shapes/profile.h"

#include "mortise/primitives/mesh_repair.h"

namespace mortise {
namespace {

Vec3 in_space(const Vec2& point) {
    return {point.x(), point.y(), 0};
}

/// A piece's point and its first two derivatives.
class Motion {
public:
    struct State {
        Vec2 place, velocity, acceleration;
    };

    /// Places are measured from `origin`.
    Motion(const RationalBezier& piece, const Vec2& origin) {
        parts_[0] = {Profile::weighted_offset(piece, origin, Vec2::UnitX()),
                     Profile::weighted_offset(piece, origin, Vec2::UnitY()),
                     Profile::weight(piece)};
        for (int order = 1; order < 3; ++order)
            for (int k = 0; k < 3; ++k) parts_[order][k] = parts_[order - 1][k].derivative();
    }

    State operator()(double t) const {
        std::array<Vec3, 3> h;
        for (int order = 0; order < 3; ++order)
            for (int k = 0; k < 3; ++k) h[order][k] = parts_[order][k](t);
        const Vec2 place = h[0].hnormalized();
        const Vec2 velocity = (h[1].head<2>() - h[1].z() * place) / h[0].z();
        return {place, velocity,
                (h[2].head<2>() - 2 * h[1].z() * velocity - h[2].z() * place) / h[0].z()};
    }

private:
    std::array<std::array<Bernstein, 3>, 3> parts_;
};

} // namespace

Profile::Profile(const Sketch& sketch, double tolerance) : pieces_(sketch.beziers()) {
    std::vector<Vec3> ends;
    for (const RationalBezier& piece : pieces_)
        ends.insert(ends.end(), {in_space(piece.front().point), in_space(piece.back().point)});
    const std::vector<Index> originals = nearby_originals(ends, tolerance);
    std::vector<bool> loose(ends.size());
    for (std::size_t end = 0; end < ends.size(); ++end) {
        RationalBezier& piece = pieces_[end / 2];
        (end % 2 == 0 ? piece.front() : piece.back()).point = ends[originals[end]].head<2>();
        loose[originals[end]].flip();
    }
    for (std::size_t end = 0; end < ends.size(); ++end)
        if (loose[end]) loose_ends_.emplace_back(ends[end].head<2>());

    std::vector<Bounds> boxes;
    boxes.reserve(pieces_.size());
    for (const RationalBezier& piece : pieces_) bounds_.add(boxes.emplace_back(bounds_of(piece)));
    pieces_by_place_ = Hierarchy(boxes, tolerance);
}

Bernstein Profile::weighted_offset(const RationalBezier& piece, const Vec2& origin,
                                   const Vec2& along) {
    Bernstein result;
    for (const auto& [point, weight] : piece)
        result.push_back(weight * (point - origin).dot(along));
    return result;
}

Bernstein Profile::weight(const RationalBezier& piece) {
    Bernstein result;
    for (const WeightedPoint& control : piece) result.push_back(control.weight);
    return result;
}

Vec2 Profile::point_at(const RationalBezier& piece, double t) {
    const Vec2& start = piece.front().point;
    return start + Vec2(weighted_offset(piece, start, Vec2::UnitX())(t),
                        weighted_offset(piece, start, Vec2::UnitY())(t)) /
                       weight(piece)(t);
}

Bounds Profile::bounds_of(const RationalBezier& piece) {
    Bounds box;
    for (const WeightedPoint& control : piece) box.add(in_space(control.point));
    return box;
}

Profile::Derivatives Profile::derivatives(const RationalBezier& piece, const Vec2& point) {
    const Motion motion(piece, point);
    double nearest = 0;
    double least = unreached;
    const auto consider = [&](double t) {
        const double square = motion(t).place.squaredNorm();
        if (square < least) nearest = t;
        least = std::min(least, square);
    };
    // The point is all but on the curve, so a line through it along one axis or the other crosses
    // the curve close by.
    for (const double end : {0.0, 1.0}) consider(end);
    for (int axis = 0; axis < 2; ++axis)
        for (const double t : weighted_offset(piece, point, Vec2::Unit(axis)).sign_changes())
            consider(t);
    const Motion::State rough = motion(nearest);
    if (const double square = rough.velocity.squaredNorm(); square > 0)
        consider(std::clamp(nearest - rough.place.dot(rough.velocity) / square, 0.0, 1.0));

    const Motion::State state = motion(nearest);
    // A curve that starts from rest sets off along its acceleration.
    const Vec2 tangent =
        (state.velocity.isZero(0) ? state.acceleration : state.velocity).normalized();
    const Vec2 normal(tangent.y(), -tangent.x());
    const double bend = -state.acceleration.dot(normal) / state.velocity.squaredNorm();
    return {normal, bend * tangent * tangent.transpose(), nearest};
}

} // namespace mortise
