#include "mortise/nurbs/mesher.h"

#include "mortise/jobs/parallel.h"
#include "mortise/math/error.h"
#include "mortise/nurbs/crossings.h"

#include <fmt/core.h>

#include <cmath>
#include <numeric>
#include <utility>

namespace mortise::nurbs {
namespace {

constexpr double infinity = Bounds::infinity;
constexpr double most_triangles = 134e6;

/// Does something for each of some faces in parallel. An error names the first that fails.
template <class Work> void for_each_face(std::span<const Index> faces, const Work& work) {
    std::vector<std::string> errors(faces.size());
    for_each_index(faces.size(), 1 + faces.size() / 64, [&](std::size_t i) {
        try {
            work(faces[i]);
        } catch (const Error& error) {
            errors[i] = fmt::format("face {}: {}", faces[i], error.what());
        }
    });
    for (const std::string& error : errors)
        if (!error.empty()) throw Error(error);
}

std::vector<Index> all_faces(const Brep& brep) {
    std::vector<Index> faces(brep.faces.size());
    std::iota(faces.begin(), faces.end(), 0);
    return faces;
}

std::vector<Chart> charts_of(const Brep& brep, const Accuracy& accuracy) {
    std::vector<std::optional<Chart>> made(brep.faces.size());
    for_each_face(all_faces(brep),
                  [&](Index face) { made[face].emplace(brep.faces[face], accuracy); });
    std::vector<Chart> charts;
    charts.reserve(made.size());
    for (std::optional<Chart>& chart : made)
        if (chart) charts.push_back(std::move(*chart));
    return charts;
}

double estimate(const Brep& brep, const Accuracy& accuracy, std::span<const Chart> charts) {
    double count = 0;
    for (const Edge& edge : brep.edges) count += 2 * chord_count(edge.curve, accuracy);
    for (const Chart& chart : charts) count += 2 * chart.cell_count();
    return count;
}

std::vector<Chart> affordable_charts(const Brep& brep, const Accuracy& accuracy) {
    std::vector<Chart> charts = charts_of(brep, accuracy);
    if (!(estimate(brep, accuracy, charts) <= most_triangles))
        throw Error("the tolerance asks for more facets than can be made");
    return charts;
}

} // namespace

Accuracy::Accuracy(const Tolerance& tolerance, double diameter)
    : distance(std::min(tolerance.absolute > 0 ? tolerance.absolute : infinity,
                        tolerance.relative > 0 ? tolerance.relative * diameter : infinity)),
      normal(tolerance.normal > 0 ? tolerance.normal * whole_turn / 360 : infinity),
      shortest(std::max(std::min(4 * tolerance.distance, distance), 1e-8 * diameter)) {}

class Mesher::State {
public:
    State(const Brep& brep, const Accuracy& accuracy, const Progress& progress)
        : brep_(brep), accuracy_(accuracy), progress_(progress),
          charts_(affordable_charts(brep, accuracy)), skeleton_(brep, accuracy, charts_),
          changed_(brep.faces.size()), crossed_(brep.faces.size()) {
        meshes_.reserve(brep.faces.size());
        for (Index face = 0; face < brep.faces.size(); ++face)
            meshes_.emplace_back(brep, face, charts_[face], skeleton_, accuracy);
        settle(all_faces(brep));
        part_crossings();
    }

    BrepMesh mesh() const {
        BrepMesh mesh{skeleton_.points(), skeleton_.sites(), {}, {}, {}};
        mesh.triangles.reserve(first_triangles_.back());
        mesh.facets.reserve(first_triangles_.back());
        for (Index face = 0; face < meshes_.size(); ++face) {
            add_face(face, mesh);
            if (crossed_[face]) mesh.crossing_faces.push_back(face);
        }
        return mesh;
    }

    FaceTriangle locate(Index triangle) const {
        const Index face =
            std::ranges::upper_bound(first_triangles_, triangle) - first_triangles_.begin() - 1;
        return {face, triangle - first_triangles_[face]};
    }

    double deviation(const FaceTriangle& where) const {
        return meshes_[where.face].deviation(where.triangle);
    }

    bool refine(std::span<const Index> triangles) {
        const std::size_t before = triangle_count();
        std::vector<FaceTriangle> chosen;
        chosen.reserve(triangles.size());
        for (const Index triangle : triangles) chosen.push_back(locate(triangle));
        refine_and_settle(std::move(chosen));
        part_crossings();
        return triangle_count() != before;
    }

    bool add_points(std::span<const Site> sites) {
        const std::size_t before = triangle_count();
        std::vector<Index> touched;
        for (const auto& [kind, index, parameters] : sites) {
            if (kind == Site::Kind::edge) cut({index, parameters.x()}, no_index, touched);
            if (kind != Site::Kind::face) continue;
            meshes_[index].add_point(parameters);
            touched.push_back(index);
        }
        settle(std::move(touched));
        part_crossings();
        return triangle_count() != before;
    }

private:
    std::size_t triangle_count() const { return first_triangles_.back(); }

    void add_face(Index face, BrepMesh& mesh) const {
        const FaceMesh& part = meshes_[face];
        std::vector<Index> points(part.nodes().size(), no_index);
        for (Index i = 0; i < part.triangles().size(); ++i) {
            Triangle& triangle = mesh.triangles.emplace_back();
            Facet& facet = mesh.facets.emplace_back();
            facet.face = face;
            for (Index k = 0; k < 3; ++k) {
                const Index corner = part.triangles()[i][k];
                const Node& node = part.nodes()[corner];
                if (node.shared == no_index && points[corner] == no_index) {
                    points[corner] = mesh.points.size();
                    mesh.points.push_back(node.point);
                    mesh.sites.push_back({Site::Kind::face, face, node.uv});
                }
                triangle[k] = node.shared == no_index ? points[corner] : node.shared;
                facet.uv[k] = node.uv;
                facet.edges[k] = part.edge_of(3 * i + k);
            }
            if (!brep_.faces[face].reversed) continue;
            std::swap(triangle[1], triangle[2]);
            std::swap(facet.uv[1], facet.uv[2]);
            std::swap(facet.edges[0], facet.edges[2]);
        }
    }

    void cut(const Cut& cut, Index first_new, std::vector<Index>& touched) {
        if (!skeleton_.cut(cut, first_new)) return;
        for (const TrimId& use : skeleton_.uses(cut.edge)) touched.push_back(use.face);
    }

    /// Lets the faces advance side by side, and makes the cuts that they ask for in between.
    void settle(std::vector<Index> active) {
        std::vector<std::vector<Cut>> cuts(meshes_.size());
        while (!active.empty()) {
            progress_.check();
            std::ranges::sort(active);
            active.erase(std::unique(active.begin(), active.end()), active.end());
            for_each_face(active,
                          [&](Index face) { cuts[face] = meshes_[face].advance(progress_); });
            const Index first_new = skeleton_.points().size();
            for (const Index face : std::exchange(active, {})) {
                changed_[face] = true;
                for (const Cut& each : cuts[face]) cut(each, first_new, active);
                // One that is waiting for a cut that cannot be made must hear so.
                if (!meshes_[face].is_built()) active.push_back(face);
            }
        }
        first_triangles_.assign(1, 0);
        for (const FaceMesh& mesh : meshes_)
            first_triangles_.push_back(first_triangles_.back() + mesh.triangles().size());
    }

    /// Deviations below this are not worth a point.
    double negligible() const { return accuracy_.shortest / 256; }

    void refine_and_settle(std::vector<FaceTriangle> chosen) {
        std::ranges::sort(chosen);
        chosen.erase(std::unique(chosen.begin(), chosen.end()), chosen.end());
        std::vector<std::vector<Index>> of_face(meshes_.size());
        std::vector<Index> faces;
        for (const auto& [face, triangle] : chosen) {
            if (of_face[face].empty()) faces.push_back(face);
            of_face[face].push_back(triangle);
        }
        for_each_face(faces,
                      [&](Index face) { meshes_[face].refine(of_face[face], negligible()); });
        settle(std::move(faces));
    }

    /// Of two triangles that cross, the one that strays further is to blame.
    std::vector<FaceTriangle> culprits(std::span<const CrossingFinder::Pair> pairs) const {
        std::vector<FaceTriangle> chosen;
        for (const CrossingFinder::Pair& pair : pairs) {
            const std::array strays{deviation(pair[0]), deviation(pair[1])};
            // Facets that are closer to their face than its edges are gain nothing from more
            // points.
            const auto gap = [&](int k) { return meshes_[pair[k].face].gap(pair[k].triangle); };
            for (int k = 0; k < 2; ++k)
                if (strays[k] > std::max({negligible(), gap(k) / 8, strays[1 - k] / 2}))
                    chosen.push_back(pair[k]);
        }
        return chosen;
    }

    /// Refines where the facets of a thin wall pass through each other. Faces that really cross
    /// would take no end of that, so it has limits.
    void part_crossings() {
        constexpr int most_rounds = 24;
        const std::size_t most = 2 * triangle_count() + 40000;
        for (int round = 0;; ++round) {
            for (Index face = 0; face < meshes_.size(); ++face)
                if (crossed_[face]) changed_[face] = true;
            const auto pairs = finder_.find(meshes_, changed_, progress_);
            changed_.assign(meshes_.size(), false);
            crossed_ = changed_;
            for (const auto& [a, b] : pairs) crossed_[a.face] = crossed_[b.face] = true;
            const std::size_t before = triangle_count();
            if (pairs.empty() || round == most_rounds || before > most || pairs.size() > most)
                return;
            refine_and_settle(culprits(pairs));
            if (triangle_count() == before) return;
        }
    }

    const Brep& brep_;
    Accuracy accuracy_;
    const Progress& progress_;
    std::vector<Chart> charts_;
    Skeleton skeleton_;
    std::vector<FaceMesh> meshes_;
    std::vector<Index> first_triangles_; // of each face, and then the number of all
    CrossingFinder finder_;
    std::vector<bool> changed_; // faces that the finder has not seen as they are
    std::vector<bool> crossed_; // faces in which it last found a crossing
};

Mesher::Mesher(const Brep& brep, const Accuracy& accuracy, const Progress& progress)
    : state_(std::make_unique<State>(brep, accuracy, progress)) {}

Mesher::Mesher(Mesher&&) noexcept = default;
Mesher& Mesher::operator=(Mesher&&) noexcept = default;
Mesher::~Mesher() = default;

BrepMesh Mesher::mesh() const {
    return state_->mesh();
}

double Mesher::deviation(Index triangle) const {
    return state_->deviation(state_->locate(triangle));
}

bool Mesher::refine(std::span<const Index> triangles) {
    return state_->refine(triangles);
}

bool Mesher::add_points(std::span<const Site> sites) {
    return state_->add_points(sites);
}

double triangle_estimate(const Brep& brep, const Accuracy& accuracy) {
    return estimate(brep, accuracy, charts_of(brep, accuracy));
}

} // namespace mortise::nurbs
