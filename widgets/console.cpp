#include "mortise/widgets/console.h"

#include "mortise/math/text.h"
#include "mortise/model/hierarchy.h"
#include "mortise/model/path_steps.h"
#include "mortise/widgets/keys.h"
#include "mortise/widgets/theme.h"

#include <QApplication>
#include <QBoxLayout>
#include <QClipboard>
#include <QDir>
#include <QKeyEvent>
#include <QLabel>
#include <QLineEdit>
#include <QPlainTextEdit>
#include <QRegularExpression>
#include <QScrollBar>
#include <QTextBlock>
#include <QToolButton>
#include <algorithm>

namespace mortise {
namespace {

constexpr int remembered_commands = 500;
constexpr int remembered_lines = 5000;
/// Laying out more text than this at once would stall the window.
constexpr int longest_output = 100'000;
constexpr std::size_t most_listed_completions = 200;

std::vector<std::string> file_completions(const QString& word) {
    const QString folder = word.left(word.lastIndexOf('/') + 1);
    std::vector<std::string> paths;
    for (const QFileInfo& file :
         QDir(folder).entryInfoList(QDir::AllEntries | QDir::NoDotAndDotDot))
        paths.push_back((folder + file.fileName() + (file.isDir() ? "/" : "")).toStdString());
    return paths;
}

/// The names of all objects, or after a slash those of one combination's members.
std::vector<std::string> object_completions(const Database& database, const std::string& word) {
    const std::string above = word.substr(0, word.rfind('/') + 1);
    const std::vector<std::string> parents = split_path(above);
    std::vector<std::string> names;
    if (parents.empty())
        names = matching_names(database, "*");
    else if (const ObjectPtr parent = object_at(database, above))
        names = parent->combination() ? member_steps(*parent->combination()) : references(*parent);
    for (std::string& name : names) name.insert(0, above);
    return names;
}

} // namespace

Console::Console(Editor& editor, Interpreter& interpreter)
    : editor_(editor), interpreter_(interpreter), transcript_(new QPlainTextEdit),
      prompt_(plain_label({}, "prompt")), line_(new QLineEdit), usage_(plain_label({}, "usage")),
      fold_(new QToolButton) {
    transcript_->setObjectName("transcript");
    transcript_->setReadOnly(true);
    transcript_->setUndoRedoEnabled(false);
    transcript_->setMaximumBlockCount(remembered_lines);
    transcript_->document()->setDocumentMargin(10);
    transcript_->setMinimumHeight(40);
    line_->setObjectName("command_line");
    line_->setMaxLength(1 << 24);
    line_->installEventFilter(this);
    setFocusProxy(line_);
    for (QWidget* part : std::initializer_list<QWidget*>{transcript_, prompt_, line_, usage_})
        part->setFont(fixed_font());

    auto* entry = new QWidget;
    entry->setObjectName("entry");
    entry->setSizePolicy(QSizePolicy::Preferred, QSizePolicy::Fixed);
    auto* row = new QHBoxLayout(entry);
    row->setContentsMargins(10, 1, 4, 2);
    row->addWidget(prompt_);
    row->addWidget(line_, 1);
    row->addWidget(usage_);
    row->addWidget(fold_);
    auto* column = new QVBoxLayout(this);
    column->setContentsMargins({});
    column->setSpacing(0);
    column->addWidget(transcript_);
    column->addWidget(entry);

    // It must not hold the window wide.
    usage_->setMinimumWidth(1);
    connect(line_, &QLineEdit::textChanged, this, [this] { update_usage(); });
    fold_->setFocusPolicy(Qt::NoFocus);
    connect(fold_, &QToolButton::clicked, this, [this] {
        editor_.preferences.update([](Preferences& wanted) { wanted.console = !wanted.console; });
    });
    patience_.setSingleShot(true);
    patience_.setInterval(500);
    connect(&patience_, &QTimer::timeout, this, [this] { update_prompt(); });
    transcript_->setPlaceholderText("Each button and menu entry echoes its command here.");
    subscription_ = editor.preferences.subscribe([this] { follow_preferences(); });
    follow_preferences();
    update_prompt();
}

void Console::follow_preferences() {
    const bool unfolded = editor_.preferences->console;
    transcript_->setHidden(!unfolded);
    setMaximumHeight(unfolded ? QWIDGETSIZE_MAX : line_->parentWidget()->sizeHint().height());
    fold_->setIcon(icon(unfolded ? "chevron-down" : "chevron-up"));
    fold_->setToolTip(unfolded ? "Fold the console (Ctrl+J)" : "Unfold the console (Ctrl+J)");
}

void Console::unfold() {
    editor_.preferences.update([](Preferences& wanted) { wanted.console = true; });
}

void Console::update_prompt() {
    prompt_->setText(question_ ? question_->prompt : unfinished_.empty() ? ">" : "…");
    line_->setPlaceholderText(question_                        ? "Esc cancels"
                              : busy_ && !patience_.isActive() ? "Working; Esc stops it"
                              : unfinished_.empty()
                                  ? "Type a command, or help. Tab completes."
                                  : "A brace, bracket or quote is still open; Esc gives up");
}

void Console::update_usage() {
    const QString text = line_->text();
    const Command* command =
        question_ ? nullptr : find_command(text.left(40).section(' ', 0, 0).toStdString());
    const int room = width() - line_->fontMetrics().horizontalAdvance(text.left(400)) - 120;
    usage_->setText(
        command ? usage_->fontMetrics().elidedText(to_qt(usage_of(*command)), Qt::ElideRight, room)
                : "");
}

void Console::propose(const QString& text) {
    line_->setText(text);
    line_->setFocus();
}

void Console::clear() {
    transcript_->clear();
}

void Console::attempt(const std::string& command) {
    if (busy_) throw Error("a command is still running in the console; Esc stops it");
    Reply reply;
    enqueue([&] {
        reply = interpreter_.run(command);
        if (reply.ok) echo(command);
    });
    if (reply.ok) return;
    // Without the names of the commands, which the user has not typed.
    std::string_view cause = reply.text;
    while (cause.find(": ") != std::string_view::npos &&
           find_command(cause.substr(0, cause.find(": "))))
        cause.remove_prefix(cause.find(": ") + 2);
    throw Error(std::string(cause.substr(0, cause.find('\n'))));
}

void Console::echo(const std::string& command) {
    write(Voice::command, "> " + to_qt(command).replace('\n', "\n  ") + '\n');
}

void Console::run(const std::string& command) {
    enqueue([this, command] {
        echo(command);
        evaluate(command);
    });
}

void Console::evaluate(const std::string& command) {
    const Reply reply = interpreter_.run(command);
    if (!reply.ok)
        warn(reply.text);
    else if (!reply.text.empty())
        print(reply.text + (reply.text.ends_with('\n') ? "" : "\n"));
}

void Console::enqueue(std::function<void()> task) {
    waiting_.push_back(std::move(task));
    if (busy_) return;
    busy_ = true;
    while (!waiting_.empty() && !interpreter_.quitting()) {
        const std::function<void()> next = std::move(waiting_.front());
        waiting_.pop_front();
        be_patient();
        next();
    }
    busy_ = false;
    update_prompt();
    rested.notify();
}

void Console::be_patient() {
    patience_.start();
    update_prompt();
}

void Console::interrupt() {
    if (!busy_) return;
    waiting_.clear();
    if (question_) question_->answered = true;
    interpreter_.interrupt();
    editor_.jobs.cancel_all();
}

void Console::print(std::string_view text) {
    write(Voice::result, to_qt(text));
    unfold();
}

void Console::warn(std::string_view message) {
    write(Voice::problem, to_qt(message) + '\n');
    unfold();
}

std::optional<std::string> Console::ask(std::string_view prompt) {
    Question question{to_qt(prompt).trimmed()};
    question_ = &question;
    update_prompt();
    line_->setFocus();
    while (!question.answered) QCoreApplication::processEvents(QEventLoop::WaitForMoreEvents);
    question_ = nullptr;
    update_prompt();
    write(Voice::command, question.prompt + ' ' + to_qt(question.answer.value_or("")) + '\n');
    return question.answer;
}

void Console::write(Voice voice, const QString& text) {
    QString shown = text.left(longest_output);
    if (shown.size() < text.size())
        shown += "… and " + count_of(text.size() - shown.size(), "more character") + '\n';
    QTextCursor cursor(transcript_->document());
    cursor.movePosition(QTextCursor::End);
    // A newline is written only when something follows it, so that no blank line trails.
    if (!transcript_->document()->isEmpty() && (!line_is_open_ || voice != Voice::result))
        cursor.insertBlock();
    line_is_open_ = !shown.endsWith('\n');
    if (!line_is_open_) shown.chop(1);

    const std::array colours{theme().muted, theme().text, theme().error};
    QTextCharFormat format;
    format.setForeground(colours[static_cast<std::size_t>(voice)]);
    format.setProperty(QTextFormat::UserProperty, static_cast<int>(voice));
    cursor.insertText(shown, format);
    transcript_->moveCursor(QTextCursor::End);
    transcript_->ensureCursorVisible();
}

void Console::changeEvent(QEvent* event) {
    QWidget::changeEvent(event);
    if (event->type() != QEvent::StyleChange) return;
    const std::array colours{theme().muted, theme().text, theme().error};
    QTextCursor cursor(transcript_->document());
    cursor.beginEditBlock();
    do {
        cursor.movePosition(QTextCursor::EndOfBlock, QTextCursor::KeepAnchor);
        QTextCharFormat format = cursor.charFormat();
        format.setForeground(colours.at(format.intProperty(QTextFormat::UserProperty)));
        cursor.setCharFormat(format);
    } while (cursor.movePosition(QTextCursor::NextBlock));
    cursor.endEditBlock();
}

bool Console::eventFilter(QObject* /*watched*/, QEvent* event) {
    if (event->type() == QEvent::KeyPress) return handle_key(*static_cast<QKeyEvent*>(event));
    if (event->type() != QEvent::ShortcutOverride) return false;

    const auto& key = *static_cast<QKeyEvent*>(event);
    const bool has_text = !line_->text().isEmpty() || !unfinished_.empty();
    if (is_enter(key) || key.key() == Qt::Key_Tab ||
        (key.key() == Qt::Key_Escape && (has_text || busy_)))
        event->accept();
    // With nothing typed, keys such as Ctrl+Z and Ctrl+E are the window's and not the line's.
    return !has_text && key.modifiers().testFlag(Qt::ControlModifier);
}

bool Console::handle_key(const QKeyEvent& key) {
    const QString clipboard =
        key.matches(QKeySequence::Paste) ? QApplication::clipboard()->text() : QString();
    if (clipboard.contains('\n')) {
        // Pasted lines run as if they were typed, and the last stays if it has no newline.
        const QStringList lines = QString(clipboard).remove('\r').split('\n');
        for (int i = 0; i < lines.size(); ++i) {
            line_->insert(lines[i]);
            if (i + 1 < lines.size()) enter_line();
        }
        return true;
    }
    switch (key.key()) {
    case Qt::Key_Return:
    case Qt::Key_Enter:
        enter_line();
        break;
    case Qt::Key_Escape:
        escape();
        break;
    case Qt::Key_Up:
        recall(-1);
        break;
    case Qt::Key_Down:
        recall(1);
        break;
    case Qt::Key_Tab:
        complete();
        break;
    case Qt::Key_PageUp:
        transcript_->verticalScrollBar()->triggerAction(QScrollBar::SliderPageStepSub);
        break;
    case Qt::Key_PageDown:
        transcript_->verticalScrollBar()->triggerAction(QScrollBar::SliderPageStepAdd);
        break;
    default:
        return false;
    }
    return true;
}

void Console::enter_line() {
    const QString text = line_->text();
    line_->setText({});
    if (question_ && !question_->answered) {
        question_->answer = text.toStdString();
        question_->answered = true;
        return;
    }
    if (text.trimmed().isEmpty() && unfinished_.empty()) {
        if (editor_.document.pending()) run("accept");
        return;
    }
    if (history_.isEmpty() || history_.back() != text) history_.push_back(text);
    set_history(history_);

    unfinished_ += text.toStdString() + '\n';
    if (!Interpreter::is_complete(unfinished_)) return update_prompt();
    unfinished_.pop_back();
    run(std::exchange(unfinished_, {}));
}

void Console::escape() {
    if (question_ || (line_->text().isEmpty() && unfinished_.empty())) interrupt();
    line_->setText({});
    unfinished_.clear();
    update_prompt();
}

void Console::set_history(const QStringList& lines) {
    history_ = lines.mid(std::max(0, lines.size() - remembered_commands));
    recalled_ = history_.size();
}

void Console::recall(int step) {
    if (recalled_ == history_.size()) typed_ = line_->text();
    // Only the lines that begin with what has been typed.
    int next = recalled_ + step;
    while (next >= 0 && next < history_.size() && !history_[next].startsWith(typed_)) next += step;
    if (next < 0 || next > history_.size()) return;
    recalled_ = next;
    line_->setText(history_.value(recalled_, typed_));
}

std::vector<std::string> Console::completions(const std::string& word, bool is_command) {
    const std::string command = line_->text().section(' ', 0, 0).toStdString();
    const Command* known = find_command(command);
    std::vector<std::string> names;
    if (is_command || command == "help")
        names = interpreter_.command_names();
    else if (command == "source" || (known && known->usage.find("FILE") != std::string::npos))
        names = file_completions(to_qt(word));
    else
        names = object_completions(editor_.document.database(), word);
    std::erase_if(names, [&](const std::string& name) { return !name.starts_with(word); });
    std::ranges::sort(names);
    names.erase(std::unique(names.begin(), names.end()), names.end());
    return names;
}

void Console::complete() {
    if (busy_) return;
    const QString before = line_->text().left(line_->cursorPosition());
    const int start = before.lastIndexOf(QRegularExpression(R"([\s;\[{])")) + 1;
    const bool is_command = before.left(start).contains(QRegularExpression(R"((^|[;\[])\s*$)"));
    const std::vector<std::string> names = completions(before.mid(start).toStdString(), is_command);
    if (names.empty()) return;

    const QString first = to_qt(names.front());
    const QString last = to_qt(names.back());
    QString common = first.left(static_cast<int>(
        std::mismatch(first.begin(), first.end(), last.begin(), last.end()).first - first.begin()));
    if (names.size() == 1) {
        common = to_qt(quote_word(names[0])) + (common.endsWith('/') ? "" : " ");
    } else if (common == before.mid(start)) {
        const std::size_t listed = std::min(names.size(), most_listed_completions);
        print(join_list(std::span(names).first(listed)) + (listed < names.size() ? " …\n" : "\n"));
    }
    line_->setSelection(start, before.size() - start);
    line_->insert(common);
}

} // namespace mortise
