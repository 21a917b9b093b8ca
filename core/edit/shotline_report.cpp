#include "mortise/edit/shotline_report.h"

#include "mortise/edit/report_parts.h"
#include "mortise/math/text.h"
#include "mortise/raytrace/tracer.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

namespace mortise {
namespace {

using Kind = ShotStretch::Kind;

/// More would be a heap of numbers, and the table has them all.
constexpr std::size_t most_labels = 12;

constexpr std::array<std::string_view, 4> kind_names{"solid", "air", "overlap", "gap"};
// Neighbouring solids take turns, so that a border between them shows.
constexpr std::array<Colour, 2> solid_colours{Colour{0, 200, 230}, Colour{255, 200, 40}};
constexpr Colour air_colour{120, 220, 130};
constexpr Colour overlap_colour{255, 50, 70};
constexpr Colour gap_colour{170, 120, 255};
constexpr Colour approach_colour{140, 145, 155};

double obliquity(const RayScene& scene, const Ray& ray, const Hit& hit) {
    if (!std::isfinite(hit.distance)) return blank;
    const Vec3 normal = scene.normal(ray, hit);
    return std::atan2(normal.cross(ray.direction).norm(), std::abs(normal.dot(ray.direction))) *
           180 / std::numbers::pi;
}

ShotStretch stretch_of(const RayScene& scene, const Ray& ray, const Partition& partition) {
    ShotStretch stretch{.in = partition.in.distance,
                        .out = partition.out.distance,
                        .in_obliquity = obliquity(scene, ray, partition.in),
                        .out_obliquity = obliquity(scene, ray, partition.out)};
    std::size_t solids = 0;
    for (const Index index : partition.regions) {
        const RegionInstance& region = scene.scene().regions[index];
        stretch.regions.push_back(region.path);
        solids += region.properties.air_code == 0 ? 1 : 0;
    }
    stretch.kind = solids == 0 ? Kind::air : solids == 1 ? Kind::solid : Kind::overlap;
    return stretch;
}

/// Without the noise that rounding leaves in a zero.
double tidy(double number) {
    return std::abs(number) < 1e-9 ? 0 : number;
}

std::string triple(const Vec3& vector) {
    return fmt::format("({:.6g}, {:.6g}, {:.6g})", tidy(vector.x()), tidy(vector.y()),
                       tidy(vector.z()));
}

std::string summary_of(const Shot& shot, std::string_view unit_name, double unit) {
    const std::string ray =
        fmt::format("From {} along {}", triple(shot.origin / unit), triple(shot.direction));
    if (shot.stretches.empty()) return ray + ": it misses.";
    double thickness = 0;
    for (const ShotStretch& stretch : shot.stretches)
        if (stretch.kind == Kind::solid || stretch.kind == Kind::overlap)
            thickness += stretch.out - stretch.in;
    const auto count = [&](Kind kind) {
        return plural(std::ranges::count(shot.stretches, kind, &ShotStretch::kind),
                      kind_names[static_cast<std::size_t>(kind)]);
    };
    return fmt::format("{}: {}, {}, {}; {} of material.", ray, count(Kind::solid), count(Kind::gap),
                       count(Kind::overlap),
                       std::isfinite(thickness)
                           ? fmt::format("{:.7g} {}", thickness / unit, unit_name)
                           : "no end");
}

} // namespace

Shot shoot_through(const RayScene& scene, const Vec3& origin, const Vec3& direction,
                   bool backed_out) {
    Shot shot{.origin = origin, .direction = direction.stableNormalized()};
    for (const RegionInstance& region : scene.scene().regions)
        if (region.bounds.finite()) shot.model.add(region.bounds);
    if (backed_out && shot.model.finite()) {
        double nearest = unreached;
        for (unsigned k = 0; k < 8; ++k)
            nearest = std::min(nearest, shot.direction.dot(shot.model.corner(k) - origin));
        shot.origin += std::min(nearest - shot.model.diagonal() / 20, 0.0) * shot.direction;
    }

    const Ray ray{shot.origin, shot.direction};
    Shotline shotline;
    Tracer(scene).shoot(ray, shotline);
    for (const Partition& partition : shotline) {
        const double reached = shot.stretches.empty() ? unreached : shot.stretches.back().out;
        if (partition.in.distance > reached + scene.tolerance())
            shot.stretches.push_back({Kind::gap, {}, reached, partition.in.distance, blank, blank});
        shot.stretches.push_back(stretch_of(scene, ray, partition));
    }
    return shot;
}

Report shot_report(const Shot& shot, std::string_view unit_name, double unit) {
    const auto length = [&](std::string_view title) {
        return fmt::format("{} ({})", title, unit_name);
    };
    Report report{.title = "Shotline",
                  .summary = summary_of(shot, unit_name, unit),
                  .columns = {"Kind", "Region", length("Entry"), length("Thickness"),
                              "Obliquity in (°)", "Obliquity out (°)", "X", "Y", "Z"}};
    for (const ShotStretch& stretch : shot.stretches) {
        std::string regions;
        for (const std::string& path : stretch.regions)
            regions += (regions.empty() ? "" : ", ") + path;
        const Vec3 entry = (shot.origin + stretch.in * shot.direction) / unit;
        report.rows.push_back(
            {{std::string(kind_names[static_cast<std::size_t>(stretch.kind)]), regions,
              tidy(stretch.in / unit), (stretch.out - stretch.in) / unit,
              tidy(stretch.in_obliquity), tidy(stretch.out_obliquity), tidy(entry.x()),
              tidy(entry.y()), tidy(entry.z())},
             stretch.regions.empty() ? "" : "select " + join_list(stretch.regions)});
    }
    return report;
}

Marks shot_marks(const Shot& shot, double unit) {
    const double span = shot.model.finite() ? shot.model.diagonal() : 1000;
    const double middle =
        shot.model.finite() ? shot.direction.dot(shot.model.centre() - shot.origin) : 0;
    const double far = std::max(middle, 0.0) + span / 2;
    Marks marks{.company = Marks::Company::over, .line_width = 3};
    const auto at = [&](double distance) -> Vec3 {
        const double drawn = std::isfinite(distance) ? distance : distance > 0 ? far : 0;
        return shot.origin + drawn * shot.direction;
    };
    const auto draw = [&](double from, double to, Colour colour) {
        marks.lines.push_back({{{at(from), colour}, {at(to), colour}}});
    };

    marks.points.push_back({shot.origin, approach_colour});
    if (shot.stretches.empty()) draw(0, far, approach_colour);
    if (shot.stretches.empty()) return marks;
    if (shot.stretches.front().in > 0) draw(0, shot.stretches.front().in, approach_colour);
    if (const double last = shot.stretches.back().out; std::isfinite(last))
        draw(last, last + span / 10, approach_colour);

    std::size_t solids = 0;
    for (const ShotStretch& stretch : shot.stretches) {
        const Colour colour = stretch.kind == Kind::solid     ? solid_colours[solids++ % 2]
                              : stretch.kind == Kind::air     ? air_colour
                              : stretch.kind == Kind::overlap ? overlap_colour
                                                              : gap_colour;
        draw(stretch.in, stretch.out, colour);
        if (stretch.kind == Kind::gap) continue;
        marks.points.insert(marks.points.end(),
                            {{at(stretch.in), colour}, {at(stretch.out), colour}});
        if (shot.stretches.size() <= most_labels && std::isfinite(stretch.out - stretch.in))
            marks.labels.push_back({at((stretch.in + stretch.out) / 2),
                                    fmt::format("{:.4g}", (stretch.out - stretch.in) / unit)});
    }
    return marks;
}

} // namespace mortise
