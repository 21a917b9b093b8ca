#include "mortise/edit/facet_edit.h"

#include "mortise/edit/facetize.h"
#include "mortise/edit/fresh_names.h"
#include "mortise/edit/objects.h"
#include "mortise/math/error.h"
#include "mortise/math/text.h"
#include "mortise/model/hierarchy.h"
#include "mortise/model/path_steps.h"
#include "mortise/nmg/flat_moves.h"
#include "mortise/nmg/operators.h"
#include "mortise/nmg/solid_edits.h"

#include <fmt/core.h>

#include <algorithm>
#include <set>

namespace mortise {
namespace {

using nmg::EdgeUseId;
using nmg::FaceId;
using nmg::VertexId;
using Verb = FacetEdit::Verb;
using Kind = Facet::Kind;

std::size_t count_of(std::span<const Facet> facets, Kind kind) {
    return std::ranges::count(facets, kind, &Facet::kind);
}

/// Makes one edit on a copy of a solid's model.
class FacetEditor {
public:
    FacetEditor(const FacetEdit& edit, const FacetSolid& solid, const Mat4& world_from_solid)
        : edit_(edit), solid_(solid), model_(solid.model()), slack_(solid.slack()),
          world_from_solid_(world_from_solid), made_(edit.facets) {}

    FacetOutcome run() {
        switch (edit_.verb) {
        case Verb::move:
            move();
            break;
        case Verb::push:
            push();
            break;
        case Verb::extrude:
            extrude();
            break;
        case Verb::inset:
            inset();
            break;
        case Verb::split:
            split();
            break;
        case Verb::join:
            join();
            break;
        case Verb::remove:
            remove();
            break;
        }
        FacetOutcome outcome{solid_.succeeded_by(std::move(model_)), std::move(made_),
                             constrained_};
        std::erase_if(outcome.facets,
                      [&](const Facet& facet) { return !outcome.solid.contains(facet); });
        return outcome;
    }

private:
    bool are_all(Kind kind) const { return count_of(edit_.facets, kind) == edit_.facets.size(); }

    std::vector<FaceId> faces() const {
        std::vector<FaceId> faces;
        faces.reserve(edit_.facets.size());
        for (const Facet& facet : edit_.facets) faces.push_back({facet.index});
        return faces;
    }

    /// None if an earlier part of the edit has removed it.
    EdgeUseId use_of(const Facet& edge) const {
        const bool has_start = model_.vertices().contains({edge.index});
        return has_start ? nmg::edge_between(model_, {edge.index}, {edge.end}) : EdgeUseId();
    }

    Mat3 solid_from_world() const {
        return (world_from_solid_.topLeftCorner<3, 3>() / world_from_solid_(3, 3)).inverse();
    }
    /// What the edit's distance comes to along the face's normal.
    double height(FaceId face) const {
        return edit_.distance * (solid_from_world().transpose() * model_.plane(face).normal).norm();
    }

    void move() {
        const std::vector<VertexId> vertices = solid_.vertices_of(edit_.facets);
        const Vec3 offset = solid_from_world() * edit_.offset;
        if (edit_.fold) return nmg::move_and_fold(model_, vertices, offset, slack_);
        const Vec3 allowed = nmg::move_keeping_flat(model_, vertices, offset, slack_);
        constrained_ = (allowed - offset).norm() > slack_;
    }

    void push() { nmg::push_faces(model_, faces(), height(faces().front()), edit_.fold, slack_); }

    void extrude() {
        if (edit_.distance == 0) throw Error("the distance is zero");
        for (const FaceId face : faces()) nmg::extrude_face(model_, face, height(face), slack_);
    }

    void inset() {
        const double scale = std::cbrt(std::abs(solid_from_world().determinant()));
        for (const FaceId face : faces()) nmg::inset_face(model_, face, edit_.distance * scale);
    }

    /// The vertex itself, or a new one on the edge.
    VertexId vertex_on(const Facet& facet) {
        if (facet.kind == Kind::vertex) return {facet.index};
        if (!(edit_.part > 0 && edit_.part < 1)) throw Error("an edge is split between its ends");
        const EdgeUseId use = use_of(facet);
        const Vec3 point = model_.position(model_.start(use)) + edit_.part * model_.span(use);
        return model_.start(nmg::split_edge(model_, model_.edge_of(use), point));
    }

    bool is_cut() const {
        if (edit_.facets.size() != 2 || count_of(edit_.facets, Kind::face) > 0) return false;
        if (!are_all(Kind::edge)) return true;
        const auto faces_of = [&](const Facet& edge) {
            return std::array{model_.face_of(use_of(edge)),
                              model_.face_of(model_.radial(use_of(edge)))};
        };
        const std::array one = faces_of(edit_.facets[0]);
        return std::ranges::find_first_of(one, faces_of(edit_.facets[1])) != one.end();
    }

    void split() {
        made_.clear();
        if (is_cut()) {
            const std::array ends{vertex_on(edit_.facets[0]), vertex_on(edit_.facets[1])};
            nmg::cut_between(model_, ends[0], ends[1]);
            made_.push_back(Facet::of(ends[0], ends[1]));
            return;
        }
        for (const Facet& facet : edit_.facets)
            made_.push_back(Facet::of(facet.kind == Kind::face
                                          ? nmg::poke_face(model_, {facet.index})
                                          : vertex_on(facet)));
    }

    void join_faces() {
        const std::vector<FaceId> listed = faces();
        std::set<FaceId> others(listed.begin() + 1, listed.end());
        const auto find_seam = [&] {
            for (const nmg::LoopId loop : model_.loops(listed.front()))
                for (const EdgeUseId use : model_.edge_uses(loop))
                    if (others.erase(model_.face_of(model_.radial(use))) > 0) return use;
            throw Error("the faces do not share edges");
        };
        while (!others.empty()) nmg::dissolve_edge(model_, find_seam(), slack_);
    }

    void join() {
        if (are_all(Kind::face)) return join_faces();
        // The vertex that was picked last stays where it is.
        const Facet& last = edit_.facets.back();
        const VertexId kept{last.index};
        std::vector<VertexId> others = solid_.vertices_of(edit_.facets);
        std::erase(others, kept);
        if (last.kind == Kind::edge) {
            const VertexId end{last.end};
            nmg::move_and_fold(model_, {&kept, 1}, model_.span(use_of(last)) / 2, slack_);
            nmg::collapse_edge(model_, nmg::edge_between(model_, end, kept), slack_);
            others.clear();
        }
        while (!others.empty()) {
            if (!model_.vertices().contains(kept)) throw Error("nothing would be left there");
            const auto next = std::ranges::find_if(others, [&](VertexId other) {
                return model_.vertices().contains(other) && nmg::edge_between(model_, other, kept);
            });
            if (next == others.end()) throw Error("only vertices that share an edge can be joined");
            nmg::collapse_edge(model_, nmg::edge_between(model_, *next, kept), slack_);
            others.erase(next);
        }
        made_ = {Facet::of(kept)};
    }

    void remove() {
        made_.clear();
        if (are_all(Kind::face)) return nmg::remove_faces(model_, faces(), slack_);
        for (const Facet& facet : edit_.facets) {
            if (facet.kind == Kind::vertex && model_.vertices().contains({facet.index}))
                nmg::remove_vertex(model_, {facet.index}, slack_);
            if (facet.kind == Kind::edge && use_of(facet))
                nmg::dissolve_edge(model_, use_of(facet), slack_);
        }
    }

    const FacetEdit& edit_;
    const FacetSolid& solid_;
    nmg::Model model_;
    double slack_;
    Mat4 world_from_solid_;
    std::vector<Facet> made_;
    bool constrained_ = false;
};

} // namespace

bool FacetEdit::suits_facets() const {
    const std::size_t all = facets.size();
    const std::size_t vertices = count_of(facets, Kind::vertex);
    const std::size_t faces = count_of(facets, Kind::face);
    if (all == 0) return false;
    switch (verb) {
    case Verb::move:
        return true;
    case Verb::split:
        return vertices == 0 || (all == 2 && faces == 0);
    case Verb::join:
        return all == 1 ? vertices + faces == 0 : vertices == all || faces == all;
    case Verb::remove:
        return faces == 0 || faces == all;
    default:
        return faces == all;
    }
}

std::string_view FacetEdit::needs() const {
    switch (verb) {
    case Verb::move:
        return "vertices, edges or faces";
    case Verb::split:
        return "edges or faces, or two vertices or edges of one face";
    case Verb::join:
        return "an edge, vertices that share edges, or faces that lie in one plane";
    case Verb::remove:
        return "faces, or else vertices and edges";
    default:
        return "faces";
    }
}

std::string FacetEdit::command(const std::string& path, double mm_per_unit) const {
    std::string text(command_names[std::size_t(verb)]);
    if (fold && verb <= Verb::push) text += " -fold";
    if (part != 0.5) text += fmt::format(" -at {:.12g}", part);
    (text += ' ') += quote_word(path);
    for (const Facet& facet : facets) (text += ' ') += facet.word();
    const auto add = [&](double length) {
        text += fmt::format(" {:.12g}", length / mm_per_unit + 0.0);
    };
    if (verb == Verb::move) std::ranges::for_each(offset, add);
    if (verb == Verb::push || verb == Verb::extrude || verb == Verb::inset) add(distance);
    return text;
}

FacetOutcome apply(const FacetEdit& edit, const FacetSolid& solid, const Mat4& world_from_solid) {
    std::set<Facet> seen;
    for (const Facet& facet : edit.facets) {
        if (!solid.contains(facet)) throw Error(fmt::format("there is no {}", facet.word()));
        if (!seen.insert(facet).second) throw Error(fmt::format("{} is given twice", facet.word()));
    }
    if (!edit.suits_facets()) throw Error(fmt::format("it takes {}", edit.needs()));
    constexpr double longest = 1e15;
    if (!(edit.offset.norm() < longest && std::abs(edit.distance) < longest))
        throw Error("the distance is too large");
    return FacetEditor(edit, solid, world_from_solid).run();
}

std::string faceted_path(const Database& database, const std::string& path) {
    const ObjectPtr object = object_at(database, path);
    if (!object) return {};
    if (object->primitive()) return is_faceted(*object->primitive()) ? path : "";
    const Combination* combination = object->combination();
    if (!combination || !object->is_region()) return {};
    const std::vector<bool> operands = operand_flags(*combination);
    for (std::size_t member = 0; member < operands.size(); ++member) {
        const ObjectPtr part = database.find(combination->members[member].name);
        if (!operands[member] && part && part->primitive() && is_faceted(*part->primitive()))
            return path + '/' + member_step(*combination, member);
    }
    return {};
}

PrimitivePtr facets_for(const Database& database, const std::string& name,
                        const EvaluateOptions& options, const Progress& progress) {
    const ObjectPtr object = database.at(name);
    if (!object->primitive() && !object->is_region())
        throw Error(fmt::format("{} is neither a primitive nor a region", name));
    if (!expand(database, {&name, 1}, {.tolerance = options.tolerance}, progress).bounds.finite())
        throw Error(fmt::format("{} is empty, or has no bounds", name));
    return facetize(database, {&name, 1}, FacetForm::nmg, options, progress).primitive;
}

void replace_by_facets(Database& database, const std::string& name, const PrimitivePtr& facets) {
    const ObjectPtr object = database.at(name);
    const std::vector<std::string> parts = references(*object);
    if (object->primitive()) {
        database.put(object->with_body(Body::of(facets)));
    } else {
        const std::string member =
            FreshNames(database).take(std::string(stem_of(name)) + "_facets.s");
        database.put(Object::make(member, Body::of(facets)));
        database.put(object->with_body(Body::of(appended({}, {Token::unite, member}))));
    }
    for (const std::string& unused : used_only_within(database, parts)) database.erase(unused);
}

} // namespace mortise
