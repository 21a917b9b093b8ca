#include "mortise/io/module.h"

#include "mortise/math/error.h"

#include <dlfcn.h>
#include <fmt/core.h>
#include <link.h>

#include <filesystem>
#include <vector>

namespace mortise {
namespace {

namespace fs = std::filesystem;

/// The program or the shared library that this code is in.
fs::path own_file() {
    Dl_info symbol;
    link_map* loaded = nullptr;
    dladdr1(reinterpret_cast<void*>(&own_file), &symbol, reinterpret_cast<void**>(&loaded),
            RTLD_DL_LINKMAP);
    const bool is_library = loaded && loaded->l_name[0] != '\0';
    std::error_code error;
    return fs::canonical(is_library ? loaded->l_name : "/proc/self/exe", error);
}

// Found at once, since a library's name may be relative to the first working folder.
const fs::path beside = own_file().parent_path();

std::vector<fs::path> module_folders() {
    if (const char* const chosen = secure_getenv("MORTISE_MODULES")) return {chosen};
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
