#include "mortise/edit/objects.h"

#include "mortise/math/error.h"
#include "mortise/model/globals.h"
#include "mortise/model/hierarchy.h"
#include "mortise/model/resolver.h"
#include "mortise/primitives/codec.h"

#include <fmt/core.h>

#include <unordered_map>
#include <unordered_set>

namespace mortise {
namespace {

void require_valid_name(std::string_view name) {
    if (name.empty()) throw Error("a name cannot be empty");
    if (name.find('/') != std::string::npos)
        throw Error(
            fmt::format("{}: a name cannot hold a slash, which parts the names of a path", name));
    if (std::ranges::any_of(name, [](unsigned char c) { return c < ' '; }))
        throw Error("a name cannot hold a control character");
    if (name == global_name)
        throw Error(fmt::format("{} is reserved for the title, units and colours", name));
}

void require_ordinary(const Database& database, const std::string& name) {
    database.at(name);
    if (name == global_name)
        throw Error(fmt::format("{} holds the title, units and colours, and must stay", name));
}

/// `before` is null for a new object.
void check_and_put(Database& database, const ObjectPtr& before, const ObjectPtr& object,
                   const Tolerance& tolerance) {
    if (object->primitive() && (!before || before->primitive() != object->primitive()))
        require_possible(database, object->name(), object->primitive(), tolerance);
    if (object->combination() && (!before || before->combination() != object->combination())) {
        std::vector<std::string> added = references(*object);
        if (before) {
            const std::vector<std::string> old = references(*before);
            const std::unordered_set<std::string_view> known(old.begin(), old.end());
            std::erase_if(added, [&](const std::string& name) { return known.contains(name); });
        }
        require_no_cycle(database, object->name(), added);
    }
    database.put(object);
}

/// A name that was missing may be what some combination below was waiting for.
void put_under_new_name(Database& database, const ObjectPtr& object, const std::string& name) {
    require_new_name(database, name);
    if (object->combination()) require_no_cycle(database, name, references(*object));
    database.put(object->with_name(name));
}

PrimitivePtr with_references(const PrimitivePtr& primitive,
                             const std::function<std::string(const std::string&)>& renamed) {
    const std::span<const Parameter> parameters = primitive->type().parameters;
    const auto named = std::ranges::find(parameters, ParameterKind::object, &Parameter::kind);
    if (named == parameters.end()) return primitive;
    Values values = primitive->values();
    std::string& name = values[named - parameters.begin()].text;
    const std::string old = std::exchange(name, renamed(name));
    return name == old ? primitive : make_primitive(primitive->type(), values);
}

} // namespace

void require_new_name(const Database& database, const std::string& name) {
    require_valid_name(name);
    if (database.contains(name)) throw Error(fmt::format("{} already exists", name));
}

void require_possible(const Database& database, const std::string& name,
                      const PrimitivePtr& primitive, const Tolerance& tolerance) {
    PrimitivePtr whole;
    try {
        whole = resolve_references(primitive, database);
    } catch (const Error&) {
        return;
    }
    if (const std::string problem = whole->problem(tolerance); !problem.empty())
        throw Error(fmt::format("{} would be no solid: {}", name, problem));
}

void require_no_cycle(const Database& database, const std::string& parent,
                      std::span<const std::string> members) {
    const std::vector<std::string> way = route(database, members, parent);
    if (!way.empty())
        throw Error(fmt::format("{0} would contain itself: /{0}{1}", parent, join_path(way)));
}

void require_unchanged(const Database& database, const Object& object) {
    if (database.find(object.name()).get() != &object)
        throw Error(fmt::format("{} is being edited in another way", object.name()));
}

void create(Database& database, const ObjectPtr& object, const Tolerance& tolerance) {
    require_new_name(database, object->name());
    check_and_put(database, nullptr, object, tolerance);
}

void update(Database& database, const ObjectPtr& object, const Tolerance& tolerance) {
    check_and_put(database, database.at(object->name()), object, tolerance);
}

void copy(Database& database, const std::string& from, const std::string& to) {
    put_under_new_name(database, database.at(from), to);
}

void rename(Database& database, const std::string& from, const std::string& to) {
    require_new_name(database, to);
    const ObjectPtr object = database.at(from);
    remove(database, from);
    put_under_new_name(database, object, to);
}

void rename_everywhere(Database& database, const std::string& from, const std::string& to) {
    const std::vector<ObjectPtr> users = users_of(database, from);
    if (users.empty() || database.contains(from)) {
        rename(database, from, to);
    } else {
        require_valid_name(to);
        for (const ObjectPtr& user : users) require_no_cycle(database, user->name(), {&to, 1});
    }
    const auto renamed = [&](const std::string& name) { return name == from ? to : name; };
    for (const ObjectPtr& user : users)
        database.put(with_references(database.at(renamed(user->name())), renamed));
}

void remove(Database& database, const std::string& name) {
    require_ordinary(database, name);
    database.erase(name);
}

void remove_references(Database& database, std::span<const std::string> names) {
    const std::unordered_set<std::string_view> gone(names.begin(), names.end());
    const auto is_gone = [&](const Member& member) { return gone.contains(member.name); };
    for (const ObjectPtr& object : database.objects())
        if (object->combination() && std::ranges::any_of(object->combination()->members, is_gone))
            database.put(
                object->with_body(Body::of(without_members(*object->combination(), is_gone))));
}

std::vector<std::string> used_only_within(const Database& database,
                                          std::span<const std::string> roots) {
    Database within(closure(database, roots));
    std::vector<std::string> outside;
    for (const ObjectPtr& object : database.objects())
        if (!within.contains(object->name())) outside.push_back(object->name());
    for (const ObjectPtr& needed : closure(database, outside)) within.erase(needed->name());
    std::vector<std::string> names;
    for (const ObjectPtr& object : within.objects()) names.push_back(object->name());
    return names;
}

ObjectPtr with_references(const ObjectPtr& object,
                          const std::function<std::string(const std::string&)>& renamed) {
    if (object->primitive()) {
        const PrimitivePtr primitive = with_references(object->primitive(), renamed);
        return primitive == object->primitive() ? object : object->with_body(Body::of(primitive));
    }
    if (!object->combination()) return object;
    std::vector<Member> members = object->combination()->members.to_vector();
    for (Member& member : members) member.name = renamed(member.name);
    Combination combination{std::move(members), object->combination()->tokens};
    return combination == *object->combination()
               ? object
               : object->with_body(Body::of(std::move(combination)));
}

std::vector<std::pair<std::string, std::string>> merge(Database& database, const Database& other,
                                                       const MergeOptions& options) {
    std::vector<ObjectPtr> objects = other.objects();
    std::erase(objects, other.find(global_name));
    const auto affixed = [&](const std::string& name, const std::string& affix) {
        return options.as_suffix ? name + affix : affix + name;
    };
    if (!options.affix.empty()) require_valid_name(options.affix);

    // Names that the other database only refers to are not to be filled by accident either.
    std::unordered_set<std::string> wanted;
    for (const ObjectPtr& object : objects) {
        wanted.insert(affixed(object->name(), options.affix));
        for (const std::string& name : references(*object)) wanted.insert(name);
    }
    std::unordered_map<std::string, std::string> new_names;
    std::vector<std::pair<std::string, std::string>> clashes;
    for (const ObjectPtr& object : objects) {
        const std::string plain = affixed(object->name(), options.affix);
        std::string& name = new_names[object->name()] = plain;
        if (!database.contains(name)) continue;
        for (int number = 1; database.contains(name) || !wanted.insert(name).second; ++number)
            name = affixed(plain, options.as_suffix ? fmt::format("_{}", number)
                                                    : fmt::format("{}_", number));
        clashes.emplace_back(object->name(), name);
    }

    const auto renamed = [&](const std::string& name) {
        const auto entry = new_names.find(name);
        return entry == new_names.end() ? name : entry->second;
    };
    for (const ObjectPtr& object : objects) {
        const std::string name = renamed(object->name());
        database.put(
            with_references(name == object->name() ? object : object->with_name(name), renamed));
    }
    // Each database may have supplied what the other was missing.
    for (const ObjectPtr& object : objects) {
        std::vector<std::string> outside = references(*object);
        std::erase_if(outside, [&](const std::string& name) { return new_names.contains(name); });
        require_no_cycle(database, renamed(object->name()), outside);
    }

    if (options.take_title) set_title(database, title(other));
    if (options.take_units) set_millimetres_per_unit(database, millimetres_per_unit(other));
    if (options.take_colours)
        for (const ColourRange& range : colour_table(other)) add_colour_range(database, range);
    return clashes;
}

} // namespace mortise
