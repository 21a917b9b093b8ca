#pragma once

#include "mortise/boolean/evaluate.h"
#include "mortise/model/database.h"

#include <span>
#include <string>
#include <vector>

namespace mortise {

/// Two paths, each to one region. The loser gives up what they share.
struct Dispute {
    std::string loser;
    std::string winner;
};

struct Settlement {
    std::size_t cuts = 0;                ///< disputes for which something was subtracted
    std::vector<std::string> notes = {}; ///< on the objects that had to be made
};

/// Subtracts from each loser those primitives of its winner that reach it, where they stand.
///
/// An overlap belongs to the lowest assembly that holds both, and is mended in all instances of
/// that. Below it, what is also used elsewhere is first replaced by a copy, so no other instance
/// changes. A bare primitive is put in a region. Throws Error or Cancelled, perhaps half done.
Settlement settle_overlaps(Database& database, std::span<const Dispute> disputes,
                           const EvaluateOptions& options, Progress& progress);

} // namespace mortise
