#pragma once

#include "mortise/nurbs/chart.h"

namespace mortise::nurbs {

/// A request for a point on an edge.
struct Cut {
    Index edge;
    double t;
};

/// How many chords an edge needs for its own sake.
double chord_count(const Curve& curve, const Accuracy& accuracy);

/// How far the curve strays from the chord over a range.
double sag(const Curve& curve, Interval range);

/// The points on a brep's vertices and edges, which its faces share.
class Skeleton {
public:
    struct Sample {
        double t;
        Index point;
    };

    /// `charts` are those of the faces.
    Skeleton(const Brep& brep, const Accuracy& accuracy, std::span<const Chart> charts);

    const std::vector<Vec3>& points() const { return points_; }
    const std::vector<Site>& sites() const { return sites_; }
    const std::vector<TrimId>& uses(Index edge) const { return uses_[edge]; }
    /// In order along the edge, with its ends.
    std::span<const Sample> samples(Index edge) const { return samples_[edge]; }

    /// Adds the point unless one from `first_new` on is next to it, or one is all but there. Two
    /// faces that want one chord cut thus get one point.
    bool cut(const Cut& cut, Index first_new);

private:
    std::vector<double> choose_parameters(Index edge, double fewest, const Accuracy& accuracy,
                                          std::span<const Chart> charts) const;
    Index add_point(Index edge, double t);
    /// Moves a point across the gaps to the planes of the flat ones among these faces.
    Vec3 onto_planes(Vec3 point, std::span<const TrimId> uses) const;

    const Brep& brep_;
    std::vector<std::vector<TrimId>> uses_;
    std::vector<std::vector<Sample>> samples_;
    std::vector<Vec3> points_;
    std::vector<Site> sites_;
};

} // namespace mortise::nurbs
