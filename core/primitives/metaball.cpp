#include "mortise/primitives/metaball.h"

#include "mortise/math/error.h"
#include "mortise/math/text.h"
#include "mortise/primitives/mesh_repair.h"

#include <algorithm>
#include <map>
#include <set>

namespace mortise {
namespace {

using enum ParameterKind;

constexpr Parameter parameters[] = {
    {.key = "method", .label = "method", .kind = count, .initial = "1"},
    {.key = "thresh", .label = "threshold", .kind = number, .initial = "1"},
    {"P", "points", point, Repeat::list},
    {"f", "strengths", length, Repeat::list},
    {"g", "blobbiness", number, Repeat::list},
};

/// `put` has the three lists as one, PL, of five numbers for each point.
void read_point_list(Settings& settings, Values& values) {
    std::erase_if(settings, [&](const Setting& setting) {
        if (setting.key != "PL") return false;
        values[2] = values[3] = values[4] = {};
        for (const std::string& item : split_list(setting.value)) {
            const std::vector<double> numbers = require_numbers(item);
            if (numbers.size() != 5)
                throw Error("key PL: each point needs x, y, z, strength and blobbiness");
            for (std::size_t k = 0; k < 5; ++k)
                values[std::max<std::size_t>(k, 2)].numbers.push_back(numbers[k]);
        }
        return true;
    });
}

void write_point_list(const Values& values, Settings& settings) {
    std::vector<std::string> items;
    for (std::size_t i = 0; i < values[3].numbers.size(); ++i) {
        const double* const place = &values[2].numbers[3 * i];
        items.push_back(format_numbers(
            std::array{place[0], place[1], place[2], values[3].numbers[i], values[4].numbers[i]}));
    }
    settings.resize(2);
    settings.push_back({"PL", join_list(items)});
}

/// The sum of the points' fields, less the threshold: positive inside the solid.
class Field {
public:
    explicit Field(const Metaball& solid) : solid_(solid) {}

    double operator()(const Vec3& place) const {
        double sum = -solid_.threshold;
        for (std::size_t i = 0; i < solid_.points.size(); ++i)
            sum += term(i, (place - solid_.points[i]).squaredNorm());
        return sum;
    }

    Vec3 gradient(const Vec3& place) const {
        Vec3 sum = Vec3::Zero();
        for (std::size_t i = 0; i < solid_.points.size(); ++i) {
            const Vec3 offset = place - solid_.points[i];
            sum += 2 * solid_.term(i, offset.squaredNorm()).slope * offset;
        }
        return sum;
    }

    /// No more than its least value in the box, and no less than its greatest.
    std::pair<double, double> range(const Bounds& box) const {
        std::pair sums(-solid_.threshold, -solid_.threshold);
        for (std::size_t i = 0; i < solid_.points.size(); ++i) {
            const Vec3 below = box.min - solid_.points[i];
            const Vec3 above = solid_.points[i] - box.max;
            const auto [low, high] =
                std::minmax({term(i, below.cwiseMax(above).cwiseMax(0.0).squaredNorm()),
                             term(i, below.cwiseMin(above).squaredNorm())});
            sums.first += low;
            sums.second += high;
        }
        return sums;
    }

    /// Moves a point that is near the surface onto it, by steps of at most `reach`.
    Vec3 project(Vec3 place, double reach) const {
        for (int i = 0; i < 20; ++i) {
            const Vec3 slope = gradient(place);
            const double step = (*this)(place) / slope.norm();
            if (!(std::abs(step) > 1e-9 * reach)) break;
            place -= std::clamp(step, -reach, reach) * slope.normalized();
        }
        return place;
    }

    /// How far from a point its own field is the given share of the threshold; 0 if it never is.
    double radius(std::size_t i, double share = 1) const {
        const double level = share * solid_.threshold;
        return std::abs(solid_.strengths[i]) *
               std::sqrt(solid_.method == 1
                             ? 1 / level
                             : std::max(0.0, 1 - std::log(level) / solid_.blobbiness[i]));
    }

    /// A cube around the solid. Inside that, one of the points gives at least its share.
    Bounds cube() const {
        Bounds box;
        for (std::size_t i = 0; i < solid_.points.size(); ++i)
            box.add(Bounds{solid_.points[i], solid_.points[i]}.grown(
                radius(i, 1.0 / solid_.points.size())));
        // It is set off a little, so that the lattice does not run through the points.
        const double half = 0.53 * (box.max - box.min).maxCoeff();
        const Vec3 centre = box.centre() + half * Vec3(0.0113, 0.0171, 0.0197);
        return Bounds{centre, centre}.grown(half);
    }

    /// The radii of the smallest and the largest ball, taken alone. One that is too small beside
    /// the largest for the lattice to find does not count.
    std::pair<double, double> ball_sizes() const {
        std::vector<double> sizes(solid_.points.size());
        for (std::size_t i = 0; i < sizes.size(); ++i)
            sizes[i] = radius(i) > 0 ? radius(i) : radius(i, 1.0 / sizes.size());
        double largest = 0;
        for (const double size : sizes) largest = std::max(largest, size);
        double smallest = largest;
        for (const double size : sizes)
            if (size > largest / 200) smallest = std::min(smallest, size);
        return {smallest, largest};
    }

    Fineness fineness(const Tolerance& tolerance) const {
        double span = 0;
        for (const Vec3& each : solid_.points)
            span = std::max(span, (each - solid_.points[0]).norm());
        const auto [smallest, largest] = ball_sizes();
        return {tolerance, std::max(span + 2 * smallest, 2 * largest)};
    }

private:
    double term(std::size_t i, double square) const { return solid_.term(i, square).value; }

    const Metaball& solid_;
};

/// The cells of a lattice that the surface may pass through, fine enough to tell its balls apart.
struct Lattice {
    using Cell = Eigen::Array3i;
    /// Once there are this many, they are not halved again.
    static constexpr std::size_t most_cells = 40'000;

    explicit Lattice(const Field& field)
        : origin(field.cube().min), step(field.cube().max.x() - origin.x()) {
        const double wanted = field.ball_sizes().first / 2;
        for (int depth = 0; depth < 20 && (depth < 3 || step > wanted) && cells.size() < most_cells;
             ++depth) {
            step /= 2;
            std::vector<Cell> finer;
            for (const Cell& cell : cells)
                for (int i = 0; i < 8; ++i) {
                    const Cell part = 2 * cell + corner(i);
                    const auto [low, high] = field.range({at(part), at(part + 1)});
                    if (low <= 0 && high >= 0) finer.push_back(part);
                }
            cells = std::move(finer);
        }
    }

    static Cell corner(int i) { return {i % 2, i / 2 % 2, i / 4}; }
    Vec3 at(const Cell& node) const { return origin + step * node.cast<double>().matrix(); }

    Vec3 origin;
    double step;
    std::vector<Cell> cells{Cell::Zero()};
};

/// Marching tetrahedra, which has no ambiguous cases.
Mesh march(const Field& field, const Lattice& lattice) {
    // Six tetrahedra about the diagonal of a cell, all right-handed.
    constexpr int tetrahedra[6][4] = {{0, 1, 3, 7}, {0, 3, 2, 7}, {0, 2, 6, 7},
                                      {0, 6, 4, 7}, {0, 4, 5, 7}, {0, 5, 1, 7}};
    Mesh mesh;
    std::map<std::array<int, 4>, Index> crossings;
    for (const Lattice::Cell& cell : lattice.cells) {
        std::array<bool, 8> inside{};
        for (int i = 0; i < 8; ++i) inside[i] = field(lattice.at(cell + Lattice::corner(i))) > 0;
        const auto crossing = [&](int in, int out) {
            const Lattice::Cell low = cell + Lattice::corner(std::min(in, out));
            const auto [entry, is_new] =
                crossings.try_emplace({low.x(), low.y(), low.z(), in ^ out}, mesh.points.size());
            if (!is_new) return entry->second;
            std::array ends{lattice.at(cell + Lattice::corner(in)),
                            lattice.at(cell + Lattice::corner(out))};
            for (int i = 0; i < 30; ++i) {
                const Vec3 middle = (ends[0] + ends[1]) / 2;
                ends[field(middle) > 0 ? 0 : 1] = middle;
            }
            mesh.points.push_back(ends[0]);
            return entry->second;
        };
        for (const auto& corners : tetrahedra) {
            // The inner corners go first; `mirrored` tracks the handedness through the swaps.
            std::array<int, 4> c = std::to_array(corners);
            bool mirrored = false;
            int inner = 0;
            for (int i = 0; i < 4; ++i) {
                if (!inside[c[i]]) continue;
                mirrored = mirrored != (i != inner);
                std::swap(c[i], c[inner++]);
            }
            const auto add = [&](Index p, Index q, Index r) {
                mesh.triangles.push_back({p, mirrored ? r : q, mirrored ? q : r});
            };
            if (inner == 1) add(crossing(c[0], c[1]), crossing(c[0], c[2]), crossing(c[0], c[3]));
            if (inner == 3) add(crossing(c[0], c[3]), crossing(c[1], c[3]), crossing(c[2], c[3]));
            if (inner == 2) {
                add(crossing(c[0], c[2]), crossing(c[0], c[3]), crossing(c[1], c[3]));
                add(crossing(c[0], c[2]), crossing(c[1], c[3]), crossing(c[1], c[2]));
            }
        }
    }
    return mesh;
}

/// Slides each point over the surface towards the middle of its neighbours, which fattens slivers.
void relax(Mesh& mesh, const Field& field, double reach) {
    std::vector<Eigen::Vector4d> sums(mesh.points.size(), Eigen::Vector4d::Zero());
    for (Index side = 0; side < 3 * mesh.triangles.size(); ++side)
        sums[side_start(mesh, side)] += mesh.points[side_end(mesh, side)].homogeneous();
    for (std::size_t i = 0; i < sums.size(); ++i) {
        const Vec3 normal = field.gradient(mesh.points[i]).normalized();
        const Vec3 pull = (sums[i].hnormalized() - mesh.points[i]) / 2;
        mesh.points[i] = field.project(mesh.points[i] + pull - pull.dot(normal) * normal, reach);
    }
}

/// Splits the edges that stray too far or turn too much. Returns whether there were any.
bool refine(Mesh& mesh, const Field& field, const Fineness& fineness, const Progress& progress) {
    const Edges edges(mesh);
    std::vector<Index> middle_of(3 * mesh.triangles.size(), no_index);
    const std::size_t before = mesh.points.size();
    for (Index edge = 0; edge < edges.size(); ++edge) {
        progress.check();
        const Vec3 from = mesh.points[side_start(mesh, edges[edge][0])];
        const Vec3 to = mesh.points[side_end(mesh, edges[edge][0])];
        const double span = (to - from).norm();
        const Vec3 middle = field.project((from + to) / 2, span / 4);
        // The middle of a triangle strays up to 4/3 as far as the middles of its edges.
        const bool strays = (middle - (from + to) / 2).norm() > 0.7 * fineness.distance;
        const bool turns = span > 2 * fineness.shortest &&
                           angle_between(field.gradient(from), field.gradient(to)) >
                               std::min(2 * fineness.normal, 1.0);
        if (!strays && !turns) continue;
        for (const Index side : edges[edge])
            middle_of[side] = static_cast<Index>(mesh.points.size());
        mesh.points.push_back(middle);
    }

    std::vector<Triangle> finer;
    for (Index first = 0; first < middle_of.size(); first += 3) {
        // Cutting off corners one by one, the shortest cut first, leaves the plumpest triangles.
        std::vector<std::pair<Index, bool>> ring;
        for (Index side = first; side < first + 3; ++side) {
            ring.emplace_back(side_start(mesh, side), true);
            if (middle_of[side] != no_index) ring.emplace_back(middle_of[side], false);
        }
        const auto at = [&](std::size_t i) -> auto& { return ring[i % ring.size()]; };
        while (ring.size() > 3) {
            const auto cut_length = [&](std::size_t i) {
                // The cut must not run along a side, nor leave nothing but one.
                if (!at(i + 1).second || (ring.size() == 4 && !at(i + 3).second))
                    return Bounds::infinity;
                return (mesh.points[at(i).first] - mesh.points[at(i + 2).first]).norm();
            };
            std::size_t best = 0;
            for (std::size_t i = 1; i < ring.size(); ++i)
                if (cut_length(i) < cut_length(best)) best = i;
            finer.push_back({at(best).first, at(best + 1).first, at(best + 2).first});
            at(best).second = at(best + 2).second = true;
            ring.erase(ring.begin() + (best + 1) % ring.size());
        }
        finer.push_back({ring[0].first, ring[1].first, ring[2].first});
    }
    mesh.triangles = std::move(finer);
    return mesh.points.size() > before;
}

Mesh mesh_of(const Field& field, const Tolerance& tolerance, const Progress& progress) {
    const Lattice lattice(field);
    Mesh mesh = march(field, lattice);
    for (int pass = 0; pass < 6; ++pass) relax(mesh, field, lattice.step / 4);
    // Where two balls just touch there is no end to the detail, so the passes are counted.
    const Fineness fineness = field.fineness(tolerance);
    for (int pass = 0; pass < 16; ++pass)
        if (!refine(mesh, field, fineness, progress)) break;
    return mesh;
}

} // namespace

const PrimitiveType Metaball::descriptor{.name = "metaball",
                                         .title = "metaball",
                                         .minor_type = 36,
                                         .parameters = parameters,
                                         .construct = construct,
                                         .read_settings = read_point_list,
                                         .write_settings = write_point_list};

Metaball::Term Metaball::term(std::size_t point, double square) const {
    const double f = strengths[point];
    if (method == 1) {
        const double inverse = 1 / std::max(square, 1e-60);
        const double value = f * std::abs(f) * inverse;
        return {value, -value * inverse, 2 * value * inverse * inverse};
    }
    if (f == 0) return {0, 0, 0};
    const double rate = blobbiness[point] / (f * f);
    const double value = std::exp(std::min(300.0, blobbiness[point] * (1 - square / (f * f))));
    return value == 0 ? Term{0, 0, 0} : Term{value, -value * rate, value * rate * rate};
}

std::string Metaball::flaw(const Tolerance& tolerance) const {
    if (method != 1 && method != 2) return "its method must be 1, isopotential, or 2, blob";
    if (threshold < 1e-30) return "its threshold must be more than zero";
    if (method == 2 && std::ranges::any_of(blobbiness, [](double g) { return g < 1e-30; }))
        return "the blobbiness of each point must be more than zero";
    const Field field(*this);
    if (field.ball_sizes().second < std::max(tolerance.distance, zero_length) || bounds().empty())
        return "its field nowhere reaches the threshold";
    return {};
}

Bounds Metaball::bounds() const {
    constexpr int deepest = 8;
    const Field field(*this);
    Bounds found;
    std::vector<std::pair<Bounds, int>> pending{{field.cube(), 0}};
    while (!pending.empty()) {
        const auto [box, depth] = pending.back();
        pending.pop_back();
        if (found.contains(box.min) && found.contains(box.max)) continue;
        const auto [low, high] = field.range(box);
        if (high < 0) continue;
        if (low > 0 || depth == deepest) {
            found.add(box);
            continue;
        }
        for (unsigned i = 0; i < 8; ++i)
            pending.emplace_back(bounds_of(std::array{box.centre(), box.corner(i)}), depth + 1);
    }
    return found;
}

Wireframe Metaball::wireframe() const {
    // Contours in the three planes through each of the first few points.
    constexpr std::size_t most_points = 24;
    std::set<std::pair<int, double>> planes;
    for (const Vec3& each : std::span(points).first(std::min(points.size(), most_points)))
        for (int k = 0; k < 3; ++k) planes.emplace(k, each[k]);
    const Mesh mesh = mesh_of(Field(*this), {.relative = 0.002}, Progress::unwatched());
    Wireframe lines;
    for (const auto& [k, level] : planes)
        for (const Triangle& corners : mesh.triangles) {
            std::vector<Vec3> cut;
            for (int i = 0; i < 3; ++i) {
                const Vec3& from = mesh.points[corners[i]];
                const Vec3& to = mesh.points[corners[(i + 1) % 3]];
                if ((from[k] > level) != (to[k] > level))
                    cut.emplace_back(from + (to - from) * ((level - from[k]) / (to[k] - from[k])));
            }
            if (!cut.empty()) lines.push_back(std::move(cut));
        }
    return lines;
}

double Metaball::facet_estimate(const Tolerance& tolerance) const {
    const Field field(*this);
    const Fineness fineness = field.fineness(tolerance).halved();
    const double smallest = field.ball_sizes().first;
    double refined = 0;
    double cells = 0;
    for (std::size_t i = 0; i < points.size(); ++i) {
        refined += 2 * std::pow(fineness.circle_steps(field.radius(i)), 2);
        cells += 160 * std::max(std::pow(field.radius(i) / smallest, 2), 1.0);
    }
    // The smallest ball sets the lattice for all, and a cell makes some six triangles.
    return refined + 6 * std::min(cells, 2.0 * Lattice::most_cells);
}

Shape Metaball::shape(const Tolerance& tolerance) const {
    return watched_shape(tolerance, Progress::unwatched());
}

Shape Metaball::watched_shape(const Tolerance& tolerance, const Progress& progress) const {
    to_count(facet_estimate(tolerance));
    Mesh mesh = mesh_of(Field(*this), tolerance, progress);
    mesh.faces.resize(mesh.triangles.size());
    mesh.face_of.resize(mesh.triangles.size());
    std::iota(mesh.face_of.begin(), mesh.face_of.end(), 0);
    // Sliding the points can fold a narrow neck.
    mesh.may_cross_itself = true;
    return mesh;
}

} // namespace mortise
