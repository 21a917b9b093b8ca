#include "mortise/widgets/console_loan.h"

#include <QEvent>
#include <algorithm>

namespace mortise {

ConsoleLoan::ConsoleLoan(Editor& editor, QWidget& borrower)
    : QObject(&borrower), editor_(editor), subscription_(editor.preferences.subscribe([this] {
          if (editor_.preferences->console) is_lent_ = false;
      })) {
    borrower.installEventFilter(this);
}

bool ConsoleLoan::is_held_by(const QWidget& borrower) {
    return std::ranges::any_of(borrower.children(), [](const QObject* child) {
        const auto* loan = dynamic_cast<const ConsoleLoan*>(child);
        return loan && loan->is_lent_;
    });
}

bool ConsoleLoan::eventFilter(QObject* /*watched*/, QEvent* event) {
    const bool borrows = event->type() == QEvent::ShowToParent && editor_.preferences->console;
    if (borrows || (event->type() == QEvent::HideToParent && is_lent_)) {
        is_lent_ = borrows;
        editor_.preferences.update([&](Preferences& wanted) { wanted.console = !borrows; });
    }
    return false;
}

} // namespace mortise
