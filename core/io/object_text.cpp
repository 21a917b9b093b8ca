#include "mortise/io/object_text.h"

#include "mortise/io/v5.h"
#include "mortise/math/byte_text.h"
#include "mortise/math/error.h"
#include "mortise/math/text.h"
#include "mortise/model/words.h"
#include "mortise/primitives/codec.h"
#include "mortise/primitives/registry.h"

#include <fmt/core.h>

#include <climits>

namespace mortise {
namespace {

using RowMajor = Eigen::Matrix<double, 4, 4, Eigen::RowMajor>;

// From Token::leaf on.
constexpr std::string_view token_letters = "lun-^!";

/// Reads nested lists in one pass; splitting them level by level would take quadratic time.
class TreeParser {
public:
    explicit TreeParser(std::string_view text) : rest_(text) {}

    Combination parse() {
        if (skip_space().empty()) return {};
        do {
            const Token token = take_operator();
            if (token == Token::leaf) {
                take_member();
                close_finished_nodes();
            } else {
                open_.push_back({token, token == Token::complement ? 1 : 2});
            }
            if (!open_.empty()) expect('{');
        } while (!open_.empty());
        if (!skip_space().empty()) fail("nothing more");
        return {std::move(members_), std::move(tokens_)};
    }

private:
    struct OpenNode {
        Token op;
        int operands_to_come;
    };

    std::string_view skip_space() {
        while (!rest_.empty() && white_space.find(rest_[0]) != std::string_view::npos)
            rest_.remove_prefix(1);
        return rest_;
    }

    [[noreturn]] void fail(std::string_view expected) const {
        throw Error(rest_.empty() ? fmt::format("the tree ends where it needs {}", expected)
                                  : fmt::format("the tree needs {} where it has \"{}\"", expected,
                                                rest_.substr(0, 20)));
    }

    void expect(char brace) {
        if (!skip_space().starts_with(brace)) fail(std::string(1, brace));
        rest_.remove_prefix(1);
    }

    Token take_operator() {
        const bool is_letter = skip_space().find_first_of(white_space) == 1;
        const char letter = !is_letter ? '\0' : rest_[0] == '+' || rest_[0] == 'x' ? 'n' : rest_[0];
        const std::size_t index = token_letters.find(letter);
        if (index == std::string_view::npos) fail("l, u, - or n with its operands");
        rest_.remove_prefix(1);
        return Token(index + 1);
    }

    void take_member() {
        std::size_t end = 0;
        for (int depth = 0; end < rest_.size() && (depth > 0 || rest_[end] != '}'); ++end) {
            depth += rest_[end] == '{' ? 1 : rest_[end] == '}' ? -1 : 0;
            if (rest_[end] == '\\' && end + 1 < rest_.size()) ++end;
        }
        std::vector<std::string> words = split_list(rest_.substr(0, end));
        if (words.empty() || words.size() > 2 || words[0].find('\0') != std::string::npos)
            fail("a name and perhaps a matrix");
        const std::vector<double> numbers = require_numbers(words.size() == 2 ? words[1] : "");
        if (numbers.empty())
            members_.emplace_back(std::move(words[0]));
        else if (numbers.size() == 16)
            members_.emplace_back(std::move(words[0]), Mat4(RowMajor(numbers.data())));
        else
            throw Error(fmt::format("the matrix of {} has {} numbers instead of 16", words[0],
                                    numbers.size()));
        tokens_.push_back(Token::leaf);
        rest_.remove_prefix(end);
    }

    void close_finished_nodes() {
        for (; !open_.empty(); open_.pop_back()) {
            expect('}');
            if (--open_.back().operands_to_come > 0) return;
            tokens_.push_back(open_.back().op);
        }
    }

    std::string_view rest_;
    std::vector<OpenNode> open_;
    std::vector<Member> members_;
    std::vector<Token> tokens_;
};

int require_int(std::string_view text) {
    const std::optional<std::int64_t> number = parse_integer(text);
    if (!number || *number < INT_MIN || *number > INT_MAX)
        throw Error(fmt::format("\"{}\" is not a whole number", text.substr(0, 40)));
    return int(*number);
}

void apply_to_combination(const Setting& setting, Body& body, Properties& properties) {
    const std::string_view value = trimmed(setting.value);
    if (equal_ignoring_case(setting.key, "tree")) {
        body = Body::of(parse_tree(setting.value));
        return;
    }
    const std::optional<Standard> key = standard_attribute(setting.key);
    if (!key)
        throw Error("comb has only the keys region id air los GIFTmater rgb shader inherit tree");
    const bool unset = value.empty() || value == "none" || value == "invalid";
    switch (*key) {
    case Standard::region:
        properties.region = !unset && parse_flag(value);
        break;
    case Standard::region_id:
        properties.region_id = unset ? 0 : require_int(value);
        break;
    case Standard::air_code:
        properties.air_code = unset ? 0 : require_int(value);
        break;
    case Standard::material_id:
        properties.material_id = unset ? 0 : require_int(value);
        break;
    case Standard::los:
        properties.los = unset ? 0 : require_int(value);
        break;
    case Standard::shader:
        properties.shader = unset ? "" : value;
        break;
    case Standard::inherit:
        properties.inherit = !unset && parse_flag(value);
        break;
    case Standard::colour:
        properties.colour = parse_colour(value);
        if (!properties.colour && !unset) throw Error("it needs three numbers from 0 to 255");
    }
}

std::vector<std::string> combination_words(const Object& object) {
    const Properties properties = properties_of(object.attributes());
    std::vector<std::string> words{"comb", "region", properties.region ? "yes" : "no"};
    const auto add = [&](std::string key, std::string value) {
        words.push_back(std::move(key));
        words.push_back(std::move(value));
    };
    if (properties.region) {
        add("id", std::to_string(properties.region_id));
        if (properties.air_code) add("air", std::to_string(properties.air_code));
        if (properties.los) add("los", std::to_string(properties.los));
        if (properties.material_id) add("GIFTmater", std::to_string(properties.material_id));
    }
    if (const auto& colour = properties.colour)
        add("rgb", fmt::format("{} {} {}", colour->red, colour->green, colour->blue));
    if (!properties.shader.empty()) add("shader", properties.shader);
    if (properties.inherit) add("inherit", "yes");
    add("tree", format_tree(*object.combination()));
    return words;
}

Body array_from_settings(const Settings& settings) {
    std::optional<int> kind;
    std::string bytes;
    for (const auto& [key, value] : settings) {
        if (key == "T")
            kind = require_int(value);
        else if (key == "D")
            bytes = from_hex(value);
        else
            throw Error(fmt::format("key {}: binunif has only the keys T D", key));
    }
    if (!kind || *kind < 0 || *kind > UINT8_MAX)
        throw Error("key T needs the type of the elements");
    return {.code = {array_family, std::uint8_t(*kind)},
            .stored = SharedBytes::of(std::move(bytes))};
}

} // namespace

Combination parse_tree(std::string_view text) {
    return TreeParser(text).parse();
}

std::string format_tree(const Combination& combination) {
    if (combination.tokens.empty()) return {};
    const std::vector<Index> starts = subtree_starts(combination);
    const Member* member = combination.members.begin();
    std::string text;
    constexpr Index closing_brace = no_index;
    for (std::vector<Index> pending{Index(starts.size() - 1)}; !pending.empty();) {
        const Index at = pending.back();
        pending.pop_back();
        if (at == closing_brace) {
            text += '}';
            continue;
        }
        if (!text.empty()) text += " {";
        const Token token = combination.tokens[at];
        text += token_letters[std::size_t(token) - 1];
        if (token == Token::leaf) {
            (text += ' ') += quote_word(member->name);
            if (member->stored_matrix) {
                const RowMajor matrix = *member->stored_matrix;
                text += fmt::format(" {{{}}}", format_numbers({matrix.data(), 16}));
            }
            ++member;
        } else {
            pending.insert(pending.end(), {closing_brace, at - 1});
            if (token != Token::complement)
                pending.insert(pending.end(), {closing_brace, starts[at - 1] - 1});
        }
    }
    return text;
}

ObjectPtr object_from_words(std::string name, std::span<const std::string> words) {
    if (words.empty()) throw Error("it has no type");
    const std::string type_name = to_lower(words[0]);
    if (type_name == "brep" && words.size() == 2)
        return Object::make(std::move(name), decode_body(*geometry_code(type_name),
                                                         SharedBytes::of(from_base64(words[1]))));
    if (const PrimitiveType* type = find_primitive_type(type_name))
        return Object::make(std::move(name),
                            Body::of(primitive_from_settings(*type, pair_up(words.subspan(1)))));
    if (type_name == "comb" || type_name == "combination")
        return adjusted(*Object::make(std::move(name), Body::of(Combination())),
                        pair_up(words.subspan(1)));
    if (type_name == "binunif")
        return Object::make(std::move(name), array_from_settings(pair_up(words.subspan(1))));
    throw Error(geometry_code(type_name)
                    ? fmt::format("objects of type {} cannot be made from text", type_name)
                    : fmt::format("there is no type {}", words[0].substr(0, 40)));
}

ObjectPtr adjusted(const Object& object, const Settings& settings) {
    if (object.primitive())
        return object.with_body(Body::of(adjusted(*object.primitive(), settings)));
    if (!object.combination()) throw Error(object.why_not_drawable());
    Body body = object.body();
    Attributes attributes = object.attributes();
    Properties properties = properties_of(attributes);
    for (const Setting& setting : settings) {
        try {
            apply_to_combination(setting, body, properties);
        } catch (const Error& error) {
            throw Error(fmt::format("key {}: {}", setting.key, error.what()));
        }
    }
    set_properties(attributes, properties);
    return Object::make(object.name(), std::move(body), std::move(attributes), object.hidden());
}

std::vector<std::string> to_words(const Object& object) {
    const Body& body = object.body();
    if (body.combination) return combination_words(object);
    std::vector<std::string> words{object.type_name()};
    if (body.code == geometry_code("brep") && (body.stored || body.primitive)) {
        words.push_back(to_base64(body.stored ? body.stored.bytes : to_body(*body.primitive)));
    } else if (body.code.family == array_family) {
        words.insert(words.end(),
                     {"T", std::to_string(body.code.kind), "D", to_hex(body.stored.bytes)});
    } else if (body.primitive) {
        for (auto& [key, value] : to_settings(*body.primitive)) {
            words.push_back(std::move(key));
            words.push_back(std::move(value));
        }
    } else {
        words.clear();
    }
    return words;
}

} // namespace mortise
