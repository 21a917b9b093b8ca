#pragma once

// What the parts of a film's picture are drawn with.

#include "mortise/edit/film_marks.h"

namespace mortise::debugger {

struct Paint {
    Colour colour;
    double opacity = 1;

    Paint faded(double share) const { return {colour, opacity * share}; }
};
Paint mix(const Paint& from, const Paint& to, double share);

/// The colours of lines, which depend on the background.
struct Inks {
    Colour plain;  ///< the greatest contrast
    Colour crease; ///< on a solid
    Colour wire;
    Colour accent;
    Colour non_manifold;
};
const Inks& inks_for(bool dark);

/// Adds to marks. What is fully transparent is left out.
class Brush {
public:
    Brush(const Film& film, const Shot& shot, Marks& marks);

    /// 0 before a step, 1 after it, and the transition during it.
    double progress(Index step) const;
    /// What follows is moved with this solid, or with none.
    void follow(Index solid);

    void triangle(const Vec3& a, const Vec3& b, const Vec3& c, const Paint& paint);
    void line(const Vec3& from, const Vec3& to, const Paint& paint);
    /// A line, less a share of its length at each end.
    void dash(const Vec3& from, const Vec3& to, double share, const Paint& paint);
    void arrow(const Vec3& from, const Vec3& to, double head, const Paint& paint);
    void point(const Vec3& at, const Paint& paint);
    void label(const Vec3& at, std::string text);
    void loop(Range corners, const Paint& paint);

    void face(Index face, const Paint& fill, const Paint& outline);
    void cell(Index cell, const Paint& fill, const Paint& outline);
    /// Out of a piece's face; `turn` takes it from 0 round to 1, where it points the other way.
    void whisker(const Trace::Piece& piece, double turn, const Paint& paint);
    /// The leaf's primitive, as it is drawn unevaluated.
    void wireframe(Index leaf, const Paint& paint);

    const Film& film;
    const Trace& trace;
    const Shot& shot;
    const Inks& inks;
    const double spread;

private:
    Marks::Corner corner(const Vec3& at, const Paint& paint) const;

    Marks& marks_;
    Vec3 offset_ = Vec3::Zero();
};

/// The first step at which the result stands in the place of the pieces.
Index result_step(const Trace& trace);

/// What the step is about, the piece or the use that is asked about, and the ray.
void draw_focus(Brush& brush);

} // namespace mortise::debugger
