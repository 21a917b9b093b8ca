#include "mortise/nmg/validate.h"

#include "mortise/math/proximity.h"
#include "mortise/nmg/geometry.h"
#include "mortise/nmg/survey.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numbers>

namespace mortise::nmg {
namespace {

using enum Fault::Kind;

/// Each stage relies on those before it having found nothing, so no walk can stray or go on for
/// ever.
class TopologyCheck {
public:
    explicit TopologyCheck(const Model& model) : model_(model), tables_(model.tables()) {}

    std::vector<Fault> run() && {
        check_references();
        if (faults_.empty()) check_neighbours();
        if (faults_.empty()) check_owners();
        if (faults_.empty()) check_ends();
        return std::move(faults_);
    }

private:
    void expect(bool holds, Fault::Kind kind, Element element, const char* problem) {
        if (!holds) faults_.push_back({kind, element, std::nullopt, problem});
    }

    template <class Handle, class Record>
    void needs(Element from, const Table<Handle, Record>& table, Handle to) {
        if (table.contains(to)) return;
        faults_.push_back({dead_reference, from, std::nullopt,
                           to ? fmt::format("refers to {}, which does not exist", name_of(to))
                              : "lacks a link that it must have"});
    }
    template <class Handle, class Record>
    void may_have(Element from, const Table<Handle, Record>& table, Handle to) {
        if (to) needs(from, table, to);
    }
    template <class Handle, class Record>
    void needs_neighbours(const Table<Handle, Record>& table) {
        for (const Handle id : table) {
            needs(id, table, table[id].links.next);
            needs(id, table, table[id].links.previous);
        }
    }

    void check_references() {
        const auto& [regions, shells, faces, loops, edges, edge_uses, vertices, vertex_uses] =
            tables_;
        for (const RegionId id : regions) may_have(id, shells, regions[id].first_shell);
        for (const ShellId id : shells) {
            needs(id, regions, shells[id].region);
            may_have(id, faces, shells[id].first_face);
            may_have(id, loops, shells[id].first_wire_loop);
            may_have(id, edge_uses, shells[id].first_wire_edge);
        }
        for (const FaceId id : faces) {
            needs(id, shells, faces[id].shell);
            needs(id, loops, faces[id].first_loop);
        }
        for (const LoopId id : loops) {
            expect(!loops[id].face != !loops[id].shell, dead_reference, id,
                   "must belong to either a face or a shell");
            may_have(id, faces, loops[id].face);
            may_have(id, shells, loops[id].shell);
            needs(id, edge_uses, loops[id].first_use);
        }
        for (const EdgeId id : edges) needs(id, edge_uses, edges[id].first_use);
        for (const EdgeUseId id : edge_uses) {
            const EdgeUseRecord& use = edge_uses[id];
            expect(!use.loop_use != !use.shell, dead_reference, id,
                   "must belong to either a loop or a shell");
            may_have(id, loops, Model::loop_of(use.loop_use));
            may_have(id, shells, use.shell);
            needs(id, edge_uses, mate(id));
            needs(id, edge_uses, use.next);
            needs(id, vertex_uses, Model::vertex_use(id));
            if (use.edge || use.radial || use.shell || use.next != id) {
                needs(id, edges, use.edge);
                needs(id, edge_uses, use.radial);
            }
        }
        for (const VertexId id : vertices) needs(id, vertex_uses, vertices[id].first_use);
        for (const VertexUseId id : vertex_uses) {
            needs(id, vertices, vertex_uses[id].vertex);
            needs(id, edge_uses, EdgeUseId{id.index});
        }
        needs_neighbours(shells);
        needs_neighbours(faces);
        needs_neighbours(loops);
        needs_neighbours(vertex_uses);
    }

    template <class Handle, class Record> void check_links(const Table<Handle, Record>& table) {
        for (const Handle id : table)
            expect(table[table[id].links.next].links.previous == id, broken_list, id,
                   "is not the one before the next in its list");
    }

    void check_neighbours() {
        check_links(tables_.shells);
        check_links(tables_.faces);
        check_links(tables_.loops);
        check_links(tables_.vertex_uses);
        for (const EdgeUseId use : tables_.edge_uses) {
            const EdgeUseRecord& record = tables_.edge_uses[use];
            const EdgeUseRecord& other = tables_.edge_uses[mate(use)];
            expect(model_.previous(record.next) == use && record.next != mate(use), broken_list,
                   use, "is not chained opposite to its mate");
            expect(other.shell == record.shell &&
                       (record.shell || other.loop_use == mate(record.loop_use)),
                   broken_list, use, "is not on the other side from its mate");
            expect(other.edge == record.edge, broken_radial, use, "has a mate on another edge");
            if (record.edge)
                expect(record.radial != use && model_.radial(record.radial) == use, broken_radial,
                       use, "does not face a use that faces it");
        }
    }

    /// Every member of a list must name its owner, and every element must be in a list.
    template <class Handle, class Record> class Census {
    public:
        Census(TopologyCheck& check, const Table<Handle, Record>& table, Fault::Kind kind)
            : check_(check), table_(table), kind_(kind), listed_(table.slots()) {}

        void list(Handle id, bool names_owner) {
            check_.expect(names_owner, kind_, id, "is listed by an owner that it does not name");
            listed_[id.index] = true;
        }
        void finish() {
            for (const Handle id : table_)
                check_.expect(listed_[id.index], kind_, id, "is not listed by its owner");
        }

    private:
        TopologyCheck& check_;
        const Table<Handle, Record>& table_;
        Fault::Kind kind_;
        std::vector<bool> listed_;
    };

    void check_owners() {
        Census shells(*this, tables_.shells, broken_list);
        Census faces(*this, tables_.faces, broken_list);
        Census loops(*this, tables_.loops, broken_list);
        Census chained(*this, tables_.edge_uses, broken_list);
        Census radial(*this, tables_.edge_uses, broken_radial);
        Census corners(*this, tables_.vertex_uses, broken_list);
        const auto list_pair = [](auto& census, EdgeUseId use, bool names_owner) {
            census.list(use, names_owner);
            census.list(mate(use), true);
        };
        for (const RegionId region : model_.regions())
            for (const ShellId id : model_.shells(region))
                shells.list(id, model_.region_of(id) == region);
        for (const ShellId shell : model_.shells()) {
            for (const FaceId id : model_.faces(shell))
                faces.list(id, model_.shell_of(id) == shell);
            for (const LoopId id : model_.wire_loops(shell))
                loops.list(id, tables_.loops[id].shell == shell);
            for (const EdgeUseId id : model_.wire_edges(shell))
                list_pair(chained, id, tables_.edge_uses[id].shell == shell);
        }
        for (const FaceId face : model_.faces())
            for (const LoopId id : model_.loops(face)) loops.list(id, model_.face_of(id) == face);
        for (const LoopId loop : model_.loops())
            for (const EdgeUseId id : model_.list(tables_.loops[loop].first_use)) {
                list_pair(chained, id, model_.loop_use_of(id) == front(loop));
                if (!model_.edge_of(id)) list_pair(radial, id, true);
            }
        for (const EdgeId edge : model_.edges())
            for (const EdgeUseId id : model_.radial_uses(edge)) {
                list_pair(radial, id, model_.edge_of(id) == edge);
                if (model_.edge_of(id) != edge) break;
            }
        for (const VertexId vertex : model_.vertices())
            for (const VertexUseId id : model_.vertex_uses(vertex))
                corners.list(id, model_.vertex_of(id) == vertex);
        shells.finish();
        faces.finish();
        loops.finish();
        chained.finish();
        radial.finish();
        corners.finish();
    }

    void check_ends() {
        for (const EdgeUseId use : tables_.edge_uses) {
            const VertexId end = model_.end(use);
            if (model_.loop_of(use) && model_.start(model_.next(use)) != end)
                faults_.push_back(
                    {broken_loop, model_.loop_of(use), model_.position(end), "has a gap"});
            if (model_.edge_of(use) && model_.start(model_.radial(use)) != end)
                faults_.push_back({broken_radial, model_.edge_of(use), model_.position(end),
                                   "has uses that disagree about its end"});
        }
    }

    const Model& model_;
    const Tables& tables_;
    std::vector<Fault> faults_;
};

class GeometryCheck {
public:
    GeometryCheck(const Model& model, double distance)
        : model_(model), distance_(distance), width_(model.faces().slots()) {}

    std::vector<Fault> run() && {
        check_numbers();
        if (!faults_.empty()) return std::move(faults_);
        for (const FaceId face : model_.faces()) {
            check_plane(face);
            check_orientation(face);
            gather_stretches(face);
            check_nesting(face);
            check_crossings(face);
        }
        const std::vector<bool> enclosing = enclosing_faces(model_);
        for (const EdgeId edge : model_.edges()) {
            const EdgeUseId use = model_.first_use(edge);
            if (model_.span(use).isZero(0))
                report(zero_length, edge, midpoint(model_, use), "has no length");
            else if (face_count(model_, edge) > 2)
                check_radial_order(edge);
            check_alternation(edge, enclosing);
        }
        return std::move(faults_);
    }

private:
    void report(Fault::Kind kind, Element element, const std::optional<Vec3>& position,
                std::string problem) {
        faults_.push_back({kind, element, position, std::move(problem)});
    }

    void check_numbers() {
        for (const VertexId vertex : model_.vertices())
            if (!model_.position(vertex).allFinite())
                report(not_finite, vertex, std::nullopt, "has a position that is not finite");
        for (const FaceId face : model_.faces())
            if (const Plane plane = model_.plane(face);
                !(std::abs(plane.normal.norm() - 1) < 1e-9) || !std::isfinite(plane.offset))
                report(not_finite, face, std::nullopt, "has no finite plane with a unit normal");
    }

    void check_plane(FaceId face) {
        const Plane plane = model_.plane(face);
        double worst = distance_;
        VertexUseId culprit;
        for (const LoopId loop : model_.loops(face))
            for (const VertexUseId corner : model_.vertex_uses(loop))
                if (const double off = std::abs(plane.distance(model_.position(corner)));
                    off > worst) {
                    worst = off;
                    culprit = corner;
                }
        if (culprit)
            report(not_planar, face, model_.position(culprit),
                   fmt::format("has a corner {:.3g} mm off its plane", worst));
    }

    void check_orientation(FaceId face) {
        bool has_outline = false;
        double all_lengths = 0;
        for (const LoopId loop : model_.loops(face)) {
            double length = 0;
            for (const EdgeUseId use : model_.edge_uses(loop)) length += model_.span(use).norm();
            all_lengths += length;
            const bool is_outline = model_.role(loop) == LoopRole::outline;
            has_outline |= is_outline;
            // Moving the corners by the tolerance can change the area by this much.
            if (signed_area(model_, loop) * (is_outline ? 1 : -1) < -distance_ * length)
                report(loop_orientation, loop, point_on(model_, loop),
                       is_outline ? "is an outline but runs clockwise"
                                  : "is a hole but runs counter-clockwise");
        }
        if (!has_outline)
            report(loop_nesting, face, point_on(model_, *model_.loops(face)), "has no outline");
        width_[face.index] = all_lengths > 0 ? 2 * std::abs(area(model_, face)) / all_lengths : 0;
    }

    /// An edge of the face under test, with the part of the projection's y axis that it covers.
    struct Stretch {
        LoopId loop;
        Vec3 from;
        Vec3 to;
        double low = 0;
        double high = 0;
    };

    /// Sorted for a sweep, so that a face with thousands of holes does not compare them all.
    void gather_stretches(FaceId face) {
        const Projection project(model_.plane(face).normal);
        stretches_.clear();
        for (const LoopId loop : model_.loops(face))
            for (const EdgeUseId use : model_.edge_uses(loop)) {
                const Vec3& from = model_.position(model_.start(use));
                const Vec3& to = model_.position(model_.end(use));
                const auto [low, high] = std::minmax({project(from).y(), project(to).y()});
                stretches_.push_back({loop, from, to, low - distance_, high + distance_});
            }
        std::ranges::sort(stretches_, {}, &Stretch::low);
    }

    /// The other loops must go once around a hole, and not at all around an outline.
    void check_nesting(FaceId face) {
        if (model_.loops(face).count() == 1) return;
        const Projection project(model_.plane(face).normal);
        std::vector<std::pair<double, LoopId>> levels;
        for (const LoopId loop : model_.loops(face))
            levels.emplace_back(project(point_on(model_, loop)).y(), loop);
        std::ranges::sort(levels);
        std::vector<const Stretch*> open;
        auto ahead = stretches_.begin();
        for (const auto& [level, loop] : levels) {
            for (; ahead != stretches_.end() && ahead->low <= level; ++ahead)
                open.push_back(&*ahead);
            std::erase_if(open, [y = level](const Stretch* stretch) { return stretch->high < y; });
            const Vec3 probe = point_on(model_, loop);
            int turns = 0;
            bool too_close_to_tell = false;
            for (const Stretch* edge : open) {
                if (edge->loop == loop) continue;
                too_close_to_tell |= LineSegment{edge->from, edge->to}.distance(probe) <= distance_;
                turns += winding(project(edge->from - probe), project(edge->to - probe));
            }
            const bool is_hole = model_.role(loop) == LoopRole::hole;
            if (!too_close_to_tell && turns != (is_hole ? 1 : 0))
                report(loop_nesting, loop, probe,
                       is_hole ? "is a hole outside its face" : "is an outline inside its face");
        }
    }

    /// Where `edge` passes from well to one side of the line of `line` to well to the other.
    std::optional<Vec3> passage(const Stretch& edge, const Stretch& line,
                                const Vec3& normal) const {
        const Vec3 sideways = normal.cross(line.to - line.from);
        const double from = sideways.dot(edge.from - line.from);
        const double to = sideways.dot(edge.to - line.from);
        if (from * to >= 0 || std::min(std::abs(from), std::abs(to)) <= distance_ * sideways.norm())
            return {};
        return edge.from + (edge.to - edge.from) * from / (from - to);
    }

    void check_crossings(FaceId face) {
        const Vec3 normal = model_.plane(face).normal;
        for (auto one = stretches_.begin(); one != stretches_.end(); ++one)
            for (auto other = one + 1; other != stretches_.end() && other->low <= one->high;
                 ++other)
                if (const auto where = passage(*one, *other, normal);
                    where && passage(*other, *one, normal)) {
                    report(loops_cross, face, where, "has edges that cross");
                    return;
                }
    }

    /// In the right order the wedges add up to one turn.
    void check_radial_order(EdgeId edge) {
        constexpr double turn = 2 * std::numbers::pi;
        const std::vector<Fin> around = fins(model_, edge);
        // A short edge has as little of a direction as a narrow face has.
        const double length = model_.span(model_.first_use(edge)).norm();
        const auto slack = [&](const Fin& fin) {
            const double width = std::min(length, width_[model_.face_of(fin.use).index]);
            return width > distance_ ? distance_ / width : 1;
        };
        double sum = 0;
        for (std::size_t i = 0; i < around.size(); ++i) {
            const Fin& following = around[(i + 1) % around.size()];
            double wedge = following.angle - around[i].angle;
            if (wedge < 0) wedge += turn;
            // Faces that stand within the tolerance of each other may come in either order.
            if (turn - wedge <= slack(around[i]) + slack(following)) wedge -= turn;
            sum += wedge;
        }
        if (sum > 1.5 * turn)
            report(radial_order, edge, midpoint(model_, model_.first_use(edge)),
                   "has its faces out of radial order");
    }

    /// Sheets have no inside, so only faces of closed surfaces are compared. An odd number of
    /// them means that one is a partition, and then they cannot alternate.
    void check_alternation(EdgeId edge, const std::vector<bool>& enclosing) {
        Index count = 0;
        bool alternates = true;
        bool last_on_front = false;
        for (const EdgeUseId use : model_.radial_uses(edge)) {
            const FaceId face = model_.face_of(use);
            if (!face || !enclosing[face.index]) continue;
            if (count++ > 0 && model_.on_front(use) == last_on_front) alternates = false;
            last_on_front = model_.on_front(use);
        }
        if (!alternates && count % 2 == 0)
            report(face_orientation, edge, midpoint(model_, model_.first_use(edge)),
                   "has the outside of one face against the inside of the next");
    }

    const Model& model_;
    double distance_;
    std::vector<double> width_; ///< of each face, roughly
    std::vector<Stretch> stretches_;
    std::vector<Fault> faults_;
};

} // namespace

std::string name_of(const Element& element) {
    constexpr std::array<const char*, std::variant_size_v<Element>> kinds{
        "region", "shell", "face", "loop", "edge", "edge use", "vertex", "vertex use"};
    return fmt::format("{} {}", kinds[element.index()],
                       std::visit([](auto id) { return id.index; }, element));
}

std::string Fault::message() const {
    std::string text = name_of(element) + " " + problem;
    if (position)
        text += fmt::format(" at ({:.9g}, {:.9g}, {:.9g})", position->x(), position->y(),
                            position->z());
    return text;
}

std::vector<Fault> topology_faults(const Model& model) {
    return TopologyCheck(model).run();
}

std::vector<Fault> validate(const Model& model, double distance) {
    std::vector<Fault> faults = topology_faults(model);
    return faults.empty() ? GeometryCheck(model, distance).run() : faults;
}

} // namespace mortise::nmg
