#include "mortise/widgets/explain_pages.h"
#include "mortise/widgets/theme.h"

#include <QBoxLayout>
#include <QEvent>
#include <QLabel>
#include <QScrollArea>
#include <QStackedWidget>
#include <QToolButton>

namespace mortise::debugger {
namespace {

class Panel : public QWidget {
public:
    explicit Panel(Session& session)
        : session_(session), pages_{make_rules_page(session), make_tree_page(session),
                                    make_topology_page(session), make_ray_page(session)} {
        setObjectName("explanation");
        constexpr std::array tips{"The table of rules, and why a face is kept or killed",
                                  "The operands, and any node of their tree",
                                  "The uses of the result's radial-edge model",
                                  "The operands' intervals along a ray"};
        auto* row = new QHBoxLayout;
        row->setContentsMargins(8, 4, 8, 4);
        row->setSpacing(2);
        for (std::size_t i = 0; i < pages_.size(); ++i) {
            const QString name = to_qt(page_names[i]);
            QToolButton* button = buttons_[i] = new QToolButton;
            button->setObjectName(name);
            button->setText(with_capital(name));
            button->setToolTip(tips[i]);
            button->setCheckable(true);
            button->setAutoExclusive(true);
            button->setFocusPolicy(Qt::NoFocus);
            button->setSizePolicy(QSizePolicy::Preferred, QSizePolicy::Fixed);
            connect(button, &QToolButton::clicked, this,
                    [this, name] { session_.bench.run("film page " + name.toStdString()); });
            row->addWidget(button);
            auto* scroller = new QScrollArea;
            scroller->setWidgetResizable(true);
            scroller->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
            scroller->setWidget(pages_[i]);
            stack_->addWidget(scroller);
        }
        auto* column = new QVBoxLayout(this);
        column->setContentsMargins({});
        column->setSpacing(0);
        column->addLayout(row);
        column->addWidget(stack_);
        subscription_ = session.changed.subscribe([this] { follow(); });
    }

private:
    void follow() {
        const Playback* playback = session_.playback();
        if (!playback) return;
        Seen now{playback->shared_film(), playback->shot(true), playback->page(),
                 playback->watching};
        now.shot.moment = {playback->step()};
        now.shot.spread = 0;
        const Seen before = std::exchange(seen_, now);
        if (before == now) return;
        const auto page = static_cast<int>(playback->page());
        buttons_[page]->setChecked(true);
        stack_->setCurrentIndex(page);
        pages_[page]->follow(*playback);
        // The tool's hint and its handles go by the page.
        if (before.page != now.page || before.shot.ray != now.shot.ray)
            session_.bench.tools.changed.notify();
    }

    void changeEvent(QEvent* event) override {
        if (event->type() != QEvent::StyleChange) return;
        seen_ = {};
        follow();
    }

    struct Seen {
        std::shared_ptr<const Film> film;
        Shot shot;
        Page page = Page::rules;
        bool watching = false;

        bool operator==(const Seen&) const = default;
    };

    Session& session_;
    std::array<PanelPage*, page_names.size()> pages_;
    std::array<QToolButton*, page_names.size()> buttons_{};
    QStackedWidget* stack_ = new QStackedWidget;
    Seen seen_;
    Subscription subscription_;
};

} // namespace

PanelPage::PanelPage(Session& session) : session_(session), column_(new QVBoxLayout(this)) {
    setObjectName("sheet");
    setAttribute(Qt::WA_StyledBackground);
    column_->setContentsMargins(10, 4, 10, 8);
    column_->setSpacing(8);
}

QLabel* PanelPage::add_text(const char* name) {
    auto* label = new QLabel;
    label->setObjectName(name);
    label->setTextFormat(Qt::RichText);
    label->setWordWrap(true);
    label->setIndent(0);
    label->setAlignment(Qt::AlignTop);
    // A long name must not widen the page.
    label->setMinimumWidth(1);
    // Later, since the command may replace the text that is being clicked.
    connect(
        label, &QLabel::linkActivated, this,
        [this](const QString& command) { session_.bench.run(command.toStdString()); },
        Qt::QueuedConnection);
    column_->addWidget(label);
    return label;
}

QLabel* PanelPage::add_advice(const QString& text) {
    QLabel* label = plain_label(text, "quiet");
    label->setWordWrap(true);
    column_->addWidget(label);
    return label;
}

QString escaped(std::string_view text) {
    return to_qt(text).toHtmlEscaped();
}

QString link(const std::string& command, const QString& markup) {
    return QString("<a href=\"%1\" style='text-decoration:none; color:%2'>%3</a>")
        .arg(escaped(command), theme().accent.name(), markup);
}

QString muted(const QString& markup) {
    return QString("<span style='color:%1'>%2</span>").arg(theme().muted.name(), markup);
}

QWidget* make_panel(Session& session) {
    return new Panel(session);
}

} // namespace mortise::debugger
