#include "mortise/edit/members.h"

#include "mortise/edit/objects.h"
#include "mortise/math/error.h"
#include "mortise/model/path_steps.h"
#include "mortise/model/placement.h"

#include <fmt/core.h>

#include <climits>
#include <unordered_set>

namespace mortise {
namespace {

void change_attributes(Database& database, const ObjectPtr& object,
                       const std::function<void(Attributes&)>& change) {
    Attributes attributes = object->attributes();
    change(attributes);
    if (attributes != object->attributes())
        database.put(object->with_attributes(std::move(attributes)));
}

std::optional<Standard> standard_on(const Object& object, const std::string& key) {
    return object.combination() ? standard_attribute(key) : std::nullopt;
}

/// Dijkstra's shunting yard. Token::leaf stands for an open bracket on its stack.
class ExpressionParser {
public:
    explicit ExpressionParser(const Database& database) : database_(database) {}

    void add(std::string_view word) {
        while (!word.empty()) word.remove_prefix(wants_operand_ ? operand(word) : infix(word));
    }

    Combination finish() {
        if (wants_operand_) throw Error("the expression ends where it needs a name");
        flush_down_to(Token::unite);
        if (!waiting_.empty()) throw Error("a bracket is not closed");
        return {std::move(members_), std::move(tokens_)};
    }

private:
    // Both return how much of the word they used.
    std::size_t operand(std::string_view word) {
        std::string_view name = word;
        while (!database_.contains(name) && name.ends_with(')')) name.remove_suffix(1);
        if (!database_.contains(name)) {
            if (word[0] == '(') {
                waiting_.push_back(Token::leaf);
                return 1;
            }
            name = word.substr(0, word.find_first_of(" )"));
            if (word[0] == ' ') return 1;
            if (name.empty()) throw Error("a name is missing before a closing bracket");
            database_.at(name);
        }
        members_.emplace_back(std::string(name));
        tokens_.push_back(Token::leaf);
        wants_operand_ = false;
        return name.size();
    }

    std::size_t infix(std::string_view word) {
        if (word[0] == ' ') return 1;
        if (word[0] == ')') {
            flush_down_to(Token::unite);
            if (waiting_.empty()) throw Error("a bracket is closed that was not opened");
            waiting_.pop_back();
            return 1;
        }
        const std::optional<Token> op = parse_operator(word.substr(0, word.find_first_of(" (")));
        if (!op) throw Error(fmt::format("\"{}\" stands where u, - or + is needed", word));
        flush_down_to(*op);
        waiting_.push_back(*op);
        wants_operand_ = true;
        return 1;
    }

    /// Applies the waiting operators that bind at least as tightly as `op`.
    void flush_down_to(Token op) {
        for (; !waiting_.empty() && waiting_.back() != Token::leaf &&
               (op != Token::intersect || waiting_.back() == op);
             waiting_.pop_back())
            tokens_.push_back(waiting_.back());
    }

    const Database& database_;
    bool wants_operand_ = true;
    std::vector<Token> waiting_;
    std::vector<Member> members_;
    std::vector<Token> tokens_;
};

} // namespace

void RegionDefaults::give_to(Properties& properties) {
    properties.region_id = region_id;
    properties.air_code = air_code;
    properties.material_id = material_id;
    properties.los = los;
    if (air_code == 0 && region_id < INT_MAX) ++region_id;
}

ObjectPtr combination_at(const Database& database, const std::string& name) {
    ObjectPtr object = database.at(name);
    if (!object->combination()) throw Error(fmt::format("{} is not a combination", name));
    return object;
}

void add_members(Database& database, const std::string& name,
                 std::span<const ListedMember> members) {
    std::vector<std::string> names;
    for (const ListedMember& entry : members) names.push_back(entry.member.name);
    require_no_cycle(database, name, names);
    if (!database.contains(name)) {
        require_new_name(database, name);
        database.put(Object::make(name, Body::of(from_list(members))));
    } else if (const ObjectPtr object = combination_at(database, name); !members.empty()) {
        database.put(object->with_body(Body::of(appended(*object->combination(), members))));
    }
}

void remove_members(Database& database, const std::string& name,
                    std::span<const std::string> members) {
    const ObjectPtr object = combination_at(database, name);
    const std::unordered_set<std::string_view> unwanted(members.begin(), members.end());
    std::unordered_set<std::string_view> absent = unwanted;
    const std::vector<std::string> steps = member_steps(*object->combination());
    Combination rest = without_members(*object->combination(), [&](const Member& member) {
        const std::string& step = steps[&member - object->combination()->members.begin()];
        absent.erase(step);
        return unwanted.contains(member.name) || unwanted.contains(step);
    });
    for (const std::string& member : members)
        if (absent.contains(member))
            throw Error(fmt::format("{} is not a member of {}", member, name));
    database.put(object->with_body(Body::of(std::move(rest))));
}

void set_member_matrix(Database& database, const std::string& name, std::size_t member,
                       const Mat4& matrix) {
    const ObjectPtr object = combination_at(database, name);
    const Member& old = object->combination()->members[member];
    if (const std::string_view problem = matrix_problem(matrix); !problem.empty())
        throw Error(fmt::format("{} would vanish from {}: {}", old.name, name, problem));
    if (matrix == old.matrix()) return;
    std::size_t index = 0;
    database.put(with_arcs(*object, [&](Member& arc) {
        if (index++ == member) arc = Member(arc.name, matrix);
    }));
}

ObjectPtr with_arcs(const Object& combination, const std::function<void(Member&)>& change) {
    std::vector<Member> members = combination.combination()->members.to_vector();
    std::ranges::for_each(members, change);
    return combination.with_body(
        Body::of(Combination{std::move(members), combination.combination()->tokens}));
}

void change_properties(Database& database, const std::string& name,
                       const std::function<void(Properties&)>& change) {
    change_attributes(database, combination_at(database, name), [&](Attributes& attributes) {
        Properties properties = properties_of(attributes);
        change(properties);
        set_properties(attributes, properties);
    });
}

void mark_as_region(Database& database, const std::string& name, bool region,
                    RegionDefaults& defaults) {
    change_properties(database, name, [&](Properties& properties) {
        const bool is_new = region && !properties.region;
        properties.region = region;
        if (is_new && properties.region_id <= 0 && properties.air_code == 0)
            defaults.give_to(properties);
    });
}

void set_attribute(Database& database, const std::string& name, const std::string& key,
                   const std::string& value) {
    const ObjectPtr object = database.at(name);
    const std::optional<Standard> standard = standard_on(*object, key);
    change_attributes(database, object, [&](Attributes& attributes) {
        if (!standard) return attributes.set(key, value);
        // BRL-CAD's listings take any object with this key for a region.
        if (standard == Standard::region && !parse_flag(value)) return attributes.erase(*standard);
        attributes.set(*standard, value);
    });
}

void remove_attribute(Database& database, const std::string& name, const std::string& key) {
    const ObjectPtr object = database.at(name);
    const std::optional<Standard> standard = standard_on(*object, key);
    change_attributes(database, object, [&](Attributes& attributes) {
        standard ? attributes.erase(*standard) : attributes.erase(key);
    });
}

const std::string* find_attribute(const Object& object, const std::string& key) {
    const std::optional<Standard> standard = standard_on(object, key);
    return standard ? object.attributes().find(*standard) : object.attributes().find(key);
}

Combination parse_expression(const Database& database, std::span<const std::string> words) {
    ExpressionParser parser(database);
    for (const std::string& word : words) parser.add(word);
    return parser.finish();
}

std::string format_expression(const Combination& combination) {
    // What stands before and after each member, gathered in one pass over the postfix.
    struct Operand {
        std::size_t first;
        std::size_t last;
        Token op;
    };
    std::vector<std::string> reversed_before(combination.members.size());
    std::vector<std::string> after(combination.members.size());
    const auto bracket = [&](const Operand& operand) {
        if (operand.op == Token::leaf || operand.op == Token::complement) return;
        reversed_before[operand.first] += '(';
        after[operand.last] += ')';
    };
    std::vector<Operand> stack;
    std::size_t next = 0;
    for (const Token token : combination.tokens) {
        if (token == Token::leaf) {
            stack.push_back({next, next, token});
            ++next;
            continue;
        }
        const Operand right = stack.back();
        bracket(right);
        if (token == Token::complement) {
            reversed_before[right.first] += operator_sign(token);
        } else {
            stack.pop_back();
            if (stack.back().op != token) bracket(stack.back());
            after[stack.back().last] += {' ', operator_sign(token), ' '};
        }
        stack.back() = {stack.back().first, right.last, token};
    }
    std::string text;
    for (std::size_t index = 0; index < next; ++index) {
        text.append(reversed_before[index].rbegin(), reversed_before[index].rend());
        (text += combination.members[index].name) += after[index];
    }
    return text;
}

std::optional<Token> parse_operator(std::string_view word) {
    if (word == "u" || word == "U") return Token::unite;
    if (word == "-") return Token::subtract;
    if (word == "+" || word == "n") return Token::intersect;
    return std::nullopt;
}

char operator_sign(Token op) {
    return std::string_view(" u+-^!")[std::size_t(op) - 1];
}

} // namespace mortise
