#include "mortise/raytrace/ray.h"

#include "mortise/math/error.h"

namespace mortise {

Ray checked_ray(const Vec3& origin, const Vec3& direction) {
    if (!origin.allFinite() || !direction.allFinite()) throw Error("a number is not finite");
    if (origin.cwiseAbs().maxCoeff() >= 1e30) throw Error("the origin is beyond 1e30");
    if (direction.isZero(0)) throw Error("the direction is zero");
    return {origin, (direction / direction.cwiseAbs().maxCoeff()).normalized()};
}

} // namespace mortise
