#pragma once

#include "mortise/math/bounds.h"
#include "mortise/math/hash.h"
#include "mortise/math/tolerance.h"
#include "mortise/primitives/shape.h"

#include <memory>
#include <string>
#include <vector>

namespace mortise {

class Primitive;
using PrimitivePtr = std::shared_ptr<const Primitive>;

/// Polylines; a closed one repeats its first point.
using Wireframe = std::vector<std::vector<Vec3>>;

/// An immutable solid of one of the types in the registry.
class Primitive {
public:
    virtual ~Primitive();

    /// Why these parameters make no solid; empty if they do. The geometric queries below are only
    /// for a primitive that has no problem.
    virtual std::string problem(const Tolerance& tolerance) const = 0;

    /// Equal for primitives of one type with equal parameters.
    virtual Hash hash() const = 0;

    /// The primitive with its parameters transformed the way BRL-CAD does it.
    virtual PrimitivePtr transformed(const Mat4& matrix) const = 0;

    /// Holds the true solid, and so its facets. Infinite for a half-space.
    virtual Bounds bounds() const = 0;

    virtual Wireframe wireframe() const = 0;

    /// About how many facets shape() stands for, found without making them.
    virtual double facet_estimate(const Tolerance& tolerance) const = 0;

    /// Throws Error if there is no solid to give, as for a mesh with a hole.
    virtual Shape shape(const Tolerance& tolerance) const = 0;
};

} // namespace mortise
