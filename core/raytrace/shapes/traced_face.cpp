#include "mortise/raytrace/shapes/traced_face.h"

namespace mortise {
namespace {

using nurbs::Patch;
using nurbs::SplineSurface;

/// A slanting ray sees a gap as wider than it is.
double margin_for(double gap, const Bounds& box) {
    return std::min(4 * gap, box.diagonal() / 20) + 1e-7 * box.diagonal() +
           1e-13 * box.centre().norm();
}

Vec2 middle_of(const Patch& patch) {
    return {patch[0].at(0.5), patch[1].at(0.5)};
}

} // namespace

TracedFace::TracedFace(const nurbs::Face& face, double gap)
    : box_(face.surface.bounds(face.patch)), margin_(margin_for(gap, box_)),
      analytic_(nurbs::Analytic::of(face, box_.grown(margin_))),
      face_(analytic_ || std::holds_alternative<SplineSurface>(face.surface.definition())
                ? face
                : face.on_spline()),
      trimmer_(face_, margin_) {
    if (!analytic_)
        subpatches_ =
            subpatches(std::get<SplineSurface>(face_.surface.definition()), trimmer_.reach(),
                       [&](const Patch& patch) { return trimmer_.may_touch(patch); });
}

Bounds TracedFace::bounds(Index piece) const {
    return analytic_ ? box_.grown(margin_) : subpatches_[piece].bounds();
}

void TracedFace::pierce(Index piece, const nurbs::Line& line, nurbs::Piercings& found) const {
    found.clear();
    if (analytic_)
        analytic_->pierce(line, trimmer_.reach(), found);
    else
        subpatches_[piece].pierce(line, found);
}

nurbs::Trimmer::Verdict TracedFace::classify(Index piece, const nurbs::Line& line,
                                             nurbs::Piercing& piercing) const {
    const nurbs::Trimmer::Verdict verdict = trimmer_.classify(piercing.uv);
    // The margin goes on through the pole, and comes out back to front.
    if (verdict.at_pole && !analytic_)
        piercing.forwards = subpatches_[piece].normal().dot(line.direction) > 0;
    return verdict;
}

Vec2 TracedFace::parameters(Index piece, const Vec3& point) const {
    if (analytic_) return analytic_->parameters(point);
    const Patch& own = subpatches_[piece].patch();
    Patch around;
    for (int k = 0; k < 2; ++k)
        around[k] = {trimmer_.reach()[k].clamped(own[k].at(-0.01)),
                     trimmer_.reach()[k].clamped(own[k].at(1.01))};
    return face_.surface.nearest_from(point, middle_of(own), around);
}

Vec3 TracedFace::normal(Index piece, const Vec3& point) const {
    if (analytic_) return analytic_->normal(point).normalized();
    const Patch& own = subpatches_[piece].patch();
    const Vec2 uv = parameters(piece, point);
    const nurbs::SurfacePoint here = face_.surface.at(uv);
    const Vec2 sides(here.du.norm() * own[0].length(), here.dv.norm() * own[1].length());
    constexpr double aside = 1e-6;
    if (sides.minCoeff() > aside * aside * sides.maxCoeff() &&
        sides.minCoeff() > 1e-9 * point.norm())
        return here.normal();
    // A pole has the normal of the places next to it.
    return face_.surface.at(uv + aside * (middle_of(own) - uv)).normal();
}

Vec2 TracedFace::texture_place(Index piece, const Vec3& point) const {
    const Vec2 uv = parameters(piece, point);
    return Vec2(face_.patch[0].part_of(uv.x()), face_.patch[1].part_of(uv.y()))
        .cwiseMax(0)
        .cwiseMin(1);
}

} // namespace mortise
