#include "mortise/primitives/cells.h"

#include "mortise/nmg/triangulate.h"
#include "mortise/primitives/faceting.h"

#include <unordered_map>

namespace mortise {
namespace {

using Place = Cells::Place;

/// From coordinates in a plane square to `axis`.
Place place_of(int axis, int level, int u, int v) {
    Place place;
    place[axis] = level;
    place[(axis + 1) % 3] = u;
    place[(axis + 2) % 3] = v;
    return place;
}

Place place_of(int axis, int level, const Vec2& point) {
    return place_of(axis, level, static_cast<int>(point.x()), static_cast<int>(point.y()));
}

} // namespace

Cells::Cells(std::string_view bytes, const Place& counts, Index low, Index high)
    : counts_(counts), full_(bytes.size()) {
    hash_ = Hasher().add(bytes).digest();
    for (std::size_t i = 0; i < bytes.size(); ++i) {
        const Index byte = static_cast<std::uint8_t>(bytes[i]);
        full_[i] = byte >= low && byte <= high;
    }
    for (int z = 0; z <= counts.z(); ++z)
        for (int y = 0; y <= counts.y(); ++y)
            for (int x = 0; x <= counts.x(); ++x)
                if (is_corner({x, y, z})) {
                    ++corner_count_;
                    bounds_.add(Vec3(x, y, z));
                }
}

bool Cells::full(const Place& cell) const {
    return (cell >= 0).all() && (cell < counts_).all() &&
           full_[(static_cast<std::size_t>(cell.z()) * counts_.y() + cell.y()) * counts_.x() +
                 cell.x()];
}

/// Whether the eight cells around the point differ along every axis. Any other point is inside a
/// face or a straight edge for all who share it, and so can be left out with no crack.
bool Cells::is_corner(const Place& point) const {
    unsigned cells = 0;
    for (int i = 0; i < 8; ++i)
        cells |= unsigned{full(point - Place(i % 2, i / 2 % 2, i / 4))} << i;
    return ((cells ^ cells >> 1U) & 0x55U) && ((cells ^ cells >> 2U) & 0x33U) &&
           ((cells ^ cells >> 4U) & 0x0FU);
}

template <class Visit> void Cells::for_each_face(const Visit& visit) const {
    constexpr int steps[4][2] = {{1, 0}, {0, 1}, {-1, 0}, {0, -1}};
    constexpr int starts[4][2] = {{0, 0}, {1, 0}, {1, 1}, {0, 1}};
    const auto trace_plane = [&](int axis, int level, bool up) {
        const auto exposed = [&](int u, int v) {
            return full(place_of(axis, level - 1, u, v)) == up &&
                   full(place_of(axis, level, u, v)) != up;
        };
        Section section;
        std::unordered_map<std::int64_t, Index> known;
        const auto point_at = [&](int u, int v) {
            const auto [entry, is_new] =
                known.try_emplace((std::int64_t{u} << 32) + v, section.points.size());
            if (is_new) section.points.emplace_back(u, v);
            return entry->second;
        };
        for (int v = 0; v < counts_[(axis + 2) % 3]; ++v)
            for (int u = 0; u < counts_[(axis + 1) % 3]; ++u) {
                if (!exposed(u, v)) continue;
                for (int side = 0; side < 4; ++side) {
                    const auto [du, dv] = steps[side];
                    int x = u + starts[side][0];
                    int y = v + starts[side][1];
                    if (exposed(u + dv, v - du) || !is_corner(place_of(axis, level, x, y)))
                        continue;
                    const Index from = point_at(x, y);
                    do {
                        x += du;
                        y += dv;
                    } while (!is_corner(place_of(axis, level, x, y)));
                    section.sides.push_back({from, point_at(x, y), 0, true});
                }
            }
        if (!section.sides.empty()) visit(axis, level, up, section);
    };
    for (int axis = 0; axis < 3; ++axis)
        for (int level = 0; level <= counts_[axis]; ++level)
            for (const bool up : {false, true}) trace_plane(axis, level, up);
}

Mesh Cells::mesh() const {
    Mesh mesh;
    std::unordered_map<std::int64_t, Index> known;
    for_each_face([&](int axis, int level, bool up, const Section& section) {
        std::vector<Index> shared;
        for (const Vec2& point : section.points) {
            const Place at = place_of(axis, level, point);
            const auto key =
                (std::int64_t{at.z()} * (counts_.y() + 1) + at.y()) * (counts_.x() + 1) + at.x();
            const auto [entry, is_new] = known.try_emplace(key, mesh.points.size());
            if (is_new) mesh.points.emplace_back(at.cast<double>());
            shared.push_back(entry->second);
        }
        begin_face(mesh, static_cast<Index>(mesh.faces.size()), true);
        for (const auto& [a, b, c] : triangulate(section.points, loops_of(section)))
            add_triangle(mesh, shared[a], shared[up ? b : c], shared[up ? c : b]);
    });
    return mesh;
}

Wireframe Cells::outlines() const {
    Wireframe lines;
    for_each_face([&](int axis, int level, bool /*up*/, const Section& section) {
        for (std::vector<Index>& loop : loops_of(section)) {
            loop.push_back(loop.front());
            std::vector<Vec3>& line = lines.emplace_back();
            for (const Index corner : loop)
                line.emplace_back(place_of(axis, level, section.points[corner]).cast<double>());
        }
    });
    return lines;
}

} // namespace mortise
