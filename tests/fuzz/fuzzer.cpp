// libFuzzer's entry points. MORTISE_FUZZ names the target; its seeds are written to the folder
// that MORTISE_FUZZ_SEEDS names, if any. scripts/fuzz sets both.

#include "fuzz/targets.h"
#include "mortise/math/error.h"

#include <fmt/core.h>
#include <tbb/global_control.h>

#include <algorithm>
#include <cstdint>
#include <cstdlib>
#include <fstream>

namespace {

const mortise::fuzz::Target* target = nullptr;

} // namespace

extern "C" int LLVMFuzzerInitialize(int* /*count*/, char*** /*arguments*/) {
    // Coverage is counted without locks, and must follow from the input alone.
    static const tbb::global_control one_thread(tbb::global_control::max_allowed_parallelism, 1);

    const char* const name = std::getenv("MORTISE_FUZZ");
    for (const mortise::fuzz::Target& each : mortise::fuzz::targets())
        if (name && each.name == name) target = &each;
    if (!target) {
        for (const mortise::fuzz::Target& each : mortise::fuzz::targets())
            fmt::print("{}\n", each.name);
        std::exit(name ? EXIT_FAILURE : EXIT_SUCCESS);
    }
    if (const char* const folder = std::getenv("MORTISE_FUZZ_SEEDS"))
        for (int number = 0; const std::string& seed : target->seeds())
            std::ofstream(fmt::format("{}/seed-{}", folder, number++), std::ios::binary) << seed;
    return 0;
}

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    try {
        target->run({reinterpret_cast<const char*>(data), size});
    } catch (const mortise::Error&) {
        return 0; // a refusal is a right answer
    }
    return 0;
}
