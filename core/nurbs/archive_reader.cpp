#include "mortise/jobs/parallel.h"
#include "mortise/math/bytes.h"
#include "mortise/math/error.h"
#include "mortise/math/text.h"
#include "mortise/nurbs/archive.h"
#include "mortise/nurbs/archive_format.h"

#include <fmt/core.h>

#include <atomic>
#include <cstring>

namespace mortise::nurbs {
namespace {

using namespace archive;

constexpr std::size_t point_size = 3 * sizeof(double);
constexpr std::size_t box_size = 2 * point_size;

/// The content of a chunk.
class Reader {
public:
    /// From version 5 on, the lengths of chunks are `wide`: 8 bytes, not 4.
    Reader(std::string_view bytes, bool wide) : bytes_(bytes), wide_(wide) {}

    std::size_t remaining() const { return bytes_.remaining(); }
    void skip(std::size_t size) { bytes_.bytes(size); }

    template <class Plain> Plain raw() {
        Plain value;
        const std::string_view bytes = bytes_.bytes(sizeof value);
        std::memcpy(&value, bytes.data(), bytes.size());
        return value;
    }
    /// -1, which stands for none, becomes no_index.
    Index index() { return raw<Index>(); }
    bool flag() { return index() != 0; }
    double number() {
        const auto value = raw<double>();
        if (!(std::abs(value) <= 1e30)) throw Error("a number is not finite, or is beyond 1e30");
        return value;
    }
    Vec3 point() { return Vec3{number(), number(), number()}; }
    Interval interval() { return {number(), number()}; }

    /// A count, and then that many items, each of at least `size` bytes.
    template <class Read> auto list(std::size_t size, std::string_view what, const Read& read) {
        std::vector<std::invoke_result_t<Read, Reader&>> items;
        for (std::size_t left = bytes_.expect(index(), size, what); left > 0; --left)
            items.push_back(std::invoke(read, *this));
        return items;
    }
    std::vector<Index> indices() { return list(sizeof(Index), "indices", &Reader::index); }
    std::vector<double> numbers() { return list(sizeof(double), "numbers", &Reader::number); }

    /// Returns the minor version of what follows.
    int version(int major) {
        const int both = raw<std::uint8_t>();
        if (both / 16 != major)
            throw Error(fmt::format("a part has version {}, not {}", both / 16, major));
        return both % 16;
    }

    /// The next chunk with the code. Others are passed over.
    Reader chunk(Code code, std::string_view what) {
        while (remaining() > 0) {
            const auto found = raw<std::uint32_t>();
            const std::uint64_t length = wide_ ? raw<std::uint64_t>() : raw<std::uint32_t>();
            const std::string_view content = bytes_.bytes(found & short_flag ? 0 : length);
            if (found == static_cast<std::uint32_t>(code)) return {content, wide_};
        }
        throw Error(fmt::format("the archive has no {}", what));
    }

    /// One of a brep's tables.
    template <class Read> auto table(std::size_t size, std::string_view what, const Read& read) {
        Reader content = chunk(Code::anonymous, what);
        content.version(1);
        return content.list(size, what, read);
    }

private:
    ByteReader bytes_;
    bool wide_;
};

/// An object that has been found, but not read.
struct Object {
    ClassId id;
    Reader data;
};

Object next_object(Reader& reader) {
    Reader whole = reader.chunk(Code::object, "object");
    const auto id = whole.chunk(Code::object_class, "class for an object").raw<ClassId>();
    return {id, whole.chunk(Code::object_data, "data for an object")};
}

std::optional<Object> next_slot(Reader& reader) {
    return reader.flag() ? std::optional(next_object(reader)) : std::nullopt;
}

[[noreturn]] void refuse_class(const ClassId& id, std::string_view what) {
    throw Error(fmt::format("a {} is of the unknown class {:08X}", what, id.first));
}

/// A file leaves out the first and the last knot, which have no effect.
Knots read_knots(Reader& reader, Index order, Index points) {
    Knots knots{static_cast<int>(std::min<Index>(order, 1000)) - 1, reader.numbers()};
    if (!knots.values.empty()) {
        knots.values.insert(knots.values.begin(), knots.values.front());
        knots.values.push_back(knots.values.back());
    }
    knots.validate(points);
    return knots;
}

std::vector<Weighted> read_points(Reader& data, Index dimension, bool rational, std::size_t count) {
    if (dimension != 2 && dimension != 3)
        throw Error(fmt::format("a spline has {} dimensions", dimension));
    auto points = data.list(dimension * sizeof(double), "control points", [&](Reader& reader) {
        Weighted point(0, 0, 0, 1);
        for (Index k = 0; k < dimension; ++k) point[k] = reader.number();
        if (rational) point.w() = reader.number();
        return point;
    });
    if (points.size() != count)
        throw Error(fmt::format("a spline has {} control points, not {}", points.size(), count));
    return points;
}

Spline read_spline(Reader& data) {
    const Index dimension = data.index();
    const bool rational = data.flag();
    const Index order = data.index();
    const Index count = data.index();
    data.skip(8 + box_size);
    Knots knots = read_knots(data, order, count);
    return {std::move(knots), read_points(data, dimension, rational, count)};
}

SplineSurface read_spline_surface(Reader& data) {
    const Index dimension = data.index();
    const bool rational = data.flag();
    const std::array orders{data.index(), data.index()};
    const std::array counts{data.index(), data.index()};
    data.skip(8 + box_size);
    std::array knots{read_knots(data, orders[0], counts[0]),
                     read_knots(data, orders[1], counts[1])};
    return {std::move(knots),
            read_points(data, dimension, rational, std::size_t{counts[0]} * counts[1])};
}

/// An origin and two axes.
std::array<Vec3, 3> read_frame(Reader& data) {
    const std::array frame{data.point(), data.point(), data.point()};
    data.skip(point_size + 4 * sizeof(double));
    return frame;
}

Curve read_curve(Object object, int depth = 0);

Curve read_chain(Reader& data, int depth) {
    constexpr int deepest = 16;
    if (depth > deepest) throw Error("curves are nested too deeply");
    data.skip(12 + box_size);
    const std::vector<double> joints = data.numbers();
    std::vector<Curve> parts;
    for (std::size_t i = 1; i < joints.size(); ++i)
        parts.push_back(
            read_curve(next_object(data), depth + 1).with_domain({joints[i - 1], joints[i]}));
    return Curve(parts);
}

Curve read_curve(Object object, int depth) {
    auto& [id, data] = object;
    data.version(1);
    if (id == spline_class) return Curve(read_spline(data));
    if (id == chain_class) return read_chain(data, depth);
    if (id == line_class) {
        const std::array ends{data.point(), data.point()};
        return Curve(Spline::line(ends[0], ends[1], data.interval()));
    }
    if (id == arc_class) {
        const auto [centre, x, y] = read_frame(data);
        const double radius = data.number();
        data.skip(3 * point_size);
        return Curve(Arc{centre, radius * x, radius * y, data.interval(), data.interval()});
    }
    if (id != polyline_class) refuse_class(id, "curve");
    auto points =
        data.list(point_size, "points", [](Reader& each) { return weighted(each.point()); });
    Knots knots = read_knots(data, 2, points.size());
    return Curve(Spline{std::move(knots), std::move(points)});
}

PlaneSurface read_plane(Reader& data) {
    const bool has_extents = data.version(1) >= 1;
    const auto [origin, x, y] = read_frame(data);
    const Patch domain{data.interval(), data.interval()};
    const Patch extents = has_extents ? Patch{data.interval(), data.interval()} : domain;
    const auto reach = [&](int k, double t) { return extents[k].at(domain[k].part_of(t)); };
    return {origin + reach(0, 0) * x + reach(1, 0) * y,
            extents[0].length() / domain[0].length() * x,
            extents[1].length() / domain[1].length() * y, domain};
}

Revolution read_revolution(Reader& data) {
    data.version(2);
    const std::array axis{data.point(), data.point()};
    const Interval angles = data.interval();
    const Interval domain = data.interval();
    data.skip(box_size);
    const bool transposed = data.flag();
    data.skip(1);
    return {read_curve(next_object(data)),
            axis[0],
            (axis[1] - axis[0]).normalized(),
            angles,
            domain,
            transposed};
}

Surface read_surface(Object object) {
    auto& [id, data] = object;
    if (id == plane_class) return Surface(read_plane(data));
    if (id == revolution_class) return Surface(read_revolution(data));
    data.version(1);
    if (id == spline_surface_class) return Surface(read_spline_surface(data));
    if (id != sum_class) refuse_class(id, "surface");
    const Mat4 shift = Eigen::Affine3d(Eigen::Translation3d(data.point())).matrix();
    data.skip(box_size);
    return Surface(SumSurface{
        {read_curve(next_object(data)).transformed(shift), read_curve(next_object(data))}});
}

/// An edge or a trim is a part of a curve in a table.
struct CurveUse {
    Index curve = no_index;
    Interval range;
    bool reversed = false;
};

struct EdgeRecord {
    CurveUse use;
    std::array<Index, 2> vertices;
};

struct TrimRecord {
    CurveUse use;
    Index edge, vertex;
    bool reversed;
};

struct LoopRecord {
    std::vector<Index> trims;
    Index type;
};

struct FaceRecord {
    std::vector<Index> loops;
    Index surface;
    bool reversed;
};

// Each record begins with its own index.

Vec3 read_vertex(Reader& data) {
    data.index();
    Vec3 point = data.point();
    data.indices();
    data.skip(sizeof(double));
    return point;
}

EdgeRecord read_edge(Reader& data) {
    data.index();
    const Index curve = data.index();
    const bool reversed = data.flag();
    const EdgeRecord record{{curve, data.interval(), reversed}, {data.index(), data.index()}};
    data.indices();
    data.skip(3 * sizeof(double));
    return record;
}

TrimRecord read_trim(Reader& data) {
    data.index();
    TrimRecord record{{data.index(), data.interval()}, data.index(), data.index(), false};
    data.index();
    record.reversed = data.flag();
    data.skip(3 * sizeof(Index) + 4 * sizeof(double));
    record.use.reversed = data.raw<std::uint8_t>() != 0;
    data.skip(31 + 2 * sizeof(double));
    return record;
}

LoopRecord read_loop(Reader& data) {
    data.index();
    LoopRecord record{data.indices(), data.index()};
    data.index();
    return record;
}

FaceRecord read_face(Reader& data) {
    data.index();
    FaceRecord record{data.indices(), data.index(), data.flag()};
    data.index();
    return record;
}

template <class Item>
const Item& entry(const std::vector<Item>& table, Index index, std::string_view what) {
    if (index >= table.size()) throw Error(fmt::format("its {} does not exist", what));
    return table[index];
}

/// Makes each of `count` things in parallel. An error names the first that fails.
template <class Make> auto make_each(std::size_t count, std::string_view what, const Make& make) {
    using Item = std::invoke_result_t<Make, std::size_t>;
    std::vector<std::variant<std::string, Item>> made(count);
    for_each_index(count, 32, [&](std::size_t i) {
        try {
            made[i] = make(i);
        } catch (const Error& error) {
            made[i] = fmt::format("{} {}: {}", what, i, error.what());
        }
    });
    std::vector<Item> items;
    for (auto& each : made) {
        if (each.index() == 0) throw Error(std::get<0>(each));
        items.push_back(std::get<1>(std::move(each)));
    }
    return items;
}

class Tables {
public:
    explicit Tables(Reader data)
        : size_(data.remaining()), flat_curves_(data.table(4, "trim curves", next_slot)),
          curves_(data.table(4, "edge curves", next_slot)),
          surfaces_(data.table(4, "surfaces", next_slot)),
          vertices_(data.table(40, "vertices", read_vertex)),
          edges_(data.table(64, "edges", read_edge)), trims_(data.table(128, "trims", read_trim)),
          loops_(data.table(16, "loops", read_loop)), faces_(data.table(20, "faces", read_face)) {}

    Brep brep() const {
        return {vertices_,
                make_each(edges_.size(), "edge", [&](auto i) { return edge(edges_[i]); }),
                make_each(faces_.size(), "face", [&](auto i) { return face(faces_[i]); })};
    }

private:
    using Slots = std::vector<std::optional<Object>>;

    /// Each use of an object is a copy of it, so that sharing could make a small file huge.
    Object use(const Slots& slots, Index index, std::string_view what) const {
        constexpr std::size_t most_growth = 256;
        const std::optional<Object>& slot = entry(slots, index, what);
        if (!slot) throw Error(fmt::format("its {} is missing", what));
        used_ += slot->data.remaining();
        if (used_ > most_growth * size_)
            throw Error("the curves and surfaces are shared too often");
        return *slot;
    }

    Curve curve(const Slots& slots, const CurveUse& part) const {
        const Curve whole = read_curve(use(slots, part.curve, "curve"));
        const Interval domain = whole.domain();
        const Curve kept =
            whole.part({domain.clamped(part.range.from), domain.clamped(part.range.to)});
        return part.reversed ? kept.reversed() : kept;
    }

    Edge edge(const EdgeRecord& record) const {
        return {curve(curves_, record.use).simplified(), record.vertices};
    }

    Face face(const FaceRecord& record) const {
        std::vector<Loop> loops;
        for (const Index index : record.loops) {
            const LoopRecord& loop = entry(loops_, index, "loop");
            // The other types mark curves and points on a face, and bound nothing.
            if (loop.type > static_cast<Index>(LoopType::hole)) continue;
            loops.emplace_back();
            for (const Index each : loop.trims) {
                const TrimRecord& trim = entry(trims_, each, "trim");
                loops.back().push_back(
                    {curve(flat_curves_, trim.use), trim.edge, trim.reversed, trim.vertex});
            }
        }
        return {read_surface(use(surfaces_, record.surface, "surface")), std::move(loops),
                record.reversed};
    }

    std::size_t size_;
    mutable std::atomic<std::size_t> used_ = 0;
    Slots flat_curves_, curves_, surfaces_;
    std::vector<Vec3> vertices_;
    std::vector<EdgeRecord> edges_;
    std::vector<TrimRecord> trims_;
    std::vector<LoopRecord> loops_;
    std::vector<FaceRecord> faces_;
};

/// What follows the signature.
Reader chunks_of(std::string_view bytes) {
    constexpr std::size_t header_size = signature.size() + 8;
    if (!bytes.starts_with(signature) || bytes.size() < header_size)
        throw Error("it is not an openNURBS archive");
    const auto version = parse_integer(bytes.substr(signature.size(), 8));
    if (!version || *version < 3) throw Error("its archive is older than version 3");
    return {bytes.substr(header_size), *version >= 50};
}

} // namespace

void require_archive(std::string_view bytes) {
    chunks_of(bytes).chunk(Code::end_of_file, "end");
}

Brep read_archive(std::string_view bytes) {
    Reader record =
        chunks_of(bytes).chunk(Code::objects, "table of objects").chunk(Code::record, "objects");
    auto [id, data] = next_object(record);
    if (id != brep_class) throw Error("the first object of its archive is not a brep");
    data.version(3);
    Brep brep = Tables(data).brep();
    if (const std::string problem = topology_problem(brep); !problem.empty()) throw Error(problem);
    orient_alike(brep);
    return brep;
}

} // namespace mortise::nurbs
