#include "mortise/app/main_window.h"
#include "mortise/app/menus.h"
#include "mortise/widgets/command_palette.h"
#include "mortise/widgets/theme.h"
#include "mortise/widgets/viewport.h"

#include <QDialog>
#include <QDialogButtonBox>
#include <QGridLayout>
#include <QLabel>
#include <QMenu>
#include <QScrollArea>
#include <algorithm>

namespace mortise {
namespace {

struct KeyGroup {
    QString title;
    std::vector<std::pair<QString, QString>> entries = {}; ///< what is done, and the keys
};

std::vector<KeyGroup> key_groups(const QMenuBar& bar) {
    std::vector<KeyGroup> groups;
    for (const auto& [menus, action] : actions_in(bar)) {
        if (action->shortcut().isEmpty()) continue;
        if (groups.empty() || groups.back().title != menus.front())
            groups.push_back({menus.front()});
        groups.back().entries.emplace_back(action->iconText(),
                                           action->shortcut().toString(QKeySequence::NativeText));
    }
    groups.push_back({"In a field of numbers",
                      {{"Enter the value", "Enter, Tab"},
                       {"Step it", "Up, Down"},
                       {"Step ten times as far", "Shift+Up"},
                       {"Step a tenth as far", "Ctrl+Up"},
                       {"Take back the typing", "Esc"}}});
    groups.push_back(
        {"In the console",
         {{"Complete a name", "Tab"}, {"Earlier commands", "Up, Down"}, {"Stop a script", "Esc"}}});
    return groups;
}

QWidget* key_sheet(const QMenuBar& bar) {
    constexpr std::size_t column_count = 4;
    auto* sheet = new QWidget;
    sheet->setObjectName("sheet");
    auto* row = new QHBoxLayout(sheet);
    row->setContentsMargins(18, 2, 18, 14);
    row->setSpacing(30);
    std::vector<QGridLayout*> columns;
    for (std::size_t k = 0; k < column_count; ++k) {
        row->addLayout(columns.emplace_back(new QGridLayout), 1);
        columns.back()->setVerticalSpacing(3);
        columns.back()->setAlignment(Qt::AlignTop);
    }
    for (const auto& [title, entries] : key_groups(bar)) {
        QGridLayout& grid = **std::ranges::min_element(columns, {}, &QGridLayout::rowCount);
        QLabel* caption = plain_label(title, "section");
        caption->setIndent(0);
        grid.addWidget(caption, grid.rowCount(), 0, 1, 2);
        for (const auto& [text, keys] : entries) {
            grid.addWidget(plain_label(text), grid.rowCount(), 0);
            grid.addWidget(plain_label(keys, "keys"), grid.rowCount() - 1, 1, Qt::AlignRight);
        }
    }
    return sheet;
}

/// Brings the dialog of this name to the front, or makes one around what `content` gives.
void show_dialog(MainWindow& window, const QString& title,
                 const std::function<QWidget*()>& content) {
    auto* dialog = window.findChild<QDialog*>(title);
    if (!dialog) {
        dialog = new QDialog(&window);
        dialog->setObjectName(title);
        dialog->setWindowTitle(title);
        dialog->setAttribute(Qt::WA_DeleteOnClose);
        auto* buttons = new QDialogButtonBox(QDialogButtonBox::Close);
        QObject::connect(buttons, &QDialogButtonBox::rejected, dialog, &QDialog::reject);
        auto* column = new QVBoxLayout(dialog);
        column->addWidget(content());
        column->addWidget(buttons);
        dialog->resize(dialog->sizeHint());
    }
    dialog->show();
    dialog->raise();
    dialog->activateWindow();
}

/// Asks for the size of what it holds, as far as the window has room.
class FittingScrollArea : public QScrollArea {
public:
    FittingScrollArea(QWidget* content, const QSize& room) : room_(room) {
        setWidgetResizable(true);
        setWidget(content);
    }
    QSize sizeHint() const override {
        return (widget()->sizeHint() + QSize(14, 0)).boundedTo(room_);
    }

private:
    QSize room_;
};

QWidget* about_page() {
    auto* page = new QWidget;
    auto* logo = new QLabel;
    logo->setPixmap(icon("mortise").pixmap(64));
    auto* grid = new QGridLayout(page);
    grid->setHorizontalSpacing(18);
    grid->addWidget(logo, 0, 0, 3, 1, Qt::AlignTop);
    grid->addWidget(plain_label("Mortise " MORTISE_VERSION, "heading"), 0, 1);
    grid->addWidget(plain_label("A solid editor for CSG models in BRL-CAD's formats,\n"
                                "with booleans that are right where faces touch."),
                    1, 1);
    grid->addWidget(
        plain_label(QString("Free software under the MIT licence.\nThis copy runs on Qt %1.")
                        .arg(qVersion()),
                    "quiet"),
        2, 1);
    return page;
}

} // namespace

void add_help_menu(Menus& menus) {
    MainWindow& window = menus.window;
    QMenu* menu = menus.menu("&Help");
    menus.add(menu, {.text = "&Find Anything…",
                     .shortcut = "Ctrl+K; Ctrl+Shift+P",
                     .icon = "search",
                     .tip = "Find a menu entry, a command or an object",
                     .act = [&] {
                         new CommandPalette(window, window.viewport(), *window.menuBar(),
                                            window.bench(), window.catalogue(), window.console());
                     }});
    menus.add(menu, {.text = "&Keyboard Shortcuts", .shortcut = "?", .act = [&] {
                         show_dialog(window, "Keyboard Shortcuts", [&] {
                             return new FittingScrollArea(key_sheet(*window.menuBar()),
                                                          window.size() - QSize(60, 130));
                         });
                     }});
    menus.add(menu, {.text = "&Commands",
                     .shortcut = "F1",
                     .tip = "List the commands of the console",
                     .command = always("help")});
    menu->addSeparator();
    menus.add(menu, {.text = "&About Mortise",
                     .act = [&] { show_dialog(window, "About Mortise", about_page); }});
}

} // namespace mortise
