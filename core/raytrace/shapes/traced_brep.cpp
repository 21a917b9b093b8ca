#include "mortise/raytrace/shapes/traced_brep.h"

#include "mortise/jobs/parallel.h"
#include "mortise/math/error.h"

#include <fmt/core.h>

namespace mortise {
namespace {

using nurbs::Line;

/// What a crossing's `leaf` holds until it is part of a span.
enum Mark : std::uint8_t {
    enters = 1,
    inside = 2,   ///< it is within the trims of its face
    marginal = 4, ///< it is close to them, on either side
    chosen = 8,
};

bool has(const Crossing& crossing, Mark mark) {
    return (crossing.leaf & mark) != 0;
}

nurbs::Piercings& scratch_piercings() {
    thread_local nurbs::Piercings piercings;
    return piercings;
}

/// For each face, the most that it and a neighbour are apart.
std::vector<double> gaps_of(const nurbs::Brep& brep) {
    const auto uses = edge_uses(brep);
    std::vector<double> across(uses.size());
    for_each_index(uses.size(), 64, [&](std::size_t edge) {
        for (const nurbs::TrimId& use : uses[edge])
            across[edge] += trim_gap(brep, brep.faces[use.face], trim_at(brep, use));
    });
    std::vector<double> gaps(brep.faces.size());
    for (std::size_t edge = 0; edge < uses.size(); ++edge)
        for (const nurbs::TrimId& use : uses[edge])
            gaps[use.face] = std::max(gaps[use.face], across[edge]);
    return gaps;
}

std::vector<TracedFace> prepared_faces(nurbs::Brep brep) {
    orient_alike(brep);
    const std::vector<double> gaps = gaps_of(brep);
    std::vector<std::optional<TracedFace>> made(brep.faces.size());
    for_each_index(made.size(), 16, [&](std::size_t face) {
        try {
            made[face].emplace(brep.faces[face], gaps[face]);
        } catch (const Error& error) {
            throw Error(fmt::format("face {}: {}", face, error.what()));
        }
    });
    std::vector<TracedFace> faces;
    faces.reserve(made.size());
    for (std::optional<TracedFace>& face : made)
        if (face) faces.push_back(std::move(*face));
    return faces;
}

/// Marks the most believable crossings among which entries and exits take turns. Of two faces that
/// both claim a ray at their edge only one can then count, and a hit just beyond a border counts
/// if another needs it as a partner. Among equals, the longest stretch inside wins.
void choose_alternating(std::span<Crossing> crossings, double size) {
    std::array<double, 2> best{0, -unreached}; // of the choices so far that end outside and inside
    for (Crossing& crossing : crossings) {
        const double belief = !has(crossing, marginal) ? 100 : has(crossing, inside) ? 1 : -1.5;
        const int after = has(crossing, enters) ? 1 : 0;
        const double worth =
            best[1 - after] + belief + (after == 1 ? -1e-3 : 1e-3) * crossing.distance / size;
        if (!(worth > best[after])) continue;
        best[after] = worth;
        crossing.leaf |= chosen;
    }
    bool is_inside = false;
    for (std::size_t left = crossings.size(); left > 0; --left) {
        Crossing& crossing = crossings[left - 1];
        if (has(crossing, chosen) && has(crossing, enters) == is_inside)
            is_inside = !is_inside;
        else
            crossing.leaf &= ~Index{chosen};
    }
}

/// Whether a hit well inside a face was left out, other than one of several in the same place.
bool lost_a_hit(std::span<const Crossing> crossings, double tolerance) {
    const auto is_close = [&](std::size_t later) {
        return later > 0 && later < crossings.size() &&
               crossings[later].distance - crossings[later - 1].distance <= tolerance;
    };
    int balance = 0; // of such hits in one place, entries less exits
    bool stands_in = false;
    for (std::size_t i = 0; i < crossings.size(); ++i) {
        if (has(crossings[i], chosen))
            stands_in = true;
        else if (!has(crossings[i], marginal))
            balance += has(crossings[i], enters) ? 1 : -1;
        if (is_close(i + 1)) continue;
        if (balance != 0 && !stands_in) return true;
        balance = 0;
        stands_in = false;
    }
    return false;
}

} // namespace

TracedBrep::TracedBrep(const BrepSolid& solid, double tolerance)
    : RayShape(solid.bounds()), size_(bounds().diagonal()), faces_(prepared_faces(solid.brep())) {
    if (solid.is_plate()) plate_ = solid.plate();
    std::vector<Bounds> boxes;
    for (Index face = 0; face < faces_.size(); ++face)
        for (Index piece = 0; piece < faces_[face].piece_count(); ++piece) {
            pieces_.push_back({face, piece});
            boxes.push_back(faces_[face].bounds(piece));
        }
    pieces_by_place_ = Hierarchy(boxes, tolerance);
    inside_out_ = !plate_ && is_inside_out(solid.brep());
}

/// Whether rays from outside meet the backs of the faces first.
bool TracedBrep::is_inside_out(const nurbs::Brep& brep) const {
    constexpr std::size_t probes = 32;
    ShapeWork work{0};
    int votes = 0;
    for (std::size_t i = 0; i < probes; ++i) {
        const nurbs::Face& face = brep.faces[i * brep.faces.size() / probes];
        const auto spread = [&](double step) { return std::fmod(step * double(i + 1), 1); };
        const nurbs::SurfacePoint aim =
            face.surface.at({face.patch[0].at(spread(0.7549)), face.patch[1].at(spread(0.5698))});
        find_crossings({aim.point, (aim.normal() + Vec3(0.11, 0.13, 0.17)).normalized()}, work);
        if (!work.crossings.empty() && !has(work.crossings[0], marginal))
            votes += has(work.crossings[0], enters) ? -1 : 1;
    }
    return votes > 0;
}

void TracedBrep::find_crossings(const Line& line, ShapeWork& work) const {
    work.crossings.clear();
    const std::size_t first = work.items.size();
    pieces_by_place_.collect({line.origin, line.direction}, -unreached, unreached, work.items);
    nurbs::Piercings& piercings = scratch_piercings();
    for (const Index item : std::span(work.items).subspan(first)) {
        const Piece& piece = pieces_[item];
        const TracedFace& face = faces_[piece.face];
        face.pierce(piece.index, line, piercings);
        for (nurbs::Piercing& piercing : piercings) {
            const nurbs::Trimmer::Verdict verdict = face.classify(piece.index, line, piercing);
            if (!verdict.inside && !verdict.marginal) continue;
            Index marks = piercing.forwards == (face.reversed() != inside_out_) ? enters : 0;
            if (verdict.inside) marks |= inside;
            if (verdict.marginal) marks |= marginal;
            work.crossings.push_back({piercing.distance, item, marks});
        }
    }
    work.items.resize(first);
    sort_few(work.crossings.begin(), work.crossings.end(),
             [](const Crossing& crossing) { return crossing.distance; });
    close_gaps(work.crossings);
}

/// A ray that just misses two faces in one place, going the same way through both, is in the gap
/// between them.
void TracedBrep::close_gaps(std::span<Crossing> crossings) const {
    for (std::size_t i = 1; i < crossings.size(); ++i) {
        Crossing& before = crossings[i - 1];
        const Crossing& after = crossings[i];
        if (has(before, inside) || before.leaf != after.leaf) continue;
        const Index one = pieces_[before.face].face;
        const Index other = pieces_[after.face].face;
        if (one != other &&
            after.distance - before.distance <= 4 * (faces_[one].margin() + faces_[other].margin()))
            before.leaf |= inside;
    }
}

/// Leaves the crossings marked. Gaps that are wider than their margins, as a grazing ray sees
/// them, are stepped round.
TracedBrep::Pairing TracedBrep::pair_up(Line line, ShapeWork& work) const {
    constexpr int most_shifts = 6;
    const Vec3 origin = line.origin;
    for (int shifts = 0;; ++shifts) {
        find_crossings(line, work);
        choose_alternating(work.crossings, size_);
        if (!lost_a_hit(work.crossings, work.tolerance))
            return shifts == 0 ? Pairing::direct : Pairing::shifted;
        if (shifts > most_shifts) return Pairing::failed;
        // A spiral, and at last the ray itself again.
        const double reach = shifts < most_shifts ? 1e-7 * size_ * std::pow(5, shifts) : 0;
        const double angle = 1 + 2.4 * shifts;
        line.origin = origin + reach * (std::cos(angle) * line.x + std::sin(angle) * line.y);
    }
}

double TracedBrep::half_plate(const Piece& piece, const Line& line, double distance) const {
    const PlateMode plate = plate_.value_or(PlateMode{});
    if (!plate.cosine || plate.thickness == 0) return plate.thickness / 2;
    const Vec3 normal =
        faces_[piece.face].normal(piece.index, line.origin + distance * line.direction);
    // No chord of a plate is longer than its box, however it is grazed.
    return std::min(plate.thickness / std::abs(normal.dot(line.direction)), size_) / 2;
}

TracedBrep::Pairing TracedBrep::trace(const Ray& ray, ShapeWork& work) const {
    const double start = ray.direction.dot(bounds().centre() - ray.origin);
    const Line line(ray.at(start), ray.direction);
    const std::size_t first = work.spans.size();
    Pairing pairing = Pairing::direct;
    if (plate_) {
        find_crossings(line, work);
        for (const Crossing& crossing : work.crossings) {
            if (!has(crossing, inside)) continue;
            const double half = half_plate(pieces_[crossing.face], line, crossing.distance);
            work.spans.push_back(Span{{-half, crossing.face}, {half, crossing.face}}.moved(
                start + crossing.distance));
        }
    } else {
        pairing = pair_up(line, work);
        Crossing entry{0};
        for (const Crossing& crossing : work.crossings) {
            if (!has(crossing, chosen)) continue;
            if (has(crossing, enters))
                entry = crossing;
            else if (entry.distance < crossing.distance)
                work.spans.push_back(Span{entry, crossing}.moved(start));
        }
    }
    unite(work.spans, first, work.tolerance);
    return pairing;
}

/// The ends of a plate's span are half of it away from the face.
Vec3 TracedBrep::on_face(const ShapeHit& contact) const {
    if (!plate_) return contact.point;
    const Piece& piece = pieces_[contact.face];
    const Line line(contact.point, contact.direction);
    nurbs::Piercings& piercings = scratch_piercings();
    faces_[piece.face].pierce(piece.index, line, piercings);
    std::pair best(unreached, 0.0);
    for (const nurbs::Piercing& each : piercings) {
        const double misfit = std::abs(each.distance) - half_plate(piece, line, each.distance);
        best = std::min(best, {std::abs(misfit), each.distance});
    }
    return contact.point + best.second * contact.direction;
}

Vec3 TracedBrep::gradient(const ShapeHit& contact) const {
    const Piece& piece = pieces_[contact.face];
    return faces_[piece.face].normal(piece.index, on_face(contact));
}

/// The function is the distance from the face, so this is the rate at which the normal turns.
Mat3 TracedBrep::hessian(const ShapeHit& contact) const {
    const Piece& piece = pieces_[contact.face];
    const TracedFace& face = faces_[piece.face];
    const Vec3 point = on_face(contact);
    const Vec3 normal = face.normal(piece.index, point);
    const auto normal_at = [&](const Vec3& offset) -> Vec3 {
        const Vec3 near = face.normal(piece.index, point + offset);
        return near.dot(normal) < 0 ? Vec3(-near) : near;
    };
    const double step = 1e-5 * face.bounds(piece.index).diagonal();
    const Vec3 across = normal.unitOrthogonal();
    Mat3 turning = Mat3::Zero();
    for (const Vec3& tangent : {across, Vec3(normal.cross(across))})
        turning += (normal_at(step * tangent) - normal_at(-step * tangent)) * tangent.transpose();
    return (turning + turning.transpose()) / (4 * step);
}

Vec2 TracedBrep::uv(const ShapeHit& contact) const {
    const Piece& piece = pieces_[contact.face];
    return faces_[piece.face].texture_place(piece.index, on_face(contact));
}

RayShapePtr ray_shape(const BrepSolid& solid, double tolerance) {
    return std::make_unique<TracedBrep>(solid, tolerance);
}

} // namespace mortise
