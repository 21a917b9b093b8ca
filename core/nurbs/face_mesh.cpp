#include "mortise/nurbs/face_mesh.h"

#include "mortise/math/error.h"
#include "mortise/math/proximity.h"

#include <cmath>
#include <utility>

namespace mortise::nurbs {
namespace {

Vec2 circumcentre(const Vec2& a, const Vec2& b, const Vec2& c) {
    const Vec2 ab = b - a;
    const Vec2 ac = c - a;
    const Vec2 lean = ab.squaredNorm() * ac - ac.squaredNorm() * ab;
    return a + Vec2(lean.y(), -lean.x()) / (2 * (ab.x() * ac.y() - ab.y() * ac.x()));
}

bool is_obtuse(const Vec3& from, const Vec3& corner, const Vec3& to) {
    return (from - corner).normalized().dot((to - corner).normalized()) < -0.05;
}

/// Margins for cutting a chord across from an apex: wherever that is, or only near the middle.
constexpr double anywhere = 0.004;
constexpr double near_middle = 0.25;

} // namespace

FaceMesh::FaceMesh(const Brep& brep, Index face, const Chart& chart, const Skeleton& skeleton,
                   const Accuracy& accuracy)
    : brep_(brep), face_(brep.faces[face]), chart_(chart), skeleton_(skeleton),
      gauge_(face_, chart, accuracy), shortest_(accuracy.shortest) {}

Corners FaceMesh::corners_of(const Triangle& triangle) const {
    return {&nodes_[triangle[0]], &nodes_[triangle[1]], &nodes_[triangle[2]]};
}

Index FaceMesh::add_node(const Node& node) {
    nodes_.push_back(node);
    return flat_.add_point(node.place);
}

Index FaceMesh::edge_of(Index side) const {
    const Index chord = flat_.wall(side);
    return chord == no_index ? no_index : chords_[chord].trim->edge;
}

double FaceMesh::deviation(Index triangle) const {
    double most = gauge_.distance(corners_of(triangles()[triangle]));
    for (Index side = 3 * triangle; side < 3 * triangle + 3; ++side)
        if (const Index chord = flat_.wall(side); chord != no_index)
            most = std::max(most, sag(curve_of(chords_[chord]), chords_[chord].on_edge));
    return most;
}

double FaceMesh::gap(Index triangle) const {
    const auto& [a, b, c] = triangles()[triangle];
    return std::max({nodes_[a].gap(), nodes_[b].gap(), nodes_[c].gap()});
}

bool FaceMesh::is_good(const Triangle& triangle) const {
    const Corners corners = corners_of(triangle);
    return gauge_.is_level(corners) && gauge_.is_close(corners);
}

bool FaceMesh::is_tiny(Index triangle) const {
    const auto [a, b, c] = corners_of(triangles()[triangle]);
    return std::max({(a->point - b->point).norm(), (b->point - c->point).norm(),
                     (c->point - a->point).norm()}) < shortest_ + 4 * gap(triangle);
}

bool FaceMesh::mend_by_flip(Index triangle) {
    for (Index side = 3 * triangle; side < 3 * triangle + 3; ++side) {
        const auto pair = flat_.flipped(side);
        if (!pair || !is_good((*pair)[0]) || !is_good((*pair)[1])) continue;
        flat_.flip(side);
        flat_.take_changed();
        return true;
    }
    return false;
}

/// The cut is across from the chord's triangle's apex, unless that is within `margin` of an end,
/// as a part of its length. Returns false if the chord is too short.
bool FaceMesh::ask_to_cut(Index index, double margin) {
    const Chord& chord = chords_[index];
    const Node& from = nodes_[chord.nodes[0]];
    const Node& to = nodes_[chord.nodes[1]];
    const double length = (to.point - from.point).norm();
    const double least = shortest_ / 4 + from.gap() + to.gap();
    if (length < 2 * least) return false;
    double t = chord.on_edge.at(0.5);
    const Vec3& apex = nodes_[flat_.apex(flat_.side_of_wall(index))].point;
    if (is_obtuse(from.point, apex, to.point)) {
        const auto [low, high] = std::minmax(chord.on_edge.from, chord.on_edge.to);
        const double foot = curve_of(chord).nearest_from(apex, t, {low, high});
        const double part = chord.on_edge.part_of(foot);
        if (std::min(part, 1 - part) > std::max(margin, least / length)) t = foot;
    }
    cuts_.push_back({chord.trim->edge, t});
    return true;
}

void FaceMesh::insert(Index triangle, const Vec2& place) {
    Node node = gauge_.inner_node(chart_.parameters(place));
    node.place = place;
    flat_.insert(triangle, add_node(node));
}

/// A flat, obtuse triangle on a curved surface stands steeply however small it is. Cutting its long
/// side across from its apex mends that, and carries a row of points on across a slender face.
bool FaceMesh::square_off(Index triangle) {
    for (Index side = 3 * triangle; side < 3 * triangle + 3; ++side) {
        const Node& from = nodes_[flat_.start(side)];
        const Node& to = nodes_[flat_.end(side)];
        const Vec3& apex = nodes_[flat_.apex(side)].point;
        const LineSegment base{from.point, to.point};
        if (!is_obtuse(base.from, apex, base.to) || base.distance(apex) > base.length() / 4)
            continue;
        // If it is as flat in the chart, Delaunay refinement copes with it.
        const Vec2 run = to.place - from.place;
        const Vec2 rise = nodes_[flat_.apex(side)].place - from.place;
        const bool squashed = (run.x() * rise.y() - run.y() * rise.x()) / run.squaredNorm() >
                              3 * base.distance(apex) / base.length();
        const bool spans_face =
            flat_.wall(side) != no_index && nodes_[flat_.apex(side)].shared != no_index;
        if (!squashed && !spans_face) return false;
        if (flat_.wall(side) != no_index) {
            if (!ask_to_cut(flat_.wall(side), anywhere)) return false;
            waiting_.push_back(triangle);
            return true;
        }
        // The chart does not run evenly along the side, which one correction makes up for.
        const auto place = [&](double part) -> Vec2 { return from.place + part * run; };
        const double wanted = base.part_nearest(apex);
        const double part =
            2 * wanted -
            base.part_nearest(face_.surface.at(chart_.parameters(place(wanted))).point);
        if (std::min(part, 1 - part) < std::max(anywhere, shortest_ / 4 / base.length()))
            return false;
        const Triangulation::Arrival arrival = flat_.walk(triangle, place(part));
        if (arrival.wall != no_index) return false;
        insert(arrival.triangle, place(part));
        unchecked_.push_back(triangle);
        return true;
    }
    return false;
}

/// Towards the tip of a cone, ever smaller triangles are no better, and the centres of circles
/// would lead there without end. So the side that turns most is halved, which comes no nearer to
/// it.
bool FaceMesh::halve_turn(Index triangle) {
    const auto turn = [&](Index side) {
        const Vec3& from = nodes_[flat_.start(side)].normal;
        const Vec3& to = nodes_[flat_.end(side)].normal;
        return from.isZero(0) || to.isZero(0) ? 0 : (from - to).norm();
    };
    const Index side =
        std::ranges::max({3 * triangle, 3 * triangle + 1, 3 * triangle + 2}, {}, turn);
    if (flat_.wall(side) != no_index) {
        if (!ask_to_cut(flat_.wall(side), near_middle)) return false;
        waiting_.push_back(triangle);
        return true;
    }
    const Node middle =
        gauge_.inner_node((nodes_[flat_.start(side)].uv + nodes_[flat_.end(side)].uv) / 2);
    const Triangulation::Arrival arrival = flat_.walk(triangle, middle.place);
    if (arrival.wall != no_index) return false;
    const auto is_taken = [&](Index node) {
        return (nodes_[node].point - middle.point).norm() < shortest_ / 4;
    };
    if (std::ranges::any_of(triangles()[arrival.triangle], is_taken)) return false;
    insert(arrival.triangle, middle.place);
    unchecked_.push_back(triangle);
    return true;
}

/// Delaunay refinement: a point goes to the centre of the triangle's circle, unless that is beyond
/// a chord or close to one, which is then cut instead.
void FaceMesh::improve(Index triangle) {
    const bool has_tip = face_.form.kind == Form::Kind::cone &&
                         (chart_.is_pole({face_.patch[0].from, face_.patch[1].from}) ||
                          chart_.is_pole({face_.patch[0].to, face_.patch[1].to}));
    if (has_tip && halve_turn(triangle)) return;
    const auto& [a, b, c] = triangles()[triangle];
    Vec2 target = circumcentre(flat_.point(a), flat_.point(b), flat_.point(c));
    const double radius = (target - flat_.point(a)).norm();
    const auto is_by_target = [&](Index node) {
        return (flat_.point(node) - target).norm() < radius / 4;
    };
    Triangulation::Arrival arrival{triangle, no_index};
    if (target.allFinite()) arrival = flat_.walk(triangle, target);
    // A triangle that was flipped for its shape in space may have points in its circle.
    if (!target.allFinite() || (arrival.wall == no_index &&
                                std::ranges::any_of(triangles()[arrival.triangle], is_by_target))) {
        const Index longest = std::ranges::max(
            {3 * triangle, 3 * triangle + 1, 3 * triangle + 2}, {}, [&](Index side) {
                return (flat_.point(flat_.end(side)) - flat_.point(flat_.start(side)))
                    .squaredNorm();
            });
        target = (flat_.point(flat_.start(longest)) + flat_.point(flat_.end(longest))) / 2;
        arrival = flat_.walk(triangle, target);
    }
    const Index wall =
        arrival.wall != no_index ? arrival.wall : flat_.crowded_wall(arrival.triangle, target);
    if (wall == no_index) {
        insert(arrival.triangle, target);
        unchecked_.push_back(triangle);
        return;
    }
    if (ask_to_cut(wall, near_middle)) waiting_.push_back(triangle);
}

void FaceMesh::queue_changed() {
    queued_.resize(triangles().size());
    for (const Index triangle : flat_.take_changed()) {
        if (!queued_[triangle]) unchecked_.push_back(triangle);
        queued_[triangle] = true;
    }
}

std::vector<Cut> FaceMesh::advance(const Progress& progress) {
    if (chords_.empty()) lay_border();
    follow_skeleton();
    if (!built_) build();
    if (!built_ || face_.form.kind == Form::Kind::plane) return std::exchange(cuts_, {});
    unchecked_.insert(unchecked_.end(), waiting_.begin(), waiting_.end());
    waiting_.clear();
    for (queue_changed(); !unchecked_.empty(); unchecked_.pop_front()) {
        const Index triangle = unchecked_.front();
        queued_[triangle] = false;
        const Corners corners = corners_of(triangles()[triangle]);
        const bool close = gauge_.is_close(corners);
        if ((close && gauge_.is_level(corners)) || mend_by_flip(triangle)) continue;
        // Normals cannot be followed round a fold in the surface, so trying has a limit.
        if (is_tiny(triangle) || (close && --allowance_ < 0)) continue;
        if (!close && --patience_ < 0) throw Error("its surface is too wild to follow");
        progress.check();
        // Rows may also chase each other round a face, so they get only the first of the tries.
        if (!close || rows_left_ <= 0 || !square_off(triangle))
            improve(triangle);
        else
            --rows_left_;
        queue_changed();
    }
    return std::exchange(cuts_, {});
}

void FaceMesh::refine(std::span<const Index> chosen, double least) {
    std::vector<Triangle> originals;
    originals.reserve(chosen.size());
    for (const Index triangle : chosen) originals.push_back(triangles()[triangle]);
    for (std::size_t i = 0; i < chosen.size(); ++i) {
        const Index triangle = chosen[i];
        if (triangles()[triangle] != originals[i]) continue;
        const double inside = gauge_.distance(corners_of(originals[i]));
        const std::size_t asked = cuts_.size();
        for (Index side = 3 * triangle; side < 3 * triangle + 3; ++side) {
            const Index chord = flat_.wall(side);
            if (chord != no_index &&
                sag(curve_of(chords_[chord]), chords_[chord].on_edge) > std::max(least, inside / 2))
                ask_to_cut(chord, near_middle);
        }
        if (cuts_.size() == asked && inside > least) improve(triangle);
    }
    allowance_ = std::max(allowance_, 0.0) + 8.0 * chosen.size();
    patience_ += 8.0 * chosen.size();
}

void FaceMesh::add_point(const Vec2& uv) {
    const Node node = gauge_.inner_node(uv);
    const Index triangle = flat_.find(node.place);
    if (triangle == no_index) return;
    for (Index side = 3 * triangle; side < 3 * triangle + 3; ++side) {
        const Node& from = nodes_[flat_.start(side)];
        const Vec2 run = nodes_[flat_.end(side)].place - from.place;
        const Vec2 offset = node.place - from.place;
        const bool on_border =
            flat_.wall(side) != no_index &&
            run.x() * offset.y() - run.y() * offset.x() < 1e-9 * run.squaredNorm();
        if (on_border || (from.point - node.point).norm() < shortest_) return;
    }
    flat_.insert(triangle, add_node(node));
    allowance_ = std::max(allowance_, 0.0) + 8;
    patience_ += 8;
}

} // namespace mortise::nurbs
