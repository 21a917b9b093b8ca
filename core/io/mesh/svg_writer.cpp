#include "mortise/io/mesh/drawing.h"
#include "mortise/io/mesh/loose_model.h"
#include "mortise/io/mesh/pieces.h"
#include "mortise/io/text.h"
#include "mortise/io/xml_text.h"
#include "mortise/math/error.h"

#include <fmt/core.h>

#include <cmath>
#include <set>

namespace mortise {
namespace {

/// A sheet in millimetres, at full size, whose origin is its upper left corner.
class Sheet {
public:
    explicit Sheet(const Eigen::AlignedBox2d& content)
        : pen_(content.diagonal().norm() / 700),
          corner_(content.min().x() - 15 * pen_, content.max().y() + 15 * pen_),
          size_(content.sizes().array() + 30 * pen_),
          decimals_(std::clamp(4 - int(std::log10(pen_)), 0, 12)) {}

    double pen() const { return pen_; }

    std::string opening() const {
        return fmt::format(
            "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{0:.{3}f}mm\" "
            "height=\"{1:.{3}f}mm\" viewBox=\"0 0 {0:.{3}f} {1:.{3}f}\" fill=\"none\" "
            "stroke=\"black\" stroke-width=\"{2:.{3}f}\" stroke-linecap=\"round\" "
            "stroke-linejoin=\"round\">\n",
            size_.x(), size_.y(), pen_, decimals_);
    }

    std::string at(const Vec2& point) const {
        return fmt::format("{:.{}f} {:.{}f}", point.x() - corner_.x(), decimals_,
                           corner_.y() - point.y(), decimals_);
    }

    /// Without those that have been drawn already, as happens wherever edges line up in the view.
    std::string path_of(std::span<const Stroke> strokes) {
        std::string path;
        std::string last;
        for (const Stroke& stroke : strokes) {
            const std::string from = at(stroke[0]);
            const std::string to = at(stroke[1]);
            if (!drawn_.emplace(std::minmax(from, to)).second) continue;
            path += from == last ? "L" + to : fmt::format("\nM{}L{}", from, to);
            last = to;
        }
        return path;
    }

private:
    double pen_;
    Vec2 corner_;
    Vec2 size_;
    int decimals_;
    std::set<std::pair<std::string, std::string>> drawn_;
};

void write_lines(AtomicFile& file, const LineDrawing& drawing, bool with_hidden) {
    Eigen::AlignedBox2d content;
    for (const Stroke& stroke : drawing.seen) content.extend(stroke[0]).extend(stroke[1]);
    if (content.isEmpty()) throw Error("there is nothing to draw");
    Sheet sheet(content);
    file.write(sheet.opening());
    const std::string seen = sheet.path_of(drawing.seen);
    if (with_hidden)
        file.write(fmt::format("<path id=\"hidden\" stroke=\"#888\" stroke-width=\"{:.4g}\" "
                               "stroke-dasharray=\"{:.4g} {:.4g}\" d=\"{}\"/>\n",
                               sheet.pen() / 2, 4 * sheet.pen(), 3 * sheet.pen(),
                               sheet.path_of(drawing.hidden)));
    file.write(fmt::format("<path id=\"seen\" d=\"{}\"/>\n", seen));
}

void write_section(AtomicFile& file, Meshes meshes, const Plane& plane, const Progress& progress) {
    std::vector<std::vector<std::vector<Vec2>>> cuts;
    Eigen::AlignedBox2d content;
    for (const PlacedMesh& mesh : meshes) {
        progress.check();
        for (const std::vector<Vec2>& loop : cuts.emplace_back(section_loops(mesh, plane)))
            for (const Vec2& point : loop) content.extend(point);
    }
    if (content.isEmpty()) throw Error("the plane of the section cuts nothing");
    const Sheet sheet(content);
    file.write(sheet.opening());
    for (const int slant : {0, 1})
        file.write(fmt::format(
            "<pattern id=\"hatch{0}\" patternUnits=\"userSpaceOnUse\" width=\"{1:.4g}\" "
            "height=\"{1:.4g}\" patternTransform=\"rotate({2})\"><rect width=\"{1:.4g}\" "
            "height=\"{3:.4g}\" fill=\"black\" stroke=\"none\"/></pattern>\n",
            slant, 7 * sheet.pen(), slant == 0 ? 45 : -45, 0.4 * sheet.pen()));
    for (std::size_t index = 0, drawn = 0; index < meshes.size(); ++index) {
        if (cuts[index].empty()) continue;
        std::string path;
        for (const std::vector<Vec2>& loop : cuts[index]) {
            for (const Vec2& point : loop)
                (path += &point == loop.data() ? "\nM" : "L") += sheet.at(point);
            path += 'Z';
        }
        const auto [red, green, blue] = meshes[index].colour.value_or(plain_colour);
        file.write(fmt::format("<g><title>{0}</title><path fill=\"#{1:02x}{2:02x}{3:02x}\" "
                               "fill-opacity=\"0.55\" stroke=\"none\" d=\"{4}\"/>\n"
                               "<path fill=\"url(#hatch{5})\" d=\"{4}\"/></g>\n",
                               xml_text(as_utf8(meshes[index].name)), red, green, blue, path,
                               drawn++ % 2));
    }
}

} // namespace

std::vector<std::string> write_svg(AtomicFile& file, Meshes meshes, const ExportOptions& options,
                                   const Progress& progress) {
    if (options.section)
        write_section(file, meshes, *options.section, progress);
    else
        write_lines(file, line_drawing(meshes, options.view_from_world, progress),
                    options.hidden_lines);
    file.write("</svg>\n");
    return {};
}

} // namespace mortise
