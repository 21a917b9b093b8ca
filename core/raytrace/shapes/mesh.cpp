#include "mortise/math/error.h"
#include "mortise/math/transform.h"
#include "mortise/primitives/bot.h"
#include "mortise/primitives/grids.h"
#include "mortise/raytrace/hierarchy.h"
#include "mortise/raytrace/shapes/common.h"
#include "mortise/raytrace/shapes/makers.h"

namespace mortise {
namespace {

/// The watertight test of Woop, Benthin and Wald (2013). Points are sheared so that the ray becomes
/// an axis, and then two triangles compute the very same number for the edge that they share.
class ShearedRay {
public:
    struct Piercing {
        double distance;
        bool enters;
    };

    explicit ShearedRay(const Ray& ray) : origin_(ray.origin) {
        ray.direction.cwiseAbs().maxCoeff(&z_);
        x_ = (z_ + 1) % 3;
        y_ = (z_ + 2) % 3;
        shear_ = Vec3(ray.direction[x_], ray.direction[y_], 1) / ray.direction[z_];
    }

    std::optional<Piercing> pierce(const Vec3& first, const Vec3& second, const Vec3& third) const {
        const Vec3 a = sheared(first);
        const Vec3 b = sheared(second);
        const Vec3 c = sheared(third);
        const Vec3 areas(area(b, c), area(c, a), area(a, b));
        const bool left = is_left(b, c, areas[0]);
        if (left != is_left(c, a, areas[1]) || left != is_left(a, b, areas[2]) || areas.sum() == 0)
            return std::nullopt;
        return Piercing{areas.dot(Vec3(a.z(), b.z(), c.z())) / areas.sum() * shear_.z(),
                        left != (shear_.z() > 0)};
    }

private:
    Vec3 sheared(const Vec3& point) const {
        const double z = point[z_] - origin_[z_];
        return {point[x_] - origin_[x_] - shear_.x() * z, point[y_] - origin_[y_] - shear_.y() * z,
                z};
    }
    static double area(const Vec3& a, const Vec3& b) { return a.x() * b.y() - a.y() * b.x(); }
    /// A ray right on the edge goes to just one of its two sides.
    static bool is_left(const Vec3& a, const Vec3& b, double area) {
        if (area != 0) return area > 0;
        return a.y() != b.y() ? a.y() > b.y() : a.x() < b.x();
    }

    Vec3 origin_;
    Vec3 shear_;
    int x_ = 0, y_ = 0, z_ = 0;
};

/// A bot, in any of its modes. Face i is triangle i.
class Triangles final : public RayShape {
public:
    Triangles(Bot bot, double tolerance) : RayShape(bot.bounds()), bot_(std::move(bot)) {
        std::vector<Bounds> boxes(bot_.triangles.size());
        for (std::size_t face = 0; face < boxes.size(); ++face)
            for (const Index corner : bot_.triangles[face]) boxes[face].add(bot_.points[corner]);
        faces_by_place_ = Hierarchy(boxes, tolerance);
    }

    void intersect(const Ray& ray, ShapeWork& work) const override {
        find_crossings(ray, work);
        if (work.crossings.empty()) return;
        const std::size_t first = work.spans.size();
        if (bot_.mode != Bot::solid)
            add_plates(ray, work);
        else if (bot_.orientation == Bot::unoriented)
            add_by_parity(work);
        else
            add_by_facing(work);
        unite(work.spans, first, work.tolerance);
    }

    Vec3 gradient(const ShapeHit& contact) const override { return area_normal(contact.face); }

    std::optional<Vec3> smoothed_normal(const ShapeHit& contact) const override {
        constexpr Index wanted = Bot::has_normals | Bot::use_normals;
        if ((bot_.flags & wanted) != wanted) return std::nullopt;
        const std::optional<Vec3> normal = blend(contact, bot_.normals, bot_.corner_normals);
        if (!normal || !(normal->norm() > 0)) return std::nullopt;
        return normal->normalized();
    }

    Vec2 uv(const ShapeHit& contact) const override {
        if (const std::optional<Vec3> given = blend(contact, bot_.uvs, bot_.corner_uvs))
            return given->head<2>();
        // Otherwise the texture is projected from the side of the box that the triangle faces.
        int axis = 0;
        area_normal(contact.face).cwiseAbs().maxCoeff(&axis);
        const Vec3 share = (contact.point - bounds().min)
                               .cwiseQuotient((bounds().max - bounds().min).cwiseMax(1e-100));
        return {share[axis == 0 ? 1 : 0], share[axis == 2 ? 1 : 2]};
    }

private:
    const Vec3& corner(Index face, int k) const { return bot_.points[bot_.triangles[face][k]]; }

    Vec3 area_normal(Index face) const {
        return (corner(face, 1) - corner(face, 0)).cross(corner(face, 2) - corner(face, 0));
    }

    /// Between the values at the corners, if the triangle has any.
    std::optional<Vec3> blend(const ShapeHit& contact, std::span<const Vec3> values,
                              std::span<const Triangle> indices) const {
        const Index face = contact.face;
        if (face >= indices.size() || std::ranges::max(indices[face]) >= values.size())
            return std::nullopt;
        const Vec3 along = bot_.is_plate() ? contact.direction : area_normal(face);
        Vec3 sum = Vec3::Zero();
        for (int k = 0; k < 3; ++k)
            sum += values[indices[face][k]] * (corner(face, (k + 1) % 3) - contact.point)
                                                  .cross(corner(face, (k + 2) % 3) - contact.point)
                                                  .dot(along);
        return Vec3(sum / area_normal(face).dot(along));
    }

    /// In order. A crossing's `leaf` is 1 if it is into the solid.
    void find_crossings(const Ray& ray, ShapeWork& work) const {
        work.crossings.clear();
        const std::size_t first = work.items.size();
        faces_by_place_.collect(ray, -unreached, unreached, work.items);
        if (work.items.size() == first) return;
        const ShearedRay sheared(ray);
        const bool reversed = bot_.orientation == Bot::clockwise;
        for (const Index face : std::span(work.items).subspan(first))
            if (const auto hit = sheared.pierce(corner(face, 0), corner(face, 1), corner(face, 2)))
                work.crossings.push_back({hit->distance, face, hit->enters != reversed});
        work.items.resize(first);
        sort_few(work.crossings.begin(), work.crossings.end(),
                 [](const Crossing& crossing) { return crossing.distance; });
    }

    void add_plates(const Ray& ray, ShapeWork& work) const {
        for (const Crossing& crossing : work.crossings) {
            const Index face = crossing.face;
            double length = bot_.is_plate() ? std::max(thickness_of(bot_, face), 0.0) : 0;
            if (bot_.mode == Bot::plate)
                length /=
                    std::max(std::abs(area_normal(face).normalized().dot(ray.direction)), 1e-12);
            const double in = crossing.distance - (is_appended(bot_, face) ? 0 : length / 2);
            work.spans.push_back({{in, face}, {in + length, face}});
        }
    }

    static void add_by_parity(ShapeWork& work) {
        std::vector<Crossing>& crossings = work.crossings;
        if (crossings.size() % 2 != 0) {
            const auto coincide = [&](const Crossing& a, const Crossing& b) {
                return b.distance - a.distance <= work.tolerance;
            };
            crossings.erase(std::unique(crossings.begin(), crossings.end(), coincide),
                            crossings.end());
        }
        pair_off(crossings, 0, work.spans);
    }

    /// Inside is where the mesh winds around the ray. If that does not come out even, there is a
    /// hole, and only an entry that an exit follows directly is to be trusted.
    static void add_by_facing(ShapeWork& work) {
        const std::vector<Crossing>& crossings = work.crossings;
        const bool closed =
            2 * std::ranges::count(crossings, 1U, &Crossing::leaf) == std::ssize(crossings);
        int winding = 0;
        for (std::size_t next = 1; next < crossings.size(); ++next) {
            const Span span{crossings[next - 1], crossings[next]};
            winding += span.in.leaf == 1 ? 1 : -1;
            if (closed ? winding != 0 : span.in.leaf > span.out.leaf) work.spans.push_back(span);
        }
    }

    Bot bot_;
    Hierarchy faces_by_place_;
};

Bot bot_of_facets(const Primitive& solid, double tolerance) {
    Shape shape = solid.shape({.distance = tolerance});
    Mesh* const mesh = std::get_if<Mesh>(&shape);
    if (!mesh) throw Error("rays cannot be traced through this type");
    return {std::move(mesh->points), std::move(mesh->triangles)};
}

RayShapePtr triangles_of(Bot bot, double tolerance) {
    if (bot.triangles.empty()) return nullptr;
    return std::make_unique<Triangles>(std::move(bot), tolerance);
}

/// Gives the upper surface normals that are the means of those around each point.
void smooth_upper_side(Bot& bot, const Vec3& up) {
    bot.flags = Bot::has_normals | Bot::use_normals;
    bot.normals.assign(bot.points.size(), Vec3::Zero());
    for (const Triangle& corners : bot.triangles) {
        const Vec3& first = bot.points[corners[0]];
        const Vec3 normal =
            (bot.points[corners[1]] - first).cross(bot.points[corners[2]] - first).normalized();
        const bool is_upper = normal.dot(up) > 1e-9;
        bot.corner_normals.push_back(is_upper ? corners : Triangle{no_index, no_index, no_index});
        for (const Index corner : corners)
            if (is_upper) bot.normals[corner] += normal;
    }
    for (Vec3& normal : bot.normals) normal.normalize();
}

} // namespace

RayShapePtr ray_shape(const Bot& solid, double tolerance) {
    const bool is_bare = (solid.flags & (Bot::has_normals | Bot::has_uvs)) == 0;
    if (solid.mode != Bot::solid || solid.orientation != Bot::unoriented || !is_bare)
        return triangles_of(solid, tolerance);
    // Parity is thrown by a triangle given twice and by shells that overlap, so it is only for a
    // mesh that cannot be mended.
    try {
        return ray_shape_of_facets(solid, tolerance);
    } catch (const Error&) {
        return triangles_of(solid, tolerance);
    }
}

RayShapePtr ray_shape(const Terrain& solid, double tolerance) {
    Bot bot = bot_of_facets(solid, tolerance);
    if (solid.smooth != 0)
        smooth_upper_side(bot, transform_vector(solid.model_from_grid, Vec3::UnitZ()).normalized());
    return triangles_of(std::move(bot), tolerance);
}

RayShapePtr ray_shape_of_facets(const Primitive& solid, double tolerance) {
    return triangles_of(bot_of_facets(solid, tolerance), tolerance);
}

} // namespace mortise
