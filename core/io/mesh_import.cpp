#include "mortise/io/mesh_import.h"

#include "mortise/io/mesh/mending.h"
#include "mortise/io/mesh/readers.h"
#include "mortise/io/packages/packages.h"
#include "mortise/io/text.h"
#include "mortise/math/error.h"
#include "mortise/math/transform.h"
#include "mortise/model/globals.h"
#include "mortise/model/placement.h"
#include "mortise/primitives/bot.h"

#include <fmt/core.h>

#include <filesystem>
#include <unordered_map>

namespace mortise {
namespace {

namespace fs = std::filesystem;

LooseModel read_loose(const std::string& path, Source& source) {
    const std::string ending = file_ending(path);
    if (source.remaining() == 0) throw Error("the file is empty");
    if (ending == ".stl") return read_stl(source);
    if (ending == ".obj") return read_obj(source, fs::path(path).parent_path());
    if (ending == ".ply") return read_ply(source);
    if (ending == ".off") return read_off(source);
    return packages().read_3mf(source.peek(source.remaining()));
}

/// Everything in millimetres, and every matrix one that a combination can hold.
void normalise(LooseModel& model, double unit) {
    for (LooseMesh& mesh : model.meshes)
        for (Vec3& point : mesh.points) point *= unit;
    for (LooseModel::Use& use : model.uses) {
        use.matrix.topRightCorner<3, 1>() *= unit;
        if (is_similarity(use.matrix)) continue;
        LooseMesh copy = model.meshes[use.mesh];
        for (Vec3& point : copy.points) point = transform_point(use.matrix, point);
        if (mirrors(use.matrix))
            for (Triangle& triangle : copy.triangles) std::swap(triangle[1], triangle[2]);
        use = {model.meshes.size()};
        model.meshes.push_back(std::move(copy));
    }
    constexpr double furthest = 1e15;
    for (const LooseMesh& mesh : model.meshes)
        for (const Vec3& point : mesh.points)
            if (!(point.array().abs() < furthest).all())
                throw Error(
                    fmt::format("it has a point more than {:g} mm from the origin", furthest));
}

class Assembler {
public:
    explicit Assembler(const std::string& path)
        : stem_(tidy(as_utf8(fs::path(path).stem().string()))) {
        if (stem_.empty()) stem_ = "mesh";
    }

    /// Returns the name of the region.
    std::string add_region(LooseMesh& mesh) {
        std::string wanted = tidy(mesh.name);
        if (wanted.ends_with(".r") || wanted.ends_with(".s")) wanted.resize(wanted.size() - 2);
        const std::string stem = fresh(wanted.empty() ? stem_ : wanted);
        const auto bot = std::make_shared<Bot>(std::move(mesh.points), std::move(mesh.triangles));
        database.put(Object::make(stem + ".s", Body::of(bot)));
        Attributes attributes;
        set_properties(attributes, {.region = true,
                                    .region_id = next_id_++,
                                    .material_id = 1,
                                    .los = 100,
                                    .colour = mesh.colour,
                                    .shader = {}});
        const std::array<ListedMember, 1> members{{{Token::unite, Member(stem + ".s")}}};
        database.put(Object::make(stem + ".r", Body::of(from_list(members)), attributes));
        return stem + ".r";
    }

    /// Returns the name of the top.
    std::string add_group(std::span<const ListedMember> members) {
        if (members.size() == 1 && !members[0].member.stored_matrix) return members[0].member.name;
        std::string name = stem_;
        while (database.contains(name)) name += '_';
        database.put(Object::make(name, Body::of(from_list(members))));
        return name;
    }

    Database database = new_database();

private:
    /// The last step of a path, without what would make it awkward in a command.
    static std::string tidy(std::string name) {
        name.erase(0, name.find_last_of("/\\") + 1);
        std::ranges::replace_if(name, [](unsigned char c) { return c <= ' ' || c == '@'; }, '_');
        if (name.starts_with('-')) name.front() = '_';
        return name;
    }

    std::string fresh(const std::string& wanted) {
        std::string stem = wanted;
        for (std::size_t& count = counts_[wanted]; database.contains(stem + ".r");)
            stem = fmt::format("{}_{}", wanted, ++count + 1);
        return stem;
    }

    std::string stem_;
    std::unordered_map<std::string, std::size_t> counts_;
    int next_id_ = 1000;
};

MeshImport assemble(LooseModel model, const std::string& path) {
    const std::vector<Mending> mendings = mend(model.meshes, model.uses.empty());
    if (model.uses.empty())
        for (std::size_t mesh = 0; mesh < model.meshes.size(); ++mesh) model.uses.push_back({mesh});

    MeshImport result;
    Assembler assembler(path);
    std::vector<std::string> regions(model.meshes.size());
    std::vector<ListedMember> members;
    for (const LooseModel::Use& use : model.uses) {
        std::string& region = regions[use.mesh];
        if (const std::size_t triangles = model.meshes[use.mesh].triangles.size(); triangles > 0) {
            region = assembler.add_region(model.meshes[use.mesh]);
            const auto& [repairs, problem] = mendings[use.mesh];
            result.meshes.push_back({region, triangles, repairs, problem});
            for (const std::string& remark : {repairs, problem})
                if (!remark.empty())
                    model.warnings.push_back(fmt::format("{}: {}", region, remark));
        }
        if (!region.empty()) members.push_back({Token::unite, {region, use.matrix}});
    }
    if (members.empty()) throw Error("it holds no triangles");
    result.top = assembler.add_group(members);
    result.loaded.database = assembler.database;
    for (const std::string& warning : model.warnings)
        result.loaded.warnings.push_back(fmt::format("{}: {}", path, warning));
    return result;
}

} // namespace

bool has_mesh_ending(const std::string& path) {
    const std::string ending = file_ending(path);
    return ending == ".stl" || ending == ".obj" || ending == ".ply" || ending == ".off" ||
           ending == ".3mf";
}

MeshImport import_meshes(const std::string& path, std::optional<double> mm_per_unit,
                         const Progress& progress) {
    std::optional<Source> source(std::in_place, path, progress);
    try {
        LooseModel model = read_loose(path, *source);
        source.reset();
        if (!mm_per_unit) mm_per_unit = model.mm_per_unit;
        normalise(model, mm_per_unit.value_or(1));
        progress.check();
        MeshImport result = assemble(std::move(model), path);
        result.unit_is_guessed = !mm_per_unit;
        return result;
    } catch (const Error& error) {
        throw Error(fmt::format("{}: {}", path, error.what()));
    }
}

} // namespace mortise
