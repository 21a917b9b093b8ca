#include "mortise/boolean/geometry.h"

#include "mortise/boolean/arithmetic.h"
#include "mortise/math/predicates.h"

#include <algorithm>
#include <bit>

namespace mortise::kernel {
namespace {

constexpr int grid_exponent = -70;
constexpr double grid = 0x1p-70;

thread_local std::uint64_t close_call_count = 0;

/// For a sign that doubles could not tell.
int noted(int sign) {
    if (sign != 0) ++close_call_count;
    return sign;
}

/// The sign of `polynomial(arithmetic)`, in the cheaper arithmetic that can tell.
template <class Polynomial> int decide(const Geometry& geometry, const Polynomial& polynomial) {
    const auto fine = polynomial(Arithmetic<FineBall>(geometry)).sign();
    return noted(fine ? *fine : polynomial(Arithmetic<Dyadic>(geometry)).sign());
}

/// Half the distance from x to the next coordinate towards zero, which is the nearer neighbour.
double half_spacing(double x) {
    constexpr std::uint64_t exponent_bits = 0x7ff0'0000'0000'0000;
    const auto bits = std::bit_cast<std::uint64_t>(x * (1 - roundoff)) & exponent_bits;
    return std::max(std::bit_cast<double>(bits) * roundoff, grid / 2);
}

bool normal_is_accurate(const std::array<Ball, 4>& plane) {
    return plane[0].error + plane[1].error + plane[2].error <=
           0x1p-20 *
               (std::abs(plane[0].value) + std::abs(plane[1].value) + std::abs(plane[2].value));
}

} // namespace

Recipe Recipe::meet(PlaneId p, PlaneId q, PlaneId r) {
    if (p > q) std::swap(p, q);
    if (q > r) std::swap(q, r);
    if (p > q) std::swap(p, q);
    return {Kind::meet, 0, {p, q, r, no_index}};
}

View::View(const PlaneFilter& either_way) {
    either_way.normal.cwiseAbs().maxCoeff(&axis);
    plane = either_way.normal[axis] > 0 ? either_way : -either_way;
}

Geometry::Geometry(const Bounds& universe)
    : universe_{quantized(universe.min), quantized(universe.max)},
      magnitude_(1.01 * std::max(universe.min.lpNorm<Eigen::Infinity>(),
                                 universe.max.lpNorm<Eigen::Infinity>())),
      accuracy_(magnitude_ * 0x1p-38 + grid), vertex_error_(magnitude_ * roundoff + grid) {
    for (int axis = 0; axis < 3; ++axis) {
        add_plane({Vec3::Unit(axis), universe_.min[axis]});
        add_plane({Vec3::Unit(axis), universe_.max[axis]});
    }
}

std::uint64_t Geometry::close_calls() {
    return close_call_count;
}

PlaneId Geometry::add_plane(const Plane& plane) {
    const Vec3 normal = quantized(plane.normal);
    TablePlane entry{.coefficients = {Ball(normal.x()), Ball(normal.y()), Ball(normal.z()),
                                      Ball(quantized(-plane.offset))}};
    for (int axis = 0; axis < 3; ++axis)
        if (normal == Vec3::Unit(axis)) entry.axis = axis;
    return add_to_table(entry);
}

PlaneId Geometry::add_pyramid(const std::vector<Vec3>& ring, const Vec3& apex_xyz, double apex_w) {
    const auto add_anchor = [&](const Vec3& at, double w) {
        anchors_.push_back({quantized(at.x()), quantized(at.y()), quantized(at.z()), quantized(w)});
    };
    const auto apex = static_cast<Index>(anchors_.size()), size = static_cast<Index>(ring.size());
    add_anchor(apex_xyz, apex_w);
    for (const Vec3& point : ring) add_anchor(point, 1);
    const auto first = static_cast<PlaneId>(planes_.size());
    for (Index i = 0; i < size; ++i) {
        TablePlane side{.coefficients = {},
                        .from = apex + 1 + i,
                        .to = apex + 1 + (i + 1) % size,
                        .apex = apex};
        const auto [normal, constant] = Arithmetic<Ball>(*this).pyramid_side(side);
        side.coefficients = {normal[0], normal[1], normal[2], constant};
        add_to_table(side);
    }
    return first;
}

PlaneId Geometry::add_to_table(TablePlane plane) {
    const auto id = static_cast<PlaneId>(planes_.size());
    TablePlane& entry = planes_.emplace_back(plane);
    if (!normal_is_accurate(entry.coefficients)) entry.coefficients = accurate_coefficients(id);
    const PlaneFilter made = make_filter(entry.coefficients, id);
    // Along an axis, the value is one rounded sum, and so has the right sign.
    entry.bound = entry.axis < 0 ? made.bound : 0;
    entry.weight = made.weight;
    return id;
}

/// For a plane through points so nearly in line that doubles cannot say which way it faces.
std::array<Ball, 4> Geometry::accurate_coefficients(PlaneId id) const {
    const auto [normal, constant] = Arithmetic<Dyadic>(*this).plane(id);
    const auto rounded = [](const Dyadic& exact) {
        const double value = divide(exact, Dyadic(1.0), -1000).value;
        return Ball(value, roundoff * std::abs(value));
    };
    return {rounded(normal[0]), rounded(normal[1]), rounded(normal[2]), rounded(constant)};
}

PlaneFilter Geometry::make_filter(const std::array<Ball, 4>& coefficients, PlaneId id) const {
    const auto& [x, y, z, constant] = coefficients;
    const Vec3 normal(x.value, y.value, z.value);
    const double length = normal.lpNorm<1>(), tilt = x.error + y.error + z.error;
    const double rounding = 5 * roundoff * (length * magnitude_ + std::abs(constant.value));
    return {normal,
            constant.value,
            tilt * magnitude_ + constant.error + rounding,
            length + tilt,
            {id, false}};
}

PlaneFilter Geometry::triangle_filter(OrientedPlane plane) const {
    const auto [normal, constant] = Arithmetic<Ball>(*this).plane(plane.id);
    const std::array rough{normal[0], normal[1], normal[2], constant};
    const PlaneFilter result =
        make_filter(normal_is_accurate(rough) ? rough : accurate_coefficients(plane.id), plane.id);
    return plane.reversed ? -result : result;
}

bool Geometry::set_if_aligned(Point& point) const {
    const auto& [kind, axis, of] = point.recipe;
    if (kind != Recipe::Kind::meet || of[2] >= triangle_plane) return false;
    for (int i = 0; i < 3; ++i) {
        const TablePlane& plane = planes_[of[i]];
        if (plane.axis < 0) return false;
        point.at[plane.axis] = 0 - plane.coefficients[3].value;
    }
    return true;
}

Point Geometry::make(const Recipe& recipe, const Vec3& near) const {
    Point point{near, 0, no_index, recipe};
    if (set_if_aligned(point)) return point;
    const auto [x, y, z] = Arithmetic<Ball>(*this).construct(point).xyz;
    if (x.error + y.error + z.error <= accuracy_ / 2) {
        point.at = {x.value, y.value, z.value};
        point.error = x.error + y.error + z.error + grid;
    } else {
        ++close_call_count;
        round_from_recipe(point);
    }
    return point;
}

Point Geometry::make_rounded(const Recipe& recipe, const Vec3& near) const {
    Point point{near, 0, no_index, recipe};
    if (!set_if_aligned(point)) round_from_recipe(point);
    return point;
}

void Geometry::round(Point& point) const {
    if (point.error != 0 && point.vertex == no_index) round_from_recipe(point);
}

void Geometry::round_from_recipe(Point& point) const {
    const auto fine = Arithmetic<FineBall>(*this).construct(point).xyz;
    Vec3 nearest;
    bool certain = true, exact = true;
    for (int k = 0; k < 3; ++k) {
        nearest[k] = quantized(fine[k].value);
        const double distance = std::abs(fine[k].value - nearest[k] + fine[k].low) + fine[k].error;
        certain = certain && distance * error_slack < half_spacing(nearest[k]);
        exact = exact && distance == 0;
    }
    if (!certain) {
        const auto [xyz, w] = Arithmetic<Dyadic>(*this).construct(point);
        exact = true;
        for (int k = 0; k < 3; ++k) {
            const Dyadic::Quotient quotient =
                divide(xyz[k], w.value_or(Dyadic(1.0)), grid_exponent);
            nearest[k] = quotient.value;
            exact = exact && quotient.exact;
        }
    }
    point.at = nearest;
    point.error = exact ? 0 : rounding_error(nearest);
}

Recipe Geometry::crossing(Index a, Index b, PlaneId plane) const {
    if (recipe_of[a] != no_index && recipe_of[b] != no_index) {
        const Recipe &first = recipes[recipe_of[a]].recipe, &second = recipes[recipe_of[b]].recipe;
        PlaneId shared = no_index;
        for (int i = 0; i < first.plane_count(); ++i) {
            if (!second.lists(first.of[i])) continue;
            if (shared != no_index) return Recipe::meet(shared, first.of[i], plane);
            shared = first.of[i];
        }
    }
    return Recipe::pierce(a, b, plane);
}

PlaneId Geometry::edge_plane(Index a, Index b, PlaneId face) const {
    if (recipe_of[a] == no_index || recipe_of[b] == no_index) return no_index;
    const Recipe &first = recipes[recipe_of[a]].recipe, &second = recipes[recipe_of[b]].recipe;
    if (!first.lists(face)) return no_index;
    for (int i = 0; i < first.plane_count(); ++i)
        if (first.of[i] != face && second.lists(first.of[i])) return first.of[i];
    return no_index;
}

bool Geometry::vertex_listed_on(PlaneId plane, Index index) const {
    if (plane < triangle_plane)
        return recipe_of[index] != no_index && recipes[recipe_of[index]].recipe.lists(plane);
    // Operands that touch often have equal vertices, which is as good as a shared one.
    const Index* triangle = &corners[plane - triangle_plane];
    return std::any_of(triangle, triangle + 3, [&](Index corner) {
        return corner == index || (coordinates[corner] == coordinates[index] &&
                                   vertex(corner).error == 0 && vertex(index).error == 0);
    });
}

bool Geometry::listed_on(PlaneId plane, const Point& point) const {
    const auto& [kind, axis, of] = point.recipe;
    const auto holds_line = [&](Index a, Index b) {
        return vertex_listed_on(plane, a) && vertex_listed_on(plane, b);
    };
    if (kind == Recipe::Kind::pierce) return of[2] == plane || holds_line(of[0], of[1]);
    if (kind == Recipe::Kind::overlap) return holds_line(of[0], of[1]) || holds_line(of[2], of[3]);
    return point.recipe.lists(plane) || (plane >= triangle_plane && point.vertex != no_index &&
                                         vertex_listed_on(plane, point.vertex));
}

int Geometry::exact_side(OrientedPlane plane, const Point& point) const {
    if (listed_on(plane.id, point)) return 0;
    const int sign = decide(*this, [&](const auto& math) {
        return math.value(math.plane(plane.id), math.locate(point));
    });
    return plane.reversed ? -sign : sign;
}

int Geometry::exact_orientation(int axis, const Point& a, const Point& b, const Point& c) const {
    if (same_name(a, b) || same_name(a, c) || same_name(b, c)) return 0;
    const int u = (axis + 1) % 3, v = (axis + 2) % 3;
    return decide(*this, [&](const auto& math) {
        const auto origin = math.locate(a);
        const auto ab = math.between(origin, math.locate(b));
        const auto ac = math.between(origin, math.locate(c));
        return ab[u] * ac[v] - ab[v] * ac[u];
    });
}

int Geometry::orientation(const View& view, const Point& a, const Point& b, const Point& c) const {
    const auto sign =
        filtered_orientation(view.project(a.at), view.project(b.at), view.project(c.at),
                             std::max({a.error, b.error, c.error}));
    return sign ? *sign : exact_orientation(view.axis, a, b, c);
}

int Geometry::orientation_in_plane(const View& view, const Point& a, const Point& b,
                                   const Point& c) const {
    const auto sign =
        filtered_orientation(view.project(a.at), view.project(b.at), view.project(c.at),
                             std::max({a.error, b.error, c.error}));
    if (sign) return *sign;

    const PlaneId own = view.plane.plane.id;
    const auto in_line_with = [&](const Point& point, const Point& p, const Point& q) {
        const auto& [kind, axis, of] = point.recipe;
        const auto on_line = [](const Point& other, Index from, Index to) {
            const Recipe& made = other.recipe;
            return other.vertex == from || other.vertex == to ||
                   (made.kind >= Recipe::Kind::pierce && made.of[0] == from && made.of[1] == to) ||
                   (made.kind == Recipe::Kind::overlap && made.of[2] == from && made.of[3] == to);
        };
        const auto cuts_through_all = [&](PlaneId plane) {
            return plane != own && listed_on(plane, p) && listed_on(plane, q);
        };
        if (kind < Recipe::Kind::pierce)
            return point.recipe.lists(own) &&
                   std::any_of(of.begin(), of.begin() + point.recipe.plane_count(),
                               cuts_through_all);
        if (on_line(p, of[0], of[1]) && on_line(q, of[0], of[1])) return true;
        return kind == Recipe::Kind::pierce ? cuts_through_all(of[2])
                                            : on_line(p, of[2], of[3]) && on_line(q, of[2], of[3]);
    };
    if (in_line_with(c, a, b) || in_line_with(b, a, c) || in_line_with(a, b, c)) return 0;
    return exact_orientation(view.axis, a, b, c);
}

int Geometry::sweep_order(const View& view, const Point& a, const Point& b) const {
    const Vec2 step = view.project(b.at) - view.project(a.at);
    const auto sign = certain_sign(step.x() + View::skew * step.y(),
                                   4 * roundoff * step.lpNorm<1>() + 2 * (a.error + b.error));
    if (sign) return *sign;
    if (same_name(a, b)) return 0;

    const auto order = [&]<class Number>(const Arithmetic<Number>& math) -> std::optional<int> {
        const auto ab = math.between(math.locate(a), math.locate(b));
        const std::optional<int> ahead = (ab[view.u()] + Number(View::skew) * ab[view.v()]).sign();
        return ahead == 0 ? ab[view.v()].sign() : ahead;
    };
    const auto fine = order(Arithmetic<FineBall>(*this));
    return noted(fine ? *fine : *order(Arithmetic<Dyadic>(*this)));
}

int Geometry::side_of_left(const View& view, const PlaneFilter& plane, const Point& a,
                           const Point& b) const {
    const OrientedPlane own = view.plane.plane;
    if (plane.plane.id == own.id) return 0;
    const auto volume = [&](const auto& math) {
        return math.dot(math.cross(math.plane(plane.plane.id).normal, math.plane(own.id).normal),
                        math.between(math.locate(a), math.locate(b)));
    };
    const auto rough = volume(Arithmetic<Ball>(*this)).sign();
    const int sign = rough ? *rough : decide(*this, volume);
    return plane.plane.reversed != own.reversed ? -sign : sign;
}

bool Geometry::collinear(const Point& a, const Point& b, const Point& c) const {
    return exact_orientation(0, a, b, c) == 0 && exact_orientation(1, a, b, c) == 0 &&
           exact_orientation(2, a, b, c) == 0;
}

} // namespace mortise::kernel
