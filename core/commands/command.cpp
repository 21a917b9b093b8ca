#include "mortise/commands/command.h"

#include "mortise/commands/interpreter.h"
#include "mortise/math/text.h"

#include <fmt/core.h>
#include <tcl.h>

#include <algorithm>
#include <array>
#include <numeric>

namespace mortise {
namespace {

/// The fewest insertions, deletions, replacements and swaps of neighbours between two words.
std::size_t edit_distance(std::string_view a, std::string_view b) {
    std::vector<std::size_t> before(b.size() + 1);
    std::vector<std::size_t> last(b.size() + 1);
    std::vector<std::size_t> row(b.size() + 1);
    std::iota(row.begin(), row.end(), 0);
    for (std::size_t i = 1; i <= a.size(); ++i) {
        before.swap(last);
        last.swap(row);
        row[0] = i;
        for (std::size_t j = 1; j <= b.size(); ++j) {
            row[j] = std::min({last[j] + 1, row[j - 1] + 1, last[j - 1] + (a[i - 1] != b[j - 1])});
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                row[j] = std::min(row[j], before[j - 2] + 1);
        }
    }
    return row.back();
}

} // namespace

std::span<const CommandGroup> command_groups() {
    static const std::array groups{
        // Those that change the model
        create_commands(),
        change_commands(),
        compose_commands(),
        shape_commands(),
        outline_commands(),
        property_commands(),
        brep_commands(),
        edit_state_commands(),
        facet_commands(),
        document_commands(),
        exchange_commands(),
        // Those that change the picture
        display_commands(),
        view_commands(),
        // Those that ask
        query_commands(),
        contact_commands(),
        explain_commands(),
        ray_commands(),
        analysis_commands(),
        general_commands(),
    };
    return groups;
}

bool Call::take_flag(std::string_view flag) {
    const auto found = std::ranges::find(arguments, flag);
    if (found == arguments.end()) return false;
    arguments.erase(found);
    return true;
}

std::vector<double> Call::numbers(std::size_t first, std::size_t fewest, std::size_t most) const {
    std::vector<double> all;
    try {
        for (std::size_t i = first; i < arguments.size(); ++i)
            for (const double number : require_numbers(arguments[i])) all.push_back(number);
    } catch (const Error& error) {
        throw UsageError(error.what());
    }
    if (all.size() < fewest || all.size() > most) throw UsageError();
    return all;
}

std::vector<double> Call::take_numbers(std::string_view flag, std::size_t count) {
    const auto found = std::ranges::find(arguments, flag);
    if (found == arguments.end()) return {};
    Call option{interpreter, editor, name, {}};
    auto next = found + 1;
    while (next != arguments.end() && option.numbers(0, 0, count).size() < count)
        option.arguments.push_back(*next++);
    arguments.erase(found, next);
    return option.numbers(0, count, count);
}

int Call::integer(std::size_t index, int least, int most) const {
    const std::optional<std::int64_t> number = parse_integer(arguments[index]);
    if (!number || *number < least || *number > most)
        throw UsageError(fmt::format("\"{}\" is not a whole number from {} to {}", arguments[index],
                                     least, most));
    return static_cast<int>(*number);
}

std::string Call::ask_for(std::size_t index, std::string_view what) {
    while (index >= arguments.size()) {
        const std::optional<std::string> answer = interpreter.ask(fmt::format("Enter {}: ", what));
        if (!answer) throw UsageError(fmt::format("it needs {}", what));
        for (std::string& word : split_list(*answer)) arguments.push_back(std::move(word));
    }
    return arguments[index];
}

void Call::edit(const std::function<void(Database&)>& change) const {
    const bool was_recording = editor.document.journal_problem().empty();
    editor.document.edit(fmt::format("{} {}", name, arguments.empty() ? "" : arguments[0]), change);
    if (const std::string& problem = editor.document.journal_problem();
        was_recording && !problem.empty())
        warn(fmt::format("a crash would lose this edit, so save soon: {}", problem));
}

void Call::warn(std::string_view message) const {
    editor.frontend.warn(fmt::format("{}: {}", name, message));
}

const Command* find_command(std::string_view name) {
    for (const CommandGroup& group : command_groups())
        for (const Command& command : group.commands)
            if (command.name == name) return &command;
    return nullptr;
}

std::string usage_of(const Command& command) {
    return std::string(command.name) + (command.usage.empty() ? "" : " ") +
           std::string(command.usage);
}

std::string command_reference() {
    std::string page =
        "# Commands\n\n"
        "<!-- Made by `help -markdown`; edit the texts in core/commands. -->\n\n"
        "The console and [`mortise -c`](command-line.md) speak MGED's language, on Tcl 8.6. "
        "Lengths are in the working unit unless a command says millimetres, and angles in degrees. "
        "Where a command takes several objects, a pattern such as `*.r` stands for the names that "
        "match, until `set glob_compat_mode 0`. Each command that changes the database is "
        "[one edit](editing.md), made whole or not at all.\n\n"
        "A running script can be stopped, except while it waits in `exec` or reads a channel. A "
        "word or a result may have 500 MB. A script that makes Tcl run out of memory, or makes a "
        "value of 2 GB, ends the program as a crash does; `recover` then has the edits made in a "
        "window or at a prompt.\n";
    for (const CommandGroup& group : command_groups()) {
        page += fmt::format("\n## {}\n", group.title);
        for (const Command& command : group.commands) {
            std::string text(command.help);
            std::ranges::replace(text, '\n', ' ');
            page += fmt::format("\n### {}\n\n`{}`\n\n{}\n", command.name, usage_of(command), text);
        }
    }
    return page;
}

std::string nearest_name(std::string_view word, std::span<const std::string> candidates) {
    std::string nearest;
    std::size_t least = std::min<std::size_t>(word.size() / 3 + 2, 4);
    for (const std::string& candidate : candidates) {
        if (word.size() >= candidate.size() + least || candidate.size() >= word.size() + least)
            continue;
        const std::size_t distance = edit_distance(word, candidate);
        if (distance < least && distance < word.size()) {
            least = distance;
            nearest = candidate;
        }
    }
    return nearest;
}

std::vector<std::string> matching_names(const Database& database, const std::string& pattern) {
    std::vector<std::string> names;
    for (const ObjectPtr& object : database.objects())
        if (!object->hidden() && Tcl_StringMatch(object->name().c_str(), pattern.c_str()))
            names.push_back(object->name());
    return names;
}

} // namespace mortise
