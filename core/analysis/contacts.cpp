#include "mortise/analysis/contacts.h"

#include "mortise/analysis/pair_contact.h"
#include "mortise/boolean/membership.h"
#include "mortise/jobs/parallel.h"
#include "mortise/math/error.h"
#include "mortise/math/transform.h"

#include <fmt/core.h>

#include <algorithm>
#include <unordered_map>

namespace mortise {
namespace {

using Parts = std::vector<std::unique_ptr<const ContactPart>>;

/// Two solids in one relative position, however many pairs of instances stand so.
struct Question {
    Index a, b; ///< the regions of the first such pair
    Mat4 a_from_b;
    std::shared_ptr<const Meeting> answer = nullptr; ///< null if they have nothing in common
    std::string error = {};
};

std::vector<std::array<Index, 2>> neighbours(const SolvedScene& solved, const Parts& parts,
                                             const Progress& progress) {
    std::vector<Bounds> boxes(solved.solid_of.size());
    for (Index region = 0; region < boxes.size(); ++region)
        if (const Index solid = solved.solid_of[region]; solid != no_index)
            boxes[region] = transform_bounds(solved.scene.regions[region].world_from_region,
                                             parts[solid]->facets.bounds());
    const kernel::BoxIndex index(boxes);
    std::vector<std::array<Index, 2>> pairs;
    for (Index a = 0; a < boxes.size(); ++a) {
        progress.check();
        if (boxes[a].empty()) continue;
        const auto first = std::ssize(pairs);
        index.near(boxes[a], solved.options.tolerance.distance, [&](Index b) {
            if (a < b) pairs.push_back({a, b});
        });
        std::sort(pairs.begin() + first, pairs.end());
    }
    return pairs;
}

/// Positions that differ by rounding alone mostly get one key. If not, work is only done twice.
Hash key_of(Index a_solid, Index b_solid, const Mat4& a_from_b) {
    Hasher hasher;
    hasher.add(a_solid).add(b_solid);
    for (int row = 0; row < 3; ++row)
        for (int column = 0; column < 4; ++column)
            hasher.add(std::round(a_from_b(row, column) * (column == 3 ? 1e8 : 1e12)) + 0.0);
    return hasher.digest();
}

void answer(Question& question, const SolvedScene& solved, const Parts& parts,
            const Progress& progress) {
    EvaluateOptions options = solved.options;
    options.tree_from_clip = solved.scene.regions[question.a].world_from_region.inverse();
    try {
        Meeting meeting =
            meet(*parts[solved.solid_of[question.a]], *parts[solved.solid_of[question.b]],
                 question.a_from_b, options, progress);
        if (meeting.kind != Contact::none)
            question.answer = std::make_shared<const Meeting>(std::move(meeting));
    } catch (const Error& error) {
        question.error = error.what();
    }
}

} // namespace

SolvedScene solve_for_contacts(Scene scene, Evaluator& evaluator, EvaluateOptions options,
                               Progress& progress) {
    // The box itself would leave nothing of a ground that everything stands on.
    if (scene.bounds.finite()) options.clip = scene.bounds.grown(scene.bounds.diagonal() / 16);
    return solve(std::move(scene), evaluator, options, progress);
}

Contacts find_contacts(const SolvedScene& solved, Progress& progress) {
    Parts parts(solved.solids.size());
    for_each_index(parts.size(), 16, [&](std::size_t i) {
        progress.check();
        parts[i] = std::make_unique<const ContactPart>(solved.solids[i], solved.options.tolerance);
    });

    const std::vector<RegionInstance>& regions = solved.scene.regions;
    const std::vector<std::array<Index, 2>> pairs = neighbours(solved, parts, progress);
    std::vector<Question> questions;
    std::vector<Index> question_of;
    std::unordered_map<Hash, Index> asked;
    for (const auto& [a, b] : pairs) {
        progress.check();
        const Mat4 &first = regions[a].world_from_region, &second = regions[b].world_from_region;
        const Mat4 a_from_b = first == second ? Mat4::Identity() : Mat4(first.inverse() * second);
        const auto [entry, is_new] = asked.try_emplace(
            key_of(solved.solid_of[a], solved.solid_of[b], a_from_b), questions.size());
        if (is_new) questions.push_back({a, b, a_from_b});
        question_of.push_back(entry->second);
    }

    progress.expect(questions.size());
    for_each_index(questions.size(), 1, [&](std::size_t i) {
        progress.check();
        answer(questions[i], solved, parts, progress);
        progress.advance();
    });

    Contacts found;
    for (std::size_t i = 0; i < pairs.size(); ++i) {
        const auto [a, b] = pairs[i];
        const Question& question = questions[question_of[i]];
        if (question.answer) found.list.push_back({a, b, question.answer});
        if (!question.error.empty())
            found.errors.push_back(
                fmt::format("{} with {}: {}", regions[a].path, regions[b].path, question.error));
    }
    return found;
}

bool share_volume(const CsgTree& a, const CsgTree& b, const EvaluateOptions& options,
                  const Progress& progress) {
    if (a.tokens.empty() || b.tokens.empty() || !bounds(a).overlaps(bounds(b))) return false;
    if (!is_null(combine(a, Token::intersect, b), options, progress)) return true;
    // Facets miss an overlap that is shallower than their sag.
    EvaluateOptions clipped = options;
    const Bounds common = bounds(a).intersection(bounds(b));
    if (!common.finite()) return false;
    clipped.clip = common.grown(common.diagonal());
    const auto solve_one = [&](const CsgTree& tree) {
        const auto boundary = std::make_shared<const Boundary>(evaluate(tree, clipped, progress));
        return SolvedScene::Solid{std::make_shared<const CsgTree>(tree), boundary,
                                  chording_of(tree, *boundary, options.tolerance)};
    };
    const SolvedScene::Solid first = solve_one(a), second = solve_one(b);
    return meet({first, options.tolerance}, {second, options.tolerance}, Mat4::Identity(), clipped,
                progress)
               .kind == Contact::volume;
}

} // namespace mortise
