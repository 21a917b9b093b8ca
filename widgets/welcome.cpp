#include "mortise/widgets/welcome.h"

#include "mortise/widgets/theme.h"

#include <QAction>
#include <QBoxLayout>
#include <QEvent>
#include <QLabel>
#include <QPushButton>

namespace mortise {
namespace {

constexpr int most_in_a_column = 5;
constexpr int widest_text = 130;

} // namespace

Welcome::Welcome(Workbench& bench, QWidget& viewport, std::function<std::vector<Column>()> columns)
    : QFrame(&viewport), bench_(bench), columns_(std::move(columns)) {
    setObjectName("welcome");
    setAttribute(Qt::WA_NoMousePropagation);
    auto* column = new QVBoxLayout(this);
    column->setContentsMargins(22, 18, 22, 16);
    column->setSizeConstraint(QLayout::SetFixedSize);
    column->addWidget(plain_label("An empty model", "heading"));
    column->addWidget(plain_label("Place a shape, then cut or join it with another.", "quiet"));
    viewport.installEventFilter(this);
    hide();

    // Not at once: the window is empty for a moment before its file is open.
    updater_.setSingleShot(true);
    connect(&updater_, &QTimer::timeout, this, [this] { follow(); });
    const auto renew = [this] { isVisible() ? follow() : updater_.start(150); };
    subscriptions_ = {bench.editor.document.subscribe(renew), bench.tools.changed.subscribe(renew)};
    renew();
}

void Welcome::follow() {
    // A new database holds its hidden settings and nothing else.
    const bool wanted =
        bench_.editor.document.database().size() <= 1 && bench_.tools.holds("select");
    if (wanted && !isVisible()) fill();
    setVisible(wanted);
    centre();
    raise();
}

void Welcome::fill() {
    delete content_;
    content_ = new QWidget;
    auto* row = new QHBoxLayout(content_);
    row->setContentsMargins({});
    row->setSpacing(14);
    for (const auto& [title, actions] : columns_()) {
        if (actions.isEmpty()) continue;
        auto* column = new QVBoxLayout;
        column->setSpacing(1);
        QLabel* caption = plain_label(title, "section");
        caption->setIndent(0);
        column->addWidget(caption);
        for (QAction* action : actions.mid(0, most_in_a_column)) {
            const QString text =
                fontMetrics().elidedText(action->iconText(), Qt::ElideMiddle, widest_text);
            auto* button = new QPushButton(action->icon(), QString(text).replace('&', "&&"));
            button->setObjectName(action->iconText());
            button->setToolTip(action->toolTip());
            button->setFocusPolicy(Qt::NoFocus);
            button->setCursor(Qt::PointingHandCursor);
            connect(button, &QPushButton::clicked, action, &QAction::trigger, Qt::QueuedConnection);
            column->addWidget(button);
        }
        column->addStretch(1);
        row->addLayout(column);
    }
    layout()->addWidget(content_);
}

void Welcome::centre() {
    move(parentWidget()->rect().center() - rect().center());
}

bool Welcome::eventFilter(QObject* /*watched*/, QEvent* event) {
    if (event->type() == QEvent::Resize) centre();
    return false;
}

} // namespace mortise
