#include "mortise/primitives/handles.h"

#include "mortise/math/error.h"
#include "mortise/math/text.h"
#include "mortise/primitives/codec.h"
#include "mortise/primitives/ellipsoid.h"
#include "mortise/primitives/polyhedra.h"
#include "mortise/primitives/sweeps.h"
#include "mortise/primitives/tgc.h"

#include <fmt/core.h>

#include <algorithm>

namespace mortise {
namespace {

using enum Handle::Freedom;
using Kind = ParameterKind;

/// A longer list is a mesh, which has tools of its own.
constexpr std::size_t most_points = 200;
/// Finding what a length moves takes a wireframe for each.
constexpr std::size_t most_lengths = 24;

/// Without the noise of adding a difference back on.
double tidy(double number) {
    return require_number(fmt::format("{:.13g}", number));
}

bool same_length(const Vec3& a, const Vec3& b) {
    return std::abs(a.norm() - b.norm()) <= 1e-9 * a.norm();
}

Vec3 with_length(const Vec3& vector, double length) {
    return vector.normalized() * length;
}

/// Makes it a handle on a line, which sets a length that must be more than zero unless it may
/// vanish.
Handle measuring(Handle handle, const Vec3& direction, double length,
                 const std::function<PrimitivePtr(double)>& with, bool may_vanish = false) {
    handle.freedom = line;
    handle.direction = direction.normalized();
    handle.length = length;
    handle.moved = [=, label = handle.label,
                    along = Vec3(handle.rate * handle.direction)](const Vec3& offset) {
        const double wanted = length + along.dot(offset);
        if (wanted > 1e-12 * length) return with(tidy(wanted));
        if (!may_vanish) throw Error(fmt::format("the {} must be more than zero", label));
        return with(0);
    };
    return handle;
}

/// The handles that the descriptions of the parameters suggest.
class Described {
public:
    explicit Described(PrimitivePtr primitive)
        : primitive_(std::move(primitive)), parameters_(primitive_->type().parameters),
          values_(primitive_->values()) {}

    std::vector<Handle> handles() && {
        const bool has_faces = std::ranges::any_of(parameters_, [](const Parameter& parameter) {
            return parameter.kind == Kind::triangle || parameter.kind == Kind::text;
        });
        if (has_faces) return {};
        for (const Kind kind : {Kind::point, Kind::vector, Kind::plane, Kind::length})
            for (std::size_t index = 0; index < parameters_.size(); ++index) {
                if (parameters_[index].kind != kind) continue;
                const std::size_t items = values_[index].numbers.size() / width_of(kind);
                if (items > (kind == Kind::length ? most_lengths : most_points)) continue;
                for (std::size_t item = 0; item < items; ++item) add(index, item);
            }
        return std::move(handles_);
    }

private:
    void add(std::size_t index, std::size_t item) {
        const Parameter& parameter = parameters_[index];
        const std::size_t first = item * width_of(parameter.kind);
        const double* numbers = &values_[index].numbers[first];
        const bool is_single = parameter.repeat == Repeat::once;
        Handle handle{std::string(parameter.key), std::string(parameter.label), Vec3::Zero()};
        if (!is_single) handle.name += std::to_string(item);
        const auto with = [primitive = primitive_, index, first](std::vector<double> changed) {
            Values values = primitive->values();
            std::ranges::copy(changed, values[index].numbers.begin() + first);
            return make_primitive(primitive->type(), values);
        };
        const auto with_vector = [with](const Vec3& v) { return with({v.x(), v.y(), v.z()}); };

        if (parameter.kind == Kind::point && !is_single) {
            handle.place = Vec3(numbers);
            handle.moved = [=, place = handle.place](const Vec3& offset) {
                return with_vector(place + offset);
            };
            handles_.push_back(handle);
        } else if (parameter.kind == Kind::vector && !Vec3(numbers).isZero(0)) {
            const Vec3 vector(numbers);
            handle.place = foot_of(parameter) + vector;
            handles_.push_back(measuring(handle, vector, vector.norm(), [=](double length) {
                return with_vector(with_length(vector, length));
            }));
        } else if (parameter.kind == Kind::plane) {
            add_plane(handle, Vec3(numbers), numbers[3], with);
        } else if (parameter.kind == Kind::length && numbers[0] > 0) {
            handle.is_fine = !is_single;
            add_length(handle, numbers[0], [with](double length) { return with({length}); });
        }
    }

    Vec3 foot_of(const Parameter& parameter) const {
        const auto from = std::ranges::find(parameters_, parameter.drawn_from, &Parameter::key);
        if (from == parameters_.end()) return primitive_->keypoint();
        return primitive_->keypoint() + Vec3(values_[from - parameters_.begin()].numbers.data());
    }

    void add_plane(Handle handle, const Vec3& normal, double offset, const auto& with) {
        Bounds face;
        const double slack = 1e-7 * primitive_->bounds().diagonal() * normal.norm();
        double depth = 0;
        for (const Vec3& point : wire_points()) {
            if (std::abs(normal.dot(point) - offset) <= slack) face.add(point);
            depth = std::max(depth, (offset - normal.dot(point)) / normal.norm());
        }
        if (face.empty()) return;
        handle.place =
            face.centre() + normal * (offset - normal.dot(face.centre())) / normal.squaredNorm();
        handle.label = "thickness";
        handle.is_face = true;
        handles_.push_back(measuring(handle, normal, depth, [=](double length) {
            return with(
                {normal.x(), normal.y(), normal.z(), offset + (length - depth) * normal.norm()});
        }));
    }

    /// A length has no place of its own, so it gets the one on the wireframe that it moves most.
    void add_length(Handle handle, double length, const std::function<PrimitivePtr(double)>& with) {
        const double nudge = 1e-5 * length;
        const PrimitivePtr nudged = with(length + nudge);
        if (!nudged->problem({}).empty()) return;
        const std::vector<Vec3>& before = wire_points();
        const std::vector<Vec3> after = points_of(*nudged);
        if (before.size() != after.size()) return;
        double most = 0;
        for (std::size_t i = 0; i < before.size(); ++i)
            most = std::max(most, (after[i] - before[i]).norm());
        if (most < 0.01 * nudge) return;

        double clearest = -1;
        Vec3 motion = Vec3::Zero();
        for (std::size_t i = 0; i < before.size(); ++i) {
            if ((after[i] - before[i]).norm() < 0.999 * most) continue;
            double clearance = (before[i] - primitive_->keypoint()).norm();
            for (const Handle& other : handles_)
                clearance = std::min(clearance, (before[i] - other.place).norm());
            if (clearance <= 1.001 * clearest) continue;
            clearest = clearance;
            handle.place = before[i];
            motion = after[i] - before[i];
        }
        handle.rate = nudge / motion.norm();
        handles_.push_back(measuring(handle, motion, length, with));
    }

    static std::vector<Vec3> points_of(const Primitive& primitive) {
        std::vector<Vec3> points;
        for (const std::vector<Vec3>& wire : primitive.wireframe())
            points.insert(points.end(), wire.begin(), wire.end());
        return points;
    }

    const std::vector<Vec3>& wire_points() {
        if (wire_points_.empty()) wire_points_ = points_of(*primitive_);
        return wire_points_;
    }

    PrimitivePtr primitive_;
    std::span<const Parameter> parameters_;
    Values values_;
    std::vector<Vec3> wire_points_;
    std::vector<Handle> handles_;
};

template <class Type> auto changing(const Type& original, const auto& change) {
    return [=](const auto& value) -> PrimitivePtr {
        auto copy = std::make_shared<Type>(original);
        change(*copy, value);
        return copy;
    };
}

void add_radii(const Tgc& cone, std::vector<Handle>& handles) {
    const bool has_base = !cone.a.isZero(0) && !cone.b.isZero(0);
    const Vec3 a = has_base ? cone.a : cone.c;
    const Vec3 b = has_base ? cone.b : cone.d;
    if (a.isZero(0) || b.isZero(0)) return;
    const bool is_round = same_length(cone.a, cone.b) && same_length(cone.c, cone.d);
    const bool is_cylinder = same_length(cone.a, cone.c) && same_length(cone.b, cone.d);
    const auto add = [&](const char* name, const char* label, double level, double radius,
                         const auto& change) {
        Handle handle{name, label, cone.base + level * cone.height + with_length(a, radius)};
        handle.axis = a.cross(b).normalized();
        handle.is_fine = is_cylinder && level != 0.5;
        handles.push_back(measuring(handle, a, radius, changing(cone, change), level != 0.5));
    };
    const auto set_base = [a, b](Tgc& changed, double radius) {
        changed.a = with_length(a, radius);
        changed.b = with_length(b, radius);
    };
    const auto set_top = [a, b](Tgc& changed, double radius) {
        changed.c = with_length(a, radius);
        changed.d = with_length(b, radius);
    };
    if (is_round) {
        if (is_cylinder)
            add("radius", "radius", 0.5, a.norm(), [=](Tgc& changed, double radius) {
                set_base(changed, radius);
                set_top(changed, radius);
            });
        add("base_radius", "radius of the base", 0, cone.a.norm(), set_base);
        add("top_radius", "radius of the top", 1, cone.c.norm(), set_top);
    }
}

std::vector<Handle> cone_handles(const PrimitivePtr& primitive, const Tgc& cone) {
    const Vec3 across = cone.a.cross(cone.b) + cone.c.cross(cone.d);
    Handle top{"height", "height", cone.base + cone.height};
    top.is_face = across.cross(cone.height).norm() <= 1e-9 * across.norm() * cone.height.norm();
    Handle base = top;
    base.name = "depth";
    base.place = cone.base;
    Handle lean{"lean", "centre of the top", top.place};
    lean.is_fine = true;
    lean.moved = changing(cone, [](Tgc& changed, const Vec3& offset) { changed.height += offset; });

    const auto set_height = [](Tgc& changed, double length) {
        changed.height = with_length(changed.height, length);
    };
    const auto set_depth = [](Tgc& changed, double length) {
        changed.base += changed.height - with_length(changed.height, length);
        changed.height = with_length(changed.height, length);
    };
    std::vector<Handle> handles{
        measuring(top, cone.height, cone.height.norm(), changing(cone, set_height)),
        measuring(base, -cone.height, cone.height.norm(), changing(cone, set_depth)), lean};
    add_radii(cone, handles);
    if (handles.size() == 3)
        for (Handle& semi_axis : Described(primitive).handles())
            if (semi_axis.name != "H") handles.push_back(std::move(semi_axis));
    return handles;
}

std::vector<Handle> ball_handles(const PrimitivePtr& primitive, const Ellipsoid& ball) {
    std::vector<Handle> handles = Described(primitive).handles();
    if (!same_length(ball.a, ball.b) || !same_length(ball.a, ball.c)) return handles;
    for (Handle& semi_axis : handles) semi_axis.is_fine = true;
    Handle handle{"radius", "radius", ball.centre + ball.a};
    handle.axis = Vec3::Zero();
    const auto set_radius = [](Ellipsoid& changed, double radius) {
        for (Vec3* axis : {&changed.a, &changed.b, &changed.c}) *axis = with_length(*axis, radius);
    };
    handles.push_back(measuring(handle, ball.a, ball.a.norm(), changing(ball, set_radius)));
    return handles;
}

/// For a sketch whose point (x, y) lies at origin + x·u + y·v.
void add_sketch_points(const PrimitivePtr& found, const std::string& object, const Vec3& origin,
                       const Vec3& u, const Vec3& v, std::vector<Handle>& handles) {
    const auto* sketch = dynamic_cast<const Sketch*>(found.get());
    if (!sketch || sketch->vertices.size() > most_points) return;
    Mat3 axes;
    axes << u, v, u.cross(v).normalized();
    const Mat3 sketch_from_world = axes.inverse();
    for (std::size_t index = 0; index < sketch->vertices.size(); ++index) {
        const Vec2& vertex = sketch->vertices[index];
        const auto shift = [=](Sketch& changed, const Vec3& offset) {
            changed.vertices[index] += (sketch_from_world * offset).head<2>();
        };
        handles.push_back({.name = fmt::format("point{}", index),
                           .label = "point of the sketch",
                           .place = origin + vertex.x() * u + vertex.y() * v,
                           .freedom = plane,
                           .direction = axes.col(2),
                           .object = object,
                           .moved = changing(*sketch, shift)});
    }
}

} // namespace

std::vector<Handle> handles_of(const PrimitivePtr& primitive,
                               const std::function<PrimitivePtr(const std::string&)>& find) {
    const Primitive* any = primitive.get();
    if (const auto* arb = dynamic_cast<const Arb8*>(any)) return arb_handles(*arb);
    if (const auto* cone = dynamic_cast<const Tgc*>(any)) return cone_handles(primitive, *cone);
    if (const auto* ball = dynamic_cast<const Ellipsoid*>(any))
        return ball_handles(primitive, *ball);

    std::vector<Handle> handles = Described(primitive).handles();
    if (const auto* sketch = dynamic_cast<const Sketch*>(any))
        add_sketch_points(primitive, {}, sketch->origin, sketch->u, sketch->v, handles);
    if (const auto* prism = dynamic_cast<const Extrusion*>(any); prism && find) {
        // Its other vectors are the sketch's units, which are too short to take hold of.
        std::erase_if(handles, [](const Handle& handle) { return handle.name != "H"; });
        for (Handle& height : handles) {
            height.is_face = height.direction.cross(prism->u.cross(prism->v)).isZero(1e-9);
            if (prism->problem({}).empty())
                height.place = prism->bounds().centre() + prism->height / 2;
        }
        add_sketch_points(find(prism->sketch_name), prism->sketch_name, prism->base, prism->u,
                          prism->v, handles);
    }
    if (const auto* turned = dynamic_cast<const Revolution*>(any); turned && find) {
        const Vec3 axis = turned->axis.normalized();
        add_sketch_points(find(turned->sketch_name), turned->sketch_name, turned->base,
                          axis.cross(turned->start).cross(axis).normalized(), axis, handles);
    }
    return handles;
}

Mat3 natural_axes(const Primitive& primitive) {
    std::vector<Vec3> directions;
    if (const auto* arb = dynamic_cast<const Arb8*>(&primitive)) {
        for (const int corner : {1, 3, 2, 4})
            directions.emplace_back(arb->points[corner] - arb->points[0]);
    } else if (const std::span<const Parameter> parameters = primitive.type().parameters;
               std::ranges::count(parameters, Repeat::list, &Parameter::repeat) == 0) {
        const Values values = primitive.values();
        for (std::size_t index = 0; index < parameters.size(); ++index)
            if (parameters[index].kind == Kind::vector || parameters[index].kind == Kind::direction)
                directions.emplace_back(values[index].numbers.data());
        // How a round thing is turned about its axis means nothing to anyone.
        if (directions.size() > 2 && same_length(directions[1], directions[2]))
            directions.resize(same_length(directions[0], directions[1]) &&
                                      dynamic_cast<const Ellipsoid*>(&primitive)
                                  ? 0
                                  : 1);
    }
    directions.insert(directions.end(), {Vec3::UnitZ(), Vec3::UnitX(), Vec3::UnitY()});

    std::vector<Vec3> found;
    for (Vec3 direction : directions) {
        direction.normalize();
        for (const Vec3& known : found) direction -= known.dot(direction) * known;
        if (direction.norm() > 0.1 && found.size() < 3) found.push_back(direction.normalized());
    }
    return (Mat3() << found[0], found[1], found[2]).finished();
}

Mat3 upright(const Mat3& any) {
    std::vector<Vec3> found{any.col(0), any.col(1), any.col(2)};
    Mat3 axes;
    for (const int axis : {2, 0, 1}) {
        const auto nearest = std::ranges::max_element(
            found, {}, [&](const Vec3& direction) { return std::abs(direction[axis]); });
        axes.col(axis) = (*nearest)[axis] < 0 ? Vec3(-*nearest) : *nearest;
        found.erase(nearest);
    }
    return axes.isIdentity(1e-9) ? Mat3::Identity() : axes;
}

} // namespace mortise
