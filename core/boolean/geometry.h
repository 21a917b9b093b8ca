#pragma once

// The kernel's exact geometry. A point that doubles cannot hold is kept as the recipe that made
// it, beside coordinates of known error. A question is put first to those coordinates, then to the
// recipes, then to 106-bit arithmetic, and only then to exact arithmetic.

#include "mortise/boolean/uninitialized.h"
#include "mortise/math/ball.h"
#include "mortise/math/bounds.h"

#include <vector>

namespace mortise::kernel {

/// An entry of the plane table, or `triangle_plane` plus where a triangle's corners start.
using PlaneId = Index;
inline constexpr PlaneId triangle_plane = Index{1} << 30U;

struct OrientedPlane {
    PlaneId id : 31 = 0;
    bool reversed : 1 = false;

    OrientedPlane operator-() const { return {id, !reversed}; }
};

struct Recipe {
    enum class Kind : std::uint8_t {
        given,   ///< the coordinates are the point
        meet,    ///< where three planes meet, in increasing order
        lifted,  ///< on a plane; the coordinates are exact but along `axis`
        slid,    ///< on two planes; the coordinate along `axis` is exact
        pierce,  ///< where the line through two vertices meets a plane
        overlap, ///< where two lines, through two vertices each, cross when seen along `axis`
    };
    Kind kind = Kind::given;
    std::uint8_t axis = 0;
    std::array<Index, 4> of = {no_index, no_index, no_index, no_index};

    static Recipe meet(PlaneId p, PlaneId q, PlaneId r);
    static Recipe pierce(Index a, Index b, PlaneId plane) {
        return {Kind::pierce, 0, {std::min(a, b), std::max(a, b), plane, no_index}};
    }
    /// How many of the first entries of `of` are planes that hold the point.
    int plane_count() const {
        return kind == Kind::meet ? 3 : kind == Kind::slid ? 2 : kind == Kind::lifted ? 1 : 0;
    }
    bool lists(PlaneId plane) const {
        const int count = plane_count();
        return (count > 0 && of[0] == plane) || (count > 1 && of[1] == plane) ||
               (count > 2 && of[2] == plane);
    }
    bool operator==(const Recipe&) const = default;
};

struct Point {
    Vec3 at = Vec3::Zero();
    double error = 0;        ///< of each coordinate
    Index vertex = no_index; ///< if it is a vertex of an operand
    Recipe recipe;
};

/// An oriented plane, ready to be asked about many points.
struct PlaneFilter {
    Vec3 normal = Vec3::Zero(); ///< of no particular length
    double constant = 0;
    double bound = 0;  ///< on the error of value() for an exact point
    double weight = 0; ///< by which a point's error adds to that
    OrientedPlane plane;

    double value(const Vec3& at) const { return normal.dot(at) + constant; }
    PlaneFilter operator-() const { return {-normal, -constant, bound, weight, -plane}; }
};

/// A plane seen from the positive end of the axis that it faces most, which is its "above".
struct View {
    /// Points are swept in the order of u + skew × v, then of v. Models hold many points of equal
    /// u, and each such tie would need exact arithmetic.
    static constexpr double skew = 0.318309886183790691;

    PlaneFilter plane;
    int axis = 2;

    explicit View(const PlaneFilter& either_way);
    int u() const { return (axis + 1) % 3; }
    int v() const { return (axis + 2) % 3; }
    Vec2 project(const Vec3& at) const { return {at[u()], at[v()]}; }
    double sweep(const Vec3& at) const { return at[u()] + skew * at[v()]; }
    /// Of a plane that is the same set of points.
    bool faces_up(const PlaneFilter& other) const { return other.normal[axis] > 0; }
};

/// Coordinates are multiples of 2^-70 mm, which bounds the length of exact numbers, and lets a
/// coordinate that is zero be rounded without them.
inline double quantized(double x) {
    return (std::abs(x) >= 0x1p-17 ? x : std::nearbyint(x * 0x1p70) * 0x1p-70) + 0.0;
}
inline Vec3 quantized(const Vec3& at) {
    return {quantized(at.x()), quantized(at.y()), quantized(at.z())};
}

/// Of coordinates that are the nearest to the truth.
inline double rounding_error(const Vec3& at) {
    return roundoff * at.lpNorm<Eigen::Infinity>() + 0x1p-70;
}

/// The planes and vertices of one evaluation. Once built, any thread may ask it questions.
class Geometry {
public:
    /// Every point will be within `universe`.
    explicit Geometry(const Bounds& universe);

    const Bounds& universe() const { return universe_; }
    /// No point's coordinates are further from the truth than this.
    double accuracy() const { return accuracy_; }
    /// Nor those of a vertex, or another rounded point, further than this.
    double vertex_error() const { return vertex_error_; }

    PlaneId add_plane(const Plane& plane);
    /// The sides of a pyramid over `ring`, whose apex is (x, y, z) / w, and at infinity for a
    /// prism. Side i is the plane first + i, and starts at ring point i.
    PlaneId add_pyramid(const std::vector<Vec3>& ring, const Vec3& apex_xyz, double apex_w);
    /// The lower and upper side of the universe along each axis, facing out.
    OrientedPlane wall(int axis, bool upper) const {
        return {static_cast<PlaneId>(2 * axis + (upper ? 1 : 0)), !upper};
    }

    static bool is_wall(PlaneId plane) { return plane < 6; }

    // The vertices of all operands, and their faces' corners.
    std::vector<Vec3> coordinates;  ///< correctly rounded
    Uninitialized<Index> recipe_of; ///< no_index where the coordinates are exact and all there is
    struct VertexRecipe {
        Recipe recipe;
        bool exact = false; ///< the coordinates are, as it happens
    };
    Uninitialized<VertexRecipe> recipes;
    Uninitialized<Index> corners;

    Point vertex(Index index) const {
        const Vec3& at = coordinates[index];
        if (recipe_of[index] == no_index) return {at, 0, index, {}};
        const VertexRecipe& made = recipes[recipe_of[index]];
        return {at, made.exact ? 0 : rounding_error(at), index, made.recipe};
    }
    /// The point of a recipe that must have exactly one. `near` gives the exact coordinates of a
    /// lifted or slid point.
    Point make(const Recipe& recipe, const Vec3& near = Vec3::Zero()) const;
    /// The same with the nearest coordinates, which depend on the point alone, not on its recipe.
    Point make_rounded(const Recipe& recipe, const Vec3& near = Vec3::Zero()) const;
    void round(Point& point) const;
    /// Where the edge between two vertices crosses a plane.
    Recipe crossing(Index a, Index b, PlaneId plane) const;
    /// A plane other than `face` that the recipes of both vertices list beside it, or no_index.
    PlaneId edge_plane(Index a, Index b, PlaneId face) const;

    PlaneFilter filter(OrientedPlane plane) const {
        if (plane.id >= triangle_plane) return triangle_filter(plane);
        const TablePlane& entry = planes_[plane.id];
        const auto& [x, y, z, constant] = entry.coefficients;
        const double sign = plane.reversed ? -1 : 1;
        return {{sign * x.value, sign * y.value, sign * z.value},
                sign * constant.value,
                entry.bound,
                entry.weight,
                plane};
    }

    /// 1 in front of the plane, −1 behind it, 0 on it.
    int side(const PlaneFilter& plane, const Point& point) const {
        const auto sign =
            certain_sign(plane.value(point.at), plane.bound + plane.weight * point.error);
        return sign ? *sign : exact_side(plane.plane, point);
    }
    int side(const PlaneFilter& plane, Index index) const {
        const auto sign = certain_sign(plane.value(coordinates[index]),
                                       plane.bound + plane.weight * vertex_error_);
        return sign ? *sign : side(plane, vertex(index));
    }
    /// 1 if c is left of the line from a to b, seen along the view's axis; −1 right, 0 on it.
    int orientation(const View& view, const Point& a, const Point& b, const Point& c) const;
    /// The same for three points of the view's plane, whose recipes can then show them in line.
    int orientation_in_plane(const View& view, const Point& a, const Point& b,
                             const Point& c) const;
    /// 1 if the sweep reaches a before b, −1 after, 0 if one hides the other.
    int sweep_order(const View& view, const Point& a, const Point& b) const;
    /// For a plane through two points of the view's plane: on which side of it is what lies left
    /// of the line from a to b; 0 if it is the view's plane.
    int side_of_left(const View& view, const PlaneFilter& plane, const Point& a,
                     const Point& b) const;
    bool collinear(const Point& a, const Point& b, const Point& c) const;

    /// How often this thread has met things too close for doubles to tell apart, yet not the same.
    /// Only there can rounding make the result cross itself.
    static std::uint64_t close_calls();

private:
    template <class Number> friend class Arithmetic;

    struct TablePlane {
        std::array<Ball, 4> coefficients; // exact, unless it is the side of a pyramid
        double bound = 0, weight = 0;
        int axis = -1;                                         // if that is its normal
        Index from = no_index, to = no_index, apex = no_index; // anchors of a pyramid's side
    };

    PlaneFilter make_filter(const std::array<Ball, 4>& coefficients, PlaneId id) const;
    PlaneFilter triangle_filter(OrientedPlane plane) const;
    PlaneId add_to_table(TablePlane plane);
    std::array<Ball, 4> accurate_coefficients(PlaneId id) const;
    bool set_if_aligned(Point& point) const;
    void round_from_recipe(Point& point) const;
    bool vertex_listed_on(PlaneId plane, Index index) const;
    bool listed_on(PlaneId plane, const Point& point) const;
    int exact_side(OrientedPlane plane, const Point& point) const;
    int exact_orientation(int axis, const Point& a, const Point& b, const Point& c) const;

    Bounds universe_;
    double magnitude_, accuracy_, vertex_error_;
    std::vector<TablePlane> planes_;
    std::vector<std::array<double, 4>> anchors_; // homogeneous
};

/// Whether two points are known to be one without any arithmetic.
inline bool same_name(const Point& a, const Point& b) {
    if (a.vertex != no_index && a.vertex == b.vertex) return true;
    if (a.error == 0 && b.error == 0) return a.at == b.at;
    const Recipe::Kind kind = a.recipe.kind;
    return (kind == Recipe::Kind::meet || kind >= Recipe::Kind::pierce) && a.recipe == b.recipe;
}

} // namespace mortise::kernel
