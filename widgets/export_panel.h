#pragma once

#include "mortise/widgets/workbench.h"

#include <QStringList>

class QWidget;

namespace mortise {

/// For file dialogs.
QStringList import_filters();
QStringList export_filters();

/// Asks what kind of file is to be exported.
QWidget* make_export_panel(Workbench& bench, Attempt attempt, Writing with_file);

} // namespace mortise
