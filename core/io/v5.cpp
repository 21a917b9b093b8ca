#include "mortise/io/v5.h"

#include "mortise/math/bytes.h"
#include "mortise/math/error.h"
#include "mortise/primitives/codec.h"
#include "mortise/primitives/registry.h"

#include <fmt/core.h>

namespace mortise {
namespace {

constexpr char start_mark = 0x76;
constexpr char end_mark = 0x35;
constexpr std::size_t length_unit = 8;
constexpr std::size_t fixed_head_size = 6;
constexpr std::size_t matrix_size = 16 * sizeof(double);

// In the three bytes of flags.
constexpr unsigned role_mask = 0x03; // 0 for data; the file header and free space are the others
constexpr unsigned hidden_flag = 0x04;
constexpr unsigned compression_mask = 0x07;
constexpr unsigned present_flag = 0x20;
constexpr unsigned name_width_shift = 3;
constexpr unsigned width_shift = 6;

std::size_t width_from_code(unsigned code) {
    return std::size_t{1} << (code & 3U);
}

unsigned width_code_for(std::uint64_t value) {
    return value > UINT32_MAX ? 3 : value > UINT16_MAX ? 2 : value > UINT8_MAX ? 1 : 0;
}

Combination decode_combination(std::string_view body) {
    ByteReader reader(body);
    const unsigned width_code = reader.u8();
    if (width_code > 3) throw Error(fmt::format("{} is not a width code", width_code));
    const std::size_t width = width_from_code(width_code);
    const std::uint64_t matrix_count = reader.integer(width);
    const std::uint64_t member_count = reader.integer(width);
    reader.integer(width); // the size of the member table
    const std::uint64_t token_count = reader.integer(width);
    reader.integer(width); // a stack depth, which is never right

    std::vector<Member> placed(reader.expect(matrix_count, matrix_size, "matrices"));
    for (Member& member : placed) member = Member({}, reader.matrix());

    const std::uint64_t no_matrix = UINT64_MAX >> (64 - 8 * width);
    std::vector<Member> members(reader.expect(member_count, 1 + width, "members"));
    for (Member& member : members) {
        member.name = reader.text();
        const std::uint64_t matrix = reader.integer(width);
        if (matrix < placed.size())
            member.stored_matrix = placed[matrix].stored_matrix;
        else if (matrix != no_matrix)
            throw Error(fmt::format("member {} has matrix {}, of {} in all", member.name, matrix,
                                    placed.size()));
    }

    std::vector<Token> tokens;
    for (const char token : reader.bytes(token_count)) tokens.push_back(Token(token));
    for (std::size_t index = 0; token_count == 0 && index < members.size(); ++index) {
        tokens.push_back(Token::leaf);
        if (index > 0) tokens.push_back(Token::unite);
    }
    return {std::move(members), std::move(tokens)};
}

std::string encode_combination(const Combination& combination) {
    const auto& [members, tokens] = combination;
    const bool only_unions = std::ranges::all_of(
        tokens, [](Token token) { return token == Token::leaf || token == Token::unite; });
    const std::size_t token_count = only_unions ? 0 : tokens.size();
    std::size_t matrix_count = 0;
    std::size_t name_bytes = 0;
    for (const Member& member : members) {
        matrix_count += member.stored_matrix ? 1 : 0;
        name_bytes += member.name.size() + 1;
    }
    // The table is the largest count, and over twice any matrix index, which has a sign.
    const auto table_size = [&](unsigned code) {
        return name_bytes + members.size() * width_from_code(code);
    };
    unsigned width_code = 0;
    while (width_code_for(std::max(table_size(width_code), token_count)) > width_code) ++width_code;
    const std::size_t width = width_from_code(width_code);

    ByteWriter body;
    body.u8(width_code);
    for (const std::size_t count : {matrix_count, members.size(), table_size(width_code),
                                    token_count, std::size_t{!members.empty()}})
        body.integer(count, width);
    for (const Member& member : members)
        if (member.stored_matrix) body.matrix(*member.stored_matrix);
    std::uint64_t next_matrix = 0;
    for (const Member& member : members) {
        body.text(member.name);
        body.integer(member.stored_matrix ? next_matrix++ : UINT64_MAX, width);
    }
    for (std::size_t index = 0; index < token_count; ++index) body.u8(std::uint8_t(tokens[index]));
    return body.take();
}

std::string_view take_text(std::string_view& bytes) {
    const std::string_view text = bytes.substr(0, bytes.find('\0'));
    bytes.remove_prefix(std::min(text.size() + 1, bytes.size()));
    return text;
}

Attributes decode_attributes(std::string_view block) {
    std::vector<Attributes::Entry> entries;
    for (std::string_view key = take_text(block); !key.empty(); key = take_text(block))
        entries.emplace_back(key, take_text(block));
    return Attributes(std::move(entries));
}

std::string encode_attributes(const Attributes& attributes) {
    ByteWriter block;
    for (const auto& [key, value] : attributes) {
        block.text(key);
        block.text(value);
    }
    block.u8(0);
    return block.take();
}

/// Null for one with no name.
ObjectPtr decode_object(const SharedBytes& record) {
    ByteReader reader(record.bytes.substr(1, record.bytes.size() - 2));
    const unsigned head_flags = reader.u8();
    const unsigned attribute_flags = reader.u8();
    const unsigned body_flags = reader.u8();
    const TypeCode code{reader.u8(), reader.u8()};
    reader.bytes(width_from_code(head_flags >> width_shift));
    const auto next_part = [&](unsigned flags, unsigned shift) {
        return reader.bytes(reader.integer(width_from_code(flags >> shift)));
    };

    if (!(head_flags & present_flag)) return nullptr;
    std::string_view name_field = next_part(head_flags, name_width_shift);
    const std::string_view name = take_text(name_field);
    if (name.empty()) return nullptr;

    Attributes attributes;
    Body body{code};
    try {
        if ((attribute_flags | body_flags) & compression_mask)
            throw Error("it is compressed, which BRL-CAD does not support either");
        if (attribute_flags & present_flag)
            attributes = decode_attributes(next_part(attribute_flags, width_shift));
        if (body_flags & present_flag)
            body = decode_body(code, {record.owner, next_part(body_flags, width_shift)});
        else if (code.family == geometry_family)
            throw Error("it has no body");
    } catch (const Error& error) {
        body.damage = error.what();
    }
    return std::make_shared<const Object>(std::string(name), std::move(body), std::move(attributes),
                                          head_flags & hidden_flag, record);
}

/// The object at the front of `rest`.
std::string_view first_record(std::string_view rest) {
    if (rest[0] != start_mark) throw Error("the file is damaged: no object starts here");
    const auto cut_short = [&] {
        return Error(
            fmt::format("the file is truncated: it ends {} bytes into an object", rest.size()));
    };
    if (rest.size() < length_unit) throw cut_short();
    const std::size_t width = width_from_code(std::uint8_t(rest[1]) >> width_shift);
    if (rest.size() < fixed_head_size + width) throw cut_short();
    const std::uint64_t units = ByteReader(rest.substr(fixed_head_size)).integer(width);
    if (units > rest.size() / length_unit) throw cut_short();
    const std::string_view record = rest.substr(0, units * length_unit);
    if (!record.ends_with(end_mark))
        throw Error("the file is damaged: an object does not end where its length says");
    return record;
}

} // namespace

void read_v5(const SharedBytes& content, Collector& collector, const Progress& progress) {
    for (std::size_t offset = 0; offset < content.bytes.size();) {
        progress.check();
        try {
            const std::string_view record = first_record(content.bytes.substr(offset));
            if ((std::uint8_t(record[1]) & role_mask) == 0)
                if (ObjectPtr object = decode_object({content.owner, record}))
                    collector.add(std::move(object));
            offset += record.size();
        } catch (const Error& error) {
            throw Error(fmt::format("byte {}: {}", offset, error.what()));
        }
    }
}

Body decode_body(TypeCode code, SharedBytes stored) {
    Body body;
    try {
        if (code == combination_code)
            body = Body::of(decode_combination(stored.bytes));
        else if (code.family == geometry_family)
            if (const PrimitiveType* type = find_primitive_type(int{code.kind}))
                body.primitive = primitive_from_body(*type, stored.bytes);
    } catch (const Error& error) {
        body.damage = error.what();
    }
    body.code = code;
    body.stored = std::move(stored);
    return body;
}

std::string encode_object(const Object& object) {
    if (object.record()) return std::string(object.record().bytes);

    ByteWriter parts;
    const auto add_part = [&](std::string_view bytes, unsigned shift) {
        const unsigned code = width_code_for(bytes.size());
        parts.integer(bytes.size(), width_from_code(code));
        parts.bytes(bytes);
        return present_flag | code << shift;
    };
    const unsigned name_flags = add_part(object.name() + '\0', name_width_shift);
    const unsigned attribute_flags =
        object.attributes().empty() ? 0
                                    : add_part(encode_attributes(object.attributes()), width_shift);
    const Body& body = object.body();
    unsigned body_flags = 0;
    if (body.stored)
        body_flags = add_part(body.stored.bytes, width_shift);
    else if (body.primitive)
        body_flags = add_part(to_body(*body.primitive), width_shift);
    else if (body.combination)
        body_flags = add_part(encode_combination(*body.combination), width_shift);

    const auto units = [&](unsigned code) {
        const std::size_t size = fixed_head_size + width_from_code(code) + parts.size() + 1;
        return (size + length_unit - 1) / length_unit;
    };
    unsigned length_code = 0;
    while (width_code_for(units(length_code)) > length_code) ++length_code;
    const std::size_t length = units(length_code);

    ByteWriter head;
    head.u8(start_mark);
    head.u8(length_code << width_shift | name_flags | (object.hidden() ? hidden_flag : 0));
    head.u8(attribute_flags);
    head.u8(body_flags);
    head.u8(body.code.family);
    head.u8(body.code.kind);
    head.integer(length, width_from_code(length_code));
    std::string record = head.take() + parts.take();
    record.resize(length * length_unit);
    record.back() = end_mark;
    return record;
}

} // namespace mortise
