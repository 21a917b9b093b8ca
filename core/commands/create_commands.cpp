#include "mortise/commands/arguments.h"
#include "mortise/commands/interpreter.h"
#include "mortise/edit/facetize.h"
#include "mortise/edit/facetize_parts.h"
#include "mortise/edit/inside.h"
#include "mortise/edit/moving.h"
#include "mortise/edit/objects.h"
#include "mortise/io/object_text.h"
#include "mortise/math/text.h"
#include "mortise/model/resolver.h"
#include "mortise/primitives/forms.h"

#include <fmt/core.h>

#include <array>
#include <climits>

namespace mortise {
namespace {

std::string add_primitive(Call& call, const std::string& name, const PrimitivePtr& primitive) {
    call.edit([&](Database& database) {
        create(database, Object::make(name, Body::of(primitive)), *call.editor.tolerance);
    });
    if (call.editor.frontend.has_window()) call.editor.show({&name, 1}, {});
    return {};
}

[[noreturn]] void refuse_type(const std::string& type, const std::vector<std::string>& known) {
    const std::string nearest = nearest_name(type, known);
    throw Error(fmt::format("there is no type \"{}\"; {}", type,
                            nearest.empty() ? "there are " + join_list(known)
                                            : fmt::format("did you mean \"{}\"?", nearest)));
}

std::string type_in(Call& call) {
    if (call.take_flag("-t")) {
        std::string text;
        for (const Form& form : forms())
            text += fmt::format("{:<9}{:<28}{}\n", form.name, form.title, form.usage);
        return text;
    }
    const std::string name = call.ask_for(0, "the name of the primitive");
    require_new_name(call.database(), name);
    const Form* form = find_form(call.ask_for(1, "the type of the primitive"));
    if (!form) {
        std::vector<std::string> known;
        for (const Form& each : forms()) known.emplace_back(each.name);
        refuse_type(call.arguments[1], known);
    }
    for (;;) {
        const FormReply reply = fill_form(*form, std::span(call.arguments).subspan(2), call.unit());
        if (reply.primitive) {
            resolve_references(reply.primitive, call.database());
            return add_primitive(call, name, reply.primitive);
        }
        call.ask_for(call.arguments.size(), reply.prompt);
    }
}

std::string make(Call& call) {
    const std::vector<std::string_view> names = example_names();
    const std::vector<std::string> known(names.begin(), names.end());
    if (call.take_flag("-t")) return join_list(known);
    const std::vector<double> origin = call.take_numbers("-o", 3);
    const std::vector<double> size = call.take_numbers("-s", 1);
    if (call.arguments.size() != 2) throw UsageError();
    if (std::ranges::count(known, call.arguments[1]) == 0) refuse_type(call.arguments[1], known);
    if (!size.empty() && size[0] <= 0) throw UsageError("the size must be more than zero");
    const View& view = *call.editor.view;
    return add_primitive(
        call, call.arguments[0],
        make_example(call.arguments[1],
                     origin.empty() ? view.centre : Vec3(Vec3(origin.data()) * call.unit()),
                     size.empty() ? view.size / 2 : size[0] * call.unit()));
}

Token operator_in(const std::string& word) {
    if (const std::optional<Token> op = parse_operator(word)) return *op;
    throw UsageError(fmt::format("\"{}\" stands where u, - or + is needed", word));
}

std::vector<ListedMember> operators_and_members(const Call& call) {
    if (call.arguments.size() % 2 == 0) throw UsageError("each member needs an operator before it");
    std::vector<ListedMember> list;
    for (std::size_t index = 1; index < call.arguments.size(); index += 2)
        list.push_back({operator_in(call.arguments[index]), call.arguments[index + 1]});
    return list;
}

/// As in MGED, members that do not exist are passed over.
std::string add_existing(Call& call, const std::string& name, std::vector<ListedMember> list,
                         bool as_region) {
    const auto is_missing = [&](const ListedMember& entry) {
        return !call.database().contains(entry.member.name);
    };
    if (std::ranges::all_of(list, is_missing)) call.database().at(list.at(0).member.name);
    for (const ListedMember& entry : list)
        if (is_missing(entry))
            call.warn(fmt::format("skipped {}: there is no such object", entry.member.name));
    std::erase_if(list, is_missing);

    RegionDefaults defaults = call.editor.region_defaults;
    if (as_region && call.database().contains(name) && !call.database().at(name)->is_region())
        throw Error(fmt::format("{} is not a region; comb adds to any combination", name));
    call.edit([&](Database& database) {
        add_members(database, name, list);
        if (as_region) mark_as_region(database, name, true, defaults);
    });
    call.editor.region_defaults = defaults;
    return {};
}

std::string region(Call& call) {
    return add_existing(call, call.arguments[0], operators_and_members(call), true);
}

std::string group(Call& call) {
    std::vector<ListedMember> list;
    for (const std::string& name : std::span(call.arguments).subspan(1))
        list.push_back({Token::unite, name});
    return add_existing(call, call.arguments[0], std::move(list), false);
}

std::string instance(Call& call) {
    const Token op = call.arguments.size() > 2 ? operator_in(call.arguments[2]) : Token::unite;
    return add_existing(call, call.arguments[1], {{op, call.arguments[0]}}, false);
}

/// What -r and -c ask for.
std::optional<bool> take_region_flag(Call& call) {
    const bool region = call.take_flag("-r");
    const bool group = call.take_flag("-c") || call.take_flag("-g");
    if ((region && group) || call.arguments.empty()) throw UsageError();
    return region || group ? std::optional(region) : std::nullopt;
}

void set_region_flag(Call& call, bool region) {
    RegionDefaults defaults = call.editor.region_defaults;
    call.edit(
        [&](Database& database) { mark_as_region(database, call.arguments[0], region, defaults); });
    call.editor.region_defaults = defaults;
}

std::string combine_list(Call& call) {
    const bool must_be_new = call.take_flag("-S");
    const std::optional<bool> region = take_region_flag(call);
    if (!region && call.arguments.size() == 1) throw UsageError();
    const std::string& name = call.arguments[0];
    if (must_be_new) require_new_name(call.database(), name);
    Transaction whole(call.editor.document, "comb " + name);
    if (call.arguments.size() > 1) add_existing(call, name, operators_and_members(call), false);
    if (region) set_region_flag(call, *region);
    whole.commit();
    return {};
}

std::string combine_expression(Call& call) {
    const std::optional<bool> region = take_region_flag(call);
    if (!region && call.arguments.size() == 1) throw UsageError();
    const std::string& name = call.arguments[0];
    Transaction whole(call.editor.document, "c " + name);
    if (call.arguments.size() > 1)
        call.edit([&](Database& database) {
            const Combination tree =
                parse_expression(database, std::span(call.arguments).subspan(1));
            create(database, Object::make(name, Body::of(tree)), *call.editor.tolerance);
        });
    if (region) set_region_flag(call, *region);
    whole.commit();
    return {};
}

std::string region_defaults(Call& call) {
    RegionDefaults defaults = call.editor.region_defaults;
    if (call.arguments.empty())
        return fmt::format("ident {} air {} los {} material {}", defaults.region_id,
                           defaults.air_code, defaults.los, defaults.material_id);
    const std::array codes{&defaults.region_id, &defaults.air_code, &defaults.los,
                           &defaults.material_id};
    for (std::size_t index = 0; index < call.arguments.size(); ++index)
        *codes[index] = call.integer(index, 0, INT_MAX);
    if (defaults.air_code != 0) defaults.region_id = 0;
    call.editor.region_defaults = defaults;
    return {};
}

std::string copy_object(Call& call) {
    call.edit([&](Database& database) { copy(database, call.arguments[0], call.arguments[1]); });
    return {};
}

Vec3 axis_named(const std::string& name) {
    const std::size_t axis = std::string_view("xyzXYZ").find(name);
    if (name.size() != 1 || axis == std::string_view::npos)
        throw UsageError(fmt::format("\"{}\" is not x, y or z", name));
    return Vec3::Unit(Eigen::Index(axis % 3));
}

std::string mirror(Call& call) {
    const Vec3 point = take_vector(call, "-p").value_or(Vec3::Zero());
    Vec3 normal = take_vector(call, "-d").value_or(Vec3::UnitX());
    const std::vector<double> offset = call.take_numbers("-o", 1);
    for (const std::string axis : {"x", "y", "z"})
        if (call.take_flag('-' + axis)) normal = axis_named(axis);
    if (call.arguments.size() < 2 || call.arguments.size() > 3) throw UsageError();
    if (call.arguments.size() == 3) normal = axis_named(call.arguments[2]);
    const Vec3 on_plane = point + normal.normalized() * (offset.empty() ? 0 : offset[0]);
    const Mat4 motion = about(on_plane * call.unit(), reflection(normal));
    call.edit([&](Database& database) {
        create(database,
               moved(database.at(call.arguments[0]), motion)->with_name(call.arguments[1]),
               *call.editor.tolerance);
    });
    return {};
}

int whole_count(double number) {
    constexpr int most = 1'000'000;
    if (number < 1 || number > most || number != std::floor(number))
        throw UsageError(fmt::format("{} is not a whole number from 1 to {}", number, most));
    return int(number);
}

std::string clone(Call& call) {
    Mat4 mirroring = Mat4::Identity();
    if (const auto flag = std::ranges::find(call.arguments, "-m");
        call.arguments.end() - flag > 1) {
        const Vec3 normal = axis_named(flag[1]);
        call.arguments.erase(flag + 1);
        mirroring = about(normal * call.take_numbers("-m", 1)[0] * call.unit(), reflection(normal));
    }
    Vec3 step = take_vector(call, "-t").value_or(Vec3::Zero());
    Vec3 turn = take_vector(call, "-r").value_or(Vec3::Zero());
    const Vec3 pivot = take_vector(call, "-p", call.unit()).value_or(Vec3::Zero());
    const std::vector<double> increment = call.take_numbers("-i", 1);
    const std::vector<double> number = call.take_numbers("-n", 1);
    int count = number.empty() ? 1 : whole_count(number[0]);
    for (const auto& [flag, each] : {std::pair{"-a", &step}, {"-b", &turn}})
        if (const std::vector<double> total = call.take_numbers(flag, 4); !total.empty()) {
            count = whole_count(total[0]);
            *each = Vec3(&total[1]) / count;
        }
    if (call.arguments.size() != 1) throw UsageError();

    std::vector<Mat4> motions;
    for (int copy = 1; copy <= count; ++copy)
        motions.emplace_back(translation(copy * step * call.unit()) *
                             about(pivot, rotation(copy * turn)) * mirroring);
    std::vector<std::string> copies;
    call.edit([&](Database& database) {
        copies =
            clone_tree(database, call.arguments[0], motions,
                       increment.empty() ? 100 : whole_count(increment[0]), *call.editor.tolerance);
    });
    return join_list(copies);
}

std::string inside(Call& call) {
    const ObjectPtr outer = call.database().at(call.ask_for(0, "the name of the outer primitive"));
    if (!outer->primitive()) throw Error(outer->name() + " is not a primitive");
    require_possible(call.database(), outer->name(), outer->primitive(), *call.editor.tolerance);
    const std::string name = call.ask_for(1, "the name of the inner primitive");
    require_new_name(call.database(), name);
    const std::vector<std::string> walls = wall_names(*outer->primitive());
    for (std::size_t wall = 0; wall < walls.size(); ++wall)
        call.ask_for(2 + wall, "the thickness of " + walls[wall]);
    std::vector<double> thicknesses = call.numbers(2, 0, any_number);
    for (double& thickness : thicknesses) thickness *= call.unit();
    return add_primitive(call, name, inside_of(*outer->primitive(), thicknesses));
}

std::string put(Call& call) {
    call.edit([&](Database& database) {
        create(database, object_from_words(call.arguments[0], std::span(call.arguments).subspan(1)),
               *call.editor.tolerance);
    });
    return {};
}

std::string forward_to_command(Call& call) {
    if (call.arguments[0] == "version") return "5";
    if (call.arguments[0] == "match") {
        std::vector<std::string> names;
        for (const std::string& pattern : std::span(call.arguments).subspan(1))
            for (std::string& name : matching_names(call.database(), pattern))
                names.push_back(std::move(name));
        return join_list(names);
    }
    if (!find_command(call.arguments[0]))
        throw UsageError(fmt::format("there is no command \"{}\"", call.arguments[0]));
    const Reply reply = call.interpreter.run_words(call.arguments);
    if (!reply.ok) throw Error(reply.text);
    return reply.text;
}

std::string store_parts(Call& call, std::span<const std::string> objects, const std::string& name,
                        const PartingOptions& options) {
    FacetedParts parts;
    const auto work = [&, snapshot = call.database(),
                       evaluation = call.editor.evaluate_options()](Progress& progress) {
        parts = facetize_parts(snapshot, objects, name, evaluation, options, progress);
    };
    call.editor.run_job("Facetizing " + name, work);
    for (const std::string& warning : parts.warnings) call.warn(warning);
    call.edit([&](Database& database) {
        for (const ObjectPtr& object : parts.objects) {
            require_new_name(database, object->name());
            database.put(object);
        }
    });
    if (call.editor.frontend.has_window()) call.editor.show({&name, 1}, {});
    return {};
}

std::string store_facets(Call& call) {
    const bool as_nmg = call.take_flag("-n");
    const std::optional<PartingOptions> parting = take_parting_flags(call);
    if (as_nmg && parting) throw UsageError("-B makes bots, and does not go with -n");
    std::vector<std::string> objects = call.arguments;
    if (objects.size() < 2) throw UsageError();
    const auto exists = [&](const std::string& path) {
        return path.find('/') != std::string::npos || call.database().contains(path);
    };
    const auto new_name = exists(objects.front()) ? objects.end() - 1 : objects.begin();
    const std::string name = std::move(*new_name);
    objects.erase(new_name);
    require_new_name(call.database(), name);
    if (parting) return store_parts(call, objects, name, *parting);

    Facets facets;
    call.editor.run_job(
        "Facetizing " + name, [&, snapshot = call.database(),
                               options = call.editor.evaluate_options()](Progress& progress) {
            facets = facetize(snapshot, objects, as_nmg ? FacetForm::nmg : FacetForm::bot, options,
                              progress);
        });
    for (const std::string& warning : facets.warnings) call.warn(warning);
    return add_primitive(call, name, facets.primitive);
}

constexpr std::array commands{
    Command{.name = "in",
            .usage = "[NAME [TYPE [VALUE...]]]",
            .help = "Make a primitive from its measurements, asking for any that are missing.\n"
                    "`in -t` lists the types and their values. In a script, the lines that follow "
                    "are the answers.",
            .run = type_in},
    Command{.name = "make",
            .usage = "[-o X Y Z] [-s SIZE] NAME TYPE",
            .help = "Make a primitive of a ready-made shape.\n"
                    "It stands at the centre of the view and is half as wide, unless -o and -s say "
                    "otherwise. `make -t` lists the types.",
            .run = make},
    Command{.name = "put",
            .usage = "NAME TYPE [KEY VALUE]...",
            .help = "Make an object from the keys that `get` prints, in millimetres.",
            .run = put,
            .fewest_arguments = 2},
    Command{.name = "r",
            .usage = "REGION OP MEMBER [OP MEMBER]...",
            .help =
                "Make a region, or add members to one.\n"
                "OP is u for union, - for subtraction or + for intersection. Each u starts a "
                "new term, so `u a u b - c` does not cut c from a. A member that does not exist "
                "is skipped, with a warning.",
            .run = region,
            .fewest_arguments = 3},
    Command{.name = "g",
            .usage = "GROUP MEMBER...",
            .help = "Make a group, or add members to one.",
            .run = group,
            .fewest_arguments = 2,
            .first_pattern = 1},
    Command{.name = "comb",
            .usage = "[-c | -r] [-S] NAME [OP MEMBER]...",
            .help = "Make a combination, or add members to one, as `r` does.\n"
                    "-r makes it a region and -c a plain combination. With -S it must be new.",
            .run = combine_list},
    Command{.name = "c",
            .usage = "[-c | -r] NAME [EXPRESSION]",
            .help = "Make a combination from an expression with brackets.\n"
                    "In `(a u b) - c + d`, + binds tightest; u and - go from left to right. -r "
                    "makes it a region and -c a plain combination, also if it exists.",
            .run = combine_expression},
    Command{.name = "i",
            .usage = "OBJECT COMBINATION [OP]",
            .help = "Add an instance of an object to a combination.",
            .run = instance,
            .fewest_arguments = 2,
            .most_arguments = 3},
    Command{.name = "regdef",
            .usage = "[ID [AIR [LOS [MATERIAL]]]]",
            .help = "Set or print the codes that the next new region gets.",
            .run = region_defaults,
            .most_arguments = 4},
    Command{.name = "cp",
            .usage = "FROM TO",
            .help = "Copy one object; a combination's copy has the same members.",
            .run = copy_object,
            .fewest_arguments = 2,
            .most_arguments = 2},
    Command{.name = "clone",
            .usage = "[-n N] [-t X Y Z] [-r X Y Z] [-p X Y Z] [-a N X Y Z] [-b N X Y Z] "
                     "[-m AXIS AT] [-i STEP] OBJECT",
            .help =
                "Copy a whole tree, down to its primitives, and return the new names.\n"
                "Each of the N copies is moved by -t and turned by -r, about the point -p, from "
                "the one before. -a and -b share a whole move or turn among N copies. -m mirrors "
                "them. The first number in a name goes up by STEP, or 100; in a group's, by 1.",
            .run = clone},
    Command{.name = "mirror",
            .usage = "[-p X Y Z] [-d X Y Z] [-o OFFSET] FROM TO [x|y|z]",
            .help = "Make a mirror image.\n"
                    "The plane goes through the origin or -p, moved by -o along its normal, which "
                    "is an axis or -d.",
            .run = mirror},
    Command{.name = "inside",
            .usage = "[OUTER [INNER [THICKNESS...]]]",
            .help =
                "Make the primitive that hollows out another, asking for what is missing.\n"
                "An arb takes a thickness for each face; a tgc for base, top and side; an rpc "
                "or rhc for front, back, flat and curved face; an epa or ehy for flat and curved "
                "face; an ell, tor, eto or part just one.",
            .run = inside},
    Command{.name = "facetize",
            .usage = "[-n | -B [-t DEPTH] [--max-time SECONDS]] OLD... NEW",
            .help = "Store the evaluated union of objects as a bot, or with -n an nmg.\n"
                    "NEW may come first instead. `tol` sets how fine the facets are. With -B, NEW "
                    "is a group with a bot for each region, and parts that only touch get meshes "
                    "that only touch: facets that cross a neighbour are refined to within DEPTH, "
                    "and the rest is cut away. True overlaps are reported and kept. After "
                    "--max-time the meshes are stored as they are.",
            .run = store_facets},
    Command{.name = "db",
            .usage = "COMMAND [ARGUMENT...]",
            .help = "Run a command, as older scripts do with `db put` and `db get`.\n"
                    "`db match PATTERN` returns the names that match.",
            .run = forward_to_command,
            .fewest_arguments = 1},
};

} // namespace

CommandGroup create_commands() {
    return {"Making objects", commands};
}

} // namespace mortise
