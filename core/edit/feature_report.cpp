#include "mortise/analysis/near_facets.h"
#include "mortise/edit/report_parts.h"

#include <fmt/core.h>

#include <algorithm>

namespace mortise {
namespace {

constexpr Colour plate_colour{255, 205, 40}, edge_colour{60, 200, 255}, corner_colour{255, 60, 60};

/// A plate, a dihedral or a trihedral, by its parts.
struct Feature {
    std::vector<Index> plates;
    std::vector<Index> dihedrals = {};
    std::optional<Vec3> corner = {};
};

class FeatureList {
public:
    FeatureList(const CsgTree& tree, Boundary boundary, Features features)
        : boundary_(std::move(boundary)), found_(std::move(features)) {
        for (const CsgTree::Leaf& leaf : tree.leaves) leaf_paths_.push_back(leaf.path);
        for (const Trihedral& trihedral : found_.trihedrals) {
            const auto [ab, ac, bc] = trihedral.dihedrals;
            const auto [a, b] = found_.dihedrals[ab].plates;
            list.push_back(
                {{a, b, found_.dihedrals[ac].plates[1]}, {ab, ac, bc}, trihedral.corner});
        }
        for (Index i = 0; i < found_.dihedrals.size(); ++i)
            list.push_back({{found_.dihedrals[i].plates[0], found_.dihedrals[i].plates[1]}, {i}});
        for (Index i = 0; i < found_.plates.size(); ++i) list.push_back({{i}});
    }

    std::vector<Report::Cell> cells_of(const Feature& feature, Unit unit) const {
        const Plate& first = found_.plates[feature.plates[0]];
        Vec3 sizes(first.length, first.width, blank), angles = Vec3::Constant(blank);
        Vec3 place = first.centre, facing = Vec3::Zero();
        double area = 0;
        for (const Index plate : feature.plates) {
            facing += found_.plates[plate].normal;
            area += found_.plates[plate].area;
        }
        for (int k = 0; k < std::ssize(feature.dihedrals); ++k) {
            const Dihedral& dihedral = found_.dihedrals[feature.dihedrals[k]];
            angles[k] = dihedral.angle;
            sizes[k] = dihedral.edge.length();
            if (!feature.corner) sizes.tail<2>() = Vec2(dihedral.depths.data());
            place = feature.corner.value_or(dihedral.edge.at(0.5));
        }
        std::vector<Report::Cell> cells{
            std::array{"plate", "dihedral", "trihedral"}[feature.plates.size() - 1],
            leaf_paths_[first.leaf]};
        append(cells, sizes / unit.millimetres);
        append(cells, angles);
        cells.emplace_back(unit(area, 2));
        append(cells, without_noise(place, place.norm() + first.length) / unit.millimetres);
        append(cells, without_noise(facing.normalized(), 1));
        return cells;
    }

    void draw_edges(const Feature& feature, Marks& marks) const {
        if (feature.corner) marks.points.push_back({*feature.corner, corner_colour});
        for (const Index dihedral : feature.dihedrals)
            add_line(marks, found_.dihedrals[dihedral].edge, edge_colour);
    }

    Spotlight spotlight(const Feature& feature) const {
        Spotlight spotlight;
        Marks marks{.company = Marks::Company::faded, .line_width = 3};
        draw_edges(feature, marks);
        for (const Index index : feature.plates) {
            const Plate& plate = found_.plates[index];
            if (std::ranges::count(spotlight.paths, leaf_paths_[plate.leaf]) == 0)
                spotlight.paths.push_back(leaf_paths_[plate.leaf]);
            for (const Index triangle : plate.triangles) {
                add_triangle(marks, corners_of(boundary_, triangle), plate_colour);
                spotlight.box.add(box_around(corners_of(boundary_, triangle)));
            }
        }
        spotlight.box = spotlight.box.grown(spotlight.box.diagonal() / 6);
        spotlight.marks = std::make_shared<const Marks>(std::move(marks));
        return spotlight;
    }

    std::vector<Feature> list;

private:
    Boundary boundary_;
    Features found_;
    std::vector<std::string> leaf_paths_;
};

} // namespace

Findings feature_report(const CsgTree& tree, Boundary boundary, Features features, Unit unit) {
    Report report = analysis_report(
        "Features",
        {"Kind", "Object", unit.title("Size 1"), unit.title("Size 2"), unit.title("Size 3"),
         "Angle 1 (°)", "Angle 2 (°)", "Angle 3 (°)", unit.title("Area", 2), unit.title("X"),
         unit.title("Y"), unit.title("Z"), "Facing x", "Facing y", "Facing z"});
    report.summary = fmt::format("{}, {} and {}.", plural(features.trihedrals.size(), "trihedral"),
                                 plural(features.dihedrals.size(), "dihedral"),
                                 plural(features.plates.size(), "plate"));
    const auto all =
        std::make_shared<const FeatureList>(tree, std::move(boundary), std::move(features));
    Marks overview{.line_width = 2};
    for (const Feature& feature : all->list) {
        add_row(report, all->cells_of(feature, unit));
        all->draw_edges(feature, overview);
    }
    report.spotlight = [all](std::size_t row) { return all->spotlight(all->list[row]); };
    return {std::move(report), std::make_shared<const Marks>(std::move(overview))};
}

} // namespace mortise
