#include "mortise/io/module.h"

#include "mortise/math/error.h"

#include <dlfcn.h>
#include <fmt/core.h>

#include <filesystem>
#include <vector>

namespace mortise {
namespace {

namespace fs = std::filesystem;

std::vector<fs::path> module_folders() {
    if (const char* const chosen = secure_getenv("MORTISE_MODULES")) return {chosen};
    std::error_code error;
    const fs::path beside = fs::read_symlink("/proc/self/exe", error).parent_path();
    return {beside, (beside / "../lib/mortise").lexically_normal()};
}

} // namespace

void* module_function(std::string_view module, const char* function, std::string_view purpose) {
    std::string tried;
    for (const fs::path& folder : module_folders()) {
        const fs::path file = folder / module;
        tried += (tried.empty() ? "" : " or ") + folder.string();
        if (std::error_code error; !fs::exists(file, error)) continue;
        void* const loaded = dlopen(file.c_str(), RTLD_LAZY | RTLD_LOCAL);
        if (void* const entry = loaded ? dlsym(loaded, function) : nullptr) return entry;
        throw Error(fmt::format("the module for {} cannot be loaded: {}", purpose, dlerror()));
    }
    throw Error(fmt::format("{} needs the module {}, which is not in {}", purpose, module, tried));
}

} // namespace mortise
