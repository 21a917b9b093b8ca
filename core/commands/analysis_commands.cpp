#include "mortise/commands/reporting.h"

#include <array>

namespace mortise {
namespace {

constexpr std::array commands{
    Command{.name = "report",
            .usage = "[text | list | csv | json | save FILE | close]",
            .help = "Give the newest table of findings, save it or close it.\n`list` gives a Tcl "
                    "list of rows. FILE ends in .csv, .json or .txt.",
            .run = act_on_report,
            .most_arguments = 2},
};

} // namespace

CommandGroup analysis_commands() {
    return {"Analysis", commands};
}

} // namespace mortise
