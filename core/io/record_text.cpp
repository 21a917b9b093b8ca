#include "mortise/io/legacy.h"
#include "mortise/io/legacy_objects.h"
#include "mortise/math/byte_text.h"
#include "mortise/math/error.h"
#include "mortise/math/text.h"
#include "mortise/model/globals.h"
#include "mortise/model/words.h"

#include <fmt/core.h>

#include <climits>
#include <utility>

namespace mortise {
namespace {

std::string_view take_field(std::string_view& line) {
    const auto is_blank = [](char c) { return c == ' ' || c == '\t'; };
    const auto start = std::ranges::find_if_not(line, is_blank);
    const std::string_view field(start, std::find_if(start, line.end(), is_blank));
    line = {field.end(), line.end()};
    return field;
}

/// Tells a record from a title or a shader, which may well begin with a record's letter.
bool looks_like_record(std::string_view line) {
    const std::string_view letter = take_field(line);
    const std::string_view second = take_field(line);
    if (letter.starts_with('#')) return true;
    if (letter.size() != 1 || second.empty()) return false;
    if (std::string_view("SABQINm").find(letter) != std::string_view::npos)
        return parse_integer(second).has_value();
    if (letter == "C" || letter == "M") return second.size() == 1;
    return std::string_view("Ppcnwtedsb").find(letter) != std::string_view::npos;
}

/// The lines of a text that are neither blank nor comments, and the fields of the current one.
class Lines {
public:
    explicit Lines(std::string_view text) : rest_(text) {}

    std::size_t number() const { return number_; }

    bool advance() {
        while (advance_raw())
            if (!line_.empty() && !line_.starts_with('#')) return true;
        return false;
    }
    void require_next() {
        if (!advance()) throw Error("the file is truncated within a record");
    }
    /// Moves past the letter of the next line, if it has this one.
    bool advance_if(std::string_view letter) {
        Lines ahead = *this;
        if (!ahead.advance() || take_field(ahead.line_) != letter) return false;
        *this = ahead;
        return true;
    }

    /// The next line as it stands. A blank one means that it is empty, unless it is only spacing.
    std::string free_text() {
        if (!advance_raw()) throw Error("the file is truncated within a record");
        Lines ahead = *this;
        if (line_.empty() && ahead.advance() && !looks_like_record(ahead.line_)) *this = ahead;
        return std::string(rest_of_line());
    }
    /// Appends whole lines up to the next record that is not a `letter`.
    void take_continuation(std::string_view letter, std::string& text) {
        for (Lines ahead = *this; ahead.advance(); *this = ahead) {
            if (looks_like_record(ahead.line_) && !ahead.line_.starts_with(letter)) break;
            (text += '\n') += ahead.line_;
        }
    }

    bool has_field() const { return !line_.empty(); }
    std::string_view peek_line() const { return line_; }
    std::string_view rest_of_line() { return trimmed(std::exchange(line_, {})); }
    std::string_view field() {
        if (!has_field())
            throw Error(rest_.empty() ? "the file is truncated within a record"
                                      : "the line has too few fields");
        return take_field(line_);
    }
    std::string name() { return std::string(field()); }
    double real() { return require_number(field()); }
    Vec3 vec() { return {real(), real(), real()}; }
    int integer(int least = INT_MIN, int most = INT_MAX) {
        const std::string_view text = field();
        const std::optional<std::int64_t> value = parse_integer(text);
        if (!value || *value < least || *value > most)
            throw Error(fmt::format("\"{}\" is not a whole number that can stand there",
                                    text.substr(0, 40)));
        return int(*value);
    }
    int count() { return integer(0); }
    int integer_or_zero() { return has_field() ? integer() : 0; }

    void copy_reals(std::size_t count, ByteWriter& body) {
        while (count-- > 0) body.f64(real());
    }
    void copy_counts(std::size_t count, ByteWriter& body) {
        while (count-- > 0) body.u32(this->count());
    }

private:
    bool advance_raw() {
        if (rest_.empty()) return false;
        const std::size_t size = std::min(rest_.find('\n'), rest_.size());
        line_ = trimmed(rest_.substr(0, size));
        rest_.remove_prefix(std::min(size + 1, rest_.size()));
        ++number_;
        return true;
    }

    std::string_view rest_;
    std::string_view line_;
    std::size_t number_ = 0;
};

Colour read_colour(Lines& lines) {
    // Where the colour is not in use, these can be anything.
    const auto part = [&] { return std::uint8_t(lines.integer_or_zero()); };
    return {part(), part(), part()};
}

ObjectPtr read_solid(Lines& lines) {
    const int type = lines.integer();
    std::string name = lines.name();
    lines.field();
    legacy::SolidValues values{};
    for (double& value : values) value = lines.real();
    if (type == legacy::torus_type) {
        Eigen::Map<Vec3> tube(&values[3]);
        const double ring_radius = Vec3(&values[6]).norm();
        if (tube.norm() > ring_radius) tube *= ring_radius / tube.norm();
    }
    return legacy::solid(std::move(name), type, values);
}

ObjectPtr read_combination(Lines& lines) {
    legacy::CombinationHead head;
    Properties& properties = head.properties;
    head.flag = lines.field()[0];
    std::string name = lines.name();
    properties.region_id = lines.integer();
    properties.air_code = lines.integer_or_zero();
    lines.integer_or_zero();
    lines.integer_or_zero();
    properties.material_id = lines.integer_or_zero();
    properties.los = lines.integer_or_zero();
    const bool has_colour = lines.integer_or_zero();
    if (const Colour colour = read_colour(lines); has_colour) properties.colour = colour;
    const bool has_shader = lines.integer_or_zero();
    const bool has_parameters = lines.integer_or_zero();
    properties.inherit = lines.integer_or_zero();
    if (has_shader) properties.shader = lines.free_text();
    if (has_parameters) head.shader_parameters = lines.free_text();

    std::vector<ListedMember> members;
    while (lines.advance_if("M")) {
        const Token op = legacy::member_operator(lines.field()[0]);
        std::string member = lines.name();
        Mat4 matrix;
        for (int index = 0; index < 16; ++index) matrix(index / 4, index % 4) = lines.real();
        members.push_back({op, {std::move(member), matrix}});
    }
    return legacy::combination(std::move(name), std::move(head), members);
}

ObjectPtr read_ars(Lines& lines) {
    constexpr int points_per_line = 8;
    lines.field();
    std::string name = lines.name();
    const int curves = lines.count();
    const int per_curve = lines.count();
    std::vector<Vec3> points;
    for (int curve = 0; curve < curves && per_curve > 0; ++curve)
        for (int point = 0; point < per_curve; ++point) {
            if (point % points_per_line == 0) {
                if (!lines.advance_if("B"))
                    throw Error("the file is truncated, or an ars lacks points");
                for (int label = 0; label < 3; ++label) lines.field();
            }
            points.push_back(lines.vec());
        }
    return legacy::ars(std::move(name), curves, points);
}

ObjectPtr read_polysolid(Lines& lines) {
    std::string name = lines.name();
    std::vector<legacy::Polygon> polygons;
    while (lines.advance_if("Q"))
        for (Vec3& corner : polygons.emplace_back(lines.integer(0, legacy::polygon_corners)))
            corner = lines.vec();
    return legacy::polysolid(std::move(name), polygons);
}

ObjectPtr read_cline(Lines& lines) {
    std::string name = lines.name();
    const Vec3 base = lines.vec();
    const Vec3 height = lines.vec();
    const double radius = lines.real();
    return legacy::cline(std::move(name), base, height, radius, lines.real());
}

ObjectPtr read_string_solid(Lines& lines) {
    const std::string_view type = lines.field();
    std::string name = lines.name();
    return legacy::string_solid(std::move(name), type, lines.rest_of_line());
}

ObjectPtr read_spline(Lines& lines) {
    std::string text = fmt::format("b{}", lines.peek_line());
    std::string name = lines.name();
    lines.take_continuation("D", text);
    return legacy::obsolete(std::move(name), "spline", text);
}

void read_part(Lines& lines, ByteWriter& body) {
    lines.copy_reals(8, body);
}

void read_arbn(Lines& lines, ByteWriter& body) {
    const int planes = lines.count();
    body.u32(planes);
    for (int plane = 0; plane < planes; ++plane) {
        if (!lines.advance_if("n")) throw Error("the file is truncated, or an arbn lacks planes");
        lines.copy_reals(4, body);
    }
}

void read_pipe(Lines& lines, ByteWriter& body) {
    ByteWriter points;
    Index count = 0;
    for (; !lines.advance_if("END_PIPE"); ++count) {
        lines.require_next();
        const Vec3 sizes = lines.vec();
        points.vec(lines.vec());
        points.vec(sizes);
    }
    body.u32(count);
    body.bytes(points.take());
}

void read_bot(Lines& lines, ByteWriter& body) {
    const int mode = lines.integer(0, UINT8_MAX);
    const int orientation = lines.integer(0, UINT8_MAX);
    lines.field();
    const int vertices = lines.count();
    const int faces = lines.count();
    body.u32(vertices);
    body.u32(faces);
    body.u8(orientation);
    body.u8(mode);
    body.u8(0);
    const auto next_numbered_line = [&] {
        lines.require_next();
        lines.field();
    };
    for (int vertex = 0; vertex < vertices; ++vertex) {
        next_numbered_line();
        lines.copy_reals(3, body);
    }
    ByteWriter thicknesses;
    for (int face = 0; face < faces; ++face) {
        next_numbered_line();
        lines.copy_counts(3, body);
        thicknesses.f64(lines.has_field() ? lines.real() : 0);
    }
    if (const bool is_plate = mode > 2; is_plate) {
        std::string face_modes;
        lines.take_continuation("\n", face_modes);
        body.bytes(thicknesses.take());
        body.text(face_modes.empty() ? "00" : trimmed(face_modes));
    }
}

void read_extrude(Lines& lines, ByteWriter& body) {
    const std::string_view sketch = lines.field();
    const int keypoint = lines.integer();
    lines.copy_reals(12, body);
    body.u32(keypoint);
    body.text(sketch);
}

void read_segment(Lines& lines, ByteWriter& body, ByteWriter& reverse_flags) {
    lines.require_next();
    const std::string_view kind = lines.field();
    reverse_flags.u32(lines.count());
    if (kind == "L") {
        body.bytes("lseg");
        lines.copy_counts(2, body);
    } else if (kind == "A") {
        body.bytes("carc");
        lines.copy_counts(2, body);
        const double radius = lines.real();
        const int centre_is_left = lines.count();
        body.u32(lines.count());
        body.u32(centre_is_left);
        body.f64(radius);
    } else if (kind == "N") {
        body.bytes("nurb");
        body.u32(lines.count());
        body.u32(lines.count() & ~1); // the text has no weights, so it cannot be rational
        const int knots = lines.count();
        const int points = lines.count();
        lines.require_next();
        body.u32(knots);
        lines.copy_reals(knots, body);
        lines.require_next();
        body.u32(points);
        lines.copy_counts(points, body);
    } else {
        throw Error("a segment of a sketch is not L, A or N");
    }
}

void read_sketch(Lines& lines, ByteWriter& body) {
    lines.copy_reals(9, body);
    const int vertices = lines.count();
    const int segments = lines.count();
    body.u32(vertices);
    body.u32(segments);
    if (vertices > 0) lines.require_next();
    lines.copy_reals(2 * std::size_t(vertices), body);
    ByteWriter reverse_flags;
    for (int segment = 0; segment < segments; ++segment) read_segment(lines, body, reverse_flags);
    body.bytes(reverse_flags.take());
}

void read_nmg(Lines& lines, ByteWriter& body) {
    constexpr std::size_t record_kinds = 26;
    constexpr std::size_t lines_per_record = 4;
    const std::size_t records = lines.count();
    body.u32(1);
    lines.require_next();
    lines.copy_counts(record_kinds, body);
    for (std::size_t line = 0; line < records * lines_per_record; ++line) {
        lines.require_next();
        body.bytes(from_hex(lines.rest_of_line()));
    }
}

ObjectPtr read_object(std::string_view letter, Lines& lines) {
    const auto via_body = [&](std::string_view type, void (*read)(Lines&, ByteWriter&)) {
        std::string name = lines.name();
        ByteWriter body;
        read(lines, body);
        return legacy::from_body(std::move(name), type, std::move(body));
    };
    switch (letter.size() == 1 ? letter[0] : '\0') {
    case 'S':
        return read_solid(lines);
    case 'C':
        return read_combination(lines);
    case 'A':
        return read_ars(lines);
    case 'P':
        return read_polysolid(lines);
    case 'c':
        return read_cline(lines);
    case 's':
        return read_string_solid(lines);
    case 'b':
        return read_spline(lines);
    case 'p':
        return via_body("part", read_part);
    case 'n':
        return via_body("arbn", read_arbn);
    case 'w':
        return via_body("pipe", read_pipe);
    case 't':
        return via_body("bot", read_bot);
    case 'e':
        return via_body("extrude", read_extrude);
    case 'd':
        return via_body("sketch", read_sketch);
    case 'N':
        lines.field();
        return via_body("nmg", read_nmg);
    default:
        throw Error(fmt::format("no record begins with \"{}\"", letter.substr(0, 40)));
    }
}

} // namespace

void read_record_text(std::string_view text, Collector& collector, const Progress& progress) {
    Lines lines(text);
    try {
        for (bool identified = false; lines.advance();) {
            progress.check();
            const std::string_view letter = lines.field();
            if (letter == "I") {
                const int unit_code = lines.integer();
                std::string title = lines.free_text();
                if (!std::exchange(identified, true))
                    legacy::set_identity(collector, unit_code, std::move(title));
            } else if (letter == "m") {
                lines.field();
                const ColourRange range{lines.integer(), lines.integer(), read_colour(lines)};
                collector.change_globals(
                    [&](Database& globals) { add_colour_range(globals, range); });
            } else {
                collector.add(read_object(letter, lines));
            }
        }
    } catch (const Error& error) {
        throw Error(fmt::format("line {}: {}", lines.number(), error.what()));
    }
}

} // namespace mortise
