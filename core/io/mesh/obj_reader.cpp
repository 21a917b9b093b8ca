#include "mortise/io/mesh/readers.h"
#include "mortise/io/text.h"
#include "mortise/math/error.h"
#include "mortise/model/words.h"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>
#include <map>

namespace mortise {
namespace {

namespace fs = std::filesystem;

class ObjReader {
public:
    ObjReader(Source& source, std::string folder) : source_(source), folder_(std::move(folder)) {}

    LooseModel read() && {
        source_.expect_text();
        while (source_.next_line()) read_statement(source_.word());
        if (has_curves_)
            model_.warnings.emplace_back("its free-form curves and surfaces were passed over");
        share_out_points();
        return std::move(model_);
    }

private:
    void read_statement(std::string_view keyword) {
        const auto is = [&](std::string_view name) { return equal_ignoring_case(keyword, name); };
        if (is("v")) {
            points_.push_back(source_.point());
        } else if (is("f")) {
            read_face();
        } else if (is("o") || (is("g") && !has_objects_)) {
            has_objects_ = is("o");
            name_ = as_utf8(source_.rest_of_line());
            current_.reset();
        } else if (is("usemtl")) {
            const auto found = colours_.find(source_.rest_of_line());
            colour_ = found == colours_.end() ? std::nullopt : std::optional(found->second);
        } else if (is("mtllib")) {
            read_libraries(std::string(source_.rest_of_line()));
        } else if (is("surf") || is("curv")) {
            has_curves_ = true;
        }
    }

    /// Spaces part the names, but are also found within them, so each runs up to its ending.
    void read_libraries(const std::string& names) {
        std::string letters = to_lower(names) + ' ';
        std::ranges::replace(letters, '\t', ' ');
        constexpr std::string_view ending = ".mtl ";
        for (std::size_t start = 0; start < names.size();) {
            const std::size_t end =
                std::min(letters.find(ending, start), names.size()) + ending.size() - 1;
            read_materials(names.substr(start, end - start));
            start = letters.find_first_not_of(' ', end);
        }
    }

    void read_face() {
        corners_.clear();
        for (std::string_view word = source_.word(); !word.empty(); word = source_.word()) {
            const std::int64_t number = source_.integer(word.substr(0, word.find('/')));
            const std::int64_t index = number < 0 ? std::ssize(points_) + number : number - 1;
            if (index < 0 || index >= std::ssize(points_))
                source_.fail(
                    fmt::format("a face uses vertex {}, but there are {} so far, from 1 up", number,
                                points_.size()));
            corners_.push_back(index);
        }
        if (corners_.size() < 3) source_.fail("a face has fewer than three vertices");
        if (!current_) {
            // A group may be taken up again, but two objects of one name are two solids.
            const auto [entry, is_new] = groups_.try_emplace(name_, model_.meshes.size());
            current_ = is_new || has_objects_ ? model_.meshes.size() : entry->second;
            if (current_ == model_.meshes.size())
                model_.meshes.push_back({.name = name_, .colour = colour_});
        }
        add_polygon(points_, corners_, model_.meshes[*current_].triangles);
    }

    /// Only beside the file: the folders of the machine that wrote it mean nothing here.
    void read_materials(const std::string& written) {
        const fs::path file = fs::path(folder_) / written.substr(written.find_last_of("/\\") + 1);
        try {
            if (std::error_code error; !fs::is_regular_file(file, error))
                throw Error("it is missing");
            Source materials(file, Progress::unwatched());
            materials.expect_text();
            for (std::string name; materials.next_line();) {
                const std::string keyword = to_lower(materials.word());
                if (keyword == "newmtl") name = materials.rest_of_line();
                if (keyword != "kd") continue;
                // One number alone is a grey.
                Vec3 shares = Vec3::Constant(materials.number(materials.word()));
                if (const std::string_view green = materials.word(); !green.empty()) {
                    shares[1] = materials.number(green);
                    shares[2] = materials.number(materials.word());
                }
                const Vec3 bytes = (255 * shares.cwiseMax(0).cwiseMin(1)).array().round();
                colours_[name] = {std::uint8_t(bytes[0]), std::uint8_t(bytes[1]),
                                  std::uint8_t(bytes[2])};
            }
        } catch (const Error& error) {
            model_.warnings.push_back(
                fmt::format("the colours in {} were not read: {}", as_utf8(written), error.what()));
        }
    }

    void share_out_points() {
        if (model_.meshes.size() == 1) return model_.meshes[0].points.swap(points_);
        std::vector<Index> renamed(points_.size(), no_index);
        for (LooseMesh& mesh : model_.meshes) {
            std::vector<Index> used;
            for (Triangle& triangle : mesh.triangles)
                for (Index& corner : triangle) {
                    if (renamed[corner] == no_index) {
                        renamed[corner] = used.size();
                        used.push_back(corner);
                    }
                    corner = renamed[corner];
                }
            for (const Index point : used) {
                mesh.points.push_back(points_[point]);
                renamed[point] = no_index;
            }
        }
    }

    Source& source_;
    std::string folder_;
    LooseModel model_;
    std::vector<Vec3> points_;
    std::vector<Index> corners_;
    std::map<std::string, Colour, std::less<>> colours_;
    std::map<std::string, std::size_t> groups_;
    std::string name_;
    std::optional<Colour> colour_;
    std::optional<std::size_t> current_;
    bool has_objects_ = false;
    bool has_curves_ = false;
};

} // namespace

LooseModel read_obj(Source& source, const std::string& folder) {
    return ObjReader(source, folder).read();
}

} // namespace mortise
