#pragma once

// An archive is a signature and then chunks, which nest. Each has a code, a length and its
// content, all little-endian.

#include <bit>
#include <cstdint>
#include <string_view>

namespace mortise::nurbs::archive {

static_assert(std::endian::native == std::endian::little);

/// Eight more characters give the version.
inline constexpr std::string_view signature = "3D Geometry File Format ";

/// The length of such a chunk is its value, and it has no content.
inline constexpr std::uint32_t short_flag = 0x80000000;
/// Such a chunk ends with the CRC-32 of those of its bytes that are in no inner chunk.
inline constexpr std::uint32_t checked_flag = 0x8000;

enum class Code : std::uint32_t {
    comment = 0x1,
    end_of_file = 0x7FFF,
    object = 0x27FFA,
    object_class = 0x27FFB | checked_flag,
    object_data = 0x27FFC | checked_flag,
    end_of_object = 0x80027FFF,
    anonymous = 0x40008000,

    properties = 0x10000014,
    library_version = 0xA0000026,
    settings = 0x10000015,
    units = 0x20008031,
    bitmaps = 0x10000016,
    texture_mappings = 0x10000025,
    materials = 0x10000010,
    line_types = 0x10000023,
    layers = 0x10000011,
    groups = 0x10000018,
    fonts = 0x10000019,
    dimension_styles = 0x10000020,
    lights = 0x10000012,
    hatch_patterns = 0x10000022,
    instances = 0x10000021,
    objects = 0x10000013,
    history = 0x10000026,
    end_of_table = 0xFFFFFFFF,

    record = 0x20008070,
    record_type = 0x82000071,
    end_of_record = 0x8200007F,
};

/// The UUID of a class.
struct ClassId {
    std::uint32_t first;
    std::uint16_t second, third;
    std::uint64_t rest; ///< in the order of the file, which is the reverse of how it is written

    bool operator==(const ClassId&) const = default;
};

inline constexpr ClassId brep_class{0x60B5DBC5, 0xE660, 0x11D3, 0xF02201831000E4BF};
inline constexpr ClassId line_class{0x4ED7D4DB, 0xE947, 0x11D3, 0xF02201831000E5BF};
inline constexpr ClassId spline_class{0x4ED7D4DD, 0xE947, 0x11D3, 0xF02201831000E5BF};
inline constexpr ClassId spline_surface_class{0x4ED7D4DE, 0xE947, 0x11D3, 0xF02201831000E5BF};
inline constexpr ClassId plane_class{0x4ED7D4DF, 0xE947, 0x11D3, 0xF02201831000E5BF};
inline constexpr ClassId chain_class{0x4ED7D4E0, 0xE947, 0x11D3, 0xF02201831000E5BF};
inline constexpr ClassId polyline_class{0x4ED7D4E6, 0xE947, 0x11D3, 0xF02201831000E5BF};
inline constexpr ClassId arc_class{0xCF33BE2A, 0x09B4, 0x11D4, 0xF02201831000FBBF};
inline constexpr ClassId revolution_class{0xA16220D3, 0x163B, 0x11D4, 0xF022018310000080};
inline constexpr ClassId sum_class{0xC4CD5359, 0x446D, 0x4690, 0x2B4732970529F59F};

enum class LoopType : std::uint8_t { unknown, outline, hole };
enum class TrimType : std::uint8_t { free = 1, shared, seam, pole };

/// Which parameter a trim keeps constant, and whether at a side of the domain.
enum class Level : std::uint8_t { none, u, v, least_u, least_v, most_u, most_v };

} // namespace mortise::nurbs::archive
