#pragma once

#include "mortise/widgets/workbench.h"

#include <QFrame>
#include <QTimer>

class QAction;

namespace mortise {

/// A card in the middle of the viewport, with ways to begin, for as long as the model is empty and
/// no tool has been taken up.
class Welcome : public QFrame {
public:
    struct Column {
        QString title;
        QList<QAction*> actions;
    };

    /// `columns` is asked each time that the card appears.
    Welcome(Workbench& bench, QWidget& viewport, std::function<std::vector<Column>()> columns);

protected:
    bool eventFilter(QObject* watched, QEvent* event) override;

private:
    void follow();
    void fill();
    void centre();

    Workbench& bench_;
    std::function<std::vector<Column>()> columns_;
    QWidget* content_ = nullptr;
    QTimer updater_;
    std::vector<Subscription> subscriptions_;
};

} // namespace mortise
