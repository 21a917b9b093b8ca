#include "mortise/edit/clipboard.h"

#include "mortise/edit/members.h"
#include "mortise/edit/moving.h"
#include "mortise/edit/objects.h"
#include "mortise/edit/places.h"
#include "mortise/edit/rewrite.h"
#include "mortise/io/database_file.h"
#include "mortise/io/tcl_text.h"
#include "mortise/math/error.h"
#include "mortise/model/globals.h"

#include <unordered_map>

namespace mortise {
namespace {

/// Marks the group whose members are what was copied, and says what they were to their parent.
constexpr std::string_view role_key = "mortise::copied";
constexpr std::string_view free_role = "objects";

std::string_view role_of(const ResolvedPath& place) {
    return is_operand(place) ? "cutters" : region_above(place) ? "parts" : free_role;
}

std::vector<ResolvedPath> copied_places(const Database& database,
                                        std::span<const std::string> paths) {
    std::vector<ResolvedPath> places = resolve_places(database, paths);
    for (ResolvedPath& place : places) place = whole_part(place);
    return outermost(std::move(places));
}

struct Clipping {
    Database objects;
    std::vector<Member> items;
    std::string role{free_role};
};

Clipping read_clipping(const std::string& text) {
    Clipping clipping;
    try {
        clipping.objects = parse_database(text, "the clipboard").database;
    } catch (const Error&) {
        throw Error("the clipboard holds no objects; copy some first");
    }
    clipping.objects.erase(global_name);
    for (const std::string& name : default_objects(clipping.objects)) {
        const ObjectPtr top = clipping.objects.at(name);
        const std::string* role = top->attributes().find(role_key);
        if (role && top->combination()) {
            clipping.role = *role;
            for (const Member& item : top->combination()->members) clipping.items.push_back(item);
            clipping.objects.erase(name);
        } else {
            clipping.items.emplace_back(name);
        }
    }
    std::erase_if(clipping.items,
                  [&](const Member& item) { return !clipping.objects.contains(item.name); });
    if (clipping.items.empty()) throw Error("the clipboard holds no objects; copy some first");
    return clipping;
}

/// Adds the clipping's objects, and gives its items their new names.
void bring_in(Database& database, Rewrite& rewrite, Clipping& clipping) {
    std::unordered_map<std::string, std::string> names;
    // A name that is missing there must not come to mean something here, so it changes too.
    const auto renamed = [&](const std::string& name) {
        const auto [entry, is_new] = names.try_emplace(name);
        if (is_new && !name.empty()) entry->second = rewrite.fresh_name(name);
        return entry->second;
    };
    const std::vector<ObjectPtr> objects = clipping.objects.objects();
    for (const ObjectPtr& object : objects)
        if (!database.contains(object->name())) renamed(object->name());
    for (const ObjectPtr& object : objects)
        database.put(with_references(object->with_name(renamed(object->name())), renamed));
    for (Member& item : clipping.items) item.name = renamed(item.name);
}

/// The place whose siblings the items can be; nothing if they must be tops.
std::optional<ResolvedPath> company_for(const Database& database, const Clipping& clipping,
                                        const std::string& beside) {
    if (beside.empty()) return std::nullopt;
    const bool has_regions = std::ranges::any_of(clipping.objects.objects(), &Object::is_region);
    for (ResolvedPath place = resolve_path(database, beside); !is_top(place);
         place = shortened(place, place.arcs.size())) {
        const std::string& parent = parent_of(place).name();
        const std::string_view role = role_of(place);
        const bool nests =
            has_regions && (region_above(place) || is_below_region(database, parent));
        if (!nests && (role == free_role || role == clipping.role)) return place;
    }
    return std::nullopt;
}

void add_as_tops(Database& database, Rewrite& rewrite, std::span<const Member> items,
                 const Tolerance& tolerance) {
    std::vector<std::string> names;
    for (const Member& item : items) names.push_back(item.name);
    std::unordered_map<std::string, int> uses;
    for (const std::string& name : names) ++uses[name];
    for (const ObjectPtr& object : closure(database, names))
        for (const std::string& name : references(*object)) ++uses[name];

    // A top has no arc, so only an object that stands just once can take its matrix into itself.
    if (std::ranges::any_of(names, [&](const std::string& name) { return uses[name] > 1; })) {
        std::vector<ListedMember> members;
        for (const Member& item : items) members.push_back({Token::unite, item});
        const std::string group = rewrite.fresh_name("pasted");
        add_members(database, group, members);
        return rewrite.keep(resolve_path(database, group));
    }
    for (const Member& item : items) {
        if (item.stored_matrix)
            update(database, moved(database.at(item.name), item.matrix()), tolerance);
        rewrite.keep(resolve_path(database, item.name));
    }
}

} // namespace

std::vector<std::string> copied_paths(const Database& database,
                                      std::span<const std::string> paths) {
    std::vector<std::string> copied;
    for (const ResolvedPath& place : copied_places(database, paths)) copied.push_back(place.path());
    return copied;
}

std::string clipboard_text(const Database& database, std::span<const std::string> paths) {
    const std::vector<ResolvedPath> places = copied_places(database, paths);
    std::vector<std::string> names;
    std::vector<ListedMember> items;
    std::string_view role = role_of(places.front());
    for (const ResolvedPath& place : places) {
        names.push_back(name_at(place));
        items.push_back({Token::unite, {name_at(place), place.world_from_last()}});
        if (role_of(place) != role) role = free_role;
    }
    Database clipping(closure(database, names));
    const Attributes mark({{std::string(role_key), std::string(role)}});
    clipping.put(
        Object::make(FreshNames(clipping).take("clipboard"), Body::of(from_list(items)), mark));
    set_title(clipping, "Objects copied from Mortise");
    std::string text;
    write_tcl_text(clipping, [&](std::string_view piece) { text += piece; });
    return text;
}

bool is_clipboard_text(std::string_view text) {
    return text.starts_with("title") && text.find(role_key) != std::string_view::npos;
}

std::vector<std::string> paste(Database& database, const std::string& text,
                               const std::string& beside, const Tolerance& tolerance) {
    Clipping clipping = read_clipping(text);
    const std::optional<ResolvedPath> company = company_for(database, clipping, beside);
    Rewrite rewrite(database);
    bring_in(database, rewrite, clipping);
    if (!company) {
        add_as_tops(database, rewrite, clipping.items, tolerance);
        return rewrite.finish();
    }
    const Mat4 frame = company->world_from(company->arcs.size() - 1);
    for (const Member& item : clipping.items)
        rewrite.add_beside(*company, {item.name, parent_from_member(frame, item.matrix())});
    return rewrite.finish();
}

} // namespace mortise
