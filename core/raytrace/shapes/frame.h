#pragma once

#include "mortise/raytrace/ray.h"

namespace mortise {

/// Coordinates along three axes, which may be oblique and of any length.
struct Frame {
    /// A ray in them. Its distances are the world's, less `offset`.
    struct Line {
        Vec3 origin;
        Vec3 direction;
        double offset;

        Vec3 at(double distance) const { return origin + distance * direction; }
    };

    Frame(const Vec3& origin, const Vec3& x, const Vec3& y, const Vec3& z) : origin(origin) {
        local_from_world << x, y, z;
        local_from_world = local_from_world.inverse().eval();
    }

    Vec3 vector(const Vec3& v) const {
        const Mat3& m = local_from_world;
        return {m(0, 0) * v.x() + m(0, 1) * v.y() + m(0, 2) * v.z(),
                m(1, 0) * v.x() + m(1, 1) * v.y() + m(1, 2) * v.z(),
                m(2, 0) * v.x() + m(2, 1) * v.y() + m(2, 2) * v.z()};
    }
    Vec3 point(const Vec3& p) const { return vector(p - origin); }
    /// For a frame that keeps lengths.
    Ray ray(const Ray& ray) const { return {point(ray.origin), vector(ray.direction)}; }

    /// It starts where the ray passes the origin, so that polynomials along it keep their digits
    /// however far the ray has come.
    Line line(const Ray& ray) const {
        const Vec3 start = ray.origin - origin;
        const double offset = -start.dot(ray.direction);
        return {vector(start + offset * ray.direction), vector(ray.direction), offset};
    }

    // The derivatives of a function of the coordinates, in the world.
    Vec3 gradient(const Vec3& local) const { return local_from_world.transpose() * local; }
    Mat3 hessian(const Mat3& local) const {
        return local_from_world.transpose() * local * local_from_world;
    }

    Vec3 origin;
    Mat3 local_from_world;
};

} // namespace mortise
