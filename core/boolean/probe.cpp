#include "mortise/boolean/probe.h"

#include "mortise/math/predicates.h"

#include <algorithm>
#include <utility>

namespace mortise::kernel {

Probe::Probe(const Solids& solids)
    : solids_(solids), geometry_(solids.geometry), windings_(solids.list.size()),
      above_(solids.operands.expression), below_(solids.operands.expression) {}

void Probe::wind(Index solid, int above, int below) {
    Windings& windings = windings_[solid];
    if (!std::exchange(windings.listed, true)) visited_.push_back(solid);
    const auto add = [&](int& winding, int step, Expression::State& state) {
        const bool was_inside = winding > 0;
        winding += step;
        if ((winding > 0) == was_inside) return;
        for (const Index leaf : solids_.operands.list[solid].leaves) state.set(leaf, !was_inside);
    };
    add(windings.above, above, above_);
    add(windings.below, below, below_);
}

void Probe::cross(const Change& change) {
    wind(solids_.solid_of(change.face), change.above, change.below);
    if (change.member > 0) covering_.push_back(change.face);
    if (change.member < 0) std::erase(covering_, change.face);
}

Label Probe::label() const {
    unsigned label = 0, shift = 0;
    bool is_on_any = false;
    for (const Index root : solids_.operands.expression.roots()) {
        const Place place = place_between(above_.value(root), below_.value(root));
        is_on_any = is_on_any || policy::whole_tree[place] != Fate::kill;
        label |= static_cast<unsigned>(place) << std::exchange(shift, shift + 2);
    }
    return is_on_any ? label : 0;
}

void Probe::list_places(std::vector<std::pair<Index, Place>>& places) const {
    places.clear();
    for (const Index solid : visited_) {
        const Place place = place_between(windings_[solid].above > 0, windings_[solid].below > 0);
        if (place == Place::out) continue;
        for (const Index leaf : solids_.operands.list[solid].leaves)
            places.emplace_back(solids_.operands.tree_leaf[leaf], place);
    }
    std::ranges::sort(places);
}

void Probe::place(const View& view, const Point& from, const Point& to, Index known_face) {
    for (const Index solid : visited_) {
        wind(solid, -windings_[solid].above, -windings_[solid].below);
        windings_[solid].listed = false;
    }
    visited_.clear();
    covering_.clear();
    tests_ = {};
    view_ = &view;
    from_ = &from;
    to_ = &to;

    Index known_solid = no_index;
    if (known_face != no_index && !solids_.list[solids_.solid_of(known_face)].may_cross_itself) {
        known_solid = solids_.solid_of(known_face);
        enter_face(known_face, solids_.plane(known_face).reversed == view.plane.plane.reversed);
    }
    solids_.tree.query(solids_.box_of({from.at, from.at}), [&](Index index) {
        if (index == known_solid) return;
        const Solid& solid = solids_.list[index];
        if (solid.convex && solid.end_face - solid.first_face <= 64)
            test_convex(index);
        else
            shoot(index);
    });
}

/// For a solid that does not cross itself.
void Probe::enter_face(Index face, bool faces_up) {
    wind(solids_.solid_of(face), faces_up ? 0 : 1, faces_up ? 1 : 0);
    covering_.push_back(face);
}

/// Zero only for the plane that the probe stands in.
int Probe::side(const PlaneFilter& plane) const {
    if (plane.plane.id == view_->plane.plane.id) return 0;
    if (const int sign = geometry_.side(plane, *from_)) return sign;
    if (const int sign = geometry_.side(plane, *to_)) return sign;
    return geometry_.side_of_left(*view_, plane, *from_, *to_);
}

/// Seen along the view's axis. Zero only if a hides b.
int Probe::left_of(const Point& a, const Point& b) const {
    if (const int sign = geometry_.orientation(*view_, a, b, *from_)) return sign;
    if (const int sign = geometry_.orientation(*view_, a, b, *to_)) return sign;
    return geometry_.sweep_order(*view_, a, b) * geometry_.sweep_order(*view_, *from_, *to_);
}

void Probe::test_convex(Index solid) {
    ++tests_.by_planes;
    Index covering = no_index;
    for (Index face = solids_.list[solid].first_face; face < solids_.list[solid].end_face; ++face) {
        const int sign = side(geometry_.filter(solids_.plane(face)));
        if (sign > 0) return;
        if (sign == 0) covering = face;
    }
    if (covering == no_index)
        wind(solid, 1, 1);
    else
        enter_face(covering, view_->faces_up(geometry_.filter(solids_.plane(covering))));
}

/// By doubles alone, so that an edge in line with the probe costs nothing if others settle it.
bool Probe::clearly_misses(std::span<const Index> corners) const {
    const Vec2 at = view_->project(from_->at);
    const double error = std::max(from_->error, geometry_.vertex_error());
    Vec2 previous = view_->project(geometry_.coordinates[corners.back()]);
    int seen = 0;
    for (const Index corner : corners) {
        const Vec2 next = view_->project(geometry_.coordinates[corner]);
        const int sign = filtered_orientation(previous, next, at, error).value_or(0);
        if (sign * seen < 0) return true;
        seen += sign;
        previous = next;
    }
    return false;
}

/// Counts the faces over the probe, each by the way it faces.
void Probe::shoot(Index solid) {
    ++tests_.by_rays;
    int above = 0, covers = 0;
    const auto test = [&](Index face) {
        const auto corners = solids_.corners(face);
        if (clearly_misses(corners)) return;
        Point previous = geometry_.vertex(corners.back());
        int facing = 0;
        for (const Index corner : corners) {
            const Point next = geometry_.vertex(corner);
            const int sign = left_of(previous, next);
            if (sign == 0 || sign == -facing) return;
            facing = sign;
            previous = next;
        }
        const int sign = side(geometry_.filter(solids_.plane(face)));
        if (sign == -facing) above += facing;
        if (sign != 0) return;
        covers += facing;
        covering_.push_back(face);
    };
    Bounds ray{from_->at, from_->at};
    ray.max[view_->axis] = geometry_.universe().max[view_->axis];
    solids_.list[solid].faces.query(solids_.box_of(ray), test);
    wind(solid, above, above + covers);
}

} // namespace mortise::kernel
