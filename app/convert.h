#pragma once

#include "mortise/edit/overlap_free.h"
#include "mortise/io/mesh_file.h"
#include "mortise/math/tolerance.h"
#include "terminal.h"

#include <optional>
#include <string>
#include <vector>

namespace mortise {

struct ConvertRequest {
    std::string input;
    std::string output;
    std::vector<std::string> objects; ///< names and paths; none for everything
    Tolerance tolerance;
    std::optional<double> facet_limit;
    std::optional<double> mm_per_unit; ///< of a mesh file that is read
    ExportOptions options;
    bool overlap_free = false;
    PartingOptions parting;
};

/// `mortise convert`. Throws Error if nothing could be written.
ExitStatus convert(const ConvertRequest& request);

} // namespace mortise
