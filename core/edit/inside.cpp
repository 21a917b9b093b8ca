#include "mortise/edit/inside.h"

#include "mortise/math/error.h"
#include "mortise/primitives/conics.h"
#include "mortise/primitives/ellipsoid.h"
#include "mortise/primitives/polyhedra.h"
#include "mortise/primitives/rods.h"
#include "mortise/primitives/tgc.h"
#include "mortise/primitives/torus.h"

#include <fmt/core.h>

#include <array>

namespace mortise {
namespace {

using Walls = std::span<const double>;

double thinned(double size, double walls) {
    if (!(size > walls)) throw Error("the walls are too thick to leave anything inside");
    return size - walls;
}

Vec3 thinned(const Vec3& vector, double walls) {
    return vector.normalized() * thinned(vector.norm(), walls);
}

/// Moves the base up by one wall and the top down by the other.
void shorten(Vec3& base, Vec3& height, double base_wall, double top_wall) {
    base += height.normalized() * base_wall;
    height = thinned(height, base_wall + top_wall);
}

struct ArbFace {
    std::string name;
    std::array<int, 4> corners;
    Plane plane;
};

/// In the order in which MGED asks for them, and named by the distinct points as it names them.
std::vector<ArbFace> faces_of(const Arb8& arb) {
    constexpr std::array<std::array<int, 4>, 6> all{
        {{0, 1, 2, 3}, {4, 5, 6, 7}, {0, 4, 7, 3}, {1, 2, 6, 5}, {0, 1, 5, 4}, {2, 3, 7, 6}}};
    std::vector<Vec3> distinct;
    std::array<char, 8> digit_of{};
    Vec3 middle = Vec3::Zero();
    for (std::size_t index = 0; index < digit_of.size(); ++index) {
        const Vec3& point = arb.points[index];
        const auto same = std::ranges::find_if(distinct, [&](const Vec3& other) {
            return (other - point).norm() < Tolerance().distance;
        });
        digit_of[index] = char('1' + (same - distinct.begin()));
        if (same == distinct.end()) distinct.push_back(point);
        middle += point / 8;
    }

    std::vector<ArbFace> faces;
    for (const int index : distinct.size() > 6    ? std::array{0, 1, 2, 3, 4, 5}
                           : distinct.size() == 6 ? std::array{0, 3, 2, 4, 5, 1}
                                                  : std::array{0, 4, 3, 5, 2, 1}) {
        ArbFace face{{}, all[index], {}};
        for (const int corner : face.corners)
            if (face.name.find(digit_of[corner]) == std::string::npos)
                face.name += digit_of[corner];
        const auto point = [&](int corner) { return arb.points[face.corners[corner]]; };
        const Vec3 normal = (point(2) - point(0)).cross(point(3) - point(1));
        if (face.name.size() < 3 || normal.isZero(0)) continue;
        face.plane.normal = normal.normalized() * (normal.dot(point(0) - middle) < 0 ? -1 : 1);
        face.plane.offset = face.plane.normal.dot(point(0));
        faces.push_back(std::move(face));
    }
    return faces;
}

/// An arbn if the faces no longer meet as they did, as when the apex of a pyramid turns to a ridge.
PrimitivePtr inside_arb(const Arb8& outer, Walls walls) {
    const double slack = Tolerance().distance;
    const std::vector<ArbFace> faces = faces_of(outer);
    std::vector<Plane> planes;
    planes.reserve(faces.size());
    for (std::size_t index = 0; index < faces.size(); ++index)
        planes.push_back({faces[index].plane.normal, faces[index].plane.offset - walls[index]});

    std::array<Vec3, 8> points = outer.points;
    bool meet_as_before = true;
    for (Vec3& point : points) {
        std::vector<Plane> around;
        for (std::size_t index = 0; index < faces.size(); ++index)
            if (std::ranges::any_of(faces[index].corners, [&](int corner) {
                    return (outer.points[corner] - point).norm() < slack;
                }))
                around.push_back(planes[index]);
        Mat3 normals = Mat3::Zero();
        Vec3 step = Vec3::Zero();
        for (const Plane& plane : around) {
            normals += plane.normal * plane.normal.transpose();
            step -= plane.normal * plane.distance(point);
        }
        point += normals.inverse() * step;
        meet_as_before =
            meet_as_before &&
            std::ranges::all_of(
                around, [&](const Plane& plane) { return plane.distance(point) > -slack; }) &&
            std::ranges::all_of(planes,
                                [&](const Plane& plane) { return plane.distance(point) < slack; });
    }
    if (meet_as_before) return std::make_shared<Arb8>(points);
    return std::make_shared<Arbn>(std::move(planes));
}

PrimitivePtr inside_tgc(const Tgc& outer, Walls walls) {
    const double rise = std::abs(outer.height.dot(outer.a.cross(outer.b).normalized()));
    thinned(rise, walls[0] + walls[1]);
    // Each semi-axis is a linear function of the fraction of the height.
    struct Side {
        double at_base;
        double slope;
        double at(double fraction) const { return at_base + slope * fraction; }
    };
    const auto side_between = [&](const Vec3& base, const Vec3& top) {
        const double slope = top.norm() - base.norm();
        return Side{base.norm() - walls[2] * std::hypot(rise, slope) / rise, slope};
    };
    const Side along_a = side_between(outer.a, outer.c);
    const Side along_b = side_between(outer.b, outer.d);
    const double low = walls[0] / rise;
    double high = 1 - walls[1] / rise;
    for (const Side& side : {along_a, along_b}) {
        thinned(side.at(low), 0);
        if (side.at(high) < 0) high = -side.at_base / side.slope; // the walls meet below the top
    }
    const Vec3 a = outer.a.normalized();
    const Vec3 b = outer.b.normalized();
    return std::make_shared<Tgc>(outer.base + low * outer.height, (high - low) * outer.height,
                                 a * along_a.at(low), b * along_b.at(low),
                                 a * std::max(along_a.at(high), 0.0),
                                 b * std::max(along_b.at(high), 0.0));
}

template <class Type, auto thin> PrimitivePtr thinned_copy(const Primitive& outer, Walls walls) {
    const auto inner = std::make_shared<Type>(static_cast<const Type&>(outer));
    thin(*inner, walls);
    return inner;
}

void thin_ellipsoid(Ellipsoid& ellipsoid, Walls walls) {
    for (Vec3* axis : {&ellipsoid.a, &ellipsoid.b, &ellipsoid.c}) *axis = thinned(*axis, walls[0]);
}

void thin_torus(Torus& torus, Walls walls) {
    torus.tube_radius = thinned(torus.tube_radius, walls[0]);
}

void thin_elliptical_torus(EllipticalTorus& torus, Walls walls) {
    torus.major = thinned(torus.major, walls[0]);
    torus.minor = thinned(torus.minor, walls[0]);
}

void thin_particle(Particle& particle, Walls walls) {
    particle.base_radius = thinned(particle.base_radius, walls[0]);
    particle.top_radius = thinned(particle.top_radius, walls[0]);
}

template <class Arch> PrimitivePtr inside_arch(const Primitive& outer, Walls walls) {
    const auto arch = std::make_shared<Arch>(static_cast<const Arch&>(outer));
    shorten(arch->base, arch->height, walls[0], walls[1]);
    shorten(arch->base, arch->breadth, walls[2], walls[3]);
    arch->half_width = thinned(arch->half_width, walls[3]);
    return arch;
}

template <class Dome> PrimitivePtr inside_dome(const Primitive& outer, Walls walls) {
    const auto dome = std::make_shared<Dome>(static_cast<const Dome&>(outer));
    shorten(dome->base, dome->height, walls[0], walls[1]);
    dome->major = thinned(dome->major, walls[1]);
    dome->minor = thinned(dome->minor, walls[1]);
    return dome;
}

struct Hollowing {
    std::string_view type;
    std::array<std::string_view, 4> walls;
    PrimitivePtr (*inside)(const Primitive&, Walls);
};

PrimitivePtr inside_cone(const Primitive& outer, Walls walls) {
    return inside_tgc(static_cast<const Tgc&>(outer), walls);
}

constexpr std::array<Hollowing, 11> hollowings{{
    {"tgc", {"the base", "the top", "the side"}, inside_cone},
    {"rec", {"the base", "the top", "the side"}, inside_cone},
    {"ell", {"the wall"}, thinned_copy<Ellipsoid, thin_ellipsoid>},
    {"sph", {"the wall"}, thinned_copy<Ellipsoid, thin_ellipsoid>},
    {"tor", {"the wall"}, thinned_copy<Torus, thin_torus>},
    {"eto", {"the wall"}, thinned_copy<EllipticalTorus, thin_elliptical_torus>},
    {"part", {"the wall"}, thinned_copy<Particle, thin_particle>},
    {"rpc",
     {"the front", "the back", "the flat face", "the curved face"},
     inside_arch<ParabolicCylinder>},
    {"rhc",
     {"the front", "the back", "the flat face", "the curved face"},
     inside_arch<HyperbolicCylinder>},
    {"epa", {"the flat face", "the curved face"}, inside_dome<Paraboloid>},
    {"ehy", {"the flat face", "the curved face"}, inside_dome<Hyperboloid>},
}};

const Hollowing& hollowing_of(const Primitive& outer) {
    const auto found = std::ranges::find(hollowings, outer.type().name, &Hollowing::type);
    if (found == hollowings.end())
        throw Error(fmt::format("an inside cannot be made for the type {}", outer.type().name));
    return *found;
}

} // namespace

std::vector<std::string> wall_names(const Primitive& outer) {
    std::vector<std::string> names;
    if (const auto* arb = dynamic_cast<const Arb8*>(&outer)) {
        for (const ArbFace& face : faces_of(*arb)) names.push_back("face " + face.name);
    } else {
        for (const std::string_view wall : hollowing_of(outer).walls)
            if (!wall.empty()) names.emplace_back(wall);
    }
    return names;
}

PrimitivePtr inside_of(const Primitive& outer, std::span<const double> thicknesses) {
    if (const std::size_t count = wall_names(outer).size(); thicknesses.size() != count)
        throw Error(fmt::format("it takes {} thicknesses, not {}", count, thicknesses.size()));
    if (const auto* arb = dynamic_cast<const Arb8*>(&outer)) return inside_arb(*arb, thicknesses);
    return hollowing_of(outer).inside(outer, thicknesses);
}

} // namespace mortise
