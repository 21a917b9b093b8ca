// How a face's mesh follows the points on its edges, and gets a border that does not cross itself.

#include "mortise/math/error.h"
#include "mortise/math/predicates.h"
#include "mortise/nurbs/box_pairs.h"
#include "mortise/nurbs/face_mesh.h"

#include <cmath>
#include <utility>

namespace mortise::nurbs {
namespace {

/// To the right of a chord, which is out of the face.
Vec2 outwards(const Vec2& from, const Vec2& to) {
    return {to.y() - from.y(), from.x() - to.x()};
}

} // namespace

void FaceMesh::lay_border() {
    for (const Loop& loop : face_.loops) {
        const std::size_t first = chords_.size();
        for (const Trim& trim : loop) {
            if (trim.edge == no_index) continue;
            Interval on_edge = brep_.edges[trim.edge].curve.domain();
            if (trim.reversed) std::swap(on_edge.from, on_edge.to);
            const Index start = node_for(trim.curve.start().head<2>(), trim.vertex);
            chords_.push_back({{start, no_index}, &trim, on_edge, trim.curve.domain()});
        }
        for (std::size_t i = first; i < chords_.size(); ++i)
            chords_[i].nodes[1] = chords_[i + 1 < chords_.size() ? i + 1 : first].nodes[0];
    }
}

/// A point that the border passes twice is one node, unless it is on a seam.
Index FaceMesh::node_for(const Vec2& uv, Index shared) {
    const auto [first, last] = nodes_of_shared_.equal_range(shared);
    for (auto known = first; known != last; ++known) {
        const Vec2& other = nodes_[known->second].uv;
        const bool near = std::abs(other.x() - uv.x()) < 1e-3 * face_.patch[0].length() &&
                          std::abs(other.y() - uv.y()) < 1e-3 * face_.patch[1].length();
        if (near || face_.form.kind == Form::Kind::plane ||
            (chart_.is_pole(uv) && chart_.is_pole(other)))
            return known->second;
    }
    const Index node = add_node(gauge_.border_node(uv, skeleton_.points()[shared], shared));
    nodes_of_shared_.emplace(shared, node);
    return node;
}

double FaceMesh::trim_parameter_of(const Chord& chord, double t, const Vec3& point) const {
    const double guess = chord.on_trim.at(chord.on_edge.part_of(t));
    const double near = 0.02 * (point - nodes_[chord.nodes[0]].point).norm();
    const double found = trim_parameter(face_, *chord.trim, point, guess, chord.on_trim, near);
    // Where a gap is wider than the chord is long, the nearest point may be an end.
    return found > chord.on_trim.from && found < chord.on_trim.to ? found : guess;
}

void FaceMesh::follow_skeleton() {
    // A chord is cut at its first new point, and the rest of it comes up again later.
    for (Index index = 0; index < chords_.size(); ++index) {
        const Chord chord = chords_[index];
        const auto samples = skeleton_.samples(chord.trim->edge);
        const auto start =
            std::ranges::lower_bound(samples, chord.on_edge.from, {}, &Skeleton::Sample::t);
        const auto& [t, shared] = start[chord.trim->reversed ? -1 : 1];
        if (t == chord.on_edge.to) continue;
        const double on_trim = trim_parameter_of(chord, t, skeleton_.points()[shared]);
        const Index node = node_for(chord.trim->curve.at(on_trim).point.head<2>(), shared);
        chords_[index] = {{chord.nodes[0], node},
                          chord.trim,
                          {chord.on_edge.from, t},
                          {chord.on_trim.from, on_trim}};
        chords_.push_back({{node, chord.nodes[1]},
                           chord.trim,
                           {t, chord.on_edge.to},
                           {on_trim, chord.on_trim.to}});
        built_ = built_ && flat_.split_wall(index, node);
    }
}

std::vector<FaceMesh::Crossing> FaceMesh::crossings() const {
    std::vector<Bounds> boxes(chords_.size());
    for (std::size_t i = 0; i < chords_.size(); ++i)
        for (const Index node : chords_[i].nodes)
            boxes[i].add(Vec3(flat_.point(node).x(), flat_.point(node).y(), 0));
    const auto side = [&](const Triangulation::Wall& wall, Index node) {
        return orientation(flat_.point(wall[0]), flat_.point(wall[1]), flat_.point(node));
    };
    const auto cross = [&](const Triangulation::Wall& a, const Triangulation::Wall& b) {
        if (a[0] == b[1] && a[1] == b[0]) return false; // the two sides of a slit
        for (int i = 0; i < 2; ++i)
            for (int j = 0; j < 2; ++j)
                if (const Vec2& joint = flat_.point(a[i]); a[i] == b[j])
                    return (flat_.point(a[1 - i]) - joint).dot(flat_.point(b[1 - j]) - joint) >=
                               0 &&
                           side(a, b[1 - j]) == 0;
        return side(a, b[0]) * side(a, b[1]) <= 0 && side(b, a[0]) * side(b, a[1]) <= 0;
    };
    std::vector<Crossing> found;
    const BoxPairs pairs(boxes);
    pairs.for_each_overlap(pairs, [&](Index i, Index j) {
        if (cross(chords_[i].nodes, chords_[j].nodes)) found.push_back({i, j});
    });
    return found;
}

/// How far the edge swings out of the chord's polygon, and how far into it, in the chart.
Vec2 FaceMesh::bulges(const Chord& chord) const {
    const Node& from = nodes_[chord.nodes[0]];
    const Node& to = nodes_[chord.nodes[1]];
    const Vec2 out = outwards(from.place, to.place);
    Vec2 most = Vec2::Zero();
    if ((to.point - from.point).norm() < 2 * (from.gap() + to.gap()) + shortest_ / 8) return most;
    for (const double part : {0.25, 0.5, 0.75}) {
        const Vec2 place =
            chart_.place(chord.trim->curve.at(chord.on_trim.at(part)).point.head<2>(),
                         curve_of(chord).at(chord.on_edge.at(part)).point);
        const double swing = (place - from.place).dot(out.normalized());
        if (std::abs(swing) > 1e-6 * out.norm()) most = most.cwiseMax(Vec2(swing, -swing));
    }
    return most;
}

/// Where a face is narrow, or a hole or a notch in it is, the chords must follow their edges
/// better.
bool FaceMesh::ask_for_room(std::span<const Crossing> crossings) {
    const auto ask = [&](Index i) {
        cuts_.push_back({chords_[i].trim->edge, chords_[i].on_edge.at(0.5)});
    };
    for (const auto& [i, j] : crossings) {
        const Vec2 first = bulges(chords_[i]);
        const Vec2 second = bulges(chords_[j]);
        // At a cusp, cutting both chords would leave them crossing as before. Whether the face or
        // the notch is the narrow one is not known, so each gets its turns.
        const int way = failures_ % 4 == 0 ? 1 : 0;
        Vec2 swings(first[way], second[way]);
        if (swings.isZero(0)) swings = {first[1 - way], second[1 - way]};
        if (swings[0] > swings[1] / 2) ask(i);
        if (swings[1] > swings[0] / 2) ask(j);
    }
    if (crossings.empty()) { // a whole loop is beyond some chord, or has turned over
        std::vector<double> swings;
        swings.reserve(chords_.size());
        for (const Chord& chord : chords_) swings.push_back(bulges(chord).sum());
        const double least = std::ranges::max(swings) / 3;
        for (Index i = 0; i < chords_.size(); ++i)
            if (swings[i] > least) ask(i);
    }
    return !cuts_.empty();
}

/// The trims themselves cross, by about as much as the file's gaps. Only the chart is changed:
/// curls are smoothed out, and sides that pass through each other are pushed apart.
void FaceMesh::untangle() {
    constexpr int most_rounds = 60;
    std::vector<Index> before(nodes_.size()), after(nodes_.size());
    for (const Chord& chord : chords_) {
        after[chord.nodes[0]] = chord.nodes[1];
        before[chord.nodes[1]] = chord.nodes[0];
    }
    tangled_ = true;
    for (int round = 0; round < most_rounds; ++round) {
        const std::vector<Crossing> found = crossings();
        if (found.empty() || found.size() > 4 * chords_.size()) return;
        const double push = std::min(1e-7 * std::pow(2, round), 0.05);
        for (const auto& [i, j] : found) {
            const auto& a = chords_[i].nodes;
            const auto& b = chords_[j].nodes;
            const auto leads_to = [&](Index from, Index to) {
                return from == to || after[from] == to || after[after[from]] == to;
            };
            const bool curl = chords_.size() > 6 && (leads_to(a[1], b[0]) || leads_to(b[1], a[0]));
            for (const Index node : {a[0], a[1], b[0], b[1]}) {
                const Vec2& from = flat_.point(before[node]);
                const Vec2& to = flat_.point(after[node]);
                Vec2& place = nodes_[node].place;
                place += push * (curl && round % 2 == 1 ? Vec2(4 * (from + to - 2 * place))
                                                        : outwards(from, to));
                flat_.move_point(node, place);
            }
        }
    }
}

bool FaceMesh::triangulate() {
    std::vector<Triangulation::Wall> walls;
    walls.reserve(chords_.size());
    for (const Chord& chord : chords_) walls.push_back(chord.nodes);
    if (!std::exchange(seeded_, true)) {
        std::vector<std::array<Vec2, 2>> border;
        border.reserve(chords_.size());
        for (const Chord& chord : chords_)
            border.push_back({chord.trim->curve.at(chord.on_trim.from).point.head<2>(),
                              chord.trim->curve.at(chord.on_trim.to).point.head<2>()});
        for (const Vec2& uv : chart_.grid(border)) add_node(gauge_.inner_node(uv));
        allowance_ = 2000 + 16.0 * nodes_.size();
        patience_ = 4 * allowance_;
        rows_left_ = 100 + 2.0 * nodes_.size();
    }
    return built_ = flat_.build(walls);
}

void FaceMesh::build() {
    constexpr int most_failures = 30;
    unchecked_.clear();
    queued_.clear();
    waiting_.clear();
    const std::vector<Crossing> found = crossings();
    if (found.empty() && triangulate()) return;
    // With no crossing to go by, each round doubles much of the border.
    failures_ += found.empty() ? 3 : 1;
    Bounds whole;
    for (const Vec3& vertex : brep_.vertices) whole.add(vertex);
    for (const Node& node : nodes_) whole.add(node.point);
    if (std::ranges::max(nodes_, {}, &Node::gap).gap() > whole.diagonal() / 20)
        throw Error("its edges are far from its surface");
    if (failures_ <= most_failures && ask_for_room(found)) {
        // Where the trims cross all along, so would the cuts multiply.
        failures_ += static_cast<int>(cuts_.size() / (256 + 8 * face_.loops.size()));
        return;
    }
    untangle();
    if (!crossings().empty() || !triangulate()) throw Error("its trims cross, or enclose nothing");
}

} // namespace mortise::nurbs
