#include "mortise/nurbs/face_mesh.h"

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

void FaceMesh::ask_to_cut(Index index) {
    const Chord& chord = chords_[index];
    const Node& from = nodes_[chord.nodes[0]];
    const Node& to = nodes_[chord.nodes[1]];
    const double length = (to.point - from.point).norm();
    const double least = shortest_ / 4 + from.gap() + to.gap();
    if (length < 2 * least) return;
    double t = chord.on_edge.at(0.5);
    // Across a narrow face, triangles lie flat only if the points on its two sides are in line.
    const Node& apex = nodes_[flat_.apex(flat_.side_of_wall(index))];
    if (apex.shared != no_index && (from.place - apex.place).dot(to.place - apex.place) < 0) {
        const auto [low, high] = std::minmax(chord.on_edge.from, chord.on_edge.to);
        const double foot = curve_of(chord).nearest_from(apex.point, t, {low, high});
        const double part = chord.on_edge.part_of(foot);
        if (std::min(part, 1 - part) > std::max(0.02, least / length)) t = foot;
    }
    cuts_.push_back({chord.trim->edge, t});
}

void FaceMesh::insert(Index triangle, const Vec2& place) {
    Node node = gauge_.inner_node(chart_.parameters(place));
    node.place = place;
    flat_.insert(triangle, add_node(node));
}

/// Delaunay refinement: a point goes to the centre of the triangle's circle, unless that is beyond
/// a chord or close to one, which is then cut instead.
void FaceMesh::improve(Index triangle) {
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
    const std::size_t asked = cuts_.size();
    ask_to_cut(wall);
    if (cuts_.size() > asked) waiting_.push_back(triangle);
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
        progress.check();
        improve(triangle);
        queue_changed();
    }
    return std::exchange(cuts_, {});
}

void FaceMesh::refine(std::span<const Index> chosen, double least) {
    std::vector<Triangle> originals;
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
                ask_to_cut(chord);
        }
        if (cuts_.size() == asked && inside > least) improve(triangle);
    }
    allowance_ = std::max(allowance_, 0.0) + 8.0 * chosen.size();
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
}

} // namespace mortise::nurbs
