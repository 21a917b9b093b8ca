#pragma once

// Editing the vertices, edges and faces of a faceted primitive.

#include "mortise/boolean/evaluate.h"
#include "mortise/edit/facet_solid.h"
#include "mortise/jobs/progress.h"
#include "mortise/model/database.h"

#include <array>

namespace mortise {

/// One edit. Its lengths are in the world.
struct FacetEdit {
    enum class Verb : std::uint8_t { move, push, extrude, inset, split, join, remove };
    static constexpr std::array<std::string_view, 7> command_names{
        "facet_move",  "facet_push", "facet_extrude", "facet_inset",
        "facet_split", "facet_join", "facet_delete"};

    Verb verb = Verb::move;
    std::vector<Facet> facets = {};
    Vec3 offset = Vec3::Zero(); ///< of a move
    double distance = 0;        ///< of a push, an extrusion or an inset
    double part = 0.5;          ///< how far from its lower vertex an edge is split
    bool fold = false;          ///< a move or push folds faces that it bends, not tilts them

    /// Whether the verb means anything for facets of these kinds and this number.
    bool suits_facets() const;
    /// What it would mean something for, to follow "it takes".
    std::string_view needs() const;
    /// The console command that makes it.
    std::string command(const std::string& path, double mm_per_unit) const;
};

struct FacetOutcome {
    FacetSolid solid;
    std::vector<Facet> facets; ///< of that solid: those that were made, or else the same
    bool constrained = false;  ///< a move has lost the part that would have bent a face
};

/// Throws Error, with the reason, if the edit would bend a face or break the solid.
FacetOutcome apply(const FacetEdit& edit, const FacetSolid& solid, const Mat4& world_from_solid);

/// The faceted primitive that a path stands for: its end, or the first that a region's material
/// comes from. Empty if there is none.
std::string faceted_path(const Database& database, const std::string& path);

/// An nmg of what a primitive or a region is, in its own frame. Throws Error for anything else.
PrimitivePtr facets_for(const Database& database, const std::string& name,
                        const EvaluateOptions& options, const Progress& progress);
/// Puts that in the place of the primitive, or of all that the region is made of.
void replace_by_facets(Database& database, const std::string& name, const PrimitivePtr& facets);

} // namespace mortise
