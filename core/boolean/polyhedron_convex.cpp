#include "mortise/boolean/polyhedron.h"

#include <algorithm>
#include <utility>

namespace mortise::kernel {
namespace {

/// Cuts the universe down by one plane after another.
class Clipper {
public:
    explicit Clipper(const Geometry& geometry) : geometry_(geometry) {
        points_.reserve(40);
        for (std::vector<Corner>* list : {&corners_, &next_corners_}) list->reserve(48);
        for (unsigned i = 0; i < 8; ++i)
            points_.push_back(
                geometry.make(Recipe::meet(geometry.wall(0, i & 1U).id, geometry.wall(1, i & 2U).id,
                                           geometry.wall(2, i & 4U).id)));
        for (int axis = 0; axis < 3; ++axis)
            for (const bool upper : {false, true}) {
                const int u = (axis + (upper ? 1 : 2)) % 3, v = (axis + (upper ? 2 : 1)) % 3;
                const Index base = upper ? 1U << axis : 0, du = 1U << u, dv = 1U << v;
                corners_.insert(corners_.end(), {{base, geometry.wall(v, false).id},
                                                 {base + du, geometry.wall(u, true).id},
                                                 {base + du + dv, geometry.wall(v, true).id},
                                                 {base + dv, geometry.wall(u, false).id}});
                faces_.push_back({{geometry.wall(axis, upper), 0}, corners_.size()});
            }
    }

    void clip(const Bound& half_space) {
        const PlaneFilter plane = geometry_.filter(half_space.plane);
        constexpr int unknown = 2;
        sides_.assign(points_.size(), unknown);
        bool any_out = false;
        for (const Corner& corner : corners_) {
            int& side = sides_[corner.point];
            if (side == unknown) side = geometry_.side(plane, points_[corner.point]);
            any_out = any_out || side > 0;
        }
        if (!any_out) return;

        next_corners_.clear();
        rim_.clear();
        first_new_point_ = points_.size();
        std::size_t begin = 0, kept = 0;
        for (const Face face : faces_) {
            if (clip_face(face, std::exchange(begin, face.end), half_space.plane.id))
                faces_[kept++] = {face.half_space, next_corners_.size()};
        }
        faces_.resize(kept);
        if (kept > 0) {
            auto edge = rim_.begin();
            for (std::size_t i = 0; i < rim_.size(); ++i) {
                next_corners_.push_back(edge->corner);
                edge = std::ranges::find(rim_, edge->to,
                                         [](const RimEdge& e) { return e.corner.point; });
            }
            faces_.push_back({half_space, next_corners_.size()});
        }
        corners_.swap(next_corners_);
    }

    Polyhedron finish() {
        Polyhedron result;
        result.convex = true;
        result.corners.reserve(corners_.size());
        std::vector<Index> number(points_.size(), no_index);
        for (const Face& face : faces_) {
            while (result.corners.size() < face.end) {
                const Index point = corners_[result.corners.size()].point;
                if (number[point] == no_index) {
                    number[point] = result.coordinates.size();
                    geometry_.round(points_[point]);
                    result.add_vertex(points_[point]);
                }
                result.corners.push_back(number[point]);
            }
            result.end_polygon(face.half_space.plane, face.half_space.surface);
        }
        return result;
    }

private:
    struct Corner {
        Index point;
        PlaneId neighbour; // across the edge that starts here
    };
    struct Face {
        Bound half_space;
        std::size_t end;
    };
    struct RimEdge {
        Corner corner;
        Index to;
    };

    /// Whether anything is left of the face.
    bool clip_face(const Face& face, std::size_t begin, PlaneId cut) {
        const std::span<const Corner> corners(corners_.data() + begin, face.end - begin);
        if (std::ranges::none_of(corners, [&](const Corner& c) { return sides_[c.point] < 0; }))
            return false;
        const PlaneId own = face.half_space.plane.id;
        const std::size_t first = next_corners_.size();
        for (std::size_t i = 0; i < corners.size(); ++i) {
            const Corner& corner = corners[i];
            const int here = sides_[corner.point];
            const int there = sides_[corners[i + 1 == corners.size() ? 0 : i + 1].point];
            if (here <= 0) next_corners_.push_back(corner);
            if (here * there < 0)
                next_corners_.push_back(
                    {new_point(Recipe::meet(own, corner.neighbour, cut)), corner.neighbour});
        }
        for (std::size_t i = first; i < next_corners_.size(); ++i) {
            Corner& corner = next_corners_[i];
            const Index to = next_corners_[i + 1 == next_corners_.size() ? first : i + 1].point;
            if (sides_[corner.point] != 0 || sides_[to] != 0) continue;
            corner.neighbour = cut;
            rim_.push_back({{to, own}, corner.point});
        }
        return true;
    }

    Index new_point(const Recipe& recipe) {
        for (Index i = first_new_point_; i < points_.size(); ++i)
            if (points_[i].recipe == recipe) return i;
        points_.push_back(geometry_.make(recipe));
        sides_.push_back(0);
        return points_.size() - 1;
    }

    const Geometry& geometry_;
    std::vector<Point> points_;
    std::vector<int> sides_;
    std::vector<Corner> corners_, next_corners_;
    std::vector<Face> faces_;
    std::vector<RimEdge> rim_;
    Index first_new_point_ = 0;
};

/// Adds the corners of a cap, if it cuts every edge of the pyramid and all is as it should be.
bool add_rim(const Geometry& geometry, const Pyramid& pyramid, const PlaneFilter& cap,
             const std::optional<PlaneFilter>& opposite, Polyhedron& result) {
    const double sign = cap.normal.dot(pyramid.generators.front()) > 0 ? 1 : -1;
    for (Index i = 0; i < pyramid.sides; ++i) {
        const Vec3& generator = pyramid.generators[i];
        if (!(sign * cap.normal.dot(generator) > 1e-9 * generator.lpNorm<1>())) return false;
        const auto side = [&](Index step) { return pyramid.first + (i + step) % pyramid.sides; };
        const Point corner =
            geometry.make_rounded(Recipe::meet(side(pyramid.sides - 1), side(0), cap.plane.id));
        if (!geometry.universe().contains(corner.at) ||
            geometry.side(geometry.filter({side(1), false}), corner) >= 0 ||
            (opposite && geometry.side(*opposite, corner) >= 0))
            return false;
        result.add_vertex(corner);
    }
    return true;
}

/// The faces that a frustum has unless welding or rounding has changed its form.
std::optional<Polyhedron> plain_frustum(const Geometry& geometry, const Pyramid& pyramid,
                                        std::span<const Bound> caps) {
    const Index n = pyramid.sides;
    Polyhedron result;
    result.convex = true;
    result.coordinates.reserve(2 * n);
    result.recipes.reserve(2 * n);
    result.corners.reserve(6 * n);
    const PlaneFilter bottom = geometry.filter(caps[0].plane);
    const auto top = caps.size() > 1 ? std::optional(geometry.filter(caps[1].plane)) : std::nullopt;
    if (!add_rim(geometry, pyramid, bottom, top, result)) return std::nullopt;
    if (top) {
        if (!add_rim(geometry, pyramid, *top, bottom, result)) return std::nullopt;
    } else {
        const Point apex =
            pyramid.apex ? Point{*pyramid.apex, 0, no_index, {}}
                         : geometry.make_rounded(Recipe::meet(pyramid.first, pyramid.first + n / 3,
                                                              pyramid.first + 2 * n / 3));
        if (geometry.side(bottom, apex) >= 0) return std::nullopt;
        result.add_vertex(apex);
    }

    for (Index i = 0; i < n; ++i) {
        const Index next = (i + 1) % n;
        if (top)
            result.corners.insert(result.corners.end(), {i, next, n + next, n + i});
        else
            result.corners.insert(result.corners.end(), {i, next, n});
        result.end_polygon({pyramid.first + i, false}, pyramid.surface);
    }
    for (Index i = n; i-- > 0;) result.corners.push_back(i);
    result.end_polygon(caps[0].plane, caps[0].surface);
    if (top) {
        for (Index i = 0; i < n; ++i) result.corners.push_back(n + i);
        result.end_polygon(caps[1].plane, caps[1].surface);
    }
    return result;
}

} // namespace

Polyhedron intersect_half_spaces(const Geometry& geometry, std::span<const Bound> half_spaces,
                                 const Progress& progress) {
    Clipper clipper(geometry);
    for (const Bound& half_space : half_spaces) {
        progress.check();
        clipper.clip(half_space);
    }
    return clipper.finish();
}

Pyramid add_pyramid(Geometry& geometry, const Operand& owner) {
    const auto& frustum = std::get<Frustum>(owner.shape);
    const double taper = 1 - frustum.top_scale;
    Pyramid pyramid;
    pyramid.surface = surface_name(owner.hash, 0);
    std::vector<Vec3> ring;
    ring.reserve(frustum.turns.size());
    pyramid.generators.reserve(frustum.turns.size());
    for (const double turn : frustum.turns) {
        const Vec2 unit = unit_circle(turn);
        const Vec3 spoke = frustum.a * unit.x() + frustum.b * unit.y();
        ring.emplace_back(frustum.base + spoke);
        pyramid.generators.emplace_back(frustum.height - taper * spoke);
    }
    const Vec3 apex = quantized(taper * frustum.base + frustum.height);
    pyramid.first = geometry.add_pyramid(ring, apex, taper);
    pyramid.sides = ring.size();
    if (taper == 1) pyramid.apex = apex;
    return pyramid;
}

Polyhedron frustum_polyhedron(const Geometry& geometry, const Operand& operand,
                              const Pyramid& pyramid, const Progress& progress) {
    std::vector<Bound> half_spaces;
    half_spaces.reserve(operand.flats.size());
    for (const Operand::Flat& cap : operand.flats)
        half_spaces.push_back({cap.plane, surface_name(operand.hash, cap.index + 1)});
    // The side may be another frustum's, which points the other way.
    if (geometry.filter(half_spaces[0].plane).normal.dot(pyramid.generators[0]) > 0)
        std::ranges::reverse(half_spaces);
    if (auto plain = plain_frustum(geometry, pyramid, half_spaces)) return std::move(*plain);
    for (Index i = 0; i < pyramid.sides; ++i)
        half_spaces.push_back({{pyramid.first + i, false}, pyramid.surface});
    return intersect_half_spaces(geometry, half_spaces, progress);
}

} // namespace mortise::kernel
