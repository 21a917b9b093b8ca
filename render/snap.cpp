#include "mortise/render/snap.h"

#include "mortise/render/camera.h"
#include "mortise/render/surface_pick.h"

#include <algorithm>

namespace mortise {
namespace {

using Kind = Landmark::Kind;

constexpr std::ptrdiff_t triangles_per_call = 20'000;
constexpr std::size_t largest_surveyed = 100'000;
constexpr std::size_t most_neighbours = 12;
constexpr std::size_t most_landmarks = 400;

double gap_between(const Bounds& a, const Bounds& b) {
    return (a.min - b.max).cwiseMax(b.min - a.max).cwiseMax(0).norm();
}

template <class Item> void keep_least(std::vector<Item>& items, std::size_t count, auto key) {
    count = std::min(count, items.size());
    std::ranges::partial_sort(items, items.begin() + count, {}, key);
    items.erase(items.begin() + count, items.end());
}

/// How much further than `own` it lies along the direction; nothing if they are not a pair.
std::optional<Stop> stop_at(const Vec3& direction, const Landmark& own, const Landmark& other) {
    const Vec3 apart = other.point - own.point;
    const double rate = own.normal.dot(direction);
    if (own.kind == Kind::face && std::abs(rate) > 0.05) {
        if (other.kind == Kind::face && own.normal.cross(other.normal).norm() < 1e-7)
            return Stop{own.normal.dot(apart) / rate, own, other, true};
        return std::nullopt;
    }
    const auto is_central = [&](const Landmark& mark) {
        return mark.kind == Kind::centre ||
               (mark.kind == Kind::face && std::abs(mark.normal.dot(direction)) < 1e-7);
    };
    if ((is_central(own) && is_central(other)) ||
        ((own.kind == Kind::corner || own.kind == Kind::centre) && other.kind == Kind::corner))
        return Stop{direction.dot(apart), own, other};
    return std::nullopt;
}

} // namespace

Snapper::Snapper(PicturePtr picture, Selection moving)
    : picture_(std::move(picture)), moving_(std::move(moving)) {}

bool Snapper::has_solid(Index part) const {
    const auto& drawing = picture_->drawings[part];
    return picture_->roles[part] != Role::backdrop && drawing && drawing->boundary &&
           drawing->boundary->triangles.size() <= largest_surveyed;
}

const std::vector<Landmark>* Snapper::of_part(Index part, std::ptrdiff_t& budget) {
    if (const auto known = surveyed_.find(part); known != surveyed_.end()) return &known->second;
    if (budget <= 0) return nullptr;

    const RegionInstance& region = picture_->scene->regions[part];
    const auto moves = [&](const std::string& path) {
        return std::ranges::any_of(moving_,
                                   [&](const auto& root) { return is_within(path, root); });
    };
    std::vector<Landmark>& marks = surveyed_[part];
    if (moves(region.path)) return &marks;
    std::vector<bool> leaf_moves;
    for (const CsgTree::Leaf& leaf : region.tree->leaves)
        leaf_moves.push_back(moves(leaf_path(region, leaf)));

    const Boundary& solid = *picture_->drawings[part]->boundary;
    budget -= std::ssize(solid.triangles);
    for (const Landmark& mark : landmarks_of(solid, *region.tree))
        if (std::ranges::none_of(mark.leaves, [&](Index leaf) {
                return leaf < leaf_moves.size() && leaf_moves[leaf];
            }))
            marks.push_back(mark.moved(region.world_from_region));
    return &marks;
}

std::optional<Landmark> Snapper::seen_near(const View& view, const Vec2& screen, double reach,
                                           const std::optional<Plane>& section) {
    const Sight sight = sight_through(view, screen);
    std::vector<std::pair<double, Index>> parts;
    for (Index part = 0; part < picture_->drawings.size(); ++part)
        if (const Bounds& box = picture_->scene->regions[part].bounds; has_solid(part))
            if (const std::optional<double> entry = entry_into(box.grown(reach * view.size), sight))
                parts.emplace_back(*entry, part);
    // The part under the cursor comes first, however many boxes lie before it.
    const std::optional<SurfaceHit> under = pick_surface(*picture_, sight, section);
    keep_least(parts, most_neighbours, [&](const auto& entry) {
        return under && under->part == entry.second ? -Bounds::infinity : entry.first;
    });

    std::ptrdiff_t budget = triangles_per_call;
    std::vector<std::pair<double, const Landmark*>> near;
    for (const auto& [entry, part] : parts)
        if (const std::vector<Landmark>* marks = of_part(part, budget))
            for (const Landmark& mark : *marks)
                if (const double gap = (view.project(mark.point) - screen).norm(); gap <= reach)
                    near.emplace_back(gap + 0.1 * reach * static_cast<int>(mark.kind), &mark);
    keep_least(near, 8, [](const auto& entry) { return entry.first; });

    for (const auto& [gap, mark] : near) {
        if (section && section->distance(mark->point) > 0) continue;
        const Sight towards = sight_through(view, view.project(mark->point));
        const double distance = towards.direction.dot(mark->point - towards.origin);
        const std::optional<SurfaceHit> hit = pick_surface(*picture_, towards, section);
        const bool is_of_a_ball =
            mark->kind == Kind::centre && mark->radius == 0 && hit && hit->leaf == mark->leaves[0];
        if (distance >= towards.start &&
            (!hit || is_of_a_ball || hit->distance > distance - 1e-3 * view.size))
            return *mark;
    }
    return std::nullopt;
}

std::vector<Landmark> Snapper::around(const Bounds& box, double reach) {
    std::vector<std::pair<double, Index>> parts;
    for (Index part = 0; part < picture_->drawings.size(); ++part)
        if (const double gap = gap_between(box, picture_->scene->regions[part].bounds);
            gap <= reach && has_solid(part))
            parts.emplace_back(gap, part);
    keep_least(parts, most_neighbours, [](const auto& entry) { return entry.first; });

    std::ptrdiff_t budget = triangles_per_call;
    std::vector<Landmark> found;
    for (const auto& [gap, part] : parts)
        if (const std::vector<Landmark>* marks = of_part(part, budget))
            found.insert(found.end(), marks->begin(), marks->end());
    keep_least(found, most_landmarks,
               [&](const Landmark& mark) { return gap_between(box, {mark.point, mark.point}); });
    return found;
}

std::optional<Stop> stop_along(const Vec3& direction, std::span<const Landmark> own,
                               std::span<const Landmark> others, double reach) {
    const auto cost = [&](const Stop& stop) {
        const double rank = stop.flush ? 0 : stop.other.kind == Kind::corner ? 2 : 1;
        // Of stops that agree, the one between the nearest landmarks is the clearest to show.
        return rank * reach + std::abs(stop.step) +
               1e-6 * (stop.other.point - stop.own.point).norm();
    };
    std::optional<Stop> best;
    for (const Landmark& mine : own)
        for (const Landmark& other : others)
            if (const std::optional<Stop> stop = stop_at(direction, mine, other);
                stop && std::abs(stop->step) <= reach && (!best || cost(*stop) < cost(*best)))
                best = stop;
    return best;
}

double snap_step(double millimetres_per_pixel, double unit) {
    return unit * round_length(16 * millimetres_per_pixel / unit);
}

} // namespace mortise
