#include "mortise/edit/dimensions.h"
#include "mortise/edit/moving.h"
#include "mortise/math/error.h"
#include "mortise/primitives/bot.h"
#include "mortise/primitives/codec.h"
#include "mortise/primitives/ellipsoid.h"
#include "mortise/primitives/polyhedra.h"
#include "mortise/primitives/tgc.h"
#include "mortise/primitives/torus.h"

#include <fmt/core.h>

namespace mortise {
namespace {

using enum ParameterKind;
using Numbers = std::span<const double>;
using Deriveds = std::vector<Derived>;

/// As alike as a file in single precision can have two lengths.
bool alike(double a, double b) {
    return std::abs(a - b) <= 1e-5 * std::max(a, b);
}

double positive(double value, std::string_view what) {
    if (!(value > 0)) throw Error(fmt::format("the {} must be more than zero", what));
    return value;
}

Vec3 with_length(const Vec3& along, double size) {
    if (along.isZero(0)) throw Error("it has no direction to grow in; set its vector instead");
    return along.normalized() * size;
}

/// Lists values of a solid, each with a change to a copy of it.
template <class Solid> struct Lister {
    const Solid& solid;
    Deriveds& list;

    template <class Change>
    void add(const char* key, const char* label, double size, const Change& change) {
        list.push_back({key, label, length, {size}, changing([change](Solid& copy, Numbers wanted) {
                            change(copy, wanted[0]);
                        })});
    }
    template <class Change>
    void add(const char* key, ParameterKind kind, const Vec3& value, const Change& change) {
        list.push_back({key,
                        key,
                        kind,
                        {value.begin(), value.end()},
                        changing([change](Solid& copy, Numbers wanted) {
                            change(copy, Vec3(wanted.data()));
                        })});
    }
    template <class Change> auto changing(const Change& change) const {
        // derived_values() keeps the solid alive.
        return [&solid = solid, change](Numbers wanted) -> PrimitivePtr {
            Solid copy = solid;
            change(copy, wanted);
            return make_primitive(copy.type(), copy.values());
        };
    }
};

/// A box, in the frame of its edges. Each of those goes by the name of the axis nearest to it.
struct BoxFrame {
    Mat3 axes;
    Bounds extent;
};

std::optional<BoxFrame> box_frame(const Arb8& arb) {
    const auto& p = arb.points;
    std::array<Vec3, 3> edges{p[1] - p[0], p[3] - p[0], p[4] - p[0]};
    const double slack = 1e-6 * (p[6].norm() + p[0].norm());
    for (const auto& [corner, expected] : {std::pair<int, Vec3>{2, p[1] + edges[1]},
                                           {5, p[1] + edges[2]},
                                           {6, p[2] + edges[2]},
                                           {7, p[3] + edges[2]}})
        if ((p[corner] - expected).norm() > slack) return std::nullopt;
    for (int k = 0; k < 3; ++k)
        if (edges[k].norm() <= slack || !nearly_perpendicular(edges[k], edges[(k + 1) % 3]))
            return std::nullopt;
    BoxFrame frame;
    for (int k = 0; k < 3; ++k) {
        const auto share = [k](const Vec3& edge) { return std::abs(edge.normalized()[k]); };
        std::swap(edges[k], *std::ranges::max_element(edges.begin() + k, edges.end(), {}, share));
        frame.axes.col(k) = edges[k].normalized() * (edges[k][k] < 0 ? -1 : 1);
    }
    for (const Vec3& corner : p) frame.extent.add(Vec3(frame.axes.inverse() * corner));
    return frame;
}

void list_box(Lister<Arb8> box, const BoxFrame& frame) {
    const Vec3 size = frame.extent.max - frame.extent.min;
    box.add("size", vector, size, [frame, size](Arb8& arb, const Vec3& wanted) {
        positive(wanted.minCoeff(), "size");
        for (Vec3& corner : arb.points) {
            const Vec3 local = frame.axes.inverse() * corner;
            for (int k = 0; k < 3; ++k)
                if (local[k] > frame.extent.centre()[k])
                    corner += frame.axes.col(k) * (wanted[k] - size[k]);
        }
    });
    for (const auto& [key, local] :
         {std::pair{"corner", frame.extent.min}, {"centre", frame.extent.centre()}}) {
        const Vec3 place = frame.axes * local;
        box.add(key, point, place, [place](Arb8& arb, const Vec3& wanted) {
            for (Vec3& corner : arb.points) corner += wanted - place;
        });
    }
}

bool is_round(const Tgc& tgc) {
    return alike(tgc.a.norm(), tgc.b.norm()) && alike(tgc.c.norm(), tgc.d.norm());
}

/// An end that is a point has no directions of its own, and takes the other's.
void set_radii(Tgc& tgc, double base, double top) {
    if (base < 0 || top < 0) throw Error("the radius cannot be negative");
    const bool by_top = tgc.a.norm() < tgc.c.norm();
    const Vec3 u = with_length(by_top ? tgc.c : tgc.a, 1);
    const Vec3 v = with_length(by_top ? tgc.d : tgc.b, 1);
    tgc.a = u * base;
    tgc.b = v * base;
    tgc.c = u * top;
    tgc.d = v * top;
}

void list_cone(Lister<Tgc> cone) {
    const double base = cone.solid.a.norm();
    const double top = cone.solid.c.norm();
    const auto set_radius = [=](Tgc& tgc, double radius) {
        alike(base, top) ? set_radii(tgc, radius, positive(radius, "radius"))
                         : set_radii(tgc, radius, top);
    };
    cone.add("radius", "radius", base, set_radius);
    cone.add("diameter", "diameter", 2 * base,
             [=](Tgc& tgc, double diameter) { set_radius(tgc, diameter / 2); });
    cone.add("top_radius", "top radius", top,
             [=](Tgc& tgc, double radius) { set_radii(tgc, base, radius); });
    cone.add("height", "height", cone.solid.height.norm(), [](Tgc& tgc, double height) {
        tgc.height = with_length(tgc.height, positive(height, "height"));
    });
    cone.add("base", point, cone.solid.base, [](Tgc& tgc, const Vec3& place) { tgc.base = place; });
}

void list_ellipsoid(Lister<Ellipsoid> ball) {
    const auto set_axes = [](Ellipsoid& ell, const Vec3& radii) {
        positive(radii.minCoeff(), "radius");
        ell.a = with_length(ell.a, radii.x());
        ell.b = with_length(ell.b, radii.y());
        ell.c = with_length(ell.c, radii.z());
    };
    const Vec3 radii(ball.solid.a.norm(), ball.solid.b.norm(), ball.solid.c.norm());
    if (alike(radii.minCoeff(), radii.maxCoeff()))
        for (const auto& [key, factor] : {std::pair{"radius", 1}, {"diameter", 2}})
            ball.add(key, key, factor * radii.x(),
                     [set_axes, by = factor](Ellipsoid& ell, double size) {
                         set_axes(ell, Vec3::Constant(size / by));
                     });
    ball.add("radii", vector, radii, set_axes);
    ball.add("centre", point, ball.solid.centre,
             [](Ellipsoid& ell, const Vec3& place) { ell.centre = place; });
}

void list_plate(Lister<Bot> plate) {
    const std::vector<double>& each = plate.solid.thicknesses;
    plate.add("thickness", "thickness", each.empty() ? 0 : std::ranges::max(each),
              [](Bot& bot, double thickness) {
                  bot.thicknesses.assign(bot.triangles.size(), positive(thickness, "thickness"));
              });
}

void list_vector_lengths(const Primitive& primitive, Deriveds& list) {
    const std::span<const Parameter> parameters = primitive.type().parameters;
    for (std::size_t i = 0; i < parameters.size(); ++i) {
        const Parameter& parameter = parameters[i];
        if (parameter.kind != vector || parameter.repeat != Repeat::once || parameter.key == "size")
            continue;
        const Vec3 along(primitive.values()[i].numbers.data());
        list.push_back({fmt::format("|{}|", parameter.key),
                        std::string(parameter.label),
                        length,
                        {along.norm()},
                        [&primitive, i, along](Numbers wanted) {
                            const Vec3 sized = with_length(along, positive(wanted[0], "length"));
                            Values values = primitive.values();
                            values[i].numbers.assign(sized.begin(), sized.end());
                            return make_primitive(primitive.type(), values);
                        }});
    }
}

/// For a type that no one point of its own puts in its place.
void list_position(const Primitive& primitive, Deriveds& list) {
    const std::span<const Parameter> parameters = primitive.type().parameters;
    const auto is_anchor = [](const Parameter& each) {
        return each.kind == point && each.repeat == Repeat::once;
    };
    if (std::ranges::count_if(parameters, is_anchor) == 1) return;
    const Vec3 place = primitive.keypoint();
    list.push_back({"position",
                    "position",
                    point,
                    {place.begin(), place.end()},
                    [&primitive, place](Numbers wanted) {
                        return primitive.transformed(translation(Vec3(wanted.data()) - place));
                    }});
}

/// Setting a height vector alone would lean the solid, or spoil it.
void list_direction(const Primitive& primitive, Deriveds& list) {
    const std::span<const Parameter> parameters = primitive.type().parameters;
    const auto height = std::ranges::find(parameters, "H", &Parameter::key);
    if (height == parameters.end() || height->kind != vector) return;
    const Vec3 along(primitive.values()[height - parameters.begin()].numbers.data());
    if (along.isZero(0)) return;
    const Vec3 shown = along / along.cwiseAbs().maxCoeff();
    list.push_back({"direction",
                    "direction",
                    direction,
                    {shown.begin(), shown.end()},
                    [&primitive, along](Numbers numbers) {
                        const Vec3 wanted(numbers.data());
                        if (wanted.isZero(0))
                            throw Error("a direction cannot be all zeros; set another part first");
                        const Vec3 across = along.cross(wanted);
                        const double angle = angle_between(along, wanted) * 360 / full_turn;
                        const Mat4 turn =
                            rotation(across.isZero(0) ? along.unitOrthogonal() : across, angle);
                        return primitive.transformed(about(primitive.keypoint(), turn));
                    }});
}

} // namespace

bool is_told_by_derived_values(const Primitive& primitive) {
    if (const auto* arb = dynamic_cast<const Arb8*>(&primitive)) return box_frame(*arb).has_value();
    if (const auto* tgc = dynamic_cast<const Tgc*>(&primitive)) return is_round(*tgc);
    return dynamic_cast<const Ellipsoid*>(&primitive) != nullptr;
}

std::optional<std::string_view> familiar_shape(const Primitive& primitive) {
    if (const auto* arb = dynamic_cast<const Arb8*>(&primitive); arb && box_frame(*arb))
        return "box";
    if (const auto* tgc = dynamic_cast<const Tgc*>(&primitive);
        tgc && is_round(*tgc) && nearly_perpendicular(tgc->height, tgc->a + tgc->c) &&
        nearly_perpendicular(tgc->height, tgc->b + tgc->d))
        return alike(tgc->a.norm(), tgc->c.norm()) ? "cylinder" : "cone";
    if (const auto* ell = dynamic_cast<const Ellipsoid*>(&primitive);
        ell && alike(ell->a.norm(), ell->b.norm()) && alike(ell->a.norm(), ell->c.norm()))
        return "sphere";
    if (dynamic_cast<const Torus*>(&primitive)) return "torus";
    return std::nullopt;
}

std::vector<Derived> derived_values(const PrimitivePtr& primitive) {
    Deriveds list;
    if (!is_told_by_derived_values(*primitive)) {
        const auto* bot = dynamic_cast<const Bot*>(primitive.get());
        if (bot && bot->is_plate()) list_plate({*bot, list});
        list_vector_lengths(*primitive, list);
        list_position(*primitive, list);
    } else if (const auto* arb = dynamic_cast<const Arb8*>(primitive.get())) {
        list_box({*arb, list}, *box_frame(*arb));
    } else if (const auto* tgc = dynamic_cast<const Tgc*>(primitive.get())) {
        list_cone({*tgc, list});
    } else {
        list_ellipsoid({static_cast<const Ellipsoid&>(*primitive), list});
    }
    list_direction(*primitive, list);
    for (Derived& each : list)
        each.with = [kept = primitive, with = std::move(each.with)](Numbers numbers) {
            return with(numbers);
        };
    return list;
}

} // namespace mortise
