#include "mortise/boolean/settle.h"

#include "mortise/boolean/crossings.h"
#include "mortise/boolean/single_precision.h"
#include "mortise/math/disjoint_sets.h"
#include "mortise/nmg/slivers.h"

#include <algorithm>
#include <unordered_map>
#include <utility>

namespace mortise::kernel {
namespace {

/// Takes the boundary through the kernel as a mesh that crosses itself.
Assembly uncross(Boundary boundary, std::vector<std::uint8_t> crossing, const Progress& progress) {
    const Bounds box = bounds(boundary);
    Mesh mesh{std::move(boundary.points),
              std::move(boundary.triangles),
              std::move(boundary.face_of),
              {},
              true};
    for (Index face = 0; face < boundary.faces.size(); ++face)
        mesh.faces.push_back({.surface = face});
    Operands operands{
        Expression(std::array{Token::leaf}), std::vector<Operand>(1), with_room(box), {0}};
    Operand& operand = operands.list.front();
    operand.leaves = {0};
    operand.shape = std::move(mesh);
    operand.crossing = std::move(crossing);

    Geometry geometry(operands.universe);
    const Solids solids(operands, geometry, {}, progress);
    Assembly result = assemble(
        solids, classify(solids, find_contacts(solids, progress), nullptr, progress), progress);
    for (FaceOrigin& face : result.boundary.faces) face = boundary.faces[face.surface];
    return result;
}

Bounds box_of(const Boundary& boundary, std::size_t triangle) {
    Bounds box;
    for (const Index corner : boundary.triangles[triangle]) box.add(boundary.points[corner]);
    return box;
}

double magnitude(const Boundary& boundary) {
    const Bounds box = bounds(boundary);
    return std::max(box.min.lpNorm<Eigen::Infinity>(), box.max.lpNorm<Eigen::Infinity>());
}

std::size_t count(const std::vector<std::uint8_t>& flags) {
    return std::ranges::count(flags, 1);
}

template <class Visit>
void for_each_corner(const Boundary& boundary, const std::vector<std::uint8_t>& crossing,
                     const Visit& visit) {
    for (Index t = 0; t < crossing.size(); ++t)
        if (crossing[t]) std::ranges::for_each(boundary.triangles[t], visit);
}

/// From the points that have moved to all corners of their triangles.
void spread_doubt(const Boundary& boundary, const std::vector<std::uint8_t>& moved,
                  std::vector<std::uint8_t>& doubtful) {
    for (const auto& [a, b, c] : boundary.triangles)
        if (moved[a] || moved[b] || moved[c]) doubtful[a] = doubtful[b] = doubtful[c] = 1;
}

struct Rounding {
    double sliver_size;
    double grid; // a power of two, well above the spacing of the coordinates
    bool to_single;
};

/// Returns which triangles cross afterwards.
std::vector<std::uint8_t> round_and_tidy(Boundary& boundary, std::vector<std::uint8_t>& doubtful,
                                         const Rounding& rounding, const Progress& progress) {
    if (rounding.to_single) {
        std::vector<std::uint8_t> moved(boundary.points.size(), 0);
        for (std::size_t i = 0; i < boundary.points.size(); ++i)
            for (double& x : boundary.points[i]) {
                const double rounded = static_cast<float>(x) + 0.0;
                if (std::exchange(x, rounded) != rounded) moved[i] = 1;
            }
        spread_doubt(boundary, moved, doubtful);
    }
    remove_slivers(boundary, find_slivers(boundary, rounding.sliver_size), {rounding.sliver_size},
                   doubtful, progress);
    return find_crossings(boundary, doubtful, progress);
}

/// Walls that are closer than the spacing of the coordinates cross again each time they are cut
/// and rounded. So if one cut does not do, their corners move to a coarser grid, on which they
/// coincide or are well apart (after Lazard and Valque). Nothing proves that this ends, so the
/// effort is bounded and the best attempt is kept. Returns how many of its triangles cross.
std::size_t mend(Boundary& best, std::vector<std::uint8_t> crossing, const Rounding& rounding,
                 const Progress& progress) {
    constexpr int most_rounds = 12;
    std::size_t fewest = count(crossing);
    Boundary boundary = fewest > 0 ? best : Boundary();
    for (int round = 0; fewest > 0 && round < most_rounds && count(crossing) <= 2 * fewest + 100;
         ++round) {
        if (round > 0) {
            const double grid = rounding.grid * (1 << (round / 3));
            std::vector<std::uint8_t> moved(boundary.points.size(), 0);
            for_each_corner(boundary, crossing, [&](Index corner) {
                for (double& x : boundary.points[corner]) x = std::nearbyint(x / grid) * grid + 0.0;
                moved[corner] = 1;
            });
            std::vector<std::uint8_t> doubtful = moved;
            spread_doubt(boundary, moved, doubtful);
            crossing = round_and_tidy(boundary, doubtful, rounding, progress);
        }
        if (!crossing.empty()) {
            Assembly cut = uncross(std::move(boundary), std::move(crossing), progress);
            boundary = std::move(cut.boundary);

            crossing = round_and_tidy(boundary, cut.doubtful, rounding, progress);
        }
        if (count(crossing) >= fewest) continue;
        fewest = count(crossing);
        best = boundary;
    }
    return fewest;
}

/// Removes each connected part that is on average thinner than `size`, such as what is left of a
/// solid less a mesh that was made from it. Returns their triangles' boxes.
std::vector<Bounds> remove_films(Boundary& boundary, double size) {
    const std::vector<Vec3>& points = boundary.points;
    DisjointSets parts(points.size());
    for (const auto& [a, b, c] : boundary.triangles) {
        parts.join(a, b);
        parts.join(a, c);
    }
    struct Measure {
        double six_volumes = 0, two_areas = 0;
    };
    std::unordered_map<Index, Measure> measures;
    Measure* measure = nullptr;
    Index part = no_index;
    for (const auto& [a, b, c] : boundary.triangles) {
        if (const Index next = parts.find(a); std::exchange(part, next) != next)
            measure = &measures[part];
        const Vec3 normal = (points[b] - points[a]).cross(points[c] - points[a]);
        measure->six_volumes += normal.dot(points[a] - points[part]);
        measure->two_areas += normal.norm();
    }
    // A film has two sides, so its thickness is twice its volume over its area.
    std::erase_if(measures, [&](const auto& entry) {
        return std::abs(entry.second.six_volumes) / 3 > size * entry.second.two_areas / 2;
    });
    std::vector<Bounds> boxes;
    if (measures.empty()) return boxes;
    std::size_t kept = 0;
    for (std::size_t t = 0; t < boundary.triangles.size(); ++t) {
        if (measures.contains(parts.find(boundary.triangles[t][0]))) {
            boxes.push_back(box_of(boundary, t));
            continue;
        }
        boundary.triangles[kept] = boundary.triangles[t];
        boundary.face_of[kept++] = boundary.face_of[t];
    }
    boundary.triangles.resize(kept);
    boundary.face_of.resize(kept);
    return boxes;
}

void drop_unused(Boundary& boundary) {
    drop_unused_points(boundary);
    drop_unused_faces(boundary);
}

} // namespace

std::vector<Bounds> settle(Boundary& boundary, const std::vector<std::uint8_t>& doubtful,
                           double size, const Progress& progress) {
    std::vector<Index> slivers = find_slivers(boundary, size);
    std::vector<Bounds> mended;
    if (!slivers.empty() || count(doubtful) > 0) mended = remove_films(boundary, size / 10);
    if (!mended.empty()) slivers = find_slivers(boundary, size);
    const std::vector<Triangle> triangles =
        slivers.empty() ? std::vector<Triangle>() : boundary.triangles;
    const std::vector<Index> face_of = slivers.empty() ? std::vector<Index>() : boundary.face_of;
    for (const Index t : slivers) mended.push_back(box_of(boundary, t));
    std::vector<std::uint8_t> guarded, crossing;
    double least_size = 0;
    for (int attempt = 1;; ++attempt) {
        std::vector<std::uint8_t> disturbed = doubtful;
        remove_slivers(boundary, slivers, {size, least_size, guarded}, disturbed, progress);
        crossing = find_crossings(boundary, disturbed, progress);
        if (crossing.empty()) break;

        for (Index t = 0; t < crossing.size(); ++t)
            if (crossing[t]) mended.push_back(box_of(boundary, t));

        // Start again, and leave all but the thinnest slivers where things went wrong.
        least_size = std::min(size, magnitude(boundary) * 0x1p-40);
        guarded.resize(boundary.points.size());
        bool guards_more = false;
        for_each_corner(boundary, crossing,
                        [&](Index corner) { guards_more |= !std::exchange(guarded[corner], 1); });
        if (slivers.empty() || !guards_more) break;
        if (attempt == 5) std::ranges::fill(guarded, 1);
        boundary.triangles = triangles;
        boundary.face_of = face_of;
    }
    if (!crossing.empty())
        mend(boundary, std::move(crossing),
             {least_size, std::exp2(std::logb(least_size) + 4), false}, progress);
    drop_unused(boundary);
    return mended;
}

} // namespace mortise::kernel

namespace mortise {

std::size_t round_to_single_precision(Boundary& boundary, const Progress& progress) {
    using namespace kernel;
    if (boundary.points.empty()) return 0;
    const double spacing = std::exp2(std::logb(magnitude(boundary)) - 23);
    const Rounding rounding{1.5 * spacing, 16 * spacing, true};
    std::vector<std::uint8_t> doubtful(boundary.points.size(), 0);
    const std::size_t left =
        mend(boundary, round_and_tidy(boundary, doubtful, rounding, progress), rounding, progress);
    drop_unused(boundary);
    return left;
}

} // namespace mortise
