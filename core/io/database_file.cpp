#include "mortise/io/database_file.h"

#include "mortise/io/cad_file.h"
#include "mortise/io/file.h"
#include "mortise/io/legacy.h"
#include "mortise/io/mesh_import.h"
#include "mortise/io/tcl_text.h"
#include "mortise/io/text.h"
#include "mortise/io/v5.h"
#include "mortise/math/error.h"
#include "mortise/model/globals.h"
#include "mortise/model/words.h"

#include <fmt/core.h>

#include <array>
#include <filesystem>

namespace mortise {
namespace {

using namespace std::string_view_literals;

/// What is often mistaken for a database, by how it begins.
constexpr std::array<std::pair<std::string_view, std::string_view>, 7> foreign_files{{
    {"\x1F\x8B", "compressed with gzip"},
    {"BZh", "compressed with bzip2"},
    {"PK\x03\x04", "a ZIP archive"},
    {"\x89PNG", "a PNG picture"},
    {"ISO-10303-21", "a STEP file, whose name must end in .stp or .step"},
    {"solid ", "an STL mesh"},
    {"version https://git-lfs", "a Git LFS pointer, whose content was not fetched"},
}};

[[noreturn]] void refuse_as_foreign(std::string_view content) {
    for (const auto& [start, what] : foreign_files)
        if (content.starts_with(start))
            throw Error(fmt::format("it is not a BRL-CAD database, but {}", what));
    throw Error("it is not a BRL-CAD database: it begins like neither a .g nor an .asc file");
}

std::string_view first_word(std::string_view text) {
    while ((text = trimmed(text)).starts_with('#'))
        text.remove_prefix(std::min(text.find('\n'), text.size()));
    return text.substr(0, text.find_first_of(white_space));
}

DatabaseFormat read_any(std::string content, Collector& collector, const Progress& progress) {
    const std::string start = content.substr(0, 32);
    if (start.empty()) throw Error("the file is empty");
    if (start.starts_with(v5_header.substr(0, 2))) {
        read_v5(SharedBytes::of(std::move(content)), collector, progress);
        return DatabaseFormat::v5;
    }
    if (start.size() > 4 && start[0] == 'I' && start.compare(2, 3, "v4\0"sv) == 0) {
        read_v4(content, collector, progress);
        return DatabaseFormat::v4;
    }

    bool guessed = false;
    const std::string text = decode_text(std::move(content), guessed);
    const std::string_view word = first_word(text);
    if (word.empty()) throw Error("the file holds nothing but blank lines and comments");
    const std::string_view rest(word.begin(), text.data() + text.size());
    const bool has_records = word == "I" && rest.find("v4") < rest.find('\n');
    if (!has_records && !is_tcl_text_command(word)) refuse_as_foreign(start);
    if (const auto nul = std::ranges::find(text, '\0'); nul != text.end())
        throw Error(fmt::format("line {}: the file is damaged: its text holds a NUL byte",
                                1 + std::count(text.begin(), nul, '\n')));
    if (guessed) collector.warn(std::string(guessed_encoding_warning));
    if (has_records) {
        read_record_text(text, collector, progress);
        return DatabaseFormat::record_text;
    }
    read_tcl_text(text, collector, progress);
    return DatabaseFormat::tcl_text;
}

} // namespace

LoadedDatabase read_database(const std::string& path, const Progress& progress) {
    if (const std::string ending = file_ending(path); ending == ".glb" || ending == ".gltf")
        throw Error(path +
                    ": glTF is only written; meshes are read from STL, OBJ, PLY, OFF and 3MF");
    if (has_cad_ending(path)) return read_cad_file(path, progress);
    if (has_mesh_ending(path)) return import_meshes(path, {}, progress).loaded;
    LoadedDatabase loaded = parse_database(read_file(path), path, progress);
    std::error_code error;
    loaded.database.set_folder(std::filesystem::absolute(path, error).parent_path());
    return loaded;
}

LoadedDatabase parse_database(std::string content, const std::string& name,
                              const Progress& progress) {
    Collector collector;
    LoadedDatabase loaded;
    try {
        loaded.format = read_any(std::move(content), collector, progress);
    } catch (const Error& error) {
        throw Error(fmt::format("{}: {}", name, error.what()));
    }
    loaded.database = collector.take_database();
    for (const std::string& warning : collector.take_warnings())
        loaded.warnings.push_back(fmt::format("{}: {}", name, warning));
    return loaded;
}

bool has_database_ending(const std::string& path) {
    const std::string ending = file_ending(path);
    return ending == ".g" || ending == ".asc";
}

std::vector<std::string> write_database(const Database& database, const std::string& path) {
    if (has_cad_ending(path)) throw Error(path + ": STEP and IGES files are read, but not written");
    if (has_mesh_ending(path)) throw Error(path + ": a mesh file is exported, and not saved");
    AtomicFile file(path);
    std::vector<std::string> warnings;
    if (file_ending(path) == ".asc") {
        warnings = write_tcl_text(database, [&](std::string_view text) { file.write(text); });
    } else {
        file.write(v5_header);
        const ObjectPtr global = database.find(global_name);
        if (global) file.write(encode_object(*global));
        for (const ObjectPtr& object : database.objects())
            if (object != global) file.write(encode_object(*object));
    }
    file.commit();
    for (std::string& warning : warnings) warning = fmt::format("{}: {}", path, warning);
    return warnings;
}

} // namespace mortise
