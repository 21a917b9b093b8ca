#pragma once

// What is wrong with a model.

#include "mortise/boolean/evaluator.h"
#include "mortise/math/proximity.h"
#include "mortise/model/database.h"

namespace mortise {

enum class Flaw : std::uint8_t {
    missing_member,
    cycle,
    invalid_primitive,
    failed_region,
    empty_combination,
    empty_region,
    nested_region,
    unbounded_region,
    open_mesh,
    flipped_mesh,
    untidy_mesh,
    idle_subtraction,
};

std::string_view name_of(Flaw flaw);

struct Finding {
    Flaw flaw;
    std::string path; ///< of one instance of the object to mend
    std::string message;
    std::vector<LineSegment> edges = {}; ///< where it is, in the frame of that object
};

/// The faults of a mesh as it is stored, whether or not evaluation can mend them. None for a
/// primitive that is no valid `bot`, or is a plate or a bare surface. Their paths are left empty.
std::vector<Finding> check_mesh(const Primitive& primitive, const Tolerance& tolerance);

/// The members of a combination that are subtracted and take nothing away: the first of each such
/// operand.
std::vector<Index> idle_subtractions(const Database& database, const std::string& name,
                                     const EvaluateOptions& options, const Progress& progress);

// Both look at these names or paths and all that is below them. They give each fault once, however
// many instances have it, in the order of Flaw. They throw as expand() does.

std::vector<Finding> check_model(const Database& database, std::span<const std::string> objects,
                                 Evaluator& evaluator, const EvaluateOptions& options,
                                 Progress& progress);
std::vector<Finding> check_meshes(const Database& database, std::span<const std::string> objects,
                                  const Tolerance& tolerance, Progress& progress);

} // namespace mortise
