#pragma once

#include "mortise/analysis/prune.h"
#include "mortise/boolean/evaluate.h"
#include "mortise/raytrace/ray.h"

namespace mortise {

/// One of the 8^level equal cubes of an octree's root.
struct Cell {
    int level = 0;
    Eigen::Vector3i place = Eigen::Vector3i::Zero();

    /// Bit k of `octant` picks the upper half along axis k.
    Cell child(int octant) const {
        return {level + 1, 2 * place + Eigen::Vector3i(octant & 1, octant >> 1 & 1, octant >> 2)};
    }
};

struct Cube {
    Vec3 corner = Vec3::Zero(); ///< the lowest
    double side = 1;

    /// With the box's lowest corner.
    static Cube around(const Bounds& box) { return {box.min, (box.max - box.min).maxCoeff()}; }

    double side_at(int level) const { return std::ldexp(side, -level); }
    Bounds box_of(const Cell& cell) const {
        const Vec3 low = cell.place.cast<double>();
        return {corner + low * side_at(cell.level),
                corner + (low + Vec3::Ones()) * side_at(cell.level)};
    }
    bool operator==(const Cube&) const = default;
};

inline constexpr int deepest_octree = 12;

/// A cube cut into empty, full and partial cells. Full cells are certainly within the solid and
/// empty ones certainly outside it; a partial one is any other. No eight cells that are all empty
/// or all full make up a larger one.
///
/// The members that take a `level` see the tree as if it had been built no deeper.
class Octree {
public:
    /// A Fill for a cell that is not divided, or else first_division plus the place of its eight
    /// children among the nodes.
    using Node = std::uint32_t;
    static constexpr Node first_division = 3;

    /// Nodes, made from the bottom up.
    struct Nodes {
        std::vector<Node> list;

        /// The node with these children, which stay undivided if they are all empty or all full.
        Node join(const std::array<Node, 8>& children);
        /// Appends another's nodes, and returns what its node `root` has become.
        Node adopt(const Nodes& other, Node root);
    };

    Octree(const Cube& cube, int depth, Nodes nodes, Node root)
        : cube_(cube), depth_(depth), nodes_(std::move(nodes.list)), root_(root) {}

    const Cube& cube() const { return cube_; }
    int depth() const { return depth_; }

    /// What is outside the root is empty.
    Fill fill_of(const Cell& cell) const;
    /// Visits the undivided cells, empty ones too.
    void for_each_cell(int level, const std::function<void(const Cell&, Fill)>& visit) const;

    struct Census {
        std::array<std::size_t, 3> cells{}; ///< by Fill
        double least_volume = 0;            ///< of the full cells
        double most_volume = 0;             ///< of the partial ones too
    };
    Census census(int level) const;

    struct Stretch {
        double in, out;
        Fill fill;
    };
    /// Where the ray is in full or partial cells, in order, with like neighbours joined.
    std::vector<Stretch> trace(const Ray& ray) const;

    /// The union, intersection or difference. Throws Error unless both have the same cube.
    friend Octree combine(const Octree& a, Token op, const Octree& b);

private:
    Node child(Node node, int octant) const {
        return node < first_division ? node : nodes_[node - first_division + octant];
    }
    void walk(Node node, const Cell& cell,
              const std::function<bool(const Cell&, Fill, bool is_divided)>& visit,
              int first_octant = 0) const;
    Node combined(Node own, Token op, const Octree& other, Node theirs, Nodes& nodes) const;

    Cube cube_;
    int depth_;
    std::vector<Node> nodes_;
    Node root_;
};

/// The cells of the true shape, whatever the tessellation tolerances. What is outside the cube is
/// left out. Throws Error if there would be too many cells, and as evaluate() does.
Octree build_octree(const CsgTree& tree, const Cube& cube, int depth, EvaluateOptions options,
                    Progress& progress);

} // namespace mortise
