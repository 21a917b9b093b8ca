#pragma once

// BRL-CAD's version 4 format, in its binary and its record-letter text form.

#include "mortise/io/collector.h"
#include "mortise/jobs/progress.h"

#include <string_view>

namespace mortise {

// Both throw Error, with the position, if the records cannot be followed.
void read_v4(std::string_view content, Collector& collector, const Progress& progress);
void read_record_text(std::string_view text, Collector& collector, const Progress& progress);

} // namespace mortise
