#pragma once

// Edits that move geometry, or move matrices down into it.

#include "mortise/model/database.h"

#include <span>
#include <string>
#include <vector>

namespace mortise {

Mat4 translation(const Vec3& offset);
/// Exact at multiples of a right angle. Throws Error if the axis has no length.
Mat4 rotation(const Vec3& axis, double degrees);
/// MGED's three angles: about Z first, then Y, then X.
Mat4 rotation(const Vec3& degrees);
/// In the last element, where BRL-CAD applies it to radii too. Throws Error unless it is positive.
Mat4 scaling(double factor);
/// In the plane through the origin. Throws Error if the normal has no length.
Mat4 reflection(const Vec3& normal);
/// The same motion with `point` in the place of the origin.
Mat4 about(const Vec3& point, const Mat4& motion);

/// With `motion` after its own matrix. Throws Error if that overflows.
Member moved(const Member& arc, const Mat4& motion);
/// A primitive with its parameters transformed, or a combination with each of its arcs.
/// Throws Error for any other object.
ObjectPtr moved(const ObjectPtr& object, const Mat4& motion);

/// The geometry in some trees, each object before its members. Throws Error at a cycle.
std::vector<ObjectPtr> parents_first(const Database& database, std::span<const std::string> roots);

/// Applies the matrices in these trees to their primitives, and leaves the identity on each arc.
/// Throws Error if a primitive is reached under two different matrices.
void push_matrices(Database& database, std::span<const std::string> roots,
                   const Tolerance& tolerance);

/// The same, but an object that is reached under several matrices, or is used outside the tree as
/// well, is copied as NAME_01, NAME_02 and so on. Nothing changes its place.
void push_matrices_with_copies(Database& database, const std::string& root,
                               const Tolerance& tolerance);

/// Copies a whole tree, down to the primitives, once for each motion. The first number in a name
/// goes up by `increment` for primitives and regions, and by 1 for groups. Returns the new roots.
std::vector<std::string> clone_tree(Database& database, const std::string& root,
                                    std::span<const Mat4> motions, int increment,
                                    const Tolerance& tolerance);

} // namespace mortise
