#pragma once

#include "mortise/widgets/workbench.h"

#include <QFrame>
#include <QTimer>

class QHBoxLayout;
class QLabel;

namespace mortise {

/// A card over the viewport that tells of the one most pressing thing, with buttons for what can
/// be done about it. It blocks nothing, and is hidden while there is nothing to tell.
class NoticeBoard : public QFrame {
public:
    explicit NoticeBoard(Workbench& bench);

    /// Why nothing can be drawn; empty if it can.
    void report_failure(const std::string& message);
    /// Offers the work that a crash left in the document's journal folder, if there is any.
    void offer_recovery();

private:
    struct Remedy {
        QString label;
        std::function<void()> apply;
    };

    Remedy running(const QString& label, const std::string& command);
    void renew();
    void say(const QString& text, const std::vector<Remedy>& remedies = {});

    Workbench& bench_;
    QHBoxLayout* row_;
    QLabel* text_;
    QString said_;
    std::string failure_;
    std::optional<std::string> recoverable_; ///< the name of the file
    QTimer vacancy_;                         ///< runs while an empty picture may be about to fill
    std::vector<Subscription> subscriptions_;
};

} // namespace mortise
