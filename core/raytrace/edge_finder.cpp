#include "mortise/raytrace/edge_finder.h"

#include <cmath>

namespace mortise {
namespace {

/// Of 30 degrees.
constexpr double crease_cosine = 0.866;

/// An equilateral triangle is nearly as wide one way as another, and so are the lines. This one is
/// nowhere narrower than a pixel, or a line could slip between two samples.
const std::array<Vec2, 3> corners{Vec2(0.676, 0.181), Vec2(-0.495, 0.495), Vec2(-0.181, -0.676)};

} // namespace

EdgeFinder::EdgeFinder(Visibility& visibility, const RayGrid& grid, double line_width)
    : visibility_(visibility), grid_(grid), line_width_(line_width) {}

void EdgeFinder::draw(std::span<const Vec2> places, const Rgb& ink, std::span<Rgb> colours) {
    for (std::size_t k = 0; k < corners.size(); ++k) {
        const Vec2 offset = line_width_ * corners[k];
        rays_[k].clear();
        for (const Vec2& place : places)
            rays_[k].push_back(grid_.ray(place.x() + offset.x(), place.y() + offset.y()));
        hits_[k].resize(places.size());
        visibility_.first_hits_from_eye(rays_[k], hits_[k]);
    }
    for (std::size_t i = 0; i < places.size(); ++i)
        if (is_on_edge(i)) colours[i] = ink;
}

bool EdgeFinder::is_on_edge(std::size_t place) const {
    const Hit& hit = hits_[0][place];
    if (hits_[1][place].region != hit.region || hits_[2][place].region != hit.region) return true;
    if (!hit) return false;

    std::array<Spot, 3> spots;
    for (std::size_t k = 0; k < 3; ++k)
        spots[k] = visibility_.spot(rays_[k][place], hits_[k][place]);
    const Beam beam = grid_.beam();
    const double least_step = beam.radius + beam.divergence * std::max(hit.distance, 0.0);
    for (std::size_t k = 0; k < 3; ++k) {
        const Spot& one = spots[k];
        const Spot& other = spots[(k + 1) % 3];
        if (one.cut != other.cut || one.normal.dot(other.normal) < crease_cosine) return true;
        // The chord of a smooth curve is square to the mean of the normals at its ends.
        const Vec3 chord = other.point - one.point;
        const double allowance = chord.norm() * (one.normal - other.normal).norm() / 2;
        if (std::abs(chord.dot(one.normal + other.normal)) / 2 > least_step + allowance)
            return true;
    }
    return false;
}

} // namespace mortise
