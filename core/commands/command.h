#pragma once

#include "mortise/edit/editor.h"
#include "mortise/math/error.h"

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace mortise {

class Interpreter;

/// Thrown for arguments of the wrong form. The user is shown the command's usage after it.
class UsageError : public Error {
public:
    explicit UsageError(const std::string& cause = {}) : Error(cause) {}
};

/// One use of a command.
struct Call {
    Interpreter& interpreter;
    Editor& editor;
    std::string_view name;
    std::vector<std::string> arguments; ///< without the command's name

    const Database& database() const { return editor.document.database(); }
    /// The millimetres in the working unit.
    double unit() const { return millimetres_per_unit(database()); }

    /// Removes the argument that is exactly `flag`, and says whether there was one.
    bool take_flag(std::string_view flag);
    /// The arguments from `first` on. Each may be a list, so `1 2 3` and `{1 2 3}` are the same.
    /// Throws UsageError unless there are from `fewest` to `most` numbers.
    std::vector<double> numbers(std::size_t first, std::size_t fewest, std::size_t most) const;
    /// Removes `flag` and the `count` numbers after it, which may be one list. Empty if the flag
    /// is absent. Throws UsageError if the numbers are.
    std::vector<double> take_numbers(std::string_view flag, std::size_t count);
    /// Throws UsageError unless the argument is a whole number in this range.
    int integer(std::size_t index, int least, int most) const;
    /// Asks the user until there is such an argument. Throws UsageError if there is no answer.
    std::string ask_for(std::size_t index, std::string_view what);

    /// Makes `change` one step of the history, named after this call.
    void edit(const std::function<void(Database&)>& change) const;
    /// For what the command passes over without failing.
    void warn(std::string_view message) const;
};

inline constexpr std::size_t any_number = SIZE_MAX;

struct Command {
    std::string_view name;
    std::string_view usage; ///< the arguments alone, such as `[-n] OBJECT...`
    /// Its first line is the summary in the list of commands; any others give the details.
    std::string_view help;
    /// Returns the Tcl result. Throws Error, UsageError or Cancelled.
    std::string (*run)(Call& call) = nullptr;
    std::size_t fewest_arguments = 0;
    std::size_t most_arguments = any_number;
    /// From this argument on, while `glob_compat_mode` is set, a pattern such as `*.r` stands for
    /// the names that match it. One that matches nothing, or is itself a name, is left alone.
    std::size_t first_pattern = any_number;
};

/// The commands on one topic, which `help` lists together.
struct CommandGroup {
    std::string_view title;
    std::span<const Command> commands;
};

// Each is defined in the file of its name, and listed in command_groups().
CommandGroup analysis_commands();
CommandGroup brep_commands();
CommandGroup change_commands();
CommandGroup compose_commands();
CommandGroup contact_commands();
CommandGroup create_commands();
CommandGroup display_commands();
CommandGroup document_commands();
CommandGroup edit_state_commands();
CommandGroup exchange_commands();
CommandGroup explain_commands();
CommandGroup facet_commands();
CommandGroup general_commands();
CommandGroup outline_commands();
CommandGroup property_commands();
CommandGroup query_commands();
CommandGroup ray_commands();
CommandGroup shape_commands();
CommandGroup view_commands();

std::span<const CommandGroup> command_groups();
/// Null if there is none.
const Command* find_command(std::string_view name);
/// The name and the arguments, as one line.
std::string usage_of(const Command& command);

/// The manual page of all commands, in Markdown.
std::string command_reference();

/// The candidate that `word` is most likely a mistyping of; empty if none is near.
std::string nearest_name(std::string_view word, std::span<const std::string> candidates);

/// The names of the objects, hidden ones aside, that match a pattern with `*`, `?` or `[a-z]`.
std::vector<std::string> matching_names(const Database& database, const std::string& pattern);

} // namespace mortise
