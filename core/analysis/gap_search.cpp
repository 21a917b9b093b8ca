#include "mortise/analysis/gap_search.h"

#include "mortise/analysis/near_facets.h"

#include <Eigen/Geometry>

#include <algorithm>
#include <numbers>

namespace mortise {
namespace {

/// Where two passages overlap, or else the gap between them as one of negative length.
Passage common_part(const Passage& a, const Passage& b) {
    const Passage& later = a.in > b.in ? a : b;
    const Passage& earlier = a.out < b.out ? a : b;
    return {later.in, earlier.out, later.in_normal, earlier.out_normal};
}

/// How the distance to a surface grows as the ray is moved sideways.
Vec3 slope_of(const Vec3& normal, const Vec3& direction) {
    const double cosine = normal.dot(direction);
    return std::abs(cosine) < 1e-9 ? Vec3::Zero() : Vec3(direction - normal / cosine);
}

/// A unit vector square to the direction. Turn 0 is along no edge that a model is likely to have.
Vec3 spoke(const Vec3& direction, double turn) {
    return Eigen::AngleAxisd(0.3 + 2 * std::numbers::pi * turn, direction) *
           direction.unitOrthogonal();
}

Vec3 centre_of(const std::vector<Vec3>& polygon) {
    Vec3 sum = Vec3::Zero();
    double area = 0;
    for (std::size_t i = 2; i < polygon.size(); ++i) {
        const Vec3 u = polygon[i - 1] - polygon[0], v = polygon[i] - polygon[0];
        sum += u.cross(v).norm() * (u + v) / 3;
        area += u.cross(v).norm();
    }
    return area > 0 ? polygon[0] + sum / area : polygon[0];
}

/// Off the lines of symmetry, on which a ray might run along an edge.
Vec3 inner_point(const TriangleCorners& corners) {
    return 0.31 * corners[0] + 0.33 * corners[1] + 0.36 * corners[2];
}

Vec3 sideways(const Vec3& step, const Vec3& direction) {
    return step - step.dot(direction) * direction;
}

} // namespace

GapSearch::Gap GapSearch::gap_at(const Vec3& point, const Vec3& direction, double reach) {
    const Ray ray{point - reach * direction, direction};
    const std::span<const Passage> others = second_.shoot(ray, 2 * reach);
    if (others.empty()) return {};
    std::optional<Passage> best;
    for (const Passage& own : first_.shoot(ray, 2 * reach))
        for (const Passage& other : others)
            if (const Passage common = common_part(own, other);
                !best || common.length() > best->length())
                best = common;
    if (!best) return {};
    return {-best->length(), ray.at((std::max(best->in, 0.0) + std::min(best->out, 2 * reach)) / 2),
            slope_of(best->in_normal, direction) - slope_of(best->out_normal, direction),
            (best->out_normal - best->in_normal).normalized()};
}

/// Near a closest approach the gap is a convex function of the ray's place, with creases where
/// there are edges. So each ray rules out all that is uphill from it, and bounds what is left.
GapSearch::Gap GapSearch::narrowest(const Approach& approach, Polygon area, Gap best,
                                    double wanted) {
    constexpr int most_rays = 60;
    const Vec3& direction = approach.direction;
    const double reach = approach.reach + approach.radius;
    for (int ray = 0; ray < most_rays && area.size() >= 3; ++ray) {
        const bool is_known = ray == 0 && best;
        const Vec3 place = is_known ? best.middle : centre_of(area);
        const Gap gap = is_known ? best : gap_at(place, direction, reach);
        if (!gap) {
            const Vec3 away = sideways(place - best.middle, direction);
            if (!best || away.norm() < distance_ / 10) break;
            cut_away(area, place, away);
            continue;
        }
        if (gap.width < best.width) best = gap;
        double fall = 0;
        for (const Vec3& corner : area) fall = std::max(fall, gap.slope.dot(place - corner));
        if (gap.width - 4 * fall > wanted || gap.width - fall > best.width - distance_ / 200 ||
            best.width < -100 * distance_)
            break;
        cut_away(area, place, gap.slope);
    }
    return best;
}

/// Follows the gap downhill, round the surfaces if need be, while it may yet narrow to `wanted`.
GapSearch::Gap GapSearch::descend(Approach& approach, double wanted) {
    constexpr int most_moves = 8;
    const auto aside = [&](double turn, double part) -> Vec3 {
        return approach.point + part * approach.radius * spoke(approach.direction, turn);
    };
    // The point itself is often on an edge, where a ray could go either way.
    Gap best;
    for (int k = 0; k < 4 && !best; ++k)
        best = gap_at(aside(k / 4.0, 0.01), approach.direction, approach.reach + approach.radius);
    for (int move = 0; best && move < most_moves; ++move) {
        best = narrowest(approach,
                         {aside(0, 1.5), aside(0.25, 1.5), aside(0.5, 1.5), aside(0.75, 1.5)}, best,
                         wanted);
        const double moved = sideways(best.middle - approach.point, approach.direction).norm();
        if (moved < approach.radius / 2 || best.width < -distance_) break;
        Approach next = approach;
        next.point = best.middle;
        next.direction = best.across * (best.across.dot(approach.direction) < 0 ? -1 : 1);
        const Gap there = gap_at(next.point, next.direction, next.reach + next.radius);
        if (!there || there.width > best.width + distance_ / 200) break;
        approach = next;
        best = there;
    }
    return best;
}

/// A ray along a face that the solids share can be claimed by both, so three others are asked.
bool GapSearch::is_deep(const Vec3& point) {
    static const Mat3 askew(Eigen::AngleAxisd(1.1, Vec3(0.3, 0.5, 0.81).normalized()));
    const double back = 10 * distance_;
    return std::ranges::all_of(askew.colwise(), [&](const Vec3& direction) {
        const Ray ray{point - back * direction, direction};
        const auto holding = [&](SolidRays& solid) {
            const std::span<const Passage> passages = solid.shoot(ray, back);
            return passages.empty() ? Passage{} : passages.back();
        };
        const Passage common = common_part(holding(first_), holding(second_));
        const auto clearance = [&](double length, const Vec3& normal) {
            return std::isfinite(length) ? length * std::abs(normal.dot(direction)) : length;
        };
        const double before = clearance(back - common.in, common.in_normal);
        const double after = clearance(common.out - back, common.out_normal);
        return before > 0 && after > 0 && before + after > distance_;
    });
}

bool GapSearch::confirms(std::span<const TriangleCorners> overlap, double reach) {
    constexpr std::size_t most_rays = 16;
    std::vector<std::pair<double, Index>> largest;
    largest.reserve(overlap.size());
    for (Index i = 0; i < overlap.size(); ++i)
        largest.emplace_back(-area_normal(overlap[i]).squaredNorm(), i);
    std::ranges::sort(largest);
    largest.resize(std::min(largest.size(), most_rays));
    return std::ranges::any_of(largest, [&](const auto& entry) {
        const TriangleCorners& corners = overlap[entry.second];
        const Gap gap = gap_at(inner_point(corners), area_normal(corners).normalized(), reach);
        return gap.width < -distance_ && is_deep(gap.middle);
    });
}

bool GapSearch::lie_together(const TriangleCorners& triangle, double reach) {
    const Vec3 normal = area_normal(triangle).normalized();
    return std::abs(gap_at(inner_point(triangle), normal, reach).width) <= distance_;
}

/// Looks round the touching point, in sectors of a ring, for places where the gap is no wider.
Contact GapSearch::tangency(const Approach& approach, const Gap& touch, Meeting& drawn) {
    constexpr int sectors = 8;
    const double limit = touch.width + distance_ / 20;
    const auto on_ring = [&](double sector, double part) -> Vec3 {
        return touch.middle + part * approach.scale * spoke(approach.direction, sector / sectors);
    };
    std::array<bool, sectors> level{};
    for (int k = 0; k < sectors; ++k) {
        const Gap middle =
            gap_at(on_ring(k + 0.5, 1.2), approach.direction, approach.reach + approach.radius);
        level[k] = middle.width <= touch.width + distance_ / 50;
        const Gap least = middle.width <= limit
                              ? middle
                              : narrowest(approach,
                                          {on_ring(k, 1), on_ring(k, 1.6), on_ring(k + 1, 1.6),
                                           on_ring(k + 1, 1)},
                                          middle, limit);
        if (least.width <= limit) drawn.lines.push_back({touch.middle, least.middle});
    }
    for (int k = 0; k < sectors; ++k)
        if (level[k] && level[(k + 1) % sectors] && level[(k + 2) % sectors])
            drawn.triangles.push_back({touch.middle, on_ring(k + 0.5, 1.2), on_ring(k + 2.5, 1.2)});
    if (!drawn.triangles.empty()) drawn.lines.clear();
    return !drawn.triangles.empty() ? Contact::face
           : !drawn.lines.empty()   ? Contact::edge
                                    : Contact::point;
}

/// By a grid of rays over a window that closes in on the overlap, along its length if it has one.
Meeting GapSearch::measure_overlap(const Approach& approach, const Gap& deepest,
                                   const Bounds& zone) {
    constexpr int steps = 10;
    const Vec3& direction = approach.direction;
    const double reach = approach.reach + approach.radius;
    const double limit = zone.diagonal();
    // How far the overlap runs from its deepest point, to within a factor of √2.
    const auto extent = [&](const Vec3& way) {
        double length = 4 * distance_;
        for (const double factor : {8.0, std::numbers::sqrt2})
            while (length < limit &&
                   gap_at(deepest.middle + factor * length * way, direction, reach).width < 0)
                length *= factor;
        return std::numbers::sqrt2 * length;
    };
    // The gap widens fastest across a long overlap, so its slope shows which way that lies.
    const Vec3 beside = spoke(direction, 0);
    const Vec3 slope = gap_at(deepest.middle + extent(beside) / 2 * beside, direction, reach).slope;
    const Vec3 u = slope.norm() > 1e-9 ? slope.normalized() : beside, v = direction.cross(u);
    const Vec2 low(-extent(-u), -extent(-v)), cell = (Vec2(extent(u), extent(v)) - low) / steps;

    Meeting found{.kind = Contact::volume, .points = {deepest.middle}};
    for (int row = 0; row < steps; ++row)
        for (int column = 0; column < steps; ++column) {
            const Vec2 place = low + cell.cwiseProduct(Vec2(column + 0.5, row + 0.5));
            const Gap gap =
                gap_at(deepest.middle + place.x() * u + place.y() * v, direction, reach);
            if (gap.width >= 0) continue;
            found.size -= gap.width * cell.prod();
            found.points.push_back(gap.middle);
        }
    found.size = std::max(found.size, std::pow(-deepest.width, 3));
    return found;
}

Meeting GapSearch::examine(Approach approach, Contact known, const Bounds& zone) {
    const Gap gap = descend(approach, known == Contact::face ? -distance_ : distance_);
    Meeting found;
    if (gap.width < -distance_) {
        if (!is_deep(gap.middle)) return {};
        found = measure_overlap(approach, gap, zone);
    } else if (gap.width <= distance_ && known < Contact::face) {
        found.kind = tangency(approach, gap, found);
        found.points = {gap.middle};
    }
    for (const Vec3& point : found.points) found.box.add(point);
    found.box = found.box.grown(approach.scale);
    return found.kind > known ? found : Meeting{};
}

} // namespace mortise
