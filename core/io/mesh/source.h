#pragma once

#include "mortise/io/file.h"
#include "mortise/jobs/progress.h"
#include "mortise/math/types.h"

#include <cstdint>
#include <string>
#include <string_view>

namespace mortise {

/// A file that is read from front to back, as words or as bytes, without holding it whole. Text
/// may have a byte-order mark, any line ends, or be UTF-16. Views last until the next call.
class Source {
public:
    /// Throws Error if the file cannot be read.
    Source(const std::string& path, const Progress& progress);

    std::uint64_t remaining() const { return unread_ + (buffer_.size() - start_); }
    /// As many as there are, up to `count`, without taking them.
    std::string_view peek(std::size_t count);
    /// Fails if the file ends first.
    std::string_view bytes(std::size_t count);

    /// To be called before the first line of what is text throughout.
    void expect_text();
    /// Goes on to the next line that has a word. `#` begins a comment if it begins a word, and a
    /// backslash at the end of a line continues it. Returns false at the end of the file.
    bool next_line();
    /// Empty at the end of the line.
    std::string_view word();
    /// The next, on whichever line. Fails at the end of the file, where it should be `what`.
    std::string_view any_word(std::string_view what);
    /// No more than `most` bytes of it are taken.
    std::string_view rest_of_line(std::size_t most = std::string_view::npos);
    std::string_view peek_line() const { return line_; }

    /// These fail if the word is not one. A number is finite, and may have a decimal comma.
    double number(std::string_view word) const;
    std::int64_t integer(std::string_view word) const;
    Vec3 point();
    /// Returns `count` if the rest of the file can hold that many items of `least_bytes`.
    std::size_t expect(std::int64_t count, std::size_t least_bytes, std::string_view what) const;

    /// Throws an Error that begins with the line, or after bytes() with the offset.
    [[noreturn]] void fail(std::string_view cause) const;

private:
    bool fill();
    std::string_view raw_line();

    const Progress& progress_;
    Descriptor file_;
    std::uint64_t size_ = 0;
    std::uint64_t unread_ = 0;
    std::string buffer_;
    std::size_t start_ = 0;
    std::string joined_;
    std::string_view line_;
    std::uint64_t line_number_ = 0;
    std::uint64_t offset_ = 0; ///< of the last bytes that were taken
    bool in_bytes_ = false;
};

} // namespace mortise
