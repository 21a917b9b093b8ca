#include "mortise/io/file.h"

#include "mortise/math/error.h"
#include "mortise/model/words.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <clocale>
#include <cstring>
#include <filesystem>
#include <random>

namespace mortise {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t buffer_size = std::size_t{1} << 18U;
constexpr mode_t anyone_may_write = 0666; // before the umask

/// Unlike fs::canonical(), this also follows a link to a file that does not exist yet.
fs::path behind_links(fs::path path) {
    constexpr int most_links = 40;
    std::error_code error;
    for (int link = 0; link < most_links && fs::is_symlink(path, error); ++link)
        path = path.parent_path() / fs::read_symlink(path, error);
    return path;
}

std::string temporary_name(const std::string& folder) {
    std::random_device random;
    return fmt::format("{}/.mortise-{:08x}{:08x}", folder, random(), random());
}

} // namespace

Descriptor::~Descriptor() {
    if (number_ >= 0) close(number_);
}

bool Descriptor::read_to_end(std::string& content) const {
    struct stat status{};
    if (fstat(number_, &status) != 0) return false;
    content.resize(status.st_size + 1);
    for (std::size_t size = 0;;) {
        if (size == content.size()) content.resize(2 * size + buffer_size);
        const ssize_t count = read(number_, content.data() + size, content.size() - size);
        if (count < 0 && errno != EINTR) return false;
        if (count > 0) size += count;
        if (count == 0) {
            content.resize(size);
            return true;
        }
    }
}

bool Descriptor::write_all(std::string_view bytes) const {
    while (!bytes.empty()) {
        const ssize_t count = write(number_, bytes.data(), bytes.size());
        if (count < 0 && errno != EINTR) return false;
        if (count > 0) bytes.remove_prefix(count);
    }
    return true;
}

void throw_file_error(const std::string& path, std::string_view failure) {
    const int error = errno;
    // In the language of the rest of the message.
    static const locale_t plain = newlocale(LC_ALL_MASK, "C", nullptr);
    std::string cause = strerror_l(error, plain);
    cause[0] = to_lower(cause[0]);
    throw Error(fmt::format("{}: {}: {}", path, failure, cause));
}

std::string read_file(const std::string& path) {
    std::error_code error;
    if (fs::is_character_file(path, error))
        throw Error(fmt::format("{}: cannot be read: it is a device, not a file", path));
    const Descriptor file(open(path.c_str(), O_RDONLY | O_CLOEXEC));
    std::string content;
    if (!file || !file.read_to_end(content)) throw_file_error(path, "cannot be read");
    return content;
}

std::string file_stamp(const std::string& path) {
    struct stat status{};
    if (stat(path.c_str(), &status) != 0) return {};
    return fmt::format("{} {} {}.{:09}", status.st_ino, status.st_size, status.st_mtim.tv_sec,
                       status.st_mtim.tv_nsec);
}

std::string file_ending(const std::string& path) {
    return to_lower(fs::path(path).extension().string());
}

AtomicFile::AtomicFile(std::string path) : path_(std::move(path)) {
    struct stat old{};
    const bool exists = stat(path_.c_str(), &old) == 0;
    require(exists || errno == ENOENT);
    if (exists && !S_ISREG(old.st_mode)) {
        file_ = Descriptor(open(path_.c_str(), O_WRONLY | O_CLOEXEC));
        require(bool(file_));
        return;
    }
    // Renaming would override a file's write protection.
    require(!exists || access(path_.c_str(), W_OK) == 0);
    const fs::path target = behind_links(path_);
    target_ = target;
    folder_ = target.has_parent_path() ? target.parent_path() : ".";
    open_temporary();
    if (exists) {
        // Only root may give a file away, and not every file system has permissions.
        if (fchown(file_.number(), old.st_uid, old.st_gid) != 0)
            std::ignore = fchown(file_.number(), uid_t(-1), old.st_gid);
        fchmod(file_.number(), old.st_mode & ALLPERMS);
    }
}

AtomicFile::~AtomicFile() {
    if (!temporary_.empty()) unlink(temporary_.c_str());
}

void AtomicFile::open_temporary() {
    // A file without a name leaves nothing behind if the program is killed.
    if (access("/proc/self/fd", X_OK) == 0)
        file_ =
            Descriptor(open(folder_.c_str(), O_TMPFILE | O_WRONLY | O_CLOEXEC, anyone_may_write));
    if (file_) return;
    const std::string name = temporary_name(folder_);
    file_ =
        Descriptor(open(name.c_str(), O_CREAT | O_EXCL | O_WRONLY | O_CLOEXEC, anyone_may_write));
    require(bool(file_));
    temporary_ = name;
}

void AtomicFile::write(std::string_view bytes) {
    if (pending_.size() + bytes.size() < buffer_size) {
        pending_ += bytes;
        return;
    }
    require(file_.write_all(pending_) && file_.write_all(bytes));
    pending_.clear();
}

void AtomicFile::commit() {
    require(file_.write_all(pending_));
    pending_.clear();
    if (target_.empty()) return;
    require(fsync(file_.number()) == 0);
    if (temporary_.empty()) {
        const std::string name = temporary_name(folder_);
        const std::string unnamed = fmt::format("/proc/self/fd/{}", file_.number());
        require(linkat(AT_FDCWD, unnamed.c_str(), AT_FDCWD, name.c_str(), AT_SYMLINK_FOLLOW) == 0);
        temporary_ = name;
    }
    require(rename(temporary_.c_str(), target_.c_str()) == 0);
    temporary_.clear();
    // This makes the new name last through a power cut, on the file systems that allow it.
    if (const Descriptor folder{open(folder_.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC)})
        fsync(folder.number());
}

void AtomicFile::require(bool succeeded) const {
    if (!succeeded) throw_file_error(path_, "cannot be written");
}

} // namespace mortise
