#include "mortise/math/bytes.h"

#include "mortise/math/error.h"

#include <fmt/core.h>

namespace mortise {

Vec3 ByteReader::vec() {
    Vec3 vector;
    for (double& part : vector) part = f64();
    return vector;
}

Mat4 ByteReader::matrix() {
    Mat4 matrix;
    for (int i = 0; i < 16; ++i) matrix(i / 4, i % 4) = f64();
    return matrix;
}

std::string_view ByteReader::text() {
    const std::size_t end = bytes_.find('\0', position_);
    if (end == std::string_view::npos)
        throw Error(fmt::format("the text at byte {} has no end", position_));
    const std::string_view text = bytes(end - position_);
    ++position_;
    return text;
}

std::size_t ByteReader::expect(std::uint64_t count, std::size_t size, std::string_view what) const {
    if (size > 0 && count > remaining() / size)
        throw Error(
            fmt::format("{} {} cannot fit in the {} bytes that remain", count, what, remaining()));
    return count;
}

void ByteReader::fail_short(std::uint64_t size) const {
    throw Error(fmt::format("the data ends too soon: {} bytes are needed at byte {} of {}", size,
                            position_, bytes_.size()));
}

void ByteWriter::vec(const Vec3& vector) {
    for (const double part : vector) f64(part);
}

void ByteWriter::matrix(const Mat4& matrix) {
    for (int i = 0; i < 16; ++i) f64(matrix(i / 4, i % 4));
}

void ByteWriter::text(std::string_view text) {
    bytes_ += text;
    bytes_ += '\0';
}

} // namespace mortise
