#include "mortise/widgets/panel_stack.h"

#include "mortise/widgets/theme.h"

#include <QTabBar>
#include <QToolButton>

namespace mortise {

PanelStack::PanelStack() {
    setObjectName("panels");
    setAttribute(Qt::WA_StyledBackground);
    setElideMode(Qt::ElideRight);
    tabBar()->setFocusPolicy(Qt::NoFocus);
    hide();
}

void PanelStack::keep(const QString& title, QWidget* panel) {
    addTab(panel, title);
    if (parentWidget()) show();
}

void PanelStack::open(const QString& title, QWidget* panel) {
    if (indexOf(panel) < 0) {
        auto* cross = new QToolButton;
        cross->setObjectName("close");
        cross->setIcon(icon("cancel"));
        cross->setIconSize({12, 12});
        cross->setToolTip("Close");
        cross->setFocusPolicy(Qt::NoFocus);
        connect(cross, &QToolButton::clicked, panel, &QObject::deleteLater);
        tabBar()->setTabButton(addTab(panel, {}), QTabBar::RightSide, cross);
    }
    setTabText(indexOf(panel), QString(title).replace('&', "&&"));
    setCurrentWidget(panel);
    show();
}

void PanelStack::tabRemoved(int /*index*/) {
    if (count() == 0) hide();
}

} // namespace mortise
