#pragma once

#include "mortise/widgets/workbench.h"

#include <QStringList>

class QWidget;

namespace mortise {

/// For file dialogs.
QStringList import_filters();
QStringList export_filters();

/// Asks what kind of file is to be exported. `with_file` adds the file that the user picks to a
/// command, or returns nothing. `attempt` runs a command, and throws Error if it fails.
QWidget* make_export_panel(
    Workbench& bench, std::function<void(const std::string&)> attempt,
    std::function<std::string(const std::string& command, const QStringList& filters)> with_file);

} // namespace mortise
