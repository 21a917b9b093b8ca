#include "mortise/nurbs/form.h"

#include <cmath>

namespace mortise::nurbs {
namespace {

using Kind = Form::Kind;

/// Points of a surface in rows along u or along v.
struct Samples {
    Samples(const Surface& surface, const Patch& patch) {
        constexpr std::size_t most = 41;
        const std::vector<double> us = between_breaks(surface.probes(0, patch[0], most), 1, 3);
        const std::vector<double> vs = between_breaks(surface.probes(1, patch[1], most), 1, 3);
        counts = {us.size(), vs.size()};
        Bounds box;
        for (const double u : us)
            for (const double v : vs) box.add(points.emplace_back(surface.at({u, v}).point));
        slack = 1e-7 * box.diagonal();
    }

    const Vec3& at(int direction, std::size_t row, std::size_t place) const {
        return points[direction == 0 ? place * counts[1] + row : row * counts[1] + place];
    }

    std::array<std::size_t, 2> counts;
    std::vector<Vec3> points;
    double slack;
};

/// Through three well spread ones of `count` points, which may close up.
template <class Point> std::optional<Arc> circle_of(std::size_t count, const Point& point) {
    return Arc::through(point(0), point(count / 3), point(2 * count / 3));
}

/// The axis about which all the rows in a direction are circles.
std::optional<Form> axis_of(const Samples& samples, int direction) {
    const std::size_t rows = samples.counts[1 - direction];
    const std::size_t places = samples.counts[direction];
    std::optional<Arc> widest;
    double widest_chord = 0;
    for (const std::size_t row : {std::size_t{0}, rows / 2, rows - 1}) {
        const auto point = [&](std::size_t place) { return samples.at(direction, row, place); };
        if (const double chord = (point(places / 3) - point(0)).norm(); chord > widest_chord) {
            widest = circle_of(places, point);
            widest_chord = chord;
        }
    }
    if (!widest) return std::nullopt;
    Form form{Kind::revolution, widest->centre, widest->x.cross(widest->y).normalized()};
    for (std::size_t row = 0; row < rows; ++row) {
        const Vec2 first = form.meridian(samples.at(direction, row, 0));
        for (std::size_t place = 1; place < places; ++place)
            if ((form.meridian(samples.at(direction, row, place)) - first).norm() > samples.slack)
                return std::nullopt;
    }
    return form;
}

/// Tells surfaces of revolution apart by their profiles, whose x is the radius and y the height.
Form by_profile(Form form, const std::vector<Vec3>& profile, double slack) {
    const auto all_within = [&](const auto& distance) {
        return std::ranges::all_of(
            profile, [&](const Vec3& each) { return std::abs(distance(each)) <= slack; });
    };
    const Vec3& first = profile.front();
    const Vec3 chord = profile.back() - first;
    if (chord.norm() > slack && all_within([&](const Vec3& each) {
            return (each - first).cross(chord.normalized()).z();
        })) {
        if (std::abs(chord.x()) <= slack)
            return {Kind::cylinder, form.origin, form.axis, first.x()};
        if (std::abs(chord.y()) <= slack) return form;
        const double slope = chord.x() / chord.y();
        return {.kind = Kind::cone,
                .origin = form.origin + (first.y() - first.x() / slope) * form.axis,
                .axis = slope > 0 ? form.axis : Vec3(-form.axis),
                .slope = std::abs(slope)};
    }
    const auto arc = circle_of(profile.size(), [&](std::size_t i) { return profile[i]; });
    if (!arc ||
        !all_within([&](const Vec3& each) { return (each - arc->centre).norm() - arc->x.norm(); }))
        return form;
    form.origin += arc->centre.y() * form.axis;
    if (std::abs(arc->centre.x()) <= slack)
        return {Kind::sphere, form.origin, form.axis, arc->x.norm()};
    return {Kind::torus, form.origin, form.axis, arc->centre.x(), arc->x.norm()};
}

} // namespace

Vec2 Form::meridian(const Vec3& point) const {
    const double height = axis.dot(point - origin);
    return {(point - origin - height * axis).norm(), height};
}

Form recognise(const Surface& surface, const Patch& patch) {
    const SurfacePoint middle = surface.at({patch[0].at(0.5), patch[1].at(0.5)});
    Form plane{Kind::plane, middle.point, middle.normal()};
    if (std::holds_alternative<PlaneSurface>(surface.definition())) return plane;
    const Samples samples(surface, patch);
    if (!plane.axis.isZero() && std::ranges::all_of(samples.points, [&](const Vec3& point) {
            return std::abs(plane.axis.dot(point - plane.origin)) <= samples.slack;
        }))
        return plane;

    Form simplest;
    for (int direction = 0; direction < 2; ++direction) {
        const std::optional<Form> turned = axis_of(samples, direction);
        if (!turned) continue;
        std::vector<Vec3> profile;
        for (std::size_t row = 0; row < samples.counts[1 - direction]; ++row) {
            const Vec2 point = turned->meridian(samples.at(direction, row, 0));
            profile.emplace_back(point.x(), point.y(), 0);
        }
        const Form form = by_profile(*turned, profile, samples.slack);
        if (form.kind < simplest.kind) simplest = form;
    }
    return simplest;
}

} // namespace mortise::nurbs
