#pragma once

#include "mortise/widgets/catalogue.h"
#include "mortise/widgets/workbench.h"

#include <QFrame>
#include <QIcon>

class QAction;
class QLineEdit;
class QListWidget;
class QMenuBar;

namespace mortise {

class Console;

/// An entry of a menu, with the titles of the menus that lead to it.
struct MenuAction {
    QStringList menus;
    QAction* action;
};
std::vector<MenuAction> actions_in(const QMenuBar& bar);

/// Finds a menu entry, a console command or an object by a few letters, and runs or selects it.
/// It lies over the window, and deletes itself when it is done.
class CommandPalette : public QFrame {
public:
    CommandPalette(QWidget& window, QWidget& next_focus, const QMenuBar& bar, Workbench& bench,
                   const Catalogue& catalogue, Console& console);

protected:
    bool eventFilter(QObject* watched, QEvent* event) override;

private:
    struct Offer {
        QString text;
        QString detail;
        QString keys;
        QIcon icon;
        int rank;                   ///< the least comes first
        std::function<void()> take; ///< empty if it cannot be done just now
    };

    void offer_actions(const QString& wanted);
    void offer_commands(const QString& wanted);
    void offer_objects(const QString& wanted);
    void list_offers();
    void take(int row);
    void dismiss();

    Workbench& bench_;
    const Catalogue& catalogue_;
    Console& console_;
    std::vector<MenuAction> actions_;
    std::vector<Offer> offers_;
    QWidget& next_focus_;
    QLineEdit* field_;
    QListWidget* list_;
};

} // namespace mortise
