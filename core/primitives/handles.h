#pragma once

// The places at which a primitive can be taken hold of and reshaped.

#include "mortise/primitives/primitive.h"

#include <functional>
#include <optional>

namespace mortise {

class Arb8;

struct Handle {
    enum class Freedom : std::uint8_t {
        line,  ///< along `direction`
        plane, ///< across it
        space,
    };

    std::string name;  ///< one word, for commands
    std::string label; ///< for people, in lower case
    Vec3 place;
    Freedom freedom = Freedom::space;
    Vec3 direction = Vec3::UnitZ();
    /// On a line: the measure that it sets, and how much that grows for each unit that it moves.
    double length = 0;
    double rate = 1;
    /// For a radius, which may be shown anywhere around this axis; zero for a ball's.
    std::optional<Vec3> axis = {};
    bool is_face = false; ///< it moves a flat face whose normal is `direction`
    bool is_fine = false; ///< one of many, which are shown only on request
    /// The object that it changes, if that is not the primitive itself but its sketch.
    std::string object = {};
    /// That object with the handle moved, within its freedom. Throws Error if that cannot be.
    std::function<PrimitivePtr(const Vec3& offset)> moved = {};

    /// The offset at which `length` becomes `wanted`.
    Vec3 offset_for(double wanted) const { return (wanted - length) / rate * direction; }
};

/// Most follow from the parameters' descriptions. `find` gives a named primitive, or null.
std::vector<Handle> handles_of(const PrimitivePtr& primitive,
                               const std::function<PrimitivePtr(const std::string&)>& find = {});

/// Its faces, edges and corners, named after its points as in MGED. Whichever is moved, the
/// neighbouring faces tilt and the corners slide so that all faces stay flat.
std::vector<Handle> arb_handles(const Arb8& arb);

/// Three perpendicular directions that suit the primitive, as columns.
Mat3 natural_axes(const Primitive& primitive);
/// The same three lines, each as near as can be to the coordinate axis of its column.
Mat3 upright(const Mat3& any);

} // namespace mortise
