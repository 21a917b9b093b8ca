#pragma once

#include "mortise/commands/command.h"
#include "mortise/edit/report.h"

namespace mortise {

/// Makes this the editor's report. Returns what a command should: nothing if a window lists it, and
/// otherwise the table. `again` is the command that renews it, if an edit can make it untrue.
std::string present(const Call& call, Report report, const std::string& again = {});

/// The command `report`, which prints, saves or closes the editor's report.
std::string act_on_report(Call& call);

} // namespace mortise
