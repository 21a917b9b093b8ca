#pragma once

// What the mouse selects in a picture, and the outline that says so beforehand.

#include "mortise/nmg/adjacency.h"
#include "mortise/render/surface_pick.h"

#include <Eigen/Geometry>

namespace mortise {

/// The leaf whose surface is at the hit. A flat face may be made of those of several.
Index leaf_at(const Picture& picture, const SurfaceHit& hit);

/// Whether the hit is on one facet of several.
bool is_curved(const Picture& picture, const SurfaceHit& hit);

/// What a click means: the primitive that cut the surface, or else the region. If the region is
/// selected already, or with `deep`, the primitive whose surface it is.
std::string path_meant(const Picture& picture, const SurfaceHit& hit, const Selection& selection,
                       bool deep);

/// The face that a section leaves on a solid, if that is what the sight meets first. The hit has
/// neither a triangle nor a leaf.
std::optional<SurfaceHit> pick_cap(const Picture& picture, const Sight& sight,
                                   const Plane& section);

/// The leaf whose wireframe passes nearest to a point of the world.
Index leaf_near(const RegionInstance& region, const Vec3& point);

/// The paths of the regions that lie wholly within a box, given in the view's screen units.
Selection paths_within(const Picture& picture, const View& view, const Eigen::AlignedBox2d& box);

/// The silhouette of a part, and those of its true edges that face the eye, in the world.
Wireframe outline_of(const Picture& picture, Index part, const Adjacency& adjacency,
                     const View& view);

/// How deep a hole of this radius must go from the hit, against its normal, to come out again.
double depth_through(const Picture& picture, const SurfaceHit& hit, double radius);

} // namespace mortise
