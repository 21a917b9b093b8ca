#pragma once

#include "mortise/render/stage.h"
#include "mortise/widgets/tool.h"

#include <QStringList>
#include <functional>
#include <string>

namespace mortise {

/// Runs a command. Throws Error, having changed nothing, if it is refused.
using Attempt = std::function<void(const std::string&)>;
/// Asks for a file to write, and gives the command with it; or nothing, if the user declines.
using Writing = std::function<std::string(const std::string& command, const QStringList& filters)>;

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
