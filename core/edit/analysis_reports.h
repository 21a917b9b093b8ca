#pragma once

// The results of core/analysis as tables, whose rows can be pointed out in the picture.

#include "mortise/analysis/contacts.h"
#include "mortise/analysis/features.h"
#include "mortise/analysis/findings.h"
#include "mortise/analysis/mass.h"
#include "mortise/analysis/octree.h"
#include "mortise/edit/densities.h"
#include "mortise/edit/marks.h"
#include "mortise/edit/report.h"

namespace mortise {

/// The unit that a report's lengths are in.
struct Unit {
    double millimetres = 1;

    /// Such as "Area (mm²)" for a power of 2.
    std::string title(std::string_view quantity, int power = 1) const;
    /// Such as "12.5 mm²".
    std::string text(double value, int power = 1) const;
    double operator()(double value, int power = 1) const {
        return value / std::pow(millimetres, power);
    }
};

/// A report, and what is drawn until one of its rows is chosen.
struct Findings {
    Report report;
    std::shared_ptr<const Marks> overview = nullptr;
};

/// With `inertia`, there are columns for the tensor and its principal moments and axes. If no
/// region has a density, all are weighed as water.
Findings mass_report(const Scene& scene, std::span<const Bulk> bulks, const Densities& densities,
                     bool inertia, Unit unit);

/// Overlaps come first, the largest at the top. `again` is the command that made the list, which
/// runs after a fix; `fix_all` is the one that mends every overlap.
Findings contact_report(const Scene& scene, std::vector<RegionContact> contacts, Unit unit,
                        const std::string& again = {}, const std::string& fix_all = {});

Findings flaw_report(const Database& database, std::vector<Finding> findings,
                     const Tolerance& tolerance);

/// A row for each level. The overview shows `level`, unless that is negative.
Findings octree_report(Octree octree, int level, Unit unit);

/// `tree` has its leaves in the world, under their whole paths.
Findings feature_report(const CsgTree& tree, Boundary boundary, Features features, Unit unit);

} // namespace mortise
