#include "mortise/widgets/text_field.h"

#include "mortise/math/error.h"
#include "mortise/widgets/keys.h"
#include "mortise/widgets/theme.h"

#include <QKeyEvent>
#include <QLabel>
#include <QStyle>
#include <algorithm>

namespace mortise {

TextField::TextField(QWidget* parent) : QLineEdit(parent) {
    connect(this, &QLineEdit::textEdited, this, [this] { set_problem({}); });
}

TextField::~TextField() {
    delete bubble_;
}

void TextField::show_text(const std::optional<QString>& text) {
    if (!text || placeholderText() == "mixed") setPlaceholderText(text ? "" : "mixed");
    const bool is_new = settled_ != text.value_or("");
    settled_ = text.value_or("");
    // Refused text stays to be mended, until the value is changed by other means.
    if (!isModified() || (is_new && !hasFocus())) restore();
}

bool TextField::commit() {
    if (!isModified() || !text_entered) return true;
    const QString typed = text();
    setModified(false);
    set_problem({});
    try {
        if (typed != settled_) text_entered(typed);
        return true;
    } catch (const Error& error) {
        if (text() != typed) setText(typed);
        setModified(true);
        set_problem(sentence(error.what()));
        return false;
    }
}

void TextField::restore() {
    set_problem({});
    setModified(false);
    if (text() == settled_) return;
    setText(settled_);
    // A number that is too long for the field must show its front.
    setCursorPosition(0);
    if (hasFocus()) setSelection(text().size(), -text().size());
}

void TextField::set_problem(const QString& problem) {
    if (problem == problem_) return;
    const QString old = std::exchange(problem_, problem);
    setProperty("refused", !problem.isEmpty());
    style()->polish(this);
    update();
    if (!label_) return show_bubble(hasFocus());
    if (problem.isEmpty() && label_->text() != old) return;
    label_->setText(problem);
    label_->setVisible(!problem.isEmpty());
}

void TextField::explain_in(QLabel* label) {
    label_ = label;
}

void TextField::show_bubble(bool wanted) {
    delete bubble_;
    if (!wanted || label_ || problem_.isEmpty()) return;
    bubble_ = plain_label(problem_, "bubble");
    bubble_->setParent(window());
    bubble_->setAttribute(Qt::WA_TransparentForMouseEvents);
    bubble_->setWordWrap(true);
    bubble_->adjustSize();
    QPoint place = mapTo(window(), {0, height() + 2});
    place.setX(std::max(0, std::min(place.x(), window()->width() - bubble_->width())));
    if (place.y() + bubble_->height() > window()->height())
        place.ry() -= height() + bubble_->height() + 4;
    bubble_->move(place);
    bubble_->show();
}

bool TextField::event(QEvent* event) {
    if (event->type() == QEvent::Hide) show_bubble(false);
    if (event->type() != QEvent::ShortcutOverride) return QLineEdit::event(event);
    const auto* key = static_cast<QKeyEvent*>(event);
    // With nothing typed, these mean the document.
    if (!isModified() && (key->matches(QKeySequence::Undo) || key->matches(QKeySequence::Redo) ||
                          key->key() == Qt::Key_Escape)) {
        event->ignore();
        return true;
    }
    const QList<int> own{Qt::Key_Escape,  Qt::Key_Return, Qt::Key_Enter, Qt::Key_Tab,
                         Qt::Key_Backtab, Qt::Key_Up,     Qt::Key_Down};
    if (own.contains(key->key()))
        event->accept();
    else if (key->matches(QKeySequence::Save))
        commit();
    return event->isAccepted() || QLineEdit::event(event);
}

void TextField::keyPressEvent(QKeyEvent* event) {
    if (event->key() == Qt::Key_Escape && isModified()) return restore();
    if (is_enter(*event)) {
        // A refusal keeps Enter from the dialog's default button.
        if (!commit()) return;
        selectAll();
    }
    QLineEdit::keyPressEvent(event);
}

void TextField::focusInEvent(QFocusEvent* event) {
    QLineEdit::focusInEvent(event);
    just_clicked_into_ = event->reason() == Qt::MouseFocusReason;
    show_bubble(true);
}

void TextField::focusOutEvent(QFocusEvent* event) {
    QLineEdit::focusOutEvent(event);
    if (event->reason() == Qt::PopupFocusReason) return;
    if (event->reason() != Qt::ActiveWindowFocusReason) commit();
    setCursorPosition(0);
    show_bubble(false);
}

void TextField::mousePressEvent(QMouseEvent* event) {
    if (std::exchange(just_clicked_into_, false) && !isModified()) return selectAll();
    QLineEdit::mousePressEvent(event);
}

} // namespace mortise
