#pragma once

// Set membership classification, after Requicha and Voelcker: is a point in, on or out of a solid?

#include "mortise/boolean/evaluate.h"
#include "mortise/boolean/policy.h"
#include "mortise/math/proximity.h"

#include <memory>
#include <string_view>
#include <vector>

namespace mortise {

std::string_view name_of(Membership membership);

/// A part of a segment, which runs from 0 to 1.
struct Stretch {
    double from = 0, to = 1;
    Membership membership = Membership::out;

    bool operator==(const Stretch&) const = default;
};

/// A regularized solid, prepared for many questions. Any number of threads may ask at once.
///
/// What is within the distance tolerance of the boundary is on it. Curved leaves are taken as
/// faceted, with the very facets that evaluate() uses under the same options.
class Classifier {
public:
    /// Classifies against the leaves and combines the answers; no boundary is evaluated, and an
    /// unbounded solid is not clipped. Throws as evaluate() does.
    explicit Classifier(const CsgTree& tree, const EvaluateOptions& options = {},
                        const Progress& progress = Progress::unwatched());
    explicit Classifier(const Boundary& boundary, double distance = Tolerance().distance);

    /// Throws Error if the point is not finite.
    Membership classify(const Vec3& point) const;

    /// In order from 0 to 1, each different from the one before, and none shorter than the
    /// tolerance unless the segment is. So a point where it only crosses or touches the boundary
    /// is no stretch.
    std::vector<Stretch> classify(const LineSegment& segment) const;

private:
    class Prepared;
    std::shared_ptr<const Prepared> prepared_;
};

/// Whether the tree encloses no volume. Half-spaces are followed to a thousand times the size of
/// everything else in it, or as far as `options.clip`. Throws as evaluate() does.
bool is_null(const CsgTree& tree, const EvaluateOptions& options = {},
             const Progress& progress = Progress::unwatched());

/// Whether two trees are the same solid: whether what only one of them holds is null.
bool is_same(const CsgTree& a, const CsgTree& b, const EvaluateOptions& options = {},
             const Progress& progress = Progress::unwatched());

} // namespace mortise
