#include "mortise/edit/film_brush.h"

#include <numbers>

namespace mortise::debugger {
namespace {

bool shows(const Paint& paint) {
    return paint.opacity >= 0.5 / 255;
}

} // namespace

Paint mix(const Paint& from, const Paint& to, double share) {
    if (share <= 0 || share >= 1) return share <= 0 ? from : to;
    const auto between = [&](std::uint8_t a, std::uint8_t b) {
        return static_cast<std::uint8_t>(std::lround(a + (b - a) * share));
    };
    return {{between(from.colour.red, to.colour.red), between(from.colour.green, to.colour.green),
             between(from.colour.blue, to.colour.blue)},
            std::lerp(from.opacity, to.opacity, share)};
}

const Inks& inks_for(bool dark) {
    static constexpr Inks on_dark{
        {245, 248, 252}, {18, 22, 30}, {255, 218, 56}, {98, 217, 255}, {255, 64, 200}};
    static constexpr Inks on_light{
        {24, 30, 40}, {18, 22, 30}, {204, 156, 0}, {0, 92, 220}, {224, 0, 160}};
    return dark ? on_dark : on_light;
}

Index result_step(const Trace& trace) {
    return std::min<Index>(trace.start_of(Chapter::result) + 1, trace.steps.size() - 1);
}

double spread_in(const Film& film, const Shot& shot) {
    const Index start = film.trace.start_of(Chapter::result), step = shot.moment.step;
    return shot.spread * (step < start ? 1 : step > start ? 0 : 1 - shot.moment.transition());
}

Brush::Brush(const Film& film, const Shot& shot, Marks& marks)
    : film(film), trace(film.trace), shot(shot), inks(inks_for(shot.dark)),
      spread(spread_in(film, shot)), marks_(marks) {}

double Brush::progress(Index step) const {
    return step == shot.moment.step ? shot.moment.transition() : step < shot.moment.step ? 1 : 0;
}

void Brush::follow(Index solid) {
    offset_ = solid == no_index ? Vec3::Zero() : Vec3(spread * film.offsets[solid]);
}

Marks::Corner Brush::corner(const Vec3& at, const Paint& paint) const {
    return {at + offset_, paint.colour,
            static_cast<std::uint8_t>(std::lround(255 * paint.opacity))};
}

void Brush::triangle(const Vec3& a, const Vec3& b, const Vec3& c, const Paint& paint) {
    if (shows(paint))
        marks_.triangles.push_back({corner(a, paint), corner(b, paint), corner(c, paint)});
}

void Brush::line(const Vec3& from, const Vec3& to, const Paint& paint) {
    if (shows(paint) && from != to)
        marks_.lines.push_back({corner(from, paint), corner(to, paint)});
}

void Brush::dash(const Vec3& from, const Vec3& to, double share, const Paint& paint) {
    if (share < 0.5) line(from + share * (to - from), to - share * (to - from), paint);
}

void Brush::arrow(const Vec3& from, const Vec3& to, double head, const Paint& paint) {
    if (from == to) return;
    const Vec3 way = (to - from).normalized(), side = way.unitOrthogonal(), base = to - head * way;
    line(from, base, paint);
    constexpr int sides = 8;
    const auto rim = [&](int i) -> Vec3 {
        return base +
               0.32 * head * (Eigen::AngleAxisd(2 * std::numbers::pi * i / sides, way) * side);
    };
    for (int i = 0; i < sides; ++i) triangle(rim(i), rim(i + 1), to, paint);
}

void Brush::point(const Vec3& at, const Paint& paint) {
    if (shows(paint)) marks_.points.push_back(corner(at, paint));
}

void Brush::label(const Vec3& at, std::string text) {
    marks_.labels.push_back({at + offset_, std::move(text)});
}

void Brush::loop(Range corners, const Paint& paint) {
    for (Index at = corners.first, before = corners.end - 1; at < corners.end; before = at++)
        line(trace.points[before], trace.points[at], paint);
}

void Brush::face(Index face, const Paint& fill, const Paint& outline) {
    follow(trace.faces[face].solid);
    const auto corners = trace.faces[face].corners.of(trace.points);
    for (std::size_t i = 2; i < corners.size(); ++i)
        triangle(corners[0], corners[i - 1], corners[i], fill);
    loop(trace.faces[face].corners, outline);
}

void Brush::cell(Index cell, const Paint& fill, const Paint& outline) {
    for (const auto& [a, b, c] : film.triangles_of_cell[cell].of(film.triangles))
        triangle(trace.points[a], trace.points[b], trace.points[c], fill);
    if (shows(outline))
        for (const Range corners : trace.cells[cell].loops.of(trace.loops)) loop(corners, outline);
}

void Brush::whisker(const Trace::Piece& piece, double turn, const Paint& paint) {
    if (!shows(paint)) return;
    const auto& [root, length] = film.anchors[piece.cell];
    const Vec3 normal = trace.normal_of(piece.face);
    const Vec3 way = Eigen::AngleAxisd(turn * std::numbers::pi, normal.unitOrthogonal()) * normal;
    arrow(root, root + length * way, 0.3 * length, paint);
}

void Brush::wireframe(Index leaf, const Paint& paint) {
    if (leaf >= film.tree.leaves.size() || !film.tree.leaves[leaf].primitive) return;
    follow(trace.leaves[leaf].solid);
    for (const std::vector<Vec3>& polyline : film.tree.leaves[leaf].primitive->wireframe())
        for (std::size_t i = 1; i < polyline.size(); ++i) line(polyline[i - 1], polyline[i], paint);
}

} // namespace mortise::debugger
