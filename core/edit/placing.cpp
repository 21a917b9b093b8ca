#include "mortise/edit/placing.h"

#include "mortise/edit/compose.h"
#include "mortise/edit/display_list.h"
#include "mortise/edit/fresh_names.h"
#include "mortise/edit/objects.h"
#include "mortise/math/error.h"
#include "mortise/math/text.h"
#include "mortise/model/globals.h"
#include "mortise/model/hierarchy.h"
#include "mortise/primitives/forms.h"
#include "mortise/primitives/sweeps.h"

#include <fmt/core.h>

#include <algorithm>

namespace mortise {
namespace {

class Words {
public:
    Words(std::initializer_list<std::string> first, double unit) : all(first), unit_(unit) {}

    Words& operator<<(double length) {
        // Far under the distance tolerance, and enough to hide the rounding of a picked point.
        const double rounded = std::abs(length) < 1e-9 ? 0 : length / unit_;
        all.push_back(fmt::format("{:.12g}", rounded));
        return *this;
    }
    Words& operator<<(const Vec3& point) { return *this << point.x() << point.y() << point.z(); }

    std::vector<std::string> all;

private:
    double unit_;
};

std::vector<double> lengths_in(std::span<const std::string> words, double unit) {
    std::vector<double> lengths;
    for (const std::string& word : words) lengths.push_back(unit * require_number(word));
    return lengths;
}

PrimitivePtr extruded_outline(Database& database, const std::string& name,
                              std::span<const double> numbers, const Tolerance& tolerance) {
    if (numbers.size() < 15 || numbers.size() % 2 == 0)
        throw Error("an outline takes V, H, U and the x and y of three points or more");
    const Vec3 base(&numbers[0]);
    const Vec3 height(&numbers[3]);
    const Vec3 v = height.cross(Vec3(&numbers[6])).normalized();
    const Vec3 u = v.cross(height).normalized();
    std::vector<Vec2> vertices;
    for (std::size_t index = 9; index < numbers.size(); index += 2)
        vertices.emplace_back(&numbers[index]);
    std::vector<Segment> sides;
    sides.reserve(vertices.size());
    for (Index index = 0; index < vertices.size(); ++index)
        sides.push_back({.vertices = {index, static_cast<Index>((index + 1) % vertices.size())}});

    const std::string sketch = FreshNames(database).take(std::string(stem_of(name)) + ".sketch");
    const auto curves = std::make_shared<Sketch>(base, u, v, std::move(vertices), std::move(sides));
    create(database, Object::make(sketch, Body::of(curves)), tolerance);
    return std::make_shared<Extrusion>(base, height, u, v, sketch);
}

PrimitivePtr primitive_for(Database& database, const std::string& name,
                           std::span<const std::string> words, const Tolerance& tolerance) {
    const double unit = millimetres_per_unit(database);
    if (words.empty()) throw Error("the type is missing");
    if (words[0] == "outline")
        return extruded_outline(database, name, lengths_in(words.subspan(1), unit), tolerance);
    if (words[0] == "sample") {
        if (words.size() != 6) throw Error("a sample takes a type, its middle and its size");
        const std::vector<double> numbers = lengths_in(words.subspan(2), unit);
        if (numbers[3] <= 0) throw Error("the size must be more than zero");
        return make_example(words[1], Vec3(numbers.data()), numbers[3]);
    }
    const Form* form = find_form(words[0]);
    if (!form) throw Error(fmt::format("there is no type \"{}\"", words[0]));
    const FormReply reply = fill_form(*form, words.subspan(1), unit);
    if (!reply.primitive) throw Error(fmt::format("{} is missing", reply.prompt));
    return reply.primitive;
}

} // namespace

Footing Footing::on(const Vec3& point, const Vec3& normal) {
    Eigen::Index main = 0;
    const bool is_square = normal.cwiseAbs().maxCoeff(&main) > 1 - 1e-12;
    const Vec3 up = is_square ? Vec3(Vec3::Unit(main) * std::copysign(1, normal[main])) : normal;
    const Vec3 lead = Vec3::Unit(main == 0 ? 1 : 0);
    Footing footing{point};
    footing.axes.col(0) = (lead - lead.dot(up) * up).normalized();
    footing.axes.col(1) = up.cross(footing.axes.col(0));
    footing.axes.col(2) = up;
    return footing;
}

std::vector<std::string> Sketching::words(double mm_per_unit) const {
    const auto start = [&](const char* type) { return Words({type}, mm_per_unit); };
    const Vec3& origin = footing.origin;
    const Vec3 rise = height * footing.normal();
    const double radius = plan.at(0).norm();
    const auto middle = [&](double lift) { return footing.at({0, 0}, is_sunk ? 0 : lift); };
    const Vec3 x = plan[0].x() * footing.axes.col(0);
    const Vec3 y = plan[0].y() * footing.axes.col(1);
    if (shape == "box" && footing.normal().cwiseAbs().maxCoeff() == 1) {
        Bounds box{origin, origin};
        box.add(Vec3(origin + x + y + rise));
        Words sides = start("rpp");
        for (int axis = 0; axis < 3; ++axis) sides << box.min[axis] << box.max[axis];
        return sides.all;
    }
    if (shape == "box") return (start("box") << origin << rise << x << y).all;
    if (shape == "wedge") return (start("raw") << origin << rise << x << y).all;
    if (shape == "cylinder") return (start("rcc") << origin << rise << radius).all;
    if (shape == "cone") return (start("trc") << origin << rise << radius << radius / 2).all;
    if (shape == "sphere") return (start("sph") << middle(radius) << radius).all;
    if (shape == "torus")
        return (start("tor") << middle(radius / 4) << Vec3(mm_per_unit * footing.normal())
                             << 0.75 * radius << radius / 4)
            .all;
    if (shape != "outline")
        return (Words({"sample", shape}, mm_per_unit) << middle(radius) << 2 * radius).all;

    Words outline = start("outline");
    outline << origin << rise << Vec3(mm_per_unit * footing.axes.col(0));
    // Its y runs along H × U, which turns round with the height.
    for (const Vec2& corner : plan) outline << corner.x() << (height < 0 ? -1 : 1) * corner.y();
    return outline.all;
}

std::string place(Database& database, const std::string& name, std::span<const std::string> words,
                  const std::string& cut, RegionDefaults& defaults, const Tolerance& tolerance) {
    require_new_name(database, name);
    const PrimitivePtr primitive = primitive_for(database, name, words, tolerance);
    create(database, Object::make(name, Body::of(primitive)), tolerance);
    if (cut.empty()) return full_path(name);
    const std::array operands{cut, full_path(name)};
    const std::string part = combine_objects(database, Token::subtract, operands, defaults).at(0);
    const std::vector<std::string> way = route(database, object_at(database, part)->name(), name);
    return part + join_path(std::span(way).subspan(1));
}

} // namespace mortise
