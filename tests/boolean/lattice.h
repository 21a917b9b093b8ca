#pragma once

// Point sets made of the cells of a cubic lattice, for which every answer can be had by counting.

#include "mortise/boolean/non_regularized.h"

#include <random>
#include <set>

namespace mortise::testing {

/// Twice the centre of an open cell: a cube, a square, an edge or a point. It extends along the
/// axes on which its coordinate is odd.
using Cell = std::array<int, 3>;
using Cells = std::set<Cell>;

/// The lattice is this many cubes on a side.
inline constexpr int lattice_size = 3;

int dimension(const Cell& cell);
Vec3 centre(const Cell& cell);
std::vector<Cell> all_cells();

/// With all that bounds them.
Cells closure(const Cells& cells);
Cells combine(const Cells& a, Token op, const Cells& b);
/// Of a closed set.
Membership membership(const Cells& cells, const Cell& cell);
/// Whether the cell is in the closed set, and bounds no other that is.
bool is_maximal(const Cells& cells, const Cell& cell);

/// A closed set, twice over.
struct LatticeSet {
    PointSet set;
    Cells cells;
};

/// A tree of boxes, and some rectangles, wires and points, each put in place by `world`.
LatticeSet random_lattice_set(std::mt19937& random, int boxes, int loose_parts, const Mat4& world);

/// On the axes, askew, and askew and far from the origin.
std::array<Mat4, 3> placements();

/// A model of one point, of one wire, or of one face.
nmg::Model loose(const std::vector<Vec3>& corners, const Mat4& world = Mat4::Identity());

/// How much a model has of each dimension, not counting what bounds something else.
struct Measures {
    double volume = 0, area = 0, length = 0;
    int points = 0;
};
Measures measure(const nmg::Model& model);

/// What is wrong with a result; empty if it is valid, and closed but for its lone faces.
std::string flaw(const nmg::Model& model, double distance = Tolerance().distance);

} // namespace mortise::testing
