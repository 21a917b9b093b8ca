#include "mortise/edit/rewrite.h"

#include "mortise/edit/members.h"
#include "mortise/edit/objects.h"
#include "mortise/edit/places.h"
#include "mortise/math/error.h"
#include "mortise/model/path_steps.h"

#include <fmt/core.h>

namespace mortise {
namespace {

constexpr std::size_t no_member = SIZE_MAX;

/// A tree in postfix that is being written, in which a value may be empty.
template <class Label> class TreeWriter {
public:
    void begin_value() { starts_.emplace_back(members_.size(), tokens_.size()); }
    bool is_empty() const { return starts_.back().first == members_.size(); }

    /// Joins a member to the newest value, or is the whole of it if that is empty.
    void extend(Token op, const Member& member, const Label& label) {
        const bool is_first = is_empty();
        members_.push_back(member);
        labels_.push_back(label);
        tokens_.push_back(Token::leaf);
        if (!is_first) tokens_.push_back(op);
    }

    void apply(Token op) {
        const bool has_right = !is_empty();
        if (op == Token::complement) {
            if (has_right) tokens_.push_back(op);
            return;
        }
        const std::size_t right_start = starts_.back().first;
        starts_.pop_back();
        const bool has_left = starts_.back().first < right_start;
        if (has_left && has_right) {
            tokens_.push_back(op);
        } else if (!has_left && op == Token::subtract) {
            // A hole must not turn solid because what it was in has gone.
            members_.resize(right_start);
            labels_.resize(right_start);
            tokens_.resize(starts_.back().second);
        }
    }

    std::pair<Combination, std::vector<Label>> take() {
        return {Combination{std::move(members_), std::move(tokens_)}, std::move(labels_)};
    }

private:
    std::vector<Member> members_;
    std::vector<Label> labels_;
    std::vector<Token> tokens_;
    std::vector<std::pair<std::size_t, std::size_t>> starts_; ///< in members and in tokens
};

} // namespace

void Rewrite::unshare(const ResolvedPath& place, std::size_t first_depth) {
    const auto count_uses_by = [this](const Object& object) {
        for (const std::string& name : references(object)) ++use_counts_[name];
    };
    ResolvedPath way = followed_again(place);
    for (std::size_t depth = std::max<std::size_t>(first_depth, 1); depth < way.objects.size();
         ++depth) {
        if (use_counts_.empty())
            for (const ObjectPtr& object : database_.objects()) count_uses_by(*object);
        ObjectPtr& shared = way.objects[depth];
        if (use_counts_[shared->name()] <= 1) continue;
        --use_counts_[shared->name()];
        shared = shared->with_name(fresh_name(shared->name()));
        database_.put(shared);
        count_uses_by(*shared);
        std::size_t index = 0;
        database_.put(with_arcs(*way.objects[depth - 1], [&](Member& arc) {
            if (index++ == way.arcs[depth - 1]) arc.name = shared->name();
        }));
    }
}

void Rewrite::unshare_above(const ResolvedPath& place, std::size_t first_depth) {
    if (!is_top(place)) unshare(shortened(place, place.arcs.size()), first_depth);
}

ResolvedPath Rewrite::followed_again(ResolvedPath place) const {
    place.objects[0] = database_.at(place.objects[0]->name());
    for (std::size_t step = 0; step < place.arcs.size(); ++step)
        place.objects[step + 1] =
            database_.at(place.objects[step]->combination()->members[place.arcs[step]].name);
    return place;
}

void Rewrite::take_out(const ResolvedPath& place) {
    if (is_top(place))
        loosened_.insert(name_at(place));
    else
        take_out(parent_of(place).name(), place.arcs.back());
}

void Rewrite::take_out(const std::string& parent, std::size_t member) {
    drafts_[parent].removed.insert(member);
}

void Rewrite::discard(const std::string& name) {
    discarded_.insert(name);
}

void Rewrite::add_beside(const ResolvedPath& place, Member member) {
    std::vector<Member>& added = drafts_[parent_of(place).name()].beside[place.arcs.back()];
    results_.push_back({place, added.size()});
    added.push_back(std::move(member));
}

void Rewrite::operate(const std::string& combination, std::size_t token, ListedMember operation) {
    drafts_[combination].operations[token].push_back(std::move(operation));
}

void Rewrite::build(const Object& object, Draft& draft) const {
    const auto& [members, tokens] = *object.combination();
    TreeWriter<Origin> tree;
    const auto write_member = [&](std::size_t member, Token op) {
        const auto write = [&](const Member& written, const Origin& origin) {
            if (op != Token::subtract || !tree.is_empty()) tree.extend(op, written, origin);
        };
        if (!draft.removed.contains(member) && !discarded_.contains(members[member].name))
            write(members[member], {member, std::nullopt});
        if (const auto added = draft.beside.find(member); added != draft.beside.end())
            for (std::size_t nth = 0; nth < added->second.size(); ++nth)
                write(added->second[nth], {member, nth});
    };
    for (std::size_t at = 0, member = 0; at < tokens.size(); ++at) {
        if (tokens[at] != Token::leaf) {
            tree.apply(tokens[at]);
        } else if (at + 1 < tokens.size() && tokens[at + 1] == Token::subtract &&
                   !draft.operations.contains(at)) {
            // a - b - c is a plain list of members, which a - (b u c) is not.
            write_member(member++, tokens[++at]);
        } else {
            tree.begin_value();
            write_member(member++, Token::unite);
        }
        const auto operations = draft.operations.find(at);
        if (operations == draft.operations.end()) continue;
        if (tree.is_empty())
            throw Error(fmt::format("nothing would be left of that part of {}", object.name()));
        for (const auto& [op, operand] : operations->second)
            tree.extend(op, operand, {no_member, std::nullopt});
    }
    std::tie(draft.result, draft.origins) = tree.take();
}

void Rewrite::settle_drafts() {
    const auto is_discarded = [this](const Member& member) {
        return discarded_.contains(member.name);
    };
    // Each round may leave more combinations empty.
    for (std::size_t known = no_member; known != discarded_.size();) {
        known = discarded_.size();
        if (known > 0)
            for (const ObjectPtr& object : database_.objects())
                if (object->combination() &&
                    std::ranges::any_of(object->combination()->members, is_discarded))
                    drafts_[object->name()];
        for (auto& [name, draft] : drafts_) {
            build(*database_.at(name), draft);
            if (draft.result.members.empty()) discarded_.insert(name);
        }
    }
}

std::optional<std::string> Rewrite::new_path(const Result& result) const {
    const auto& [objects, arcs] = result.place;
    if (discarded_.contains(objects[0]->name())) return std::nullopt;
    std::string path = '/' + objects[0]->name();
    for (std::size_t step = 0; step < arcs.size(); ++step) {
        path += '/';
        const auto draft = drafts_.find(objects[step]->name());
        if (draft == drafts_.end()) {
            path += member_step(*objects[step]->combination(), arcs[step]);
            continue;
        }
        const auto found = draft->second.steps.find(
            {arcs[step], step + 1 == arcs.size() ? result.addition : std::nullopt});
        if (found == draft->second.steps.end()) return std::nullopt;
        path += found->second;
    }
    return path;
}

void Rewrite::delete_unused() {
    for (const std::string& name : discarded_) {
        for (std::string& member : references(*database_.at(name)))
            loosened_.insert(std::move(member));
        remove(database_, name);
    }
    if (loosened_.empty()) return;
    std::vector<std::string> wanted;
    wanted.reserve(results_.size());
    for (const Result& result : results_) wanted.push_back(result.place.objects[0]->name());
    const Database kept(closure(database_, wanted));
    const std::vector<std::string> loose(loosened_.begin(), loosened_.end());
    for (const std::string& name : used_only_within(database_, loose))
        if (!kept.contains(name)) database_.erase(name);
}

std::vector<std::string> Rewrite::finish() {
    settle_drafts();
    for (auto& [name, draft] : drafts_) {
        const ObjectPtr before = database_.at(name);
        const SharedVector<Member>& members = before->combination()->members;
        std::vector<std::string> steps = member_steps(draft.result);
        std::vector<std::string> added;
        for (std::size_t index = 0; index < steps.size(); ++index) {
            const Origin& origin = draft.origins[index];
            draft.steps[origin] = std::move(steps[index]);
            if (origin.first == no_member || origin.second)
                added.push_back(draft.result.members[index].name);
        }
        for (std::size_t member = 0; member < members.size(); ++member)
            if (!draft.steps.contains({member, std::nullopt}))
                loosened_.insert(members[member].name);
        require_no_cycle(database_, name, added);
        if (draft.result != *before->combination())
            database_.put(before->with_body(Body::of(draft.result)));
    }
    delete_unused();

    std::vector<std::string> paths;
    for (const Result& result : results_)
        if (std::optional<std::string> path = new_path(result)) paths.push_back(std::move(*path));
    return paths;
}

} // namespace mortise
