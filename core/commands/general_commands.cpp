#include "mortise/commands/interpreter.h"
#include "mortise/edit/deviation.h"
#include "mortise/math/text.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

namespace mortise {
namespace {

/// As MGED prints it after a tolerance.
std::string unit_in_capitals(double millimetres) {
    constexpr std::array<std::pair<std::string_view, std::string_view>, 9> names{
        {{"um", "MICROMETERS"},
         {"mm", "MILLIMETERS"},
         {"cm", "CENTIMETERS"},
         {"m", "METERS"},
         {"km", "KILOMETERS"},
         {"in", "INCHES"},
         {"ft", "FEET"},
         {"yd", "YARDS"},
         {"mi", "MILES"}}};
    std::string name = unit_name(millimetres);
    for (const auto& [brief, full] : names)
        if (brief == name) return std::string(full);
    return name;
}

std::string describe(const Tolerance& tolerance, double unit) {
    const auto length = [&](double millimetres) {
        return fmt::format("{:g} {}", millimetres / unit, unit_in_capitals(unit));
    };
    const auto unless_off = [](double value, const std::string& text) {
        return value > 0 ? text : "None";
    };
    const long seconds = std::lround(tolerance.normal * 3600);
    return fmt::format(
        "Current tolerance settings are:\n    abs {}\n    rel {}\n    norm {}\n    dist {}",
        unless_off(tolerance.absolute, length(tolerance.absolute)),
        unless_off(tolerance.relative,
                   fmt::format("{:g} ({:g}%)", tolerance.relative, tolerance.relative * 100)),
        unless_off(tolerance.normal,
                   fmt::format("{:g} degrees ({} deg {} min {} sec)", tolerance.normal,
                               seconds / 3600, seconds / 60 % 60, seconds % 60)),
        length(tolerance.distance));
}

double& tolerance_named(Tolerance& tolerance, const std::string& key) {
    if (key == "abs") return tolerance.absolute;
    if (key == "rel") return tolerance.relative;
    if (key == "norm") return tolerance.normal;
    if (key == "dist") return tolerance.distance;
    throw UsageError(fmt::format("there is no tolerance \"{}\"", key));
}

std::string tolerances(Call& call) {
    Tolerance tolerance = *call.editor.tolerance;
    const std::vector<std::string>& words = call.arguments;
    const auto scale = [&](const std::string& key) {
        return key == "abs" || key == "dist" ? call.unit() : 1;
    };
    if (words.empty()) return describe(tolerance, call.unit());
    double limit = *call.editor.facet_limit;
    const auto named = [&](const std::string& key) -> double& {
        return key == "limit" ? limit : tolerance_named(tolerance, key);
    };
    if (words.size() == 1) return fmt::format("{:.12g}", named(words[0]) / scale(words[0]));
    if (words.size() % 2 != 0) throw UsageError();

    for (std::size_t i = 0; i < words.size(); i += 2) {
        double& value = named(words[i]);
        value = std::max(require_number(words[i + 1]), 0.0) * scale(words[i]);
        if (!std::isfinite(value)) throw Error(fmt::format("{} is too large", words[i]));
    }
    if (tolerance.relative > 1) throw Error("rel is a fraction, from 0 to 1");
    if (tolerance.normal > 90) throw Error("norm is an angle, from 0 to 90 degrees");
    if (tolerance.distance <= 0) throw Error("dist must be positive");
    if (limit < 1 || limit > most_facet_limit)
        throw Error(fmt::format("limit is a number of facets, from 1 to {:.0f}", most_facet_limit));
    call.editor.facet_limit.set(limit);
    call.editor.tolerance.set(tolerance);
    return {};
}

std::string units(Call& call) {
    const bool brief = call.take_flag("-s");
    if (call.arguments.size() > 1) throw UsageError();
    if (!call.arguments.empty()) {
        const std::optional<double> unit = parse_unit(call.arguments[0]);
        if (!unit)
            throw Error(fmt::format("\"{}\" is no unit of length; try mm, cm, m, in or ft",
                                    call.arguments[0]));
        call.edit([&](Database& database) { set_millimetres_per_unit(database, *unit); });
        return {};
    }
    const std::string name = unit_name(call.unit());
    return brief ? name
                 : fmt::format("You are editing in '{0}'.  1 {0} = {1:g} mm", name, call.unit());
}

std::string preference(Call& call) {
    for (const auto& [name, member] : preference_names) {
        if (name != call.arguments[0]) continue;
        Preferences preferences = *call.editor.preferences;
        if (call.arguments.size() == 1) return preferences.*member ? "on" : "off";
        preferences.*member = parse_flag(call.arguments[1]);
        call.editor.preferences.set(preferences);
        return {};
    }
    throw UsageError();
}

std::string help(Call& call) {
    if (call.take_flag("-markdown")) return command_reference();
    std::string text;
    for (const std::string& name : call.arguments) {
        const Command* command = find_command(name);
        if (!command) throw Error(fmt::format("there is no help on \"{}\"", name));
        text += fmt::format("usage: {}\n{}\n", usage_of(*command), command->help);
    }
    if (!text.empty()) return text;

    for (const CommandGroup& group : command_groups()) {
        text += fmt::format("{}\n", group.title);
        for (const Command& command : group.commands)
            text += fmt::format("  {:<12}{}\n", command.name,
                                command.help.substr(0, command.help.find('\n')));
    }
    return text + "\"help COMMAND\" says more. All of Tcl 8.6 works here too.";
}

std::string wait_for_jobs(Call& call) {
    JobQueue& jobs = call.editor.jobs;
    call.editor.frontend.wait_until(jobs, [&] { return jobs.idle(); });
    return {};
}

std::string screengrab(Call& call) {
    const bool whole_window = call.take_flag("-w");
    if (call.arguments.size() != 1) throw UsageError();
    call.editor.frontend.save_picture(call.arguments[0], whole_window);
    return {};
}

std::string quit(Call& call) {
    const bool force = call.take_flag("-f");
    if (!call.arguments.empty()) throw UsageError();
    if (force || call.editor.frontend.may_quit()) call.interpreter.quit();
    return {};
}

constexpr std::array commands{
    Command{.name = "units",
            .usage = "[-s | UNIT]",
            .help = "Set or print the unit in which lengths are typed and shown.\n"
                    "-s prints its name alone. The geometry does not change.",
            .run = units},
    Command{.name = "tol",
            .usage = "[abs|rel|norm|dist|limit [VALUE]]...",
            .help = "Set or print the tolerances.\n"
                    "Facets keep within a distance (abs), a fraction of each primitive's size "
                    "(rel) and an angle in degrees (norm) of the true surface. The strictest "
                    "applies, and 0 turns one off. Surfaces closer than dist count as one. An "
                    "evaluation that would need more facets than limit is refused.",
            .run = tolerances},
    Command{.name = "pref",
            .usage = "dark|grid|edges|occlusion|back_faces|four_views|snap|trackpad|tree|inspector|"
                     "console [on|off]",
            .help = "Set or print a preference of the window.",
            .run = preference,
            .fewest_arguments = 1,
            .most_arguments = 2},
    Command{.name = "help",
            .usage = "[COMMAND... | -markdown]",
            .help = "List the commands, or explain some.\n-markdown prints the whole reference.",
            .run = help},
    Command{.name = "wait",
            .usage = "",
            .help = "Return when the background jobs are done and their results are drawn.",
            .run = wait_for_jobs,
            .most_arguments = 0},
    Command{.name = "screengrab",
            .usage = "[-w] FILE.png",
            .help = "Save a picture of the viewport, or with -w of the whole window.",
            .run = screengrab},
    Command{.name = "quit",
            .usage = "[-f]",
            .help =
                "End the program; with -f, without asking about unsaved work.\n"
                "`exit` does the same as quit, and with a number other than 0 counts as a failure.",
            .run = quit},
};

} // namespace

CommandGroup general_commands() {
    return {"Settings and the program", commands};
}

} // namespace mortise
