#include "mortise/primitives/sweeps.h"

#include "mortise/raytrace/shapes/common.h"
#include "mortise/raytrace/shapes/makers.h"
#include "mortise/raytrace/shapes/profile.h"

namespace mortise {
namespace {

/// Faces 0 and 1 are the flat ends, and the pieces of the profile come after.
constexpr Index first_piece = 2;

/// The profile's box, mapped onto the unit square.
Vec2 end_uv(const Profile& profile, const Vec2& point) {
    const Bounds& box = profile.bounds();
    return (point - box.min.head<2>())
        .cwiseQuotient((box.max - box.min).head<2>().cwiseMax(1e-100));
}

/// Appends the stretches between the crossings that `contains(distance)` holds for, moved by
/// `offset`. It does no harm to have crossings at which nothing changes.
template <class Contains>
void add_inside(std::vector<Crossing>& crossings, double offset, const Contains& contains,
                Spans& spans) {
    sort_few(crossings.begin(), crossings.end(), [](const Crossing& c) { return c.distance; });
    bool was_inside = false;
    for (std::size_t next = 1; next < crossings.size(); ++next) {
        const Span span{crossings[next - 1], crossings[next]};
        if (span.empty()) continue;
        const bool inside = contains((span.in.distance + span.out.distance) / 2);
        if (inside && was_inside)
            spans.back().out = span.moved(offset).out;
        else if (inside)
            spans.push_back(span.moved(offset));
        was_inside = inside;
    }
}

/// A profile in x and y, from z = -1 to 1.
class Prism final : public RayShape {
public:
    Prism(const Extrusion& solid, double tolerance)
        : RayShape(solid.bounds()),
          frame_(solid.base + solid.height / 2, solid.u, solid.v, solid.height / 2),
          profile_(solid.sketch(), tolerance / std::max(solid.u.norm(), solid.v.norm())) {}

    void intersect(const Ray& ray, ShapeWork& work) const override {
        const Frame::Line line = frame_.line(ray);
        const Span layer = slab(line.origin.z(), line.direction.z(), 1, 0);
        if (layer.empty()) return;
        // A ray along the height is taken to creep sideways, too slowly to get anywhere.
        constexpr double least_speed = 1e-100;
        const double speed = std::max(line.direction.head<2>().norm(), least_speed);
        const Vec2 way =
            speed > least_speed ? Vec2(line.direction.head<2>() / speed) : Vec2::UnitX();
        std::vector<Crossing>& crossings = work.crossings;
        crossings.clear();
        profile_.for_each_crossing(line.origin.head<2>(), way, work.items,
                                   [&](double at, Index piece) {
                                       crossings.push_back({at / speed, first_piece + piece});
                                   });
        sort_few(crossings.begin(), crossings.end(), [](const Crossing& c) { return c.distance; });
        for (std::size_t next = 1; next < crossings.size(); next += 2) {
            Span span = layer;
            span.narrow({crossings[next - 1], crossings[next]});
            if (!span.empty()) work.spans.push_back(span.moved(line.offset));
        }
    }

    Vec3 gradient(const ShapeHit& contact) const override {
        if (contact.face < first_piece) return frame_.gradient(Vec3::UnitZ());
        const Vec2 flat = derivatives(contact).gradient;
        return frame_.gradient({flat.x(), flat.y(), 0});
    }

    Mat3 hessian(const ShapeHit& contact) const override {
        Mat3 local = Mat3::Zero();
        if (contact.face >= first_piece) local.topLeftCorner<2, 2>() = derivatives(contact).hessian;
        return frame_.hessian(local);
    }

    Vec2 uv(const ShapeHit& contact) const override {
        const Vec3 p = frame_.point(contact.point);
        if (contact.face < first_piece) return end_uv(profile_, p.head<2>());
        return {derivatives(contact).parameter, (p.z() + 1) / 2};
    }

private:
    Profile::Derivatives derivatives(const ShapeHit& contact) const {
        return Profile::derivatives(profile_.pieces()[contact.face - first_piece],
                                    frame_.point(contact.point).head<2>());
    }

    Frame frame_;
    Profile profile_;
};

/// A line as the (radius, height) half-plane sees it: a hyperbola, or a V through the axis.
struct Flyby {
    explicit Flyby(const Frame::Line& line)
        : speed(line.direction.head<2>().norm()), climb(line.direction.z()),
          when(is_upright()
                   ? 0
                   : -line.origin.head<2>().dot(line.direction.head<2>()) / (speed * speed)),
          nearest(line.at(when).head<2>().norm(), line.at(when).z()) {}

    /// Then the place where it passes the axis may be too far away to calculate with.
    bool is_upright() const { return speed < 1e-14; }

    /// How far a line is from passing the axis when it is at this radius, times its speed.
    double run_to(double radius) const {
        return std::sqrt(std::max(0.0, (radius - nearest.x()) * (radius + nearest.x())));
    }

    double speed; ///< across the axis
    double climb;
    double when; ///< it is nearest the axis
    Vec2 nearest;
};

/// A profile of radius and height, swept from the x axis about the z axis.
class Turning final : public RayShape {
public:
    Turning(const Revolution& solid, const Vec3& side, double tolerance)
        : RayShape(solid.bounds()),
          frame_(solid.base, side.cross(solid.axis.normalized()), side, solid.axis.normalized()),
          profile_(solid.sketch(), tolerance),
          turns_(solid.angle > full_turn * (1 - 1e-7) ? 1 : solid.angle / full_turn),
          pieces_(profile_.pieces().begin(), profile_.pieces().end()) {
        for (const Vec2& end : profile_.loose_ends()) pieces_.push_back({{end}, {{0, end.y()}}});
        std::vector<Bounds> boxes;
        for (const RationalBezier& piece : pieces_) {
            const Bounds flat = Profile::bounds_of(piece);
            const double reach = std::max(-flat.min.x(), flat.max.x());
            boxes.push_back({{-reach, -reach, flat.min.y()}, {reach, reach, flat.max.y()}});
        }
        pieces_by_place_ = Hierarchy(boxes, tolerance);
    }

    void intersect(const Ray& ray, ShapeWork& work) const override {
        const Frame::Line line = frame_.line(ray);
        work.crossings.clear();
        const std::size_t first = work.items.size();
        pieces_by_place_.collect({line.origin, line.direction}, -unreached, unreached, work.items);
        const Flyby flyby(line);
        for (std::size_t item = first; item < work.items.size(); ++item)
            add_crossings(flyby, work.items[item], work.crossings);
        work.items.resize(first);
        for (Index end = 0; end < first_piece && turns_ < 1; ++end) {
            const double distance =
                -end_normal(end).dot(line.origin) / end_normal(end).dot(line.direction);
            if (std::isfinite(distance)) work.crossings.push_back({distance, end});
        }
        add_inside(
            work.crossings, line.offset,
            [&](double distance) { return contains(line.at(distance), work.items); }, work.spans);
    }

    Vec3 gradient(const ShapeHit& contact) const override {
        if (contact.face < first_piece) return frame_.gradient(end_normal(contact.face));
        const Meridian meridian(frame_.point(contact.point));
        return frame_.gradient(meridian.gradient(derivatives(meridian, contact.face).gradient));
    }

    Mat3 hessian(const ShapeHit& contact) const override {
        if (contact.face < first_piece) return Mat3::Zero();
        const Meridian meridian(frame_.point(contact.point));
        const Profile::Derivatives flat = derivatives(meridian, contact.face);
        return frame_.hessian(meridian.hessian(flat.gradient, flat.hessian));
    }

    Vec2 uv(const ShapeHit& contact) const override {
        const Vec3 p = frame_.point(contact.point);
        const Meridian meridian(p);
        if (contact.face < first_piece)
            return end_uv(profile_, meridian.place).cwiseMax(0.0).cwiseMin(1.0);
        const double side = side_of(contact.face);
        return {std::min(turn_of(side * p.x(), side * p.y()) / turns_, 1.0),
                derivatives(meridian, contact.face).parameter};
    }

private:
    /// Each piece makes two faces: one where its radius is positive, and one where it is negative.
    static Index face_of(Index piece, double radius) {
        return first_piece + 2 * piece + (radius < 0);
    }
    static double side_of(Index face) { return (face - first_piece) % 2 == 0 ? 1 : -1; }

    Vec3 end_normal(Index end) const {
        const Vec2 spoke = unit_circle(end * turns_);
        return {-spoke.y(), spoke.x(), 0};
    }

    Profile::Derivatives derivatives(const Meridian& meridian, Index face) const {
        const Eigen::DiagonalMatrix<double, 2> mirror(side_of(face), 1);
        const Profile::Derivatives flat =
            Profile::derivatives(pieces_[(face - first_piece) / 2], mirror * meridian.place);
        return {mirror * flat.gradient, mirror * flat.hessian * mirror, flat.parameter};
    }

    /// Counts the curves that lie farther from the axis, so those that close it do not matter.
    bool contains(const Vec3& point, std::vector<Index>& stack) const {
        for (const double side : {1.0, -1.0}) {
            if (turn_of(side * point.x(), side * point.y()) > turns_) continue;
            bool inside = false;
            profile_.for_each_crossing({side * point.head<2>().norm(), point.z()}, {side, 0}, stack,
                                       [&](double at, Index /*piece*/) { inside ^= at > 0; });
            if (inside) return true;
        }
        return false;
    }

    /// All the places where the line meets the piece's whole surface, and perhaps some others.
    void add_crossings(const Flyby& flyby, Index index, std::vector<Crossing>& crossings) const {
        const RationalBezier& piece = pieces_[index];
        const Bernstein beyond = Profile::weighted_offset(piece, flyby.nearest, Vec2::UnitX());
        const Bernstein opposite = Profile::weighted_offset(piece, -flyby.nearest, Vec2::UnitX());
        const Bernstein rise = Profile::weighted_offset(piece, flyby.nearest, Vec2::UnitY());
        const auto add = [&](double t, double branch) {
            const Vec2 p = Profile::point_at(piece, t);
            // Each way of finding the distance loses digits where the other does not.
            const double since = std::abs(flyby.climb) > 1e-4
                                     ? (p.y() - flyby.nearest.y()) / flyby.climb
                                     : branch * flyby.run_to(p.x()) / flyby.speed;
            crossings.push_back({flyby.when + since, face_of(index, p.x())});
        };
        Bernstein::Places places;
        for (const Bernstein* edge : {&beyond, &opposite})
            for (const double t : edge->sign_changes()) places.push_back(t);
        if (flyby.is_upright()) {
            for (const double t : places) add(t, 0);
            return;
        }
        // The polynomial is the product of the equations for coming and for going. Its roots pair
        // up for a level line, so it only separates them, and each is found on its own equation.
        const Bernstein product = beyond * opposite * (flyby.climb * flyby.climb) -
                                  rise * rise * (flyby.speed * flyby.speed);
        for (const double t : product.monotone_breaks()) places.push_back(t);
        sort_few(places.begin(), places.end(), std::identity());
        for (const double branch : {-1.0, 1.0}) {
            const auto excess = [&](double t) {
                return branch * flyby.climb * std::sqrt(std::max(0.0, beyond(t) * opposite(t))) -
                       flyby.speed * rise(t);
            };
            for_each_sign_change(excess, places, [&](double t) { add(t, branch); });
        }
    }

    Frame frame_;
    Profile profile_;
    double turns_;
    std::vector<RationalBezier> pieces_; ///< with the lines that join loose ends to the axis
    Hierarchy pieces_by_place_;
};

} // namespace

RayShapePtr ray_shape(const Extrusion& solid, double tolerance) {
    return std::make_unique<Prism>(solid, tolerance);
}

RayShapePtr ray_shape(const Revolution& solid, double tolerance) {
    return std::make_unique<Turning>(solid, solid.axis.cross(solid.start).normalized(), tolerance);
}

} // namespace mortise
