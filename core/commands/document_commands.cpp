#include "mortise/commands/interpreter.h"
#include "mortise/edit/journal.h"
#include "mortise/edit/objects.h"
#include "mortise/math/text.h"
#include "mortise/model/hierarchy.h"

#include <fmt/core.h>

#include <array>
#include <climits>

namespace mortise {
namespace {

void warn_of(const Call& call, std::span<const std::string> warnings) {
    for (const std::string& warning : warnings) call.warn(warning);
}

LoadedDatabase read_in_background(Call& call, const std::string& path) {
    LoadedDatabase loaded;
    call.editor.run_job("Reading",
                        [&](Progress& progress) { loaded = read_database(path, progress); });
    warn_of(call, loaded.warnings);
    return loaded;
}

void require_database_ending(const std::string& path) {
    if (!has_database_ending(path)) throw Error(path + ": the name must end in .g or .asc");
}

/// Without a window, work is saved as MGED would have saved it. With one, the user decides.
void leave_document(Call& call, bool force) {
    Document& document = call.editor.document;
    if (force || !document.modified()) return;
    if (call.editor.frontend.has_window() || document.path().empty())
        throw Error("there are unsaved edits; save them first, or drop them with -f");
    warn_of(call, document.save(document.path()));
}

std::string open_database(Call& call) {
    const bool force = call.take_flag("-f");
    const std::vector<std::string>& words = call.arguments;
    if (words.empty()) return call.editor.document.path();
    if (words.size() > 2 || (words.size() == 2 && words[1] != "y" && words[1] != "n"))
        throw UsageError();
    const std::string& path = words[0];
    leave_document(call, force);
    if (words.size() == 2 && words[1] == "y" && file_stamp(path).empty()) {
        require_database_ending(path);
        write_database(new_database(), path);
    }
    call.editor.open(read_in_background(call, path).database, path);
    return {};
}

std::string close_database(Call& call) {
    const bool force = call.take_flag("-f");
    if (!call.arguments.empty()) throw UsageError();
    leave_document(call, force);
    call.editor.open(new_database(), {});
    return {};
}

std::string save(Call& call) {
    const bool overwrite = call.take_flag("-f");
    if (call.arguments.size() > 1) throw UsageError();
    Document& document = call.editor.document;
    if (!call.arguments.empty()) require_database_ending(call.arguments[0]);
    const std::string path = call.arguments.empty() ? document.path() : call.arguments[0];
    const auto in_background = [&](const std::function<void()>& write) {
        bool written = false;
        try {
            call.editor.run_job("Saving", [&](Progress&) {
                write();
                written = true;
            });
        } catch (const Cancelled&) {
            // Too late: the file has been replaced, and the document must know.
            if (!written) throw;
        }
    };
    warn_of(call, document.save(path, overwrite, in_background));
    return {};
}

std::string recover(Call& call) {
    const bool drop = call.take_flag("-d");
    const bool force = call.take_flag("-f");
    if (call.arguments.size() > 1 || (drop && call.arguments.empty())) throw UsageError();
    Document& document = call.editor.document;
    const std::vector<UnsavedWork> works = find_unsaved_work(
        document.journal_folder().empty() ? default_journal_folder() : document.journal_folder());
    if (works.empty()) {
        if (!call.arguments.empty()) throw Error("there is no unsaved work to recover");
        return {};
    }
    if (call.arguments.empty()) {
        std::string text;
        for (std::size_t index = 0; index < works.size(); ++index)
            text += fmt::format("{} {}\n", index + 1,
                                works[index].path.empty() ? "(untitled)" : works[index].path);
        return text;
    }

    const UnsavedWork& work = works[call.integer(0, 1, int(works.size())) - 1];
    if (!drop) {
        leave_document(call, force);
        const RecoveredWork recovered = read_unsaved_work(work);
        warn_of(call, recovered.saved.warnings);
        call.editor.open(recovered.saved.database, work.path);
        document.edit("recover", [&](Database& database) { database = recovered.edited; });
        if (call.editor.frontend.has_window())
            call.editor.show(default_objects(call.database()), {});
        // The old journal may only go once the work is safe in another.
        if (document.journal_folder().empty()) document.keep_journal_in(default_journal_folder());
        if (!document.journal_problem().empty()) return {};
    }
    discard(work);
    return {};
}

template <bool forward> std::string step_through_history(Call& call) {
    Document& document = call.editor.document;
    if (call.take_flag("-l")) {
        std::vector<std::string> labels;
        for (const History::Step& step :
             forward ? document.history().undone() : document.history().done())
            labels.push_back(step.label);
        return join_list(labels);
    }
    if (document.pending()) throw Error("an edit is under way; accept or reject it first");
    const int steps = call.arguments.empty() ? 1 : call.integer(0, 1, INT_MAX);
    forward ? document.redo(steps) : document.undo(steps);
    call.editor.selection.update([&](Selection& paths) {
        std::erase_if(
            paths, [&](const std::string& path) { return !object_at(document.database(), path); });
    });
    return {};
}

std::string transaction(Call& call) {
    Transaction whole(call.editor.document,
                      call.arguments.size() > 1 ? call.arguments[0] : "script");
    const Reply reply = call.interpreter.run_here(call.arguments.back());
    if (!reply.ok) throw Error(reply.text);
    if (!call.interpreter.quitting()) whole.commit();
    return reply.text;
}

std::string concatenate(Call& call) {
    MergeOptions options;
    options.as_suffix = call.take_flag("-s");
    call.take_flag("-p");
    options.take_title = call.take_flag("-t");
    options.take_units = call.take_flag("-u");
    options.take_colours = call.take_flag("-c");
    if (call.arguments.empty() || call.arguments.size() > 2) throw UsageError();
    if (call.arguments.size() == 2 && call.arguments[1] != "/") options.affix = call.arguments[1];
    const Database other = read_in_background(call, call.arguments[0]).database;
    std::vector<std::pair<std::string, std::string>> clashes;
    const Database before = call.database();
    call.edit([&](Database& database) { clashes = merge(database, other, options); });
    if (call.editor.frontend.has_window()) {
        std::vector<std::string> added = default_objects(call.database());
        std::erase_if(added, [&](const std::string& name) { return before.contains(name); });
        call.editor.show(added, call.editor.display->common_style().value_or(DisplayStyle{}));
    }
    for (const auto& [name, new_name] : clashes)
        call.warn(fmt::format("{} has become {}, since its name is taken", name, new_name));
    return {};
}

std::string keep(Call& call) {
    const bool alone = call.take_flag("-R");
    if (call.arguments.size() < 2) throw UsageError();
    const std::string& path = call.arguments[0];
    require_database_ending(path);
    const std::span<const std::string> objects = std::span(call.arguments).subspan(1);
    Database kept = extract(call.database(), alone ? objects.first(0) : objects);
    if (alone)
        for (const std::string& name : objects) kept.put(call.database().at(name));
    if (!file_stamp(path).empty()) {
        const Database added = std::exchange(kept, read_in_background(call, path).database);
        for (const ObjectPtr& object : added.objects())
            if (object->name() != global_name) kept.put(object);
        call.warn(path + " exists, and has been added to");
    }
    warn_of(call, write_database(kept, path));
    return {};
}

constexpr std::array commands{
    Command{.name = "opendb",
            .usage = "[-f] [FILE [y]]",
            .help = "Open a .g or .asc file, or print the name of the open one.\n"
                    "With y, a missing file is made. Without a window, unsaved edits are saved "
                    "first; in a window it refuses to lose them. -f drops them.",
            .run = open_database},
    Command{.name = "closedb",
            .usage = "[-f]",
            .help = "Start over with an empty, untitled database.\n"
                    "Unsaved edits are treated as by opendb.",
            .run = close_database},
    Command{.name = "save",
            .usage = "[-f] [FILE]",
            .help = "Save the database, or go on with it in another .g or .asc file.\n"
                    "Only with -f does it replace another file, or its own if something else has "
                    "changed that meanwhile.",
            .run = save},
    Command{.name = "recover",
            .usage = "[[-d | -f] NUMBER]",
            .help = "List the unsaved work that crashes left behind, or take one up again.\n"
                    "-d deletes it instead. -f drops the present unsaved edits.",
            .run = recover},
    Command{.name = "undo",
            .usage = "[-l | COUNT]",
            .help = "Take back the last edit, or several.\n-l lists them, the oldest first.",
            .run = step_through_history<false>,
            .most_arguments = 1},
    Command{.name = "redo",
            .usage = "[-l | COUNT]",
            .help = "Make an undone edit again, or several.\n-l lists them.",
            .run = step_through_history<true>,
            .most_arguments = 1},
    Command{.name = "transaction",
            .usage = "[LABEL] SCRIPT",
            .help = "Run a script as one edit, which is taken back whole if the script fails.\n"
                    "For example `transaction {source wheel.tcl}`.",
            .run = transaction,
            .fewest_arguments = 1,
            .most_arguments = 2},
    Command{.name = "dbconcat",
            .usage = "[-p | -s] [-t] [-u] [-c] FILE [AFFIX]",
            .help =
                "Add the objects of another database.\n"
                "AFFIX goes before each name, or with -s after it. A name that is taken gains a "
                "number. -t, -u and -c take over the title, units and colour table. A window shows "
                "what is new.",
            .run = concatenate},
    Command{.name = "keep",
            .usage = "[-R] FILE OBJECT...",
            .help =
                "Write objects and all that they need to a .g or .asc file, or add them to it.\n"
                "-R leaves out what they need.",
            .run = keep,
            .first_pattern = 1},
};

} // namespace

CommandGroup document_commands() {
    return {"Files and history", commands};
}

} // namespace mortise
