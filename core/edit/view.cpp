#include "mortise/edit/view.h"

#include "mortise/raytrace/viewpoint.h"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace mortise {
namespace {

constexpr double degree = std::numbers::pi / 180;

double limited_size(double size) {
    return std::clamp(size, View::smallest_size, View::largest_size);
}

} // namespace

Mat3 View::view_from_world() const {
    return view_rotation(azimuth, elevation, twist);
}

void View::orient(const Mat3& view_from_world) {
    const Vec3 right = view_from_world.row(0);
    const Vec3 back = view_from_world.row(2);
    const double level = std::hypot(back.x(), back.y());
    elevation = std::atan2(back.z(), level) / degree;
    // At a pole, azimuth and twist turn about one axis; azimuth takes it all.
    azimuth = level > 1e-9 ? std::atan2(back.y(), back.x()) : std::atan2(-right.x(), right.y());
    azimuth = std::fmod(azimuth / degree + 360, 360);
    twist = 0;
    const Vec3 untwisted = this->view_from_world() * right;
    twist = std::atan2(untwisted.y(), untwisted.x()) / degree;
}

double View::eye_distance() const {
    return size / 2 / (perspective > 0 ? std::tan(perspective / 2 * degree) : 1);
}

Vec3 View::eye() const {
    return centre + view_from_world().row(2).transpose() * eye_distance();
}

Vec3 View::point_at(const Vec2& screen) const {
    return centre + view_from_world().transpose() * Vec3(screen.x(), screen.y(), 0) * (size / 2);
}

Vec2 View::project(const Vec3& point) const {
    const Vec3 seen = view_from_world() * (point - centre);
    const double shrink = perspective > 0 ? 1 - seen.z() / eye_distance() : 1;
    return seen.head<2>() / (shrink * size / 2);
}

void View::orbit(double azimuth_step, double elevation_step, const Vec3& pivot) {
    const Vec3 seen = view_from_world() * (pivot - centre);
    azimuth += azimuth_step;
    azimuth -= 360 * std::floor(azimuth / 360);
    elevation = std::clamp(elevation + elevation_step, -90.0, 90.0);
    centre = pivot - view_from_world().transpose() * seen;
}

void View::pan(const Vec2& step) {
    centre = point_at(-step);
}

void View::zoom(double factor, const Vec3& anchor) {
    const double zoomed = limited_size(size / factor);
    centre = anchor + (centre - anchor) * (zoomed / size);
    size = zoomed;
}

void View::fit(std::span<const Bounds> boxes) {
    if (boxes.empty()) return;
    const Mat3 rotation = view_from_world();
    const Vec3 origin = boxes.front().centre();
    const auto for_each_corner = [&](const auto& visit) {
        for (const Bounds& box : boxes)
            for (unsigned k = 0; k < 8; ++k) visit(Vec3(rotation * (box.corner(k) - origin)));
    };
    Bounds seen;
    for_each_corner([&](const Vec3& corner) { seen.add(corner); });
    const Vec3 middle = seen.centre();

    constexpr double margin = 1.15;
    const double spread = perspective > 0 ? std::tan(perspective / 2 * degree) : 0;
    double half_width = 0;
    for_each_corner([&](const Vec3& corner) {
        const Vec3 offset = corner - middle;
        const double reach = std::max(std::abs(offset.x()), std::abs(offset.y()) * aspect);
        half_width = std::max(half_width, reach * margin + offset.z() * spread);
    });
    centre = origin + rotation.transpose() * middle;
    if (half_width > 0) size = limited_size(2 * half_width);
}

} // namespace mortise
