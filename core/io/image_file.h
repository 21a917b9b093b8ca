#pragma once

#include "mortise/io/file.h"
#include "mortise/raytrace/image_rows.h"

#include <cstdint>
#include <map>
#include <mutex>
#include <string>

namespace mortise {

/// Whether the name ends in .png or .pix.
bool has_image_ending(const std::string& path);

/// Writes a picture as PNG, or as BRL-CAD's .pix: bare pixels, bottom row first.
///
/// Each run of rows is compressed by itself, on the thread that brings it, so that a picture is
/// packed while it is being traced and is never held whole.
class ImageWriter {
public:
    /// Throws Error if the name has neither ending, or the file cannot be made.
    ImageWriter(const std::string& path, int width, int height);

    /// From any thread, in any order.
    void add(const ImageRows& rows);
    /// Once every row has been added. Throws Error.
    void commit();

private:
    struct Strip {
        std::string bytes;          ///< as they stand in the file
        std::uint32_t checksum = 0; ///< of what was compressed
        std::size_t length = 0;     ///< of that
    };

    void write_png();

    bool is_png_;
    int width_;
    int height_;
    AtomicFile file_;
    std::mutex mutex_;
    std::map<int, Strip> strips_; ///< by their first row
};

} // namespace mortise
