#pragma once

#include "mortise/jobs/progress.h"

#include <thread>

namespace mortise {

/// A Progress that is cancelled when another is, or when its time is up.
class TimeLimit {
public:
    /// `seconds` may be infinite.
    TimeLimit(const Progress& outer, double seconds);

    const Progress& progress() const { return inner_; }

private:
    Progress inner_;
    std::jthread watch_;
};

} // namespace mortise
