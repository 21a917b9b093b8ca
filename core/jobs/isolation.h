#pragma once

#include "mortise/jobs/progress.h"

#include <functional>
#include <string>

namespace mortise {

/// Runs `work` in a copy of this process and returns what it does, for a library that a damaged
/// file can crash or hang. The copy has only the calling thread, so the work must take no lock
/// that another may hold; its parallel loops run in turn.
///
/// Throws what the work throws, as an Error; an Error that begins with `who` if it crashes or
/// takes more processor time than `seconds`; or Cancelled, at once.
std::string run_isolated(std::string_view who, const std::function<std::string()>& work,
                         unsigned seconds, const Progress& progress);

} // namespace mortise
