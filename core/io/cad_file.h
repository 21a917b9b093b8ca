#pragma once

// STEP and IGES files. They are parsed by a module that is loaded when the first one is read.

#include "mortise/io/database_file.h"

namespace mortise {

/// Whether it ends in `.stp`, `.step`, `.p21`, `.igs` or `.iges`, in any case.
bool has_cad_ending(const std::string& path);

/// Each solid or sheet becomes a region of one brep, and each assembly a group.
/// Throws Error, naming the file and the cause, or Cancelled.
LoadedDatabase read_cad_file(const std::string& path, const Progress& progress);

} // namespace mortise
