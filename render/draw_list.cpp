#include "mortise/render/draw_list.h"

#include "mortise/math/transform.h"
#include "mortise/render/camera.h"

#include <algorithm>

namespace mortise {

void DrawListBuilder::add(const GeometryPtr& geometry, const Mat4& world_from_geometry,
                          Index part) {
    if (!geometry || geometry->indices.empty()) return;
    const auto [entry, is_new] = group_of_.try_emplace(geometry.get(), list_.groups.size());
    if (is_new) list_.groups.push_back({geometry});
    ++list_.groups[entry->second].count;
    owners_.push_back(entry->second);

    const Vec3 origin = transform_point(world_from_geometry, geometry->origin);
    const SplitPoint position = split(origin);
    PlacedCopy& placement = list_.placements.emplace_back();
    for (int row = 0; row < 3; ++row) {
        const Vec3 turn = world_from_geometry.row(row).head<3>() / world_from_geometry(3, 3);
        placement.rows[row] = glm::vec4(turn.x(), turn.y(), turn.z(), position.high[row]);
    }
    placement.position_low = position.low;
    placement.part = part;
    list_.bounds.add(Bounds{origin, origin}.grown(geometry->radius));
}

DrawList DrawListBuilder::finish() && {
    std::vector<Index> next;
    next.reserve(list_.groups.size());
    Index total = 0;
    for (DrawList::Group& group : list_.groups) {
        next.push_back(group.first = total);
        total += group.count;
    }
    std::vector<PlacedCopy> grouped(total);
    for (Index i = 0; i < total; ++i) grouped[next[owners_[i]]++] = list_.placements[i];
    list_.placements = std::move(grouped);
    std::ranges::stable_sort(list_.groups, std::greater{}, &DrawList::Group::count);
    return std::move(list_);
}

std::size_t instanced_group_count(const DrawList& list) {
    std::size_t best = list.groups.size();
    std::size_t fewest_calls = best;
    for (std::size_t i = 0; i < list.groups.size() && i < fewest_calls; ++i)
        if (const std::size_t calls = i + list.groups[i].count; calls < fewest_calls) {
            fewest_calls = calls;
            best = i;
        }
    return best;
}

} // namespace mortise
