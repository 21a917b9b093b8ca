#pragma once

#include "mortise/raytrace/picture_options.h"
#include "mortise/raytrace/ray.h"

#include <cmath>
#include <numbers>

namespace mortise {

/// The rays of a picture.
class RayGrid {
public:
    RayGrid(const Viewpoint& viewpoint, const PictureOptions& options)
        : eye_(viewpoint.eye), ahead_(-viewpoint.back()), converges_(viewpoint.perspective > 0) {
        // In perspective, the grid stands a millimetre from the eye.
        const double width = converges_
                                 ? 2 * std::tan(viewpoint.perspective * std::numbers::pi / 360)
                                 : viewpoint.size;
        column_step_ = viewpoint.right() * (width / options.width);
        row_step_ = viewpoint.up() * (width / options.view_aspect() / options.height);
        middle_ =
            (Vec2(options.width, options.height).array() - (options.through_centres ? 1 : 0)) / 2;
    }

    /// At whole numbers, the ray of that pixel, counted from the lower left.
    Ray ray(double x, double y) const {
        const Vec3 offset = (x - middle_.x()) * column_step_ + (y - middle_.y()) * row_step_;
        return converges_ ? Ray{eye_, (ahead_ + offset).normalized()} : Ray{eye_ + offset, ahead_};
    }

    /// As wide as a pixel.
    Beam beam() const {
        const double half = column_step_.norm() / 2;
        return converges_ ? Beam{.divergence = half} : Beam{.radius = half};
    }

private:
    Vec3 eye_;
    Vec3 ahead_;
    bool converges_;
    Vec3 column_step_;
    Vec3 row_step_;
    Vec2 middle_;
};

} // namespace mortise
