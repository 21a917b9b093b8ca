#include "mortise/model/combination.h"

#include "mortise/math/error.h"

#include <fmt/core.h>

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
    return appended({}, list);
}

Combination appended(Combination combination, std::span<const ListedMember> entries) {
    auto& [members, tokens] = combination;
    // The unions at the end all have the last term in their right operand, so they must wait
    // until that term is complete.
    std::size_t waiting_unions = 0;
    if (!tokens.empty() && !entries.empty() && entries[0].op != Token::unite) {
        while (tokens[tokens.size() - 1 - waiting_unions] == Token::unite) ++waiting_unions;
        if (waiting_unions > 0) tokens = std::vector(tokens.begin(), tokens.end() - waiting_unions);
    }
    const auto end_term = [&tokens = tokens, &waiting_unions] {
        for (; waiting_unions > 0; --waiting_unions) tokens.push_back(Token::unite);
    };
    for (const auto& [op, member] : entries) {
        const bool starts_term = op == Token::unite || members.empty();
        if (starts_term) end_term();
        tokens.push_back(Token::leaf);
        if (!starts_term)
            tokens.push_back(op);
        else if (!members.empty())
            waiting_unions = 1;
        members.push_back(member);
    }
    end_term();
    return combination;
}

Combination appended(Combination combination, const ListedMember& entry) {
    return appended(std::move(combination), std::span(&entry, 1));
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
