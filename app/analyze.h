#pragma once

#include "mortise/boolean/evaluate.h"
#include "terminal.h"

#include <string>
#include <vector>

namespace mortise {

struct AnalyzeRequest {
    std::string input;
    std::vector<std::string> objects; ///< names and paths; none for everything
    EvaluateOptions options;
    std::string densities; ///< a file; empty for those of the database
    bool json = false;
    bool with_air = false;
    bool rays = false; ///< measure by rays too
};

/// `mortise analyze`. Throws Error if nothing could be analysed.
ExitStatus analyze(const AnalyzeRequest& request);

} // namespace mortise
