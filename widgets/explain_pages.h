#pragma once

// The pages of the debugger's side panel.

#include "mortise/widgets/explain_session.h"

class QLabel;
class QVBoxLayout;

namespace mortise::debugger {

class PanelPage : public QWidget {
public:
    /// Shows the playback as it now is. It is called when anything that a page shows has changed.
    virtual void follow(const Playback& playback) = 0;

protected:
    explicit PanelPage(Session& session);

    /// Adds a label for markup, each of whose links is a command.
    QLabel* add_text(const char* name);
    /// Adds a muted line of advice.
    QLabel* add_advice(const QString& text);

    Session& session_;
    QVBoxLayout* column_;
};

/// For markup.
QString escaped(std::string_view text);
QString link(const std::string& command, const QString& markup);
QString muted(const QString& markup);

// Each is defined in the file of its name.
PanelPage* make_rules_page(Session& session);
PanelPage* make_topology_page(Session& session);
// And these in explain_lists.cpp.
PanelPage* make_tree_page(Session& session);
PanelPage* make_ray_page(Session& session);

} // namespace mortise::debugger
