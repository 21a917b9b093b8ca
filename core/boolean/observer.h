#pragma once

#include "mortise/boolean/policy.h"
#include "mortise/nmg/boundary.h"

#include <utility>
#include <vector>

namespace mortise {

/// Is told each step of an evaluation as the kernel takes it, in the order of the functions below,
/// and never from two threads at once. It has no effect on the result.
///
/// Leaves are numbered as in the CsgTree; one that repeats an earlier leaf, or that cannot affect
/// the result, is not reported. Faces are numbered through all leaves.
class Observer {
public:
    virtual ~Observer() = default;

    /// A surface of `leaf` has become that of `onto_leaf`, moving by `distance` at most.
    struct Weld {
        Index leaf, surface, onto_leaf, onto_surface;
        double distance;
    };
    virtual void welded(const Weld& /*weld*/) {}

    struct Face {
        Index face, leaf;
        std::vector<Vec3> corners;
    };
    virtual void tessellated(const Face& /*face*/) {}

    /// `cutter` meets the plane of `face`, and of the faces that overlap it there, in a segment.
    struct Cut {
        Index face, cutter;
        Vec3 from, to;
    };
    virtual void intersected(const Cut& /*cut*/) {}

    /// A loop of a face after cutting: an outline, or a hole if it runs clockwise.
    struct Piece {
        Index face;
        std::vector<Vec3> loop;
        /// With respect to each leaf that it is not out of. Empty if boxes alone killed it.
        std::vector<std::pair<Index, Place>> places;
        Fate fate;
    };
    virtual void classified(const Piece& /*piece*/) {}

    virtual void built(const Boundary& /*boundary*/) {}
};

} // namespace mortise
