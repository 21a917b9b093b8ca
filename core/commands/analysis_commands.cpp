#include "mortise/commands/arguments.h"
#include "mortise/commands/reporting.h"
#include "mortise/edit/analysis_reports.h"
#include "mortise/edit/facetize.h"
#include "mortise/edit/framing.h"
#include "mortise/edit/overlap_fix.h"
#include "mortise/edit/report_text.h"
#include "mortise/io/file.h"
#include "mortise/io/vtk_file.h"
#include "mortise/math/text.h"
#include "mortise/model/hierarchy.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <climits>
#include <ranges>

namespace mortise {
namespace {

/// What a job needs to analyse the objects that remain of a call's arguments, and what it has to
/// say afterwards.
class Study {
public:
    explicit Study(Call& call)
        : with_air(call.take_flag("-air")), database(call.database()),
          options(call.editor.evaluate_options()), unit{call.unit()}, call_(call),
          shown_(call.editor.shown()) {
        refuse_options(call);
    }

    /// With no objects, what is shown; if nothing is, everything.
    Scene scene_of(std::span<const std::string> objects, const Progress& progress) const {
        const ExpandOptions how{.tolerance = options.tolerance};
        Scene scene = !objects.empty() ? expand(database, objects, how, progress)
                      : shown_.empty()
                          ? expand(database, default_objects(database), how, progress)
                          : expand_shown(database, shown_, options.tolerance, progress);
        if (!with_air) std::erase_if(scene.regions, is_air);
        if (scene.regions.empty())
            throw Error(with_air ? "there are no regions" : "there are no regions, air aside");
        return scene;
    }
    Scene scene(const Progress& progress) const { return scene_of(call_.arguments, progress); }

    void note(std::span<const std::string> messages) {
        warnings_.insert(warnings_.end(), messages.begin(), messages.end());
    }
    void note(const SolvedScene& solved) {
        note(solved.warnings);
        note(solved.errors);
        for (std::size_t i = 0; i < solved.solid_of.size(); ++i)
            if (solved.solid_of[i] == no_index) failed_.push_back(solved.scene.regions[i].path);
    }
    void note_warnings(const Scene& scene) {
        for (const SceneWarning& warning : scene.warnings)
            warnings_.push_back(fmt::format("{}: {}", warning.path, warning.message));
        for (const RegionInstance& region : scene.regions)
            if (!region.bounds.empty() && !region.bounds.finite())
                warnings_.push_back(region.path + ": if it is unbounded, only a part of it counts");
    }

    /// Runs the work as a job, and presents what it finds. `again` is the command for the same.
    std::string run(std::string title, const std::string& again,
                    const std::function<Findings(Progress&)>& work) {
        Findings findings;
        call_.editor.run_job(std::move(title),
                             [&](Progress& progress) { findings = work(progress); });
        note_failures(findings.report, failed_);
        const std::string marks = findings.report.marks;
        std::string result = present(call_, std::move(findings.report), again);
        call_.editor.set_marks(marks, findings.overview);
        // Last, since a report that opens folds the console and a warning unfolds it.
        for (const std::string& warning : warnings_) call_.warn(warning);
        return result;
    }

    const bool with_air;
    const Database database;
    const EvaluateOptions options;
    const Unit unit;

private:
    Call& call_;
    DisplayList shown_;
    std::vector<std::string> warnings_;
    std::vector<std::string> failed_; ///< the paths of regions that could not be evaluated
};

std::string weigh_objects(Call& call) {
    const std::string again = "mass " + join_list(call.arguments);
    const std::string file = take_word(call, "-d").value_or("");
    const bool inertia = call.take_flag("-i");
    const std::size_t rays = take_integer(call, "-n", 100, INT_MAX).value_or(0);
    const bool by_rays = call.take_flag("-rays") || rays > 0;
    Study study(call);
    return study.run("Weighing", again, [&](Progress& progress) {
        const Densities densities = find_densities(study.database, file);
        const Scene scene = study.scene(progress);
        std::vector<Bulk> bulks;
        if (by_rays) {
            study.note_warnings(scene);
            bulks = bulk_from_rays(scene, study.options.tolerance,
                                   rays > 0 ? rays : usual_ray_count(scene), progress);
        } else {
            const SolvedScene solved = solve(scene, call.editor.evaluator, study.options, progress);
            study.note(solved);
            bulks = bulk_from_boundaries(solved);
        }
        Findings findings = mass_report(scene, bulks, densities, inertia, study.unit);
        if (by_rays) findings.report.title = "Mass by Rays";
        return findings;
    });
}

std::string list_densities(Call& call) {
    const Densities densities = find_densities(call.database());
    Report report{.title = "Densities",
                  .summary = "From " + densities.source + ". A region's material_id picks one.",
                  .columns = {"Material", "Density (g/cm³)", "Name"}};
    for (const auto& [number, substance] : densities.table)
        report.rows.push_back({{double(number), substance.density, substance.name}});
    return present(call, std::move(report), "density");
}

std::string edit_densities(Call& call) {
    const std::vector<std::string>& words = call.arguments;
    if (words.empty()) return list_densities(call);
    if (words[0] == "clear" && words.size() == 1) {
        call.edit(forget_densities);
        return {};
    }
    const bool loads = words[0] == "load" && words.size() == 2;
    if (!loads && (words[0] != "set" || words.size() < 3)) throw UsageError();
    DensityTable table = find_densities(call.database(), loads ? words[1] : "").table;
    if (!loads) {
        const double density = require_number(words[2]);
        if (density < 0) throw Error("a density cannot be negative");
        Substance& substance = table[call.integer(1, 0, INT_MAX)];
        substance.density = density;
        if (words.size() > 3) substance.name = words[3];
        if (substance.name.find_first_of("#\r\n") != std::string::npos)
            throw Error("a material's name cannot hold # or a line break");
    }
    call.edit([&](Database& database) { store_densities(database, table); });
    return {};
}

Contacts contacts_in(Call& call, Study& study, Scene& scene, Progress& progress) {
    SolvedScene solved =
        solve_for_contacts(study.scene(progress), call.editor.evaluator, study.options, progress);
    Contacts contacts = find_contacts(solved, progress);
    study.note(solved);
    study.note(contacts.errors);
    scene = std::move(solved.scene);
    return contacts;
}

bool is_touch(const RegionContact& contact) {
    return contact.meeting->kind != Contact::volume;
}

std::string list_contacts(Call& call) {
    const std::string again = "contacts " + join_list(call.arguments);
    const bool only_overlaps = call.take_flag("-overlaps");
    const std::string fix_all = "unoverlap -all " + join_list(call.arguments);
    Study study(call);
    return study.run("Finding contacts", again, [&](Progress& progress) {
        Scene scene;
        Contacts contacts = contacts_in(call, study, scene, progress);
        if (only_overlaps) std::erase_if(contacts.list, is_touch);
        return contact_report(scene, std::move(contacts.list), study.unit, again, fix_all);
    });
}

/// MGED's `check` begins with what to look for.
std::string check(Call& call) {
    if (call.arguments.empty() || call.database().contains(call.arguments[0]))
        return list_contacts(call);
    std::string& subject = call.arguments[0];
    if (subject == "overlaps") subject = "-overlaps";
    for (const char* measure : {"mass", "volume", "surf_area", "centroid", "moments"})
        if (subject == measure) {
            if (subject == "moments") call.arguments.emplace_back("-i");
            call.arguments.front() = "-rays";
            return weigh_objects(call);
        }
    return list_contacts(call);
}

/// The winners are those of the ray tracer: anything but air, and then the first.
std::vector<Dispute> all_disputes(Call& call, Study& study, Progress& progress) {
    Scene scene;
    Contacts contacts = contacts_in(call, study, scene, progress);
    std::erase_if(contacts.list, is_touch);
    std::vector<Dispute> disputes;
    // The last first, so that each winner is still as simple as it was.
    for (const RegionContact& contact : std::views::reverse(contacts.list)) {
        const RegionInstance &a = scene.regions[contact.a], &b = scene.regions[contact.b];
        const bool first_loses = is_air(a) && !is_air(b);
        disputes.push_back({(first_loses ? a : b).path, (first_loses ? b : a).path});
    }
    return disputes;
}

std::string unoverlap(Call& call) {
    const bool all = call.take_flag("-all");
    Study study(call);
    if (!all && call.arguments.size() != 2) throw UsageError();
    if (call.editor.document.pending())
        throw Error("an edit is under way; accept or reject it first");
    Database mended = study.database;
    Settlement settlement;
    call.editor.run_job("Cutting overlaps away", [&](Progress& progress) {
        const std::vector<Dispute> disputes =
            all ? all_disputes(call, study, progress)
                : std::vector<Dispute>{{call.arguments[0], call.arguments[1]}};
        settlement = settle_overlaps(mended, disputes, study.options, progress);
    });
    if (settlement.cuts == 0) return all ? "Nothing overlaps." : "They do not overlap.";
    if (!call.database().is_same_snapshot(study.database))
        throw Error("the model has changed meanwhile");
    call.edit([&](Database& database) { database = mended; });
    std::string result;
    for (const std::string& note : settlement.notes) result += cell_text(note) + ".\n";
    return result;
}

std::string find_flaws(Call& call, bool meshes_alone) {
    const std::string again = (meshes_alone ? "bot check " : "lint ") + join_list(call.arguments);
    Study study(call);
    return study.run("Checking the model", again, [&](Progress& progress) {
        const Database& database = study.database;
        const Tolerance& tolerance = study.options.tolerance;
        const std::vector<std::string> objects =
            call.arguments.empty() ? default_objects(database) : call.arguments;
        return flaw_report(database,
                           meshes_alone ? check_meshes(database, objects, tolerance, progress)
                                        : check_model(database, objects, call.editor.evaluator,
                                                      study.options, progress),
                           tolerance);
    });
}

std::string lint(Call& call) {
    return find_flaws(call, false);
}

std::string bot(Call& call) {
    if (call.arguments.front() != "check") throw UsageError();
    call.arguments.erase(call.arguments.begin());
    return find_flaws(call, true);
}

/// Objects side by side are one operand. The operators apply from left to right.
Octree octree_of(Study& study, std::span<const std::string> words, int depth, Progress& progress) {
    std::vector<std::pair<Token, std::vector<std::string>>> operands{{Token::unite, {}}};
    for (const std::string& word : words)
        if (const std::optional<Token> op = parse_operator(word))
            operands.push_back({*op, {}});
        else
            operands.back().second.push_back(word);
    std::vector<CsgTree> trees;
    Bounds box;
    for (const auto& [op, objects] : operands) {
        if (objects.empty() && operands.size() > 1)
            throw UsageError("an operator needs two operands");
        const Scene scene = study.scene_of(objects, progress);
        study.note_warnings(scene);
        trees.push_back(union_in_world(scene));
        if (op == Token::unite || box.empty()) box.add(scene.bounds);
    }
    const auto build = [&](const CsgTree& tree) {
        return build_octree(tree, Cube::around(box), depth, study.options, progress);
    };
    Octree result = build(trees.front());
    for (std::size_t i = 1; i < trees.size(); ++i)
        result = combine(result, operands[i].first, build(trees[i]));
    return result;
}

std::string make_octree(Call& call) {
    constexpr int usual_depth = 6;
    const int depth = take_integer(call, "-depth", 0, deepest_octree).value_or(usual_depth);
    const int level = take_integer(call, "-level", 0, depth).value_or(depth);
    const std::string file = take_word(call, "-o").value_or("");
    if (!file.empty() && file_ending(file) != ".vtk")
        throw Error(file + ": the name must end in .vtk");
    const std::vector<double> ray = call.take_numbers("-ray", 6);
    if (!ray.empty() && Vec3(&ray[3]).isZero(0)) throw Error("the ray has no direction");
    const auto again = [arguments = join_list(call.arguments)](int other_depth) {
        return fmt::format("octree -depth {} {}", other_depth, arguments);
    };
    const bool is_drawn = call.editor.frontend.has_window();
    Study study(call);
    std::vector<std::string> stretches;
    const std::string result =
        study.run("Building the octree", again(depth), [&](Progress& progress) {
            Octree octree = octree_of(study, call.arguments, depth, progress);
            if (!file.empty()) write_vtk(octree, file, progress);
            if (!ray.empty())
                for (const auto& [in, out, fill] :
                     octree.trace({Vec3(ray.data()) * study.unit.millimetres,
                                   Vec3(&ray[3]).stableNormalized()}))
                    stretches.push_back(fmt::format("{} {:.10g} {:.10g}",
                                                    fill == Fill::full ? "full" : "partial",
                                                    study.unit(in), study.unit(out)));
            Findings findings = octree_report(std::move(octree), is_drawn ? level : -1, study.unit);
            if (depth < deepest_octree)
                findings.report.actions.push_back({"Deeper", again(depth + 1)});
            findings.report.actions.push_back({"Save VTK…", again(depth) + " -o", "VTK (*.vtk)"});
            return findings;
        });
    return ray.empty() ? result : join_list(stretches);
}

std::string list_features(Call& call) {
    const std::string again = "features " + join_list(call.arguments);
    FeatureLimits limits;
    for (const double size : call.take_numbers("-min", 1)) limits.smallest = size * call.unit();
    for (const double angle : call.take_numbers("-square", 1)) limits.from_square = angle;
    if (limits.smallest < 0 || limits.from_square < 0)
        throw UsageError("a limit cannot be negative");
    Study study(call);
    return study.run("Finding features", again, [&](Progress& progress) {
        const Scene scene = study.scene(progress);
        study.note_warnings(scene);
        const CsgTree tree = union_in_world(scene);
        Boundary boundary = evaluate(tree, study.options, progress);
        Features features = find_features(
            boundary, chording_of(tree, boundary, study.options.tolerance), limits, progress);
        return feature_report(tree, std::move(boundary), std::move(features), study.unit);
    });
}

constexpr std::string_view mass_usage = "[-i] [-rays] [-n RAYS] [-d FILE] [-air] [OBJECT...]";
constexpr std::string_view contacts_usage = "[-overlaps] [-air] [OBJECT...]";

constexpr std::array commands{
    Command{.name = "mass",
            .usage = mass_usage,
            .help = "List the mass, volume, area and centroid of each region and assembly.\n"
                    "With no objects, of what is shown, or else of everything. -i adds the inertia "
                    "tensor and its principal axes. -rays measures the true surfaces instead of "
                    "the facets, with RAYS rays for each region. FILE holds densities. Air counts "
                    "only with -air.",
            .run = weigh_objects,
            .first_pattern = 0},
    Command{.name = "analyze",
            .usage = mass_usage,
            .help = "The same as mass.",
            .run = weigh_objects,
            .first_pattern = 0},
    Command{.name = "density",
            .usage = "[load FILE | set MATERIAL DENSITY [NAME] | clear]",
            .help = "List the densities in force, or change those that the database holds.\n"
                    "They are in g/cm³, by the material_id of a region.",
            .run = edit_densities,
            .most_arguments = 4},
    Command{.name = "contacts",
            .usage = contacts_usage,
            .help = "List the regions that overlap, or touch on a face, an edge or a point.\n"
                    "With no objects, among what is shown, or else among everything. -overlaps "
                    "leaves out those that only touch.",
            .run = list_contacts,
            .first_pattern = 0},
    Command{.name = "rtcheck",
            .usage = contacts_usage,
            .help = "The same as contacts.",
            .run = list_contacts,
            .first_pattern = 0},
    Command{.name = "check",
            .usage = "[overlaps | mass | volume | surf_area | centroid | moments] [OBJECT...]",
            .help = "The same as contacts, or with the name of a measure as `mass -rays`.",
            .run = check,
            .first_pattern = 0},
    Command{.name = "unoverlap",
            .usage = "LOSER WINNER | -all [-air] [OBJECT...]",
            .help = "Subtract from one region the primitives of another that reach into it.\n"
                    "Each is a path. A region that is used elsewhere too is copied first. With "
                    "-all, every overlap goes to the region that the ray tracer gives it to.",
            .run = unoverlap,
            .fewest_arguments = 1},
    Command{.name = "lint",
            .usage = "[OBJECT...]",
            .help = "List what is wrong with objects, or with the whole model.\n"
                    "It finds missing members, cycles, invalid primitives, empty, nested and "
                    "unbounded regions, faulty meshes and subtractions that cut nothing.",
            .run = lint,
            .first_pattern = 0},
    Command{.name = "bot",
            .usage = "check [OBJECT...]",
            .help = "List the open edges, flipped triangles and other faults of meshes.",
            .run = bot,
            .fewest_arguments = 1,
            .first_pattern = 1},
    Command{.name = "octree",
            .usage = "[-depth N] [-level N] [-o FILE.vtk] [-ray X Y Z DX DY DZ] [-air] [OBJECT... "
                     "[u|-|+ OBJECT...]...]",
            .help = "Cut objects into empty, full and partial cells, and bound their volume.\n"
                    "The depth is 6 unless given, and at most 12. -level is the one drawn. The "
                    "operators combine octrees, from left to right. -o saves the cells as "
                    "hexahedra. -ray gives the stretches of a ray in full and partial cells.",
            .run = make_octree,
            .first_pattern = 0},
    Command{.name = "features",
            .usage = "[-min SIZE] [-square DEGREES] [-air] [OBJECT...]",
            .help = "List the plates, dihedrals and trihedrals, with their sizes and angles.\n"
                    "-min leaves out narrower plates and shorter edges, and -square corners that "
                    "are further than this from a right angle.",
            .run = list_features,
            .first_pattern = 0},
    Command{.name = "report",
            .usage = "[text | list | csv | json | show ROW | save FILE | close]",
            .help = "Give the newest table of findings, point out a row, save it or close it.\n"
                    "`list` gives a Tcl list of rows, which `show` counts from 1. FILE ends in "
                    ".csv, .json or .txt.",
            .run = act_on_report,
            .most_arguments = 2},
};

} // namespace

CommandGroup analysis_commands() {
    return {"Analysis", commands};
}

} // namespace mortise
