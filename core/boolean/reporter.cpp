#include "mortise/boolean/reporter.h"

#include <algorithm>

namespace mortise::kernel {

bool Reporter::read(const Probe& probe, const View& view, Index face) {
    const bool faces_up = view.faces_up(solids_.geometry.filter(solids_.plane(face)));
    probe.list_places(piece_.places);
    if (!faces_up)
        for (auto& [leaf, place] : piece_.places) place = reversed(place);
    const Label label = faces_up ? probe.label() : reversed(probe.label());
    piece_.fate = !label ? Fate::kill : is_flipped(label) ? Fate::flip : Fate::keep;
    piece_.evidence = {.kind = Evidence::Kind::probe,
                       .by_planes = probe.tests().by_planes,
                       .by_rays = probe.tests().by_rays,
                       .axis = view.axis};
    return faces_up;
}

void Reporter::report_loop(const Arrangement& arrangement, const View& view, Index start,
                           bool has_crossed, const Probe& probe, std::span<const Index> faces) {
    piece_.face = faces.front();
    piece_.other_faces.assign(faces.begin() + 1, faces.end());
    piece_.whole = false;
    const bool faces_up = read(probe, view, piece_.face);

    piece_of_half_edge_.resize(arrangement.half_edge_count());
    if (has_crossed) piece_.evidence = {Evidence::Kind::neighbour, piece_of_half_edge_[start ^ 1U]};
    piece_.evidence.from = arrangement.node(arrangement.origin(start)).at;
    piece_.evidence.to = arrangement.node(arrangement.origin(start ^ 1U)).at;
    piece_.loop.clear();
    Index half_edge = start;
    do {
        piece_of_half_edge_[half_edge] = pieces_;
        piece_.loop.push_back(arrangement.node(arrangement.origin(half_edge)).at);
        half_edge = arrangement.next(half_edge);
    } while (half_edge != start);
    if (!faces_up) std::ranges::reverse(piece_.loop);
    observer_.classified(piece_);
    ++pieces_;
}

void Reporter::report_leader(Index face, const View& view, const Probe& probe) {
    const bool faces_up = read(probe, view, face);
    const auto corners = solids_.corners(face);
    piece_.evidence.from = solids_.geometry.coordinates[corners[faces_up ? 0 : 1]];
    piece_.evidence.to = solids_.geometry.coordinates[corners[faces_up ? 1 : 0]];
    // A patch lies within one solid.
    if (!leaders_.empty() && solids_.solid_of(leaders_.begin()->first) != solids_.solid_of(face))
        leaders_.clear();
    leaders_[face] = {pieces_, piece_.places, piece_.fate};
    send_whole(face);
}

void Reporter::report_follower(Index face, Index leader) {
    const Leader& known = leaders_.at(leader);
    piece_.places = known.places;
    piece_.fate = known.fate;
    piece_.evidence = {Evidence::Kind::patch, known.piece};
    send_whole(face);
}

void Reporter::report_boxed(Index face) {
    piece_.places.clear();
    piece_.fate = Fate::kill;
    piece_.evidence = {};
    send_whole(face);
}

void Reporter::send_whole(Index face) {
    piece_.face = face;
    piece_.other_faces.clear();
    piece_.whole = true;
    piece_.loop.clear();
    for (const Index vertex : solids_.corners(face))
        piece_.loop.push_back(solids_.geometry.coordinates[vertex]);
    observer_.classified(piece_);
    ++pieces_;
}

} // namespace mortise::kernel
