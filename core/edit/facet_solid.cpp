#include "mortise/edit/facet_solid.h"

#include "mortise/boolean/crossings.h"
#include "mortise/boolean/evaluate.h"
#include "mortise/edit/facetize.h"
#include "mortise/math/disjoint_sets.h"
#include "mortise/math/error.h"
#include "mortise/math/text.h"
#include "mortise/nmg/facets.h"
#include "mortise/nmg/flat_moves.h"
#include "mortise/nmg/operators.h"
#include "mortise/nmg/solid_edits.h"
#include "mortise/nmg/survey.h"
#include "mortise/nmg/validate.h"
#include "mortise/primitives/bot.h"
#include "mortise/primitives/nmg_body.h"
#include "mortise/primitives/polyhedra.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <numbers>

namespace mortise {
namespace {

using nmg::FaceId;
using nmg::VertexId;

constexpr const char* passes_through_itself = "that would make the solid pass through itself";

/// Face for face as it is stored, so that a face that has been split stays so.
nmg::Model model_as_stored(const NmgSolid& solid) {
    nmg::Model model;
    const nmg::ShellId shell = nmg::make_shell(model, nmg::make_region(model));
    for (const Vec3& point : solid.points) nmg::make_lone_vertex(model, shell, point);
    for (const NmgFace& stored : solid.faces) {
        FaceId face;
        for (const std::vector<Index>& loop : wound_loops(solid.points, stored)) {
            std::vector<nmg::Place> corners;
            corners.reserve(loop.size());
            for (const Index corner : loop) corners.emplace_back(VertexId{corner});
            const nmg::LoopId wire = nmg::make_wire_loop(model, shell, corners);
            if (face)
                nmg::move_loop_to_face(model, wire, face, nmg::LoopRole::hole);
            else
                face = nmg::make_face(model, wire);
        }
        nmg::glue_face(model, face);
    }
    for (const nmg::LoopId unused : nmg::collect(model.wire_loops(shell)))
        nmg::kill_loop(model, unused);
    return model;
}

Boundary triangles_of(const nmg::Model& model) {
    Boundary boundary;
    boundary.points.assign(model.vertices().slots(), Vec3::Zero());
    for (const VertexId vertex : model.vertices())
        boundary.points[vertex.index] = model.position(vertex);
    boundary.faces.resize(model.faces().slots());
    for (const FaceId face : model.faces())
        for (const auto& [a, b, c] : nmg::triangles(model, face)) {
            boundary.triangles.push_back({a.index, b.index, c.index});
            boundary.face_of.push_back(face.index);
        }
    return boundary;
}

nmg::Model model_of(const PrimitivePtr& primitive, const Tolerance& tolerance) {
    if (const auto* stored = dynamic_cast<const NmgSolid*>(primitive.get())) try {
            nmg::Model model = model_as_stored(*stored);
            if (nmg::is_closed(model) && volume(triangles_of(model)) > 0) return model;
        } catch (const Error&) { // NOLINT(bugprone-empty-catch): its mended mesh is taken instead
        }
    Shape shape = primitive->shape(tolerance);
    if (Mesh* mesh = std::get_if<Mesh>(&shape)) {
        if (mesh->triangles.empty()) throw Error("it is a bare surface, with no inside");
        return nmg::Model(Boundary{std::move(mesh->points), std::move(mesh->triangles),
                                   std::move(mesh->face_of),
                                   std::vector<FaceOrigin>(mesh->faces.size())});
    }
    nmg::Model model(evaluate(CsgTree::of(primitive), {.tolerance = tolerance}));
    nmg::simplify(model, tolerance.distance / 4);
    return model;
}

/// A connected part of a surface.
struct Shell {
    std::vector<Triangle> triangles;
    Bounds box;
    double volume = 0; ///< six times over

    /// 1 if it is an outside that holds the point, -1 if it is the wall of a void that does.
    long turns_about(const Boundary& solid, const Vec3& point) const {
        if (!box.contains(point)) return 0;
        double half_angles = 0;
        for (const Triangle& corners : triangles) {
            const auto towards = [&](int k) {
                return (solid.points[corners[k]] - point).normalized();
            };
            const Vec3 a = towards(0), b = towards(1), c = towards(2);
            half_angles += std::atan2(a.dot(b.cross(c)), 1 + a.dot(b) + b.dot(c) + c.dot(a));
        }
        return std::lround(half_angles / (2 * std::numbers::pi));
    }
};

/// How many are outsides within the material, or voids outside it. None may cross another.
std::size_t count_misplaced_shells(const Boundary& solid) {
    DisjointSets connected(solid.points.size());
    for (const auto& [a, b, c] : solid.triangles) {
        connected.join(a, b);
        connected.join(a, c);
    }
    std::map<Index, Shell> shells;
    for (const Triangle& corners : solid.triangles) {
        const Index root = connected.find(corners[0]);
        Shell& shell = shells[root];
        shell.triangles.push_back(corners);
        const auto from_root = [&](int k) {
            return Vec3(solid.points[corners[k]] - solid.points[root]);
        };
        shell.volume += from_root(0).dot(from_root(1).cross(from_root(2)));
        for (const Index corner : corners) shell.box.add(solid.points[corner]);
    }
    return std::ranges::count_if(shells, [&](const auto& entry) {
        long turns = 0;
        for (const auto& [root, other] : shells)
            if (root != entry.first) turns += other.turns_about(solid, solid.points[entry.first]);
        return turns != (entry.second.volume > 0 ? 0 : 1);
    });
}

std::string in_plain_words(const nmg::Fault& fault) {
    using enum nmg::Fault::Kind;
    switch (fault.kind) {
    case not_planar:
        return "that would bend " + nmg::name_of(fault.element);
    case zero_length:
        return "that would shrink an edge to nothing";
    case not_finite:
        return "that would take the solid beyond all bounds";
    case loop_nesting:
        return "that would push a hole out of its face";
    case loop_orientation:
    case loops_cross:
        return "that would make the edges of a face cross each other";
    case radial_order:
    case face_orientation:
        return passes_through_itself;
    default:
        return "that would break the solid: " + fault.message();
    }
}

std::size_t count_short_edges(const nmg::Model& model, double distance) {
    return std::ranges::count_if(model.edges(), [&](nmg::EdgeId edge) {
        return model.span(model.first_use(edge)).norm() <= 2 * distance;
    });
}

/// Delaunay triangles are this thin only where a corner all but touches another edge of its face.
std::size_t count_slivers(const Boundary& solid, double distance) {
    return std::ranges::count_if(solid.triangles, [&](const Triangle& corners) {
        const Vec3 one = solid.points[corners[1]] - solid.points[corners[0]];
        const Vec3 other = solid.points[corners[2]] - solid.points[corners[0]];
        return one.cross(other).norm() <=
               distance * std::max({one.norm(), other.norm(), (one - other).norm()});
    });
}

bool has_flat_edge(const nmg::Model& model) {
    return std::ranges::any_of(model.edges(), [&](nmg::EdgeId edge) {
        const nmg::EdgeUseId use = model.first_use(edge);
        return model.plane(model.face_of(use))
            .normal.isApprox(model.plane(model.face_of(model.radial(use))).normal, 1e-9);
    });
}

} // namespace

Facet Facet::of(VertexId one, VertexId other) {
    return {Kind::edge, std::min(one, other).index, std::max(one, other).index};
}

std::optional<Facet> Facet::parse(std::string_view word) {
    const auto number = [](std::string_view digits) {
        const std::int64_t value = parse_integer(digits).value_or(-1);
        return value < 0 || value >= no_index ? VertexId() : VertexId{Index(value)};
    };
    if (word.empty()) return std::nullopt;
    const std::size_t dash = word[0] == 'e' ? word.find('-') : std::string_view::npos;
    const VertexId first = number(word.substr(0, dash).substr(1));
    if (!first) return std::nullopt;
    if (word[0] == 'v') return of(first);
    if (word[0] == 'f') return of(FaceId{first.index});
    if (dash == std::string_view::npos || !number(word.substr(dash + 1))) return std::nullopt;
    return of(first, number(word.substr(dash + 1)));
}

std::string Facet::word() const {
    if (kind == Kind::edge) return fmt::format("e{}-{}", index, end);
    return fmt::format("{}{}", kind == Kind::vertex ? 'v' : 'f', index);
}

bool is_faceted(const Primitive& primitive) {
    if (const auto* bot = dynamic_cast<const Bot*>(&primitive)) return !bot->is_plate();
    return dynamic_cast<const NmgSolid*>(&primitive) || dynamic_cast<const Arb8*>(&primitive) ||
           dynamic_cast<const Arbn*>(&primitive);
}

FacetSolid::FacetSolid(const PrimitivePtr& primitive, const Tolerance& tolerance)
    : distance_(tolerance.distance), was_bot_(dynamic_cast<const Bot*>(primitive.get())) {
    if (!primitive || !is_faceted(*primitive))
        throw Error("it is not a faceted primitive; make_faceted converts it");
    if (const std::string problem = primitive->problem(tolerance); !problem.empty())
        throw Error(problem);
    model_ = model_of(primitive, tolerance);
    triangles_ = triangles_of(model_);
    fault_count_ = nmg::validate(model_, distance_).size();
    misplaced_shells_ = count_misplaced_shells(triangles_);
}

FacetSolid FacetSolid::succeeded_by(nmg::Model edited) const {
    if (edited.faces().empty()) throw Error("nothing would be left of the solid");
    if (count_short_edges(edited, distance_) > count_short_edges(model_, distance_))
        throw Error("that would shrink an edge to nothing; join its ends instead");
    const std::vector<nmg::Fault> faults = nmg::validate(edited, distance_);
    if (faults.size() > fault_count_) throw Error(in_plain_words(faults.back()));
    if (!nmg::is_closed(edited)) throw Error("that would leave the solid open");

    FacetSolid next;
    next.model_ = std::move(edited);
    next.distance_ = distance_;
    next.was_bot_ = was_bot_;
    next.fault_count_ = faults.size();
    try {
        next.triangles_ = triangles_of(next.model_);
    } catch (const Error&) {
        throw Error("that would make the edges of a face cross or touch each other");
    }
    if (count_slivers(next.triangles_, distance_) > count_slivers(triangles_, distance_))
        throw Error("that would pinch a face to nothing");
    next.require_no_crossing(model_);
    next.misplaced_shells_ = count_misplaced_shells(next.triangles_);
    if (next.misplaced_shells_ > misplaced_shells_)
        throw Error("that would turn the solid inside out");
    if (volume(next.triangles_) <= distance_ * area(next.triangles_) / 2)
        throw Error("that would flatten the solid");
    return next;
}

void FacetSolid::require_no_crossing(const nmg::Model& before) const {
    std::vector<std::uint8_t> doubtful(triangles_.points.size());
    const auto is_as_before = [&](VertexId vertex) {
        return before.vertices().contains(vertex) &&
               before.position(vertex) == model_.position(vertex);
    };
    for (const FaceId face : model_.faces()) {
        const std::vector<VertexId> corners = nmg::corners_of(model_, face);
        if (before.faces().contains(face) && std::ranges::all_of(corners, is_as_before) &&
            corners == nmg::corners_of(before, face))
            continue;
        for (const VertexId corner : corners) doubtful[corner.index] = 1;
    }
    if (!kernel::find_crossings(triangles_, doubtful, Progress::unwatched()).empty())
        throw Error(passes_through_itself);
}

bool FacetSolid::contains(const Facet& facet) const {
    if (facet.kind == Facet::Kind::face) return model_.faces().contains({facet.index});
    return model_.vertices().contains({facet.index}) &&
           (facet.kind == Facet::Kind::vertex ||
            nmg::edge_between(model_, {facet.index}, {facet.end}));
}

std::vector<VertexId> FacetSolid::vertices_of(std::span<const Facet> facets) const {
    std::vector<VertexId> vertices;
    for (const Facet& facet : facets) {
        if (facet.kind == Facet::Kind::face)
            std::ranges::copy(nmg::corners_of(model_, {facet.index}), std::back_inserter(vertices));
        else
            vertices.push_back({facet.index});
        if (facet.kind == Facet::Kind::edge) vertices.push_back({facet.end});
    }
    std::ranges::sort(vertices);
    vertices.erase(std::unique(vertices.begin(), vertices.end()), vertices.end());
    return vertices;
}

Vec3 FacetSolid::middle_of(std::span<const Facet> facets) const {
    const std::vector<VertexId> vertices = vertices_of(facets);
    Vec3 sum = Vec3::Zero();
    for (const VertexId vertex : vertices) sum += model_.position(vertex);
    return sum / double(vertices.size());
}

std::vector<Facet> FacetSolid::counterparts(const FacetSolid& other,
                                            std::span<const Facet> facets) const {
    // Sorted along a direction that no face is likely to be square to.
    const Vec3 along = Vec3(0.53, 0.67, 0.79).normalized();
    std::multimap<double, VertexId> by_level;
    for (const VertexId vertex : model_.vertices())
        by_level.emplace(along.dot(model_.position(vertex)), vertex);
    const auto vertex_at = [&](const Vec3& point) {
        for (auto near = by_level.lower_bound(along.dot(point) - slack());
             near != by_level.end() && near->first <= along.dot(point) + slack(); ++near)
            if ((model_.position(near->second) - point).norm() <= slack()) return near->second;
        return VertexId();
    };
    std::vector<Facet> found;
    for (const Facet& facet : facets) {
        std::vector<VertexId> corners = other.vertices_of({&facet, 1});
        for (VertexId& corner : corners) corner = vertex_at(other.model_.position(corner));
        std::ranges::sort(corners);
        if (!corners.back()) continue;
        if (facet.kind == Facet::Kind::vertex) found.push_back(Facet::of(corners[0]));
        if (facet.kind == Facet::Kind::edge && contains(Facet::of(corners[0], corners[1])))
            found.push_back(Facet::of(corners[0], corners[1]));
        if (facet.kind != Facet::Kind::face) continue;
        for (const FaceId face : nmg::faces_at(model_, std::span(corners).first(1)))
            if (nmg::corners_of(model_, face) == corners) found.push_back(Facet::of(face));
    }
    return found;
}

PrimitivePtr FacetSolid::primitive() const {
    if (!was_bot_ || has_flat_edge(model_)) return stored_form(model_);
    Boundary boundary = nmg::to_boundary(model_);
    return std::make_shared<Bot>(std::move(boundary.points), std::move(boundary.triangles));
}

} // namespace mortise
