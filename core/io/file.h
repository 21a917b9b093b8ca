#pragma once

#include <string>
#include <string_view>

namespace mortise {

/// The whole content. Throws Error, naming the file and the cause.
std::string read_file(const std::string& path);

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
    void flush();
    [[noreturn]] void fail(int error) const;

    std::string path_;
    std::string target_;
    std::string temporary_; ///< empty when writing to a device or pipe, which cannot be replaced
    std::string pending_;
    int descriptor_ = -1;
};

} // namespace mortise
