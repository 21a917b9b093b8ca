#pragma once

#include "mortise/jobs/progress.h"
#include "mortise/math/bounds.h"
#include "mortise/math/hash.h"
#include "mortise/math/tolerance.h"
#include "mortise/primitives/parameter.h"
#include "mortise/primitives/shape.h"

#include <memory>
#include <string>
#include <vector>

namespace mortise {

/// Polylines; a closed one repeats its first point.
using Wireframe = std::vector<std::vector<Vec3>>;

/// Finds what a primitive refers to by name. Each function throws an Error that says what is amiss.
class Resolver {
public:
    virtual ~Resolver();

    virtual PrimitivePtr primitive(std::string_view name) const = 0;
    /// The body of a binary object.
    virtual std::string object_data(std::string_view name) const = 0;
    /// The first `size` bytes of a file, or all of it if it is shorter.
    virtual std::string file_data(std::string_view name, std::size_t size) const = 0;
};

/// An immutable solid of one of the types in the registry.
class Primitive {
public:
    virtual ~Primitive();

    virtual const PrimitiveType& type() const = 0;
    virtual Values values() const = 0;

    /// The point that it is moved by and turned about.
    virtual Vec3 keypoint() const;

    /// A copy that holds the sketch or the samples that this one only names, and has a problem
    /// without; null for a primitive that stands alone. Throws Error if they cannot be had.
    virtual PrimitivePtr resolved(const Resolver& resolver) const;

    /// Why these parameters make no solid; empty if they do. The geometric queries below are only
    /// for a primitive that has no problem.
    virtual std::string problem(const Tolerance& tolerance) const = 0;

    /// Equal for primitives of one type with equal parameters.
    virtual Hash hash() const;

    /// The primitive with its parameters transformed the way BRL-CAD does it.
    virtual PrimitivePtr transformed(const Mat4& matrix) const = 0;

    /// Holds the true solid, and so its facets. Infinite for a half-space.
    virtual Bounds bounds() const = 0;

    virtual Wireframe wireframe() const = 0;

    /// About how many facets shape() stands for, found without making them.
    virtual double facet_estimate(const Tolerance& tolerance) const = 0;

    /// Throws Error if there is no solid to give, as for a mesh with a hole.
    virtual Shape shape(const Tolerance& tolerance) const = 0;
    /// The same, but it may throw Cancelled. Only a type that refines a mesh need override it.
    virtual Shape watched_shape(const Tolerance& tolerance, const Progress& progress) const;
};

} // namespace mortise
