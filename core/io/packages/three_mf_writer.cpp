// lib3mf 1.8 would round points to six decimals, make colours transparent, and pack them in a ZIP64
// archive that assimp cannot open. So the parts are written here, and libzip packs them.

#include "mortise/io/packages/packages.h"
#include "mortise/io/xml_text.h"
#include "mortise/math/error.h"

#include <fmt/core.h>
#include <zip.h>

#include <memory>
#include <span>

namespace mortise {
namespace {

constexpr std::string_view content_types = R"(<?xml version="1.0" encoding="UTF-8"?>
<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">
<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>
<Default Extension="model" ContentType="application/vnd.ms-package.3dmanufacturing-3dmodel+xml"/>
</Types>
)";
constexpr std::string_view relationships = R"(<?xml version="1.0" encoding="UTF-8"?>
<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">
<Relationship Id="model" Target="/3D/3dmodel.model"
 Type="http://schemas.microsoft.com/3dmanufacturing/2013/01/3dmodel"/>
</Relationships>
)";
constexpr std::string_view model_start = R"(<?xml version="1.0" encoding="UTF-8"?>
<model unit="millimeter" xmlns="http://schemas.microsoft.com/3dmanufacturing/core/2015/02">
<metadata name="Application">Mortise</metadata>
<resources>
)";

/// Mesh n is resource 2n + 2, and its colour the one before.
void append_mesh(std::string& xml, const LooseMesh& mesh, std::size_t number) {
    const auto out = std::back_inserter(xml);
    const std::string name = xml_text(mesh.name);
    if (mesh.colour)
        fmt::format_to(out,
                       "<basematerials id=\"{}\"><base name=\"{}\" "
                       "displaycolor=\"#{:02X}{:02X}{:02X}FF\"/></basematerials>\n",
                       2 * number + 1, name, mesh.colour->red, mesh.colour->green,
                       mesh.colour->blue);
    fmt::format_to(out, "<object id=\"{}\" name=\"{}\" type=\"model\"{}><mesh><vertices>\n",
                   2 * number + 2, name,
                   mesh.colour ? fmt::format(" pid=\"{}\" pindex=\"0\"", 2 * number + 1) : "");
    for (const Vec3& at : mesh.points)
        fmt::format_to(out, "<vertex x=\"{}\" y=\"{}\" z=\"{}\"/>\n", float(at.x()), float(at.y()),
                       float(at.z()));
    xml += "</vertices><triangles>\n";
    for (const auto& [a, b, c] : mesh.triangles)
        fmt::format_to(out, "<triangle v1=\"{}\" v2=\"{}\" v3=\"{}\"/>\n", a, b, c);
    xml += "</triangles></mesh></object>\n";
}

std::string zipped(std::span<const std::pair<const char*, std::string_view>> parts) {
    const auto require = [](bool done) {
        if (!done) throw Error("libzip could not pack it");
    };
    const std::shared_ptr<zip_source_t> memory(zip_source_buffer_create(nullptr, 0, 0, nullptr),
                                               zip_source_free);
    require(memory != nullptr);
    std::unique_ptr<zip_t, decltype(&zip_discard)> archive(
        zip_open_from_source(memory.get(), ZIP_TRUNCATE, nullptr), zip_discard);
    require(archive != nullptr);
    zip_source_keep(memory.get());
    for (const auto& [name, content] : parts) {
        zip_source_t* const source =
            zip_source_buffer(archive.get(), content.data(), content.size(), 0);
        const zip_int64_t index = source ? zip_file_add(archive.get(), name, source, 0) : -1;
        if (index < 0) zip_source_free(source);
        constexpr unsigned quick = 3;
        require(index >= 0 &&
                zip_set_file_compression(archive.get(), index, ZIP_CM_DEFLATE, quick) == 0);
    }
    zip_t* const full = archive.release();
    if (zip_close(full) != 0) archive.reset(full);
    zip_stat_t status;
    require(!archive && zip_source_stat(memory.get(), &status) == 0 &&
            zip_source_open(memory.get()) == 0);
    std::string bytes(status.size, '\0');
    require(zip_source_read(memory.get(), bytes.data(), bytes.size()) == std::ssize(bytes));
    return bytes;
}

} // namespace

std::string write_3mf(const LooseModel& model) {
    std::string xml(model_start);
    for (std::size_t number = 0; number < model.meshes.size(); ++number)
        append_mesh(xml, model.meshes[number], number);
    xml += "</resources>\n<build>\n";
    for (const LooseModel::Use& use : model.uses) {
        xml += fmt::format("<item objectid=\"{}\" transform=\"", 2 * use.mesh + 2);
        for (int column = 0; column < 4; ++column)
            for (int row = 0; row < 3; ++row)
                xml += fmt::format("{}{}", column + row > 0 ? " " : "",
                                   use.matrix(row, column) / use.matrix(3, 3));
        xml += "\"/>\n";
    }
    xml += "</build>\n</model>\n";
    const std::array<std::pair<const char*, std::string_view>, 3> parts{
        {{"[Content_Types].xml", content_types},
         {"_rels/.rels", relationships},
         {"3D/3dmodel.model", xml}}};
    return zipped(parts);
}

} // namespace mortise
