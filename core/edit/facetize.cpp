#include "mortise/edit/facetize.h"

#include "mortise/boolean/evaluate.h"
#include "mortise/math/error.h"
#include "mortise/model/scene.h"
#include "mortise/nmg/facets.h"
#include "mortise/primitives/bot.h"
#include "mortise/primitives/nmg_solid.h"

namespace mortise {
namespace {

/// The outline and then the holes; nothing if the face has a crack or more than one outline.
std::optional<NmgFace> plain_face(const nmg::Model& model, nmg::FaceId face) {
    NmgFace plain{{{}}};
    std::vector<Index> all_corners;
    for (const nmg::LoopId loop : model.loops(face)) {
        if (model.is_vertex_loop(loop)) continue;
        std::vector<Index>& corners = model.role(loop) == nmg::LoopRole::outline
                                          ? plain.loops.front()
                                          : plain.loops.emplace_back();
        if (!corners.empty()) return std::nullopt;
        for (const nmg::VertexUseId use : model.vertex_uses(loop))
            corners.push_back(model.vertex_of(use).index);
        all_corners.insert(all_corners.end(), corners.begin(), corners.end());
    }
    std::ranges::sort(all_corners);
    if (std::ranges::adjacent_find(all_corners) != all_corners.end()) return std::nullopt;
    return plain;
}

} // namespace

PrimitivePtr stored_form(const nmg::Model& model) {
    const auto solid = std::make_shared<NmgSolid>();
    for (const nmg::FaceId face : model.faces()) {
        if (std::optional<NmgFace> plain = plain_face(model, face)) {
            solid->faces.push_back(std::move(*plain));
            continue;
        }
        for (const std::vector<nmg::VertexId>& polygon : nmg::polygons(model, face)) {
            std::vector<Index>& corners = solid->faces.emplace_back().loops.emplace_back();
            for (const nmg::VertexId vertex : polygon) corners.push_back(vertex.index);
        }
    }
    std::vector<Index> point_of(model.vertices().slots(), no_index);
    for (const nmg::VertexId vertex : model.vertices()) {
        point_of[vertex.index] = solid->points.size();
        solid->points.push_back(model.position(vertex));
    }
    for (NmgFace& face : solid->faces)
        for (std::vector<Index>& loop : face.loops)
            for (Index& corner : loop) corner = point_of[corner];
    return solid;
}

CsgTree union_in_world(const Scene& scene) {
    CsgTree whole;
    for (const RegionInstance& region : scene.regions) {
        CsgTree tree = *region.tree;
        for (CsgTree::Leaf& leaf : tree.leaves) {
            leaf.path = leaf_path(region, leaf);
            if (leaf.primitive && region.world_from_region != Mat4::Identity())
                leaf.primitive = leaf.primitive->transformed(region.world_from_region);
        }
        whole =
            whole.tokens.empty() ? std::move(tree) : combine(std::move(whole), Token::unite, tree);
    }
    return whole;
}

Facets facetize(const Database& database, std::span<const std::string> objects, FacetForm form,
                const EvaluateOptions& options, const Progress& progress) {
    const Scene scene = expand(database, objects, {.tolerance = options.tolerance}, progress);
    Facets facets;
    for (const SceneWarning& warning : scene.warnings)
        facets.warnings.push_back(warning.path + ": " + warning.message);
    for (const RegionInstance& region : scene.regions)
        if (!region.bounds.empty() && !region.bounds.finite())
            facets.warnings.push_back(region.path + ": it may be unbounded, and is clipped to the "
                                                    "box of the finite geometry");

    Boundary boundary = evaluate(union_in_world(scene), options, progress);
    if (boundary.triangles.empty())
        throw Error("the solid is empty" +
                    (facets.warnings.empty() ? "" : "; " + facets.warnings[0]));
    if (form == FacetForm::nmg)
        facets.primitive = stored_form(nmg::Model(boundary));
    else
        facets.primitive =
            std::make_shared<Bot>(std::move(boundary.points), std::move(boundary.triangles));
    return facets;
}

} // namespace mortise
