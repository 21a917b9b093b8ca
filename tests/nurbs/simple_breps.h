#pragma once

// Breps of one face, made without Open CASCADE.

#include "mortise/nurbs/archive.h"
#include "mortise/primitives/brep.h"

namespace mortise::breps {

inline nurbs::Trim straight_trim(const Vec2& from, const Vec2& to, Index edge, bool reversed,
                                 Index vertex) {
    return {nurbs::Curve(nurbs::Spline::line({from.x(), from.y(), 0}, {to.x(), to.y(), 0})), edge,
            reversed, vertex};
}

/// A sphere about the origin, with a seam and two poles.
inline nurbs::Brep ball_brep(double radius) {
    using namespace nurbs;
    constexpr double half = whole_turn / 2;
    const nurbs::Curve meridian(
        Arc{Vec3::Zero(), {0, 0, -radius}, {radius, 0, 0}, {0, half}, {0, half}});
    const Loop loop{straight_trim({0, 0}, {whole_turn, 0}, no_index, false, 0),
                    straight_trim({whole_turn, 0}, {whole_turn, half}, 0, false, 0),
                    straight_trim({whole_turn, half}, {0, half}, no_index, false, 1),
                    straight_trim({0, half}, {0, 0}, 0, true, 1)};
    return {{meridian.start(), meridian.end()},
            {{meridian, {0, 1}}},
            {{Surface(Revolution{meridian}), {loop}, false}}};
}

/// The whole of a surface that has four proper sides.
inline nurbs::Brep sheet_brep(const nurbs::Surface& surface) {
    using namespace nurbs;
    const auto [u, v] = surface.domain();
    const std::array<Vec2, 4> corners{
        {{u.from, v.from}, {u.to, v.from}, {u.to, v.to}, {u.from, v.to}}};
    Brep brep;
    Loop loop;
    for (Index k = 0; k < 4; ++k) {
        const Vec2& from = corners[k];
        const Vec2& to = corners[(k + 1) % 4];
        std::vector<double> breaks = surface.breaks(k % 2, k % 2 == 0 ? u : v);
        for (double& t : breaks) t = Interval{from[k % 2], to[k % 2]}.part_of(t);
        std::ranges::sort(breaks);
        const auto side = [&](double t) { return surface.at(from + t * (to - from)).point; };
        brep.vertices.push_back(side(0));
        brep.edges.push_back({fit_curve(side, breaks, 1e-9).simplified(), {k, (k + 1) % 4}});
        loop.push_back(straight_trim(from, to, k, false, k));
    }
    brep.faces.emplace_back(surface, std::vector<Loop>{loop}, false);
    return brep;
}

inline std::shared_ptr<const BrepSolid> primitive_of(const nurbs::Brep& brep,
                                                     const PlateMode& plate = {}) {
    return std::make_shared<BrepSolid>(nurbs::write_archive(brep), plate);
}

} // namespace mortise::breps
