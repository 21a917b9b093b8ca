#include "mortise/model/resolver.h"

#include "mortise/math/error.h"

#include <fmt/core.h>

#include <filesystem>
#include <fstream>

namespace mortise {

PrimitivePtr DatabaseResolver::primitive(std::string_view name) const {
    const ObjectPtr object = database_.at(name);
    if (!object->primitive()) throw Error(fmt::format("{} is not a primitive", name));
    return object->primitive();
}

std::string DatabaseResolver::object_data(std::string_view name) const {
    const ObjectPtr object = database_.at(name);
    if (object->body().code.family != array_family)
        throw Error(fmt::format("{} is not a binary object", name));
    return std::string(object->body().stored.bytes);
}

std::string DatabaseResolver::file_data(std::string_view name, std::size_t size) const {
    namespace fs = std::filesystem;
    for (const fs::path& path : {fs::path(database_.folder()) / name, fs::path(name)}) {
        // This fails for pipes and devices, which might never end.
        std::error_code error;
        const std::uintmax_t available = fs::file_size(path, error);
        if (error) continue;
        std::string data(std::min<std::uintmax_t>(size, available), '\0');
        if (!std::ifstream(path, std::ios::binary).read(data.data(), std::ssize(data)))
            throw Error(fmt::format("the data file {} cannot be read", path.string()));
        return data;
    }
    throw Error(fmt::format(
        "the data file {} is neither beside the database nor in the working folder", name));
}

PrimitivePtr resolve_references(const PrimitivePtr& primitive, const Database& database) {
    PrimitivePtr resolved = primitive->resolved(DatabaseResolver(database));
    return resolved ? resolved : primitive;
}

} // namespace mortise
