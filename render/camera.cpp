#include "mortise/render/camera.h"

#include <glm/ext/matrix_clip_space.hpp>
#include <glm/ext/matrix_transform.hpp>
#include <glm/gtc/type_ptr.hpp>

#include <algorithm>
#include <cmath>

namespace mortise {

SplitPoint split(const Vec3& point) {
    SplitPoint parts{};
    for (int axis = 0; axis < 3; ++axis) {
        // Through memory, or GCC 12's vectoriser takes the rounding and its reverse for nothing.
        const volatile float high = static_cast<float>(point[axis]);
        parts.high[axis] = high;
        parts.low[axis] = static_cast<float>(point[axis] - high);
    }
    return parts;
}

Camera::Camera(const View& view, const Bounds& extent) : view_(view) {
    const Mat3 rotation = view.view_from_world();
    nearest_ = view.size;
    furthest_ = -view.size;
    if (extent.finite()) {
        const double middle = rotation.row(2).dot(extent.centre() - view.centre);
        const double reach = 0.55 * extent.diagonal() + View::smallest_size;
        nearest_ = middle + reach;
        furthest_ = middle - reach;
    }

    const double half_width = view.size / 2;
    const double half_height = half_width / view.aspect;
    const glm::dmat4 turn(glm::make_mat3(rotation.data()));
    if (view.perspective > 0) {
        const double eye = view.eye_distance();
        const double near = std::max(eye - nearest_, eye / 200);
        const double far = std::max(eye - furthest_, near * 1.001);
        nearest_ = eye - near;
        furthest_ = eye - far;
        const double right = half_width * near / eye;
        const double top = half_height * near / eye;
        clip_from_centred_ =
            glm::translate(glm::frustum(-right, right, -top, top, near, far), {0, 0, -eye}) * turn;
    } else {
        clip_from_centred_ =
            glm::ortho(-half_width, half_width, -half_height, half_height, -nearest_, -furthest_) *
            turn;
    }
}

glm::mat3 Camera::view_from_world() const {
    return glm::mat3(glm::make_mat3(view_.view_from_world().data()));
}

glm::vec4 Camera::height_from_depth(double unit) const {
    // In perspective, height / w and 1 / w are what vary evenly with depth.
    const double first = 1 / (1 - nearest_ * nearness());
    const double last = 1 / (1 - furthest_ * nearness());
    return glm::vec4((furthest_ * last - nearest_ * first) / unit, nearest_ * first / unit,
                     last - first, first);
}

Camera Camera::narrowed(const Vec2& middle, double side) const {
    Camera narrow = *this;
    const glm::dmat4 magnify = glm::scale(glm::dmat4(1), {2 / side, 2 / (side * view_.aspect), 1});
    narrow.clip_from_centred_ =
        glm::translate(magnify, {-middle.x(), -middle.y() * view_.aspect, 0}) * clip_from_centred_;
    return narrow;
}

Vec3 Camera::unproject(const Vec3& device) const {
    const glm::dvec4 point =
        glm::inverse(clip_from_centred_) * glm::dvec4(device.x(), device.y(), device.z(), 1);
    return view_.centre + Vec3(point.x, point.y, point.z) / point.w;
}

Grid grid_for(const View& view, const Bounds& model, double unit) {
    Grid grid;
    const Vec3 sight = view.view_from_world().row(2).cwiseAbs();
    if (view.perspective == 0 && (sight.x() == 1 || sight.y() == 1)) {
        grid.u_axis = sight.x() == 1 ? 1 : 0;
        grid.v_axis = 2;
    }

    const double span = view.size * std::max(1.0, 1 / view.aspect);
    const double level = std::log10(span / unit / 12);
    grid.spacing = unit * std::pow(10, std::floor(level));
    grid.fineness = 1 - (level - std::floor(level));
    grid.radius = 0.62 * span;

    for (const int axis : {grid.u_axis, grid.v_axis})
        grid.origin[axis] = std::round(view.centre[axis] / (10 * grid.spacing)) * 10 * grid.spacing;
    // The ground is at zero unless the model reaches below that, or floats far above.
    if (grid.v_axis == 1 && model.finite() &&
        (model.min.z() < 0 || model.min.z() > model.diagonal() / 4))
        grid.origin.z() = model.min.z();
    return grid;
}

double round_length(double most) {
    const double power = std::pow(10, std::floor(std::log10(most)));
    return power * (most >= 5 * power ? 5 : most >= 2 * power ? 2 : 1);
}

} // namespace mortise
