#include "mortise/edit/reparent.h"

#include "mortise/edit/display_list.h"
#include "mortise/edit/members.h"
#include "mortise/edit/moving.h"
#include "mortise/edit/objects.h"
#include "mortise/edit/places.h"
#include "mortise/math/error.h"
#include "mortise/model/path_steps.h"
#include "mortise/model/placement.h"

#include <fmt/core.h>

#include <map>
#include <set>

namespace mortise {
namespace {

using List = std::vector<ListedMember>;
using Arcs = std::set<std::size_t>;

bool only_unites(const Combination& combination) {
    return std::ranges::all_of(combination.tokens, [](Token token) {
        return token == Token::leaf || token == Token::unite;
    });
}

/// Whether it means what its members do when each is applied to the result of those before it.
bool is_chain(const Combination& combination) {
    for (std::size_t at = 1; at < combination.tokens.size(); ++at)
        if (const Token token = combination.tokens[at];
            token == Token::complement || (token == Token::leaf) != (at % 2 == 1))
            return only_unites(combination);
    return true;
}

Combination chain_of(const List& list) {
    Combination chain;
    for (const auto& [op, member] : list) {
        chain.tokens.push_back(Token::leaf);
        if (!chain.members.empty()) chain.tokens.push_back(op);
        chain.members.push_back(member);
    }
    return chain;
}

/// Nothing if no list of its members says what the combination does.
std::optional<Combination> changed_as_list(const Combination& combination,
                                           const std::function<void(List&)>& change) {
    const bool chained = is_chain(combination);
    if (!chained && !is_flat(combination)) return std::nullopt;
    List list;
    for (const Token op : member_operators(combination))
        list.push_back({op, combination.members[list.size()]});
    change(list);
    return chained ? chain_of(list) : from_list(list);
}

/// Where the token of a member is; past the end for the one after the last.
std::size_t token_of(std::span<const Token> tokens, std::size_t member) {
    std::size_t at = 0;
    while (at < tokens.size() && (tokens[at] != Token::leaf || member-- > 0)) ++at;
    return at;
}

Combination with_operator(const Combination& combination, std::size_t member, Token op) {
    if (auto listed = changed_as_list(combination, [&](List& list) { list[member].op = op; }))
        return *listed;
    // It is the first operator to take the member's operand as its right one.
    std::vector<Token> tokens = combination.tokens.to_vector();
    std::size_t at = token_of(tokens, member);
    for (std::size_t depth = 1; depth > 0;)
        if (const Token token = tokens[++at]; token != Token::complement)
            token == Token::leaf ? ++depth : --depth;
    tokens[at] = op;
    return {combination.members, std::move(tokens)};
}

[[noreturn]] void refuse_to_fill(const std::string& cutter) {
    throw Error(
        fmt::format("{} would have nothing before it to cut, and would turn into solid "
                    "material; keep a body above it, or change its operator to a union first",
                    cutter));
}

/// Throws Error if a member that cuts in `whole` does not in `rest`.
void require_same_cutters(const Combination& whole, const Arcs& leaving, const Combination& rest) {
    const std::vector<bool> did_cut = operand_flags(whole);
    const std::vector<bool> cuts = operand_flags(rest);
    const bool are_all_kept = cuts.size() + leaving.size() == did_cut.size();
    for (std::size_t arc = 0, kept = 0; arc < did_cut.size(); ++arc) {
        if (leaving.contains(arc)) continue;
        if (did_cut[arc] && (!are_all_kept || !cuts[kept])) refuse_to_fill(whole.members[arc].name);
        ++kept;
    }
}

void require_body_first(const List& list) {
    if (!list.empty() &&
        (list.front().op == Token::subtract || list.front().op == Token::intersect))
        refuse_to_fill(list.front().member.name);
}

/// `place` counts among the members that stay.
Combination rearranged(const Combination& combination, const Arcs& leaving, std::size_t place,
                       const List& joining) {
    const auto splice = [&](List& list) {
        List kept;
        for (std::size_t arc = 0; arc < list.size(); ++arc)
            if (!leaving.contains(arc)) kept.push_back(std::move(list[arc]));
        kept.insert(kept.begin() + place, joining.begin(), joining.end());
        require_body_first(kept);
        if (!kept.empty()) kept.front().op = Token::unite;
        list = std::move(kept);
    };
    if (auto listed = changed_as_list(combination, splice)) return *listed;

    std::size_t arc = 0;
    Combination rest =
        without_members(combination, [&](const Member&) { return leaving.contains(arc++); });
    require_same_cutters(combination, leaving, rest);
    if (place == 0) require_body_first(joining);
    if (joining.empty()) return rest;
    std::vector<Member> members = rest.members.to_vector();
    std::vector<Token> tokens = rest.tokens.to_vector();
    const Combination front = chain_of(joining);
    std::vector<Token> added = front.tokens.to_vector();
    if (place > 0)
        added.insert(added.begin() + 1, joining.front().op);
    else if (!tokens.empty())
        tokens.insert(tokens.begin() + 1, Token::unite);
    tokens.insert(tokens.begin() + token_of(tokens, place), added.begin(), added.end());
    members.insert(members.begin() + place, front.members.begin(), front.members.end());
    return {std::move(members), std::move(tokens)};
}

std::size_t after_removal(std::size_t arc, const Arcs& leaving) {
    return arc - std::distance(leaving.begin(), leaving.lower_bound(arc));
}

/// Works out a move in full, and then makes it.
class Move {
public:
    Move(Database& database, std::span<const std::string> paths) : database_(database) {
        // Two paths through a shared combination may end in the same arc.
        for (ResolvedPath& source : outermost(resolve_places(database, paths)))
            if (is_top(source) ||
                leaving_[parent_of(source).name()].insert(source.arcs.back()).second)
                sources_.push_back(std::move(source));
    }

    std::vector<std::string> to_top() {
        take_out({});
        std::vector<std::string> paths;
        for (const ResolvedPath& source : sources_) {
            const std::string& name = name_at(source);
            const Mat4 matrix = source.world_from_last();
            const std::string path = full_path(name);
            const bool is_shared =
                !users_of(database_, name).empty() || std::ranges::find(paths, path) != paths.end();
            if (is_shared)
                throw Error(fmt::format("{} is used elsewhere too, so it cannot be a top; move it "
                                        "into a group instead",
                                        name));
            if (!matrix.isIdentity(0)) database_.put(moved(database_.at(name), matrix));
            paths.push_back(path);
        }
        return paths;
    }

    std::vector<std::string> into(ResolvedPath destination, const std::string& before) {
        const ObjectPtr holder = combination_at(database_, name_at(destination));
        const Combination& old = *holder->combination();
        const std::optional<std::size_t> next =
            before.empty() ? old.members.size() : find_member(old, before);
        if (!next) throw Error(fmt::format("{} is not a member of {}", before, holder->name()));
        const List joining = entries_for(destination);
        const std::size_t place = after_removal(*next, leaving_[holder->name()]);
        take_out(holder->name());
        Combination joined = rearranged(old, leaving_[holder->name()], place, joining);
        const std::vector<std::string> steps = member_steps(joined);
        if (joined != old) database_.put(holder->with_body(Body::of(std::move(joined))));

        // The way there may have lost a namesake, and so be spelt differently now.
        for (std::size_t i = 0; i < destination.arcs.size(); ++i) {
            ObjectPtr& above = destination.objects[i];
            destination.arcs[i] = after_removal(destination.arcs[i], leaving_[above->name()]);
            above = database_.at(above->name());
        }
        const std::string way = destination.path() + '/';
        std::vector<std::string> paths;
        paths.reserve(joining.size());
        for (std::size_t i = 0; i < joining.size(); ++i) paths.push_back(way + steps[place + i]);
        return paths;
    }

private:
    List entries_for(const ResolvedPath& destination) const {
        const Object& holder = *destination.objects.back();
        // A cutter that is dropped on an assembly is not meant to cut all of it.
        const bool is_assembly = std::ranges::none_of(destination.objects, &Object::is_region) &&
                                 only_unites(*holder.combination());
        std::map<const Object*, std::vector<Token>> operators;
        std::vector<std::string> names;
        List entries;
        for (const ResolvedPath& source : sources_) {
            const std::string& name = names.emplace_back(name_at(source));
            Token op = Token::unite;
            if (!is_top(source) && !is_assembly) {
                std::vector<Token>& known = operators[&parent_of(source)];
                if (known.empty()) known = member_operators(*parent_of(source).combination());
                op = known[source.arcs.back()];
            }
            entries.push_back({op, {name, matrix_for(source, destination)}});
        }
        require_no_cycle(database_, holder.name(), names);
        return entries;
    }

    static Mat4 matrix_for(const ResolvedPath& source, const ResolvedPath& destination) {
        // What the two ways share is left out, so that it adds no rounding.
        const std::size_t shared = std::max<std::size_t>(common_length(source, destination), 1) - 1;
        const auto rest_of = [shared](const ResolvedPath& path) {
            return ResolvedPath{{path.objects.begin() + shared, path.objects.end()},
                                {path.arcs.begin() + shared, path.arcs.end()}}
                .world_from_last();
        };
        const Mat4 matrix = rest_of(destination).inverse() * rest_of(source);
        if (const std::string_view problem = matrix_problem(matrix); !problem.empty())
            throw Error(fmt::format("{} could not stay where it is within {}: {}", name_at(source),
                                    name_at(destination), problem));
        return matrix.isIdentity(1e-13) ? Mat4::Identity() : matrix;
    }

    void take_out(const std::string& except_from) {
        for (const auto& [name, arcs] : leaving_)
            if (const ObjectPtr holder = database_.at(name); name != except_from)
                database_.put(
                    holder->with_body(Body::of(rearranged(*holder->combination(), arcs, 0, {}))));
    }

    Database& database_;
    std::vector<ResolvedPath> sources_;
    std::map<std::string, Arcs> leaving_;
};

} // namespace

void set_operator(Database& database, const std::string& path, Token op) {
    const ResolvedPath resolved = resolve_path(database, path);
    const std::string& name = name_at(resolved);
    if (is_top(resolved))
        throw Error(fmt::format("{} needs the path of the combination that holds it", name));
    const Object& holder = parent_of(resolved);
    if (member_operators(*holder.combination())[resolved.arcs.back()] == op) return;
    if (resolved.arcs.back() == 0)
        throw Error(fmt::format("{} is the first member of {}, so there is nothing before it to "
                                "cut; move it further down first",
                                name, holder.name()));
    database.put(
        holder.with_body(Body::of(with_operator(*holder.combination(), resolved.arcs.back(), op))));
}

std::vector<std::string> reparent(Database& database, std::span<const std::string> paths,
                                  const std::string& destination, const std::string& before) {
    Move move(database, paths);
    return split_path(destination).empty() ? move.to_top()
                                           : move.into(resolve_path(database, destination), before);
}

} // namespace mortise
