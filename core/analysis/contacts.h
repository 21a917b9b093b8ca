#pragma once

// Which regions overlap or touch.

#include "mortise/analysis/solved_scene.h"
#include "mortise/boolean/non_regularized.h"

namespace mortise {

/// What two solids have in common.
struct Meeting {
    Contact kind = Contact::none;
    /// The volume of an overlap, the area of a face or the length of an edge, as far as it is
    /// known: zero where curved surfaces are only tangent.
    double size = 0;
    /// What to draw: the overlap's surface or the faces, the edges, or the points.
    std::vector<TriangleCorners> triangles = {};
    std::vector<LineSegment> lines = {};
    std::vector<Vec3> points = {};
    Bounds box = {}; ///< around all of it
};

struct RegionContact {
    Index a = 0, b = 0; ///< in Scene::regions; `a` is the lesser
    /// In the frame of region `a`. Pairs of instances that stand alike share it.
    std::shared_ptr<const Meeting> meeting;
};

struct Contacts {
    std::vector<RegionContact> list;      ///< in the order of `a`, and then of `b`
    std::vector<std::string> errors = {}; ///< of pairs that could not be decided
};

/// Solves a scene for find_contacts(), with room round it in which to clip what is unbounded.
SolvedScene solve_for_contacts(Scene scene, Evaluator& evaluator, EvaluateOptions options,
                               Progress& progress);

/// All pairs of regions that have something in common. The kernel decides, with the surfaces of
/// both welded; where its facets could mislead, rays at the true surfaces have the last word.
Contacts find_contacts(const SolvedScene& solved, Progress& progress);

/// Whether find_contacts() would say that the two overlap, or their facets do. Throws as
/// evaluate() does.
bool share_volume(const CsgTree& a, const CsgTree& b, const EvaluateOptions& options,
                  const Progress& progress);

} // namespace mortise
