#pragma once

// What a boolean keeps, as tables: Tables 1 and 2 of Muuss and Butler's paper.

#include "mortise/model/csg_tree.h"

#include <cstdint>
#include <optional>

namespace mortise {

/// Where a piece of a face lies with respect to a solid. Bit 0 says that the solid is in front of
/// the face, and bit 1 that it is behind it.
enum class Place : std::uint8_t { out = 0, on_anti_shared = 1, on_shared = 2, in = 3 };

constexpr Place place_between(bool in_front, bool behind) {
    return static_cast<Place>((in_front ? 1 : 0) + (behind ? 2 : 0));
}
constexpr bool in_front(Place place) {
    return place == Place::in || place == Place::on_anti_shared;
}
constexpr bool behind(Place place) {
    return place == Place::in || place == Place::on_shared;
}
constexpr bool is_on(Place place) {
    return in_front(place) != behind(place);
}
/// The same place, seen from a face that looks the other way.
constexpr Place reversed(Place place) {
    return place_between(behind(place), in_front(place));
}

/// Where a point or an edge lies with respect to a solid.
enum class Membership : std::uint8_t { out, on, in };

enum class Fate : std::uint8_t { kill, keep, flip };

/// What becomes of an element of one operand, by its place with respect to the other.
struct Fates {
    Fate in, on_shared, on_anti_shared, out;

    constexpr Fate operator[](Place place) const {
        if (is_on(place)) return place == Place::on_shared ? on_shared : on_anti_shared;
        return place == Place::in ? in : out;
    }
};

struct Policy {
    Fates a, b;
};

enum class Regularity : std::uint8_t {
    regularized,     ///< only what bounds a volume
    non_regularized, ///< lone faces, wire edges and points too
};

namespace policy {

using enum Fate;

// Only A keeps a face that both have; keeping B's as well would double it.
inline constexpr Policy subtract{{kill, kill, keep, keep}, {flip, kill, kill, kill}};
inline constexpr Policy unite{{kill, keep, kill, keep}, {kill, kill, kill, keep}};
inline constexpr Policy intersect{{keep, keep, kill, kill}, {keep, kill, kill, kill}};
/// The paper's intersection, which also keeps the face on which two solids only touch.
inline constexpr Policy intersect_or_touch{{keep, keep, keep, kill}, {keep, kill, kill, kill}};

/// The column for `op`, which unites, intersects or subtracts.
constexpr const Policy& of(Token op, Regularity regularity = Regularity::regularized) {
    if (op != Token::intersect) return op == Token::unite ? unite : subtract;
    return regularity == Regularity::regularized ? intersect : intersect_or_touch;
}

/// What becomes of a face, by its place with respect to a whole tree.
inline constexpr Fates whole_tree{kill, keep, flip, kill};

/// The place of a face with respect to `a op b`, for any binary operator.
constexpr Place combine(Place a, Token op, Place b) {
    const auto side = [op](bool x, bool y) {
        if (op == Token::unite) return x || y;
        if (op == Token::intersect) return x && y;
        return op == Token::subtract ? x && !y : x != y;
    };
    return place_between(side(in_front(a), in_front(b)), side(behind(a), behind(b)));
}

// The kernel decides all leaves at once, by the two sides of a face. For two leaves that is the
// table.
static_assert([] {
    for (const Token op : {Token::unite, Token::intersect, Token::subtract})
        for (const Place other : {Place::in, Place::on_shared, Place::on_anti_shared, Place::out})
            if (of(op).a[other] != whole_tree[combine(Place::on_shared, op, other)] ||
                (!is_on(other) &&
                 of(op).b[other] != whole_tree[combine(other, op, Place::on_shared)]))
                return false;
    return true;
}());

/// Where an edge lies, from where its ends do, once the operands have been cut by each other.
/// Nothing if both ends are on the solid: then its middle must be classified. Throws Error for one
/// end in and one out, which no cut edge has.
std::optional<Membership> edge_by_ends(Membership start, Membership end);

} // namespace policy
} // namespace mortise
