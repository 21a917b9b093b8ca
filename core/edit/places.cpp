#include "mortise/edit/places.h"

#include "mortise/math/error.h"

#include <fmt/core.h>

#include <algorithm>
#include <set>

namespace mortise {
namespace {

using Key = std::pair<const Object*, std::vector<std::size_t>>;

Key key_of(const ResolvedPath& place) {
    return {place.objects.front().get(), place.arcs};
}

std::vector<ResolvedPath> without_repeats(std::vector<ResolvedPath> places) {
    std::set<Key> seen;
    std::vector<ResolvedPath> distinct;
    for (ResolvedPath& place : places)
        if (seen.insert(key_of(place)).second) distinct.push_back(std::move(place));
    return distinct;
}

} // namespace

std::vector<ResolvedPath> resolve_places(const Database& database,
                                         std::span<const std::string> paths) {
    if (paths.empty()) throw Error("nothing is selected");
    std::vector<ResolvedPath> places;
    for (const std::string& path : paths) {
        const Object& object = *places.emplace_back(resolve_path(database, path)).objects.back();
        if (object.body().code.family != geometry_family)
            throw Error(fmt::format("{}: {}", object.name(), object.why_not_drawable()));
    }
    return without_repeats(std::move(places));
}

std::vector<ResolvedPath> outermost(std::vector<ResolvedPath> places) {
    std::set<Key> all;
    for (const ResolvedPath& place : places) all.insert(key_of(place));
    std::erase_if(places, [&](const ResolvedPath& place) {
        for (Key above = key_of(place); !above.second.empty();) {
            above.second.pop_back();
            if (all.contains(above)) return true;
        }
        return false;
    });
    return without_repeats(std::move(places));
}

ResolvedPath shortened(ResolvedPath place, std::size_t object_count) {
    place.objects.resize(object_count);
    place.arcs.resize(object_count - 1);
    return place;
}

std::size_t common_length(const ResolvedPath& one, const ResolvedPath& other) {
    if (one.objects.front()->name() != other.objects.front()->name()) return 0;
    return std::ranges::mismatch(one.arcs, other.arcs).in1 - one.arcs.begin() + 1;
}

bool lies_within(const ResolvedPath& place, const ResolvedPath& ancestor) {
    return common_length(place, ancestor) == ancestor.objects.size();
}

std::optional<ResolvedPath> region_above(const ResolvedPath& place) {
    for (std::size_t depth = 0; depth < place.arcs.size(); ++depth)
        if (place.objects[depth]->is_region()) return shortened(place, depth + 1);
    return std::nullopt;
}

bool is_operand(const ResolvedPath& place) {
    return !is_top(place) && operand_flags(*parent_of(place).combination())[place.arcs.back()];
}

ResolvedPath whole_part(ResolvedPath place) {
    while (!is_top(place)) {
        const std::vector<bool> operands = operand_flags(*parent_of(place).combination());
        const bool is_only_body =
            !operands[place.arcs.back()] && std::ranges::count(operands, false) == 1;
        // A group of one is still a group.
        if (!is_only_body || (operands.size() == 1 && !region_above(place))) break;
        place = shortened(place, place.arcs.size());
    }
    return place;
}

bool holds_region(const Database& database, const std::string& name) {
    return std::ranges::any_of(closure(database, {&name, 1}), &Object::is_region);
}

bool is_below_region(const Database& database, const std::string& name) {
    std::vector<std::string> regions;
    for (const ObjectPtr& object : database.objects())
        if (object->is_region() && object->name() != name) regions.push_back(object->name());
    return !route(database, regions, name).empty();
}

Mat4 parent_from_member(const Mat4& world_from_parent, const Mat4& world_from_member) {
    if (world_from_parent == world_from_member) return Mat4::Identity();
    Mat4 matrix = world_from_parent.inverse() * world_from_member;
    if (!matrix.allFinite()) throw Error("a matrix above it flattens it, or is too large");
    // Turning there and back leaves dust where there were zeros and ones.
    constexpr double dust = 1e-14;
    for (double& element : matrix.reshaped())
        if (std::abs(element - std::round(element)) < dust) element = std::round(element) + 0.0;
    return matrix;
}

} // namespace mortise
