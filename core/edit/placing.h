#pragma once

// Drawing a new primitive on a plane.

#include "mortise/edit/members.h"
#include "mortise/math/tolerance.h"

#include <span>
#include <string>
#include <vector>

namespace mortise {

/// The plane that is drawn on. Its third axis points out of whatever it is a face of.
struct Footing {
    Vec3 origin = Vec3::Zero();
    Mat3 axes = Mat3::Identity();

    /// With its other axes as near to the coordinate axes as can be.
    static Footing on(const Vec3& point, const Vec3& normal);

    Vec3 normal() const { return axes.col(2); }
    Vec3 at(const Vec2& place, double height = 0) const {
        return origin + axes * Vec3(place.x(), place.y(), height);
    }
    Vec2 place_of(const Vec3& point) const {
        return (axes.transpose() * (point - origin)).head<2>();
    }
};

/// What has been drawn: a plan in the footing's coordinates, and a height that may be negative.
struct Sketching {
    /// box, wedge, cylinder, cone, sphere, torus, outline, or any name that `make` knows.
    std::string shape;
    Footing footing = {};
    /// The corners of an outline. For the others one point: the corner opposite the origin, or a
    /// point at the radius.
    std::vector<Vec2> plan = {};
    double height = 0;
    /// What has no height has its middle in the plane, to be cut or joined, and does not rest on
    /// it.
    bool is_sunk = false;

    bool is_round() const { return shape != "box" && shape != "wedge" && shape != "outline"; }
    bool has_height() const { return !is_round() || shape == "cylinder" || shape == "cone"; }

    /// Its type and arguments for place(), in working units.
    std::vector<std::string> words(double mm_per_unit) const;
};

/// Adds a primitive and returns its path. The words are a type and its arguments as for `in`, or
/// `outline V H U x y x y...` for an extruded polygon, or `sample TYPE V size`. If `cut` is a path,
/// the primitive is subtracted from it. Throws Error.
std::string place(Database& database, const std::string& name, std::span<const std::string> words,
                  const std::string& cut, RegionDefaults& defaults, const Tolerance& tolerance);

} // namespace mortise
