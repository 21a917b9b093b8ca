#pragma once

#include "mortise/io/file.h"

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

struct GifFileType;

namespace mortise {

/// Writes an animated GIF that repeats for ever. Each frame holds only what has changed, in colours
/// of its own. The file is replaced whole or not at all. All members throw Error, naming it.
class GifWriter {
public:
    GifWriter(const std::string& path, int width, int height);
    GifWriter(const GifWriter&) = delete;
    GifWriter& operator=(const GifWriter&) = delete;
    ~GifWriter();

    /// Rows from the top, each pixel as 0xAARRGGBB; the opacity is ignored.
    void add(std::span<const std::uint32_t> pixels, double seconds);
    void commit();

private:
    struct Close {
        void operator()(GifFileType* gif) const;
    };

    void require(int status);

    std::string path_;
    int width_, height_;
    AtomicFile file_;
    std::string bytes_; // not yet in the file
    std::vector<std::uint32_t> last_;
    std::unique_ptr<GifFileType, Close> gif_;
};

} // namespace mortise
