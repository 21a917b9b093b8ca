#pragma once

#include "mortise/widgets/model_tree.h"
#include "widgets/window_fixture.h"

#include <QLineEdit>
#include <QScrollArea>

namespace mortise {

/// The window, with ways to reach the controls of its panels and dialogs as a user does.
class Panels : public Window {
protected:
    ModelTree& tree() { return window->tree(); }
    const Database& database() { return editor().document.database(); }
    std::size_t steps_done() { return editor().document.history().done().size(); }

    /// What a command returns.
    std::string answer(const std::string& command) {
        run(command);
        const std::string text = transcript();
        return text.substr(text.rfind('\n') + 1);
    }

    /// The visible widget of this name, scrolled into view.
    template <class Widget = QLineEdit> Widget& control(const QString& name) {
        QCoreApplication::processEvents();
        for (Widget* found : window->findChildren<Widget*>(name))
            if (found->isVisible()) {
                if (auto& area = widget<QScrollArea>("inspector"); area.isAncestorOf(found))
                    area.ensureWidgetVisible(found);
                return *found;
            }
        throw std::runtime_error("nothing is called " + name.toStdString());
    }
    void click_on(QWidget& target, std::optional<QPoint> place = {}) {
        QWidget& top = *target.window();
        QTest::mouseClick(top.windowHandle(), Qt::LeftButton, {},
                          target.mapTo(&top, place.value_or(QPoint(9, target.height() / 2))));
        settle();
    }
    /// Types over the text of a field, and ends with a key.
    void enter(const QString& name, const QString& text, Qt::Key last = Qt::Key_Return) {
        QLineEdit& field = control(name);
        click_on(field);
        QWindow* top = field.window()->windowHandle();
        QTest::keyClick(top, Qt::Key_A, Qt::ControlModifier);
        QTest::keyClick(top, Qt::Key_Backspace);
        for (const QChar letter : text)
            QTest::sendKeyEvent(QTest::Click, top, Qt::Key(letter.toUpper().unicode()), letter, {});
        QTest::keyClick(top, last);
        settle();
    }
};

} // namespace mortise
