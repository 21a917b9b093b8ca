#include "mortise/io/mesh/readers.h"
#include "mortise/io/text.h"
#include "mortise/model/words.h"

#include <fmt/core.h>

#include <bit>
#include <cmath>

namespace mortise {
namespace {

struct Scalar {
    std::string_view name;
    std::string_view other_name;
    std::size_t size;
    enum Form : std::uint8_t { with_sign, without_sign, floating } form;
};

constexpr Scalar scalars[] = {
    {"char", "int8", 1, Scalar::with_sign},    {"uchar", "uint8", 1, Scalar::without_sign},
    {"short", "int16", 2, Scalar::with_sign},  {"ushort", "uint16", 2, Scalar::without_sign},
    {"int", "int32", 4, Scalar::with_sign},    {"uint", "uint32", 4, Scalar::without_sign},
    {"float", "float32", 4, Scalar::floating}, {"double", "float64", 8, Scalar::floating},
};

struct Property {
    /// The first six are the places of their values in an item.
    enum Role : std::uint8_t { x, y, z, red, green, blue, corners, other } role = other;
    const Scalar* type = nullptr;
    const Scalar* count_type = nullptr; ///< of a list
};

struct Element {
    std::string name;
    std::int64_t count = 0;
    std::vector<Property> properties = {};

    bool has(Property::Role role) const {
        return std::ranges::count(properties, role, &Property::role) > 0;
    }
};

class PlyReader {
public:
    explicit PlyReader(Source& source) : source_(source) {}

    LooseModel read() && {
        source_.expect_text();
        if (!source_.next_line() || to_lower(source_.word()) != "ply")
            source_.fail("it is not a PLY file: it does not begin with \"ply\"");
        while (read_header_line()) {
        }
        for (const Element& element : elements_) read_element(element);
        LooseModel model;
        model.meshes.push_back(std::move(mesh_));
        return model;
    }

private:
    enum class Format : std::uint8_t { text, little_endian, big_endian };

    const Scalar* scalar_named(const std::string& name) const {
        for (const Scalar& scalar : scalars)
            if (name == scalar.name || name == scalar.other_name) return &scalar;
        source_.fail(fmt::format("there is no type \"{}\"", as_utf8(name)));
    }

    bool read_header_line() {
        if (!source_.next_line()) source_.fail("its header has no end_header");
        const auto next = [&] { return to_lower(source_.word()); };
        const std::string keyword = next();
        if (keyword == "format") {
            const std::string name = next();
            if (name == "binary_little_endian")
                format_ = Format::little_endian;
            else if (name == "binary_big_endian")
                format_ = Format::big_endian;
            else if (name != "ascii")
                source_.fail(fmt::format("there is no format \"{}\"", as_utf8(name)));
        } else if (keyword == "element") {
            elements_.push_back({next()});
            elements_.back().count = source_.integer(source_.word());
        } else if (keyword == "property") {
            if (elements_.empty()) source_.fail("a property stands before any element");
            Property& property = elements_.back().properties.emplace_back();
            const std::string type = next();
            if (type == "list") property.count_type = scalar_named(next());
            property.type = scalar_named(property.count_type ? next() : type);
            property.role = role_of(next(), property.count_type != nullptr);
        }
        return keyword != "end_header";
    }

    static Property::Role role_of(const std::string& name, bool is_list) {
        if (is_list)
            return name == "vertex_indices" || name == "vertex_index" ? Property::corners
                                                                      : Property::other;
        constexpr std::array<std::string_view, 6> names{"x", "y", "z", "red", "green", "blue"};
        const auto* const found = std::ranges::find(names, name);
        return found == names.end() ? Property::other : Property::Role(found - names.begin());
    }

    /// One that is not wanted need not be a number.
    double value(const Scalar& type, bool wanted) {
        if (format_ == Format::text) {
            const std::string_view word = source_.any_word("a number");
            return wanted ? source_.number(word) : 0;
        }
        const std::string_view bytes = source_.bytes(type.size);
        std::uint64_t bits = 0;
        for (std::size_t at = 0; at < type.size; ++at)
            bits = bits << 8U | static_cast<std::uint8_t>(
                                    bytes[format_ == Format::big_endian ? at : type.size - 1 - at]);
        if (type.form != Scalar::floating) {
            const std::uint64_t range = std::uint64_t{1} << 8 * type.size;
            return type.form == Scalar::with_sign && 2 * bits >= range
                       ? double(bits) - double(range)
                       : double(bits);
        }
        const double number = type.size == 4 ? std::bit_cast<float>(std::uint32_t(bits))
                                             : std::bit_cast<double>(bits);
        if (wanted && !std::isfinite(number)) source_.fail("a number is not finite");
        return number;
    }

    std::size_t size_of(const Scalar& type) const {
        return format_ == Format::text ? 2 : type.size;
    }

    void read_list(const Property& property, bool is_strip) {
        const double length = std::clamp(value(*property.count_type, true), -1.0, 1e18);
        const bool wanted = property.role == Property::corners;
        corners_.clear();
        for (std::size_t left =
                 source_.expect(std::int64_t(length), size_of(*property.type), "items in a list");
             left > 0; --left) {
            const double index = value(*property.type, wanted);
            if (!wanted) continue;
            if (is_strip && index == -1) {
                corners_.clear();
                continue;
            }
            corners_.push_back(checked_index(source_, index, mesh_.points.size()));
            if (const std::size_t n = corners_.size(); is_strip && n >= 3)
                mesh_.triangles.push_back(
                    {corners_[n - 2 - n % 2], corners_[n - 3 + n % 2], corners_[n - 1]});
        }
        if (!is_strip) add_polygon(mesh_.points, corners_, mesh_.triangles);
    }

    void read_element(const Element& element) {
        std::size_t least_size = 0;
        for (const Property& property : element.properties)
            least_size += size_of(property.count_type ? *property.count_type : *property.type);
        if (least_size == 0) return;
        const std::size_t count =
            source_.expect(element.count, least_size, "of the element " + as_utf8(element.name));
        const bool is_vertex = element.name == "vertex";
        if (is_vertex &&
            !(element.has(Property::x) && element.has(Property::y) && element.has(Property::z)))
            source_.fail("its vertices lack x, y or z");
        if (is_vertex) mesh_.points.reserve(count);
        if (element.name == "face") mesh_.triangles.reserve(count);

        for (std::size_t item = 0; item < count; ++item) {
            std::array<double, 6> values{};
            for (const Property& property : element.properties) {
                if (property.count_type) {
                    read_list(property, element.name == "tristrips");
                    continue;
                }
                const double number = value(*property.type, property.role != Property::other);
                const bool is_share =
                    property.role >= Property::red && property.type->form == Scalar::floating;
                if (property.role != Property::other)
                    values.at(property.role) = is_share ? 255 * number : number;
            }
            if (is_vertex) mesh_.points.emplace_back(values.data());
            const auto byte = [&](int role) {
                return std::uint8_t(std::clamp(values.at(role), 0.0, 255.0));
            };
            if (item == 0 && element.has(Property::red))
                mesh_.colour = {byte(Property::red), byte(Property::green), byte(Property::blue)};
        }
    }

    Source& source_;
    Format format_ = Format::text;
    std::vector<Element> elements_;
    std::vector<Index> corners_;
    LooseMesh mesh_;
};

} // namespace

LooseModel read_ply(Source& source) {
    return PlyReader(source).read();
}

} // namespace mortise
