#pragma once

// What gizmos and handles do to a database. Everything here is in the world, which is the frame of
// the first object of a path.

#include "mortise/model/database.h"
#include "mortise/primitives/handles.h"

#include <optional>
#include <span>
#include <string>
#include <vector>

namespace mortise {

class Census;

/// Moves instances, and only those: a primitive that is used once has its parameters changed, and
/// any other member its matrix. A top object is moved wherever it is used.
class Mover {
public:
    /// Throws Error if a path leads nowhere, or through a matrix that cannot be inverted.
    Mover(const Census& census, std::span<const std::string> paths);

    /// Throws Error if an uneven stretch would give something a shape that it cannot have.
    void move(Database& database, const Mat4& motion, const Tolerance& tolerance) const;

private:
    struct Carrier {
        std::string object;
        std::optional<std::size_t> member; ///< with none, the object itself moves
        Mat4 world_from_frame;
    };

    std::vector<std::string> paths_;
    std::vector<Carrier> carriers_;
};

/// By `factor` along one direction, which has unit length. Throws Error unless it is positive.
Mat4 stretching(const Vec3& direction, double factor);

/// Those of the primitive that the path ends in, each with its `object`; none for a combination or
/// a primitive with a problem.
std::vector<Handle> handles_at(const Database& database, const std::string& path);
/// Throws Error if no solid would be left.
void move_handle(Database& database, const Handle& handle, const Vec3& offset,
                 const Tolerance& tolerance);

/// Whether changing what the path ends in would change other instances, and how many, in a
/// sentence. Empty if it would not.
std::string sharing_note(const Census& census, const std::string& path);

/// Copies what is shared along the path, so that no other path leads to its end. If that is a
/// combination, its members stay shared. Returns the path as it is then.
std::string unshare(Database& database, const std::string& path);

} // namespace mortise
