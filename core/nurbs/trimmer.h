#pragma once

#include "mortise/nurbs/brep.h"

namespace mortise::nurbs {

/// Tells which parameters belong to a face, against its true trims. Most answers come from a grid,
/// most others from chords, and only a point close to a chord needs the curve.
class Trimmer {
public:
    struct Verdict {
        bool inside = false;
        /// Within the margin of the border, where a neighbouring face may disagree.
        bool marginal = false;
        bool at_pole = false;
    };

    /// `margin` is in mm. Seams and poles do not end a face, so all that is near them is inside.
    Trimmer(const Face& face, double margin);

    Verdict classify(const Vec2& uv) const;
    /// False only if all of the patch is outside, by more than the margin.
    bool may_touch(const Patch& patch) const;
    /// The face's patch with the margin round it.
    const Patch& reach() const { return reach_; }

private:
    enum class Cell : std::uint8_t { outside, inside, border };
    enum class Role : std::uint8_t { edge, seam, pole };

    /// Its curve is a graph over it. Places are parameters, scaled to about mm.
    struct Chord {
        Vec2 from, to;
        double sag; ///< the curve is no further from it than this
        Interval range;
        Index curve;
        Role role;
    };

    Vec2 place_of(const Vec2& uv) const { return (uv - corner_).cwiseProduct(speeds_); }
    std::array<int, 2> cell_of(const Vec2& place) const;
    Cell& cell(int column, int row) { return cells_[row * side_ + column]; }
    Cell cell(int column, int row) const { return cells_[row * side_ + column]; }

    void add_chords(const Curve& curve, Role role);
    void lay_grid();
    double bulge(const Chord& chord, double part) const;
    Verdict by_chords(const Vec2& place, int row) const;

    double margin_;
    Vec2 speeds_; // mm for each unit of u and of v, on average
    Patch reach_;
    Vec2 corner_;
    std::vector<Curve> curves_;
    std::vector<Chord> chords_;
    int side_ = 1; // of the grid, in cells
    Vec2 cells_per_mm_;
    std::vector<Cell> cells_;
    std::vector<std::vector<Index>> rows_; // the chords that come near each
};

} // namespace mortise::nurbs
