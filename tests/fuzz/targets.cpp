#include "fuzz/targets.h"

#include "commands/console_fixture.h"
#include "fuzz/seeds.h"
#include "io/fixtures.h"
#include "mortise/analysis/density.h"
#include "mortise/edit/journal.h"
#include "mortise/io/mesh_import.h"
#include "mortise/io/shot_text.h"
#include "mortise/io/tcl_text.h"
#include "mortise/io/text.h"
#include "mortise/io/view_script.h"
#include "mortise/math/bytes.h"
#include "mortise/model/hierarchy.h"
#include "mortise/model/quantity.h"
#include "mortise/nurbs/archive.h"
#include "mortise/primitives/codec.h"
#include "mortise/raytrace/lit_scene.h"
#include "mortise/raytrace/trace_picture.h"

#include <sstream>

namespace mortise::fuzz {
namespace {

// Far below the program's, so that no input is slow merely by being large.
constexpr std::size_t leaf_limit = 200;
constexpr double facet_limit = 5000;

void require(bool holds, const char* promise) {
    if (!holds) throw std::logic_error(promise);
}

/// For a step that may refuse what the reader took, without ending the run.
void attempt(const std::function<void()>& step) {
    std::ignore = error_of(step);
}

const ScratchFolder& scratch() {
    static const ScratchFolder folder;
    return folder;
}

const Database& model() {
    static const Database database = database_of(small_model);
    return database;
}

Scene scene_of(const Database& database) {
    return expand(database, default_objects(database), {.leaf_limit = leaf_limit});
}

void check_saving(const Database& database) {
    const std::string bytes = bytes_of(database);
    std::string text;
    write_tcl_text(database, [&](std::string_view piece) { text += piece; });
    const std::string failure = error_of([&] {
        require(bytes_of(database_of(bytes)) == bytes, "a .g file must open as it was saved");
        require(database_of(text).size() >= database.size(), "an .asc file must lose no object");
    });
    require(failure == "no error", ("what was saved must open: " + failure).c_str());
}

void list_and_expand(const Database& database) {
    for (const ObjectPtr& object : database.objects())
        if (object->primitive()) describe(*object->primitive(), millimetres_per_unit(database));
    colour_table(database);
    attempt([&] { scene_of(database); });
}

void trace_small_picture(const ScriptFrame& frame) {
    const LitScene lit(scene_of(frame.database), frame.database);
    PictureOptions options = frame.settings.picture;
    options.width = options.height = 4;
    options.samples = std::min(options.samples, 2);
    options.occlusion_rays = std::min(options.occlusion_rays, 2);
    Progress progress;
    trace_picture(lit, frame.viewpoint(lit.bounds()), options, progress, [](const ImageRows&) {});
}

void draw_evaluate_and_trace(const Database& database) {
    attempt([&] {
        const Scene scene = scene_of(database);
        Progress progress;
        Evaluator().evaluate(scene, {.facet_limit = facet_limit}, progress);
        for (const RegionInstance& region : scene.regions)
            for (const CsgTree::Leaf& leaf : region.tree->leaves)
                if (leaf.primitive) leaf.primitive->wireframe();
        trace_small_picture({.database = database});
    });
}

void read_database_file(std::string_view input) {
    const Database database = database_of(std::string(input));
    check_saving(database);
    list_and_expand(database);
}

void read_and_use_asc(std::string_view input) {
    const Database database = database_of(std::string(input));
    check_saving(database);
    list_and_expand(database);
    draw_evaluate_and_trace(database);
}

/// As the only member of a region, and as a hole in another.
void use_body(TypeCode code, std::string_view bytes) {
    const Body body = decode_body(code, SharedBytes::of(std::string(bytes)));
    if (!body.primitive) throw Error(body.damage);
    Database database = model();
    for (const char* name : {"all", "ball.r", "ball"}) database.erase(name);
    for (const char* name : {"rod", "alone"}) database.put(Object::make(name, body));
    list_and_expand(database);
    draw_evaluate_and_trace(database);
}

char take_choice(std::string_view& input) {
    if (input.empty()) throw Error("there is no input");
    return std::exchange(input, input.substr(1)).front();
}

void read_body(std::string_view input) {
    const auto kind = static_cast<std::uint8_t>(take_choice(input));
    use_body({geometry_family, kind}, input);
}

void read_brep(std::string_view input) {
    const nurbs::Brep brep = nurbs::read_archive(input);
    attempt([&] { nurbs::read_archive(nurbs::write_archive(brep)); });
    // Meshing takes a hundred times as long as reading, and would leave the reader little time.
    if (Hasher().add(input).digest().low % 32 == 0) use_body(*geometry_code("brep"), input);
}

void import_file(const std::string& name, std::string_view content) {
    const std::string path = scratch().write(name, std::string(content));
    list_and_expand(import_meshes(path, {}, Progress::unwatched()).loaded.database);
}

void read_mesh(std::string_view input) {
    switch (MeshFormat{take_choice(input)}) {
    case MeshFormat::stl:
        return import_file("mesh.stl", input);
    case MeshFormat::obj:
        return import_file("mesh.obj", input);
    case MeshFormat::ply:
        return import_file("mesh.ply", input);
    case MeshFormat::off:
        return import_file("mesh.off", input);
    }
    throw Error("there is no such format");
}

/// As it stands, and as an edit whose checksum is right, which no fuzzer would hit on.
void recover_from(std::string_view edit) {
    ByteWriter journal;
    journal.bytes("Mortise journal 1\n");
    for (const std::string_view block : {std::string_view("\0\0", 2), edit}) {
        journal.integer(block.size(), 8);
        journal.integer(Hasher().add(block).digest().low, 8);
        journal.bytes(block);
    }
    journal.bytes(edit);
    list_and_expand(read_unsaved_work({scratch().write("a.journal", journal.take()), {}}).edited);
}

void shade_with(std::string_view shader) {
    Database database = model();
    const Attributes attributes({{"region", "R"}, {"shader", std::string(shader)}});
    database.put(database.at("plate.r")->with_attributes(attributes));
    trace_small_picture({.database = database});
}

void shoot_rays(std::string_view lines) {
    static const RayScene scene(scene_of(model()));
    ShotStream stream(scene, all_partitions);
    stream.feed(lines);
    stream.feed({});
}

void read_snippet(std::string_view input) {
    switch (Snippet{take_choice(input)}) {
    case Snippet::quantity:
        for (const Dimension dimension : {Dimension::length, Dimension::angle, Dimension::percent})
            attempt([&] {
                require(std::isfinite(read_quantity(input, dimension)), "a quantity is finite");
            });
        return;
    case Snippet::shader:
        return shade_with(input);
    case Snippet::view_script:
        return trace_small_picture(parse_view_script(input, {.database = model()}).frames.back());
    case Snippet::densities:
        return void(format_densities(parse_densities(decode_text(std::string(input)))));
    case Snippet::rays:
        return shoot_rays(input);
    case Snippet::colour_table:
        parse_colour(input);
        return void(parse_colour_table(input));
    case Snippet::unit:
        return require(parse_unit(input).value_or(1) > 0, "a unit is positive");
    case Snippet::list: {
        const std::vector<std::string> words = split_list(input);
        return require(split_list(join_list(words)) == words, "a list must keep its words");
    }
    case Snippet::journal:
        return recover_from(input);
    case Snippet::materials:
        scratch().write("b.mtl", std::string(input));
        return import_file("b.obj", "mtllib b.mtl\nv 0 0 0\nv 1 0 0\nv 0 1 0\nusemtl red\nf 1 2 3");
    }
    throw Error("there is no such language");
}

/// A fuzzer must not be let loose on Tcl itself, nor on files.
bool stays_in_memory(const Command& command) {
    const auto takes = [&](std::string_view what) {
        return command.usage.find(what) != std::string_view::npos;
    };
    return command.name != "recover" && command.name != "quit" &&
           std::ranges::none_of(std::array{"FILE", "DIR", "SCRIPT", "COMMAND"}, takes);
}

void run_commands(std::string_view input) {
    Transcript transcript;
    Editor editor(transcript);
    editor.open(model(), {});
    Interpreter interpreter(editor);
    std::istringstream lines{std::string(input)};
    for (std::string line; std::getline(lines, line);) {
        const std::vector<std::string> words = split_list(line);
        const Command* command = words.empty() ? nullptr : find_command(words[0]);
        if (!command || !stays_in_memory(*command)) continue;
        editor.facet_limit.set(facet_limit);
        const Database before = editor.document.database();
        const Reply reply = interpreter.run_words(words);
        require(reply.ok || bytes_of(editor.document.database()) == bytes_of(before),
                "a command that fails must change nothing");
        if (editor.document.database().size() > leaf_limit) break;
    }
    check_saving(editor.document.database());
}

constexpr std::array all_targets{
    Target{"v5", read_database_file, v5_seeds},     Target{"v4", read_database_file, v4_seeds},
    Target{"asc", read_and_use_asc, asc_seeds},     Target{"body", read_body, body_seeds},
    Target{"archive", read_brep, archive_seeds},    Target{"mesh", read_mesh, mesh_seeds},
    Target{"snippet", read_snippet, snippet_seeds}, Target{"commands", run_commands, command_seeds},
};

} // namespace

std::span<const Target> targets() {
    return all_targets;
}

} // namespace mortise::fuzz
