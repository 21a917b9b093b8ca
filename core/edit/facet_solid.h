#pragma once

#include "mortise/nmg/model.h"
#include "mortise/primitives/primitive.h"

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace mortise {

/// A vertex, edge or face of a faceted solid. It is written v3, e3-7 or f2.
struct Facet {
    enum class Kind : std::uint8_t { vertex, edge, face };

    Kind kind = Kind::vertex;
    Index index = 0;
    Index end = 0; ///< of an edge, whose `index` is its lower vertex

    static Facet of(nmg::VertexId vertex) { return {Kind::vertex, vertex.index}; }
    static Facet of(nmg::FaceId face) { return {Kind::face, face.index}; }
    static Facet of(nmg::VertexId one, nmg::VertexId other);
    /// Nothing for a word of another form.
    static std::optional<Facet> parse(std::string_view word);

    std::string word() const;
    auto operator<=>(const Facet&) const = default;
};

/// Whether it consists of flat faces as it is, so that editing them loses nothing.
bool is_faceted(const Primitive& primitive);

/// A closed solid whose faces can be edited. Those of an nmg keep the numbers that they have there,
/// as do its vertices; a bot's triangles are joined where they lie in a plane.
class FacetSolid {
public:
    /// Throws Error if the primitive is not faceted, or has no inside.
    FacetSolid(const PrimitivePtr& primitive, const Tolerance& tolerance);

    /// What an edit has made of this one's model. Throws Error, with the reason, if that is broken
    /// in a way that this one is not.
    FacetSolid succeeded_by(nmg::Model edited) const;

    const nmg::Model& model() const { return model_; }
    /// Its points and face numbers are the model's indices.
    const Boundary& triangles() const { return triangles_; }
    /// How far a corner may be off its face.
    double slack() const { return distance_ / 4; }

    bool contains(const Facet& facet) const;
    std::vector<nmg::VertexId> vertices_of(std::span<const Facet> facets) const;
    /// The mean of their vertices.
    Vec3 middle_of(std::span<const Facet> facets) const;
    /// Those that stand where `facets` of another solid do, though they are numbered otherwise.
    std::vector<Facet> counterparts(const FacetSolid& other, std::span<const Facet> facets) const;

    /// An nmg. What was a bot is one again, unless that would lose an edge within a flat side.
    PrimitivePtr primitive() const;

private:
    FacetSolid() = default;
    void require_no_crossing(const nmg::Model& before) const;

    nmg::Model model_;
    Boundary triangles_;
    double distance_ = 0;
    bool was_bot_ = false;
    // A file's own faults do not stop edits elsewhere.
    std::size_t fault_count_ = 0;
    std::size_t misplaced_shells_ = 0;
};

} // namespace mortise
