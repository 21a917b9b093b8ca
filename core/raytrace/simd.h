// Helpers for files that Highway compiles once for each instruction set. Like its own headers,
// this one is read again for each of them.

#if defined(MORTISE_SIMD_H) == defined(HWY_TARGET_TOGGLE)
#ifdef MORTISE_SIMD_H
#undef MORTISE_SIMD_H
#else
#define MORTISE_SIMD_H
#endif

#include "mortise/raytrace/packet.h"

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace mortise::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

using Doubles = hn::CappedTag<double, 8>;
using Reals = hn::Vec<Doubles>;
using Truths = hn::Mask<Doubles>;
inline constexpr Doubles doubles;

template <class Tag> HWY_INLINE Lanes bits_of(Tag tag, hn::Mask<Tag> mask) {
    std::uint8_t bytes[8] = {};
    hn::StoreMaskBits(tag, mask, bytes);
    return hn::MaxLanes(tag) > 8 ? bytes[0] | Lanes{bytes[1]} << 8U : bytes[0];
}

/// The lanes of the vector that starts at `first`, moved down to bit 0.
template <class Tag> HWY_INLINE Lanes lanes_from(Tag tag, Lanes lanes, std::size_t first) {
    return lanes >> first & (lane_bit(hn::Lanes(tag)) - 1);
}

HWY_INLINE Truths mask_from(Lanes lanes, std::size_t first) {
    const std::uint8_t bytes[8] = {static_cast<std::uint8_t>(lanes_from(doubles, lanes, first))};
    return hn::LoadMaskBits(doubles, bytes);
}

/// The first lane of each vector that holds one of `lanes`.
template <class Tag> class Vectors {
public:
    HWY_INLINE Vectors(Tag /*tag*/, Lanes lanes) : lanes_(lanes) {}

    HWY_INLINE Vectors begin() const { return *this; }
    HWY_INLINE Lanes end() const { return 0; }
    HWY_INLINE bool operator!=(Lanes end) const { return lanes_ != end; }
    HWY_INLINE std::size_t operator*() const {
        return std::countr_zero(lanes_) & ~(hn::Lanes(Tag()) - 1);
    }
    HWY_INLINE void operator++() { lanes_ &= ~((lane_bit(hn::Lanes(Tag())) - 1) << **this); }

private:
    Lanes lanes_;
};

HWY_INLINE Reals all(double value) {
    return hn::Set(doubles, value);
}
HWY_INLINE Reals load(const PerLane<double>& values, std::size_t first) {
    return hn::Load(doubles, &values[first]);
}
HWY_INLINE void store(Reals vector, PerLane<double>& values, std::size_t first) {
    hn::Store(vector, doubles, &values[first]);
}
HWY_INLINE double least(Reals vector) {
    return hn::GetLane(hn::MinOfLanes(doubles, vector));
}
HWY_INLINE double greatest(Reals vector) {
    return hn::GetLane(hn::MaxOfLanes(doubles, vector));
}

struct Points {
    Reals x, y, z;
};

HWY_INLINE Points all(const Vec3& point) {
    return {all(point.x()), all(point.y()), all(point.z())};
}
HWY_INLINE Points load(const std::array<PerLane<double>, 3>& values, std::size_t first) {
    return {load(values[0], first), load(values[1], first), load(values[2], first)};
}
HWY_INLINE void store(const Points& p, std::array<PerLane<double>, 3>& values, std::size_t first) {
    store(p.x, values[0], first);
    store(p.y, values[1], first);
    store(p.z, values[2], first);
}
HWY_INLINE Points operator-(const Points& a, const Points& b) {
    return {a.x - b.x, a.y - b.y, a.z - b.z};
}
/// Never -0.
HWY_INLINE Reals dot(const Points& a, const Points& b) {
    return hn::MulAdd(a.z, b.z, hn::MulAdd(a.y, b.y, hn::MulAdd(a.x, b.x, all(0.0))));
}
HWY_INLINE Points along(const Points& origin, const Points& direction, Reals distance) {
    return {hn::MulAdd(direction.x, distance, origin.x),
            hn::MulAdd(direction.y, distance, origin.y),
            hn::MulAdd(direction.z, distance, origin.z)};
}
HWY_INLINE Points times(const Mat3& m, const Points& p) {
    return {dot({all(m(0, 0)), all(m(0, 1)), all(m(0, 2))}, p),
            dot({all(m(1, 0)), all(m(1, 1)), all(m(1, 2))}, p),
            dot({all(m(2, 0)), all(m(2, 1)), all(m(2, 2))}, p)};
}

/// The tags ride in the bits of doubles, so that one mask serves both.
struct Crossings {
    Reals distance, tag;
};

inline constexpr hn::RebindToUnsigned<Doubles> tags;

HWY_INLINE Reals all_tags(Index leaf, Index face) {
    return hn::BitCast(doubles, hn::Set(tags, surface_tag(leaf, face)));
}
HWY_INLINE Crossings load(const PacketCrossings& from, std::size_t first) {
    return {load(from.distance, first), hn::BitCast(doubles, hn::Load(tags, &from.tag[first]))};
}
HWY_INLINE void store(const Crossings& crossings, PacketCrossings& to, std::size_t first) {
    store(crossings.distance, to.distance, first);
    hn::Store(hn::BitCast(tags, crossings.tag), tags, &to.tag[first]);
}
HWY_INLINE Crossings choose(Truths mask, const Crossings& yes, const Crossings& no) {
    return {hn::IfThenElse(mask, yes.distance, no.distance), hn::IfThenElse(mask, yes.tag, no.tag)};
}
HWY_INLINE Crossings later(const Crossings& own, const Crossings& other) {
    return choose(other.distance > own.distance, other, own);
}
HWY_INLINE Crossings earlier(const Crossings& own, const Crossings& other) {
    return choose(other.distance < own.distance, other, own);
}

} // namespace mortise::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
