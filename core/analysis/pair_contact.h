#pragma once

// What two placed solids have in common.

#include "mortise/analysis/contacts.h"
#include "mortise/boolean/facet_index.h"
#include "mortise/raytrace/ray_scene.h"

#include <mutex>
#include <optional>

namespace mortise {

/// A solid, prepared for meeting others. Any number of threads may share it.
class ContactPart {
public:
    ContactPart(const SolvedScene::Solid& solid, const Tolerance& tolerance);

    const CsgTree& tree() const { return *solid_.tree; }
    const Boundary& boundary() const { return *solid_.boundary; }
    const Chording& chording(Index triangle) const {
        return solid_.chording[boundary().face_of[triangle]];
    }
    Index surface(Index triangle) const {
        return boundary().faces[boundary().face_of[triangle]].surface;
    }

    /// For a point that is not on the boundary.
    bool holds(const Vec3& point) const;
    const RayScene& rays(const Progress& progress) const;

    kernel::BoxIndex facets; ///< each with room for its sag
    std::vector<Bounds> leaf_boxes;
    std::vector<Vec3> shell_points; ///< one on each connected surface
    double sag = 0;                 ///< the greatest

private:
    const SolvedScene::Solid& solid_;
    Tolerance tolerance_;

    // Most parts never need these.
    mutable std::mutex mutex_;
    mutable std::optional<kernel::FacetIndex> interior_;
    mutable std::optional<RayScene> rays_;
};

/// In the frame of `a`, in which `options` must place the clip box. Throws as evaluate() does.
Meeting meet(const ContactPart& a, const ContactPart& b, const Mat4& a_from_b,
             const EvaluateOptions& options, const Progress& progress);

} // namespace mortise
