#pragma once

#include "mortise/boolean/evaluate.h"

#include <random>

namespace mortise::testing {

/// Random solids on a coarse grid, so that most of them touch in some awkward way.
class RandomTrees {
public:
    /// The seed also decides whether the grid is turned askew, and whether each leaf is moved off
    /// it by 0.1 to 10 distance tolerances.
    explicit RandomTrees(unsigned seed);

    CsgTree leaf();
    CsgTree tree(int leaves);
    /// A box that runs `cells` steps of the grid along x.
    CsgTree bar(int cells) const;
    CsgTree along_the_grid(const CsgTree& tree, int cells) const;
    /// A whole number from `low` to `high`.
    int number(int low, int high) { return low + static_cast<int>(random_() % (high - low + 1)); }
    const EvaluateOptions& options() const { return options_; }

private:
    PrimitivePtr primitive();
    PrimitivePtr crossing_mesh(const Vec3& corner, const Vec3& size);
    Vec3 grid_point();
    Vec3 direction();

    std::mt19937 random_;
    bool offset_;
    Mat4 placement_ = Mat4::Identity();
    EvaluateOptions options_;
};

/// The seeds that a property test runs: 0 to `quick` − 1, or the range FIRST-LAST that the
/// environment variable MORTISE_SEEDS gives.
std::vector<unsigned> seeds(unsigned quick);

} // namespace mortise::testing
