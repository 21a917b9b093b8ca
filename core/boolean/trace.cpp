#include "mortise/boolean/trace.h"

#include <algorithm>

namespace mortise::debugger {
namespace {

template <class... Item> std::size_t bytes_in(const std::vector<Item>&... arrays) {
    return ((arrays.size() * sizeof(Item)) + ...);
}

/// A stretch of a cut, in fractions of its length.
struct Stretch {
    double low = 0, high = 1;
    bool along_edge = false;
};

std::optional<Stretch> stretch_on(const Trace& trace, Index face, const Vec3& sheet_normal,
                                  const Trace::Cut& cut, double margin) {
    const auto corners = trace.faces[face].corners.of(trace.points);
    const double turn =
        (corners[1] - corners[0]).cross(corners[2] - corners[1]).dot(sheet_normal) < 0 ? -1 : 1;
    Stretch stretch;
    Vec3 previous = corners.back();
    for (const Vec3& corner : corners) {
        const Vec3 inwards = turn * sheet_normal.cross(corner - previous).normalized();
        const double first = inwards.dot(cut.from - corner), last = inwards.dot(cut.to - corner);
        previous = corner;
        if (std::max(first, last) < -margin) return std::nullopt;
        if (std::max(std::abs(first), std::abs(last)) <= margin) stretch.along_edge = true;
        if (first < -margin)
            stretch.low = std::max(stretch.low, std::min(first / (first - last), 1.0));
        if (last < -margin)
            stretch.high = std::min(stretch.high, std::max(first / (first - last), 0.0));
        if (stretch.low > stretch.high + 1e-9) return std::nullopt;
    }
    return stretch;
}

} // namespace

Vec3 vector_area(std::span<const Vec3> loop) {
    Vec3 twice = Vec3::Zero();
    for (std::size_t i = 2; i < loop.size(); ++i)
        twice += (loop[i - 1] - loop[0]).cross(loop[i] - loop[0]);
    return twice / 2;
}

Bounds box_around(std::span<const Vec3> points) {
    Bounds box;
    for (const Vec3& point : points) box.add(point);
    return box;
}

Chapter Trace::chapter_of(Index step) const {
    const auto* after = std::upper_bound(chapter_starts.begin(), chapter_starts.end() - 1, step);
    return static_cast<Chapter>(after - chapter_starts.begin() - 1);
}

Vec3 Trace::normal_of(Index face) const {
    return vector_area(faces[face].corners.of(points)).normalized();
}

std::optional<Ruling> Trace::ruling_at(Index step) const {
    const auto [kind, subject] = steps[step];
    if (kind == Step::Kind::verdict) return pieces[verdicts[subject].front()].ruling;
    if (kind == Step::Kind::finding)
        return pieces[cells[findings[subject].cell].pieces.first].ruling;
    if (kind != Step::Kind::remnants) return std::nullopt;
    const Remnant& remnant = remnants[sweeps[subject].first];
    return Ruling{tree.root(), remnant.row, remnant.fate};
}

std::vector<Ruling> Trace::rulings_of(const Piece& piece) const {
    std::vector<Ruling> rulings;
    const Places known = cells[piece.cell].places.of(places);
    if (!known.empty() && piece.ruling.node != no_index)
        tree.follow(piece.leaf, known, rulings);
    else if (piece.ruling.node != no_index)
        rulings = {piece.ruling};
    return rulings;
}

std::size_t Trace::memory_used() const {
    return bytes_in(points, welds, faces, sheet_faces, sheets, cuts, loops, places, findings, cells,
                    pieces, remnants, sweeps, steps);
}

Crossing crossing_of(const Trace& trace, const Trace::Cut& cut) {
    const auto faces = trace.sheets[cut.sheet].faces.of(trace.sheet_faces);
    const Vec3 normal = trace.normal_of(faces.front());
    const double margin = 1e-10 * (cut.from.norm() + cut.to.norm());
    Crossing crossing;
    Stretch all{1, 0};
    double longest = -1;
    for (const Index face : faces) {
        const std::optional<Stretch> part = stretch_on(trace, face, normal, cut, margin);
        if (!part) continue;
        all = {std::min(all.low, part->low), std::max(all.high, part->high)};
        // Of faces that have as much, one that it goes through is the more telling.
        const double length = (part->high - part->low) * (part->along_edge ? 0.999 : 1);
        if (length <= longest) continue;
        longest = length;
        crossing.face = face;
        crossing.along_edge = part->along_edge;
    }
    crossing.from = cut.from + all.low * (cut.to - cut.from);
    crossing.to = cut.from + all.high * (cut.to - cut.from);
    crossing.is_point = (crossing.to - crossing.from).norm() <= 4 * margin;
    return crossing;
}

std::vector<Index> faces_of_surface(const Trace& trace, Index leaf, Index surface) {
    std::vector<Index> all, named;
    for (Index face = 0; face < trace.faces.size(); ++face)
        if (trace.faces[face].solid == trace.leaves[leaf].solid)
            (trace.faces[face].surface == surface ? named : all).push_back(face);
    return named.empty() ? all : named;
}

std::vector<Index> steps_touching(const Trace& trace, Index index) {
    const Trace::Piece& piece = trace.pieces[index];
    const Trace::Face& face = trace.faces[piece.face];
    std::vector<Index> steps{trace.solids[face.solid].step, trace.step_of(trace.cells[piece.cell]),
                             trace.step_of(piece)};
    const Index first_weld = trace.start_of(Chapter::intersect) - trace.welds.size();
    for (Index i = 0; i < trace.welds.size(); ++i) {
        const Observer::Weld& weld = trace.welds[i];
        for (const auto& [leaf, surface] :
             {std::pair(weld.leaf, weld.surface), std::pair(weld.onto_leaf, weld.onto_surface)})
            if (trace.leaves[leaf].solid == face.solid && surface == face.surface)
                steps.push_back(first_weld + i);
    }
    for (Index i = 0; i < trace.cuts.size(); ++i) {
        const Trace::Cut& cut = trace.cuts[i];
        const Trace::Sheet& sheet = trace.sheets[cut.sheet];
        if (cut.cutter == piece.face ||
            (cut.sheet == face.sheet &&
             (sheet.faces.size() == 1 ||
              stretch_on(trace, piece.face, trace.normal_of(piece.face), cut,
                         1e-10 * (cut.from.norm() + cut.to.norm())))))
            steps.push_back(sheet.step + 1 + i - sheet.cuts.first);
    }
    if (face.sheet != no_index)
        steps.insert(steps.end(),
                     {trace.sheets[face.sheet].step, trace.sheets[face.sheet].split_step()});
    std::ranges::sort(steps);
    steps.erase(std::unique(steps.begin(), steps.end()), steps.end());
    return steps;
}

} // namespace mortise::debugger
