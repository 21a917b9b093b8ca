#pragma once

#include "mortise/nmg/model.h"

#include <optional>
#include <string>
#include <variant>
#include <vector>

namespace mortise::nmg {

using Element =
    std::variant<RegionId, ShellId, FaceId, LoopId, EdgeId, EdgeUseId, VertexId, VertexUseId>;

/// Such as "edge use 12".
std::string name_of(const Element& element);

/// Something wrong with a model.
struct Fault {
    enum class Kind : std::uint8_t {
        // Topology
        dead_reference, ///< a link to an element that is missing, or a missing link
        broken_list,    ///< links that disagree with each other or with the owner
        broken_loop,    ///< an edge use that does not start where the one before it ends
        broken_radial,  ///< uses of one edge that do not face each other or share their ends
        // Geometry
        not_finite,
        zero_length,
        not_planar,
        loop_orientation, ///< an outline that runs clockwise, or a hole that does not
        loop_nesting,     ///< a hole outside its face, or an outline inside it
        loops_cross,
        radial_order,    ///< faces linked about an edge in another order than they stand
        face_orientation ///< the outside of one face looks at the inside of the next
    };

    Kind kind;
    Element element;
    std::optional<Vec3> position; ///< none if the links that lead to one cannot be trusted
    std::string problem;          ///< reads on from the element's name

    /// Such as "face 3 has a corner 0.2 mm off its plane at (1, 0, 1.2)".
    std::string message() const;
};

/// What is wrong with the links. Every operator keeps this empty. Safe on any tables.
std::vector<Fault> topology_faults(const Model& model);

/// The topology's faults or, if there are none, what is wrong with the geometry by more than
/// `distance`. Open surfaces and wires are valid: see is_closed(). Faces are not tested for
/// passing through each other.
std::vector<Fault> validate(const Model& model, double distance);

} // namespace mortise::nmg
