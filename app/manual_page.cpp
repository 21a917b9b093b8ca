#include "manual_page.h"

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <fmt/core.h>

namespace mortise {
namespace {

constexpr std::string_view description = R"(.SH DESCRIPTION
Mortise opens BRL\-CAD databases, and builds solids from primitives and booleans, by mouse or by
MGED's commands.
Only the editor needs a display.
.PP
An \fIOBJECT\fR is a name, or a path such as /all/cab/door.r.
Lengths are in millimetres, whatever unit the database is edited in.
Results go to standard output; warnings and errors go to standard error.
)";

constexpr std::string_view ending = R"(.SH EXIT STATUS
0 if all was done, 1 if something failed, and 2 for wrong usage.
.SH ENVIRONMENT
.TP
.B MORTISE_MODULES
The folder of the modules that read STEP, IGES and 3MF, if they are not where they were installed.
.SH FILES
.TP
.I ~/.config/mortise
The window's settings.
.TP
.I ~/.local/state/mortise/journals
Edits that were not saved, which the command \fBrecover\fR brings back.
.SH EXAMPLES
.nf
mortise \-c part.g in ball.s sph 0 0 0 10
mortise convert part.g part.stl \-\-norm 5
mortise render part.g \-o part.png \-s 1024
echo 0 0 \-50 0 0 1 | mortise shoot part.g
.fi
.SH SEE ALSO
The manual in \fI/usr/share/doc/mortise\fR, and the command \fBhelp\fR in the console.
)";

std::string escaped(std::string_view text) {
    std::string roff = "\\&";
    for (const char letter : text)
        roff += letter == '-' ? "\\-" : letter == '\\' ? "\\e" : std::string(1, letter);
    return roff;
}

std::string synopsis(const CLI::App& command) {
    std::string line = fmt::format(".br\n\\fBmortise {}\\fR", command.get_name());
    for (const CLI::Option* option : command.get_options()) {
        const std::string name = escaped(option->get_name());
        if (!option->get_required()) {
            if (option->get_positional()) line += fmt::format(" [\\fI{}\\fR...]", name);
        } else if (option->get_positional()) {
            line += fmt::format(" \\fI{}\\fR", name);
        } else {
            line += fmt::format(" \\fB{}\\fR \\fI{}\\fR", name, option->get_type_name());
        }
    }
    return line + " [\\fIOPTION\\fR...]\n";
}

std::string options_of(const CLI::App& command) {
    std::string list;
    for (const CLI::Option* option : command.get_options()) {
        const bool is_repeated_help = command.get_parent() && option == command.get_help_ptr();
        if (option->get_group().empty() || is_repeated_help) continue;
        const std::string name = escaped(option->get_name(false, true));
        list += option->get_positional()
                    ? fmt::format(".TP\n\\fI{}\\fR\n", option->get_name())
                    : fmt::format(".TP\n\\fB{}\\fR \\fI{}\\fR\n", name,
                                  option->get_type_size() > 0 ? option->get_type_name() : "");
        list += escaped(option->get_description()) + ".\n";
    }
    return list;
}

} // namespace

std::string manual_page(const CLI::App& app) {
    const std::vector<const CLI::App*> commands = app.get_subcommands({});
    std::string page = fmt::format(R"(.TH MORTISE 1 "" "{}"
.SH NAME
mortise \- CSG solid editor for BRL\-CAD databases
.SH SYNOPSIS
\fBmortise\fR [\fIFILE\fR] [\fB\-\-script\fR \fIS\fR]
.br
\fBmortise \-c\fR \fIFILE\fR [\fICOMMAND ARG\fR...]
)",
                                   app.version());
    for (const CLI::App* command : commands) page += synopsis(*command);
    page += fmt::format("{}.SH OPTIONS\n{}.SH COMMANDS\n", description, options_of(app));
    for (const CLI::App* command : commands)
        page += fmt::format(".SS {}\n{}.\n{}", command->get_name(),
                            escaped(command->get_description()), options_of(*command));
    return page + std::string(ending);
}

} // namespace mortise
