#include "mortise/boolean/trace_words.h"
#include "mortise/widgets/explain_pages.h"
#include "mortise/widgets/explain_painting.h"

#include <fmt/core.h>

#include <QBoxLayout>
#include <QCheckBox>
#include <QHelpEvent>
#include <QLabel>
#include <QPainter>
#include <QToolTip>

namespace mortise::debugger {
namespace {

constexpr std::size_t most_operands = 24, most_rules = 6;

bool has_operator(const Film& film) {
    return film.nodes.size() > 0 && film.nodes[film.node].left != no_index;
}

class TableView : public QWidget {
public:
    explicit TableView(Session& session) : session_(session) {
        setObjectName("policy");
        setFixedHeight(PolicyTable::height);
    }

private:
    PolicyTable table() const {
        return {session_.playback()->film(), session_.playback()->step(), rect()};
    }
    /// One that can be tried in the place of the root's.
    std::optional<Token> operator_at(const QPoint& point) const {
        const std::optional<Token> op = table().column_at(point);
        return op != Token::exclusive_or && has_operator(session_.playback()->film())
                   ? op
                   : std::nullopt;
    }

    void paintEvent(QPaintEvent* /*event*/) override {
        QPainter painter(this);
        if (session_.playback()) table().paint(painter, theme());
    }

    void mousePressEvent(QMouseEvent* event) override {
        if (!session_.playback()) return;
        const Film& film = session_.playback()->film();
        if (const std::optional<Token> op = operator_at(event->pos()))
            session_.explain_again([op, own = film.nodes[film.node].op](Subject& subject) {
                subject.op = op == own ? std::nullopt : op;
            });
    }

    bool event(QEvent* event) override {
        if (event->type() != QEvent::ToolTip || !session_.playback()) return QWidget::event(event);
        const auto& help = *static_cast<QHelpEvent*>(event);
        QString text;
        if (const std::optional<Token> op = operator_at(help.pos()))
            text = QString("Click to try %1 as the last operator; the model is not changed")
                       .arg(to_qt(symbol_of(*op)));
        else if (const std::optional<Class> row = table().row_at(help.pos()))
            text =
                count_of(session_.playback()->film().class_counts[static_cast<int>(*row)], "piece");
        QToolTip::showText(help.globalPos(), text, this);
        return true;
    }

    Session& session_;
};

QString dot(Colour colour) {
    return QString("<span style='color:%1'>●</span>&nbsp;").arg(to_qt(colour).name());
}

QString markup_of(const Film& film, const Trace::Piece& piece, const Why& answer) {
    const Trace& trace = film.trace;
    QString text = "<b>" + escaped(answer.heading) + "</b><p style='margin:4px 0'>" +
                   escaped(answer.verdict) + "</p><table cellspacing=1>";
    for (const auto& [leaf, place] : answer.operands | std::views::take(most_operands))
        text += "<tr><td>" + dot(film.colour_of(leaf)) + escaped(leaf_name(trace, leaf)) +
                "&nbsp;&nbsp;&nbsp;</td><td>" + muted(escaped(place)) + "</td></tr>";
    text += "</table>";
    if (const std::size_t more = answer.more_operands + answer.operands.size() -
                                 std::min(answer.operands.size(), most_operands))
        text += "<div>" + muted("and " + count_of(more, "other operand")) + "</div>";
    for (const Why::Rule& rule :
         answer.rules |
             std::views::drop(answer.rules.size() - std::min(answer.rules.size(), most_rules)))
        text += "<p style='margin:4px 0'>" + dot(colour_of(rule.ruling.row)) + escaped(rule.text) +
                "</p>";

    const auto step_link = [](Index step, const char* name) {
        return link(fmt::format("film step {}", step + 1), name);
    };
    QStringList steps;
    if (const Index sheet = trace.faces[piece.face].sheet; sheet != no_index)
        steps << step_link(trace.sheets[sheet].split_step(), "cut");
    steps << step_link(trace.step_of(trace.cells[piece.cell]), "classified")
          << step_link(trace.step_of(piece), "decided");
    return text + "<p style='margin:4px 0'>" + muted("See it ") + steps.join(muted(", ")) + "<br>" +
           muted(count_of(answer.steps.size(), "step") + " in all: ") +
           link("film why previous", "previous") + muted(", ") + link("film why next", "next") +
           "</p>";
}

class RulesPage : public PanelPage {
public:
    explicit RulesPage(Session& session) : PanelPage(session), table_(new TableView(session)) {
        column_->addWidget(table_);
        column_->addWidget(loose_);
        advice_ = add_advice("Click a face, kept or killed, to ask why. Click again for the one "
                             "behind it.");
        why_ = add_text("why");
        column_->addWidget(watch_);
        column_->addStretch(1);

        loose_->setObjectName("loose");
        loose_->setToolTip("Also keep the faces, edges and points that have no volume");
        connect(loose_, &QCheckBox::clicked, this, [this](bool on) {
            session_.explain_again([on](Subject& subject) {
                subject.regularity = on ? Regularity::non_regularized : Regularity::regularized;
            });
        });
        connect(watch_, &QCheckBox::clicked, this,
                [this](bool on) { session_.bench.run(on ? "film watch on" : "film watch off"); });
        for (QCheckBox* box : {loose_, watch_}) box->setFocusPolicy(Qt::TabFocus);
    }

    void follow(const Playback& playback) override {
        const Film& film = playback.film();
        const Index piece = playback.piece();
        table_->update();
        loose_->setChecked(film.subject.regularity == Regularity::non_regularized);
        loose_->setEnabled(loose_->isChecked() || has_operator(film));
        advice_->setVisible(piece == no_index && !film.trace.pieces.empty());
        why_->setVisible(piece != no_index);
        watch_->setVisible(piece != no_index);
        watch_->setChecked(playback.watching);
        if (piece != no_index)
            why_->setText(markup_of(film, film.trace.pieces[piece], playback.answer()));
    }

private:
    TableView* table_;
    QCheckBox* loose_ = new QCheckBox("Non-regularized result");
    QCheckBox* watch_ = new QCheckBox("Stop when it is next touched");
    QLabel* advice_;
    QLabel* why_;
};

} // namespace

PanelPage* make_rules_page(Session& session) {
    return new RulesPage(session);
}

} // namespace mortise::debugger
