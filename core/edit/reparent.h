#pragma once

// Edits to the order, the operators and the holders of members.
//
// A combination whose members read from top to bottom, each applying to all before it, keeps that
// form, and so does a flat list of BRL-CAD's. In any other the brackets stay where they are.

#include "mortise/model/database.h"

#include <span>
#include <string>
#include <vector>

namespace mortise {

/// Changes how the member at the end of the path joins those before it.
/// Throws Error for the first member, which joins nothing.
void set_operator(Database& database, const std::string& path, Token op);

/// Moves the ends of the paths into the combination at `destination`, in front of the member that
/// the step `before` names, or to the end if that is empty. Each gets the matrix that keeps it
/// where it is in the world. With no destination they become tops, and take their matrices into
/// themselves. Returns their new paths. Throws Error for a cycle, and if a member that cuts would
/// be left with nothing before it.
std::vector<std::string> reparent(Database& database, std::span<const std::string> paths,
                                  const std::string& destination, const std::string& before = {});

} // namespace mortise
