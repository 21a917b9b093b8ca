#pragma once

#include "mortise/commands/interpreter.h"

#include <QStringList>
#include <QTimer>
#include <QWidget>
#include <deque>

class QLabel;
class QLineEdit;
class QPlainTextEdit;
class QToolButton;

namespace mortise {

/// The Tcl console: a transcript that folds away, over a line to type in.
class Console : public QWidget {
public:
    Console(Editor& editor, Interpreter& interpreter);

    /// Echoes a command and runs it, now or when those before it have ended.
    void run(const std::string& command);
    /// The same for a control that shows a refusal itself: the command is echoed only if it
    /// succeeds, and otherwise Error is thrown with the cause.
    void attempt(const std::string& command);
    /// Starts a line for the user to finish.
    void propose(const QString& text);
    void clear();
    /// Like run(), for anything else that uses the interpreter.
    void enqueue(std::function<void()> task);
    bool busy() const { return busy_; }
    /// Tells the user that it is busy only if it still is in a moment.
    void be_patient();
    /// Stops the running command, and forgets those that wait.
    void interrupt();

    void print(std::string_view text);
    void warn(std::string_view message);
    /// Waits for the next line that the user enters. Nothing if they press Esc.
    std::optional<std::string> ask(std::string_view prompt);

    QStringList history() const { return history_; }
    void set_history(const QStringList& lines);

    /// Told whenever the console has run all that it was given.
    Signal rested;

protected:
    bool eventFilter(QObject* watched, QEvent* event) override;
    void changeEvent(QEvent* event) override;

private:
    enum class Voice : std::uint8_t { command, result, problem };
    struct Question {
        QString prompt;
        bool answered = false;
        std::optional<std::string> answer = {};
    };

    void write(Voice voice, const QString& text);
    void echo(const std::string& command);
    void evaluate(const std::string& command);
    void enter_line();
    bool handle_key(const QKeyEvent& key);
    void escape();
    void recall(int step);
    void complete();
    std::vector<std::string> completions(const std::string& word, bool is_command);
    void update_prompt();
    void update_usage();
    void follow_preferences();
    void unfold();

    Editor& editor_;
    Interpreter& interpreter_;
    QPlainTextEdit* transcript_;
    QLabel* prompt_;
    QLineEdit* line_;
    QLabel* usage_;
    QToolButton* fold_;

    std::deque<std::function<void()>> waiting_;
    bool busy_ = false;
    QTimer patience_;           ///< runs out when a command has taken long enough to say so
    bool line_is_open_ = false; ///< the transcript's last line has had no newline yet
    std::string unfinished_;    ///< the lines so far of a command with an open brace
    Question* question_ = nullptr;
    QStringList history_;
    int recalled_ = 0; ///< an index into the history, or its size for the line being typed
    QString typed_;
    Subscription subscription_;
};

} // namespace mortise
