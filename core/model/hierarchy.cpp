#include "mortise/model/hierarchy.h"

#include "mortise/math/error.h"
#include "mortise/model/globals.h"
#include "mortise/model/path_steps.h"

#include <fmt/core.h>

#include <map>
#include <set>
#include <unordered_set>

namespace mortise {
namespace {

template <class Visit> void for_each_reference(const Object& object, const Visit& visit) {
    if (const Combination* combination = object.combination()) {
        for (const Member& member : combination->members) visit(member.name);
    } else if (const PrimitivePtr& primitive = object.primitive()) {
        const std::span<const Parameter> parameters = primitive->type().parameters;
        for (std::size_t index = 0; index < parameters.size(); ++index)
            if (parameters[index].kind == ParameterKind::object)
                visit(primitive->values()[index].text);
    }
}

/// Gathers what can be reached from the objects that it is given.
class Reach {
public:
    explicit Reach(const Database& database) : database_(database) {}

    /// Whether the object had not been reached before.
    bool add(std::string_view name) {
        const std::size_t known = objects_.size();
        note(name);
        for (std::size_t next = known; next < objects_.size(); ++next)
            for_each_reference(*objects_[next], [&](const std::string& used) { note(used); });
        return objects_.size() > known;
    }
    std::vector<ObjectPtr> take() { return std::move(objects_); }

private:
    void note(std::string_view name) {
        if (seen_.contains(name)) return;
        if (ObjectPtr object = database_.find(name)) {
            seen_.insert(object->name());
            objects_.push_back(std::move(object));
        }
    }

    const Database& database_;
    std::unordered_set<std::string_view> seen_;
    std::vector<ObjectPtr> objects_;
};

std::vector<ObjectPtr> unreferenced(std::vector<ObjectPtr> objects) {
    std::unordered_set<std::string> used;
    used.reserve(objects.size());
    for (const ObjectPtr& object : objects)
        for_each_reference(*object, [&](const std::string& name) { used.insert(name); });
    std::erase_if(objects, [&](const ObjectPtr& object) { return used.contains(object->name()); });
    return objects;
}

/// The wanted members, with whatever a group subtracts from them or intersects them with.
Combination reduced_to(const Object& parent, std::set<std::size_t> wanted) {
    const Combination& whole = *parent.combination();
    std::vector<Member> members;
    std::vector<Token> tokens;
    if (!parent.is_region() && !has_rare_operators(whole)) {
        const std::vector<bool> operands = operand_flags(whole);
        std::vector<std::pair<std::size_t, std::size_t>> starts; // in members and in tokens
        std::size_t next = 0;
        for (const Token token : whole.tokens) {
            if (token == Token::leaf) {
                starts.emplace_back(members.size(), tokens.size());
                if (operands[next] || wanted.contains(next)) {
                    members.push_back(whole.members[next]);
                    tokens.push_back(token);
                }
                ++next;
                continue;
            }
            const std::size_t right_start = starts.back().first;
            starts.pop_back();
            const bool has_left = starts.back().first < right_start;
            if (has_left && right_start < members.size()) {
                tokens.push_back(token);
            } else if (!has_left && token != Token::unite) {
                members.resize(starts.back().first);
                tokens.resize(starts.back().second);
            }
        }
        for (std::size_t index = 0; index < operands.size(); ++index)
            if (!operands[index]) wanted.erase(index);
    }
    Combination reduced{std::move(members), std::move(tokens)};
    for (const std::size_t index : wanted)
        reduced = appended(reduced, {Token::unite, whole.members[index]});
    return reduced;
}

} // namespace

std::vector<std::string> tops(const Database& database) {
    std::vector<std::string> names;
    for (const ObjectPtr& object : unreferenced(database.objects()))
        if (!object->hidden()) names.push_back(object->name());
    return names;
}

std::vector<std::string> default_objects(const Database& database) {
    const std::vector<ObjectPtr> objects = database.objects();
    std::vector<std::string> names;
    Reach reached(database);
    for (const ObjectPtr& top : unreferenced(objects)) {
        reached.add(top->name());
        if (!top->hidden() && top->body().code.family == geometry_family)
            names.push_back(top->name());
    }

    // What is left hangs from cycles. A candidate can only be below one that comes later.
    std::vector<ObjectPtr> candidates;
    for (const ObjectPtr& object : objects)
        if (object->combination() && !object->hidden() && reached.add(object->name()))
            candidates.push_back(object);
    Reach covered(database);
    for (; !candidates.empty(); candidates.pop_back())
        if (covered.add(candidates.back()->name())) names.push_back(candidates.back()->name());
    std::ranges::sort(names);
    return names;
}

std::vector<std::string> references(const Object& object) {
    std::vector<std::string> names;
    for_each_reference(object, [&](const std::string& name) { names.push_back(name); });
    return names;
}

std::vector<ObjectPtr> users_of(const Database& database, std::string_view name) {
    std::vector<ObjectPtr> users = database.objects();
    std::erase_if(users, [&](const ObjectPtr& object) {
        bool uses = false;
        for_each_reference(*object, [&](const std::string& used) { uses = uses || used == name; });
        return !uses;
    });
    return users;
}

std::vector<ObjectPtr> closure(const Database& database, std::span<const std::string> names) {
    Reach reach(database);
    for (const std::string& name : names) reach.add(name);
    return reach.take();
}

std::vector<std::string> route(const Database& database, const std::string& from,
                               std::string_view to) {
    return route(database, std::span(&from, 1), to);
}

std::vector<std::string> route(const Database& database, std::span<const std::string> from,
                               std::string_view to) {
    constexpr std::size_t no_parent = SIZE_MAX;
    std::vector<std::pair<std::string, std::size_t>> found; // with its parent's index
    std::unordered_set<std::string> seen;
    for (const std::string& name : from)
        if (seen.insert(name).second) found.emplace_back(name, no_parent);
    for (std::size_t next = 0; next < found.size(); ++next) {
        if (found[next].first == to) {
            std::vector<std::string> names;
            for (std::size_t at = next; at != no_parent; at = found[at].second)
                names.push_back(found[at].first);
            return {names.rbegin(), names.rend()};
        }
        if (const ObjectPtr object = database.find(found[next].first))
            for_each_reference(*object, [&](const std::string& name) {
                if (seen.insert(name).second) found.emplace_back(name, next);
            });
    }
    return {};
}

std::vector<std::string> split_path(std::string_view path) {
    std::vector<std::string> names;
    while (!path.empty()) {
        const std::string_view name = path.substr(0, path.find('/'));
        if (!name.empty()) names.emplace_back(name);
        path.remove_prefix(std::min(name.size() + 1, path.size()));
    }
    return names;
}

std::string join_path(std::span<const std::string> names) {
    std::string path;
    for (const std::string& name : names) (path += '/') += name;
    return path;
}

Mat4 ResolvedPath::world_from(std::size_t arc_count) const {
    Mat4 matrix = Mat4::Identity();
    for (std::size_t step = 0; step < arc_count; ++step)
        matrix = matrix * objects[step]->combination()->members[arcs[step]].matrix();
    return matrix;
}

std::string ResolvedPath::path_of(std::size_t object_count) const {
    std::string text;
    for (std::size_t step = 0; step < object_count; ++step)
        (text += '/') += step == 0 ? objects[0]->name()
                                   : member_step(*objects[step - 1]->combination(), arcs[step - 1]);
    return text;
}

std::vector<std::size_t> ResolvedPath::members_meant(std::size_t step, bool merge_repeats) const {
    const Combination& parent = *objects[step]->combination();
    const std::string& name = objects[step + 1]->name();
    if (!merge_repeats || find_member(parent, name) != arcs[step]) return {arcs[step]};
    std::vector<std::size_t> members;
    for (std::size_t member = arcs[step]; member < parent.members.size(); ++member)
        if (parent.members[member].name == name) members.push_back(member);
    return members;
}

ResolvedPath resolve_path(const Database& database, std::string_view path) {
    // Files do hold names with a slash in them, although none can be made here.
    if (ObjectPtr object = database.find(path)) return {{std::move(object)}, {}};

    ResolvedPath resolved;
    for (std::string& name : split_path(path)) {
        if (!resolved.objects.empty()) {
            const Object& parent = *resolved.objects.back();
            if (!parent.combination())
                throw Error(fmt::format("{}: {} is not a combination", path, parent.name()));
            const std::optional<std::size_t> member = find_member(*parent.combination(), name);
            if (!member)
                throw Error(fmt::format("{}: {} is not a member of {}", path, name, parent.name()));
            resolved.arcs.push_back(*member);
            name = parent.combination()->members[*member].name;
        }
        resolved.objects.push_back(database.at(name));
    }
    if (resolved.objects.empty()) throw Error(fmt::format("\"{}\" names no object", path));
    return resolved;
}

ObjectPtr object_at(const Database& database, std::string_view path) {
    try {
        return resolve_path(database, path).objects.back();
    } catch (const Error&) {
        return nullptr;
    }
}

void visit_paths(const Database& database, std::string_view path,
                 const std::function<bool(const PathVisit&)>& visit, std::size_t limit) {
    struct Frame {
        ObjectPtr object;
        std::vector<Token> operators;
        std::vector<std::string> steps;
        std::size_t path_size;
        std::size_t next = 0;
    };
    const ResolvedPath start = resolve_path(database, path);
    PathVisit current{start.objects.back(), start.path()};

    std::vector<Frame> frames;
    std::unordered_set<ObjectPtr> open;
    for (std::size_t count = 1;; ++count) {
        if (count > limit)
            throw Error(fmt::format("{}: it has more instances than the limit of {}", path, limit));
        const Combination* combination = current.object ? current.object->combination() : nullptr;
        if (visit(current) && combination && open.insert(current.object).second)
            frames.push_back({current.object, member_operators(*combination),
                              member_steps(*combination), current.path.size()});
        for (; !frames.empty() && frames.back().next == frames.back().operators.size();
             frames.pop_back())
            open.erase(frames.back().object);
        if (frames.empty()) return;

        Frame& frame = frames.back();
        current.object = database.find(frame.object->combination()->members[frame.next].name);
        current.path.resize(frame.path_size);
        (current.path += '/') += frame.steps[frame.next];
        current.depth = frames.size();
        current.op = frame.operators[frame.next++];
        current.closes_cycle = open.contains(current.object);
    }
}

Database extract(const Database& database, std::span<const std::string> objects,
                 bool merge_repeats) {
    std::vector<std::string> ends;
    std::vector<std::string> starts{std::string(global_name)};
    std::map<ObjectPtr, std::set<std::size_t>> wanted_members;
    for (const std::string& object : objects) {
        const ResolvedPath path = resolve_path(database, object);
        starts.push_back(path.objects.front()->name());
        ends.push_back(path.objects.back()->name());
        for (std::size_t step = 0; step < path.arcs.size(); ++step)
            for (const std::size_t member : path.members_meant(step, merge_repeats))
                wanted_members[path.objects[step]].insert(member);
    }
    for (const ObjectPtr& needed_whole : closure(database, ends))
        wanted_members.erase(needed_whole);
    Database reduced = database;
    for (const auto& [parent, wanted] : wanted_members)
        reduced.put(parent->with_body(Body::of(reduced_to(*parent, wanted))));
    Database extracted(closure(reduced, starts));
    extracted.set_folder(database.folder());
    return extracted;
}

} // namespace mortise
