#include "mortise/io/packages/packages.h"
#include "mortise/math/bounds.h"
#include "mortise/math/error.h"

#include <tiny_gltf.h>

#include <cmath>
#include <map>
#include <sstream>

namespace mortise {
namespace {

/// glTF's colours are in proportion to light, and a model's to what a screen is sent.
double linear(std::uint8_t byte) {
    const double value = byte / 255.0;
    return value <= 0.04045 ? value / 12.92 : std::pow((value + 0.055) / 1.055, 2.4);
}

std::vector<double> columns_of(const Mat4& matrix) {
    const Mat4 plain = matrix / matrix(3, 3);
    return {plain.data(), plain.data() + plain.size()};
}

class Builder {
public:
    Builder() {
        gltf.asset.generator = "Mortise";
        gltf.scenes.emplace_back().nodes = {0};
        gltf.defaultScene = 0;
        // From millimetres with Z up to metres with Y up.
        gltf.nodes.emplace_back().matrix =
            columns_of((Mat4() << 1, 0, 0, 0, 0, 0, 1, 0, 0, -1, 0, 0, 0, 0, 0, 1000).finished());
        gltf.nodes[0].name = "model";
    }

    void add_mesh(const LooseMesh& mesh) {
        tinygltf::Primitive part;
        part.mode = TINYGLTF_MODE_TRIANGLES;
        part.attributes["POSITION"] = add_vectors(mesh.points);
        part.attributes["NORMAL"] = add_vectors(mesh.normals);
        part.indices = add_array(mesh.triangles, TINYGLTF_TARGET_ELEMENT_ARRAY_BUFFER);
        tinygltf::Accessor& indices = gltf.accessors.back();
        indices.componentType = TINYGLTF_COMPONENT_TYPE_UNSIGNED_INT;
        indices.type = TINYGLTF_TYPE_SCALAR;
        indices.count = 3 * mesh.triangles.size();
        part.material = material_for(mesh.colour.value_or(plain_colour));
        gltf.meshes.emplace_back().primitives = {part};
        gltf.meshes.back().name = mesh.name;
    }

    void add_use(const LooseModel::Use& use) {
        int parent = 0;
        for (const std::string& name : use.path) {
            const int fresh = gltf.nodes.size();
            const bool is_last = &name == &use.path.back();
            const int node =
                is_last ? fresh : groups_.try_emplace({parent, name}, fresh).first->second;
            if (node == fresh) {
                gltf.nodes.emplace_back().name = name;
                gltf.nodes[parent].children.push_back(node);
            }
            parent = node;
        }
        gltf.nodes[parent].mesh = use.mesh;
        if (!use.matrix.isIdentity(0)) gltf.nodes[parent].matrix = columns_of(use.matrix);
    }

    tinygltf::Model gltf;

private:
    /// Returns its accessor, which is the last.
    template <class Item> int add_array(const std::vector<Item>& items, int target) {
        gltf.buffers.resize(1);
        std::vector<unsigned char>& data = gltf.buffers[0].data;
        tinygltf::BufferView& view = gltf.bufferViews.emplace_back();
        view.buffer = 0;
        view.byteOffset = data.size();
        view.byteLength = items.size() * sizeof(Item);
        view.target = target;
        const auto* const bytes = reinterpret_cast<const unsigned char*>(items.data());
        data.insert(data.end(), bytes, bytes + view.byteLength);
        gltf.accessors.emplace_back().bufferView = gltf.bufferViews.size() - 1;
        return gltf.accessors.size() - 1;
    }

    int add_vectors(const std::vector<Vec3>& vectors) {
        std::vector<Eigen::Vector3f> floats;
        Bounds box;
        for (const Vec3& vector : vectors)
            box.add(Vec3(floats.emplace_back(vector.cast<float>()).cast<double>()));
        const int index = add_array(floats, TINYGLTF_TARGET_ARRAY_BUFFER);
        tinygltf::Accessor& accessor = gltf.accessors.back();
        accessor.componentType = TINYGLTF_COMPONENT_TYPE_FLOAT;
        accessor.type = TINYGLTF_TYPE_VEC3;
        accessor.count = floats.size();
        accessor.minValues.assign(box.min.begin(), box.min.end());
        accessor.maxValues.assign(box.max.begin(), box.max.end());
        return index;
    }

    int material_for(const Colour& colour) {
        const auto [known, is_new] =
            materials_.try_emplace(to_string(colour), gltf.materials.size());
        if (is_new) {
            tinygltf::Material& material = gltf.materials.emplace_back();
            material.name = known->first;
            material.pbrMetallicRoughness.baseColorFactor = {
                linear(colour.red), linear(colour.green), linear(colour.blue), 1};
            material.pbrMetallicRoughness.metallicFactor = 0;
            material.pbrMetallicRoughness.roughnessFactor = 0.5;
        }
        return known->second;
    }

    std::map<std::string, int> materials_;
    std::map<std::pair<int, std::string>, int> groups_;
};

} // namespace

std::string write_gltf(const LooseModel& model, bool binary) {
    Builder builder;
    for (const LooseMesh& mesh : model.meshes) builder.add_mesh(mesh);
    for (const LooseModel::Use& use : model.uses) builder.add_use(use);
    std::ostringstream bytes;
    if (!tinygltf::TinyGLTF().WriteGltfSceneToStream(&builder.gltf, bytes, !binary, binary))
        throw Error("tinygltf could not encode it");
    return std::move(bytes).str();
}

} // namespace mortise
