#pragma once

#include <QTabWidget>

namespace mortise {

/// Panels that share one place in the window, as tabs. It is hidden while it has none.
class PanelStack : public QTabWidget {
public:
    PanelStack();

    /// Adds a panel that cannot be closed.
    void keep(const QString& title, QWidget* panel);
    /// Brings a panel to the front, adding it if need be. Its tab's cross deletes it, and deleting
    /// it takes its tab away.
    void open(const QString& title, QWidget* panel);

protected:
    void tabRemoved(int index) override;
};

} // namespace mortise
