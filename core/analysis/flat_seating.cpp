#include "mortise/analysis/flat_seating.h"

#include "mortise/analysis/near_facets.h"
#include "mortise/analysis/prune.h"

#include <algorithm>
#include <map>

namespace mortise {
namespace {

/// More than this, and testing each pair against each is no short cut.
constexpr std::size_t most_planes = 32;

std::pair<double, double> heights(const Plane& plane, const TriangleCorners& corners) {
    return std::minmax(
        {plane.distance(corners[0]), plane.distance(corners[1]), plane.distance(corners[2])});
}

bool lies_in(const Plane& plane, const TriangleCorners& corners, double distance) {
    const auto [low, high] = heights(plane, corners);
    return -distance <= low && high <= distance;
}

double breadth(const TriangleCorners& triangle) {
    return area_normal(triangle).norm() / 2 / box_around(triangle).diagonal();
}

/// Adds what the two triangles cover together.
void add_common_part(Meeting& meeting, const FacetPair& pair, const Vec3& normal) {
    std::vector<Vec3> polygon(pair.b_corners.begin(), pair.b_corners.end());
    for (int k = 0; k < 3; ++k) {
        const LineSegment side = side_of(pair.a_corners, k);
        cut_away(polygon, side.from, (side.to - side.from).cross(normal));
    }
    for (std::size_t i = 2; i < polygon.size(); ++i) {
        const TriangleCorners piece{polygon[0], polygon[i - 1], polygon[i]};
        const double size = area_normal(piece).norm() / 2;
        if (size == 0) continue;
        meeting.triangles.push_back(piece);
        meeting.size += size;
        meeting.box.add(box_around(piece));
    }
}

/// The plane of the first triangle, if the second lies against it.
std::optional<Plane> seat_of(const FacetPair& pair, double distance) {
    if (pair.sag > 0 && !pair.on_one_surface) return std::nullopt;
    const Vec3 a_normal = area_normal(pair.a_corners), b_normal = area_normal(pair.b_corners);
    if (a_normal.dot(b_normal) >= 0) return std::nullopt;
    const Vec3 normal = a_normal.normalized();
    const Plane plane{normal, normal.dot(pair.a_corners[0])};
    const double cosine = b_normal.normalized().dot(normal);
    const bool is_seated =
        pair.sag > 0 ? cosine < -0.8 : cosine < -0.999 && lies_in(plane, pair.b_corners, distance);
    return is_seated ? std::optional(plane) : std::nullopt;
}

/// Tries both values of one shared leaf after another. `names` are equal for equal leaves, and
/// no_index for those that only one solid has.
bool is_always_empty(std::span<const Token> tokens, std::span<const Index> names, int& budget) {
    const auto shared = std::ranges::find_if(names, [](Index name) { return name != no_index; });
    if (shared == names.end() || --budget < 0) return false;
    return std::ranges::all_of(std::array{Fill::full, Fill::empty}, [&](Fill fill) {
        Pruned rest = prune(
            tokens, [&](Index leaf) { return names[leaf] == *shared ? fill : Fill::partial; });
        if (rest.fill != Fill::partial) return rest.fill == Fill::empty;
        for (Index& leaf : rest.leaves) leaf = names[leaf];
        return is_always_empty(rest.tokens, rest.leaves, budget);
    });
}

} // namespace

std::optional<Seating> flat_seating(std::span<const FacetPair> pairs, double distance,
                                    const SeatJudge& is_real) {
    std::vector<Plane> planes;
    for (const FacetPair& pair : pairs) {
        const std::optional<Plane> plane = pair.sag > 0 ? std::nullopt : seat_of(pair, distance);
        if (plane && std::ranges::none_of(planes, [&](const Plane& known) {
                return known.normal.dot(plane->normal) > 0 &&
                       lies_in(known, pair.a_corners, distance / 8);
            }))
            planes.push_back(*plane);
        if (planes.size() > most_planes) return std::nullopt;
    }
    if (planes.empty()) return std::nullopt;
    for (const FacetPair& pair : pairs)
        if (pair.may_meet && std::ranges::none_of(planes, [&](const Plane& plane) {
                return heights(plane, pair.a_corners).second <= distance &&
                       heights(plane, pair.b_corners).first >= -distance;
            }))
            return std::nullopt;
    std::optional<Meeting> faces = common_faces(pairs, distance, is_real);
    if (!faces) return std::nullopt;
    return Seating{std::move(*faces), std::move(planes)};
}

std::optional<Meeting> common_faces(std::span<const FacetPair> pairs, double distance,
                                    const SeatJudge& is_real) {
    Meeting faces{.kind = Contact::face};
    double sag = 0;
    for (const FacetPair& pair : pairs) {
        sag = std::max(sag, pair.sag);
        if (const std::optional<Plane> plane = seat_of(pair, distance))
            add_common_part(faces, pair, plane->normal);
    }
    if (faces.triangles.empty()) return std::nullopt;
    // Outlines that are meant as one may cross by their sag, and leave slivers between them.
    const TriangleCorners widest = std::ranges::max(faces.triangles, {}, breadth);
    const double room = breadth(widest) - 2.5 * distance;
    if (room <= 0 || (room <= sag && !is_real(widest, sag))) return std::nullopt;
    return faces;
}

bool exclude_each_other(const CsgTree& a, const CsgTree& b) {
    const auto hash_of = [](const CsgTree::Leaf& leaf) {
        return leaf.primitive ? leaf.primitive->hash() : Hash();
    };
    std::vector<Index> names(a.leaves.size() + b.leaves.size(), no_index);
    std::multimap<Hash, Index> in_a;
    for (Index i = 0; i < a.leaves.size(); ++i) in_a.emplace(hash_of(a.leaves[i]), i);
    for (Index i = 0; i < b.leaves.size(); ++i) {
        const auto [first, end] = in_a.equal_range(hash_of(b.leaves[i]));
        for (auto same = first; same != end; ++same)
            names[same->second] = names[a.leaves.size() + i] = first->second;
    }
    std::vector<Token> tokens = a.tokens;
    tokens.insert(tokens.end(), b.tokens.begin(), b.tokens.end());
    tokens.push_back(Token::intersect);
    int budget = 64; // of leaves to try, which bounds the depth too
    return is_always_empty(tokens, names, budget);
}

} // namespace mortise
