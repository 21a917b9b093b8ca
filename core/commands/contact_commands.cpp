#include "mortise/boolean/membership.h"
#include "mortise/boolean/non_regularized.h"
#include "mortise/commands/arguments.h"
#include "mortise/commands/command.h"
#include "mortise/edit/facetize.h"
#include "mortise/math/text.h"
#include "mortise/model/scene.h"

#include <fmt/core.h>

#include <array>

namespace mortise {
namespace {

/// Asks a question, as a job, about the objects that the first `count` arguments name.
template <class Question>
std::string ask(Call& call, std::string title, std::size_t count, const Question& question) {
    const Database database = call.database();
    const EvaluateOptions options = call.editor.evaluate_options();
    std::vector<SceneWarning> warnings;
    std::string answer;
    call.editor.run_job(std::move(title), [&](const Progress& progress) {
        std::vector<CsgTree> solids;
        for (std::size_t i = 0; i < count; ++i) {
            const Scene scene = expand(database, {&call.arguments[i], 1},
                                       {.tolerance = options.tolerance}, progress);
            warnings.insert(warnings.end(), scene.warnings.begin(), scene.warnings.end());
            solids.push_back(union_in_world(scene));
        }
        answer = question(solids, options, progress);
    });
    for (const SceneWarning& warning : warnings)
        call.editor.frontend.warn(fmt::format("{}: {}", warning.path, warning.message));
    return answer;
}

std::string find_contact(Call& call) {
    return ask(call, "Finding the contact", 2,
               [](auto& solids, const auto& options, auto& progress) {
                   return name_of(contact({solids[0]}, {solids[1]}, options, progress));
               });
}

std::string compare_solids(Call& call) {
    return ask(call, "Comparing solids", 2, [](auto& solids, const auto& options, auto& progress) {
        return is_same(solids[0], solids[1], options, progress) ? "1" : "0";
    });
}

std::string classify(Call& call) {
    const std::vector<double> numbers = call.numbers(1, 3, 6);
    if (numbers.size() % 3 != 0) throw UsageError("a point takes 3 numbers, and a segment 6");
    const double unit = call.unit();
    const LineSegment segment{checked_point(Vec3(numbers.data()) * unit),
                              checked_point(Vec3(&numbers[numbers.size() - 3]) * unit)};
    return ask(call, "Classifying", 1, [&](auto& solids, const auto& options, auto& progress) {
        const Classifier classifier(solids[0], options, progress);
        if (numbers.size() == 3) return std::string(name_of(classifier.classify(segment.from)));
        const double length = segment.length() / unit;
        std::vector<std::string> stretches;
        for (const auto& [from, to, membership] : classifier.classify(segment))
            stretches.push_back(
                fmt::format("{} {:.10g} {:.10g}", name_of(membership), from * length, to * length));
        return join_list(stretches);
    });
}

constexpr std::array commands{
    Command{.name = "contact",
            .usage = "OBJECT OBJECT",
            .help = "Say what two objects have in common: none, point, edge, face or volume.\n"
                    "What comes within the distance tolerance touches.",
            .run = find_contact,
            .fewest_arguments = 2,
            .most_arguments = 2},
    Command{.name = "classify",
            .usage = "OBJECT X Y Z [X Y Z]",
            .help = "Say whether a point is in, on or out of an object.\nFor two points, list the "
                    "stretches of the segment between them, with their distances from the first.",
            .run = classify,
            .fewest_arguments = 2},
    Command{.name = "same",
            .usage = "OBJECT OBJECT",
            .help = "Give 1 if two objects are the same solid, however they are built, or else 0.",
            .run = compare_solids,
            .fewest_arguments = 2,
            .most_arguments = 2},
};

} // namespace

CommandGroup contact_commands() {
    return {"Asking about solids", commands};
}

} // namespace mortise
