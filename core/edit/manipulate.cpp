#include "mortise/edit/manipulate.h"

#include "mortise/edit/census.h"
#include "mortise/edit/members.h"
#include "mortise/edit/moving.h"
#include "mortise/edit/objects.h"
#include "mortise/edit/places.h"
#include "mortise/edit/rewrite.h"
#include "mortise/math/error.h"
#include "mortise/math/transform.h"
#include "mortise/model/placement.h"
#include "mortise/model/resolver.h"
#include "mortise/model/scene.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>

namespace mortise {
namespace {

bool has_parameter(const Primitive& primitive, auto test) {
    return std::ranges::any_of(primitive.type().parameters, test);
}

/// A mesh would be copied at each step of a drag, and a sketch may be another solid's too.
bool is_light(const Primitive& primitive) {
    return !has_parameter(primitive, [](const Parameter& parameter) {
        return parameter.repeat == Repeat::list || parameter.kind == ParameterKind::object ||
               parameter.kind == ParameterKind::text;
    });
}

/// A length has no direction, so a stretch would leave it as it is and the shape wrong.
void require_stretchable(const Database& before, const Database& after,
                         std::span<const std::string> paths, const Tolerance& tolerance) {
    for (const ObjectPtr& object : [&] {
             std::vector<std::string> names;
             for (const std::string& path : paths) names.push_back(object_at(before, path)->name());
             return closure(before, names);
         }())
        if (object->primitive() && has_parameter(*object->primitive(), [](const Parameter& each) {
                return each.kind == ParameterKind::length && each.key != "thickness";
            }))
            throw Error(object->name() + " can only be scaled alike in all directions");
    if (expand(after, paths, {tolerance}).warnings.size() >
        expand(before, paths, {tolerance}).warnings.size())
        throw Error("a stretch in that direction would skew a primitive's axes");
}

Handle in_world(Handle handle, const Mat4& world_from_own) {
    const Mat4 own_from_world = world_from_own.inverse();
    const Mat3 normal_map = own_from_world.topLeftCorner<3, 3>().transpose();
    const Vec3 direction = transform_vector(world_from_own, handle.direction);
    handle.place = transform_point(world_from_own, handle.place);
    handle.length *= direction.norm();
    handle.direction = handle.freedom == Handle::Freedom::line
                           ? direction.normalized()
                           : Vec3(normal_map * handle.direction).normalized();
    if (handle.axis) handle.axis = Vec3(normal_map * *handle.axis).normalized();
    handle.moved = [own_from_world, moved = std::move(handle.moved)](const Vec3& offset) {
        return moved(transform_vector(own_from_world, offset));
    };
    return handle;
}

} // namespace

Mover::Mover(const Census& census, std::span<const std::string> paths) {
    std::set<std::pair<std::string, std::optional<std::size_t>>> seen;
    for (const ResolvedPath& place : outermost(resolve_places(census.database(), paths))) {
        const PrimitivePtr& primitive = place.objects.back()->primitive();
        const bool by_itself =
            is_top(place) || (primitive && census.uses(name_at(place)) == 1 &&
                              is_light(*primitive) && is_similarity(place.world_from_last()));
        const Carrier carrier = by_itself
                                    ? Carrier{name_at(place), std::nullopt, place.world_from_last()}
                                    : Carrier{parent_of(place).name(), place.arcs.back(),
                                              place.world_from(place.arcs.size() - 1)};
        if (!carrier.world_from_frame.inverse().allFinite())
            throw Error(fmt::format("{} is under a matrix that flattens it", name_at(place)));
        // Two instances of one combination lead to the same member, which must move only once.
        if (seen.emplace(carrier.object, carrier.member).second) carriers_.push_back(carrier);
        paths_.push_back(place.path());
    }
}

void Mover::move(Database& database, const Mat4& motion, const Tolerance& tolerance) const {
    const Database before = database;
    std::map<std::string, std::map<std::size_t, Mat4>> arc_motions;
    for (const Carrier& carrier : carriers_) {
        const Mat4 own = carrier.world_from_frame.inverse() * motion * carrier.world_from_frame;
        if (carrier.member)
            arc_motions[carrier.object][*carrier.member] = own;
        else
            database.put(moved(database.at(carrier.object), own));
    }
    for (const auto& [name, motions] : arc_motions)
        database.put(
            with_arcs(*combination_at(database, name),
                      [&of_arcs = motions, index = std::size_t{0}](Member& member) mutable {
                          if (const auto own = of_arcs.find(index++); own != of_arcs.end())
                              member = moved(member, own->second);
                      }));
    if (!is_similarity(motion)) require_stretchable(before, database, paths_, tolerance);
    for (const Carrier& carrier : carriers_)
        if (const ObjectPtr object = database.at(carrier.object);
            object->primitive() && is_light(*object->primitive()))
            require_possible(database, carrier.object, object->primitive(), tolerance);
}

Mat4 stretching(const Vec3& direction, double factor) {
    if (!(factor > 0)) throw Error("the factor must be more than zero");
    Mat4 matrix = Mat4::Identity();
    matrix.topLeftCorner<3, 3>() += (factor - 1) * direction * direction.transpose();
    return matrix;
}

std::vector<Handle> handles_at(const Database& database, const std::string& path) {
    const ResolvedPath place = resolve_path(database, path);
    PrimitivePtr primitive = place.objects.back()->primitive();
    if (!primitive || !matrix_problem(place.world_from_last()).empty()) return {};
    try {
        primitive = resolve_references(primitive, database);
    } catch (const Error&) {
        return {};
    }
    if (!primitive->problem({}).empty()) return {};

    std::vector<Handle> handles = handles_of(primitive, [&](const std::string& name) {
        const ObjectPtr object = database.find(name);
        return object ? object->primitive() : nullptr;
    });
    for (Handle& handle : handles) {
        if (handle.object.empty()) handle.object = name_at(place);
        handle = in_world(std::move(handle), place.world_from_last());
    }
    return handles;
}

void move_handle(Database& database, const Handle& handle, const Vec3& offset,
                 const Tolerance& tolerance) {
    const Vec3 along = handle.direction.dot(offset) * handle.direction;
    const Vec3 allowed = handle.freedom == Handle::Freedom::line    ? along
                         : handle.freedom == Handle::Freedom::plane ? Vec3(offset - along)
                                                                    : offset;
    update(database, database.at(handle.object)->with_body(Body::of(handle.moved(allowed))),
           tolerance);
}

std::string sharing_note(const Census& census, const std::string& path) {
    const ResolvedPath place = resolve_path(census.database(), path);
    const std::string& name = name_at(place);
    const double all = census.instances(name);
    if (is_top(place) && census.uses(name) > 0)
        return fmt::format("{} is shown by itself. Changing it changes it wherever it is used.",
                           name);
    if (all < 2) return {};
    const double with_parent = census.instances(parent_of(place).name());
    if (with_parent >= all)
        return fmt::format("{} is in {}, which stands in {} places. A change is made in all {}.",
                           name, parent_of(place).name(), all, all);
    const std::string moving =
        with_parent < 2 ? "this one alone" : fmt::format("{} of them", with_parent);
    return fmt::format("{} stands in {} places. Moving changes {}; reshaping changes all {}.", name,
                       all, moving, all);
}

std::string unshare(Database& database, const std::string& path) {
    const ResolvedPath place = resolve_path(database, path);
    Rewrite rewrite(database);
    rewrite.unshare(place);
    // Below a copy everything is shared, so the end is copied if anything is.
    const ResolvedPath own = rewrite.followed_again(place);
    if (name_at(own) == name_at(place))
        throw Error(fmt::format("{} is not shared on this path", name_at(place)));
    return own.path();
}

} // namespace mortise
