#include "mortise/edit/overlap_fix.h"

#include "mortise/analysis/contacts.h"
#include "mortise/analysis/prune.h"
#include "mortise/edit/facetize.h"
#include "mortise/edit/fresh_names.h"
#include "mortise/math/error.h"
#include "mortise/model/hierarchy.h"

#include <fmt/core.h>

#include <algorithm>
#include <ranges>

namespace mortise {
namespace {

/// A path by the places of its members, which still holds when objects on it give way to copies.
struct Way {
    std::string root;
    std::vector<std::size_t> arcs;

    /// From object `first` on.
    ResolvedPath resolve(const Database& database, std::size_t first) const {
        ResolvedPath path{{database.at(root)}, arcs};
        for (const std::size_t arc : arcs)
            path.objects.push_back(
                database.at(path.objects.back()->combination()->members[arc].name));
        path.objects.erase(path.objects.begin(), path.objects.begin() + std::ptrdiff_t(first));
        path.arcs.erase(path.arcs.begin(), path.arcs.begin() + std::ptrdiff_t(first));
        return path;
    }
};

struct Case {
    Way loser, winner;
    std::size_t depth; ///< of the lowest assembly that holds both, or zero
};

Case case_of(const Database& database, const Dispute& dispute) {
    const auto way_to = [&](const std::string& path) {
        ResolvedPath resolved = resolve_path(database, path);
        return Way{resolved.objects.front()->name(), std::move(resolved.arcs)};
    };
    Case found{way_to(dispute.loser), way_to(dispute.winner), 0};
    if (found.loser.root != found.winner.root) return found;
    const auto [own, other] = std::ranges::mismatch(found.loser.arcs, found.winner.arcs);
    if (own == found.loser.arcs.end() || other == found.winner.arcs.end())
        throw Error(fmt::format("{} and {} are not two regions", dispute.loser, dispute.winner));
    found.depth = own - found.loser.arcs.begin();
    return found;
}

/// The operands of the unions at the top of the tree, in order.
std::vector<CsgTree> terms_of(const CsgTree& tree) {
    std::vector<CsgTree> terms;
    auto leaf = tree.leaves.rbegin();
    int lacking = 0; // operands that the last term still needs
    for (const Token token : std::views::reverse(tree.tokens)) {
        if (lacking == 0 && token == Token::unite) continue;
        if (lacking == 0) terms.emplace_back();
        lacking = std::max(lacking, 1) + (token == Token::leaf ? -1 : token != Token::complement);
        terms.back().tokens.push_back(token);
        if (token == Token::leaf) terms.back().leaves.push_back(*leaf++);
    }
    for (CsgTree& term : terms) {
        std::ranges::reverse(term.tokens);
        std::ranges::reverse(term.leaves);
    }
    std::ranges::reverse(terms);
    return terms;
}

class Settler {
public:
    Settler(Database& database, const EvaluateOptions& options, const Progress& progress)
        : database_(database), names_(database), options_(options), progress_(progress) {}

    void settle(const Case& dispute) {
        const ResolvedPath loser = dispute.loser.resolve(database_, dispute.depth);
        const std::vector<CsgTree> cutters =
            cutters_of(solid_at(loser), solid_at(dispute.winner.resolve(database_, dispute.depth)));
        if (cutters.empty()) return;
        // Now, while the paths of their leaves still lead somewhere.
        const Combination cut = with_cutters(loser, cutters);
        const ObjectPtr region = make_own(loser);
        database_.put(region->with_body(Body::of(cut)));
        ++settlement.cuts;
    }

    Settlement settlement;

private:
    CsgTree solid_at(const ResolvedPath& path) const {
        const std::string name = path.path();
        const Scene scene =
            expand(database_, {&name, 1}, {.tolerance = options_.tolerance}, progress_);
        if (scene.regions.size() != 1 || scene.regions.front().path != name)
            throw Error(name + " is not a region");
        return union_in_world(scene);
    }

    /// A leaf that has no volume in common with the loser makes no difference within it.
    std::vector<CsgTree> cutters_of(const CsgTree& loser, const CsgTree& winner) const {
        const std::vector<Bounds> own_boxes = leaf_boxes(loser);
        const auto reaches = [&](const CsgTree& tree) {
            return share_volume(pruned_to(loser.tokens, loser.leaves, own_boxes, bounds(tree)),
                                tree, options_, progress_);
        };
        std::vector<Bounds> boxes = leaf_boxes(winner);
        for (std::size_t i = 0; i < boxes.size(); ++i)
            if (!boxes[i].empty() && !reaches(CsgTree::of(winner.leaves[i].primitive)))
                boxes[i] = {};
        std::vector<CsgTree> terms =
            terms_of(pruned_to(winner.tokens, winner.leaves, boxes, Bounds::everything()));
        std::erase_if(
            terms, [&](const CsgTree& term) { return term.leaves.size() > 1 && !reaches(term); });
        return terms;
    }

    Combination with_cutters(const ResolvedPath& loser, std::span<const CsgTree> cutters) const {
        std::vector<Member> members{loser.objects.back()->name()};
        std::vector<Token> tokens{Token::leaf};
        if (const Combination* own = loser.objects.back()->combination()) {
            members = own->members.to_vector();
            tokens = own->tokens.to_vector();
        }
        const Mat4 world_from_loser = loser.world_from_last();
        for (const CsgTree& cutter : cutters) {
            for (const CsgTree::Leaf& leaf : cutter.leaves) {
                if (!leaf.primitive) throw Error(loser.path() + " lies wholly within a complement");
                const ResolvedPath path = resolve_path(database_, leaf.path);
                const Mat4 world_from_leaf = path.world_from_last();
                members.emplace_back(path.objects.back()->name(),
                                     world_from_leaf == world_from_loser
                                         ? Mat4::Identity()
                                         : Mat4(world_from_loser.inverse() * world_from_leaf));
            }
            tokens.insert(tokens.end(), cutter.tokens.begin(), cutter.tokens.end());
            tokens.push_back(Token::subtract);
        }
        return {std::move(members), std::move(tokens)};
    }

    bool is_shared(const std::string& name) const {
        const std::vector<ObjectPtr> users = users_of(database_, name);
        return users.size() > 1 || std::ranges::count(references(*users.front()), name) > 1;
    }

    ObjectPtr stand_in_for(const Object& object) {
        if (object.combination()) {
            const std::string name = names_.take(object.name());
            settlement.notes.push_back(
                fmt::format("{} is used elsewhere too, so this instance is now its copy {}",
                            object.name(), name));
            return object.with_name(name);
        }
        const std::string name = names_.take(std::string(stem_of(object.name())) + ".r");
        settlement.notes.push_back(fmt::format("{} is now in the region {}", object.name(), name));
        Attributes attributes;
        Properties properties;
        properties.region = true;
        set_properties(attributes, properties);
        return Object::make(name, Body::of(Combination{{Member(object.name())}, {Token::leaf}}),
                            attributes);
    }

    /// The combination at the end of the path, which nothing else uses from the path's start on.
    ObjectPtr make_own(const ResolvedPath& path) {
        ObjectPtr parent = path.objects.front();
        if (!parent->combination())
            throw Error(parent->name() +
                        " is a primitive that is in no combination; put it in a region first");
        for (std::size_t step = 0; step < path.arcs.size(); ++step) {
            ObjectPtr object = path.objects[step + 1];
            if (!object->combination() || is_shared(object->name())) {
                object = stand_in_for(*object);
                const Combination& old = *parent->combination();
                std::vector<Member> members = old.members.to_vector();
                members[path.arcs[step]].name = object->name();
                database_.put(object);
                database_.put(
                    parent->with_body(Body::of(Combination{std::move(members), old.tokens})));
            }
            parent = object;
        }
        return parent;
    }

    Database& database_;
    FreshNames names_;
    const EvaluateOptions& options_;
    const Progress& progress_;
};

} // namespace

Settlement settle_overlaps(Database& database, std::span<const Dispute> disputes,
                           const EvaluateOptions& options, Progress& progress) {
    std::vector<Case> cases;
    for (const Dispute& dispute : disputes) cases.push_back(case_of(database, dispute));
    // Within a subassembly first, so that its copies need no mending of their own.
    std::ranges::stable_sort(cases, std::greater(), &Case::depth);
    progress.expect(cases.size());
    Settler settler(database, options, progress);
    for (const Case& dispute : cases) {
        settler.settle(dispute);
        progress.advance();
    }
    return std::move(settler.settlement);
}

} // namespace mortise
