#include "mortise/model/combination.h"

#include "mortise/math/error.h"

#include <fmt/core.h>

#include <utility>

namespace mortise {

Member::Member(std::string member_name, const Mat4& parent_from_member)
    : name(std::move(member_name)) {
    if (parent_from_member != Mat4::Identity())
        stored_matrix = std::make_shared<const Mat4>(parent_from_member);
}

bool Member::operator==(const Member& other) const {
    return name == other.name &&
           (stored_matrix == other.stored_matrix || matrix() == other.matrix());
}

void validate(const Combination& combination) {
    if (combination.members.size() > member_limit)
        throw Error(fmt::format("it has {} members, and the limit for one combination is {}",
                                combination.members.size(), member_limit));
    std::size_t depth = 0;
    std::size_t leaves = 0;
    for (const Token token : combination.tokens) {
        if (token < Token::leaf || token > Token::complement)
            throw Error(fmt::format("its tree has the unknown operator {}", int(token)));
        if (token == Token::leaf) {
            ++depth;
            ++leaves;
        } else if (depth < (token == Token::complement ? 1 : 2)) {
            throw Error("an operator in its tree lacks an operand");
        } else if (token != Token::complement) {
            --depth;
        }
    }
    if (leaves != combination.members.size() || depth > 1)
        throw Error("its tree does not join up its members");
}

Combination from_list(std::span<const ListedMember> list) {
    std::vector<Member> members;
    std::vector<Token> tokens;
    bool union_pending = false;
    for (const auto& [op, member] : list) {
        if (members.empty()) {
            tokens.push_back(Token::leaf);
        } else if (op == Token::unite) {
            if (std::exchange(union_pending, true)) tokens.push_back(Token::unite);
            tokens.push_back(Token::leaf);
        } else {
            tokens.insert(tokens.end(), {Token::leaf, op});
        }
        members.push_back(member);
    }
    if (union_pending) tokens.push_back(Token::unite);
    return {std::move(members), std::move(tokens)};
}

Combination appended(Combination combination, const ListedMember& entry) {
    const bool first = combination.members.empty();
    combination.members.push_back(entry.member);
    if (first || entry.op == Token::unite || combination.tokens.back() != Token::unite) {
        combination.tokens.push_back(Token::leaf);
        if (!first) combination.tokens.push_back(entry.op);
        return combination;
    }
    // The unions at the end all have the last term in their right operand.
    std::vector<Token> tokens = combination.tokens.to_vector();
    auto after_last_term = tokens.end();
    while (after_last_term[-1] == Token::unite) --after_last_term;
    tokens.insert(after_last_term, {Token::leaf, entry.op});
    combination.tokens = std::move(tokens);
    return combination;
}

std::vector<Token> member_operators(const Combination& combination) {
    std::vector<Token> operators;
    std::vector<std::size_t> first_members;
    for (const Token token : combination.tokens) {
        if (token == Token::leaf) {
            first_members.push_back(operators.size());
            operators.push_back(Token::unite);
        } else if (token != Token::complement) {
            operators[first_members.back()] = token;
            first_members.pop_back();
        }
    }
    return operators;
}

std::vector<bool> operand_flags(const Combination& combination) {
    // Backwards, an operator comes before its right operand, and that before the left one.
    std::vector<bool> flags(combination.members.size());
    std::vector<bool> pending{false};
    for (std::size_t at = combination.tokens.size(), member = flags.size(); at-- > 0;) {
        const Token token = combination.tokens[at];
        const bool within = pending.back();
        if (token == Token::leaf) {
            flags[--member] = within;
            pending.pop_back();
        } else if (token != Token::complement) {
            pending.push_back(within || token != Token::unite);
        }
    }
    return flags;
}

bool has_rare_operators(const Combination& combination) {
    return std::ranges::any_of(combination.tokens, [](Token token) {
        return token == Token::exclusive_or || token == Token::complement;
    });
}

bool is_flat(const Combination& combination) {
    if (has_rare_operators(combination)) return false;
    enum class Form : std::uint8_t { member, term, sum };
    std::vector<Form> stack;
    for (const Token token : combination.tokens) {
        if (token == Token::leaf) {
            stack.push_back(Form::member);
            continue;
        }
        const Form right = stack.back();
        stack.pop_back();
        if (token != Token::unite && (right != Form::member || stack.back() == Form::sum))
            return false;
        stack.back() = token == Token::unite ? Form::sum : Form::term;
    }
    return true;
}

std::vector<Index> subtree_starts(const Combination& combination) {
    std::vector<Index> starts;
    starts.reserve(combination.tokens.size());
    for (const Token token : combination.tokens) {
        if (token == Token::leaf)
            starts.push_back(starts.size());
        else if (token == Token::complement)
            starts.push_back(starts.back());
        else
            starts.push_back(starts[starts.back() - 1]);
    }
    return starts;
}

Combination without_members(const Combination& combination,
                            const std::function<bool(const Member&)>& unwanted) {
    std::vector<Member> members;
    std::vector<Token> tokens;
    std::vector<bool> survives;
    const Member* member = combination.members.begin();
    for (const Token token : combination.tokens) {
        bool kept = false;
        if (token == Token::leaf) {
            kept = !unwanted(*member);
            if (kept) members.push_back(*member);
            survives.push_back(kept);
            ++member;
        } else if (token == Token::complement) {
            kept = survives.back();
        } else {
            const bool right = survives.back();
            survives.pop_back();
            kept = right && survives.back();
            survives.back() = right || survives.back();
        }
        if (kept) tokens.push_back(token);
    }
    return {std::move(members), std::move(tokens)};
}

} // namespace mortise
