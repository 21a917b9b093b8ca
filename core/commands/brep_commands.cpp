#include "mortise/commands/command.h"
#include "mortise/edit/objects.h"
#include "mortise/math/text.h"
#include "mortise/nurbs/survey.h"
#include "mortise/primitives/brep.h"

#include <fmt/core.h>

namespace mortise {
namespace {

std::string plate_mode(Call& call, const ObjectPtr& object, const BrepSolid& brep) {
    if (!brep.is_plate())
        throw Error(
            fmt::format("{} is closed, so it is a solid and has no plate mode", object->name()));
    PlateMode plate = brep.plate();
    if (call.arguments.size() == 2)
        return fmt::format("{:.10g} {}", plate.thickness / call.unit(),
                           plate.cosine ? "cos" : "nocos");
    for (const std::string& word : std::span(call.arguments).subspan(2)) {
        const std::optional<double> thickness = parse_number(word);
        if (word == "cos" || word == "nocos")
            plate.cosine = word == "cos";
        else if (thickness && *thickness >= 0 && *thickness * call.unit() <= 1e30)
            plate.thickness = *thickness * call.unit();
        else
            throw UsageError(fmt::format("\"{}\" is neither a thickness nor cos or nocos", word));
    }
    Body body = object->body();
    body.primitive = brep.with_plate(plate);
    call.edit([&](Database& database) {
        require_unchanged(database, *object);
        database.put(object->with_body(body));
    });
    return {};
}

std::string brep(Call& call) {
    const ObjectPtr object = call.database().at(call.arguments[0]);
    if (object->type_name() != "brep")
        throw Error(fmt::format("{} is not a brep, but a {}", object->name(), object->type_name()));
    const auto* const solid = dynamic_cast<const BrepSolid*>(object->primitive().get());
    const std::string problem = solid ? solid->problem({}) : object->why_not_drawable();
    const std::string action = call.arguments.size() > 1 ? call.arguments[1] : "info";
    if (action != "plate_mode" && call.arguments.size() > 2) throw UsageError();
    if (!solid || !problem.empty()) throw Error(fmt::format("{}: {}", object->name(), problem));

    if (action == "plate_mode") return plate_mode(call, object, *solid);
    if (action == "info") return nurbs::summary(solid->brep(), call.unit());
    if (action == "solid") return solid->is_plate() ? "0" : "1";
    if (action != "valid") throw UsageError(fmt::format("there is no action {}", action));
    std::string faults;
    for (const std::string& fault : nurbs::faults(solid->brep())) faults += "\n" + fault;
    if (!faults.empty()) throw Error(fmt::format("{} is not valid:{}", object->name(), faults));
    return fmt::format("{} is a valid {}", object->name(), solid->is_plate() ? "plate" : "solid");
}

constexpr Command commands[] = {
    {"brep", "NAME [info | valid | solid | plate_mode [THICKNESS] [cos|nocos]]",
     "Describes or checks a brep, or sets its plate mode.\n"
     "`info` counts its parts. `valid` fails with a list of its faults, if it has any. `solid` "
     "gives 1 if it is closed, and 0 if it is a plate. `plate_mode` gives or sets a plate's "
     "thickness in the working unit, and whether a slanting ray passes through more of it (`cos`, "
     "the default) or not.",
     brep, 1, 4},
};

} // namespace

CommandGroup brep_commands() {
    return {"NURBS", commands};
}

} // namespace mortise
