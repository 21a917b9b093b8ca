#include "mortise/edit/report_parts.h"

#include <fmt/core.h>

namespace mortise {
namespace {

constexpr double water = 0.001; // g/mm³
constexpr double grams_per_kilogram = 1000;

std::vector<std::string> columns_of(bool inertia, Unit unit) {
    std::vector<std::string> columns{
        "Object",           "Mass (kg)",           unit.title("Volume", 3),
        unit.title("±", 3), unit.title("Area", 2), unit.title("X"),
        unit.title("Y"),    unit.title("Z"),       "Material"};
    if (!inertia) return columns;
    for (const char* name : {"Ixx", "Iyy", "Izz", "Ixy", "Ixz", "Iyz", "I1", "I2", "I3"}) {
        std::string& title = columns.emplace_back(unit.title(name, 2));
        title.insert(title.find('(') + 1, "kg·");
    }
    for (const int axis : {1, 2, 3})
        for (const char part : {'x', 'y', 'z'})
            columns.push_back(fmt::format("Axis {} {}", axis, part));
    return columns;
}

void append_inertia(std::vector<Report::Cell>& cells, const Moments& mass, Unit unit) {
    if (mass.amount == 0) return (void)cells.insert(cells.end(), 18, blank);
    const Mat3 tensor = mass.inertia() * unit(1 / grams_per_kilogram, 2);
    const PrincipalAxes principal = principal_axes(tensor);
    append(cells, tensor.diagonal());
    append(cells, without_noise({tensor(0, 1), tensor(0, 2), tensor(1, 2)}, tensor.trace()));
    append(cells, principal.moments);
    for (const auto& axis : principal.axes.colwise()) append(cells, without_noise(axis, 1));
}

const Moments& balance_of(const Weighed& entry) {
    return entry.mass.amount > 0 ? entry.mass : entry.bulk.volume;
}

/// The axes reach a little beyond those of the ellipsoid that would turn alike.
std::shared_ptr<const Marks> balance_marks(const Weighed& entry) {
    const Moments& moments = balance_of(entry);
    if (moments.amount == 0) return nullptr;
    constexpr std::array<Colour, 3> colours{{{240, 90, 80}, {90, 200, 100}, {80, 150, 250}}};
    Marks marks{.company = Marks::Company::over, .line_width = 2.5F};
    const Mat3 axes = principal_axes(moments.inertia()).axes;
    for (int k = 0; k < 3; ++k) {
        const double spread = axes.col(k).dot(moments.spread * axes.col(k));
        const Vec3 reach =
            axes.col(k) * std::sqrt((7 * spread + moments.spread.trace()) / moments.amount);
        add_line(marks, {moments.centroid - reach, moments.centroid + reach}, colours[k]);
        marks.labels.push_back({moments.centroid + reach, fmt::format("I{}", k + 1)});
    }
    marks.points.push_back({moments.centroid, {255, 200, 40}});
    if (entry.mass.amount > 0)
        marks.labels.push_back(
            {moments.centroid, fmt::format("{:.5g} kg", entry.mass.amount / grams_per_kilogram)});
    return std::make_shared<const Marks>(std::move(marks));
}

std::string material_of(const Weighed& entry, const Scene& scene, const DensityTable& table) {
    if (entry.region == no_index) return plural(entry.regions, "region");
    const Properties& properties = scene.regions[entry.region].properties;
    const auto known = table.find(properties.material_id);
    if (known == table.end()) return fmt::format("no density for {}", properties.material_id);
    const std::string name =
        known->second.name.empty() ? fmt::format("{}", known->first) : known->second.name;
    return properties.los > 0 && properties.los != 100
               ? fmt::format("{}, {}%", name, properties.los)
               : name;
}

std::string summary_of(const Weighed& total, const Densities& densities, Unit unit) {
    const double volume = total.bulk.volume.amount;
    const std::string size =
        fmt::format("{:.6g} kg; {} ± {:.2g}%. ", total.mass.amount / grams_per_kilogram,
                    unit.text(volume, 3), volume > 0 ? 100 * total.bulk.volume_error / volume : 0);
    if (total.without_density == total.regions)
        return size + "No region has a density, so all are weighed as water.";
    return size + "Densities from " + densities.source +
           (total.without_density > 0
                ? "; it has none for " + plural(total.without_density, "region") + '.'
                : ".");
}

} // namespace

Findings mass_report(const Scene& scene, std::span<const Bulk> bulks, const Densities& densities,
                     bool inertia, Unit unit) {
    std::vector<Weighed> list = weigh(scene, bulks, densities.table);
    const bool as_water = list.front().without_density == list.front().regions;
    Report report = analysis_report("Mass", columns_of(inertia, unit));
    for (Weighed& entry : list) {
        if (as_water) entry.mass = entry.bulk.volume.scaled(water);
        const Moments& balance = balance_of(entry);
        const bool has_mass = as_water || entry.without_density < entry.regions;
        std::vector<Report::Cell> cells{entry.path.empty() ? "total" : entry.path,
                                        has_mass ? entry.mass.amount / grams_per_kilogram : blank,
                                        unit(entry.bulk.volume.amount, 3),
                                        unit(entry.bulk.volume_error, 3), unit(entry.bulk.area, 2)};
        append(cells, balance.amount > 0
                          ? Vec3(without_noise(balance.centroid, std::sqrt(entry.bulk.area)) /
                                 unit.millimetres)
                          : Vec3::Constant(blank));
        cells.emplace_back(material_of(entry, scene, densities.table));
        if (inertia) append_inertia(cells, entry.mass, unit);
        add_row(report, std::move(cells));
    }
    report.summary = summary_of(list.front(), densities, unit);
    const auto overview = balance_marks(list.front());
    report.spotlight = [list = std::move(list)](std::size_t row) {
        return Spotlight{.paths = {list[row].path}, .marks = balance_marks(list[row])};
    };
    return {std::move(report), overview};
}

} // namespace mortise
