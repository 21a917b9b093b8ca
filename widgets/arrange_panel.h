#pragma once

#include "mortise/widgets/workbench.h"

#include <cstdint>

namespace mortise {

class PanelStack;

enum class Arranging : std::uint8_t { mirror, row, ring };

/// The name of the tool that is in hand while such a panel is open.
inline constexpr const char* arranging_tool = "arrange";

/// Opens a panel that previews copies of the selection, until they are applied or given up.
void open_arrange_panel(Workbench& bench, PanelStack& stack, Arranging arranging);

} // namespace mortise
