#pragma once

#include "mortise/edit/editor.h"

#include <QWidget>

namespace mortise {

/// Folds the console while a panel is open, and unfolds it afterwards. If something else unfolds
/// it meanwhile, the loan is over.
class ConsoleLoan : public QObject {
public:
    /// It belongs to `borrower`.
    ConsoleLoan(Editor& editor, QWidget& borrower);

    /// Whether the console is folded only for the sake of this panel.
    static bool is_held_by(const QWidget& borrower);

protected:
    bool eventFilter(QObject* watched, QEvent* event) override;

private:
    Editor& editor_;
    bool is_lent_ = false;
    Subscription subscription_;
};

} // namespace mortise
