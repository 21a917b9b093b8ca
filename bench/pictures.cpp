// Whole runs of `mortise render` beside BRL-CAD's rt, if that is on the PATH, as a Markdown table.

#include "mortise/math/text.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <png.h>
#include <spawn.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <cmath>
#include <filesystem>
#include <optional>
#include <stdexcept>
#include <vector>

namespace mortise::bench {
namespace {

namespace fs = std::filesystem;

constexpr std::array<std::array<const char*, 2>, 7> models{{{"moss", "all.g"},
                                                            {"world", "all.g"},
                                                            {"star", "all"},
                                                            {"bldg391", "all.g"},
                                                            {"m35", "all.g"},
                                                            {"sphflake", "scene.r"},
                                                            {"havoc", "havoc"}}};

struct Cost {
    double seconds = HUGE_VAL;
    double processor_seconds = HUGE_VAL;
    double megabytes = 0;
};

/// Runs a program once, and keeps the least times and the most memory. False if it fails.
bool run(std::vector<std::string> words, const fs::path& input, Cost& cost) {
    std::vector<char*> arguments;
    arguments.reserve(words.size() + 1);
    for (std::string& word : words) arguments.push_back(word.data());
    arguments.push_back(nullptr);
    posix_spawn_file_actions_t streams;
    posix_spawn_file_actions_init(&streams);
    posix_spawn_file_actions_addopen(&streams, STDIN_FILENO, input.c_str(), O_RDONLY, 0);
    for (const int stream : {STDOUT_FILENO, STDERR_FILENO})
        posix_spawn_file_actions_addopen(&streams, stream, "/dev/null", O_WRONLY, 0);

    const auto start = std::chrono::steady_clock::now();
    pid_t child = 0;
    const int failure =
        posix_spawnp(&child, arguments[0], &streams, nullptr, arguments.data(), environ);
    posix_spawn_file_actions_destroy(&streams);
    int status = 0;
    rusage usage{};
    if (failure != 0 || wait4(child, &status, 0, &usage) != child || status != 0) return false;

    const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - start;
    const auto seconds = [](const timeval& time) {
        return static_cast<double>(time.tv_sec) + 1e-6 * static_cast<double>(time.tv_usec);
    };
    cost = {std::min(cost.seconds, elapsed.count()),
            std::min(cost.processor_seconds, seconds(usage.ru_utime) + seconds(usage.ru_stime)),
            std::max(cost.megabytes, static_cast<double>(usage.ru_maxrss) / 1024)};
    return true;
}

std::vector<std::uint8_t> read_png(const fs::path& path) {
    png_image image{};
    image.version = PNG_IMAGE_VERSION;
    if (png_image_begin_read_from_file(&image, path.c_str())) {
        image.format = PNG_FORMAT_RGB;
        std::vector<std::uint8_t> bytes(PNG_IMAGE_SIZE(image));
        if (png_image_finish_read(&image, nullptr, bytes.data(), 0, nullptr)) return bytes;
    }
    throw std::runtime_error(fmt::format("{}: {}", path.string(), std::string(image.message)));
}

/// The percentage of pixels none of whose channels differ by more than 2 in 255.
double agreement(const fs::path& one, const fs::path& other) {
    const std::vector<std::uint8_t> first = read_png(one);
    const std::vector<std::uint8_t> second = read_png(other);
    if (first.size() != second.size()) return 0;
    double alike = 0;
    for (std::size_t i = 0; i < first.size(); i += 3) {
        const auto is_near = [&](std::size_t k) {
            return std::abs(first[i + k] - second[i + k]) <= 2;
        };
        alike += is_near(0) && is_near(1) && is_near(2) ? 1 : 0;
    }
    return 300 * alike / static_cast<double>(first.size());
}

void compare(const fs::path& model_folder, const fs::path& view_folder, std::int64_t rounds) {
    std::string scratch = fs::temp_directory_path() / "mortise-pictures-XXXXXX";
    if (!mkdtemp(scratch.data())) throw std::runtime_error("there is no room for the pictures");
    const std::string ours = scratch + "/mortise.png";
    const std::string theirs = scratch + "/rt.png";
    fmt::print("| Model | ms | `rt` ms | times as fast | by processor time | MB | `rt` MB | "
               "pixels alike |\n|---|--:|--:|--:|--:|--:|--:|--:|\n");
    std::array<double, 2> products{1, 1};
    std::size_t compared = 0;
    for (const auto& [name, object] : models) {
        const fs::path view = view_folder / (std::string(name) + ".view");
        const fs::path input = fs::exists(view) ? view : "/dev/null";
        const auto command = [&](std::vector<std::string> words, const std::string& output) {
            fs::remove(output);
            if (input == view) words.emplace_back("-M");
            // -B has rt aim its one shadow ray at the middle of a lamp, as Mortise does.
            words.insert(words.end(), {"-B", "-s1024", "-o", output,
                                       model_folder / (std::string(name) + ".g"), object});
            return words;
        };
        Cost own;
        Cost peer;
        bool has_peer = true;
        for (std::int64_t round = 0; round < rounds; ++round) {
            if (!run(command({MORTISE_PROGRAM, "render"}, ours), input, own))
                throw std::runtime_error(fmt::format("{} cannot be rendered", name));
            has_peer = has_peer && run(command({"rt"}, theirs), input, peer);
        }
        if (!has_peer) {
            fmt::print("| {} | {:.0f} | – | – | – | {:.0f} | – | – |\n", name, 1000 * own.seconds,
                       own.megabytes);
            continue;
        }
        const std::array gains{peer.seconds / own.seconds,
                               peer.processor_seconds / own.processor_seconds};
        fmt::print("| {} | {:.0f} | {:.0f} | {:.1f} | {:.1f} | {:.0f} | {:.0f} | {:.2f}% |\n", name,
                   1000 * own.seconds, 1000 * peer.seconds, gains[0], gains[1], own.megabytes,
                   peer.megabytes, agreement(ours, theirs));
        products = {products[0] * gains[0], products[1] * gains[1]};
        ++compared;
    }
    if (compared == models.size())
        fmt::print("| geometric mean | | | {:.1f} | {:.1f} | | | |\n",
                   std::pow(products[0], 1.0 / models.size()),
                   std::pow(products[1], 1.0 / models.size()));
    fs::remove_all(scratch);
}

} // namespace
} // namespace mortise::bench

int main(int count, char** arguments) try {
    const std::optional<std::int64_t> rounds =
        count == 4 ? mortise::parse_integer(arguments[3]) : 3;
    if (count < 3 || count > 4 || rounds < 1)
        throw std::invalid_argument("usage: pictures MODEL_FOLDER VIEW_FOLDER [ROUNDS]");
    mortise::bench::compare(arguments[1], arguments[2], *rounds);
    return 0;
} catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 2;
}
