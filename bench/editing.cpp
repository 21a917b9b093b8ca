// Times opening, one edit, undoing it and saving, for databases of growing size.
//
//     editing [OBJECTS...]

#include "mortise/edit/document.h"
#include "mortise/edit/members.h"
#include "mortise/edit/moving.h"
#include "mortise/edit/objects.h"
#include "mortise/io/database_file.h"
#include "mortise/math/text.h"
#include "mortise/primitives/tgc.h"

#include <fmt/core.h>
#include <unistd.h>

#include <chrono>
#include <filesystem>

namespace mortise {
namespace {

/// Regions of one primitive each, in groups of a hundred.
Database pins(Index objects) {
    Database database = new_database();
    RegionDefaults defaults;
    for (Index pin = 0; database.size() < objects; ++pin) {
        const std::string solid = fmt::format("pin{}.s", pin);
        const std::string region = fmt::format("pin{}.r", pin);
        const auto rod = std::make_shared<Tgc>(Vec3(3.0 * pin, 0, 0), Vec3(0, 0, 10), 1, 1);
        create(database, Object::make(solid, Body::of(rod)), {});
        add_members(database, region, std::array{ListedMember{Token::unite, solid}});
        mark_as_region(database, region, true, defaults);
        add_members(database, fmt::format("row{}", pin / 100),
                    std::array{ListedMember{Token::unite, region}});
    }
    return database;
}

double median_milliseconds(Index runs, const std::function<void(Index)>& work) {
    std::vector<std::chrono::duration<double, std::milli>> times;
    for (Index run = 0; run < runs; ++run) {
        const auto start = std::chrono::steady_clock::now();
        work(run);
        times.emplace_back(std::chrono::steady_clock::now() - start);
    }
    std::ranges::sort(times);
    return times[runs / 2].count();
}

void report(Index objects, const std::string& folder) {
    constexpr Index file_runs = 7;
    constexpr Index edit_runs = 2000;
    const std::string binary = folder + "/pins.g";
    const std::string text = folder + "/pins.asc";
    write_database(pins(objects), binary);
    write_database(read_database(binary).database, text);

    // Each goes into a document of its own, so that closing the last is not timed.
    const auto time_opening = [&](const std::string& path) {
        std::vector<Document> documents(file_runs);
        return median_milliseconds(
            file_runs, [&](Index run) { documents[run].open(read_database(path).database, path); });
    };
    const double open_text = time_opening(text);
    const double open_binary = time_opening(binary);

    Document document;
    document.keep_journal_in(folder);
    document.open(read_database(binary).database, binary);
    const double edit = median_milliseconds(edit_runs, [&](Index run) {
        const std::string name = fmt::format("pin{}.s", run * 7919 % (objects / 3));
        document.edit("move", [&](Database& database) {
            update(database, moved(database.at(name), translation({0, 0, 1})), {});
        });
    });
    const double undo = median_milliseconds(edit_runs / 2, [&](Index) { document.undo(); });
    const double save = median_milliseconds(file_runs, [&](Index) { document.save(binary); });
    fmt::print("| {} | {:.1f} ms | {:.1f} ms | {:.1f} µs | {:.1f} µs | {:.1f} ms |\n", objects,
               open_binary, open_text, 1000 * edit, 1000 * undo, save);
}

} // namespace
} // namespace mortise

int main(int argc, char** argv) try {
    namespace fs = std::filesystem;
    std::vector<std::string> sizes(argv + 1, argv + argc);
    if (sizes.empty()) sizes = {"10000", "100000"};
    const fs::path folder = fs::temp_directory_path() / fmt::format("mortise-editing-{}", getpid());
    fs::create_directory(folder);
    fmt::print("| Objects | Open .g | Open .asc | One edit | Undo | Save .g |\n"
               "|---|---|---|---|---|---|\n");
    for (const std::string& size : sizes)
        mortise::report(mortise::Index(std::clamp(mortise::require_number(size), 10.0, 1e8)),
                        folder);
    fs::remove_all(folder);
} catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
}
