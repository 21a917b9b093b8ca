#pragma once

#include <QLineEdit>
#include <QPointer>
#include <functional>
#include <optional>

class QLabel;

namespace mortise {

/// A line edit for a value that lives elsewhere. Enter, or leaving it, hands over what was typed;
/// Esc brings the value back; a refusal is shown at the field, which keeps the text.
class TextField : public QLineEdit {
public:
    explicit TextField(QWidget* parent = nullptr);
    ~TextField() override;

    /// Given what the user has entered. It throws Error to refuse it.
    std::function<void(const QString&)> text_entered;

    /// What the field stands for; nothing for several values that differ. It does not disturb
    /// what the user is in the middle of typing.
    void show_text(const std::optional<QString>& text);
    /// Hands over what has been typed, if anything. False if that is refused.
    bool commit();
    /// Drops what has been typed.
    void restore();

    /// Why the text was refused; empty if it was not.
    const QString& problem() const { return problem_; }
    void set_problem(const QString& problem);
    /// Has problems written in this label of the layout, in place of a bubble under the field.
    /// Several fields may share one.
    void explain_in(QLabel* label);

protected:
    bool event(QEvent* event) override;
    void keyPressEvent(QKeyEvent* event) override;
    void focusInEvent(QFocusEvent* event) override;
    void focusOutEvent(QFocusEvent* event) override;
    void mousePressEvent(QMouseEvent* event) override;

private:
    void show_bubble(bool wanted);

    QString settled_;
    QString problem_;
    QPointer<QLabel> label_;
    QPointer<QLabel> bubble_;
    bool just_clicked_into_ = false;
};

} // namespace mortise
