#pragma once

#include "mortise/jobs/progress.h"
#include "mortise/model/database.h"

#include <span>
#include <string>
#include <vector>

namespace mortise {

/// MGED's `search`: places to look in, then an expression like that of `find`. A place that
/// begins with a slash gives whole paths, and any other gives each name once.
/// Throws UsageError, Error or Cancelled.
std::vector<std::string> search(const Database& database, std::span<const std::string> words,
                                const Progress& progress);

} // namespace mortise
