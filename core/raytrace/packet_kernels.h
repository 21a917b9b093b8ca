#pragma once

// The steps of tracing a packet that do not depend on the kind of shape, in SIMD. Lanes other than
// those asked for may be overwritten, unless it says otherwise.

#include "mortise/raytrace/packet.h"
#include "mortise/raytrace/prepared_scene.h"

namespace mortise {

/// The best entry of each ray so far.
struct PacketHits {
    PacketCrossings entry;
    PerLane<double> rank;  ///< of its region
    PerLane<double> reach; ///< nothing beyond this can beat it
};

/// Sidesteps the rays, and fills the spare lanes with the last of them. False, leaving the packet
/// unfinished, if they spread too much to gain by travelling together.
bool load_packet(std::span<const Ray> rays, const Sidestep& sidestep, Packet& packet);

void transform_packet(const Frame& frame, const Packet& packet, Lanes lanes, Packet& local);

/// Span::narrow(), for the rays that meet `other`.
void narrow_spans(PacketSpans& spans, const PacketSpans& other);

struct SpanLanes {
    Lanes in_range; ///< it ends after `from`, and begins within reach
    Lanes thick;    ///< it is longer than the tolerance
};
SpanLanes classify_spans(const PacketSpans& spans, Lanes lanes, double from,
                         const PerLane<double>& reaches, double tolerance);

/// Around the points where the spans begin, or around the origins if that is behind them.
Bounds entry_bounds(const Packet& packet, const PacketSpans& spans, Lanes lanes);

/// Moves each of those points that is in the cutter to the cutter's end, and says which moved.
/// It touches no other lanes.
Lanes pass_cutter(PacketSpans& spans, Lanes lanes, const PacketSpans& cutter, double tolerance);

/// Takes the entries that are nearer than the best, or as near and of a lower rank. It touches no
/// other lanes.
void keep_best(PacketHits& hits, const PacketCrossings& entries, Lanes lanes, Index rank,
               double tolerance);

} // namespace mortise
