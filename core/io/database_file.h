#pragma once

#include "mortise/jobs/progress.h"
#include "mortise/model/database.h"

#include <cstdint>
#include <string>
#include <vector>

namespace mortise {

enum class DatabaseFormat : std::uint8_t { v5, v4, tcl_text, record_text };

struct LoadedDatabase {
    Database database;
    DatabaseFormat format = DatabaseFormat::v5;
    std::vector<std::string> warnings; ///< each names the file
};

/// Reads a `.g` or `.asc` file, telling the format from the content.
/// Throws Error, naming the file and the cause, or Cancelled.
LoadedDatabase read_database(const std::string& path,
                             const Progress& progress = Progress::unwatched());

/// The same for content in memory, such as an embedded example. `name` is for messages.
LoadedDatabase parse_database(std::string content, const std::string& name,
                              const Progress& progress = Progress::unwatched());

/// Whether it ends in `.g` or `.asc`, in any case.
bool has_database_ending(const std::string& path);

/// Writes Tcl text if `path` ends in `.asc`, and version 5 otherwise. The file is replaced whole
/// or not at all. Returns what the format could not hold. Throws Error, naming file and cause.
std::vector<std::string> write_database(const Database& database, const std::string& path);

} // namespace mortise
