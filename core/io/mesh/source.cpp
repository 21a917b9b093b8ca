#include "mortise/io/mesh/source.h"

#include "mortise/io/text.h"
#include "mortise/math/error.h"
#include "mortise/model/words.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cmath>

namespace mortise {
namespace {

constexpr std::size_t block_size = 1U << 20U;

bool is_space(char letter) {
    return static_cast<unsigned char>(letter) <= ' ';
}

std::string quoted(std::string_view word) {
    constexpr std::size_t most = 40;
    return fmt::format("\"{}{}\"", as_utf8(word.substr(0, most)), word.size() > most ? "..." : "");
}

template <class Number> bool parse_whole(std::string_view word, Number& number) {
    if (word.starts_with('+')) word.remove_prefix(1);
    const auto [end, error] = std::from_chars(word.data(), word.data() + word.size(), number);
    return error == std::errc() && end == word.data() + word.size();
}

} // namespace

Source::Source(const std::string& path, const Progress& progress)
    : progress_(progress), file_(open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK)) {
    struct stat status{};
    if (file_ && fstat(file_.number(), &status) == 0 && S_ISREG(status.st_mode))
        unread_ = status.st_size;
    else
        buffer_ = read_file(path);
    size_ = remaining();
}

bool Source::fill() {
    if (unread_ == 0) return false;
    progress_.check();
    buffer_.erase(0, std::exchange(start_, 0));
    const std::size_t kept = buffer_.size();
    buffer_.resize(kept + std::min<std::uint64_t>(std::max(block_size, kept), unread_));
    ssize_t count = 0;
    do count = read(file_.number(), &buffer_[kept], buffer_.size() - kept);
    while (count < 0 && errno == EINTR);
    if (count <= 0) throw Error("it could not be read to its end");
    buffer_.resize(kept + count);
    unread_ -= count;
    return true;
}

std::string_view Source::peek(std::size_t count) {
    while (buffer_.size() - start_ < count && fill()) {
    }
    return std::string_view(buffer_).substr(start_, count);
}

std::string_view Source::bytes(std::size_t count) {
    in_bytes_ = true;
    offset_ = size_ - remaining();
    if (count > remaining()) fail("the file is truncated");
    const std::string_view taken = peek(count);
    start_ += count;
    return taken;
}

void Source::expect_text() {
    const std::string_view start = peek(4);
    if (start.starts_with("\xEF\xBB\xBF")) {
        start_ += 3;
    } else if (start.starts_with("\xFF\xFE") || start.starts_with("\xFE\xFF") ||
               start.find('\0') != std::string_view::npos) {
        buffer_ = decode_text(std::string(peek(remaining())));
        start_ = 0;
    }
}

std::string_view Source::raw_line() {
    ++line_number_;
    std::size_t length = 0;
    // One byte of lookahead, to see a line feed after a carriage return.
    do {
        while (start_ + length < buffer_.size() && buffer_[start_ + length] != '\n' &&
               buffer_[start_ + length] != '\r')
            ++length;
    } while (start_ + length + 1 >= buffer_.size() && fill());
    const std::string_view rest = std::string_view(buffer_).substr(start_);
    start_ += std::min(rest.size(), length + (rest.substr(length).starts_with("\r\n") ? 2 : 1));
    return rest.substr(0, length);
}

bool Source::next_line() {
    in_bytes_ = false;
    while (remaining() > 0) {
        line_ = raw_line();
        while (!line_.empty() && is_space(line_.front())) line_.remove_prefix(1);
        if (line_.empty() || line_.front() == '#') continue;
        // A Windows path in a comment or a name may end in one too, but not after a space.
        if (line_.ends_with(" \\")) {
            for (joined_ = line_; joined_.ends_with(" \\") && remaining() > 0;) {
                joined_.pop_back();
                joined_ += raw_line();
            }
            line_ = joined_;
        }
        return true;
    }
    line_ = {};
    return false;
}

std::string_view Source::word() {
    while (!line_.empty() && is_space(line_.front())) line_.remove_prefix(1);
    if (line_.starts_with('#')) line_ = {};
    const std::string_view taken(line_.begin(), std::ranges::find_if(line_, is_space));
    line_.remove_prefix(taken.size());
    return taken;
}

std::string_view Source::any_word(std::string_view what) {
    std::string_view taken = word();
    while (taken.empty()) {
        if (!next_line()) fail(fmt::format("the file ends where {} should be", what));
        taken = word();
    }
    return taken;
}

std::string_view Source::rest_of_line(std::size_t most) {
    const std::string_view taken = line_.substr(0, most);
    line_.remove_prefix(taken.size());
    return trimmed(taken);
}

double Source::number(std::string_view word) const {
    if (word.empty()) fail("a number is missing");
    double value = 0;
    if (!parse_whole(word, value)) {
        std::string with_point(word);
        std::ranges::replace(with_point, ',', '.');
        if (!parse_whole(with_point, value)) fail(quoted(word) + " is not a number");
    }
    if (!std::isfinite(value)) fail(quoted(word) + " is not a finite number");
    return value;
}

std::int64_t Source::integer(std::string_view word) const {
    if (word.empty()) fail("a whole number is missing");
    std::int64_t value = 0;
    if (!parse_whole(word, value)) fail(quoted(word) + " is not a whole number");
    return value;
}

Vec3 Source::point() {
    Vec3 place;
    for (double& coordinate : place) coordinate = number(word());
    return place;
}

std::size_t Source::expect(std::int64_t count, std::size_t least_bytes,
                           std::string_view what) const {
    if (count < 0) fail(fmt::format("the count of {} is negative", what));
    // The last item of a text needs no space after it.
    const std::uint64_t room = remaining() + (in_bytes_ ? 0 : line_.size() + 1);
    if (count >= no_index || static_cast<std::uint64_t>(count) > room / least_bytes)
        fail(fmt::format("it counts {} {}, but only {} bytes follow", count, what, remaining()));
    return count;
}

void Source::fail(std::string_view cause) const {
    throw Error(in_bytes_ ? fmt::format("byte {}: {}", offset_, cause)
                          : fmt::format("line {}: {}", line_number_, cause));
}

} // namespace mortise
