#include "mortise/edit/report_parts.h"
#include "mortise/math/text.h"
#include "mortise/math/transform.h"

#include <fmt/core.h>

#include <algorithm>

namespace mortise {
namespace {

/// Beyond this, the overview leaves out the smaller overlaps.
constexpr std::size_t most_triangles_shown = 300'000;

/// A contact that no longer needs its scene.
struct PlacedMeeting {
    std::vector<std::string> paths;
    std::shared_ptr<const Meeting> meeting;
    Mat4 world_from_meeting;
    double smaller_size; ///< of the two regions

    Bounds box() const { return transform_bounds(world_from_meeting, meeting->box); }

    void draw(Marks& marks) const {
        const Colour colour =
            meeting->kind == Contact::volume ? Colour{255, 60, 60} : Colour{255, 205, 40};
        const auto placed = [&](const Vec3& point) {
            return transform_point(world_from_meeting, point);
        };
        for (const auto& [a, b, c] : meeting->triangles)
            add_triangle(marks, {placed(a), placed(b), placed(c)}, colour);
        for (const auto& [from, to] : meeting->lines)
            add_line(marks, {placed(from), placed(to)}, colour);
        for (const Vec3& point : meeting->points) marks.points.push_back({placed(point), colour});
    }

    Spotlight spotlight() const {
        Marks marks{.company = Marks::Company::faded, .line_width = 3};
        draw(marks);
        // Enough of the regions must be seen to tell where it is.
        const double size = box().diagonal();
        return {paths, box().grown(std::max(size / 3, std::min(smaller_size, 1e3 * size + 10) / 4)),
                std::make_shared<const Marks>(std::move(marks))};
    }
};

std::vector<Report::Cell> cells_of(const PlacedMeeting& placed, Unit unit) {
    const Meeting& meeting = *placed.meeting;
    std::vector<Report::Cell> cells{std::string(name_of(meeting.kind)), placed.paths[0],
                                    placed.paths[1]};
    for (const auto& [kind, power] :
         {std::pair(Contact::volume, 3), {Contact::face, 2}, {Contact::edge, 1}})
        cells.emplace_back(meeting.kind == kind && meeting.size > 0 ? unit(meeting.size, power)
                                                                    : blank);
    append(cells, placed.box().centre() / unit.millimetres);
    return cells;
}

Report::Action cutting(const std::string& loser, const std::string& winner,
                       const std::string& again) {
    return {"Cut " + loser.substr(loser.rfind('/') + 1),
            fmt::format("unoverlap {} {}; {}", quote_word(loser), quote_word(winner), again)};
}

std::string summary_of(std::span<const PlacedMeeting> list, Unit unit) {
    const auto count = [&](Contact kind) -> std::size_t {
        return std::ranges::count(list, kind,
                                  [](const PlacedMeeting& p) { return p.meeting->kind; });
    };
    double volume = 0;
    for (const PlacedMeeting& placed : list)
        if (placed.meeting->kind == Contact::volume) volume += placed.meeting->size;
    const std::size_t overlaps = count(Contact::volume);
    std::string first =
        overlaps == 0 ? "No overlaps."
                      : fmt::format("{} of {}.", plural(overlaps, "overlap"), unit.text(volume, 3));
    if (overlaps == list.size()) return first;
    return fmt::format("{} Touching: {}, {}, {}.", first, plural(count(Contact::face), "face"),
                       plural(count(Contact::edge), "edge"),
                       plural(count(Contact::point), "point"));
}

} // namespace

Findings contact_report(const Scene& scene, std::vector<RegionContact> contacts, Unit unit,
                        const std::string& again, const std::string& fix_all) {
    std::ranges::stable_sort(contacts, std::greater(), [](const RegionContact& contact) {
        return std::pair(contact.meeting->kind, contact.meeting->size);
    });
    Report report = analysis_report(
        "Contacts", {"Kind", "Region", "With", unit.title("Volume", 3), unit.title("Area", 2),
                     unit.title("Length"), unit.title("X"), unit.title("Y"), unit.title("Z")});
    std::vector<PlacedMeeting> list;
    Marks overview{.company = Marks::Company::faded};
    for (const RegionContact& contact : contacts) {
        const RegionInstance &a = scene.regions[contact.a], &b = scene.regions[contact.b];
        list.push_back({{a.path, b.path},
                        contact.meeting,
                        a.world_from_region,
                        std::min(a.bounds.diagonal(), b.bounds.diagonal())});
        Report::Row& row = add_row(report, cells_of(list.back(), unit));
        if (contact.meeting->kind != Contact::volume) continue;
        row.actions = {cutting(a.path, b.path, again), cutting(b.path, a.path, again)};
        if (overview.triangles.size() < most_triangles_shown) list.back().draw(overview);
    }
    const bool has_overlaps = !list.empty() && list.front().meeting->kind == Contact::volume;
    if (has_overlaps) report.actions = {{"Fix All", fix_all + "; " + again}};
    report.summary = summary_of(list, unit);
    report.spotlight = [list = std::move(list)](std::size_t row) { return list[row].spotlight(); };
    return {std::move(report),
            has_overlaps ? std::make_shared<const Marks>(std::move(overview)) : nullptr};
}

} // namespace mortise
