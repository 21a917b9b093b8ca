#include "mortise/io/gif_file.h"

#include "mortise/math/error.h"

#include <gif_lib.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <unordered_map>

namespace mortise {
namespace {

constexpr int unchanged = 255; // the transparent entry of each palette

GifColorType colour_of(std::uint32_t pixel) {
    return {static_cast<GifByteType>(pixel >> 16U), static_cast<GifByteType>(pixel >> 8U),
            static_cast<GifByteType>(pixel)};
}

int squared_distance(const GifColorType& a, const GifColorType& b) {
    const int red = a.Red - b.Red, green = a.Green - b.Green, blue = a.Blue - b.Blue;
    return 2 * red * red + 4 * green * green + blue * blue;
}

struct Palette {
    std::array<GifColorType, 256> colours{};
    std::unordered_map<std::uint32_t, GifByteType> entry_of;
};

/// Takes, again and again, the colour whose pixels are worst served. Large flat areas thus get
/// exactly their own, and need no dithering.
Palette palette_for(const std::unordered_map<std::uint32_t, int>& counts) {
    struct Wanted {
        std::uint32_t pixel;
        std::int64_t count;
        int error = 1 << 20;
        GifByteType entry = 0;
    };
    std::vector<Wanted> wanted;
    wanted.reserve(counts.size());
    for (const auto& [pixel, count] : counts) wanted.push_back({pixel, count});
    std::ranges::sort(wanted, {}, &Wanted::pixel);

    Palette palette;
    for (int entry = 0; entry < unchanged && entry < std::ssize(wanted); ++entry) {
        const GifColorType chosen = palette.colours[entry] =
            colour_of(std::ranges::max(wanted, {}, [](const Wanted& colour) {
                          return colour.count * colour.error;
                      }).pixel);
        for (Wanted& colour : wanted)
            if (const int error = squared_distance(chosen, colour_of(colour.pixel));
                error < colour.error) {
                colour.error = error;
                colour.entry = entry;
            }
    }
    for (const Wanted& colour : wanted) palette.entry_of[colour.pixel] = colour.entry;
    return palette;
}

} // namespace

void GifWriter::Close::operator()(GifFileType* gif) const {
    EGifCloseFile(gif, nullptr);
}

GifWriter::GifWriter(const std::string& path, int width, int height)
    : path_(path), width_(width), height_(height), file_(path) {
    // Nothing may be thrown through the library, so the file is written between its calls.
    const auto collect = [](GifFileType* gif, const GifByteType* bytes, int count) {
        static_cast<std::string*>(gif->UserData)->append(bytes, bytes + count);
        return count;
    };
    gif_.reset(EGifOpen(&bytes_, collect, nullptr));
    if (!gif_) throw std::bad_alloc();
    EGifSetGifVersion(gif_.get(), true);
    require(EGifPutScreenDesc(gif_.get(), width, height, 8, 0, nullptr));
    constexpr std::string_view looping = "NETSCAPE2.0";
    constexpr std::array<GifByteType, 3> for_ever{1, 0, 0};
    require(EGifPutExtensionLeader(gif_.get(), APPLICATION_EXT_FUNC_CODE));
    require(EGifPutExtensionBlock(gif_.get(), looping.size(), looping.data()));
    require(EGifPutExtensionBlock(gif_.get(), for_ever.size(), for_ever.data()));
    require(EGifPutExtensionTrailer(gif_.get()));
}

GifWriter::~GifWriter() = default;

void GifWriter::require(int status) {
    if (status == GIF_ERROR) throw Error(path_ + ": " + GifErrorString(gif_->Error));
}

void GifWriter::add(std::span<const std::uint32_t> pixels, double seconds) {
    const auto differs = [&](int at) { return last_.empty() || last_[at] != pixels[at]; };
    std::unordered_map<std::uint32_t, int> counts;
    int left = width_ - 1, top = height_ - 1, right = 0, bottom = 0;
    for (int y = 0; y < height_; ++y)
        for (int x = 0; x < width_; ++x) {
            if (!differs(y * width_ + x)) continue;
            ++counts[pixels[y * width_ + x]];
            std::tie(left, top) = std::pair(std::min(left, x), std::min(top, y));
            std::tie(right, bottom) = std::pair(std::max(right, x), y);
        }
    if (counts.empty()) left = top = 0;

    Palette palette = palette_for(counts);
    const ColorMapObject map{palette.colours.size(), 8, false, palette.colours.data()};
    // Viewers slow down frames that are shorter than two hundredths of a second.
    const GraphicsControlBlock control{
        DISPOSE_DO_NOT, false,
        static_cast<int>(std::clamp(std::round(100 * seconds), 2.0, 65535.0)), unchanged};
    std::array<GifByteType, 4> extension{};
    const std::size_t size = EGifGCBToExtension(&control, extension.data());
    require(EGifPutExtension(gif_.get(), GRAPHICS_EXT_FUNC_CODE, size, extension.data()));
    require(
        EGifPutImageDesc(gif_.get(), left, top, right - left + 1, bottom - top + 1, false, &map));
    std::vector<GifByteType> row(right - left + 1);
    for (int y = top; y <= bottom; ++y) {
        for (int x = left, at = y * width_ + left; x <= right; ++x, ++at)
            row[x - left] = differs(at) ? palette.entry_of[pixels[at]] : unchanged;
        require(EGifPutLine(gif_.get(), row.data(), row.size()));
    }
    last_.assign(pixels.begin(), pixels.end());
    file_.write(std::exchange(bytes_, {}));
}

void GifWriter::commit() {
    gif_.reset();
    file_.write(bytes_);
    file_.commit();
}

} // namespace mortise
