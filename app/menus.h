#pragma once

#include <QList>

class QAction;

namespace mortise {

class MainWindow;

/// Gives the window its menus and its toolbar. Returns the actions that act on the selection, for
/// context menus.
QList<QAction*> add_menus(MainWindow& window);

} // namespace mortise
