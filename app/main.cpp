#include "analyze.h"
#include "batch.h"
#include "convert.h"
#include "launch.h"
#include "manual_page.h"
#include "mortise/edit/view.h"
#include "mortise/math/error.h"
#include "mortise/math/text.h"
#include "mortise/model/globals.h"
#include "render.h"
#include "shoot.h"
#include "terminal.h"

#include <CLI/CLI.hpp>
#include <fmt/core.h>
#include <tbb/global_control.h>

#include <csignal>

namespace mortise {
namespace {

/// CLI11's own conversion would follow the locale, and take NaN.
void add_number(CLI::App& command, const std::string& name, const std::string& unit,
                const std::string& description, std::optional<double>& value) {
    const auto store = [name, &value](const std::string& text) {
        value = parse_number(text);
        if (!value || *value < 0)
            throw CLI::ValidationError(
                name, fmt::format("\"{}\" is not a number such as 0.5, from zero up", text));
    };
    command.add_option_function<std::string>(name, store, description)->type_name(unit);
}

/// The options of every command that evaluates geometry.
struct EvaluationOptions {
    std::optional<double> absolute;
    std::optional<double> relative;
    std::optional<double> normal;
    std::optional<double> distance;
    std::optional<double> facet_limit;
    unsigned threads = 0;

    void add_to(CLI::App& command) {
        add_number(command, "--abs", "MM", "Greatest distance of a facet from its surface",
                   absolute);
        add_number(command, "--rel", "FRACTION",
                   "The same, relative to the primitive's size; 0.01 if no tolerance is given",
                   relative);
        add_number(command, "--norm", "DEGREES", "Greatest error of a facet's normal", normal);
        add_number(command, "--max-facets", "N", "Refuse to make more; 50000000 by default",
                   facet_limit);
        add_for_rays_to(command);
    }

    /// Those that do not concern facets.
    void add_for_rays_to(CLI::App& command) {
        add_number(command, "--dist", "MM", "Surfaces this close coincide; 0.0005 by default",
                   distance);
        command.add_option("--threads", threads, "Use no more threads than this")
            ->type_name("N")
            ->check(CLI::Range(1U, 4096U).description(""));
    }

    Tolerance tolerance() const {
        Tolerance result;
        if (absolute || relative || normal)
            result = {absolute.value_or(0), relative.value_or(0), normal.value_or(0)};
        result.distance = distance.value_or(result.distance);
        return result;
    }
};

/// An option of several numbers that are parted by commas.
CLI::Option* add_numbers(CLI::App& command, const std::string& name, const std::string& form,
                         const std::string& description,
                         const std::function<void(const std::vector<double>&)>& store) {
    const auto read = [=](std::string text) {
        std::ranges::replace(text, ',', ' ');
        try {
            const std::vector<double> numbers = require_numbers(text);
            if (std::ssize(numbers) != std::ranges::count(form, ',') + 1)
                throw Error("it takes " + form);
            store(numbers);
        } catch (const Error& error) {
            throw CLI::ValidationError(name, error.what());
        }
    };
    return command.add_option_function<std::string>(name, read, description)->type_name(form);
}

void add_export_options(CLI::App& command, ExportOptions& options) {
    using Numbers = const std::vector<double>&;
    command.add_flag("--polygons", options.polygons, "Keep faces whole, in OBJ, PLY and OFF");
    CLI::Option* edge = add_numbers(command, "--max-edge", "MM", "Make no triangle's side longer",
                                    [&](Numbers length) {
                                        if (length[0] <= 0)
                                            throw Error("the length must be more than zero");
                                        options.longest_edge = length[0];
                                    });
    add_numbers(command, "--radar", "GHZ", "The same, for a fifth of this frequency's wavelength",
                [&](Numbers frequency) { options.longest_edge = radar_edge(frequency[0]); })
        ->excludes(edge);
    options.view_from_world = View().view_from_world();
    add_numbers(command, "--view", "AZ,EL", "Draw from these angles; 35,25 by default",
                [&](Numbers angles) {
                    options.view_from_world =
                        View{.azimuth = angles[0], .elevation = angles[1]}.view_from_world();
                });
    command.add_flag("--hidden", options.hidden_lines, "Draw hidden edges too, dashed");
    add_numbers(command, "--section", "NX,NY,NZ,MM",
                "Draw the cut by the plane with this normal and offset", [&](Numbers plane) {
                    const Vec3 normal(plane.data());
                    if (normal.isZero(0)) throw Error("the normal has no length");
                    options.section = {normal.stableNormalized(), plane[3]};
                });
}

void add_parting_options(CLI::App& command, ConvertRequest& request) {
    using Numbers = const std::vector<double>&;
    CLI::Option* flag = command.add_flag("--overlap-free", request.overlap_free,
                                         "Give parts that only touch meshes that only touch");
    add_numbers(command, "--overlap-depth", "MM", "Refine to this before cutting overlaps away",
                [&](Numbers depth) {
                    if (depth[0] <= 0) throw Error("the depth must be more than zero");
                    request.parting.depth = depth[0];
                })
        ->needs(flag);
    add_numbers(command, "--max-time", "SECONDS", "Stop parting the meshes after this long",
                [&](Numbers seconds) {
                    if (seconds[0] < 0) throw Error("the time cannot be negative");
                    request.parting.seconds = seconds[0];
                })
        ->needs(flag);
}

CLI::App& add_convert_command(CLI::App& app, ConvertRequest& request) {
    CLI::App& command = *app.add_subcommand(
        "convert", "Evaluate a model to a mesh or a drawing, or copy it unevaluated");
    command.add_option("IN", request.input, "A database, a mesh file, STEP or IGES")->required();
    command
        .add_option("OUT", request.output,
                    "An .stl, .obj, .3mf, .ply, .off, .glb, .gltf, .svg, .g or .asc file")
        ->required();
    command.add_option("OBJECT", request.objects,
                       "Names, or paths such as /all/cab/door.r; with none, everything");
    const auto read_unit = [&](const std::string& text) {
        request.mm_per_unit = parse_unit(text);
        if (!request.mm_per_unit)
            throw CLI::ValidationError("--units", fmt::format("\"{}\" is no unit of length", text));
    };
    command
        .add_option_function<std::string>("--units", read_unit,
                                          "The unit of a mesh file that is read, such as in")
        ->type_name("UNIT");
    add_export_options(command, request.options);
    add_parting_options(command, request);
    return command;
}

CLI::App& add_shoot_command(CLI::App& app, ShootRequest& request) {
    CLI::App& command = *app.add_subcommand(
        "shoot", "Read rays, \"x y z dx dy dz\", from standard input and print what each meets");
    command.add_option("FILE", request.input, "A .g or .asc file")->required();
    command.add_option("OBJECT", request.objects, "Names or paths; with none, the top objects");
    command.add_flag("--air", request.air, "Trace air regions too");
    command.add_option("--first", request.partitions, "Stop each ray after this many partitions")
        ->type_name("N")
        ->check(CLI::Range(1U, 1'000'000'000U).description(""));
    return command;
}

CLI::App& add_render_command(CLI::App& app, RenderRequest& request, EvaluationOptions& evaluation) {
    CLI::App& command = *app.add_subcommand("render", "Ray-trace a picture, as BRL-CAD's rt does");
    command.add_option("FILE", request.input, "A .g or .asc file")->required();
    command.add_option("OBJECT", request.objects, "Names or paths; with none, everything");
    command.add_option("-o", request.output, "A .png or .pix file")->type_name("OUT")->required();
    for (const RenderFlag& flag : render_flags()) {
        const auto apply = [&](const std::string& text) {
            try {
                flag.apply(request.settings, text);
            } catch (const Error& error) {
                throw CLI::ValidationError(error.what());
            }
        };
        const std::string name(flag.name);
        const std::string help(flag.help);
        // In the order given, since a later flag overrides an earlier one.
        (flag.value.empty() ? command.add_flag_callback(
                                  name, [apply] { apply({}); }, help)
                            : command.add_option_function<std::string>(name, apply, help)
                                  ->type_name(std::string(flag.value)))
            ->trigger_on_parse();
    }
    CLI::Option* script =
        command.add_flag("-M", request.reads_script, "Read a view script from standard input");
    command.add_flag("--keyframes", request.keyframes, "Fill in the frames between the script's")
        ->needs(script);
    command.add_option("--turntable", request.turntable, "Go round the model in this many frames")
        ->type_name("N")
        ->check(CLI::Range(1, 999'999).description(""))
        ->excludes("--keyframes");
    command.add_option("-D", request.first_frame, "The first frame to draw")->type_name("N");
    command.add_option("-K", request.last_frame, "The last")->type_name("N");
    add_number(command, "-T,--dist", "MM", "Surfaces this close coincide; 0.0005 by default",
               evaluation.distance);
    command.add_option("-P,--threads", evaluation.threads, "Use no more threads; 0 for all")
        ->type_name("N")
        ->check(CLI::Range(0U, 4096U).description(""));
    return command;
}

CLI::App& add_analyze_command(CLI::App& app, AnalyzeRequest& request) {
    CLI::App& command =
        *app.add_subcommand("analyze", "Print mass properties, validity and contacts");
    command.add_option("FILE", request.input, "A .g or .asc file")->required();
    command.add_option("OBJECT", request.objects, "Names or paths; with none, the top objects");
    command.add_flag("--json", request.json, "Print JSON instead of tables");
    command.add_flag("--air", request.with_air, "Count air in assemblies and contacts");
    command.add_flag("--rays", request.rays, "Measure the true surfaces by rays as well");
    command.add_option("--density", request.densities, "Densities, as in a .density file")
        ->type_name("FILE");
    return command;
}

int run(int argc, char** argv) {
    CLI::App app("Mortise, a CSG solid editor for BRL-CAD databases.", "mortise");
    app.set_version_flag("--version", "mortise " MORTISE_VERSION);
    app.require_subcommand(0, 1);

    const CLI::Option* wants_page = app.add_flag("--manual-page")->group("");

    EditorRequest editing;
    app.add_option("FILE", editing.file, "A .g or .asc file to edit; with none, an example");
    app.add_option("--script", editing.script, "Tcl, or a file of it, to run in the window")
        ->type_name("S");

    std::string batch_file;
    const CLI::Option* batch =
        app.add_option("-c", batch_file,
                       "Run the command after FILE, or standard input, with no window")
            ->type_name("FILE [COMMAND ARG...]")
            ->excludes("FILE")
            ->excludes("--script");
    // What follows the file is the command's, however much it looks like options.
    std::vector<std::string> command;
    if (argc > 3 && std::string_view(argv[1]) == "-c") {
        command.assign(argv + 3, argv + argc);
        argc = 3;
    }

    EvaluationOptions evaluation;
    ConvertRequest conversion;
    CLI::App& convert_command = add_convert_command(app, conversion);
    evaluation.add_to(convert_command);

    ShootRequest shooting;
    CLI::App& shoot_command = add_shoot_command(app, shooting);
    evaluation.add_for_rays_to(shoot_command);
    RenderRequest rendering;
    const CLI::App& render_command = add_render_command(app, rendering, evaluation);

    AnalyzeRequest analysis;
    CLI::App& analyze_command = add_analyze_command(app, analysis);
    evaluation.add_to(analyze_command);

    try {
        app.parse(argc, argv);
    } catch (const CLI::Success& request) {
        return app.exit(request);
    } catch (const CLI::ParseError& error) {
        print_error(fmt::format("{} (see --help)", error.what()));
        return wrong_usage;
    }

    if (*wants_page) {
        fmt::print("{}", manual_page(app));
        return done;
    }
    if (*batch) return run_batch(batch_file, command);
    if (app.get_subcommands().empty()) return run_editor(editing);

    std::optional<tbb::global_control> thread_limit;
    if (evaluation.threads > 0)
        thread_limit.emplace(tbb::global_control::max_allowed_parallelism, evaluation.threads);

    shooting.tolerance = evaluation.tolerance();
    if (shoot_command) return shoot(shooting);
    rendering.tolerance = evaluation.tolerance();
    if (render_command) return render(rendering);

    analysis.options.tolerance = evaluation.tolerance();
    analysis.options.facet_limit = evaluation.facet_limit.value_or(analysis.options.facet_limit);
    if (analyze_command) return analyze(analysis);

    conversion.tolerance = evaluation.tolerance();
    conversion.facet_limit = evaluation.facet_limit;
    return convert(conversion);
}

} // namespace
} // namespace mortise

int main(int argc, char** argv) {
    // A limit on the size of files then fails the write, as a full disk does.
    std::signal(SIGXFSZ, SIG_IGN);
    try {
        return mortise::run(argc, argv);
    } catch (const std::bad_alloc&) {
        mortise::print_error("out of memory");
    } catch (const std::exception& error) {
        mortise::print_error(error.what());
    }
    return mortise::failed;
}
