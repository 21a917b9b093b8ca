#include "mortise/io/mesh/mending.h"

#include "mortise/jobs/parallel.h"
#include "mortise/math/error.h"
#include "mortise/primitives/mesh_repair.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>

namespace mortise {
namespace {

void add_count(std::string& text, std::size_t count, std::string_view verb, std::string_view thing,
               std::string_view rest = {}) {
    if (count > 0)
        text += fmt::format("{}{} {} {}{}{}", text.empty() ? "" : ", ", verb, count, thing,
                            count == 1 ? "" : "s", rest);
}

/// A lost triangle or quadrilateral can be put back without guessing at a shape.
std::size_t fill_small_holes(Mesh& mesh) {
    const Edges edges(mesh);
    std::multimap<Index, Index> next;
    for (Index edge = 0; edge < edges.size(); ++edge)
        if (edges[edge].size() == 1)
            next.emplace(side_end(mesh, edges[edge][0]), side_start(mesh, edges[edge][0]));
    // Otherwise it is a sheet, or a heap of loose triangles.
    if (next.size() > mesh.triangles.size() / 2) return 0;
    std::size_t filled = 0;
    for (const auto& [first, second] : next) {
        std::vector<Index> loop{first};
        Index at = second;
        for (; at > first && loop.size() < 4 && next.count(at) == 1; at = next.find(at)->second)
            loop.push_back(at);
        if (at != first || loop.size() < 3) continue;
        for (std::size_t last = 2; last < loop.size(); ++last)
            mesh.triangles.push_back({first, loop[last - 1], loop[last]});
        ++filled;
    }
    return filled;
}

/// Returns what keeps the mesh from being a solid, if anything does.
std::string try_closing(Mesh& mesh, double tolerance, MeshRepairs* repairs = nullptr) {
    try {
        close_and_orient(mesh, true, tolerance, repairs);
        return {};
    } catch (const Error& error) {
        return error.what();
    }
}

Mending mend_one(LooseMesh& loose) {
    double reach = 0;
    for (const Vec3& point : loose.points) reach = std::max(reach, point.cwiseAbs().maxCoeff());
    // Files hold six or seven digits.
    const double tolerance = std::max(Tolerance().distance, 1e-6 * reach);
    Mesh mesh;
    mesh.points = std::move(loose.points);
    mesh.triangles = std::move(loose.triangles);

    MeshRepairs repairs;
    Mending mending;
    mending.problem = try_closing(mesh, tolerance, &repairs);
    std::size_t holes = 0;
    if (!mending.problem.empty()) {
        // In a mesh that stays open, a small hole may well be meant.
        Mesh filled = mesh;
        MeshRepairs further = repairs;
        if (const std::size_t count = fill_small_holes(filled);
            count > 0 && try_closing(filled, tolerance, &further).empty()) {
            mesh = std::move(filled);
            repairs = further;
            holes = count;
            mending.problem.clear();
        }
    }
    add_count(mending.repairs, repairs.seam_edges, "welded", "open edge");
    add_count(mending.repairs, repairs.junctions, "mended", "T-junction");
    add_count(mending.repairs, repairs.collapsed, "dropped", "triangle", " of no size");
    add_count(mending.repairs, repairs.repeated, "dropped", "repeated triangle");
    add_count(mending.repairs, holes, "filled", "small hole");
    add_count(mending.repairs, repairs.turned, "turned", "triangle", " outwards");
    loose.points = std::move(mesh.points);
    loose.triangles = std::move(mesh.triangles);
    return mending;
}

void append(LooseMesh& whole, const LooseMesh& part) {
    const Index base = whole.points.size();
    whole.points.insert(whole.points.end(), part.points.begin(), part.points.end());
    for (const auto& [a, b, c] : part.triangles)
        whole.triangles.push_back({base + a, base + b, base + c});
    if (!whole.colour) whole.colour = part.colour;
}

bool is_open(const LooseMesh& loose) {
    Mesh mesh;
    mesh.points = loose.points;
    mesh.triangles = loose.triangles;
    return !try_closing(mesh, Tolerance().distance).empty();
}

/// Programs put each face of a solid, or each material, in a group of its own.
std::size_t join_open(std::vector<LooseMesh>& meshes) {
    std::vector<bool> open;
    LooseMesh whole;
    for (const LooseMesh& mesh : meshes)
        if (open.push_back(is_open(mesh)); open.back()) append(whole, mesh);
    const std::size_t count = std::ranges::count(open, true);
    if (LooseMesh trial = whole; count < 2 || !mend_one(trial).problem.empty()) return 0;
    std::erase_if(meshes, [&](const LooseMesh& mesh) { return open[&mesh - meshes.data()]; });
    meshes.push_back(std::move(whole));
    return count;
}

} // namespace

std::vector<Mending> mend(std::vector<LooseMesh>& meshes, bool may_join) {
    const std::size_t joined = may_join && meshes.size() > 1 ? join_open(meshes) : 0;
    std::vector<Mending> mendings(meshes.size());
    for_each_index(meshes.size(), 1,
                   [&](std::size_t index) { mendings[index] = mend_one(meshes[index]); });
    if (joined > 0) add_count(mendings.back().repairs, joined, "joined", "open part");
    return mendings;
}

} // namespace mortise
