#include "mortise/edit/compose.h"

#include "mortise/edit/moving.h"
#include "mortise/edit/objects.h"
#include "mortise/edit/places.h"
#include "mortise/edit/rewrite.h"
#include "mortise/math/error.h"
#include "mortise/model/path_steps.h"

#include <fmt/core.h>

#include <array>
#include <unordered_map>

namespace mortise {
namespace {

/// The shapes of objects, free of regions, so that a region may hold them.
class Shapes {
public:
    Shapes(Database& database, Rewrite& rewrite) : database_(database), rewrite_(rewrite) {}

    /// What stands for the object at `place` in a combination that is at `world_from_parent`.
    Member at(const ResolvedPath& place, const Mat4& world_from_parent) {
        const std::string& name = name_at(place);
        if (holds_region(database_, name)) {
            const std::vector<ObjectPtr> objects = parents_first(database_, {&name, 1});
            std::for_each(objects.rbegin(), objects.rend(), [&](auto& object) { learn(*object); });
        }
        return shape_of({name, parent_from_member(world_from_parent, place.world_from_last())});
    }

private:
    Member shape_of(const Member& arc) const {
        const auto known = stand_ins_.find(arc.name);
        if (known == stand_ins_.end()) return arc;
        return {known->second.name, arc.matrix() * known->second.matrix()};
    }

    void learn(const Object& object) {
        const Combination* old = object.combination();
        if (!old || stand_ins_.contains(object.name())) return;
        const auto is_replaced = [this](const Member& arc) {
            return stand_ins_.contains(arc.name);
        };
        if (!object.is_region() && std::ranges::none_of(old->members, is_replaced)) return;
        if (old->tokens.size() == 1) {
            stand_ins_[object.name()] = shape_of(old->members[0]);
            return;
        }
        const std::string name = rewrite_.fresh_name(std::string(stem_of(object.name())) + ".c");
        const ObjectPtr plain = with_arcs(object, [this](Member& arc) { arc = shape_of(arc); });
        database_.put(Object::make(name, plain->body()));
        stand_ins_[object.name()] = name;
    }

    Database& database_;
    Rewrite& rewrite_;
    std::unordered_map<std::string, Member> stand_ins_;
};

Mat4 world_from_parent(const ResolvedPath& place) {
    return place.world_from(is_top(place) ? 0 : place.arcs.size() - 1);
}

/// Where the value of a member ends in its tree, with all that is cut from that member alone.
std::size_t end_of_term(const Combination& combination, std::size_t member, Token op) {
    const SharedVector<Token>& tokens = combination.tokens;
    std::size_t end = 0;
    for (std::size_t leaves = 0; tokens[end] != Token::leaf || leaves++ < member;) ++end;
    const std::vector<Index> starts = subtree_starts(combination);
    const std::size_t start = end;
    for (std::size_t at = start + 1; at < tokens.size() && starts[at] >= start; ++at) {
        if (starts[at] != start) continue;
        if (op == Token::unite || (tokens[at] != Token::subtract && tokens[at] != Token::intersect))
            break;
        end = at;
    }
    return end;
}

Properties properties_for_region(const Database& database, const ResolvedPath& base,
                                 RegionDefaults& defaults) {
    Properties properties;
    properties.region = true;
    defaults.give_to(properties);
    // It goes on looking like the first region in it, or else as it did under its groups.
    std::vector<ObjectPtr> models = closure(database, {&name_at(base), 1});
    std::erase_if(models, [](const ObjectPtr& object) { return !object->is_region(); });
    models.insert(models.end(), base.objects.rbegin(), base.objects.rend());
    for (const ObjectPtr& model : models) {
        if (!model->combination()) continue;
        const Properties theirs = properties_of(model->attributes());
        if (!theirs.colour) continue;
        properties.colour = theirs.colour;
        properties.shader = theirs.shader;
        if (theirs.region) properties.material_id = theirs.material_id;
        return properties;
    }
    properties.colour = next_region_colour(database);
    return properties;
}

/// A boolean operation on a first object and some others.
class Combiner {
public:
    Combiner(Database& database, Token op, std::vector<ResolvedPath> places)
        : database_(database), op_(op), base_(places.front()), rewrite_(database) {
        for (const ResolvedPath& place : std::span(places).subspan(1))
            tools_.push_back(whole_part(place));
        tools_ = outermost(std::move(tools_));
        for (const ResolvedPath& tool : tools_) {
            require_apart(tool, base_);
            require_apart(base_, tool);
            rewrite_.unshare_above(tool, common_length(tool, base_));
        }
        base_ = rewrite_.followed_again(base_);
        for (ResolvedPath& tool : tools_) tool = rewrite_.followed_again(tool);
    }

    std::vector<std::string> run(RegionDefaults& defaults) {
        if (const std::optional<ResolvedPath> region = region_above(base_)) {
            // What is added to a body goes into the holes that it has, too.
            if (op_ == Token::unite && is_body_of(*region))
                extend_whole(*region);
            else
                extend_member();
            rewrite_.keep(*region);
        } else if (base_.objects.back()->is_region() ||
                   (op_ != Token::unite && holds_region(database_, name_at(base_)))) {
            extend_whole(base_);
            rewrite_.keep(base_);
        } else if (!is_top(base_) && is_below_region(database_, parent_of(base_).name())) {
            if (tools_.empty())
                throw Error(fmt::format("{} is used within a region, so it cannot hold one",
                                        parent_of(base_).name()));
            extend_member();
            rewrite_.keep(shortened(base_, base_.arcs.size()));
        } else {
            replace_by_region(defaults);
        }
        for (const ResolvedPath& tool : tools_) rewrite_.take_out(tool);
        return rewrite_.finish();
    }

private:
    static void require_apart(const ResolvedPath& inner, const ResolvedPath& outer) {
        if (lies_within(inner, outer))
            throw Error(fmt::format("{} is a part of {} already; select two separate objects",
                                    name_at(inner), name_at(outer)));
    }

    bool is_body_of(const ResolvedPath& region) const {
        for (std::size_t count = base_.objects.size(); count > region.objects.size(); --count)
            if (is_operand(shortened(base_, count))) return false;
        return true;
    }

    void extend(const ResolvedPath& owner, std::size_t token) {
        for (const ResolvedPath& tool : tools_)
            rewrite_.operate(name_at(owner), token,
                             {op_, shapes_.at(tool, owner.world_from_last())});
    }

    void extend_whole(const ResolvedPath& place) {
        const Combination* combination = place.objects.back()->combination();
        if (!combination || combination->tokens.empty())
            throw Error(fmt::format("{} is empty", name_at(place)));
        extend(place, combination->tokens.size() - 1);
    }

    void extend_member() {
        extend(shortened(base_, base_.arcs.size()),
               end_of_term(*parent_of(base_).combination(), base_.arcs.back(), op_));
    }

    void replace_by_region(RegionDefaults& defaults) {
        const Mat4 frame = world_from_parent(base_);
        Combination tree = appended({}, {Token::unite, shapes_.at(base_, frame)});
        for (const ResolvedPath& tool : tools_)
            tree = appended(std::move(tree), {op_, shapes_.at(tool, frame)});
        Attributes attributes;
        set_properties(attributes, properties_for_region(database_, base_, defaults));
        const ObjectPtr region =
            Object::make(rewrite_.fresh_name(std::string(stem_of(name_at(base_))) + ".r"),
                         Body::of(std::move(tree)), std::move(attributes));
        database_.put(region);
        rewrite_.take_out(base_);
        if (is_top(base_))
            rewrite_.keep({{region}, {}});
        else
            rewrite_.add_beside(base_, region->name());
    }

    Database& database_;
    Token op_;
    ResolvedPath base_;
    std::vector<ResolvedPath> tools_;
    Rewrite rewrite_;
    Shapes shapes_{database_, rewrite_};
};

/// What can share a group: members of one combination in one role, or else whole parts.
std::vector<ResolvedPath> fit_for_grouping(std::vector<ResolvedPath> places) {
    const ResolvedPath& first = places.front();
    const auto is_like_first = [&](const ResolvedPath& place) {
        return !is_top(place) && place.arcs.size() == first.arcs.size() &&
               common_length(place, first) >= first.arcs.size() &&
               is_operand(place) == is_operand(first);
    };
    if (std::ranges::all_of(places, is_like_first) &&
        (!region_above(first) || whole_part(first).arcs.size() == first.arcs.size()))
        return places;
    for (ResolvedPath& place : places) {
        place = whole_part(region_above(place).value_or(place));
        if (is_operand(place))
            throw Error(
                fmt::format("{} cuts {}, so it can only be grouped with other cutters of it",
                            name_at(place), parent_of(place).name()));
    }
    return outermost(std::move(places));
}

void require_plain_group(const Object& object) {
    const Combination* group = object.combination();
    if (!group || object.is_region()) throw Error(fmt::format("{} is not a group", object.name()));
    if (std::ranges::any_of(group->tokens, [](Token token) { return token > Token::unite; }))
        throw Error(fmt::format("{} does more than gather its members", object.name()));
}

/// A top has no arc to hold a matrix, so the object itself is moved, or a copy if it is shared.
ObjectPtr as_top(Database& database, Rewrite& rewrite, const Member& member, bool is_shared,
                 const Tolerance& tolerance) {
    ObjectPtr object = database.at(member.name);
    if (member.stored_matrix) object = moved(object, member.matrix());
    if (is_shared) object = object->with_name(rewrite.fresh_name(member.name));
    is_shared ? create(database, object, tolerance) : update(database, object, tolerance);
    return object;
}

} // namespace

std::vector<std::string> combine_objects(Database& database, Token op,
                                         std::span<const std::string> paths,
                                         RegionDefaults& defaults) {
    std::vector<ResolvedPath> places = resolve_places(database, paths);
    if (places.size() < 2) throw Error("it takes two objects or more");
    return Combiner(database, op, std::move(places)).run(defaults);
}

std::vector<std::string> make_region(Database& database, std::span<const std::string> paths,
                                     RegionDefaults& defaults) {
    std::vector<ResolvedPath> places = outermost(resolve_places(database, paths));
    if (places.size() == 1) {
        const ResolvedPath& place = places.front();
        if (const std::optional<ResolvedPath> region = region_above(place))
            throw Error(fmt::format("{} is a part of the region {} already", name_at(place),
                                    name_at(*region)));
        if (place.objects.back()->is_region())
            throw Error(fmt::format("{} is a region already", name_at(place)));
    }
    return Combiner(database, Token::unite, std::move(places)).run(defaults);
}

std::vector<std::string> make_group(Database& database, std::span<const std::string> paths) {
    std::vector<ResolvedPath> places = fit_for_grouping(outermost(resolve_places(database, paths)));
    std::size_t common = places.front().arcs.size();
    for (const ResolvedPath& place : places)
        common = std::min(common, common_length(place, places.front()));

    Rewrite rewrite(database);
    for (const ResolvedPath& place : places) rewrite.unshare_above(place, common);
    for (ResolvedPath& place : places) place = rewrite.followed_again(place);
    const Mat4 frame = places.front().world_from(common == 0 ? 0 : common - 1);
    std::vector<ListedMember> members;
    for (const ResolvedPath& place : places) {
        members.push_back(
            {Token::unite, {name_at(place), parent_from_member(frame, place.world_from_last())}});
        rewrite.take_out(place);
    }
    const std::string name = rewrite.fresh_name("group");
    add_members(database, name, members);
    if (common == 0)
        rewrite.keep(resolve_path(database, name));
    else
        rewrite.add_beside(shortened(places.front(), common + 1), name);
    return rewrite.finish();
}

std::vector<std::string> ungroup(Database& database, std::span<const std::string> paths,
                                 const Tolerance& tolerance) {
    Rewrite rewrite(database);
    std::unordered_map<std::string, std::size_t> uses;
    for (const ObjectPtr& object : database.objects())
        for (const std::string& name : references(*object)) ++uses[name];
    for (const ResolvedPath& place : outermost(resolve_places(database, paths))) {
        require_plain_group(*place.objects.back());
        const bool stays = uses[name_at(place)] > 0;
        for (const Member& member : place.objects.back()->combination()->members) {
            if (!is_top(place)) {
                const Mat4 arc =
                    parent_of(place).combination()->members[place.arcs.back()].matrix();
                rewrite.add_beside(place, {member.name, arc * member.matrix()});
            } else if (database.contains(member.name)) {
                const bool is_shared = stays || uses[member.name] > 1;
                rewrite.keep({{as_top(database, rewrite, member, is_shared, tolerance)}, {}});
            }
        }
        rewrite.take_out(place);
    }
    return rewrite.finish();
}

void delete_objects(Database& database, std::span<const std::string> paths) {
    if (paths.empty()) throw Error("nothing is selected");
    Rewrite rewrite(database);
    std::vector<std::string> named;
    for (const std::string& path : paths) {
        std::vector<std::string> steps = split_path(path);
        if (steps.size() < 2 || database.contains(path)) {
            rewrite.discard(named.emplace_back(name_at(resolve_path(database, path))));
            continue;
        }
        const std::string last = std::move(steps.back());
        steps.pop_back();
        const ObjectPtr parent = resolve_path(database, join_path(steps)).objects.back();
        const std::optional<std::size_t> member =
            find_member(*combination_at(database, parent->name())->combination(), last);
        if (!member) throw Error(fmt::format("{} is not a member of {}", last, parent->name()));
        rewrite.take_out(parent->name(), *member);
    }
    rewrite.finish();
    // What is left that refers to one is a primitive, which cannot do without it.
    const std::set<std::string> gone(named.begin(), named.end());
    for (const ObjectPtr& object : database.objects())
        for (const std::string& name : references(*object))
            if (gone.contains(name))
                throw Error(fmt::format("{} is made from {}; delete both", object->name(), name));
}

std::optional<DisplayStyle> style_for_results(const DisplayList& list,
                                              std::span<const std::string> paths) {
    if (paths.empty()) return list.common_style().value_or(DisplayStyle());
    return list.style_of(full_path(paths.front()));
}

void show_results(Observed<DisplayList>& display, std::span<const std::string> paths,
                  DisplayStyle style) {
    display.update([&](DisplayList& list) {
        for (const std::string& path : paths)
            if (!list.style_of(path)) list.show(path, style);
    });
}

Colour next_region_colour(const Database& database) {
    constexpr std::array<Colour, 8> colours{{{96, 150, 214},
                                             {224, 164, 84},
                                             {112, 184, 138},
                                             {210, 112, 104},
                                             {156, 134, 208},
                                             {88, 182, 190},
                                             {206, 190, 104},
                                             {204, 132, 172}}};
    std::array<int, colours.size()> uses{};
    for (const ObjectPtr& object : database.objects())
        if (object->is_region())
            if (const auto* used =
                    std::ranges::find(colours, properties_of(object->attributes()).colour);
                used != colours.end())
                ++uses[used - colours.begin()];
    return colours[std::ranges::min_element(uses) - uses.begin()];
}

} // namespace mortise
