#pragma once

#include "mortise/api/model.h"

namespace mortise::api {

/// A stretch of a ray that the same regions claim throughout.
struct Partition {
    /// Distances from the origin. `in` is negative if the origin is inside, and either may be
    /// infinite in a half-space.
    double in = 0;
    double out = 0;
    Vector in_normal = {}; ///< of unit length and out of the solid; zero at an infinite end
    Vector out_normal = {};
    std::vector<std::string> regions; ///< their paths, the winner first; several are an overlap
};

struct RayOptions {
    bool air = false;         ///< whether air regions are met
    double distance = 0.0005; ///< as in Tolerance
};

/// Shoots rays at the true surfaces of a model as it was when this was made.
class RayTracer {
public:
    /// For some names or paths, or the top objects. Throws Error as evaluate() does.
    explicit RayTracer(const Model& model, const std::vector<std::string>& objects = {},
                       const RayOptions& options = {});

    /// In order along the ray. Any number of threads may call it at once. Throws Error if the
    /// direction is zero or a number is not finite.
    std::vector<Partition> shoot(const Vector& origin, const Vector& direction) const;

    std::vector<std::string> warnings() const;

private:
    class State;
    std::shared_ptr<State> state_;
};

} // namespace mortise::api
