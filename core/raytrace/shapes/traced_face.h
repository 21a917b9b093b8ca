#pragma once

#include "mortise/nurbs/analytic.h"
#include "mortise/nurbs/subpatch.h"
#include "mortise/nurbs/trimmer.h"

namespace mortise {

/// A face of a brep made ready for rays, in pieces: one if it has a closed form, and otherwise its
/// subpatches.
class TracedFace {
public:
    /// `gap` is how far apart it and its neighbours may be along their edges.
    TracedFace(const nurbs::Face& face, double gap);

    /// How far beyond its border it is still looked at, in mm.
    double margin() const { return margin_; }
    bool reversed() const { return face_.reversed; }
    Index piece_count() const { return analytic_ ? 1 : subpatches_.size(); }
    Bounds bounds(Index piece) const;

    /// Replaces what was `found`. It is not trimmed.
    void pierce(Index piece, const nurbs::Line& line, nurbs::Piercings& found) const;
    /// It may correct the piercing's sense, which at a pole means nothing.
    nurbs::Trimmer::Verdict classify(Index piece, const nurbs::Line& line,
                                     nurbs::Piercing& piercing) const;

    // For a point on the piece or close by.

    /// Of unit length, and either sign.
    Vec3 normal(Index piece, const Vec3& point) const;
    /// From 0 to 1 over the face.
    Vec2 texture_place(Index piece, const Vec3& point) const;

private:
    Vec2 parameters(Index piece, const Vec3& point) const;

    Bounds box_;
    double margin_;
    std::optional<nurbs::Analytic> analytic_;
    nurbs::Face face_; // on a spline, unless it is analytic
    nurbs::Trimmer trimmer_;
    std::vector<nurbs::Subpatch> subpatches_;
};

} // namespace mortise
