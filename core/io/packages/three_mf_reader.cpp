#include "mortise/io/packages/packages.h"
#include "mortise/math/error.h"

#include <Model/COM/NMR_DLLInterfaces.h>
#include <fmt/core.h>

#include <map>
#include <memory>

namespace mortise {
namespace {

using namespace NMR;

/// So many that the components of a small file must be multiplying.
constexpr std::size_t most_uses = 1'000'000;

/// An object of lib3mf's C interface, in which all have one type.
using Instance = std::shared_ptr<PLib3MFBase>;

template <class... Parameters, class... Arguments>
void call(LIB3MFRESULT (*function)(Parameters...), const Instance& instance,
          Arguments... arguments) {
    if (function(instance.get(), arguments...) == LIB3MF_OK) return;
    DWORD code = 0;
    LPCSTR message = nullptr;
    lib3mf_getlasterror(instance.get(), &code, &message);
    throw Error(fmt::format("lib3mf refuses it: {}", message ? message : "it gives no reason"));
}

template <class Value, class Function, class... Arguments>
Value ask(Function function, const Instance& instance, Arguments... arguments) {
    Value value{};
    call(function, instance, arguments..., &value);
    return value;
}

template <class Function, class... Arguments>
Instance get(Function function, const Instance& instance, Arguments... arguments) {
    return {ask<PLib3MFBase*>(function, instance, arguments...), lib3mf_release};
}

Instance new_package() {
    PLib3MFModel* package = nullptr;
    if (lib3mf_createmodel(&package) != LIB3MF_OK) throw Error("lib3mf does not start");
    return {package, lib3mf_release};
}

Mat4 matrix_of(const MODELTRANSFORM& transform) {
    Mat4 matrix = Mat4::Identity();
    for (int row = 0; row < 3; ++row)
        for (int column = 0; column < 4; ++column)
            matrix(row, column) = transform.m_fFields[row][column];
    if (!matrix.allFinite()) throw Error("a transform holds a number that is not finite");
    return matrix;
}

std::optional<Colour> colour_of(const Instance& package, const Instance& object) {
    const Instance properties = get(lib3mf_object_createdefaultpropertyhandler, object);
    const auto type =
        ask<eModelPropertyType>(lib3mf_defaultpropertyhandler_getpropertytype, properties);
    if (type != MODELPROPERTYTYPE_BASEMATERIALS) return std::nullopt;
    DWORD group = 0;
    const auto index =
        ask<DWORD>(lib3mf_defaultpropertyhandler_getbasematerial, properties, &group);
    Colour colour;
    ask<BYTE>(lib3mf_basematerial_getdisplaycolor,
              get(lib3mf_model_getbasematerialbyid, package, group), index, &colour.red,
              &colour.green, &colour.blue);
    return colour;
}

LooseMesh mesh_of(const Instance& package, const Instance& object) {
    LooseMesh mesh;
    mesh.name.resize(ask<ULONG>(lib3mf_object_getnameutf8, object, nullptr, 0) + 1);
    mesh.name.resize(
        ask<ULONG>(lib3mf_object_getnameutf8, object, mesh.name.data(), mesh.name.size()));
    try {
        mesh.colour = colour_of(package, object);
    } catch (const Error&) {
        // Slicers refer to materials that they do not write.
        mesh.colour.reset();
    }

    std::vector<MODELMESHVERTEX> vertices(ask<DWORD>(lib3mf_meshobject_getvertexcount, object));
    std::vector<MODELMESHTRIANGLE> triangles(
        ask<DWORD>(lib3mf_meshobject_gettrianglecount, object));
    if (vertices.empty() || triangles.empty()) return mesh;
    ask<DWORD>(lib3mf_meshobject_getvertices, object, vertices.data(), vertices.size());
    ask<DWORD>(lib3mf_meshobject_gettriangleindices, object, triangles.data(), triangles.size());
    for (const auto& [at] : vertices)
        if (!mesh.points.emplace_back(at[0], at[1], at[2]).allFinite())
            throw Error(fmt::format("vertex {} is not a finite point", mesh.points.size() - 1));
    for (const auto& [corners] : triangles)
        mesh.triangles.push_back({corners[0], corners[1], corners[2]});
    return mesh;
}

} // namespace

LooseModel read_3mf(std::string_view bytes) {
    if (!bytes.starts_with("PK")) throw Error("it is not a 3MF file, which is a ZIP archive");
    const Instance package = new_package();
    std::vector<BYTE> content(bytes.begin(), bytes.end());
    call(lib3mf_reader_readfrombuffer, get(lib3mf_model_queryreader, package, "3mf"),
         content.data(), content.size());

    constexpr std::array units{0.001, 1.0, 10.0, 25.4, 304.8, 1000.0};
    LooseModel model{.mm_per_unit = units.at(ask<DWORD>(lib3mf_model_getunit, package))};
    std::vector<std::pair<Instance, Mat4>> placed;
    for (const Instance items = get(lib3mf_model_getbuilditems, package);
         ask<BOOL>(lib3mf_builditemiterator_movenext, items);) {
        const Instance item = get(lib3mf_builditemiterator_getcurrent, items);
        placed.emplace_back(
            get(lib3mf_builditem_getobjectresource, item),
            matrix_of(ask<MODELTRANSFORM>(lib3mf_builditem_getobjecttransform, item)));
    }
    std::map<DWORD, std::size_t> mesh_of_id;
    for (std::size_t next = 0; next < placed.size(); ++next) {
        const auto [object, matrix] = std::exchange(placed[next], {nullptr, Mat4::Identity()});
        if (ask<BOOL>(lib3mf_object_ismeshobject, object)) {
            const auto [known, is_new] = mesh_of_id.try_emplace(
                ask<DWORD>(lib3mf_resource_getresourceid, object), model.meshes.size());
            if (is_new) model.meshes.push_back(mesh_of(package, object));
            model.uses.push_back({known->second, matrix});
            continue;
        }
        const auto count = ask<DWORD>(lib3mf_componentsobject_getcomponentcount, object);
        if (placed.size() + count > most_uses)
            throw Error(fmt::format("its components make more than {} instances", most_uses));
        for (DWORD index = 0; index < count; ++index) {
            const Instance part = get(lib3mf_componentsobject_getcomponent, object, index);
            placed.emplace_back(
                get(lib3mf_component_getobjectresource, part),
                matrix * matrix_of(ask<MODELTRANSFORM>(lib3mf_component_gettransform, part)));
        }
    }
    return model;
}

const Packages* mortise_packages_1() {
    static constexpr Packages functions{read_3mf, write_3mf, write_gltf};
    return &functions;
}

} // namespace mortise
