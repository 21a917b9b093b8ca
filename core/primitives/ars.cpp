#include "mortise/primitives/ars.h"

#include "mortise/math/bytes.h"
#include "mortise/math/error.h"
#include "mortise/math/text.h"
#include "mortise/primitives/mesh_repair.h"

#include <fmt/core.h>

#include <algorithm>

namespace mortise {
namespace {

using enum ParameterKind;

constexpr Parameter parameters[] = {
    {"NC", "number of curves", count},
    {"PPC", "points in each curve", count},
    {"C", "points", point, Repeat::list},
};

PrimitivePtr construct_whole(const PrimitiveType& type, const Values& values) {
    if (values[0].numbers[0] * values[1].numbers[0] * 3 != values[2].numbers.size())
        throw Error(fmt::format("{} curves of {} points are not {} points", values[0].numbers[0],
                                values[1].numbers[0], values[2].numbers.size() / 3));
    return Ars::construct(type, values);
}

Values read_body(ByteReader& body) {
    Ars ars;
    ars.curves = body.u32();
    ars.points_per_curve = body.u32();
    ars.points.resize(body.expect(std::uint64_t{ars.curves} * ars.points_per_curve, 24, "points"));
    for (Vec3& each : ars.points) each = body.vec();
    return ars.values();
}

void write_body(const Primitive& primitive, ByteWriter& body) {
    const auto& ars = static_cast<const Ars&>(primitive);
    body.u32(ars.curves);
    body.u32(ars.points_per_curve);
    for (const Vec3& each : ars.points) body.vec(each);
}

/// Takes `C3` for a whole curve and `C3P1` for one of its points, and lays the grid out anew if
/// `NC` or `PPC` changes.
void read_curves(Settings& settings, Values& values) {
    const auto width = static_cast<std::size_t>(values[1].numbers[0]);
    std::vector<std::vector<double>> rows;
    for (std::span<const double> rest = values[2].numbers; !rest.empty();
         rest = rest.subspan(3 * width))
        rows.emplace_back(rest.begin(), rest.begin() + 3 * width);
    const std::size_t most_rows = rows.size() + settings.size();
    std::erase_if(settings, [&](const Setting& setting) {
        const std::string_view key = setting.key;
        if (key == "NC" || key == "PPC") {
            values[key == "NC" ? 0 : 1].numbers[0] = require_index(setting.value);
            return true;
        }
        if (key.size() < 2 || key[0] != 'C') return false;
        const std::size_t mark = key.find('P');
        const Index curve = require_index(key.substr(1, mark - 1));
        if (curve >= most_rows)
            throw Error(fmt::format("key {}: the curves before it are missing", key));
        rows.resize(std::max<std::size_t>(rows.size(), curve + 1));
        std::vector<double> numbers;
        for (const std::string& item : split_list(setting.value))
            for (const double each : require_numbers(item)) numbers.push_back(each);
        if (mark == std::string_view::npos) {
            rows[curve] = std::move(numbers);
            return true;
        }
        const std::size_t at = std::size_t{3} * require_index(key.substr(mark + 1));
        if (numbers.size() != 3 || at + 3 > rows[curve].size())
            throw Error(
                fmt::format("key {}: it must give three numbers for a point that exists", key));
        std::ranges::copy(numbers, &rows[curve][at]);
        return true;
    });
    const auto wanted = static_cast<std::size_t>(3 * values[1].numbers[0]);
    values[2].numbers.clear();
    for (std::size_t curve = 0; wanted > 0 && curve < values[0].numbers[0]; ++curve) {
        if (curve >= rows.size() || rows[curve].size() < wanted)
            throw Error(fmt::format("curve C{} needs {} points", curve, wanted / 3));
        values[2].numbers.insert(values[2].numbers.end(), rows[curve].begin(),
                                 rows[curve].begin() + wanted);
    }
}

void write_curves(const Values& values, Settings& settings) {
    const std::vector<std::string> points = split_list(settings.back().value);
    settings.pop_back();
    const auto width = static_cast<std::size_t>(values[1].numbers[0]);
    for (std::size_t first = 0; first < points.size(); first += width)
        settings.push_back({fmt::format("C{}", first / width),
                            join_list(std::span(points).subspan(first, width))});
}

} // namespace

const PrimitiveType Ars::descriptor{"ars",
                                    "arbitrary faceted solid",
                                    5,
                                    parameters,
                                    construct_whole,
                                    read_body,
                                    write_body,
                                    read_curves,
                                    write_curves};

std::string Ars::flaw(const Tolerance& /*tolerance*/) const {
    return curves < 2 || points_per_curve < 3 ? "it needs at least two curves of three points" : "";
}

Bounds Ars::bounds() const {
    return bounds_of(points);
}

Wireframe Ars::wireframe() const {
    Wireframe lines(points_per_curve);
    for (std::size_t first = 0; first < points.size(); first += points_per_curve) {
        std::vector<Vec3> curve(&points[first], &points[first] + points_per_curve);
        for (std::size_t k = 0; k < curve.size(); ++k) lines[k].push_back(curve[k]);
        curve.push_back(points[first]);
        if (bounds_of(curve).diagonal() > 0) lines.push_back(std::move(curve));
    }
    return lines;
}

double Ars::facet_estimate(const Tolerance& /*tolerance*/) const {
    return 2.0 * points.size();
}

Shape Ars::shape(const Tolerance& tolerance) const {
    Mesh mesh;
    mesh.points = points;
    for (Index here = 0; here + points_per_curve < points.size(); ++here) {
        const Index next =
            (here + 1) % points_per_curve == 0 ? here + 1 - points_per_curve : here + 1;
        mesh.triangles.push_back({here, next, next + points_per_curve});
        mesh.triangles.push_back({here + points_per_curve, here, next + points_per_curve});
    }
    weld_points(mesh, tolerance.distance);
    close_and_orient(mesh, true, tolerance.distance);
    find_faces(mesh, usual_crease, tolerance.distance);
    return mesh;
}

} // namespace mortise
