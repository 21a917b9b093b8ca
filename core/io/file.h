#pragma once

#include <string>
#include <string_view>
#include <utility>

namespace mortise {

/// An open file descriptor, or a negative number; closed when it goes.
class Descriptor {
public:
    explicit Descriptor(int number = -1) : number_(number) {}
    Descriptor(Descriptor&& other) noexcept : number_(std::exchange(other.number_, -1)) {}
    Descriptor& operator=(Descriptor&& other) noexcept {
        std::swap(number_, other.number_);
        return *this;
    }
    ~Descriptor();

    int number() const { return number_; }
    explicit operator bool() const { return number_ >= 0; }

    /// Both return false, with errno set, if they fail.
    [[nodiscard]] bool read_to_end(std::string& content) const;
    [[nodiscard]] bool write_all(std::string_view bytes) const;

private:
    int number_;
};

/// Throws an Error such as "a.g: cannot be read: permission denied", from errno.
[[noreturn]] void throw_file_error(const std::string& path, std::string_view failure);

/// The whole content. Throws Error, naming the file and the cause.
std::string read_file(const std::string& path);

/// Differs once the file has been written to or replaced. Empty if there is no file.
std::string file_stamp(const std::string& path);

/// The file ending with its dot, in lower case; empty if there is none.
std::string file_ending(const std::string& path);

/// Replaces a file whole or not at all. The bytes go to a temporary file beside it, which takes
/// its place on commit(), with its permissions. A symbolic link is followed, not replaced.
/// All members throw Error, naming the file and the cause.
class AtomicFile {
public:
    explicit AtomicFile(std::string path);
    AtomicFile(const AtomicFile&) = delete;
    AtomicFile& operator=(const AtomicFile&) = delete;
    ~AtomicFile();

    void write(std::string_view bytes);
    void commit();

private:
    void open_temporary();
    void require(bool succeeded) const;

    std::string path_;
    std::string target_; ///< empty for a device or a pipe, which is written in place
    std::string folder_;
    std::string temporary_; ///< empty while the temporary file has no name
    std::string pending_;
    Descriptor file_;
};

} // namespace mortise
