#pragma once

#include "mortise/jobs/progress.h"
#include "mortise/math/tolerance.h"
#include "mortise/nurbs/brep.h"

#include <memory>

namespace mortise::nurbs {

/// The tessellation tolerances as they apply to one brep.
struct Accuracy {
    Accuracy(const Tolerance& tolerance, double diameter);

    double distance; ///< mm; infinite if neither the absolute nor the relative tolerance is on
    double normal;   ///< radians; infinite if it is off
    double shortest; ///< mm; nothing shorter is cut for the sake of its normals
};

/// Where on a brep a point of its mesh is.
struct Site {
    enum class Kind : std::uint8_t { vertex, edge, face };

    Kind kind = Kind::vertex;
    Index index = 0;                ///< of the vertex, the edge or the face
    Vec2 parameters = Vec2::Zero(); ///< (t, 0) on an edge, and (u, v) in a face
};

/// What a triangle stands for.
struct Facet {
    Index face = 0;
    /// Of its corners. At a seam or a pole, one point has several.
    std::array<Vec2, 3> uv;
    /// The edge that the side from each corner to the next is a chord of, or no_index.
    std::array<Index, 3> edges;
};

/// Triangles face by face, counter-clockwise seen from the front. Faces share the points along
/// their edges, so the mesh is closed if the brep is.
struct BrepMesh {
    std::vector<Vec3> points;
    std::vector<Site> sites; ///< of each point; the brep's vertices come first, in their order
    std::vector<Triangle> triangles;
    std::vector<Facet> facets; ///< of each triangle
    /// Those with triangles that refining could not part, for the faces themselves touch or cross.
    std::vector<Index> crossing_faces;
};

/// Meshes a brep, which must outlive it, and refines that mesh on request. The result does not
/// depend on the number of threads. Functions throw Cancelled, or an Error that names a face.
class Mesher {
public:
    Mesher(const Brep& brep, const Accuracy& accuracy,
           const Progress& progress = Progress::unwatched());
    Mesher(Mesher&&) noexcept;
    Mesher& operator=(Mesher&&) noexcept;
    ~Mesher();

    BrepMesh mesh() const;

    /// How far a triangle of mesh() strays from its face, or one of its sides from its edge.
    double deviation(Index triangle) const;

    // These two renumber the triangles. Afterwards the tolerances hold again, and nothing crosses.
    // They return false if nothing changed.

    /// Adds a point in or near each of these triangles of mesh(), unless it is exact already.
    bool refine(std::span<const Index> triangles);
    /// Makes these places on edges and in faces points of the mesh. One that is outside its face,
    /// or all but on a point that is there, is left out.
    bool add_points(std::span<const Site> sites);

private:
    class State;
    std::unique_ptr<State> state_;
};

/// About how many triangles a Mesher would make.
double triangle_estimate(const Brep& brep, const Accuracy& accuracy);

} // namespace mortise::nurbs
