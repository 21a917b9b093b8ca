#pragma once

// What the writers of mesh formats share.

#include "mortise/io/mesh_file.h"

#include <algorithm>
#include <charconv>
#include <functional>
#include <vector>

namespace mortise {

/// Makes some of a file's bytes, independently of the rest.
using Piece = std::function<std::string()>;

inline constexpr std::size_t items_per_piece = 2048;

/// Calls `format(first, end)` later, for ranges that together cover `count` items.
template <class Format>
void add_pieces(std::vector<Piece>& pieces, std::size_t count, const Format& format) {
    for (std::size_t first = 0; first < count; first += items_per_piece)
        pieces.push_back([=] { return format(first, std::min(first + items_per_piece, count)); });
}

/// Formatting takes longer than writing, so it is shared among the threads, a batch at a time.
void write_pieces(AtomicFile& file, std::span<const Piece> pieces, const Progress& progress);

/// The shortest text that reads back exactly, after a space.
template <class Number> void append_number(std::string& text, Number number) {
    std::array<char, 32> digits{' '};
    text.append(digits.data(), std::to_chars(&digits[1], digits.end(), number).ptr);
}

inline void append_little_endian(std::string& bytes, std::uint64_t word, unsigned size = 4) {
    for (unsigned byte = 0; byte < size; ++byte) bytes += char(word >> 8 * byte);
}

/// A copy under a matrix, facing outwards still.
Boundary placed(const Boundary& solid, const Mat4& matrix);

/// The same in single precision, and mended. If it cannot be mended, `warning` says so.
Boundary placed_in_floats(const PlacedMesh& mesh, const Mat4& matrix, std::string& warning,
                          const Progress& progress);

// Each leaves `file` to be committed, and returns warnings.
using Meshes = std::span<const PlacedMesh>;
std::vector<std::string> write_obj(AtomicFile& file, Meshes meshes, const ExportOptions& options,
                                   const Progress& progress);
std::vector<std::string> write_off(AtomicFile& file, Meshes meshes, const ExportOptions& options,
                                   const Progress& progress);
std::vector<std::string> write_ply(AtomicFile& file, Meshes meshes, const ExportOptions& options,
                                   const Progress& progress);
std::vector<std::string> write_stl(AtomicFile& file, Meshes meshes, const ExportOptions& options,
                                   const Progress& progress);
std::vector<std::string> write_svg(AtomicFile& file, Meshes meshes, const ExportOptions& options,
                                   const Progress& progress);

} // namespace mortise
