#include "mortise/primitives/sketch.h"

#include "mortise/math/bytes.h"
#include "mortise/math/error.h"
#include "mortise/math/text.h"
#include "mortise/primitives/codec.h"

#include <fmt/core.h>

#include <algorithm>

namespace mortise {
namespace {

using enum ParameterKind;
using Kind = Segment::Kind;

constexpr Parameter parameters[] = {
    {"V", "origin", point},
    {.key = "A", .label = "unit of u", .kind = vector, .initial = "1 0 0"},
    {.key = "B", .label = "unit of v", .kind = vector, .initial = "0 1 0"},
    {"VL", "vertices", uv, Repeat::list},
    {"SL", "segments", text},
    {"reversed", "reverse flags", count, Repeat::list},
};

// Both by Segment::Kind.
constexpr std::string_view tags[] = {"lseg", "carc", "bezi", "nurb"};
constexpr std::string_view names[] = {"line", "carc", "bezier", "nurb"};

/// Evaluating a curve takes time in the square of its order.
constexpr std::size_t highest_order = 64;

Kind kind_among(std::span<const std::string_view> spellings, std::string_view word) {
    const auto found = std::ranges::find(spellings, word);
    if (found == spellings.end())
        throw Error("a segment is not a line, a carc, a bezier or a nurb");
    return static_cast<Kind>(found - spellings.begin());
}

bool is_rational(const Segment& segment) {
    return segment.point_type % 2 != 0;
}

Segment read_segment(ByteReader& body) {
    Segment segment{kind_among(tags, body.bytes(4))};
    std::uint64_t vertices = 2;
    if (segment.kind == Kind::bezier) vertices = std::uint64_t{body.u32()} + 1;
    if (segment.kind == Kind::nurb) {
        segment.order = body.u32();
        segment.point_type = body.u32();
        segment.knots.resize(body.expect(body.u32(), 8, "knots"));
        for (double& knot : segment.knots) knot = body.f64();
        vertices = body.u32();
    }
    segment.vertices.resize(body.expect(vertices, 4, "control points"));
    for (Index& vertex : segment.vertices) vertex = body.u32();
    if (segment.kind == Kind::arc) {
        segment.clockwise = body.u32() != 0;
        segment.centre_is_left = body.u32() != 0;
        segment.radius = body.f64();
    }
    if (is_rational(segment)) segment.weights.resize(vertices);
    for (double& weight : segment.weights) weight = body.f64();
    return segment;
}

void write_segment(const Segment& segment, ByteWriter& body) {
    body.bytes(tags[static_cast<int>(segment.kind)]);
    if (segment.kind == Kind::bezier) body.u32(segment.vertices.size() - 1);
    if (segment.kind == Kind::nurb) {
        body.u32(segment.order);
        body.u32(segment.point_type);
        body.u32(segment.knots.size());
        for (const double knot : segment.knots) body.f64(knot);
        body.u32(segment.vertices.size());
    }
    for (const Index vertex : segment.vertices) body.u32(vertex);
    if (segment.kind == Kind::arc) {
        body.u32(segment.clockwise);
        body.u32(segment.centre_is_left);
        body.f64(segment.radius);
    }
    for (const double weight : segment.weights) body.f64(weight);
}

Values read_body(ByteReader& body) {
    Sketch sketch;
    for (Vec3* each : {&sketch.origin, &sketch.u, &sketch.v}) *each = body.vec();
    const Index vertices = body.u32();
    const Index segments = body.u32();
    sketch.vertices.resize(body.expect(vertices, 16, "vertices"));
    for (Vec2& vertex : sketch.vertices)
        for (double& part : vertex) part = body.f64();
    sketch.segments.resize(body.expect(segments, 12, "segments"));
    for (Segment& segment : sketch.segments) segment = read_segment(body);
    sketch.reversed.resize(segments);
    for (Index& flag : sketch.reversed) flag = body.u32();
    return sketch.values();
}

void write_body(const Primitive& primitive, ByteWriter& body) {
    const auto& sketch = static_cast<const Sketch&>(primitive);
    for (const Vec3& each : {sketch.origin, sketch.u, sketch.v}) body.vec(each);
    body.u32(sketch.vertices.size());
    body.u32(sketch.segments.size());
    for (const Vec2& vertex : sketch.vertices)
        for (const double part : vertex) body.f64(part);
    for (const Segment& segment : sketch.segments) write_segment(segment, body);
    for (std::size_t i = 0; i < sketch.segments.size(); ++i)
        body.u32(i < sketch.reversed.size() ? sketch.reversed[i] : 0);
}

/// BRL-CAD's `put` has no key for them.
void drop_reverse_flags(const Values& /*values*/, Settings& settings) {
    settings.pop_back();
}

std::string format_segment(const Segment& segment) {
    const std::vector<Index>& at = segment.vertices;
    switch (segment.kind) {
    case Kind::line:
        return fmt::format("line S {} E {}", at[0], at[1]);
    case Kind::arc:
        return fmt::format("carc S {} E {} R {} L {:d} O {:d}", at[0], at[1],
                           format_number(segment.radius), segment.centre_is_left,
                           segment.clockwise);
    case Kind::bezier:
        return fmt::format("bezier D {} P {{{}}}", at.size() - 1, format_indices(at));
    case Kind::nurb:
        break;
    }
    return fmt::format(
        "nurb O {} T {} K {{{}}} P {{{}}}{}", segment.order, segment.point_type,
        format_numbers(segment.knots), format_indices(at),
        is_rational(segment) ? fmt::format(" W {{{}}}", format_numbers(segment.weights)) : "");
}

Segment parse_segment(std::string_view list) {
    const std::vector<std::string> words = split_list(list);
    Segment segment{kind_among(names, words.empty() ? "" : words[0])};
    const Settings settings = pair_up(std::span(words).subspan(1));
    const auto value_of = [&](std::string_view key) -> const std::string& {
        const auto found = std::ranges::find(settings, key, &Setting::key);
        if (found == settings.end())
            throw Error(fmt::format("a {} segment needs the key {}", words[0], key));
        return found->value;
    };
    if (segment.kind == Kind::line || segment.kind == Kind::arc)
        segment.vertices = {require_index(value_of("S")), require_index(value_of("E"))};
    else
        segment.vertices = require_indices(value_of("P"));
    if (segment.kind == Kind::bezier &&
        segment.vertices.size() != require_index(value_of("D")) + std::size_t{1})
        throw Error("a bezier segment needs one point more than its degree");
    if (segment.kind == Kind::arc) {
        segment.radius = require_number(value_of("R"));
        segment.centre_is_left = require_index(value_of("L")) != 0;
        segment.clockwise = require_index(value_of("O")) != 0;
    }
    if (segment.kind == Kind::nurb) {
        segment.order = require_index(value_of("O"));
        segment.point_type = require_index(value_of("T"));
        segment.knots = require_numbers(value_of("K"));
        if (is_rational(segment)) segment.weights = require_numbers(value_of("W"));
        if (is_rational(segment) && segment.weights.size() != segment.vertices.size())
            throw Error("a rational nurb segment needs a weight for each point");
    }
    return segment;
}

struct Arc {
    Arc(const Segment& segment, const Vec2& start, const Vec2& end) {
        if (segment.radius <= 0) {
            centre = end;
            spoke = start - end;
            return;
        }
        // A radius too short to reach from end to end makes a half circle.
        const Vec2 half = (end - start) / 2;
        const double rise =
            std::sqrt(std::max(0.0, segment.radius * segment.radius - half.squaredNorm()));
        centre = start + half +
                 Vec2(-half.y(), half.x()).normalized() * (segment.centre_is_left ? rise : -rise);
        spoke = start - centre;
        turns = 2 * std::atan2(half.norm(), rise) / full_turn;
        if (segment.centre_is_left == segment.clockwise) turns = 1 - turns;
        if (segment.clockwise) turns = -turns;
    }

    Vec2 operator()(double t) const {
        const Vec2 unit = unit_circle(t * turns);
        return centre + unit.x() * spoke + unit.y() * Vec2(-spoke.y(), spoke.x());
    }

    /// In pieces of at most a quarter turn.
    void add_beziers(std::vector<RationalBezier>& pieces) const {
        const double count = std::ceil(4 * std::abs(turns));
        const double cosine = unit_circle(turns / count / 2).x();
        for (int k = 0; k < count; ++k)
            pieces.push_back({{(*this)(k / count)},
                              {centre + ((*this)((k + 0.5) / count) - centre) / cosine, cosine},
                              {(*this)((k + 1) / count)}});
    }

    double steps(const Fineness& fineness, double stretch) const {
        return fineness.arc_steps(spoke.norm() * stretch, std::abs(turns) * full_turn);
    }

    Vec2 centre, spoke;
    double turns = 1;
};

/// A bezier is the spline of one span.
class Spline {
public:
    Spline(const Segment& segment, std::span<const Vec2> vertices)
        : order_(segment.kind == Kind::bezier ? segment.vertices.size() : segment.order),
          knots_(segment.knots) {
        if (segment.kind == Kind::bezier) {
            knots_.assign(order_, 0);
            knots_.resize(2 * order_, 1);
        }
        for (std::size_t i = 0; i < segment.vertices.size(); ++i)
            controls_.emplace_back(vertices[segment.vertices[i]].homogeneous().eval() *
                                   (segment.weights.empty() ? 1 : segment.weights[i]));
    }

    std::string flaw() const {
        if (order_ < 2 || order_ > highest_order)
            return fmt::format("has an order that is not from 2 to {}", highest_order);
        if (controls_.size() < order_ || knots_.size() != controls_.size() + order_ ||
            !std::ranges::is_sorted(knots_) || spans().empty())
            return "has knots that do not suit its points";
        const auto usable = [](const Vec3& control) {
            return control.z() > 1e-30 && control.z() < 1e30;
        };
        return std::ranges::all_of(controls_, usable) ? "" : "has a weight that is not positive";
    }

    std::vector<std::size_t> spans() const {
        std::vector<std::size_t> spans;
        for (std::size_t k = order_ - 1; k < controls_.size(); ++k)
            if (knots_[k] < knots_[k + 1]) spans.push_back(k);
        return spans;
    }

    /// For t from 0 to 1 across a span.
    Vec2 operator()(std::size_t span, double t) const {
        const double at = std::lerp(knots_[span], knots_[span + 1], t);
        return blossom(span, [&](std::size_t /*level*/) { return at; }).hnormalized();
    }

    RationalBezier bezier(std::size_t span) const {
        RationalBezier piece;
        for (std::size_t k = 0; k < order_; ++k) {
            const Vec3 control =
                blossom(span, [&](std::size_t level) { return knots_[span + (level <= k)]; });
            piece.push_back({control.hnormalized(), control.z()});
        }
        return piece;
    }

    /// De Boor's algorithm, with the parameter `at(level)` at each level.
    template <class At> Vec3 blossom(std::size_t span, const At& at) const {
        const std::size_t first = span + 1 - order_;
        std::vector<Vec3> points(&controls_[first], &controls_[first] + order_);
        for (std::size_t level = 1; level < order_; ++level)
            for (std::size_t j = order_ - 1; j >= level; --j) {
                const double low = knots_[first + j];
                const double share = (at(level) - low) / (knots_[span + 1 + j - level] - low);
                points[j] = (1 - share) * points[j - 1] + share * points[j];
            }
        return points.back();
    }

    /// Few enough for a straight span, and enough that no wiggle goes unseen.
    double fewest_steps() const { return order_ - 1.0; }

    /// The control polygon is longer and turns more than the curve.
    double estimate(const Fineness& fineness, double stretch) const {
        double extent = 0;
        for (std::size_t i = 1; i < controls_.size(); ++i)
            extent += (controls_[i].hnormalized() - controls_[i - 1].hnormalized()).norm();
        const double turning = (controls_.size() - 2.0) * full_turn / 4;
        return spans().size() * fewest_steps() +
               (turning > 0 ? fineness.arc_steps(stretch * extent / turning, turning) : 0);
    }

private:
    std::size_t order_;
    std::vector<double> knots_;
    std::vector<Vec3> controls_;
};

Arc arc_of(const Sketch& sketch, const Segment& segment) {
    return {segment, sketch.vertices[segment.vertices[0]], sketch.vertices[segment.vertices[1]]};
}

} // namespace

void store(Value& value, const std::vector<Segment>& segments) {
    for (const Segment& segment : segments)
        value.text +=
            fmt::format("{}{{{}}}", value.text.empty() ? "" : " ", format_segment(segment));
}

void load(const Value& value, std::vector<Segment>& segments) {
    segments.clear();
    for (const std::string& list : split_list(value.text)) segments.push_back(parse_segment(list));
}

const PrimitiveType Sketch::descriptor{"sketch",  "sketch",   26,      parameters,        construct,
                                       read_body, write_body, nullptr, drop_reverse_flags};

std::string Sketch::flaw(const Tolerance& /*tolerance*/) const {
    if (segments.empty()) return "it has no segments";
    for (std::size_t i = 0; i < segments.size(); ++i) {
        const Segment& segment = segments[i];
        for (const Index vertex : segment.vertices)
            if (vertex >= vertices.size())
                return fmt::format("segment {} uses vertex {}, but there are only {}", i, vertex,
                                   vertices.size());
        if (segment.radius > 1e30) return fmt::format("segment {} has a radius beyond 1e30", i);
        if (segment.kind != Kind::bezier && segment.kind != Kind::nurb) continue;
        if (const std::string cause = Spline(segment, vertices).flaw(); !cause.empty())
            return fmt::format("segment {} {}", i, cause);
    }
    return {};
}

std::vector<RationalBezier> Sketch::beziers() const {
    std::vector<RationalBezier> pieces;
    for (const Segment& segment : segments) {
        if (segment.kind == Kind::line) {
            pieces.push_back({{vertices[segment.vertices[0]]}, {vertices[segment.vertices[1]]}});
        } else if (segment.kind == Kind::arc) {
            arc_of(*this, segment).add_beziers(pieces);
        } else {
            const Spline spline(segment, vertices);
            for (const std::size_t span : spline.spans()) pieces.push_back(spline.bezier(span));
        }
    }
    return pieces;
}

Section Sketch::chords(const Fineness& fineness, const Vec3& x_axis, const Vec3& y_axis) const {
    Section section{vertices, {}, {}};
    for (Index i = 0; i < segments.size(); ++i) {
        const Segment& segment = segments[i];
        const Index surface = i + 2;
        // The ends are added again; welding joins them to the vertices, which come first.
        const auto add_curve = [&](const Curve& curve, double fewest) {
            const auto in_space = [&](double t) -> Vec3 {
                const Vec2 p = curve(t);
                return p.x() * x_axis + p.y() * y_axis;
            };
            for (const double t : subdivide(0, 1, fewest, space_chord_excess(in_space, fineness))) {
                const auto last = static_cast<Index>(section.points.size());
                section.points.push_back(curve(t));
                if (t > 0) section.sides.push_back({last - 1, last, surface, false});
            }
        };
        if (segment.kind == Kind::line) {
            section.sides.push_back({segment.vertices[0], segment.vertices[1], surface, true});
        } else if (segment.kind == Kind::arc) {
            const Arc arc = arc_of(*this, segment);
            add_curve(arc, arc.steps(fineness, std::max(x_axis.norm(), y_axis.norm())));
        } else {
            const Spline spline(segment, vertices);
            for (const std::size_t span : spline.spans()) {
                add_curve([&](double t) { return spline(span, t); }, spline.fewest_steps());
                section.sides.back().straight = spline.fewest_steps() == 1;
            }
        }
    }
    return section;
}

double Sketch::chord_estimate(const Fineness& fineness, double stretch) const {
    double total = 0;
    for (const Segment& segment : segments) {
        if (segment.kind == Kind::line)
            total += 1;
        else if (segment.kind == Kind::arc)
            total += arc_of(*this, segment).steps(fineness, stretch);
        else
            total += Spline(segment, vertices).estimate(fineness, stretch);
    }
    return total;
}

std::pair<Section, double> Sketch::outline() const {
    const Section rough = chords({{.relative = 0}, 0}, Vec3::UnitX(), Vec3::UnitY());
    Eigen::AlignedBox2d box;
    for (const Section::Side& side : rough.sides)
        box.extend(rough.points[side.from]).extend(rough.points[side.to]);
    const Fineness fineness(wireframe_tolerance, std::max(box.diagonal().norm(), zero_length));
    if (std::ranges::all_of(rough.sides, &Section::Side::straight)) return {rough, 0};
    return {chords(fineness, Vec3::UnitX(), Vec3::UnitY()), 1.01 * fineness.distance};
}

Bounds Sketch::bounds() const {
    const auto [section, slack] = outline();
    Bounds box;
    for (const Section::Side& side : section.sides)
        for (const Index end : {side.from, side.to}) {
            const Vec2& p = section.points[end];
            box.add(ellipse_bounds(origin + p.x() * u + p.y() * v, slack * u, slack * v));
        }
    return box;
}

Wireframe Sketch::wireframe() const {
    const Section section = outline().first;
    const auto place = [&](Index i) -> Vec3 {
        return origin + section.points[i].x() * u + section.points[i].y() * v;
    };
    Wireframe lines;
    Index reached = no_index;
    for (const Section::Side& side : section.sides) {
        if (side.from != reached) lines.push_back({place(side.from)});
        lines.back().push_back(place(reached = side.to));
    }
    return lines;
}

double Sketch::facet_estimate(const Tolerance& /*tolerance*/) const {
    return 0;
}

Shape Sketch::shape(const Tolerance& /*tolerance*/) const {
    return Mesh{};
}

} // namespace mortise
