#pragma once

#include "mortise/commands/command.h"

#include <functional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

struct Tcl_Interp;

namespace mortise {

struct Reply {
    bool ok = true;
    std::string text; ///< the result, or the cause of the failure
};

/// Throws Error for more text than may pass to or from Tcl, which ends the program at 2 GB.
void require_tcl_can_hold(std::size_t bytes);

/// Tcl 8.6 with the commands of command_groups(), acting on one editor. All text is UTF-8.
/// It belongs to the thread that made it.
class Interpreter {
public:
    explicit Interpreter(Editor& editor);
    Interpreter(const Interpreter&) = delete;
    Interpreter& operator=(const Interpreter&) = delete;
    ~Interpreter();

    /// Evaluates Tcl, stopping at the first failure.
    Reply run(std::string_view script);
    /// The same among the variables of the procedure that is running, for a command's script.
    Reply run_here(std::string_view script);
    /// Runs one command whose words are taken as they are, with nothing substituted.
    Reply run_words(std::span<const std::string> words);

    /// Runs a script as if it were typed, a complete command at a time: each result is printed,
    /// and a failure is reported with its line number and passed over. `next_line` gives nothing
    /// at the end. Stops early at `quit` or interrupt(). Returns whether every command succeeded.
    bool run_lines(const std::function<std::optional<std::string>()>& next_line);
    /// The same for a script that is at hand.
    bool run_lines(std::string_view script);

    /// What a command lacks, from the user, or else from the next line of the script as in MGED.
    /// Nothing if there is none, or that line is a command.
    std::optional<std::string> ask(std::string_view prompt);

    /// Whether no brace, bracket or quote is left open.
    static bool is_complete(std::string_view script);
    /// Of Mortise, of Tcl and of the user's procedures, in order.
    std::vector<std::string> command_names();

    /// Makes the running script fail at its next command, past any `catch`.
    void interrupt();
    /// The same, and quitting() holds from then on.
    void quit();
    bool quitting() const { return quitting_; }

private:
    struct Bridge;
    struct Child;
    class ScriptLines;

    Reply evaluate(std::string_view script, int flags);
    std::string call(const Command& command, std::vector<std::string> arguments);
    void expand_patterns(const Command& command, std::vector<std::string>& arguments);

    Editor& editor_;
    Tcl_Interp* tcl_;
    ScriptLines* script_ = nullptr;
    int depth_ = 0; ///< of run() within run()
    bool interrupted_ = false;
    bool quitting_ = false;
    std::int64_t exit_status_ = 0;
};

} // namespace mortise
