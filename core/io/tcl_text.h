#pragma once

// The Tcl dialect of `.asc`. It is read as data: nothing in it is substituted or run.

#include "mortise/io/collector.h"
#include "mortise/jobs/progress.h"

#include <functional>
#include <string_view>

namespace mortise {

/// Whether a file whose first word is this one may be Tcl text.
bool is_tcl_text_command(std::string_view word);

/// Throws Error, with the line number, at bad quoting or a command that is not data.
void read_tcl_text(std::string_view text, Collector& collector, const Progress& progress);

/// Hands the text to `write` in pieces. Returns a warning for each object that BRL-CAD will miss.
std::vector<std::string> write_tcl_text(const Database& database,
                                        const std::function<void(std::string_view)>& write);

} // namespace mortise
