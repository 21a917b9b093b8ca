#include "mortise/boolean/splice.h"

#include "mortise/boolean/crossings.h"
#include "mortise/boolean/point_table.h"
#include "mortise/math/disjoint_sets.h"
#include "mortise/math/error.h"
#include "mortise/nmg/slivers.h"
#include "mortise/nmg/triangulate.h"

#include <algorithm>
#include <map>

namespace mortise::kernel {
namespace {

using Edge = std::array<Index, 2>;

/// A sum of directed edges, in which opposite ones cancel.
class Chain {
public:
    struct Term {
        int count = 0;         // from the lesser point to the greater
        Index face = no_index; // of the spliced boundary
    };

    void add(const Triangle& triangle, int sign, Index face = no_index) {
        for (int k = 0; k < 3; ++k) {
            const Index from = triangle[k], to = triangle[(k + 1) % 3];
            const auto entry = terms_.try_emplace({std::min(from, to), std::max(from, to)}).first;
            entry->second.count += from < to ? sign : -sign;
            entry->second.face = std::min(entry->second.face, face);
            if (entry->second.count == 0) terms_.erase(entry);
        }
    }
    const std::map<Edge, Term>& terms() const { return terms_; }
    int count(const Edge& edge) const {
        const auto found = terms_.find(edge);
        return found == terms_.end() ? 0 : found->second.count;
    }

private:
    std::map<Edge, Term> terms_;
};

/// What happens in one plane.
struct Patch {
    Chain was;
    Chain sum;
    Vec3 normal = Vec3::Zero();
    Index new_face = no_index;
};

class Splicer {
public:
    Splicer(const Boundary& whole, const Boundary& was, const Boundary& is, const Bounds& changed)
        : whole_(whole), near_(triangles_near(whole, changed)),
          table_(points_, 3 * near_.size() + was.points.size() + is.points.size()),
          first_new_face_(whole.faces.size()), new_faces_(is.faces) {
        for (std::size_t t = 0; t < was.triangles.size(); ++t) {
            Patch& patch = patches_[was.faces[was.face_of[t]].plane];
            const Triangle triangle = number(was, t);
            patch.was.add(triangle, 1);
            patch.sum.add(triangle, -1);
            patch.normal += normal_of(triangle);
        }
        for (std::size_t t = 0; t < is.triangles.size(); ++t) {
            Patch& patch = patches_[is.faces[is.face_of[t]].plane];
            const Triangle triangle = number(is, t);
            patch.new_face = first_new_face_ + is.face_of[t];
            patch.sum.add(triangle, 1, patch.new_face);
            patch.normal += normal_of(triangle);
        }
        std::erase_if(patches_, [](const auto& entry) { return entry.second.sum.terms().empty(); });
    }

    /// Takes out the triangles near the change, in the planes that it changes. Returns a box around
    /// the edges that should have gone with them, but were not there.
    Bounds open_cavity() {
        std::vector<std::pair<Patch*, Edge>> going;
        for (auto& [plane, patch] : patches_)
            for (const auto& [edge, term] : patch.sum.terms())
                if (term.count * patch.was.count(edge) < 0) going.emplace_back(&patch, edge);
        for (const Index t : near_) {
            const Triangle triangle = number(whole_, t);
            for (int k = 0; k < 3; ++k) old_points_[triangle[k]] = whole_.triangles[t][k];
            const auto patch = patches_.find(whole_.faces[whole_.face_of[t]].plane);
            if (patch == patches_.end()) continue;
            patch->second.sum.add(triangle, 1, whole_.face_of[t]);
            balance_.add(triangle, -1);
            removed_.push_back(t);
        }
        Bounds unmatched;
        for (const auto& [patch, edge] : going)
            if (patch->sum.count(edge) * patch->was.count(edge) < 0)
                for (const Index end : edge) unmatched.add(points_[end]);
        return unmatched;
    }

    Bounds replaced() const {
        Bounds box;
        for (const Index t : removed_)
            for (const Index corner : whole_.triangles[t]) box.add(whole_.points[corner]);
        return box;
    }

    bool fill_cavity() {
        try {
            for (const auto& [plane, patch] : patches_)
                if (!patch.sum.terms().empty()) fill(patch);
        } catch (const Error&) {
            return false;
        }
        return balance_.terms().empty();
    }

    std::optional<Boundary> finish(std::span<const Index> new_leaf, double sliver_size,
                                   const Progress& progress) {
        if (!find_slivers({points_, added_, {}, {}}, sliver_size).empty()) return std::nullopt;
        Boundary result;
        const auto copy = [](auto& to, const auto& from, std::size_t more) {
            to.reserve(from.size() + more);
            to = from;
        };
        copy(result.points, whole_.points, points_.size());
        copy(result.triangles, whole_.triangles, added_.size());
        copy(result.face_of, whole_.face_of, added_.size());
        copy(result.faces, whole_.faces, new_faces_.size());
        std::for_each(removed_.rbegin(), removed_.rend(), [&](Index t) {
            result.triangles[t] = result.triangles.back();
            result.face_of[t] = result.face_of.back();
            result.triangles.pop_back();
            result.face_of.pop_back();
        });

        std::vector<std::uint8_t> doubtful(result.points.size() + points_.size(), 0);
        for (std::size_t i = 0; i < added_.size(); ++i) {
            Triangle& triangle = result.triangles.emplace_back(added_[i]);
            for (Index& corner : triangle) {
                const auto [entry, is_new] = old_points_.try_emplace(corner, result.points.size());
                if (is_new) result.points.push_back(points_[corner]);
                corner = entry->second;
                doubtful[corner] = 1;
            }
            result.face_of.push_back(added_faces_[i]);
        }
        if (!find_crossings(result, doubtful, progress).empty()) return std::nullopt;
        settle_faces(result, new_leaf);
        drop_unused_points(result);
        drop_unused_faces(result);
        if (std::ranges::count(result.faces, no_index, &FaceOrigin::leaf) > 0) return std::nullopt;
        return result;
    }

private:
    Triangle number(const Boundary& boundary, std::size_t t) {
        Triangle triangle = boundary.triangles[t];
        for (Index& corner : triangle) corner = table_.add(boundary.points[corner]);
        return triangle;
    }

    Vec3 normal_of(const Triangle& triangle) const {
        return (points_[triangle[1]] - points_[triangle[0]])
            .cross(points_[triangle[2]] - points_[triangle[0]]);
    }

    void fill(const Patch& patch) {
        int axis = 0;
        patch.normal.cwiseAbs().maxCoeff(&axis);
        const int u = (axis + (patch.normal[axis] > 0 ? 1 : 2)) % 3, v = 3 - axis - u;
        std::map<Index, Index> local;
        std::vector<Index> global;
        std::vector<Vec2> shadows;
        std::vector<Edge> edges;
        for (const auto& [edge, term] : patch.sum.terms()) {
            Edge ends = term.count > 0 ? edge : Edge{edge[1], edge[0]};
            for (Index& end : ends) {
                const auto [entry, is_new] = local.try_emplace(end, global.size());
                if (is_new) {
                    global.push_back(end);
                    shadows.emplace_back(points_[end][u], points_[end][v]);
                }
                end = entry->second;
            }
            edges.push_back(ends);
        }
        const std::vector<Triangle> triangles = triangulate_edges(shadows, edges);

        // Each connected piece continues the old faces that it borders, which thereby become one.
        DisjointSets pieces(global.size());
        for (const auto& [a, b, c] : triangles) {
            pieces.join(a, b);
            pieces.join(a, c);
        }
        std::vector<Index> face_of_piece(global.size(), no_index);
        for (const auto& [edge, term] : patch.sum.terms()) {
            Index& face = face_of_piece[pieces.find(local[edge[0]])];
            if (face != term.face && std::max(face, term.face) < first_new_face_)
                joined_faces_.push_back({face, term.face});
            if (term.face < first_new_face_) heirs_[term.face] = patch.new_face;
            face = std::min(face, term.face);
        }
        for (const auto& [a, b, c] : triangles) {
            added_.push_back({global[a], global[b], global[c]});
            added_faces_.push_back(face_of_piece[pieces.find(a)]);
            if (added_faces_.back() == no_index) throw Error("a piece belongs to no face");
            balance_.add(added_.back(), 1);
        }
    }

    void settle_faces(Boundary& result, std::span<const Index> new_leaf) const {
        for (FaceOrigin& face : result.faces) face.leaf = new_leaf[face.leaf];
        result.faces.insert(result.faces.end(), new_faces_.begin(), new_faces_.end());
        for (const auto& [face, heir] : heirs_)
            if (result.faces[face].leaf == no_index && heir != no_index)
                result.faces[face] = result.faces[heir];
        if (joined_faces_.empty()) return;
        DisjointSets faces(result.faces.size());
        for (const auto& [a, b] : joined_faces_) faces.join(a, b);
        for (Index& face : result.face_of) face = faces.find(face);
    }

    const Boundary& whole_;
    std::vector<Index> near_;
    std::vector<Vec3> points_; // of all three boundaries, as far as they are involved
    PointTable table_;
    std::map<Index, Index> old_points_; // from those to the whole's
    Index first_new_face_;
    const std::vector<FaceOrigin>& new_faces_;
    std::map<Index, Patch> patches_;
    Chain balance_; // the borders of what is added, less those of what is removed
    std::vector<Index> removed_, added_faces_;
    std::vector<Triangle> added_;
    std::vector<Edge> joined_faces_;
    std::map<Index, Index> heirs_; // whose origin an old face takes if its own leaf is gone
};

} // namespace

Spliced splice(const Boundary& whole, const Boundary& was, const Boundary& is,
               const Bounds& changed, std::span<const Index> new_leaf, double sliver_size,
               const Progress& progress) {
    Splicer splicer(whole, was, is, changed);
    if (const Bounds unmatched = splicer.open_cavity(); !unmatched.empty())
        return {std::nullopt, unmatched};
    if (!splicer.fill_cavity()) return {};
    return {splicer.finish(new_leaf, sliver_size, progress), {}, splicer.replaced()};
}

} // namespace mortise::kernel
