#include "mortise/io/image_file.h"

#include "mortise/math/error.h"

#include <isa-l/crc.h>
#include <isa-l/igzip_lib.h>

#include <algorithm>
#include <array>
#include <memory>
#include <ranges>
#include <vector>

namespace mortise {
namespace {

std::string checked_name(const std::string& path) {
    if (!has_image_ending(path)) throw Error(path + ": the name must end in .png or .pix");
    return path;
}

std::string big_endian(std::uint32_t number) {
    return {static_cast<char>(number >> 24U), static_cast<char>(number >> 16U),
            static_cast<char>(number >> 8U), static_cast<char>(number)};
}

std::string png_chunk(std::string_view type, std::string_view data) {
    std::string chunk = big_endian(static_cast<std::uint32_t>(data.size()));
    chunk.reserve(data.size() + 12);
    chunk.append(type).append(data);
    const auto* checked = reinterpret_cast<const std::uint8_t*>(chunk.data() + 4);
    return chunk += big_endian(crc32_gzip_refl(0, checked, chunk.size() - 4));
}

/// Each row as its difference from the one above; the first, from the pixel to its left.
std::vector<std::uint8_t> filtered(const ImageRows& rows) {
    constexpr std::uint8_t from_left = 1;
    constexpr std::uint8_t from_above = 2;
    const std::size_t length = rows.bytes.size() / rows.count;
    std::vector<std::uint8_t> result((length + 1) * rows.count);
    for (int row = 0; row < rows.count; ++row) {
        const std::uint8_t* in = &rows.bytes[row * length];
        std::uint8_t* out = &result[row * (length + 1)];
        *out++ = row == 0 ? from_left : from_above;
        const std::size_t back = row == 0 ? 3 : length;
        const std::size_t first = row == 0 ? 3 : 0;
        std::copy_n(in, first, out);
        for (std::size_t i = first; i < length; ++i) out[i] = in[i] - (in - back)[i];
    }
    return result;
}

/// Blocks of a deflate stream that end on a byte and refer to nothing before them.
std::string deflated(std::span<std::uint8_t> bytes) {
    struct Compressor {
        isal_zstream stream;
        std::array<std::uint8_t, ISAL_DEF_LVL1_SMALL> tokens;
    };
    const auto compressor = std::make_unique_for_overwrite<Compressor>();
    isal_zstream& stream = compressor->stream;
    isal_deflate_stateless_init(&stream);
    stream.level = 1;
    stream.level_buf = compressor->tokens.data();
    stream.level_buf_size = compressor->tokens.size();
    stream.flush = FULL_FLUSH;
    stream.end_of_stream = 0;
    // What does not shrink is stored, with a few bytes for each block.
    std::string result(bytes.size() + bytes.size() / 64 + ISAL_DEF_MAX_HDR_SIZE, '\0');
    stream.next_in = bytes.data();
    stream.avail_in = static_cast<std::uint32_t>(bytes.size());
    stream.next_out = reinterpret_cast<std::uint8_t*>(result.data());
    stream.avail_out = static_cast<std::uint32_t>(result.size());
    if (isal_deflate_stateless(&stream) != COMP_OK) throw Error("the picture cannot be compressed");
    result.resize(stream.total_out);
    return result;
}

/// The Adler-32 checksum of two runs of bytes together, from that of each.
std::uint32_t joined_checksum(std::uint32_t first, std::uint32_t second,
                              std::size_t second_length) {
    constexpr std::uint64_t modulus = 65'521;
    // The second run's sums began at 1, and not at where the first run left them.
    const std::uint64_t carried = ((first & 0xFFFFU) + modulus - 1) % modulus;
    const std::uint64_t low = (carried + (second & 0xFFFFU)) % modulus;
    const std::uint64_t high =
        ((first >> 16U) + (second >> 16U) + carried * second_length) % modulus;
    return static_cast<std::uint32_t>(high << 16U | low);
}

std::string bottom_first(const ImageRows& rows) {
    const std::size_t length = rows.bytes.size() / rows.count;
    std::string result;
    result.reserve(rows.bytes.size());
    for (int row = rows.count - 1; row >= 0; --row)
        result.append(reinterpret_cast<const char*>(&rows.bytes[row * length]), length);
    return result;
}

} // namespace

bool has_image_ending(const std::string& path) {
    const std::string ending = file_ending(path);
    return ending == ".png" || ending == ".pix";
}

ImageWriter::ImageWriter(const std::string& path, int width, int height)
    : is_png_(file_ending(path) == ".png"), width_(width), height_(height),
      file_(checked_name(path)) {}

void ImageWriter::add(const ImageRows& rows) {
    Strip strip;
    if (is_png_) {
        std::vector<std::uint8_t> bytes = filtered(rows);
        strip = {png_chunk("IDAT", deflated(bytes)), isal_adler32(1, bytes.data(), bytes.size()),
                 bytes.size()};
    } else {
        strip.bytes = bottom_first(rows);
    }
    const std::scoped_lock lock(mutex_);
    strips_[rows.first] = std::move(strip);
}

void ImageWriter::commit() {
    if (is_png_)
        write_png();
    else
        for (const auto& [first, strip] : std::views::reverse(strips_)) file_.write(strip.bytes);
    file_.commit();
}

void ImageWriter::write_png() {
    using namespace std::string_literals;
    const std::string eight_bit_rgb = "\x08\x02\0\0\0"s;
    const std::string zlib_header = "\x78\x01"s;
    const std::string empty_last_block = "\x03\0"s;

    file_.write("\x89PNG\r\n\x1A\n");
    file_.write(png_chunk("IHDR", big_endian(width_) + big_endian(height_) + eight_bit_rgb));
    file_.write(png_chunk("IDAT", zlib_header));
    std::uint32_t checksum = 1;
    for (const auto& [first, strip] : strips_) {
        file_.write(strip.bytes);
        checksum = joined_checksum(checksum, strip.checksum, strip.length);
    }
    file_.write(png_chunk("IDAT", empty_last_block + big_endian(checksum)));
    file_.write(png_chunk("IEND", {}));
}

} // namespace mortise
