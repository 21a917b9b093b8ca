#pragma once

#include "mortise/widgets/workbench.h"

#include <QListView>
#include <QStringListModel>
#include <QTimer>

namespace mortise {

/// The steps that can be undone and redone. Choosing one takes the document to just after it.
class HistoryPanel : public QListView {
public:
    explicit HistoryPanel(Workbench& bench);

private:
    void follow_document();
    void go_to(int step_count);

    Workbench& bench_;
    QStringListModel steps_;
    QTimer updater_;
    bool following_ = false;
    Subscription subscription_;
};

} // namespace mortise
