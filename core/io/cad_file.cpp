#include "mortise/io/cad_file.h"

#include "mortise/io/cad_model.h"
#include "mortise/io/file.h"
#include "mortise/io/module.h"
#include "mortise/io/text.h"
#include "mortise/io/v5.h"
#include "mortise/jobs/isolation.h"
#include "mortise/math/bytes.h"
#include "mortise/math/error.h"
#include "mortise/model/globals.h"
#include "mortise/model/words.h"
#include "mortise/nurbs/archive.h"
#include "mortise/primitives/brep.h"

#include <fmt/core.h>
#include <sys/mman.h>

#include <filesystem>
#include <unordered_map>
#include <unordered_set>
#include <utility>

namespace mortise {
namespace {

namespace fs = std::filesystem;
using CadReader = decltype(&mortise_read_cad_1);

std::optional<CadFormat> format_of(const std::string& path) {
    const std::string ending = file_ending(path);
    if (ending == ".stp" || ending == ".step" || ending == ".p21") return CadFormat::step;
    if (ending == ".igs" || ending == ".iges") return CadFormat::iges;
    return std::nullopt;
}

CadReader load_module() {
    return reinterpret_cast<CadReader>(
        module_function("mortise-cad.so", "mortise_read_cad_1", "reading STEP and IGES"));
}

/// Open CASCADE says little about a file that is not whole, or not of the format at all.
void require_whole(std::string_view text, CadFormat format) {
    constexpr std::size_t section_column = 72;
    if (trimmed(text).empty()) throw Error("the file is empty");
    if (format == CadFormat::step) {
        if (text.find("ISO-10303-21") == std::string_view::npos)
            throw Error("it is not a STEP file: it does not begin with ISO-10303-21");
        if (text.rfind("END-ISO-10303-21") == std::string_view::npos)
            throw Error("the file is truncated: it does not end with END-ISO-10303-21");
        return;
    }
    if (text.size() <= section_column ||
        (text[section_column] != 'S' && text[section_column] != 'G'))
        throw Error("it is not an IGES file: its first line has no S in column 73");
    constexpr std::size_t numbers_width = 8;
    const std::string_view whole = text.substr(0, text.find_last_of("0123456789") + 1);
    if (whole.size() < numbers_width || whole[whole.size() - numbers_width] != 'T')
        throw Error("the file is truncated: it has no terminate section");
}

/// A file that is plain text already is read in place, beside the files that it may refer to.
/// Any other gets a decoded copy.
Descriptor copy_if_needed(const std::string& path, const std::string& content, CadFormat format) {
    const std::string text = decode_text(content);
    require_whole(text, format);
    const auto is_plain = [](char each) {
        return each != '\0' && static_cast<signed char>(each) >= 0;
    };
    if (std::error_code error; fs::is_regular_file(path, error) &&
                               std::ranges::all_of(content.substr(0, 4), is_plain) &&
                               content.find('\n') != std::string::npos)
        return Descriptor();
    Descriptor copy(memfd_create("mortise-cad", MFD_CLOEXEC));
    if (!copy || !copy.write_all(text)) throw Error("there is no room for a copy of it");
    return copy;
}

/// A name that a path, a pattern and a Tcl word can all hold as it is.
std::string object_name(std::string_view text) {
    std::string name;
    for (const char each : trimmed(text)) {
        const bool odd = static_cast<unsigned char>(each) <= ' ' ||
                         std::string_view("/\\*?[]{}\"$;\x7F").find(each) != std::string_view::npos;
        if (!odd || (!name.empty() && !name.ends_with('_'))) name += odd ? '_' : each;
    }
    return name;
}

class DatabaseBuilder {
public:
    DatabaseBuilder(const CadModel& model, const std::string& file_name)
        : products_(model.products), names_(products_.size()),
          fallback_(object_name(file_name).empty() ? "part" : object_name(file_name)) {
        set_title(database_, file_name);
        set_millimetres_per_unit(database_, parse_unit(to_lower(model.unit)).value_or(1));
    }

    Database build() {
        // A file with one product needs no group of its own.
        const CadProduct& file = products_[0];
        const bool single = file.bodies.empty() && file.instances.size() == 1 &&
                            file.instances[0].parent_from_product.isIdentity(0);
        for (Index i = single ? 1 : 0; i < products_.size(); ++i) {
            const std::string own = object_name(products_[i].name);
            names_[i] = unique(own.empty() ? fallback_ : own);
        }
        for (Index i = single ? 1 : 0; i < products_.size(); ++i) add_product(i);
        return std::move(database_);
    }

private:
    /// It stays free with `.r` or `.s` after it too.
    std::string unique(const std::string& wanted) {
        const auto is_taken = [&](const std::string& name) {
            return taken_.contains(name) || taken_.contains(name + ".r") ||
                   taken_.contains(name + ".s");
        };
        std::string name = wanted;
        for (int& last = last_numbers_[wanted]; is_taken(name);)
            name = fmt::format("{}_{}", wanted, ++last + 1);
        taken_.insert({name, name + ".r", name + ".s"});
        return name;
    }

    bool is_one_body(Index product) const {
        return products_[product].bodies.size() == 1 && products_[product].instances.empty();
    }

    void add_combination(const std::string& name, std::span<const ListedMember> members,
                         const Properties& properties) {
        Attributes attributes;
        set_properties(attributes, properties);
        database_.put(Object::make(name, Body::of(from_list(members)), std::move(attributes)));
    }

    Member add_region(const std::string& name, const CadBody& body, std::optional<Colour> colour) {
        database_.put(Object::make(
            name + ".s", Body::of(std::make_shared<BrepSolid>(nurbs::write_archive(body.brep)))));
        add_combination(name + ".r", std::array{ListedMember{.member = {name + ".s"}}},
                        {.region = true,
                         .region_id = next_region_id_++,
                         .material_id = 1,
                         .los = 100,
                         .colour = body.colour ? body.colour : colour,
                         .shader = {}});
        return {name + ".r"};
    }

    Member add_instance(const CadInstance& instance) {
        const std::string& base = names_[instance.product];
        std::string name = is_one_body(instance.product) ? base + ".r" : base;
        if (instance.colour && instance.colour != products_[instance.product].colour) {
            const ListedMember only{.member = {std::exchange(name, unique(base))}};
            add_combination(name, {&only, 1},
                            {.colour = instance.colour, .shader = {}, .inherit = true});
        }
        return {name, instance.parent_from_product};
    }

    void add_product(Index index) {
        const auto& [title, colour, bodies, instances] = products_[index];
        const std::string& name = names_[index];
        if (is_one_body(index)) {
            add_region(name, bodies[0], colour);
            return;
        }
        std::vector<ListedMember> members;
        members.reserve(bodies.size() + instances.size());
        for (const CadBody& body : bodies)
            members.push_back(
                {.member = add_region(unique(fmt::format("{}_{}", name, members.size() + 1)), body,
                                      colour)});
        for (const CadInstance& instance : instances)
            members.push_back({.member = add_instance(instance)});
        add_combination(name, members, {.colour = colour, .shader = {}});
    }

    const std::vector<CadProduct>& products_;
    std::vector<std::string> names_;
    std::string fallback_;
    std::unordered_set<std::string> taken_{std::string(global_name)};
    std::unordered_map<std::string, int> last_numbers_;
    int next_region_id_ = 1000;
    Database database_ = new_database();
};

/// The warnings, an empty one, and then a version 5 file.
std::string packed(const CadModel& model, const std::string& file_name) {
    if (std::ranges::all_of(model.products, &std::vector<CadBody>::empty, &CadProduct::bodies))
        throw Error("it holds no faces" +
                    (model.warnings.empty() ? "" : " that can be read: " + model.warnings[0]));
    ByteWriter bytes;
    for (const std::string& warning : model.warnings) bytes.text(warning);
    bytes.text({});
    bytes.bytes(v5_header);
    for (const ObjectPtr& object : DatabaseBuilder(model, file_name).build().objects())
        bytes.bytes(encode_object(*object));
    return bytes.take();
}

std::string translate(const std::string& path, const std::string& content,
                      const Progress& progress) {
    const CadFormat format = format_of(path).value_or(CadFormat::step);
    const Descriptor copy = copy_if_needed(path, content, format);
    const std::string source = copy ? fmt::format("/proc/self/fd/{}", copy.number()) : path;
    const CadReader read = load_module();
    const auto work = [&] {
        CadModel model;
        read(source, format, model);
        return packed(model, fs::path(path).stem());
    };
    // Some fifty times what a sound file takes.
    const unsigned seconds = 20 + content.size() / 20'000;
    return run_isolated("Open CASCADE", work, seconds, progress);
}

} // namespace

bool has_cad_ending(const std::string& path) {
    return format_of(path).has_value();
}

LoadedDatabase read_cad_file(const std::string& path, const Progress& progress) {
    const std::string content = read_file(path);
    std::string bytes;
    try {
        bytes = translate(path, content, progress);
    } catch (const Error& error) {
        throw Error(fmt::format("{}: {}", path, error.what()));
    }
    ByteReader reader(bytes);
    std::vector<std::string> warnings;
    for (std::string_view line = reader.text(); !line.empty(); line = reader.text())
        warnings.push_back(fmt::format("{}: {}", path, line));
    bytes.erase(0, reader.position());
    return {.database = parse_database(std::move(bytes), path, progress).database,
            .warnings = std::move(warnings)};
}

} // namespace mortise
