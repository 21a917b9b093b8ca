#pragma once

#include "mortise/commands/command.h"

namespace mortise {

CommandGroup brep_commands();

} // namespace mortise
