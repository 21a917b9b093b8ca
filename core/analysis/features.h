#pragma once

// The flat faces and the hollow corners that give a radar its strongest returns.

#include "mortise/analysis/chording.h"
#include "mortise/jobs/progress.h"
#include "mortise/math/proximity.h"

#include <array>
#include <span>

namespace mortise {

/// A maximal face that is a part of a true plane.
struct Plate {
    std::vector<Index> triangles = {}; ///< of the boundary
    Index leaf = 0;                    ///< of the tree
    Vec3 centre = Vec3::Zero();
    Vec3 normal = Vec3::Zero();
    double area = 0;
    double length = 0, width = 0; ///< of the smallest rectangle round it
};

/// Two plates that meet in a hollow edge.
struct Dihedral {
    std::array<Index, 2> plates;
    LineSegment edge;
    double angle;                 ///< through the air, in degrees; less than 180
    std::array<double, 2> depths; ///< how far each plate reaches from the edge
};

/// Three plates that meet in a corner, each two in a dihedral.
struct Trihedral {
    std::array<Index, 3> dihedrals;
    Vec3 corner;
};

struct Features {
    std::vector<Plate> plates;
    std::vector<Dihedral> dihedrals;
    std::vector<Trihedral> trihedrals;
};

struct FeatureLimits {
    double smallest = 0; ///< a narrower plate is left out, with its corners; so is a shorter edge
    double from_square = 90; ///< in degrees; a dihedral further from a right angle is left out
};

/// `chording` is that of the boundary's faces. Walls where a solid was clipped are no plates.
Features find_features(const Boundary& boundary, std::span<const Chording> chording,
                       const FeatureLimits& limits, const Progress& progress);

} // namespace mortise
