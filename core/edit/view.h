#pragma once

#include "mortise/math/bounds.h"
#include "mortise/math/types.h"

#include <array>
#include <span>
#include <string_view>

namespace mortise {

/// What the user looks at, in MGED's terms. Angles are in degrees.
///
/// A place on the screen is given in half-widths from its middle, with x to the right and y up.
struct View {
    Vec3 centre = Vec3::Zero();
    double azimuth = 35;
    double elevation = 25;
    double twist = 0;       ///< of the eye about its line of sight, counter-clockwise
    double size = 1000;     ///< the width that is seen at the centre
    double perspective = 0; ///< the horizontal field of view; zero for an orthographic view
    double aspect = 1;      ///< the screen's width over its height

    static constexpr double smallest_size = 1e-4;
    static constexpr double largest_size = 1e15;
    static constexpr double usual_perspective = 45;

    bool operator==(const View&) const = default;

    /// Its rows are the screen's right, its up, and the direction towards the eye.
    Mat3 view_from_world() const;
    /// Sets the three angles from such a rotation.
    void orient(const Mat3& view_from_world);

    /// How far the eye is from the centre.
    double eye_distance() const;
    Vec3 eye() const;

    /// The point that is seen at `screen` and is as far from the eye as the centre is.
    Vec3 point_at(const Vec2& screen) const;
    Vec2 project(const Vec3& point) const;

    /// Turns about the world's Z axis and the screen's horizontal, stopping at the poles.
    /// `pivot` keeps its place on the screen.
    void orbit(double azimuth_step, double elevation_step, const Vec3& pivot);
    /// Moves the picture by `step` on the screen.
    void pan(const Vec2& step);
    /// Magnifies by `factor`. `anchor` keeps its place on the screen.
    void zoom(double factor, const Vec3& anchor);
    /// Centres and sizes the view so that the boxes fill it, with a margin. Does nothing if there
    /// are none.
    void fit(std::span<const Bounds> boxes);
};

struct NamedView {
    std::string_view name;
    double azimuth;
    double elevation;
};

inline constexpr std::array<NamedView, 7> named_views{{{"front", 0, 0},
                                                       {"rear", 180, 0},
                                                       {"left", 90, 0},
                                                       {"right", 270, 0},
                                                       {"top", 270, 90},
                                                       {"bottom", 270, -90},
                                                       {"oblique", 35, 25}}};

} // namespace mortise
