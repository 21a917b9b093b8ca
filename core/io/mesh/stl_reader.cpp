#include "mortise/io/mesh/readers.h"
#include "mortise/io/text.h"
#include "mortise/model/words.h"

#include <fmt/core.h>

#include <bit>
#include <regex>

namespace mortise {
namespace {

constexpr std::size_t header_size = 84;
constexpr std::size_t facet_size = 50;

/// Gives equal points one index, as they come.
class Welder {
public:
    Index index_of(const Vec3& point) {
        if (2 * points.size() >= slots_.size()) grow();
        Index& slot = slot_of(point);
        if (slot == no_index) {
            slot = points.size();
            points.push_back(point);
        }
        return slot;
    }

    std::vector<Vec3> points;

private:
    Index& slot_of(const Vec3& point) {
        std::uint64_t hash = 0;
        for (const double coordinate : point) {
            hash ^= std::bit_cast<std::uint64_t>(coordinate + 0.0);
            hash = (hash ^ hash >> 32U) * 0x9E3779B97F4A7C15;
        }
        for (std::size_t at = hash >> 24U;; ++at)
            if (Index& slot = slots_[at & (slots_.size() - 1)];
                slot == no_index || points[slot] == point)
                return slot;
    }

    void grow() {
        slots_.assign(std::max<std::size_t>(2 * slots_.size(), 64), no_index);
        for (Index index = 0; index < points.size(); ++index) slot_of(points[index]) = index;
    }

    std::vector<Index> slots_;
};

std::uint32_t little_endian(std::string_view bytes) {
    std::uint32_t word = 0;
    for (int place = 3; place >= 0; --place)
        word = word << 8U | static_cast<std::uint8_t>(bytes[place]);
    return word;
}

/// Many binary files begin with "solid" too, so it goes by the size, and then by the content.
bool is_binary(Source& source) {
    const std::string_view start = source.peek(1024);
    if (start.size() >= header_size &&
        source.remaining() == header_size + facet_size * little_endian(start.substr(80)))
        return true;
    if (start.starts_with("\xFF\xFE") || start.starts_with("\xFE\xFF")) return false;
    // The header of a binary file may say anything.
    std::string letters = to_lower(start.substr(std::min(start.size(), header_size)));
    std::erase(letters, '\0');
    if (letters.find("vertex") != std::string::npos ||
        letters.find("endsolid") != std::string::npos)
        return false;
    return std::ranges::any_of(start, [](unsigned char byte) { return byte < '\t'; });
}

LooseModel read_binary(Source& source) {
    source.bytes(header_size - 4);
    std::size_t count = little_endian(source.bytes(4));
    // A program that streams its output cannot go back to fill the count in.
    if (count == 0 && source.remaining() % facet_size == 0) count = source.remaining() / facet_size;
    LooseModel model{.meshes = std::vector<LooseMesh>(1)};
    std::vector<Triangle>& triangles = model.meshes[0].triangles;
    triangles.resize(source.expect(count, facet_size, "triangles"));
    Welder welder;
    for (Triangle& triangle : triangles) {
        std::string_view numbers = source.bytes(facet_size).substr(12);
        for (Index& corner : triangle) {
            Vec3 point;
            for (double& coordinate : point)
                coordinate =
                    std::bit_cast<float>(little_endian(std::exchange(numbers, numbers.substr(4))));
            if (!point.allFinite())
                source.fail(fmt::format("a corner of triangle {} is not a finite point",
                                        &triangle - triangles.data() + 1));
            corner = welder.index_of(point);
        }
    }
    model.meshes[0].points = std::move(welder.points);
    if (source.remaining() >= facet_size)
        model.warnings.push_back(
            fmt::format("{} bytes after its last triangle were passed over", source.remaining()));
    return model;
}

/// The rest of the line, unless the facets or the end of the solid are on it too.
std::string_view take_name(Source& source) {
    constexpr std::size_t longest_name = 1024;
    static const std::regex next(R"(\s(facet\s+(normal\s+[-+.\dni]|outer\s+loop\s)|endsolid\b))",
                                 std::regex::icase);
    const std::string start(source.peek_line().substr(0, longest_name));
    std::smatch found;
    if (!std::regex_search(start, found, next)) return source.rest_of_line();
    return source.rest_of_line(found.position());
}

/// The normals are never read: they are often wrong, or not numbers.
LooseModel read_text(Source& source) {
    source.expect_text();
    LooseModel model;
    LooseMesh mesh;
    Welder welder;
    std::vector<Index> loop;
    bool in_facet = false;
    const auto end_solid = [&] {
        if (in_facet) source.fail("the last facet does not end");
        mesh.points = std::exchange(welder, {}).points;
        if (!mesh.triangles.empty()) model.meshes.push_back(std::move(mesh));
        mesh = {};
    };
    while (source.next_line())
        for (std::string_view word = source.word(); !word.empty(); word = source.word()) {
            const auto is = [&](std::string_view keyword) {
                return equal_ignoring_case(word, keyword);
            };
            if (is("vertex")) {
                loop.push_back(welder.index_of(source.point()));
                in_facet = true;
            } else if (is("facet")) {
                in_facet = true;
            } else if (is("endloop") || (is("endfacet") && in_facet)) {
                if (loop.size() < 3) source.fail("a facet has fewer than three vertices");
                add_polygon(welder.points, loop, mesh.triangles);
                loop.clear();
                in_facet = false;
            } else if ((is("solid") || is("endsolid")) && !in_facet) {
                bool begins = is("solid");
                end_solid();
                // The name after endsolid is passed over, up to any solid that follows it.
                while (!begins && !(word = source.word()).empty()) begins = is("solid");
                if (begins) mesh.name = as_utf8(take_name(source));
            }
        }
    if (!mesh.triangles.empty() && !in_facet)
        model.warnings.emplace_back("it has no endsolid, and may have been cut short");
    end_solid();
    return model;
}

} // namespace

LooseModel read_stl(Source& source) {
    return is_binary(source) ? read_binary(source) : read_text(source);
}

} // namespace mortise
