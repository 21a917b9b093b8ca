#include "mortise/edit/journal.h"

#include "mortise/io/v5.h"
#include "mortise/math/bytes.h"
#include "mortise/math/error.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/file.h>
#include <unistd.h>

#include <cstdlib>
#include <filesystem>
#include <random>

// A journal is a signature and then blocks, each with its length and a checksum, so that one cut
// short by a crash is known. The first names the database. Each other is one edit: the names that
// it removed, then the objects that it made, as a version 5 file has them.

namespace mortise {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view signature = "Mortise journal 1\n";
constexpr std::string_view ending = ".journal";
constexpr std::size_t count_size = 8;

std::uint64_t checksum(std::string_view bytes) {
    return Hasher().add(bytes).digest().low;
}

std::string block_of(const std::string& content) {
    ByteWriter block;
    block.integer(content.size(), count_size);
    block.integer(checksum(content), count_size);
    block.bytes(content);
    return block.take();
}

/// Nothing at the end, or at a block that was not finished.
std::optional<std::string_view> next_block(ByteReader& reader) {
    if (reader.remaining() < 2 * count_size) return std::nullopt;
    const std::uint64_t size = reader.integer(count_size);
    const std::uint64_t expected = reader.integer(count_size);
    if (size > reader.remaining()) return std::nullopt;
    const std::string_view content = reader.bytes(size);
    return checksum(content) == expected ? std::optional(content) : std::nullopt;
}

std::string edit_block(const std::vector<Change>& changes) {
    ByteWriter content;
    for (const Change& change : changes)
        if (!change.after) content.text(change.name());
    content.text({});
    for (const Change& change : changes)
        if (change.after) content.bytes(encode_object(*change.after));
    return block_of(content.take());
}

void replay(std::string_view edit, Database& database) {
    ByteReader reader(edit);
    for (std::string_view name = reader.text(); !name.empty(); name = reader.text())
        database.erase(name);
    Collector collector;
    read_v5(SharedBytes::of(std::string(reader.bytes(reader.remaining()))), collector);
    for (const ObjectPtr& object : collector.take_database().objects()) database.put(object);
}

struct Head {
    std::string path;
    std::string stamp;
};

std::optional<Head> read_head(ByteReader& reader) {
    if (reader.bytes(std::min(signature.size(), reader.remaining())) != signature)
        return std::nullopt;
    const std::optional<std::string_view> block = next_block(reader);
    if (!block) return std::nullopt;
    ByteReader fields(*block);
    return Head{std::string(fields.text()), std::string(fields.text())};
}

/// Nothing if its program still runs, or it is no journal.
std::optional<Head> head_if_abandoned(const fs::path& journal) {
    const Descriptor file(open(journal.c_str(), O_RDONLY | O_CLOEXEC));
    if (!file || flock(file.number(), LOCK_SH | LOCK_NB) != 0) return std::nullopt;
    constexpr std::size_t longest_head = 8192;
    std::string start(longest_head, '\0');
    start.resize(std::max<ssize_t>(read(file.number(), start.data(), start.size()), 0));
    ByteReader reader(start);
    return read_head(reader);
}

} // namespace

std::string default_journal_folder() {
    const char* state = std::getenv("XDG_STATE_HOME");
    if (state && state[0] == '/') return std::string(state) + "/mortise/journals";
    const char* home = std::getenv("HOME");
    return home && home[0] == '/' ? std::string(home) + "/.local/state/mortise/journals" : "";
}

Journal::Journal(std::string folder, const std::string& path, const std::string& stamp,
                 const Database& saved)
    : folder_(std::move(folder)), saved_(stamp.empty() ? Database() : saved) {
    std::random_device random;
    file_name_ = fmt::format("{}/{:08x}{:08x}{}", folder_, random(), random(), ending);
    ByteWriter head;
    head.text(path);
    head.text(stamp);
    head_ = std::string(signature) + block_of(head.take());
}

Journal::~Journal() {
    if (file_ && std::uncaught_exceptions() == 0) unlink(file_name_.c_str());
}

void Journal::record(const Database& current) {
    // Editing one large object again and again must not fill the disk.
    constexpr std::size_t slack = std::size_t{16} << 20U;
    if (!intact_ || size_ > 2 * size_when_rewritten_ + slack) {
        rewrite(current);
    } else {
        const std::string block = edit_block(current.changes_since(recorded_));
        intact_ = file_.write_all(block);
        if (!intact_) throw_file_error(file_name_, "cannot be written");
        size_ += block.size();
    }
    recorded_ = current;
}

void Journal::rewrite(const Database& current) {
    std::error_code error;
    fs::create_directories(folder_, error);
    // It is whole and locked before it has the name by which others look for it.
    const std::string draft = file_name_ + ".new";
    const std::string content = head_ + edit_block(current.changes_since(saved_));
    Descriptor file(
        open(draft.c_str(), O_CREAT | O_TRUNC | O_WRONLY | O_CLOEXEC, S_IRUSR | S_IWUSR));
    intact_ = file && flock(file.number(), LOCK_EX) == 0 && file.write_all(content) &&
              rename(draft.c_str(), file_name_.c_str()) == 0;
    if (!intact_) {
        const int cause = errno;
        unlink(draft.c_str());
        errno = cause;
        throw_file_error(file_name_, "cannot be written");
    }
    file_ = std::move(file);
    size_ = size_when_rewritten_ = content.size();
}

std::vector<UnsavedWork> find_unsaved_work(const std::string& folder) {
    std::vector<std::pair<fs::file_time_type, UnsavedWork>> found;
    std::error_code error;
    for (const fs::directory_entry& entry : fs::directory_iterator(folder, error))
        if (entry.path().extension() == ending && entry.is_regular_file(error))
            if (const std::optional<Head> head = head_if_abandoned(entry.path()))
                found.push_back({entry.last_write_time(error), {entry.path(), head->path}});
    std::ranges::sort(found, [](const auto& a, const auto& b) { return a.first > b.first; });
    std::vector<UnsavedWork> works;
    works.reserve(found.size());
    for (auto& [time, work] : found) works.push_back(std::move(work));
    return works;
}

RecoveredWork read_unsaved_work(const UnsavedWork& work) {
    const std::string content = read_file(work.journal);
    ByteReader reader(content);
    const std::optional<Head> head = read_head(reader);
    if (!head) throw Error(work.journal + ": it is not a journal");

    RecoveredWork recovered;
    const std::string stamp = file_stamp(head->path);
    if (!stamp.empty()) recovered.saved = read_database(head->path);
    if (stamp != head->stamp)
        recovered.saved.warnings.push_back(
            head->path + (stamp.empty() ? ": it is gone, so only the edited objects are recovered"
                                        : ": it has changed since the edits were made; the edited "
                                          "objects replace those of the same names"));
    recovered.edited = recovered.saved.database;
    while (const std::optional<std::string_view> edit = next_block(reader))
        replay(*edit, recovered.edited);
    return recovered;
}

void discard(const UnsavedWork& work) {
    if (unlink(work.journal.c_str()) != 0) throw_file_error(work.journal, "cannot be removed");
}

} // namespace mortise
