#pragma once

#include "mortise/raytrace/packet_kernels.h"
#include "mortise/raytrace/single_tracer.h"

namespace mortise {

/// Tracer's queries for one packet of rays. It handles in SIMD the rays that have a single span in
/// each operand of a term, and hands the others to a SingleTracer.
class PacketTracer {
public:
    PacketTracer(const PreparedScene& scene, SingleTracer& single);

    /// False if these rays are better traced one by one. Otherwise one of the queries may follow.
    bool load(std::span<const Ray> rays);

    void shoot(std::span<Shotline> shotlines, SkippedRegions skipped);
    void first_hits(std::span<Hit> hits, SkippedRegions skipped);
    void blockers(std::span<const double> reaches, std::span<Index> regions,
                  SkippedRegions skipped);

private:
    /// The rays that are dealt with so far, and those left for tracing singly.
    struct Outcome {
        Lanes met = 0;
        Lanes hard = 0;
    };

    template <class Visit>
    void for_each_item(const Lanes& wanted, double from, SkippedRegions skipped,
                       const Visit& visit);
    void intersect(const Operand& operand, const Packet& packet, Lanes lanes, double from,
                   PacketSpans& spans);
    Outcome meet_required(const Term& term, const Packet& packet, Lanes lanes, double from);
    Outcome pass_cutters(const Term& term, const Packet& packet, Lanes lanes);
    Lanes find_entries(const Term& term, const Packet& packet, Lanes lanes);
    void add_claims(const Term& term, Index region, const Packet& packet, Lanes lanes);

    static constexpr std::size_t most_cutters = 24;

    const PreparedScene& scene_;
    SingleTracer& single_;
    Lanes lanes_ = 0;
    Packet packet_{};
    Packet local_{};
    PacketWalk walk_{};
    PacketHits hits_{};
    PacketSpans spans_{}; ///< of the term in hand
    std::array<PacketSpans, most_cutters> cutters_{};
    std::vector<Index> nearby_;
    std::array<std::vector<Claim>, packet_size> claims_;
};

} // namespace mortise
