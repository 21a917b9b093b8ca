#pragma once

#include "mortise/commands/command.h"
#include "mortise/edit/report.h"

namespace mortise {

/// Makes this the editor's report. Returns what a command should: the summary if a window lists
/// the rest, and otherwise the whole table.
std::string present(const Call& call, Report report);

/// The command `report`, which prints, saves or closes the editor's report.
std::string act_on_report(Call& call);

} // namespace mortise
