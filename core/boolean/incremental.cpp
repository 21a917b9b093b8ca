#include "mortise/boolean/incremental.h"

#include "mortise/boolean/operands.h"
#include "mortise/boolean/splice.h"

#include <algorithm>

namespace mortise {
namespace {

/// A tree with some of its leaves taken as empty, and simplified accordingly.
struct Pruned {
    CsgTree tree;
    std::vector<Index> original; // for each leaf
};

/// For a tree without complements.
template <class Keep> Pruned pruned(const CsgTree& tree, const Keep& keep) {
    struct Start {
        std::size_t token, leaf;
    };
    Pruned result;
    std::vector<Token>& tokens = result.tree.tokens;
    std::vector<Start> stack;
    Index leaf = 0;
    for (const Token token : tree.tokens) {
        if (token == Token::leaf) {
            stack.push_back({tokens.size(), result.original.size()});
            if (tree.leaves[leaf].primitive && keep(leaf)) {
                tokens.push_back(token);
                result.original.push_back(leaf);
            }
            ++leaf;
            continue;
        }
        const Start right = stack.back();
        stack.pop_back();
        const Start left = stack.back();
        const bool has_left = left.token < right.token, has_right = right.token < tokens.size();
        if (has_left && has_right) {
            tokens.push_back(token);
        } else if (token == Token::intersect || (token == Token::subtract && !has_left)) {
            tokens.resize(left.token);
            result.original.resize(left.leaf);
        }
    }
    for (const Index i : result.original)
        result.tree.leaves.push_back({tree.leaves[i].primitive, {}});
    return result;
}

/// Which leaves of one tree are those of another: no_index for the others.
struct Match {
    std::vector<Index> after_of, before_of;
};

bool same(const PrimitivePtr& a, const PrimitivePtr& b) {
    return a == b || (a && b && a->hash() == b->hash());
}

/// Nothing unless the trees are the same once their other leaves are gone.
std::optional<Match> match_leaves(const CsgTree& before, const CsgTree& after) {
    const std::size_t old_count = before.leaves.size(), new_count = after.leaves.size();
    Match match{std::vector(old_count, no_index), std::vector(new_count, no_index)};
    const auto pair_up = [&](Index i, Index j) {
        if (!same(before.leaves[i].primitive, after.leaves[j].primitive)) return false;
        match.after_of[i] = j;
        match.before_of[j] = i;
        return true;
    };
    if (old_count == new_count) {
        for (Index i = 0; i < old_count; ++i) pair_up(i, i);
        // A leaf whose operator has changed counts as changed itself.
        Index leaf = no_index;
        for (std::size_t i = 0; i < after.tokens.size(); ++i) {
            if (after.tokens[i] == Token::leaf) ++leaf;
            if (before.tokens[i] != after.tokens[i])
                match.after_of[leaf] = match.before_of[leaf] = no_index;
        }
    } else {
        std::size_t head = 0, left = std::min(old_count, new_count);
        for (; left > 0 && pair_up(head, head); --left) ++head;
        for (Index tail = 1; left > 0 && pair_up(old_count - tail, new_count - tail); --left)
            ++tail;
    }
    Pruned was = pruned(before, [&](Index i) { return match.after_of[i] != no_index; });
    const Pruned is = pruned(after, [&](Index i) { return match.before_of[i] != no_index; });
    for (Index& leaf : was.original) leaf = match.after_of[leaf];
    if (was.tree.tokens != is.tree.tokens || was.original != is.original) return std::nullopt;
    return match;
}

Bounds changed_box(const CsgTree& tree, const std::vector<Index>& matches) {
    Bounds box;
    for (std::size_t i = 0; i < tree.leaves.size(); ++i)
        if (matches[i] == no_index && tree.leaves[i].primitive)
            box.add(tree.leaves[i].primitive->bounds());
    return box;
}

/// The neighbourhood of an edit, evaluated, with its leaves numbered as in the whole tree.
Evaluation evaluate_part(const Pruned& part, std::size_t leaf_count, const EvaluateOptions& options,
                         const Progress& progress) {
    Evaluation result = evaluate_for_editing(part.tree, options, progress);
    for (FaceOrigin& face : result.boundary.faces) face.leaf = part.original[face.leaf];
    std::vector<std::uint64_t> forms(leaf_count, 0);
    for (std::size_t i = 0; i < part.original.size(); ++i)
        forms[part.original[i]] = result.leaf_forms[i];
    result.leaf_forms = std::move(forms);
    return result;
}

/// The forms of the new tree's leaves, unless the neighbourhood is welded otherwise than the whole.
std::optional<std::vector<std::uint64_t>> merged_forms(const Evaluation& known,
                                                       const Evaluation& was, const Evaluation& is,
                                                       const Match& match) {
    const auto agree = [](std::uint64_t a, std::uint64_t b) { return a == 0 || b == 0 || a == b; };
    std::vector<std::uint64_t> forms = is.leaf_forms;
    for (std::size_t i = 0; i < known.leaf_forms.size(); ++i) {
        const std::uint64_t form = known.leaf_forms[i];
        if (!agree(form, was.leaf_forms[i])) return std::nullopt;
        if (match.after_of[i] == no_index || form == 0) continue;
        if (!agree(form, forms[match.after_of[i]])) return std::nullopt;
        forms[match.after_of[i]] = form;
    }
    return forms;
}

} // namespace

std::optional<Evaluation> reevaluate(const CsgTree& before, const Evaluation& known,
                                     const CsgTree& after, const EvaluateOptions& options,
                                     const Progress& progress, double greatest_share) {
    for (const CsgTree* tree : {&before, &after})
        if (std::ranges::count(tree->tokens, Token::complement) > 0) return std::nullopt;
    const std::optional<Match> match = match_leaves(before, after);
    if (!match) return std::nullopt;
    Bounds changed = changed_box(before, match->after_of);
    changed.add(changed_box(after, match->before_of));
    if (!changed.finite() || kernel::may_be_unbounded(before) || kernel::may_be_unbounded(after))
        return std::nullopt;
    changed = changed.grown(changed.diagonal() / 50 + 10 * options.tolerance.distance);

    const auto is_mended_in = [](const Evaluation& evaluation, const Bounds& place) {
        return std::ranges::any_of(evaluation.mended,
                                   [&](const Bounds& box) { return box.overlaps(place); });
    };
    if (is_mended_in(known, changed)) return std::nullopt;

    const double most_facets = greatest_share * kernel::facet_estimate(after, options.tolerance);
    // An edge that the edit changes may run on to leaves that are not near it; those then join in.
    Bounds reach = changed;
    for (int attempt = 0; attempt < 3; ++attempt) {
        const auto part_of = [&](const CsgTree& tree) {
            return pruned(
                tree, [&](Index i) { return tree.leaves[i].primitive->bounds().overlaps(reach); });
        };
        const Pruned old_part = part_of(before), new_part = part_of(after);
        if (kernel::facet_estimate(new_part.tree, options.tolerance) > most_facets ||
            kernel::may_be_unbounded(old_part.tree) || kernel::may_be_unbounded(new_part.tree))
            return std::nullopt;
        const Evaluation was = evaluate_part(old_part, before.leaves.size(), options, progress);
        const Evaluation is = evaluate_part(new_part, after.leaves.size(), options, progress);
        auto forms = merged_forms(known, was, is, *match);
        if (!forms || is_mended_in(was, changed) || is_mended_in(is, changed)) return std::nullopt;

        kernel::Spliced spliced =
            kernel::splice(known.boundary, was.boundary, is.boundary, changed, match->after_of,
                           kernel::sliver_size(options.tolerance), progress);
        if (spliced.boundary && !is_mended_in(known, spliced.replaced))
            return Evaluation{std::move(*spliced.boundary), std::move(*forms), known.mended};
        if (spliced.unmatched.empty()) break;
        reach.add(spliced.unmatched.grown(10 * options.tolerance.distance));
    }
    return std::nullopt;
}

} // namespace mortise
