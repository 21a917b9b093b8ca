#include "mortise/edit/densities.h"

#include "mortise/io/file.h"
#include "mortise/io/text.h"
#include "mortise/math/error.h"

#include <fmt/core.h>

#include <cstdlib>
#include <filesystem>

namespace mortise {
namespace {

constexpr std::string_view object_name = "_DENSITIES";
constexpr TypeCode text_code{array_family, 12};

Densities parsed(std::string bytes, const std::string& source) {
    try {
        return {parse_densities(decode_text(std::move(bytes))), source};
    } catch (const Error& error) {
        throw Error(fmt::format("{}: {}", source, error.what()));
    }
}

} // namespace

Densities find_densities(const Database& database, const std::string& file) {
    if (!file.empty()) {
        Densities named = parsed(read_file(file), file);
        if (named.table.empty()) throw Error(file + ": it holds no densities");
        return named;
    }
    if (const ObjectPtr object = database.find(object_name);
        object && object->body().code.family == array_family) {
        const std::string_view bytes = object->body().stored.bytes;
        return parsed(std::string(bytes.substr(0, bytes.find_last_not_of('\0') + 1)),
                      object->name());
    }
    const char* home = std::getenv("HOME");
    for (const std::filesystem::path folder : {database.folder().c_str(), "", home ? home : ""}) {
        const std::string path = folder / ".density";
        if (std::error_code error; std::filesystem::is_regular_file(path, error))
            return parsed(read_file(path), path);
    }
    return {built_in_densities(), "the built-in table"};
}

void store_densities(Database& database, const DensityTable& table) {
    const Body body{.code = text_code, .stored = SharedBytes::of(format_densities(table))};
    database.put(Object::make(std::string(object_name), body, {}, true));
}

void forget_densities(Database& database) {
    if (!database.contains(object_name)) throw Error("the database holds no densities");
    database.erase(object_name);
}

} // namespace mortise
