#pragma once

// Rays side by side, for the SIMD kernels.

#include "mortise/raytrace/spans.h"
#include "mortise/raytrace/tracer.h"

#include <bit>

namespace mortise {

/// A bit for each ray of a packet.
using Lanes = std::uint64_t;
static_assert(packet_size == 64);

inline Lanes lane_bit(std::size_t lane) {
    return Lanes{1} << lane;
}

template <class Visit> void for_each_lane(Lanes lanes, const Visit& visit) {
    for (; lanes != 0; lanes &= lanes - 1) visit(static_cast<std::size_t>(std::countr_zero(lanes)));
}

template <class Number> struct alignas(64) PerLane : std::array<Number, packet_size> {};

struct Packet {
    std::array<PerLane<double>, 3> origin;
    std::array<PerLane<double>, 3> direction;

    Ray ray(std::size_t lane) const {
        return {{origin[0][lane], origin[1][lane], origin[2][lane]},
                {direction[0][lane], direction[1][lane], direction[2][lane]}};
    }
};

/// A crossing's leaf and face as one number, which the kernels move about unread.
inline std::uint64_t surface_tag(Index leaf, Index face) {
    return std::uint64_t{leaf} << 32U | face;
}

struct PacketCrossings {
    PerLane<double> distance;
    PerLane<std::uint64_t> tag;

    Crossing operator[](std::size_t lane) const {
        return {distance[lane], static_cast<Index>(tag[lane]),
                static_cast<Index>(tag[lane] >> 32U)};
    }
    void set(std::size_t lane, const Crossing& crossing) {
        distance[lane] = crossing.distance;
        tag[lane] = surface_tag(crossing.leaf, crossing.face);
    }
};

/// One span for each ray.
struct PacketSpans {
    PacketCrossings in;
    PacketCrossings out;
    Lanes met;     ///< the rays that have one
    Lanes several; ///< those among them that have more after it

    Span operator[](std::size_t lane) const { return {in[lane], out[lane]}; }
};

} // namespace mortise
