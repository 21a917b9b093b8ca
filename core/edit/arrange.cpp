#include "mortise/edit/arrange.h"

#include "mortise/edit/members.h"
#include "mortise/edit/moving.h"
#include "mortise/edit/objects.h"
#include "mortise/edit/places.h"
#include "mortise/edit/rewrite.h"
#include "mortise/math/error.h"
#include "mortise/math/transform.h"
#include "mortise/model/globals.h"
#include "mortise/model/placement.h"
#include "mortise/model/scene.h"
#include "mortise/primitives/tgc.h"

#include <fmt/core.h>

#include <unordered_map>

namespace mortise {
namespace {

constexpr std::size_t most_new_objects = 1'000'000;

class Copier {
public:
    Copier(Database& database, CopyKind kind, const Tolerance& tolerance)
        : database_(database), kind_(kind), tolerance_(tolerance), rewrite_(database) {}

    void copy_members(const ResolvedPath& place, std::span<const Mat4> motions) {
        for (Member& copy : copies(place, motions)) rewrite_.add_beside(place, std::move(copy));
    }

    void copy_top(const ResolvedPath& place, const Mat4& motion) {
        const Member copy = copies(place, {&motion, 1}).front();
        if (copy.stored_matrix) database_.put(moved(database_.at(copy.name), copy.matrix()));
        rewrite_.keep(resolve_path(database_, copy.name));
    }

    void gather_tops(std::span<const ResolvedPath> places, std::span<const Mat4> motions) {
        std::vector<ListedMember> members;
        members.reserve(places.size() * (motions.size() + 1));
        for (const ResolvedPath& place : places) members.push_back({Token::unite, name_at(place)});
        for (const ResolvedPath& place : places)
            for (Member& copy : copies(place, motions))
                members.push_back({Token::unite, std::move(copy)});
        const std::string name =
            rewrite_.fresh_name(std::string(stem_of(name_at(places.front()))) + "_group");
        add_members(database_, name, members);
        const ObjectPtr group = database_.at(name);
        if (motions.size() > 1) return rewrite_.keep({{group}, {}});
        for (std::size_t index = places.size(); index < members.size(); ++index)
            rewrite_.keep({{group, database_.at(members[index].member.name)}, {index}});
    }

    std::vector<std::string> finish() { return rewrite_.finish(); }

private:
    /// As members of the place's parent.
    std::vector<Member> copies(const ResolvedPath& place, std::span<const Mat4> motions) {
        std::vector<ObjectPtr> originals;
        if (kind_ == CopyKind::independent) originals = closure(database_, {&name_at(place), 1});
        std::erase_if(originals, [](const ObjectPtr& object) {
            return object->body().code.family != geometry_family;
        });
        new_objects_ += originals.size() * motions.size();
        if (new_objects_ > most_new_objects)
            throw Error(fmt::format("it needs more copies than the limit of {}", most_new_objects));

        const Mat4 frame = place.world_from(is_top(place) ? 0 : place.arcs.size() - 1);
        std::vector<Member> members;
        for (const Mat4& motion : motions) {
            const Mat4 world = motion * place.world_from_last();
            if (const std::string_view problem = matrix_problem(world); !problem.empty())
                throw Error(fmt::format("a copy of {} would vanish: {}", name_at(place), problem));
            const Member arc(name_at(place), parent_from_member(frame, world));
            members.push_back(originals.empty() ? arc : independent(originals, arc));
        }
        return members;
    }

    /// The first of the originals is the one that `arc` leads to.
    Member independent(std::span<const ObjectPtr> originals, const Member& arc) {
        std::unordered_map<std::string, std::string> names;
        for (const ObjectPtr& object : originals)
            names[object->name()] = rewrite_.fresh_name(object->name());
        for (const ObjectPtr& object : originals)
            database_.put(with_references(object->with_name(names[object->name()]),
                                          [&](const std::string& name) {
                                              const auto copy = names.find(name);
                                              return copy == names.end() ? name : copy->second;
                                          }));
        const ObjectPtr copy = database_.at(names[arc.name]);
        if (!copy->primitive() || !arc.stored_matrix || !is_similarity(arc.matrix()))
            return {copy->name(), arc.matrix()};
        // A primitive of its own needs no matrix, and its numbers then say where it is.
        update(database_, moved(copy, arc.matrix()), tolerance_);
        return copy->name();
    }

    Database& database_;
    CopyKind kind_;
    const Tolerance& tolerance_;
    Rewrite rewrite_;
    std::size_t new_objects_ = 0;
};

void require_count(int count) {
    if (count < 2 || count > most_pattern_count)
        throw Error(fmt::format("the count must be from 2 to {}", most_pattern_count));
}

/// Some objects, and what there is around them.
struct Site {
    Bounds own;
    Bounds host; ///< of their region, or else of their group; empty for a top
    Bounds body; ///< in a region, of the largest primitive that they are in or on
    bool in_region = false;
    std::vector<Bounds> neighbours;
};

Bounds body_of(const Site& site) {
    Bounds body = site.host;
    double largest = (site.own.max - site.own.min).prod() * (1 + 1e-6);
    for (const Bounds& whole : site.neighbours) {
        if (!whole.overlaps(site.own)) continue;
        const Bounds box = whole.intersection(site.host);
        if (const double volume = (box.max - box.min).prod(); !box.empty() && volume > largest) {
            largest = volume;
            body = box;
        }
    }
    return body;
}

Site site_of(const Database& database, std::span<const std::string> paths,
             const Tolerance& tolerance, const Progress& progress) {
    const ExpandOptions options{.tolerance = tolerance};
    Site site;
    site.own = expand(database, paths, options, progress).bounds;
    if (!site.own.finite() || site.own.diagonal() == 0)
        site.own = Bounds{Vec3::Zero(), Vec3::Zero()}.grown(5 * millimetres_per_unit(database));
    const ResolvedPath place = whole_part(resolve_places(database, paths).front());
    if (is_top(place)) return site;

    const std::optional<ResolvedPath> region = region_above(place);
    const std::string host = region ? region->path() : place.path_of(place.arcs.size());
    const Scene scene = expand(database, {&host, 1}, options, progress);
    site.host = scene.bounds;
    site.in_region = region && scene.bounds.finite();
    for (const RegionInstance& part : scene.regions) {
        if (!region) {
            site.neighbours.push_back(part.bounds);
            continue;
        }
        for (const CsgTree::Leaf& leaf : part.tree->leaves)
            if (leaf.primitive)
                site.neighbours.push_back(
                    transform_bounds(part.world_from_region, leaf.primitive->bounds()));
    }
    if (site.in_region) site.body = body_of(site);
    // What they are in or on already is not in the way.
    std::erase_if(site.neighbours, [&](const Bounds& box) { return box.overlaps(site.own); });
    return site;
}

/// The coordinate axis nearest to the way that a hole or a boss runs.
int axis_of(const ResolvedPath& place, const Site& site) {
    Bounds around = site.body;
    around.add(site.own);
    // What has no axis of its own runs the way in which it spans most of its body.
    Vec3 way = (site.own.max - site.own.min)
                   .cwiseQuotient((around.max - around.min).cwiseMax(around.diagonal() * 1e-9));
    if (const auto* round = dynamic_cast<const Tgc*>(place.objects.back()->primitive().get()))
        way = place.world_from_last().topLeftCorner<3, 3>() * round->height;
    int axis = 0;
    way.cwiseAbs().maxCoeff(&axis);
    return axis;
}

/// The centre nearest to the middle of the body for a ring that stays within it, if there is room
/// for one whose copies keep apart.
std::optional<Vec3> ring_centre_within(const Site& site, int axis) {
    const std::array across{(axis + 1) % 3, (axis + 2) % 3};
    const double radius = (site.own.max - site.own.min)(across).maxCoeff() / 2;
    const Vec3 way = site.own.centre() - site.body.centre();
    constexpr int tries = 20;
    for (int nth = 0; nth < tries; ++nth) {
        Vec3 centre = site.body.centre() + way * nth / tries;
        const double reach = (site.own.centre() - centre)(across).norm();
        if (nth > 0 && reach <= 2 * radius) break;
        const Vec3 room = (centre - site.body.min).cwiseMin(site.body.max - centre);
        if (reach >= radius && reach + radius <= room(across).minCoeff()) return centre;
    }
    return std::nullopt;
}

/// The middle of the part; or of the body, if an image about that would have nothing to be in.
Vec3 mirror_middle(const Site& site, int axis) {
    Bounds image{site.own.centre(), site.own.centre()};
    image.min[axis] = image.max[axis] = 2 * site.host.centre()[axis] - site.own.centre()[axis];
    const auto holds_it = [&](const Bounds& box) { return box.overlaps(image); };
    return (holds_it(site.body) || std::ranges::any_of(site.neighbours, holds_it) ? site.host
                                                                                  : site.body)
        .centre();
}

/// The next length up that is a half of its leading digit's unit: 12.3 gives 15.
double rounded_up(double length, double unit) {
    const double grain = unit * std::pow(10, std::floor(std::log10(length / unit))) / 2;
    return grain * std::ceil(length / grain - 1e-9);
}

void suggest_step(const Site& site, double unit, Arrangement& arrangement) {
    const auto& [own, host, body, in_region, neighbours] = site;
    const Vec3 size = (own.max - own.min).cwiseMax(own.diagonal() / 100);
    double best = -1;
    for (int way = 0; way < 6; ++way) {
        const int axis = way % 3;
        const double length = rounded_up(size[axis] * (in_region ? 1.5 : 1.2), unit);
        const Vec3 step = Vec3::Unit(axis) * (way < 3 ? length : -length) + Vec3::Zero();
        const Bounds there{own.min + step, own.max + step};
        const bool is_free = std::ranges::none_of(
            neighbours, [&](const Bounds& box) { return box.overlaps(there); });
        const double room =
            way < 3 ? host.max[axis] - own.max[axis] : own.min[axis] - host.min[axis];
        const double fits = in_region ? std::max(room / length, 0.0) : 0;
        // Staying within the part matters most, then a free place, then the ground plane.
        const double merit = 8 * (fits >= 1) + 4 * is_free + 2 * (axis != 2) + fits / (fits + 1);
        if (merit <= best) continue;
        best = merit;
        arrangement.step = step;
        arrangement.count = fits >= 1 ? 1 + int(std::min(fits, 3.0)) : 3;
    }
}

} // namespace

std::vector<std::string> add_copies(Database& database, std::span<const std::string> paths,
                                    std::span<const Mat4> motions, CopyKind kind,
                                    const Tolerance& tolerance) {
    std::vector<ResolvedPath> places = resolve_places(database, paths);
    // A copy of all that a region consists of is another part, and not more of that one.
    for (ResolvedPath& place : places)
        if (const ResolvedPath whole = whole_part(place); whole.objects.back()->is_region())
            place = whole;

    Copier copier(database, kind, tolerance);
    std::vector<ResolvedPath> tops;
    for (const ResolvedPath& place : outermost(std::move(places))) {
        if (!is_top(place))
            copier.copy_members(place, motions);
        else if (kind == CopyKind::independent && motions.size() == 1)
            copier.copy_top(place, motions[0]);
        else
            tops.push_back(place);
    }
    if (!tops.empty()) copier.gather_tops(tops, motions);
    return copier.finish();
}

std::vector<Mat4> linear_motions(const Vec3& step, int count) {
    require_count(count);
    if (step.isZero(0)) throw Error("the step is zero, so the copies would all be in one place");
    std::vector<Mat4> motions;
    for (int nth = 1; nth < count; ++nth) motions.push_back(translation(step * nth));
    return motions;
}

std::vector<Mat4> circular_motions(const Vec3& centre, const Vec3& axis, double degrees,
                                   int count) {
    require_count(count);
    if (degrees == 0 || std::abs(degrees) > 360)
        throw Error("the angle must be within a full turn, and not zero");
    const int gaps = std::abs(degrees) == 360 ? count : count - 1;
    std::vector<Mat4> motions;
    for (int nth = 1; nth < count; ++nth)
        motions.push_back(about(centre, rotation(axis, degrees * nth / gaps)));
    return motions;
}

Arrangement suggest_arrangement(const Database& database, std::span<const std::string> paths,
                                const Tolerance& tolerance, const Progress& progress) {
    const Site site = site_of(database, paths, tolerance, progress);
    const Bounds& own = site.own;
    const Vec3 size = (own.max - own.min).cwiseMax(own.diagonal() / 100);
    const double unit = millimetres_per_unit(database);
    Arrangement arrangement;
    suggest_step(site, unit, arrangement);
    arrangement.surroundings = own;
    if (site.in_region) {
        arrangement.surroundings.add(site.host);
        arrangement.ring_axis = axis_of(resolve_places(database, paths).front(), site);
    }

    // About the middle of what they belong to, if they are clear of it, or else beside them.
    const Vec3 middle = site.host.finite() ? site.host.centre() : Vec3::Zero();
    Vec3 clearance = (own.centre() - middle).cwiseAbs().cwiseQuotient(size);
    clearance[arrangement.ring_axis] = 0;
    arrangement.mirror_point = arrangement.ring_centre = middle;
    if (clearance.maxCoeff(&arrangement.mirror_axis) < 0.5) {
        const int axis = arrangement.mirror_axis = arrangement.ring_axis == 0 ? 1 : 0;
        arrangement.mirror_point = arrangement.ring_centre = own.centre();
        arrangement.mirror_point[axis] = own.max[axis];
        arrangement.ring_centre[axis] -=
            rounded_up(1.5 * std::max(size[axis], size[3 - axis - arrangement.ring_axis]), unit);
    } else if (site.in_region) {
        arrangement.mirror_point = mirror_middle(site, arrangement.mirror_axis);
    }
    if (site.in_region)
        arrangement.ring_centre =
            ring_centre_within(site, arrangement.ring_axis).value_or(arrangement.ring_centre);
    return arrangement;
}

} // namespace mortise
