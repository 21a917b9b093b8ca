#include "batch.h"

#include "mortise/commands/interpreter.h"
#include "mortise/edit/journal.h"
#include "mortise/edit/playback.h"
#include "mortise/io/text.h"
#include "mortise/widgets/explain_export.h"

#include <unistd.h>

#include <QGuiApplication>
#include <QLoggingCategory>
#include <array>
#include <clocale>
#include <iostream>
#include <iterator>
#include <sstream>

namespace mortise {
namespace {

/// Standard input a line at a time, so that another program can hold a dialogue with this one.
class Terminal : public Frontend {
public:
    Editor editor{*this};

    bool is_interactive() const { return interactive_; }

    std::optional<std::string> ask(std::string_view prompt) override {
        return interactive_ ? next_line(prompt) : std::nullopt;
    }

    std::optional<std::string> next_line(std::string_view prompt) {
        std::string line;
        while (!std::getline(decoded_, line)) {
            if (interactive_ && std::cin) std::cerr << prompt << std::flush;
            std::string bytes;
            if (!std::getline(std::cin, bytes)) return std::nullopt;
            if (!std::cin.eof()) bytes += '\n';
            // In UTF-16 that byte may be half of any character, so the text must be had whole.
            if (bytes.find('\0') != std::string::npos || bytes.starts_with("\xFF\xFE") ||
                (bytes == "\n" && !interactive_ && std::cin.peek() == 0))
                bytes.append(std::istreambuf_iterator<char>(std::cin), {});
            const bool warned = guessed_;
            decoded_ = std::istringstream(decode_text(std::move(bytes), guessed_));
            if (guessed_ && !warned)
                print_warning("the script: " + std::string(guessed_encoding_warning));
        }
        return line;
    }

    void explain(const ExplainRequest& request) override {
        if (!request.film) return Frontend::explain(request);
        // Captions need Qt's fonts, though no display.
        std::array<std::string, 3> words{"mortise", "-platform", "offscreen"};
        std::array arguments{words[0].data(), words[1].data(), words[2].data()};
        int count = arguments.size();
        QLoggingCategory::setFilterRules("default.warning=false");
        const QGuiApplication fonts(count, arguments.data());
        std::setlocale(LC_NUMERIC, "C");
        debugger::write_pictures(editor, request);
    }

private:
    bool interactive_ = isatty(STDIN_FILENO) != 0;
    bool guessed_ = false;
    std::istringstream decoded_;
};

bool run_one(Interpreter& interpreter, Frontend& frontend, std::span<const std::string> words) {
    // As in MGED, a lone argument may be a whole line.
    const Reply reply =
        words.size() == 1 ? interpreter.run(words[0]) : interpreter.run_words(words);
    if (!reply.ok)
        frontend.warn(reply.text);
    else if (!reply.text.empty())
        frontend.print(reply.text + (reply.text.ends_with('\n') ? "" : "\n"));
    return reply.ok;
}

void save_or_keep_for_recovery(Document& document) {
    try {
        print_warnings(document.save(document.path()));
    } catch (const Error& error) {
        // A journal outlives its document if an exception is what ends it.
        document.keep_journal_in(default_journal_folder());
        const bool kept = !document.journal_folder().empty() && document.journal_problem().empty();
        throw Error(error.what() +
                    std::string(kept ? "; the command recover brings the edits back" : ""));
    }
}

} // namespace

ExitStatus run_batch(const std::string& path, std::span<const std::string> words) {
    if (file_stamp(path).empty()) write_database(new_database(), path);
    LoadedDatabase loaded = read_database(path);
    print_warnings(loaded.warnings);

    Terminal terminal;
    Editor& editor = terminal.editor;
    // A script can be run again, but typing cannot.
    if (words.empty() && terminal.is_interactive())
        editor.document.keep_journal_in(default_journal_folder());
    editor.open(std::move(loaded.database), path);
    Interpreter interpreter(editor);
    const bool succeeded =
        words.empty() ? interpreter.run_lines([&] { return terminal.next_line("mortise> "); })
                      : run_one(interpreter, terminal, words);

    if (const auto& pending = editor.document.pending())
        print_warning('"' + pending->label() + "\" was not accepted, and is not saved");
    if (editor.document.modified()) save_or_keep_for_recovery(editor.document);
    return succeeded ? done : failed;
}

} // namespace mortise
