#pragma once

// Big-endian binary data. Bytes are held in std::string and std::string_view.

#include "mortise/math/types.h"

#include <bit>
#include <cstdint>
#include <string>
#include <string_view>

namespace mortise {

/// Reads from the front of bytes that it does not own. Throws Error rather than pass their end.
class ByteReader {
public:
    explicit ByteReader(std::string_view bytes) : bytes_(bytes) {}

    std::size_t position() const { return position_; }
    std::size_t remaining() const { return bytes_.size() - position_; }

    std::string_view bytes(std::uint64_t size) {
        if (size > remaining()) fail_short(size);
        position_ += size;
        return bytes_.substr(position_ - size, size);
    }

    /// An unsigned number of 1 to 8 bytes.
    std::uint64_t integer(std::size_t width) {
        std::uint64_t value = 0;
        for (const char byte : bytes(width)) value = value << 8U | static_cast<std::uint8_t>(byte);
        return value;
    }
    std::uint8_t u8() { return static_cast<std::uint8_t>(integer(1)); }
    std::uint16_t u16() { return static_cast<std::uint16_t>(integer(2)); }
    std::uint32_t u32() { return static_cast<std::uint32_t>(integer(4)); }
    double f64() { return std::bit_cast<double>(integer(8)); }
    Vec3 vec();
    Mat4 matrix(); ///< row by row

    /// Text up to a NUL, which is consumed too.
    std::string_view text();

    /// Returns `count` if that many items of `size` bytes remain, so that it is safe to allocate
    /// for them. `what` names the items in the error, in the plural.
    std::size_t expect(std::uint64_t count, std::size_t size, std::string_view what) const;

private:
    [[noreturn]] void fail_short(std::uint64_t size) const;

    std::string_view bytes_;
    std::size_t position_ = 0;
};

class ByteWriter {
public:
    void bytes(std::string_view bytes) { bytes_ += bytes; }

    /// The low `width` bytes of the value.
    void integer(std::uint64_t value, std::size_t width) {
        while (width-- > 0) bytes_ += static_cast<char>(value >> (8 * width));
    }
    void u8(std::uint8_t value) { integer(value, 1); }
    void u16(std::uint16_t value) { integer(value, 2); }
    void u32(std::uint32_t value) { integer(value, 4); }
    void f64(double value) { integer(std::bit_cast<std::uint64_t>(value), 8); }
    void vec(const Vec3& vector);
    void matrix(const Mat4& matrix); ///< row by row

    /// The text and a NUL.
    void text(std::string_view text);

    std::size_t size() const { return bytes_.size(); }
    std::string take() { return std::move(bytes_); }

private:
    std::string bytes_;
};

} // namespace mortise
