#include "mortise/boolean/arrangement.h"

#include "mortise/boolean/observer.h"

#include <algorithm>
#include <bit>
#include <utility>

namespace mortise::kernel {
namespace {

std::size_t name_hash(Index vertex, const Recipe& recipe) {
    constexpr std::uint64_t mixer = 0x9e37'79b9'7f4a'7c15;
    // Vertices come in runs, which are kept together for the sake of the processor's cache.
    if (vertex != no_index) return (((vertex >> 3U) * mixer) >> 32U << 3U) + (vertex & 7U);
    std::uint64_t hash = 0;
    for (const Index part : recipe.of) hash = hash * mixer + part;
    return (hash * mixer) >> 32U;
}

} // namespace

void Arrangement::build(const View& view, std::span<const Index> members,
                        std::span<const Index> cutters, Observer* observer,
                        const Progress& progress) {
    view_ = &view;
    points_.clear();
    first_stroke_.clear();
    strokes_.clear();
    lines_.clear();
    changes_.clear();
    splits_.clear();
    table_.assign(std::bit_ceil(16 + 8 * members.size() + 4 * cutters.size()), no_index);
    const std::size_t expected = 4 * members.size() + cutters.size() + 16;
    points_.reserve(expected);
    strokes_.reserve(expected);
    lines_.reserve(expected);
    for (const Index face : members) add_outline(face, true);
    for (const Index face : cutters) add_section(face, observer);
    intersect_all(progress);
    progress.check();
    sort_points();
    cut_strokes();
    link_half_edges();
}

template <class Make>
Index Arrangement::find_or_add(Index vertex, const Recipe& recipe, const Make& make) {
    const auto slot_for = [&](Index named_vertex, const Recipe& named) -> Index& {
        for (std::size_t hash = name_hash(named_vertex, named);; ++hash) {
            Index& slot = table_[hash & (table_.size() - 1)];
            if (slot == no_index) return slot;
            const Point& point = points_[slot];
            if (point.vertex == named_vertex && (named_vertex != no_index || point.recipe == named))
                return slot;
        }
    };
    if (2 * points_.size() >= table_.size()) {
        table_.assign(4 * table_.size(), no_index);
        for (Index i = 0; i < points_.size(); ++i)
            slot_for(points_[i].vertex, points_[i].recipe) = i;
    }
    Index& slot = slot_for(vertex, recipe);
    if (slot == no_index) {
        slot = points_.size();
        points_.push_back(make());
        first_stroke_.push_back(no_index);
    }
    return slot;
}

Index Arrangement::add_vertex(Index vertex) {
    return find_or_add(vertex, {}, [&] { return geometry_.vertex(vertex); });
}

Index Arrangement::add_point(const Recipe& recipe) {
    return find_or_add(no_index, recipe, [&] { return geometry_.make(recipe); });
}

/// `line()` gives the stroke's plane, if it has one. It is not asked for a stroke that is there
/// already.
template <class Line>
void Arrangement::add_stroke(Index from, Index to, Change change, const Line& line) {
    Index& first = first_stroke_[std::min(from, to)];
    Index index = first;
    while (index != no_index &&
           std::max(strokes_[index].from, strokes_[index].to) != std::max(from, to))
        index = strokes_[index].next_at_point;
    if (index == no_index) {
        const std::optional<PlaneFilter> plane = line();
        index = strokes_.size();
        strokes_.push_back({from, to, plane ? static_cast<Index>(lines_.size()) : no_index,
                            no_index, std::exchange(first, index)});
        if (plane) lines_.push_back(*plane);
    }
    if (change.above == 0 && change.below == 0) return;
    Stroke& stroke = strokes_[index];
    changes_.emplace_back(stroke.from == from ? change : -change, stroke.first_change);
    stroke.first_change = changes_.size() - 1;
}

// The winding numbers above the plane change only at sections. So those below change there too,
// and at the outlines of the faces in the plane.
void Arrangement::add_outline(Index face, bool is_member) {
    const OrientedPlane plane = solids_.plane(face), own = view_->plane.plane;
    const bool faces_up = plane.id == own.id ? plane.reversed == own.reversed
                                             : view_->faces_up(geometry_.filter(plane));
    const Change change{face, 0, static_cast<std::int8_t>(faces_up ? 1 : -1),
                        static_cast<std::int8_t>(is_member)};
    const auto corners = solids_.corners(face);
    Index a = corners[corners.size() - 2], b = corners.back();
    Index from = add_vertex(a);
    for (const Index c : corners) {
        const Index to = add_vertex(b);
        add_stroke(faces_up ? from : to, faces_up ? to : from, change,
                   [&]() -> std::optional<PlaneFilter> {
                       const PlaneId neighbour = geometry_.edge_plane(a, b, plane.id);
                       if (neighbour == no_index) return std::nullopt;
                       const PlaneFilter line = geometry_.filter({neighbour, false});
                       return geometry_.side(line, c) > 0 ? line : -line;
                   });
        a = std::exchange(b, c);
        from = to;
    }
}

void Arrangement::add_section(Index face, Observer* observer) {
    const auto corners = solids_.corners(face);
    sides_.resize(corners.size());
    int lowest = 1, highest = -1;
    for (std::size_t i = 0; i < corners.size(); ++i) {
        sides_[i] = geometry_.side(view_->plane, corners[i]);
        lowest = std::min(lowest, sides_[i]);
        highest = std::max(highest, sides_[i]);
    }
    if (lowest > 0 || highest < 0) return;
    if (lowest == highest) {
        add_outline(face, false);
        return;
    }

    // A face that only reaches the plane from below changes nothing, but the result may touch
    // itself there.
    const int least_above = highest;
    Index from = no_index, to = no_index;
    for (std::size_t i = corners.size() - 1, j = 0; j < corners.size(); i = j++) {
        const bool starts_above = sides_[i] >= least_above;
        if (starts_above == (sides_[j] >= least_above)) continue;
        (starts_above ? from : to) =
            sides_[i] * sides_[j] == 0
                ? add_vertex(corners[sides_[i] == 0 ? i : j])
                : add_point(geometry_.crossing(corners[i], corners[j], view_->plane.plane.id));
    }
    const auto step = static_cast<std::int8_t>(highest);
    add_stroke(from, to, {face, step, step, 0}, [&] {
        return from == to ? std::nullopt : std::optional(geometry_.filter(-solids_.plane(face)));
    });
    if (observer) observer->intersected({face, points_[from].at, points_[to].at});
}

int Arrangement::left_of(const Stroke& stroke, const Point& point) const {
    if (stroke.line != no_index) return geometry_.side(lines_[stroke.line], point);
    return geometry_.orientation_in_plane(*view_, points_[stroke.from], points_[stroke.to], point);
}

void Arrangement::intersect(Index first, Index second) {
    const Stroke &s = strokes_[first], &t = strokes_[second];
    const auto side = [&](const Stroke& stroke, Index point) {
        return point == stroke.from || point == stroke.to ? 0 : left_of(stroke, points_[point]);
    };
    const auto split = [&](Index stroke, Index point) {
        if (point != strokes_[stroke].from && point != strokes_[stroke].to)
            splits_.push_back({stroke, point});
    };
    if (s.from == s.to || t.from == t.to) {
        if (s.from != s.to && side(s, t.from) == 0) split(first, t.from);
        if (t.from != t.to && side(t, s.from) == 0) split(second, s.from);
        return;
    }
    const int t_from = side(s, t.from), t_to = side(s, t.to);
    if (t_from * t_to > 0) return;
    const bool in_line = t_from == 0 && t_to == 0;
    if (!in_line && (s.from == t.from || s.from == t.to || s.to == t.from || s.to == t.to)) return;
    const int s_from = in_line ? 0 : side(t, s.from), s_to = in_line ? 0 : side(t, s.to);
    if (s_from * s_to > 0) return;
    if (t_from == 0) split(first, t.from);
    if (t_to == 0) split(first, t.to);
    if (s_from == 0) split(second, s.from);
    if (s_to == 0) split(second, s.to);
    if (t_from * t_to * s_from * s_to == 0) return;

    const auto plane_of = [&](const Stroke& stroke) -> PlaneId {
        return lines_[stroke.line].plane.id;
    };
    const auto ends_of = [&](const Stroke& stroke) -> std::pair<Index, Index> {
        return std::minmax(points_[stroke.from].vertex, points_[stroke.to].vertex);
    };
    Recipe recipe;
    if (s.line != no_index && t.line != no_index) {
        recipe = Recipe::meet(view_->plane.plane.id, plane_of(s), plane_of(t));
    } else if (s.line != no_index || t.line != no_index) {
        const auto [a, b] = ends_of(s.line == no_index ? s : t);
        recipe = Recipe::pierce(a, b, plane_of(s.line == no_index ? t : s));
    } else {
        const auto [a, b] = ends_of(s);
        const auto [c, d] = ends_of(t);
        recipe = {Recipe::Kind::overlap, static_cast<std::uint8_t>(view_->axis), {a, b, c, d}};
    }
    const Index point = add_point(recipe);
    split(first, point);
    split(second, point);
}

void Arrangement::intersect_all(const Progress& progress) {
    tree_.items.resize(strokes_.size());
    for (Index i = 0; i < strokes_.size(); ++i) {
        const Vec3 &from = points_[strokes_[i].from].at, &to = points_[strokes_[i].to].at;
        tree_.items[i] = {solids_.box_of({from.cwiseMin(to), from.cwiseMax(to)}), i};
    }
    if (strokes_.size() <= 24) {
        for (Index i = 1; i < strokes_.size(); ++i)
            for (Index j = 0; j < i; ++j)
                if (tree_.items[i].box.overlaps(tree_.items[j].box)) intersect(j, i);
        return;
    }
    tree_.build(false);
    tree_.pair_within([&](Index i, Index j) {
        progress.check();
        intersect(i, j);
    });
}

/// Puts the points in the order of the sweep, and makes one node of those that are equal.
void Arrangement::sort_points() {
    order_.clear();
    double doubt = 0;
    for (Index i = 0; i < points_.size(); ++i) {
        order_.emplace_back(view_->sweep(points_[i].at), i);
        doubt = std::max(doubt, points_[i].error);
    }
    doubt = 4 * doubt + 8 * geometry_.vertex_error();
    std::ranges::sort(order_, {}, &std::pair<double, Index>::first);

    nodes_.clear();
    node_of_.resize(points_.size());
    rank_.resize(points_.size());
    const auto compare = [&](Index a, Index b) {
        return geometry_.sweep_order(*view_, points_[a], points_[b]);
    };
    for (auto begin = order_.begin(), end = begin; begin != order_.end(); begin = end) {
        for (++end; end != order_.end() && end->first - end[-1].first <= doubt;) ++end;
        const std::size_t first = nodes_.size();
        // Most such runs are one point under several names, so each is inserted where it belongs.
        for (auto entry = begin; entry != end; ++entry) {
            const Index point = entry->second;
            std::size_t low = first, high = nodes_.size();
            node_of_[point] = point;
            while (low < high && node_of_[point] == point) {
                const std::size_t middle = (low + high) / 2;
                const int order = compare(nodes_[middle], point);
                if (order == 0) node_of_[point] = nodes_[middle];
                if (order > 0)
                    low = middle + 1;
                else
                    high = middle;
            }
            if (node_of_[point] == point) nodes_.insert(nodes_.begin() + low, point);
        }
        for (std::size_t node = first; node < nodes_.size(); ++node) rank_[nodes_[node]] = node;
        for (auto entry = begin; entry != end; ++entry) {
            const Index point = entry->second, node = rank_[node_of_[point]];
            node_of_[point] = node;
            if (points_[point].vertex < points_[nodes_[node]].vertex) nodes_[node] = point;
        }
    }
}

void Arrangement::sort_pieces() {
    if (pieces_.size() < 64) {
        std::ranges::sort(pieces_);
        return;
    }
    pieces_by_start_.assign(nodes_.size(), [&](auto add) {
        for (const Piece& piece : pieces_) add(piece.ends >> 32U, piece);
    });
    auto next = pieces_.begin();
    for (Index node = 0; node < nodes_.size(); ++node) {
        std::ranges::sort(pieces_by_start_[node]);
        next = std::ranges::copy(pieces_by_start_[node], next).out;
    }
}

void Arrangement::cut_strokes() {
    for (auto& [stroke, point] : splits_) point = node_of_[point];
    stops_.assign(strokes_.size(), [&](auto add) {
        for (const auto& [stroke, node] : splits_) add(stroke, node);
    });
    pieces_.clear();
    for (Index i = 0; i < strokes_.size(); ++i) {
        Stroke& stroke = strokes_[i];
        stroke.forward = node_of_[stroke.from] < node_of_[stroke.to];
        Index start = node_of_[stroke.forward ? stroke.from : stroke.to];
        const Index end = node_of_[stroke.forward ? stroke.to : stroke.from];
        const auto add_piece = [&](Index stop) {
            if (start < stop && stop <= end)
                pieces_.push_back({std::uint64_t{std::exchange(start, stop)} << 32U | stop, i});
        };
        std::ranges::sort(stops_[i]);
        for (const Index stop : stops_[i]) add_piece(stop);
        add_piece(end);
    }
    sort_pieces();
    edges_.clear();
    for (Index i = 0; i < pieces_.size(); ++i) {
        const std::uint64_t ends = pieces_[i].ends;
        if (i == 0 || ends != pieces_[i - 1].ends)
            edges_.push_back({{static_cast<Index>(ends >> 32U), static_cast<Index>(ends)}, i, i});
        ++edges_.back().end_piece;
    }
}

void Arrangement::link_half_edges() {
    outgoing_.assign(nodes_.size(), [&](auto add) {
        for (Index half_edge = 0; half_edge < half_edge_count(); ++half_edge)
            add(origin(half_edge), half_edge);
    });
    // Those that go with the sweep fill one half-turn, and those that go against it the other.
    const auto turns_less = [&](Index a, Index b) {
        if (a % 2 != b % 2) return a % 2 < b % 2;
        const Stroke& stroke = strokes_[line_of(a)];
        const int side = left_of(stroke, node(origin(b ^ 1U)));
        return stroke.forward == (a % 2 == 0) ? side > 0 : side < 0;
    };
    next_.resize(half_edge_count());
    for (Index index = 0; index < nodes_.size(); ++index) {
        const std::span<Index> around = outgoing_[index];
        if (around.size() > 2) std::ranges::sort(around, turns_less);
        for (std::size_t i = 0, before = around.size() - 1; i < around.size(); before = i++)
            next_[around[i] ^ 1U] = around[before];
    }
}

} // namespace mortise::kernel
