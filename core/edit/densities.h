#pragma once

// Where a database gets its densities from.

#include "mortise/analysis/density.h"
#include "mortise/model/database.h"

namespace mortise {

struct Densities {
    DensityTable table;
    std::string source; ///< reads on from "densities from"
};

/// From `file` if one is named. Otherwise from the first there is of: the database's _DENSITIES
/// object; a file .density beside it, in the working folder or in the home folder; the built-in
/// table. Throws an Error that names the source and the line.
Densities find_densities(const Database& database, const std::string& file = {});

/// As the _DENSITIES object.
void store_densities(Database& database, const DensityTable& table);
void forget_densities(Database& database);

} // namespace mortise
