#include "mortise/io/legacy.h"
#include "mortise/io/legacy_objects.h"
#include "mortise/math/error.h"
#include "mortise/model/globals.h"

#include <fmt/core.h>

#include <cmath>

namespace mortise {
namespace {

using legacy::record_size;

constexpr std::size_t name_size = 16;
constexpr std::size_t solid_values_offset = 20;
constexpr std::size_t matrix_offset = 36;

/// One or more records, whose 16-bit and single-precision fields are in the writer's byte order.
struct Record {
    std::string_view bytes;
    bool big_endian;

    char letter() const { return bytes[0]; }
    std::uint8_t u8(std::size_t at) const { return bytes[at]; }
    std::uint32_t u32(std::size_t at) const { return from(at).u32(); }
    int s16(std::size_t at) const { return std::int16_t(native(at, 2)); }
    double f32(std::size_t at) const { return std::bit_cast<float>(native(at, 4)); }
    Vec3 vec32(std::size_t at) const { return {f32(at), f32(at + 4), f32(at + 8)}; }
    Colour colour(std::size_t at) const { return {u8(at), u8(at + 1), u8(at + 2)}; }
    ByteReader from(std::size_t at) const { return ByteReader(bytes.substr(at)); }

    std::string text(std::size_t at, std::size_t size) const {
        const std::string_view field = bytes.substr(at, size);
        return std::string(field.substr(0, field.find('\0')));
    }
    std::string name(std::size_t at = 2) const {
        std::string name = text(at, name_size);
        if (name.empty()) throw Error("a record has no name");
        return name;
    }

    std::uint32_t native(std::size_t at, std::size_t size) const {
        std::uint32_t value = 0;
        for (std::size_t index = 0; index < size; ++index)
            value = value << 8U | u8(at + (big_endian ? index : size - 1 - index));
        return value;
    }
};

/// The number of records that belong to this one, itself included.
std::uint64_t span_of(const Record& record) {
    switch (record.letter()) {
    case 's':
        return 8;
    case 't':
        return 1ULL + record.u32(18);
    case 'N':
        return 1ULL + record.u32(20);
    case 'n':
    case 'w':
        return 1ULL + record.u32(22);
    case 'd':
        return 1ULL + record.u32(98);
    case 'e':
        return 1ULL + record.u32(118);
    case 'D':
        return 1ULL + std::uint16_t(record.s16(16)) + std::uint16_t(record.s16(18));
    default:
        return 1;
    }
}

/// Nothing states the byte order, but numbers read in the wrong one are seldom of a sane size.
std::size_t oddities(std::string_view content, bool big_endian) {
    std::size_t count = 0;
    const auto judge = [&](const Record& record, std::size_t at, std::size_t values) {
        for (std::size_t index = 0; index < values; ++index) {
            const double size = std::abs(record.f32(at + 4 * index));
            count += size == 0 || (size > 1e-20 && size < 1e12) ? 0 : 1;
        }
    };
    for (std::uint64_t at = 0; at + record_size <= content.size();) {
        const Record record{content.substr(at, record_size), big_endian};
        if (record.letter() == 'S') judge(record, solid_values_offset, 24);
        if (record.letter() == 'M') judge(record, matrix_offset, 16);
        if (record.letter() == 'Q') judge(record, 4, 9);
        if (record.letter() == 'B') count += record.s16(4) > UINT8_MAX ? 1 : 0;
        at += span_of(record) * record_size;
        if (at > content.size()) ++count;
    }
    return count;
}

ObjectPtr pipe_object(const Record& record) {
    ByteReader points = record.from(26);
    const std::size_t count = points.expect(record.u32(18), 6 * sizeof(double), "pipe points");
    ByteWriter body;
    body.u32(count);
    for (std::size_t point = 0; point < count; ++point) {
        body.vec(points.vec());
        const double bend_radius = points.f64();
        body.bytes(points.bytes(2 * sizeof(double)));
        body.f64(bend_radius);
    }
    return legacy::from_body(record.name(), "pipe", std::move(body));
}

ObjectPtr bot_object(const Record& record) {
    const std::uint64_t vertices = record.u32(25);
    const std::uint64_t faces = record.u32(29);
    const std::uint8_t mode = record.u8(23);
    ByteReader data = record.from(33);
    ByteWriter body;
    body.u32(vertices);
    body.u32(faces);
    body.u8(record.u8(22));
    body.u8(mode);
    body.u8(0);
    body.bytes(data.bytes(vertices * sizeof(Vec3) + faces * sizeof(Triangle)));
    if (const bool is_plate = mode > 2; is_plate) {
        body.bytes(data.bytes(faces * sizeof(double)));
        body.text(data.text());
    }
    return legacy::from_body(record.name(), "bot", std::move(body));
}

/// Passes over a segment of a sketch, if one comes next.
bool skip_segment(ByteReader& data) {
    const std::string_view tag = data.bytes(std::min<std::size_t>(4, data.remaining()));
    if (tag == "lseg") {
        data.bytes(8);
    } else if (tag == "carc") {
        data.bytes(24);
    } else if (tag == "bezi") {
        data.bytes(4 * (data.u32() + 1ULL));
    } else if (tag == "nurb") {
        data.u32();
        const bool rational = data.u32() % 2 != 0;
        data.bytes(8ULL * data.u32());
        data.bytes((rational ? 12ULL : 4ULL) * data.u32());
    } else {
        return false;
    }
    return true;
}

ObjectPtr sketch_object(const Record& record) {
    const std::uint64_t vertices = record.u32(90);
    ByteReader data = record.from(102);
    data.bytes(vertices * 2 * sizeof(double));
    // The stored count of segments is always zero.
    std::size_t segments = 0;
    std::size_t size = data.position();
    for (; skip_segment(data); size = data.position()) ++segments;

    ByteWriter body;
    body.bytes(record.bytes.substr(18, 3 * sizeof(Vec3)));
    body.u32(vertices);
    body.u32(segments);
    body.bytes(record.bytes.substr(102, size));
    body.bytes(std::string(4 * segments, '\0')); // none is reversed
    return legacy::from_body(record.name(), "sketch", std::move(body));
}

/// The types whose data is big-endian and lies within their own records. Null for any other.
ObjectPtr portable_object(const Record& record) {
    ByteWriter body;
    const auto finished = [&](std::string_view type) {
        return legacy::from_body(record.name(), type, std::move(body));
    };
    switch (record.letter()) {
    case 'w':
        return pipe_object(record);
    case 't':
        return bot_object(record);
    case 'd':
        return sketch_object(record);
    case 's':
        return legacy::string_solid(record.name(), record.text(18, name_size),
                                    record.text(34, record.bytes.size()));
    case 'c':
        return legacy::cline(record.name(), record.from(18).vec(), record.from(42).vec(),
                             record.from(66).f64(), record.from(74).f64());
    case 'p':
        body.bytes(record.bytes.substr(18, 8 * sizeof(double)));
        return finished("part");
    case 'n':
        body.u32(record.u32(18));
        body.bytes(record.from(record_size).bytes(4 * sizeof(double) * record.u32(18)));
        return finished("arbn");
    case 'e':
        body.bytes(record.bytes.substr(18, 4 * sizeof(Vec3) + 4));
        body.text(record.text(122, name_size));
        return finished("extrude");
    case 'N':
        body.u32(1);
        body.bytes(record.bytes.substr(24));
        return finished("nmg");
    default:
        return nullptr;
    }
}

class Reader {
public:
    Reader(std::string_view content, Collector& collector)
        : content_(content), collector_(collector),
          big_endian_(oddities(content, true) < oddities(content, false)) {}

    void read(const Progress& progress) {
        try {
            const Record identity = take();
            legacy::set_identity(collector_, identity.u8(1), identity.text(8, 72));
            while (at_ < content_.size()) {
                progress.check();
                read_object(take());
            }
        } catch (const Error& error) {
            throw Error(fmt::format("byte {}: {}", record_start_, error.what()));
        }
    }

private:
    bool next_is(char letter) const { return at_ < content_.size() && content_[at_] == letter; }

    Record take() {
        record_start_ = at_;
        const std::string_view rest = content_.substr(at_);
        const std::uint64_t span = rest.size() < record_size ? 1 : span_of({rest, big_endian_});
        if (span * record_size > rest.size()) throw Error("the file is truncated within a record");
        at_ += span * record_size;
        return {rest.substr(0, span * record_size), big_endian_};
    }

    void read_object(const Record& record) {
        switch (record.letter()) {
        case 'I':
        case 'F':
            return;
        case 'S':
            return read_solid(record);
        case 'C':
            return read_combination(record);
        case 'A':
            return read_ars(record);
        case 'P':
            return read_polysolid(record);
        case 'b':
            return read_spline(record);
        case 'm':
            return collector_.change_globals([&](Database& globals) {
                add_colour_range(globals, {record.s16(2), record.s16(4), record.colour(6)});
            });
        default:
            if (ObjectPtr object = portable_object(record))
                return collector_.add(std::move(object));
            collector_.warn(fmt::format("byte {}: a record of kind {:#04x} belongs to no object",
                                        record_start_, record.u8(0)));
        }
    }

    void read_solid(const Record& record) {
        legacy::SolidValues values{};
        for (std::size_t index = 0; index < values.size(); ++index)
            values[index] = record.f32(solid_values_offset + 4 * index);
        collector_.add(legacy::solid(record.name(), record.u8(1), values));
    }

    void read_combination(const Record& record) {
        legacy::CombinationHead head{record.bytes[1],
                                     {.region_id = record.s16(18),
                                      .air_code = record.s16(20),
                                      .material_id = record.s16(26),
                                      .los = record.s16(28),
                                      .colour = {},
                                      .shader = record.text(34, 32),
                                      .inherit = record.u8(126) != 0},
                                     record.text(66, 60)};
        if (record.u8(30)) head.properties.colour = record.colour(31);
        std::vector<ListedMember> members;
        while (next_is('M')) {
            const Record member = take();
            Mat4 matrix;
            for (int index = 0; index < 16; ++index)
                matrix(index / 4, index % 4) = member.f32(matrix_offset + 4 * index);
            members.push_back(
                {legacy::member_operator(member.bytes[1]), {member.name(18), matrix}});
        }
        collector_.add(legacy::combination(record.name(), std::move(head), members));
    }

    void read_ars(const Record& record) {
        constexpr int points_per_record = 8;
        const int curves = std::max(record.s16(18), 0);
        const int per_curve = record.s16(20);
        std::vector<Vec3> points;
        for (int curve = 0; curve < curves; ++curve)
            for (int left = per_curve; left > 0; left -= points_per_record) {
                if (!next_is('B')) throw Error("the file is truncated or damaged within an ars");
                const Record data = take();
                for (int index = 0; index < std::min(left, points_per_record); ++index)
                    points.push_back(data.vec32(8 + 12 * index));
            }
        collector_.add(legacy::ars(record.name(), curves, points));
    }

    void read_polysolid(const Record& record) {
        std::vector<legacy::Polygon> polygons;
        while (next_is('Q')) {
            const Record face = take();
            if (face.u8(1) > legacy::polygon_corners) throw Error("a polygon has over 5 corners");
            legacy::Polygon& polygon = polygons.emplace_back();
            for (int corner = 0; corner < face.u8(1); ++corner)
                polygon.push_back(face.vec32(4 + 12 * corner));
        }
        collector_.add(legacy::polysolid(record.name(), polygons));
    }

    void read_spline(const Record& record) {
        std::string records(record.bytes);
        while (next_is('D')) records += take().bytes;
        collector_.add(legacy::obsolete(record.name(), "spline", records));
    }

    std::string_view content_;
    Collector& collector_;
    bool big_endian_;
    std::size_t at_ = 0;
    std::size_t record_start_ = 0;
};

} // namespace

void read_v4(std::string_view content, Collector& collector, const Progress& progress) {
    Reader(content, collector).read(progress);
}

} // namespace mortise
