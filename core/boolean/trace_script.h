#pragma once

#include "mortise/boolean/trace.h"

namespace mortise::debugger {

/// Completes what has been recorded: names the rule for each piece, and lists the steps.
void write_script(Trace& trace, const Progress& progress);

} // namespace mortise::debugger
