#pragma once

// Densities by material number, in the form of BRL-CAD's .density files.

#include "mortise/model/attributes.h"

#include <map>
#include <string>
#include <string_view>

namespace mortise {

struct Substance {
    double density = 0; ///< g/cm³
    std::string name;

    bool operator==(const Substance&) const = default;
};

/// By a region's material_id.
using DensityTable = std::map<int, Substance>;

/// Each line has a number, a density and a name; # starts a comment. A later line replaces an
/// earlier one of its number. Throws an Error that gives the line.
DensityTable parse_densities(std::string_view text);
std::string format_densities(const DensityTable& table);

/// Common materials. Number 1, which new regions get, is steel.
const DensityTable& built_in_densities();

/// In g/mm³, thinned by the region's line-of-sight percentage if it has one. Nothing if its
/// material is not in the table.
std::optional<double> effective_density(const DensityTable& table, const Properties& region);

} // namespace mortise
