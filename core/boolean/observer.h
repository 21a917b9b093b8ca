#pragma once

#include "mortise/boolean/policy.h"
#include "mortise/nmg/boundary.h"

#include <functional>
#include <span>
#include <utility>
#include <vector>

namespace mortise {

/// How the kernel came to know where a piece of a face lies.
struct Evidence {
    enum class Kind : std::uint8_t {
        boxes,     ///< it never asked: boxes show that the face cannot be in the result
        probe,     ///< it stood at `from`, an infinitesimal step along the edge to `to`
        neighbour, ///< it stepped out of the piece `source`, across the edge from `from` to `to`
        patch,     ///< nothing touches the face, and it hangs together with the piece `source`
    };
    Kind kind = Kind::boxes;
    Index source = no_index; ///< pieces are numbered as they are reported
    Vec3 from = Vec3::Zero();
    Vec3 to = Vec3::Zero();
    // Of a probe: the solids whose boxes hold it, by how they were tested.
    Index by_planes = 0;
    Index by_rays = 0;
    int axis = 0; ///< along which the rays ran, towards its positive end
};

/// Is told each step of an evaluation as the kernel takes it, and never from two threads at once.
/// It has no effect on the result. The order is that of the functions below, but that one sheet is
/// gathered, intersected and classified before the next; the faces in no sheet follow.
///
/// Leaves are numbered as in the CsgTree, and the box to which an unbounded solid is clipped is
/// no_index. Faces are numbered through all operands. Surfaces are named as in FaceOrigin.
class Observer {
public:
    virtual ~Observer() = default;

    /// A surface of `leaf` has become that of `onto_leaf`, moving by `distance` at most. A curved
    /// one takes that one's name; a solid of revolution or a mesh is welded whole.
    struct Weld {
        Index leaf, surface, onto_leaf, onto_surface;
        double distance;
        bool curved = false;
    };
    virtual void welded(const Weld& /*weld*/) {}

    /// One solid for all equal leaves. A leaf that cannot affect the result is in none.
    struct Operand {
        std::vector<Index> leaves;
        Index first_face, end_face;
        Bounds box;
    };
    struct Face {
        Index operand, surface;
        std::vector<Vec3> corners; ///< it is convex
    };
    /// `face` may be called until the last piece has been classified.
    virtual void tessellated(const std::vector<Operand>& /*operands*/,
                             const std::function<Face(Index)>& /*face*/) {}

    /// Faces of one plane that something touches, and that are cut up together: a sheet.
    virtual void gathered(std::span<const Index> /*faces*/) {}

    /// `cutter` meets the plane of the sheet in a segment.
    struct Cut {
        Index cutter;
        Vec3 from, to;
    };
    virtual void intersected(const Cut& /*cut*/) {}

    /// A loop of a face after cutting: an outline, or a hole if it runs clockwise.
    struct Piece {
        Index face = no_index;
        std::vector<Index> other_faces; ///< of the sheet, that cover it too
        bool whole = false;             ///< it is all of a face that is in no sheet
        std::vector<Vec3> loop;
        /// With respect to each leaf that it is not out of. Empty if boxes alone killed it.
        std::vector<std::pair<Index, Place>> places;
        Fate fate = Fate::kill;
        Evidence evidence;
    };
    virtual void classified(const Piece& /*piece*/) {}

    virtual void built(const Boundary& /*boundary*/) {}
};

} // namespace mortise
