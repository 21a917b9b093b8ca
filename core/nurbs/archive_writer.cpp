#include "mortise/jobs/parallel.h"
#include "mortise/math/error.h"
#include "mortise/nurbs/archive.h"
#include "mortise/nurbs/archive_format.h"

#include <zlib.h>

#include <cstring>
#include <utility>

namespace mortise::nurbs {
namespace {

using namespace archive;

class Writer {
public:
    std::size_t size() const { return bytes_.size(); }
    std::string take() { return std::move(bytes_); }

    void bytes(std::string_view bytes) {
        checksum_ = crc32_z(checksum_, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size());
        bytes_ += bytes;
    }
    template <class Plain> void raw(const Plain& value) {
        bytes({reinterpret_cast<const char*>(&value), sizeof value});
    }
    void zeros(std::size_t size) { bytes(std::string(size, '\0')); }
    void version(int major, int minor) { raw(static_cast<std::uint8_t>(16 * major + minor)); }

    /// Numbers, points, intervals and boxes as doubles, whole numbers in 32 bits, and lists after
    /// their length.
    template <class... Items> void put(const Items&... items) { (put_one(items), ...); }

    void mark(Code code, std::size_t value = 0) {
        const std::uint32_t outer = checksum_;
        put(code, value);
        checksum_ = outer;
    }

    template <class Write> void chunk(Code code, const Write& write) {
        mark(code);
        const std::size_t start = size();
        const std::uint32_t outer = std::exchange(checksum_, 0);
        write();
        if (static_cast<std::uint32_t>(code) & checked_flag) put(Index{checksum_});
        checksum_ = outer;
        if (size() > INT32_MAX) throw Error("a brep cannot hold more than 2 GB");
        const auto length = static_cast<std::uint32_t>(size() - start);
        std::memcpy(&bytes_[start - sizeof length], &length, sizeof length);
    }

    template <class Write>
    void object(const ClassId& id, int major, int minor, const Write& write) {
        chunk(Code::object, [&] {
            chunk(Code::object_class, [&] { raw(id); });
            chunk(Code::object_data, [&] {
                version(major, minor);
                write();
            });
            mark(Code::end_of_object);
        });
    }

    /// One of a brep's tables.
    template <class Write> void table(std::size_t count, const Write& write) {
        chunk(Code::anonymous, [&] {
            version(1, 0);
            put(count);
            for (std::size_t i = 0; i < count; ++i) write(i);
        });
    }

private:
    void put_one(double number) { raw(number); }
    void put_one(const Vec3& point) { put(point.x(), point.y(), point.z()); }
    void put_one(const Interval& range) { put(range.from, range.to); }
    void put_one(const Bounds& box) { put(box.min, box.max); }
    template <class Whole>
        requires std::is_integral_v<Whole> || std::is_enum_v<Whole>
    void put_one(Whole number) {
        raw(static_cast<std::uint32_t>(number));
    }
    template <class Item> void put_one(const std::vector<Item>& list) {
        put(list.size());
        for (const Item& item : list) put(item);
    }

    std::string bytes_;
    std::uint32_t checksum_ = 0;
};

/// Readers work out a box that is inside out.
const Bounds unknown_box{Vec3::UnitX(), -Vec3::UnitX()};

std::vector<double> inner_knots(const Knots& knots) {
    return {knots.values.begin() + 1, knots.values.end() - 1};
}

bool is_rational(const std::vector<Weighted>& points) {
    return std::ranges::any_of(points, [](const Weighted& each) { return each.w() != 1; });
}

void write_points(Writer& out, const std::vector<Weighted>& points, int dimension) {
    const bool rational = is_rational(points);
    out.put(points.size());
    for (const Weighted& point : points) {
        for (int k = 0; k < dimension; ++k) out.put(point[k]);
        if (rational) out.put(point.w());
    }
}

void write_spline(Writer& out, const Spline& spline, int dimension) {
    out.object(spline_class, 1, 0, [&] {
        out.put(dimension, is_rational(spline.points), spline.knots.degree + 1,
                spline.points.size(), 0, 0, unknown_box, inner_knots(spline.knots));
        write_points(out, spline.points, dimension);
    });
}

void write_frame(Writer& out, const Vec3& origin, const Vec3& x, const Vec3& y) {
    const Vec3 z = x.cross(y).normalized();
    out.put(origin, Vec3(x.normalized()), Vec3(z.cross(x).normalized()), z, z, -z.dot(origin));
}

/// A turn that is whole but for rounding must be exactly so to count as closed.
Interval within_a_turn(Interval angles) {
    if (angles.length() > whole_turn - 1e-9) angles.to = angles.from + whole_turn;
    return angles;
}

void write_piece(Writer& out, const Curve::Piece& piece) {
    if (const Arc* const arc = std::get_if<Arc>(&piece)) {
        out.object(arc_class, 1, 0, [&] {
            write_frame(out, arc->centre, arc->x, arc->y);
            out.put(arc->x.norm(), Vec3(arc->centre + arc->x), Vec3(arc->centre + arc->y),
                    Vec3(arc->centre - arc->x), within_a_turn(arc->angles), arc->domain, 3);
        });
        return;
    }
    const auto& [knots, points] = std::get<Spline>(piece);
    if (points.size() > 2 || is_rational(points)) return write_spline(out, {knots, points}, 3);
    out.object(line_class, 1, 0,
               [&] { out.put(unweighted(points[0]), unweighted(points[1]), knots.domain(), 3); });
}

void write_curve(Writer& out, const Curve& curve) {
    const std::span<const Curve::Piece> pieces = curve.pieces();
    if (pieces.size() == 1) return write_piece(out, pieces[0]);
    out.object(chain_class, 1, 0, [&] {
        std::vector<double> joints{curve.domain().from};
        for (const Curve::Piece& piece : pieces)
            joints.push_back(std::visit([](auto& each) { return Curve(each); }, piece).domain().to);
        out.put(pieces.size(), 0, 0, unknown_box, joints);
        for (const Curve::Piece& piece : pieces) write_piece(out, piece);
    });
}

bool is_square(const PlaneSurface& plane) {
    return std::abs(plane.du.normalized().dot(plane.dv.normalized())) < 1e-12;
}

void write_surface(Writer& out, const Surface& surface) {
    const Surface::Definition& definition = surface.definition();
    const Patch domain = surface.domain();
    if (const auto* const plane = std::get_if<PlaneSurface>(&definition);
        plane && is_square(*plane)) {
        out.object(plane_class, 1, 1, [&] {
            write_frame(out, plane->origin, plane->du, plane->dv);
            out.put(domain[0], domain[1], domain[0].from * plane->du.norm(),
                    domain[0].to * plane->du.norm(), domain[1].from * plane->dv.norm(),
                    domain[1].to * plane->dv.norm());
        });
    } else if (const auto* const turned = std::get_if<Revolution>(&definition)) {
        out.object(revolution_class, 2, 0, [&] {
            out.put(turned->origin, Vec3(turned->origin + turned->axis),
                    within_a_turn(turned->angles), turned->domain, surface.bounds(domain),
                    turned->transposed);
            out.raw(true);
            write_curve(out, turned->profile);
        });
    } else if (const auto* const sum = std::get_if<SumSurface>(&definition)) {
        out.object(sum_class, 1, 0, [&] {
            out.put(Vec3(Vec3::Zero()), surface.bounds(domain));
            for (const Curve& curve : sum->curves) write_curve(out, curve);
        });
    } else {
        const SplineSurface spline = surface.spline();
        const auto& [u, v] = spline.knots;
        out.object(spline_surface_class, 1, 0, [&] {
            out.put(3, is_rational(spline.points), u.degree + 1, v.degree + 1, u.point_count(),
                    v.point_count(), 0, 0, unknown_box, inner_knots(u), inner_knots(v));
            write_points(out, spline.points, 3);
        });
    }
}

bool exceeds_a_turn(const Interval& angles) {
    return angles.length() > whole_turn + 1e-9;
}

bool exceeds_a_turn(const Curve& curve) {
    return curve.arc() && exceeds_a_turn(curve.arc()->angles);
}

/// An archive has no arcs or revolutions of more than a turn, such as a screw thread lies on.
bool exceeds_a_turn(const Surface& surface) {
    if (const auto* const turned = std::get_if<Revolution>(&surface.definition()))
        return exceeds_a_turn(turned->angles) || exceeds_a_turn(turned->profile);
    const auto* const sum = std::get_if<SumSurface>(&surface.definition());
    return sum && (exceeds_a_turn(sum->curves[0]) || exceeds_a_turn(sum->curves[1]));
}

Level level_of(const Curve& trim, const Patch& domain) {
    const Bounds box = trim.bounds();
    const int k = box.max.x() - box.min.x() < box.max.y() - box.min.y() ? 0 : 1;
    // Readers check this against their own answer, which they find with at most this slack.
    const double slack = 0x1p-23 * domain[k].length();
    const auto lies_at = [&](double level) {
        return box.min[k] >= level - slack && box.max[k] <= level + slack;
    };
    if (lies_at(domain[k].from)) return k == 0 ? Level::least_u : Level::least_v;
    if (lies_at(domain[k].to)) return k == 0 ? Level::most_u : Level::most_v;
    if (lies_at(box.centre()[k])) return k == 0 ? Level::u : Level::v;
    return Level::none;
}

/// Makes the trims that are nearly level exactly so, which leaves a reader no room to disagree.
void straighten(Loop& loop, const Patch& domain) {
    for (std::size_t i = 0; i < loop.size(); ++i) {
        Curve& curve = loop[i].curve;
        const Level level = level_of(curve, domain);
        if (level == Level::none) continue;
        const int k =
            level == Level::u || level == Level::least_u || level == Level::most_u ? 0 : 1;
        Vec3 start = curve.start();
        Vec3 end = curve.end();
        if (level >= Level::least_u) start[k] = domain[k].at(level >= Level::most_u ? 1 : 0);
        end[k] = start[k];
        curve = Curve(Spline::line(start, end, curve.domain()));
        Curve& before = loop[(i + loop.size() - 1) % loop.size()].curve;
        Curve& after = loop[(i + 1) % loop.size()].curve;
        before = before.with_ends(before.start(), start);
        after = after.with_ends(end, after.end());
    }
}

/// Writes the tables, in which trims and loops are numbered through the whole brep.
class BrepWriter {
public:
    BrepWriter(Brep brep, Writer& out)
        : brep_(std::move(brep)), out_(out), edges_at_(brep_.vertices.size()),
          trims_along_(brep_.edges.size()), loops_of_(brep_.faces.size()) {
        for (Index edge = 0; edge < brep_.edges.size(); ++edge) add_edge(edge);
        for (Index face = 0; face < brep_.faces.size(); ++face) add_face(face);
        gaps_.resize(trims_.size());
        for_each_index(trims_.size(), 64, [&](std::size_t i) {
            gaps_[i] = gap_of(brep_.faces[trims_[i].face], trim_at(brep_, trims_[i]));
        });
    }

    void write() {
        write_geometry();
        out_.table(brep_.vertices.size(), [&](Index i) { write_vertex(i); });
        out_.table(brep_.edges.size(), [&](Index i) { write_edge(i); });
        out_.table(trims_.size(), [&](Index i) { write_trim(i); });
        out_.table(loops_.size(), [&](Index i) {
            const TrimId& first = trims_[loops_[i][0]];
            out_.put(i, loops_[i], first.loop == 0 ? LoopType::outline : LoopType::hole,
                     first.face);
        });
        out_.table(brep_.faces.size(),
                   [&](Index i) { out_.put(i, loops_of_[i], i, brep_.faces[i].reversed, 0); });
        out_.put(unknown_box);
        // No face has a mesh for drawing, nor one for analysis.
        for (int kind = 0; kind < 2; ++kind)
            out_.chunk(Code::anonymous, [&] { out_.zeros(brep_.faces.size()); });
        out_.put(0); // whether it is solid is left for the reader to find
    }

private:
    /// Sampling may miss the widest part of a gap.
    static constexpr double margin = 1.25;

    /// Readers also measure from end to end, which is further if the trim stops short.
    double gap_of(const Face& face, const Trim& trim) const {
        double gap = trim_gap(brep_, face, trim);
        if (trim.edge == no_index) return gap;
        const Curve& edge = brep_.edges[trim.edge].curve;
        for (const double end : {0, 1})
            gap = std::max(gap, (trim_point(face, trim, trim.curve.domain().at(end)).point -
                                 edge.at(edge.domain().at(trim.reversed ? 1 - end : end)).point)
                                    .norm());
        return gap;
    }

    void add_edge(Index index) {
        auto& [curve, vertices] = brep_.edges[index];
        for (const Index vertex : vertices) edges_at_[vertex].push_back(index);
        if (exceeds_a_turn(curve)) curve = Curve(curve.spline());
        if (vertices[0] == vertices[1]) curve = curve.with_ends(curve.start(), curve.start());
    }

    void add_face(Index index) {
        Face& face = brep_.faces[index];
        if (exceeds_a_turn(face.surface)) face = face.on_spline();
        for (Index loop = 0; loop < face.loops.size(); ++loop) {
            straighten(face.loops[loop], face.surface.domain());
            loops_of_[index].push_back(loops_.size());
            loops_.emplace_back();
            for (Index trim = 0; trim < face.loops[loop].size(); ++trim) {
                if (const Index edge = face.loops[loop][trim].edge; edge != no_index)
                    trims_along_[edge].push_back(trims_.size());
                loops_.back().push_back(trims_.size());
                trims_.push_back({index, loop, trim});
            }
        }
    }

    void write_geometry() {
        out_.table(trims_.size(), [&](Index i) {
            out_.put(true);
            write_spline(out_, trim_at(brep_, trims_[i]).curve.spline(), 2);
        });
        out_.table(brep_.edges.size(), [&](Index i) {
            out_.put(true);
            write_curve(out_, brep_.edges[i].curve);
        });
        out_.table(brep_.faces.size(), [&](Index i) {
            out_.put(true);
            write_surface(out_, brep_.faces[i].surface);
        });
    }

    double edge_gap(Index edge) const {
        double gap = 0;
        for (const Index trim : trims_along_[edge]) gap = std::max(gap, gaps_[trim]);
        return gap;
    }

    void write_vertex(Index index) {
        const Vec3& point = brep_.vertices[index];
        double gap = 0;
        for (const Index each : edges_at_[index]) {
            const auto& [curve, vertices] = brep_.edges[each];
            const Vec3 end = vertices[0] == index ? curve.start() : curve.end();
            gap = std::max(gap, (end - point).norm() + edge_gap(each));
        }
        out_.put(index, point, edges_at_[index], margin * gap);
    }

    void write_edge(Index index) {
        const auto& [curve, vertices] = brep_.edges[index];
        out_.put(index, index, false, curve.domain(), vertices[0], vertices[1], trims_along_[index],
                 margin * edge_gap(index), curve.domain());
    }

    TrimType type_of(Index index) const {
        const TrimId& id = trims_[index];
        const Index edge = trim_at(brep_, id).edge;
        if (edge == no_index) return TrimType::pole;
        for (const Index other : trims_along_[edge])
            if (other != index && trims_[other].face == id.face && trims_[other].loop == id.loop)
                return TrimType::seam;
        return trims_along_[edge].size() > 1 ? TrimType::shared : TrimType::free;
    }

    void write_trim(Index index) {
        const TrimId& id = trims_[index];
        const Face& face = brep_.faces[id.face];
        const Loop& loop = face.loops[id.loop];
        const Trim& trim = loop[id.trim];
        out_.put(index, index, trim.curve.domain(), trim.edge, trim.vertex,
                 loop[(id.trim + 1) % loop.size()].vertex, trim.reversed, type_of(index),
                 level_of(trim.curve, face.surface.domain()), loops_of_[id.face][id.loop], 0.0, 0.0,
                 trim.curve.domain());
        out_.zeros(32 + 2 * sizeof(double));
    }

    Brep brep_;
    Writer& out_;
    std::vector<TrimId> trims_;
    std::vector<double> gaps_; // of each trim
    std::vector<std::vector<Index>> edges_at_, trims_along_, loops_of_;
    std::vector<std::vector<Index>> loops_; // the trims of each
};

} // namespace

std::string write_archive(const Brep& brep) {
    constexpr int release = 201210245; // of openNURBS, whose layout this follows
    constexpr int millimetres = 2;
    constexpr int brep_type = 16;
    Writer out;
    const auto table = [&](Code code, const auto& write) {
        out.chunk(code, [&] {
            write();
            out.mark(Code::end_of_table);
        });
    };
    out.bytes(signature);
    out.bytes("       4");
    out.chunk(Code::comment, [&] { out.bytes(std::string_view("Mortise\x1A\0", 9)); });
    table(Code::properties, [&] { out.mark(Code::library_version, release); });
    table(Code::settings, [&] {
        // A version, the unit, and the absolute, angular and relative tolerances.
        out.chunk(Code::units, [&] { out.put(100, millimetres, 0.001, whole_turn / 360, 0.01); });
    });
    using enum Code;
    for (const Code empty : {bitmaps, texture_mappings, materials, line_types, layers, groups,
                             fonts, dimension_styles, lights, hatch_patterns, instances})
        table(empty, [] {});
    table(objects, [&] {
        out.chunk(record, [&] {
            out.mark(record_type, brep_type);
            out.object(brep_class, 3, 2, [&] { BrepWriter(brep, out).write(); });
            out.mark(end_of_record);
        });
    });
    table(history, [] {});
    out.chunk(end_of_file, [&] { out.put(out.size() + sizeof(Index)); });
    return out.take();
}

} // namespace mortise::nurbs
