#include "mortise/boolean/non_regularized.h"

#include "mortise/boolean/imprint.h"
#include "mortise/boolean/overlay.h"
#include "mortise/math/error.h"
#include "mortise/nmg/facets.h"
#include "mortise/nmg/geometry.h"
#include "mortise/nmg/operators.h"
#include "mortise/nmg/survey.h"
#include "mortise/primitives/bot.h"

#include <fmt/core.h>

#include <algorithm>

namespace mortise {
namespace {

using kernel::Overlay;
using kernel::Owners;
using nmg::collect;
using nmg::EdgeId;
using nmg::EdgeUseId;
using nmg::FaceId;
using nmg::LoopId;
using nmg::Model;
using nmg::ShellId;
using nmg::VertexId;
using nmg::VertexUseId;

Bounds loose_bounds(const PointSet& set) {
    Bounds box;
    for (const VertexId vertex : set.loose.vertices()) box.add(set.loose.position(vertex));
    return box;
}

/// The kernel's own box would leave nothing of a half-space that the rest only stands on.
EvaluateOptions with_room(EvaluateOptions options, const PointSet& a, const PointSet& b) {
    if (options.clip.finite()) return options;
    Bounds box;
    for (const PointSet* set : {&a, &b}) {
        box.add(loose_bounds(*set));
        for (const CsgTree::Leaf& leaf : set->solid.leaves)
            if (leaf.primitive && leaf.primitive->bounds().finite())
                box.add(leaf.primitive->bounds());
    }
    options.clip = box.grown(box.diagonal() / 8 + 1000 * options.tolerance.distance);
    options.tree_from_clip = Mat4::Identity();
    return options;
}

void append(Boundary& all, const Boundary& more) {
    const auto points = static_cast<Index>(all.points.size());
    for (const auto& [a, b, c] : more.triangles)
        all.triangles.push_back({a + points, b + points, c + points});
    for (const Index face : more.face_of) all.face_of.push_back(face + all.faces.size());
    all.points.insert(all.points.end(), more.points.begin(), more.points.end());
    all.faces.insert(all.faces.end(), more.faces.begin(), more.faces.end());
}

/// Each wire gets ends of its own; stitching joins them again.
void copy_wires(const Model& from, Model& to, ShellId shell) {
    const auto copy = [&](EdgeUseId use) {
        make_wire_edge(to, shell, from.position(from.start(use)), from.position(from.end(use)));
    };
    for (const ShellId source : from.shells()) {
        std::ranges::for_each(from.wire_edges(source), copy);
        for (const LoopId loop : from.wire_loops(source))
            std::ranges::for_each(from.edge_uses(loop), copy);
        for (const VertexId vertex : lone_vertices(from, source))
            make_lone_vertex(to, shell, from.position(vertex));
    }
}

Membership membership_of(Place place) {
    return is_on(place) ? Membership::on : place == Place::in ? Membership::in : Membership::out;
}

Place place_of(Membership membership) {
    if (membership == Membership::on) return Place::on_shared;
    return membership == Membership::in ? Place::in : Place::out;
}

/// The paper's three steps: intersect, classify, and eliminate.
class TableEvaluator {
public:
    TableEvaluator(Token op, const TableOptions& options, const Progress& progress)
        : op_(op), policy_(policy::of(op, options.regularity)),
          keeps_loose_(options.regularity == Regularity::non_regularized),
          distance_(options.kernel.tolerance.distance),
          observer_(options.observer ? *options.observer : nobody_), progress_(progress) {}

    Model run(const PointSet& a, const PointSet& b, const EvaluateOptions& options) {
        intersect(a, b, options);
        classify();
        return eliminate();
    }

private:
    /// Of an edge or a vertex.
    struct Classes {
        std::array<Membership, 2> solids{};
        Verdict verdict;
    };

    void intersect(const PointSet& a, const PointSet& b, const EvaluateOptions& options) {
        imprint_ = imprint(a.solid, b.solid, with_room(options, a, b), progress_);
        const std::array loose{&a.loose, &b.loose};
        Boundary all = imprint_.boundary;
        std::vector<Overlay::Label> labels;
        labels.reserve(imprint_.places.size());
        for (const auto& places : imprint_.places)
            labels.push_back({(is_on(places[0]) ? kernel::solid_of(0) : 0) |
                                  (is_on(places[1]) ? kernel::solid_of(1) : 0),
                              places});
        for (int k = 0; k < 2 && keeps_loose_; ++k) {
            append(all, to_boundary(*loose[k]));
            labels.resize(all.faces.size(), {kernel::sheets_of(k), {}});
        }

        std::vector<FaceId> face_of_triangle;
        model_ = Model(all, &face_of_triangle);
        overlay_.labels.resize(model_.faces().slots());
        for (std::size_t i = 0; i < face_of_triangle.size(); ++i)
            overlay_.labels[face_of_triangle[i].index] = labels[all.face_of[i]];
        const nmg::RegionId region = *model_.regions().begin();
        overlay_.surfaces = make_shell(model_, region);
        join_all_shells();
        for (int k = 0; k < 2; ++k) {
            overlay_.wires[k] = make_shell(model_, region);
            if (keeps_loose_) copy_wires(*loose[k], model_, overlay_.wires[k]);
        }
        if (keeps_loose_)
            stitch(overlay_, {std::move(all.points), std::move(all.triangles)}, face_of_triangle,
                   distance_, progress_);
        observer_.cut(model_);
    }

    void classify() {
        vertices_.resize(model_.vertices().slots());
        edges_.resize(model_.edges().slots());
        for (int k = 0; k < 2; ++k) {
            for (const VertexId vertex : model_.vertices())
                vertices_[vertex.index].solids[k] = locate(vertex, model_.position(vertex), k);
            for (const EdgeId edge : model_.edges()) classify_edge(edge, k);
            for (const FaceId face : model_.faces())
                if (!(overlay_.labels[face.index].owners & kernel::any_solid))
                    overlay_.labels[face.index].places[k] = place_of(classify_sheet(face, k));
        }
        for (const VertexId vertex : model_.vertices()) judge(vertex, vertices_[vertex.index]);
        for (const EdgeId edge : model_.edges()) judge(edge, edges_[edge.index]);
    }

    Model eliminate() {
        join_all_shells();
        const ShellId shell = overlay_.surfaces;
        for (const FaceId face : collect(model_.faces())) settle_face(face);
        std::vector<bool> is_covered(model_.edges().slots(), false);
        for (const EdgeId edge : model_.edges()) is_covered[edge.index] = face_count(model_, edge);
        for (const LoopId loop : collect(model_.wire_loops(shell)))
            if (!model_.is_vertex_loop(loop)) settle_loop(loop, is_covered);
        for (const EdgeUseId use : collect(model_.wire_edges(shell)))
            if (is_demoted(use, edges_[model_.edge_of(use).index].verdict))
                demote_edge(model_, use);
        for (const LoopId loop : collect(model_.wire_loops(shell))) {
            if (!model_.is_vertex_loop(loop)) continue;
            const VertexId vertex = model_.vertex_of(*model_.vertex_uses(loop));
            if (is_demoted(vertex, vertices_[vertex.index].verdict)) kill_loop(model_, loop);
        }

        align_lone_faces();
        for (const EdgeId edge : model_.edges())
            if (face_count(model_, edge) > 2) sort_radially(model_, edge);
        simplify(model_, distance_);
        if (model_.shells().contains(shell)) split_shell(model_, shell);
        return std::move(model_);
    }

    void join_all_shells() {
        for (const ShellId shell : collect(model_.shells()))
            if (shell != overlay_.surfaces) join_shells(model_, overlay_.surfaces, shell);
    }

    /// By a ray, for a point that the topology says is not on the solid.
    Membership shoot(const Vec3& point, int operand) {
        std::optional<kernel::FacetIndex>& solid = solids_[operand];
        if (!solid) {
            std::vector<Triangle> triangles;
            for (std::size_t i = 0; i < imprint_.boundary.triangles.size(); ++i) {
                const Place place = imprint_.places[imprint_.boundary.face_of[i]][operand];
                const auto& [a, b, c] = imprint_.boundary.triangles[i];
                if (is_on(place))
                    triangles.push_back(behind(place) ? Triangle{a, b, c} : Triangle{a, c, b});
            }
            solid.emplace(imprint_.boundary.points, std::move(triangles));
        }
        return solid->winding(point) > 0 ? Membership::in : Membership::out;
    }

    /// Where a point of an edge, or a vertex, lies. The kernel has said so for the solids' faces.
    template <class Element> Membership locate(Element element, const Vec3& point, int operand) {
        progress_.check();
        std::optional<Membership> found;
        overlay_.for_each_use(element, [&](VertexUseId use) {
            if (found != Membership::on && (overlay_.owners(use) & kernel::any_solid))
                found = membership_of(overlay_.labels[model_.face_of(use).index].places[operand]);
        });
        return found ? *found : shoot(point, operand);
    }

    void classify_edge(EdgeId edge, int operand) {
        const EdgeUseId use = model_.first_use(edge);
        const std::array ends{vertices_[model_.start(use).index].solids[operand],
                              vertices_[model_.end(use).index].solids[operand]};
        const std::optional<Membership> by_ends = policy::edge_by_ends(ends[0], ends[1]);
        Membership& result = edges_[edge.index].solids[operand];
        result = by_ends ? *by_ends : locate(edge, midpoint(model_, use), operand);
        observer_.classified(edge, operand, ends, result);
    }

    /// A loop takes the class of any edge that is not on the solid.
    Membership classify_sheet(FaceId face, int operand) {
        for (const LoopId loop : model_.loops(face))
            for (const EdgeUseId use : model_.edge_uses(loop))
                if (const Membership found = edges_[model_.edge_of(use).index].solids[operand];
                    found != Membership::on)
                    return found;
        Vec3 middle = point_on(model_, *model_.loops(face));
        double largest = 0;
        for (const auto& [a, b, c] : triangles(model_, face)) {
            const Vec3 &p = model_.position(a), &q = model_.position(b), &r = model_.position(c);
            if (const double size = (q - p).cross(r - p).norm(); size > largest) {
                largest = size;
                middle = (p + q + r) / 3;
            }
        }
        return shoot(middle, operand);
    }

    /// Looks an element up in Table 2, given its places with respect to the solids alone.
    Verdict look_up(std::array<Place, 2> places, Owners owners, bool bounds_no_volume) const {
        // What has no volume takes nothing away from what has, once the difference is closed.
        const bool ignores_b = op_ == Token::subtract && places[0] != Place::out;
        for (int k = 0; k < (ignores_b ? 1 : 2); ++k)
            if (places[k] == Place::out && (owners & (kernel::sheets_of(k) | kernel::wires_of(k))))
                places[k] = Place::on_shared;
        if (bounds_no_volume && !keeps_loose_) return {places, Fate::kill};

        // What is on both stands for an element of each, and each is looked up in its own rows.
        const Place seen_from_b =
            places[1] == Place::on_anti_shared ? reversed(places[0]) : places[0];
        const Fate as_a = is_on(places[0]) ? policy_.a[places[1]] : Fate::kill;
        const Fate as_b = is_on(places[1]) ? policy_.b[seen_from_b] : Fate::kill;
        return {places, as_a == Fate::kill ? as_b : as_a};
    }

    template <class Element> void judge(Element element, Classes& classes) const {
        std::array places{place_of(classes.solids[0]), place_of(classes.solids[1])};
        if (is_on(places[0]) && is_on(places[1])) {
            bool is_buried = true;
            overlay_.for_each_use(element, [&](VertexUseId use) {
                if (const FaceId face = model_.face_of(use))
                    is_buried &= place_in_result(face, Token::unite) == Place::in;
            });
            if (is_buried) places[1] = Place::on_anti_shared;
        }
        classes.verdict = look_up(places, overlay_.owners(element), true);
    }

    Place place_in_result(FaceId face, Token op) const {
        const auto& [a, b] = overlay_.labels[face.index].places;
        return policy::combine(a, op, b);
    }

    bool is_demoted(const nmg::Element& element, const Verdict& verdict) {
        progress_.check();
        observer_.judged(model_, element, verdict);
        if (verdict.fate == Fate::kill) observer_.demoted(model_, element);
        return verdict.fate == Fate::kill;
    }

    void settle_face(FaceId face) {
        const Overlay::Label& label = overlay_.labels[face.index];
        const Verdict verdict = look_up(label.places, label.owners, false);
        if (is_demoted(face, verdict)) {
            demote_face(model_, face);
            return;
        }
        if (verdict.fate == Fate::flip) flip_face(model_, face);
        set_lone(model_, face, place_in_result(face, op_) == Place::out);
    }

    /// A loop stays only if all its edges do. One that runs along something that stays is taken
    /// apart too, so that simplifying can drop just the edges that are covered.
    void settle_loop(LoopId loop, std::vector<bool>& is_covered) {
        const auto rank = [](const Verdict& verdict) {
            return std::pair(verdict.fate == Fate::kill,
                             !is_on(verdict.places[0]) || !is_on(verdict.places[1]));
        };
        std::vector<Index> edges;
        for (const EdgeUseId use : model_.edge_uses(loop))
            edges.push_back(model_.edge_of(use).index);
        const Index deciding =
            std::ranges::max(edges, {}, [&](Index edge) { return rank(edges_[edge].verdict); });
        if (!is_demoted(loop, edges_[deciding].verdict)) {
            std::ranges::sort(edges);
            if (std::ranges::adjacent_find(edges) == edges.end() &&
                std::ranges::none_of(edges, [&](Index edge) { return is_covered[edge]; })) {
                for (const Index edge : edges) is_covered[edge] = true;
                return;
            }
            observer_.demoted(model_, loop);
        }
        demote_loop(model_, loop);
    }

    /// Neighbours can be joined only if they turn the same side out, and a lone face may turn
    /// either.
    void align_lone_faces() {
        std::vector<bool> is_aligned(model_.faces().slots(), false);
        std::vector<FaceId> frontier;
        for (const FaceId first : model_.faces()) {
            if (!model_.is_lone(first) || is_aligned[first.index]) continue;
            is_aligned[first.index] = true;
            for (frontier = {first}; !frontier.empty();) {
                const FaceId face = frontier.back();
                frontier.pop_back();
                for (const LoopId loop : model_.loops(face))
                    for (const EdgeUseId use : model_.edge_uses(loop)) {
                        const EdgeUseId across = model_.radial_in_face(use);
                        const FaceId other = model_.face_of(across);
                        if (is_aligned[other.index] || !model_.is_lone(other) ||
                            face_count(model_, model_.edge_of(use)) != 2)
                            continue;
                        if (!model_.on_front(across)) flip_face(model_, other);
                        is_aligned[other.index] = true;
                        frontier.push_back(other);
                    }
            }
        }
    }

    Token op_;
    const Policy& policy_;
    bool keeps_loose_;
    double distance_;
    TableObserver nobody_;
    TableObserver& observer_;
    const Progress& progress_;

    Imprint imprint_;
    std::array<std::optional<kernel::FacetIndex>, 2> solids_;
    Overlay overlay_;
    Model& model_ = overlay_.model;
    std::vector<Classes> vertices_, edges_;
};

/// Lone faces aside, each edge must be run along equally often in both directions.
void require_closed(const Model& model) {
    for (const EdgeId edge : model.edges()) {
        int balance = 0;
        for (const EdgeUseId use : model.radial_uses(edge))
            if (const FaceId face = model.face_of(use); face && !model.is_lone(face))
                balance += model.on_front(use) ? 1 : -1;
        if (balance == 0) continue;
        const Vec3 at = midpoint(model, model.first_use(edge));
        throw Error(fmt::format("the result is not closed at ({:g}, {:g}, {:g}), where features "
                                "lie about the distance tolerance apart",
                                at.x(), at.y(), at.z()));
    }
}

/// The bars are set so that a box ten times `distance` in size clears them, and the overlap of a
/// square corner or edge that is `distance` deep does not.
Contact dimension(const Model& model, ShellId shell, double distance) {
    double surface = 0;
    bool has_width = false;
    for (const FaceId face : model.faces(shell)) {
        const double size = area(model, face);
        if (!model.is_lone(face)) surface += size;
        has_width |= size > 2.5 * distance * bounds(model, face).diagonal();
    }
    if (std::abs(volume(model, shell)) > surface * distance / 4) return Contact::volume;
    if (has_width) return Contact::face;
    return bounds(model, shell).diagonal() > 5 * distance ? Contact::edge : Contact::point;
}

} // namespace

PointSet to_point_set(const Model& model) {
    const std::vector<bool> encloses = enclosing_faces(model);
    PointSet set{{}, model};
    Model closed = model;
    for (const FaceId face : model.faces())
        kill_face(encloses[face.index] ? set.loose : closed, face);
    if (closed.faces().empty()) return set;
    if (!is_closed(closed))
        throw Error("the model's faces do not agree on what is inside; partitions must be lone");
    Boundary mesh = to_boundary(closed);
    set.solid = CsgTree::of(
        std::make_shared<Bot>(std::move(mesh.points), std::move(mesh.triangles)), "the model");
    return set;
}

Model evaluate(const PointSet& a, Token op, const PointSet& b, const TableOptions& options,
               const Progress& progress) {
    if (op != Token::unite && op != Token::intersect && op != Token::subtract)
        throw Error("point sets can only be united, intersected or subtracted");
    Model result = TableEvaluator(op, options, progress).run(a, b, options.kernel);
    require_closed(result);
    return result;
}

std::string_view name_of(Contact contact) {
    constexpr std::array names{"none", "point", "edge", "face", "volume"};
    return names[static_cast<std::size_t>(contact)];
}

Contact dimension(const Model& model, double distance) {
    Contact highest = Contact::none;
    for (const ShellId shell : model.shells())
        if (!bounds(model, shell).empty())
            highest = std::max(highest, dimension(model, shell, distance));
    return highest;
}

Contact contact(const PointSet& a, const PointSet& b, const EvaluateOptions& options,
                const Progress& progress) {
    const double distance = options.tolerance.distance;
    const auto reach = [&](const PointSet& set) {
        Bounds box = bounds(set.solid);
        box.add(loose_bounds(set));
        return box.grown(distance);
    };
    if (!reach(a).overlaps(reach(b))) return Contact::none;
    TableEvaluator evaluator(Token::intersect, {.kernel = options}, progress);
    return dimension(evaluator.run(a, b, options), distance);
}

} // namespace mortise
