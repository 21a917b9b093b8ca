#include "mortise/nurbs/analytic.h"

#include <cmath>

namespace mortise::nurbs {

std::optional<Analytic> Analytic::of(const Face& face, const Bounds& box) {
    if (face.form.kind > Kind::torus) return std::nullopt;
    const Analytic analytic(face, box);
    return analytic.agrees_with(face) ? std::optional(analytic) : std::nullopt;
}

Analytic::Analytic(const Face& face, const Bounds& box)
    : form_(face.form), centre_(box.centre()), size_(box.diagonal() / 2),
      middle_uv_(face.patch[0].at(0.5), face.patch[1].at(0.5)) {
    const SurfacePoint middle = face.surface.at(middle_uv_);
    const Vec3& axis = form_.axis;
    // Numbers stay small about an apex that is close, and otherwise about the middle.
    if (form_.kind == Kind::plane) form_.origin = middle.point;
    if (form_.kind == Kind::cylinder ||
        (form_.kind == Kind::cone && (form_.origin - centre_).norm() > 2 * size_)) {
        const Vec2 meridian = form_.meridian(middle.point);
        form_.origin += meridian.y() * axis;
        form_.radius = meridian.x();
    }
    if (form_.kind == Kind::sphere) std::swap(form_.radius, form_.tube_radius);

    const Vec2 meridian = form_.meridian(middle.point);
    x_ = form_.kind == Kind::plane
             ? middle.du.normalized()
             : (middle.point - form_.origin - meridian.y() * axis).normalized();
    y_ = axis.cross(x_);
    middle_meridian_ = meridian - Vec2(form_.radius, 0);
    Eigen::Matrix<double, 2, 3> rates;
    if (form_.kind == Kind::plane) {
        rates << x_.transpose(), y_.transpose();
    } else {
        const Vec2& spoke = middle_meridian_;
        const Vec3 rise =
            is_round() ? Vec3((spoke.x() * axis - spoke.y() * x_) / spoke.squaredNorm()) : axis;
        rates << y_.transpose() / meridian.x(), rise.transpose();
    }
    Eigen::Matrix2d coordinates_from_uv;
    coordinates_from_uv << rates * middle.du, rates * middle.dv;
    uv_from_coordinates_ = coordinates_from_uv.inverse();
    sense_ = gradient(middle.point).dot(middle.normal()) < 0 ? -1 : 1;
}

bool Analytic::agrees_with(const Face& face) const {
    if (!uv_from_coordinates_.allFinite()) return false;
    const Eigen::Matrix2d coordinates_from_uv = uv_from_coordinates_.inverse();
    const double slack = 1e-9 * size_ + 1e-14 * centre_.norm();
    const auto us = between_breaks(face.surface.probes(0, face.patch[0], 17), 1, 5);
    const auto vs = between_breaks(face.surface.probes(1, face.patch[1], 17), 1, 5);
    for (const double u : us)
        for (const double v : vs) {
            const Vec3 point = face.surface.at({u, v}).point;
            Vec2 error = coordinates(point) - coordinates_from_uv * (Vec2(u, v) - middle_uv_);
            if (form_.kind != Kind::plane)
                error.x() = std::remainder(error.x(), whole_turn) * form_.meridian(point).x();
            if (is_round()) error.y() = std::remainder(error.y(), whole_turn) * form_.tube_radius;
            if (!(error.norm() <= slack)) return false;
        }
    return true;
}

Vec3 Analytic::gradient(const Vec3& point) const {
    if (form_.kind == Kind::plane) return form_.axis;
    Vec3 offset = point - form_.origin;
    if (form_.kind == Kind::sphere) return offset;
    const Vec3 outwards = (offset - form_.axis.dot(offset) * form_.axis).normalized();
    if (form_.kind == Kind::torus) return offset - form_.radius * outwards;
    return outwards - form_.slope * form_.axis;
}

Vec2 Analytic::coordinates(const Vec3& point) const {
    const Vec3 offset = point - form_.origin;
    Vec2 flat(x_.dot(offset), y_.dot(offset));
    if (form_.kind == Kind::plane) return flat;
    const double angle = std::atan2(flat.y(), flat.x());
    const double height = form_.axis.dot(offset);
    if (!is_round()) return {angle, height - middle_meridian_.y()};
    const Vec2 spoke(flat.norm() - form_.radius, height);
    const Vec2& middle = middle_meridian_;
    return {angle, std::atan2(middle.x() * spoke.y() - middle.y() * spoke.x(), middle.dot(spoke))};
}

Vec2 Analytic::parameters(const Vec3& point) const {
    return middle_uv_ + uv_from_coordinates_ * coordinates(point);
}

/// Within `size_` of the start, which is given from the torus's centre.
FewNumbers<6> Analytic::torus_distances(const Vec3& start, const Vec3& direction) const {
    // With s = |p|² − R² − r², the torus is s² = 4R²(r² − z²).
    const double core = form_.radius * form_.radius;
    const double tube = form_.tube_radius * form_.tube_radius;
    const double height = form_.axis.dot(start);
    const double rise = size_ * form_.axis.dot(direction);
    const Quadratic s{start.squaredNorm() - core - tube, 2 * size_ * start.dot(direction),
                      size_ * size_};
    const Quadratic across{tube - height * height, -2 * height * rise, -rise * rise};
    FewNumbers<6> found;
    for (const double root : sign_changes(product_difference(s, s, {4 * core, 0, 0}, across))) {
        // Where the tube passes through the axis, the mirror image of its profile has roots too.
        if (form_.radius > form_.tube_radius ||
            (s[0] + root * (s[1] + root * s[2]) + 2 * core > 0) == (form_.radius > 0))
            found.push_back(root * size_);
    }
    return found;
}

FewNumbers<6> Analytic::distances(const Line& line) const {
    const Vec3& direction = line.direction;
    const Vec3& axis = form_.axis;
    FewNumbers<6> found;
    if (form_.kind == Kind::plane) {
        found.push_back(axis.dot(form_.origin - line.origin) / axis.dot(direction));
        return found;
    }
    const double shift =
        direction.dot((form_.kind == Kind::torus ? centre_ : form_.origin) - line.origin);
    const Vec3 start = line.origin - form_.origin + shift * direction;
    if (form_.kind == Kind::torus) {
        for (const double root : torus_distances(start, direction)) found.push_back(shift + root);
        return found;
    }
    // A sphere's radius is measured in space, and the others' square to the axis.
    const Vec3 ignored = is_round() ? Vec3::Zero() : axis;
    const Vec3 offset = start - ignored.dot(start) * axis;
    const Vec3 rate = direction - ignored.dot(direction) * axis;
    const double radius = form_.radius + form_.tube_radius + form_.slope * axis.dot(start);
    const double growth = form_.slope * axis.dot(direction);
    if (const auto roots = quadratic_roots(rate.squaredNorm() - growth * growth,
                                           offset.dot(rate) - radius * growth,
                                           offset.squaredNorm() - radius * radius))
        for (const double root : {roots->falling, roots->rising})
            if (radius + growth * root >= 0) found.push_back(shift + root);
    return found;
}

void Analytic::pierce(const Line& line, const Patch& patch, Piercings& found) const {
    const int turns = form_.kind == Kind::plane ? 0 : 1;
    const int tube_turns = form_.kind == Kind::torus ? 1 : 0;
    for (const double distance : distances(line)) {
        const Vec3 point = line.origin + distance * line.direction;
        if (!((point - centre_).squaredNorm() <= size_ * size_)) continue;
        const Vec2 nearest = parameters(point);
        for (int i = -turns; i <= turns; ++i)
            for (int j = -tube_turns; j <= tube_turns; ++j) {
                const Vec2 uv = nearest + uv_from_coordinates_ * (whole_turn * Vec2(i, j));
                if (patch[0].clamped(uv.x()) == uv.x() && patch[1].clamped(uv.y()) == uv.y())
                    found.push_back({distance, uv, normal(point).dot(line.direction) > 0});
            }
    }
}

} // namespace mortise::nurbs
