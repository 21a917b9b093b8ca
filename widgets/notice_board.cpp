#include "mortise/widgets/notice_board.h"

#include "mortise/edit/journal.h"
#include "mortise/widgets/theme.h"

#include <QHBoxLayout>
#include <QLabel>
#include <QToolButton>

namespace mortise {

NoticeBoard::NoticeBoard(Workbench& bench)
    : bench_(bench), row_(new QHBoxLayout(this)), text_(plain_label({})) {
    setObjectName("notice");
    setAttribute(Qt::WA_NoMousePropagation);
    row_->setContentsMargins(12, 7, 10, 7);
    row_->addWidget(text_);

    vacancy_.setSingleShot(true);
    vacancy_.setInterval(300);
    connect(&vacancy_, &QTimer::timeout, this, [this] {
        if (!bench_.editor.jobs.idle()) vacancy_.start();
        renew();
    });
    const auto follow = [this] {
        if (said_.isEmpty()) vacancy_.start();
        renew();
    };
    subscriptions_ = {bench.editor.document.subscribe(follow),
                      bench.stage.picture.subscribe(follow),
                      bench.stage.shortfall.subscribe(follow)};
    hide();
    follow();
}

void NoticeBoard::report_failure(const std::string& message) {
    failure_ = message;
    renew();
}

void NoticeBoard::offer_recovery() {
    const std::vector<UnsavedWork> works =
        find_unsaved_work(bench_.editor.document.journal_folder());
    if (!works.empty()) recoverable_ = works.front().path;
    renew();
}

NoticeBoard::Remedy NoticeBoard::running(const QString& label, const std::string& command) {
    return {label, [this, command] { bench_.run(command); }};
}

void NoticeBoard::renew() {
    const Document& document = bench_.editor.document;
    const std::string& shortfall = *bench_.stage.shortfall;
    if (!failure_.empty()) return say(sentence(failure_));
    if (document.pending() && document.pending()->awaits_answer())
        return say(to_qt(document.pending()->label()),
                   {running("Accept (Enter)", "accept"), running("Reject (Esc)", "reject")});
    if (!shortfall.empty())
        return say("The picture is unfinished: " + to_qt(shortfall) + '.',
                   {running("Try again", "refresh")});
    if (!document.journal_problem().empty())
        return say("Unsaved edits would not survive a crash: " + to_qt(document.journal_problem()) +
                   '.');
    if (recoverable_) {
        const auto answer = [this](const QString& label, const std::string& command) {
            return Remedy{label, [this, command] {
                              recoverable_.reset();
                              renew();
                              if (!command.empty()) bench_.run(command);
                          }};
        };
        return say("Unsaved edits of " +
                       (recoverable_->empty() ? "an untitled model" : to_qt(*recoverable_)) +
                       " were left when Mortise last stopped.",
                   {answer("Recover", "recover 1"), answer("Delete", "recover -d 1"),
                    answer("Later", {})});
    }
    if (!(*bench_.stage.picture)->drawings.empty() || vacancy_.isActive()) return say({});
    // A new database holds its hidden settings and nothing else.
    if (document.database().size() <= 1) return say({});
    say("Nothing is shown.",
        {{"Show all", [this] { bench_.run(show_all_command(bench_.editor)); }}});
}

void NoticeBoard::say(const QString& text, const std::vector<Remedy>& remedies) {
    if (text == said_) return;
    said_ = text;
    constexpr int widest = 380;
    const bool wraps = text_->fontMetrics().horizontalAdvance(text) > widest;
    text_->setText(text);
    text_->setWordWrap(wraps);
    text_->setMinimumSize(0, 0);
    if (wraps) text_->setMinimumSize(widest, text_->heightForWidth(widest));

    // One of them may be in the middle of its click.
    for (QToolButton* old : findChildren<QToolButton*>()) {
        old->hide();
        old->deleteLater();
    }
    for (const Remedy& remedy : remedies) {
        auto* button = new QToolButton;
        button->setText(remedy.label);
        button->setFocusPolicy(Qt::NoFocus);
        connect(button, &QToolButton::clicked, this, remedy.apply, Qt::QueuedConnection);
        row_->addWidget(button);
    }
    setVisible(!text.isEmpty());
}

} // namespace mortise
