#pragma once

#include "mortise/boolean/facet_index.h"
#include "mortise/boolean/policy.h"
#include "mortise/jobs/progress.h"
#include "mortise/nmg/model.h"

#include <vector>

namespace mortise::kernel {

/// A set of the parts of two operands that an element belongs to.
using Owners = unsigned;

constexpr Owners solid_of(int operand) {
    return 1U << operand;
}
constexpr Owners sheets_of(int operand) {
    return 4U << operand;
}
constexpr Owners wires_of(int operand) {
    return 16U << operand;
}
inline constexpr Owners any_solid = solid_of(0) | solid_of(1);
inline constexpr Owners any_surface = any_solid | sheets_of(0) | sheets_of(1);

/// Two operands in one model, which remembers what belongs to which.
struct Overlay {
    struct Label {
        Owners owners = 0;
        /// With respect to each operand's solid. Known from the start for the faces of solids.
        std::array<Place, 2> places{};
    };

    nmg::Model model;
    nmg::ShellId surfaces;             ///< holds every face
    std::array<nmg::ShellId, 2> wires; ///< each operand's wire edges and lone vertices
    std::vector<Label> labels;         ///< of each face

    Owners owners(nmg::VertexUseId use) const {
        if (const nmg::FaceId face = model.face_of(use)) return labels[face.index].owners;
        const nmg::ShellId shell = model.shell_of(use);
        return shell == wires[0] ? wires_of(0) : shell == wires[1] ? wires_of(1) : 0;
    }

    /// Calls `visit` with a vertex use for each use of an edge or a vertex.
    template <class Visit> void for_each_use(nmg::EdgeId edge, Visit&& visit) const {
        for (const nmg::EdgeUseId use : model.radial_uses(edge)) visit(nmg::Model::vertex_use(use));
    }
    template <class Visit> void for_each_use(nmg::VertexId vertex, Visit&& visit) const {
        for (const nmg::VertexUseId use : model.vertex_uses(vertex)) visit(use);
    }

    template <class EdgeOrVertex> Owners owners(EdgeOrVertex element) const {
        Owners all = 0;
        for_each_use(element, [&](nmg::VertexUseId use) { all |= owners(use); });
        return all;
    }
};

/// Cuts the parts of an overlay by each other until they meet only in elements that they share.
/// What comes within `distance` meets. No surface is compared with itself, so all that is left to
/// do between the solids, which the kernel has cut exactly, is to close gaps.
///
/// `facets` are the triangles of the overlay's faces, and `face_of_facet` says of which.
void stitch(Overlay& overlay, const FacetIndex& facets, std::span<const nmg::FaceId> face_of_facet,
            double distance, const Progress& progress);

} // namespace mortise::kernel
