#pragma once

#include "mortise/render/stage.h"
#include "mortise/widgets/tool.h"

#include <functional>
#include <string>

namespace mortise {

/// What every widget works with. Widgets watch the editor and the stage, and act through
/// commands, so that all they do can be typed or scripted too.
struct Workbench {
    Editor& editor;
    Stage& stage;
    /// Echoes a line of Tcl in the console and runs it, after any that is running.
    std::function<void(const std::string&)> run;
    Toolbox tools = {};
};

// The commands behind what more than one widget offers.

/// A command followed by paths, each quoted as one word.
std::string command_on(std::string command, const std::vector<std::string>& paths);
/// The command that shows objects in this style.
std::string drawing_command(DisplayStyle style);
/// The one that shows them as everything else is shown.
std::string drawing_command(const Editor& editor);
std::string show_all_command(const Editor& editor);
/// `turn`, and then a new fit if the view was fitted before.
std::string turning_command(const Editor& editor, const std::string& turn);

} // namespace mortise
