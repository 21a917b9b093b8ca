#include "mortise/io/mesh/drawing.h"

#include "mortise/io/mesh/pieces.h"
#include "mortise/jobs/parallel.h"
#include "mortise/math/buckets.h"
#include "mortise/math/proximity.h"
#include "mortise/math/transform.h"
#include "mortise/nmg/adjacency.h"

#include <cmath>
#include <map>

namespace mortise {
namespace {

double turn(const Vec3& a, const Vec3& b, const Vec3& c) {
    return (b - a).cross(c - a).z();
}

/// The triangles that face the eye, by where they are on the sheet. The eye looks down along z.
class Screens {
public:
    explicit Screens(std::vector<TriangleCorners> triangles) : triangles_(std::move(triangles)) {
        for (const TriangleCorners& corners : triangles_)
            for (const Vec3& corner : corners) box_.add(corner);
        slack_ = 1e-7 * box_.diagonal();
        side_ = std::clamp(int(std::sqrt(double(triangles_.size())) / 2), 1, 1024);
        cells_.assign(side_ * side_, [&](auto add) {
            for (Index index = 0; index < triangles_.size(); ++index)
                for_each_cell(triangles_[index], [&](Index cell) { add(cell, index); });
        });
    }

    void draw(const LineSegment& line, LineDrawing& drawing) const {
        const double length = (line.to - line.from).head<2>().norm();
        if (length <= 100 * slack_) return;
        std::vector<Index> near;
        for_each_cell({line.from, line.to, line.to}, [&](Index cell) {
            near.insert(near.end(), cells_[cell].begin(), cells_[cell].end());
        });
        std::ranges::sort(near);
        near.erase(std::unique(near.begin(), near.end()), near.end());
        std::vector<std::pair<double, double>> covered{{1, 1}};
        for (const Index index : near)
            if (const auto stretch = cover(triangles_[index], line); stretch.first < stretch.second)
                covered.push_back(stretch);
        std::ranges::sort(covered);

        const double least = 100 * slack_ / length;
        const auto add = [&](std::vector<Stroke>& strokes, double from, double to) {
            if (to - from > least)
                strokes.push_back({line.at(from).head<2>(), line.at(to).head<2>()});
        };
        double hidden_from = 0;
        double hidden_to = 0;
        for (const auto& [from, to] : covered) {
            if (from - hidden_to > least) {
                add(drawing.hidden, hidden_from, hidden_to);
                add(drawing.seen, hidden_to, from);
                hidden_from = from;
            }
            hidden_to = std::max(hidden_to, to);
        }
        add(drawing.hidden, hidden_from, hidden_to);
    }

private:
    /// The stretch of the line that lies behind the triangle, rim included.
    std::pair<double, double> cover(const TriangleCorners& t, const LineSegment& line) const {
        std::pair stretch(0.0, 1.0);
        const auto keep_positive = [&](double at_start, double at_end) {
            if (at_start < 0 && at_end < 0)
                stretch.second = 0;
            else if (at_start < 0)
                stretch.first = std::max(stretch.first, at_start / (at_start - at_end));
            else if (at_end < 0)
                stretch.second = std::min(stretch.second, at_start / (at_start - at_end));
        };
        for (int side = 0; side < 3 && stretch.first < stretch.second; ++side) {
            const auto [a, b] = side_of(t, side);
            const double rim = 0.01 * slack_ * (b - a).head<2>().norm();
            keep_positive(turn(a, b, line.from) + rim, turn(a, b, line.to) + rim);
        }
        if (stretch.first >= stretch.second) return stretch;
        const Vec3 normal = (t[1] - t[0]).cross(t[2] - t[0]).normalized();
        keep_positive(normal.dot(t[0] - line.from) - slack_, normal.dot(t[0] - line.to) - slack_);
        return stretch;
    }

    int cell_of(double coordinate, int axis) const {
        const double share = (coordinate - box_.min[axis]) / (box_.max[axis] - box_.min[axis]);
        return share > 0 ? std::min(int(std::min(share, 1.0) * side_), side_ - 1) : 0;
    }

    /// Row by row, so that a long thin triangle across the sheet takes few cells.
    void for_each_cell(const TriangleCorners& t, const auto& visit) const {
        const auto [bottom, top] = std::minmax({t[0].y(), t[1].y(), t[2].y()});
        const double height = (box_.max.y() - box_.min.y()) / side_;
        for (int row = cell_of(bottom - slack_, 1); row <= cell_of(top + slack_, 1); ++row) {
            const double low = box_.min.y() + row * height - 2 * slack_;
            const double high = low + height + 4 * slack_;
            double left = Bounds::infinity;
            double right = -left;
            for (int side = 0; side < 3; ++side) {
                const auto [a, b] = side_of(t, side);
                if (std::max(a.y(), b.y()) < low || std::min(a.y(), b.y()) > high) continue;
                for (const Vec3& end : {a, b}) {
                    const double y = std::clamp(end.y(), low, high);
                    const double x = y == end.y()
                                         ? end.x()
                                         : a.x() + (b.x() - a.x()) * (y - a.y()) / (b.y() - a.y());
                    left = std::min(left, x);
                    right = std::max(right, x);
                }
            }
            for (int column = cell_of(left - slack_, 0); column <= cell_of(right + slack_, 0);
                 ++column)
                visit(row * side_ + column);
        }
    }

    std::vector<TriangleCorners> triangles_;
    Bounds box_;
    double slack_;
    int side_;
    Buckets<Index> cells_;
};

Mat4 affine(const Mat3& rotation) {
    Mat4 matrix = Mat4::Identity();
    matrix.topLeftCorner<3, 3>() = rotation;
    return matrix;
}

} // namespace

LineDrawing line_drawing(std::span<const PlacedMesh> meshes, const Mat3& view_from_world,
                         const Progress& progress) {
    constexpr double edge_on = 1e-9;
    std::vector<TriangleCorners> triangles;
    std::vector<LineSegment> lines;
    for (const PlacedMesh& mesh : meshes) {
        progress.check();
        const Boundary solid =
            placed(*mesh.boundary, affine(view_from_world) * mesh.world_from_mesh);
        const Adjacency adjacency(solid);
        const auto faces_eye = [&](Index face) { return adjacency.normals[face].z() > edge_on; };
        for (std::size_t index = 0; index < solid.triangles.size(); ++index) {
            const auto [a, b, c] = solid.triangles[index];
            if (faces_eye(solid.face_of[index]) &&
                turn(solid.points[a], solid.points[b], solid.points[c]) > 0)
                triangles.push_back({solid.points[a], solid.points[b], solid.points[c]});
        }
        for (const Adjacency::Edge& edge : adjacency.edges)
            if (edge.is_true || faces_eye(edge.faces[0]) != faces_eye(edge.faces[1]))
                lines.push_back({solid.points[edge.ends[0]], solid.points[edge.ends[1]]});
    }
    if (triangles.empty()) return {};

    constexpr std::size_t chunk_size = 512;
    const Screens screens(std::move(triangles));
    std::vector<LineDrawing> parts(chunk_count(lines.size(), chunk_size));
    for_each_chunk(lines.size(), chunk_size, [&](const Chunk& chunk) {
        progress.check();
        for (std::size_t i = chunk.begin; i < chunk.end; ++i)
            screens.draw(lines[i], parts[chunk.index]);
    });
    LineDrawing whole;
    for (const LineDrawing& part : parts) {
        whole.seen.insert(whole.seen.end(), part.seen.begin(), part.seen.end());
        whole.hidden.insert(whole.hidden.end(), part.hidden.begin(), part.hidden.end());
    }
    return whole;
}

std::vector<std::vector<Vec2>> section_loops(const PlacedMesh& mesh, const Plane& plane) {
    const Vec3 up = std::abs(plane.normal.z()) > 0.999 ? Vec3::UnitY() : Vec3::UnitZ();
    Mat3 sheet;
    sheet.row(2) = plane.normal;
    sheet.row(0) = up.cross(plane.normal).normalized();
    sheet.row(1) = plane.normal.cross(Vec3(sheet.row(0)));
    const Boundary solid = placed(*mesh.boundary, affine(sheet) * mesh.world_from_mesh);
    // A hair behind the plane, so that rounding cannot scatter a face in it to both sides.
    const double level = plane.offset - 1e-9 * (1 + std::abs(plane.offset));
    const auto is_before = [&](Index point) { return solid.points[point].z() > level; };

    // The cut crosses edges, each known by its end in front and its end behind.
    using Crossing = std::pair<Index, Index>;
    std::multimap<Crossing, Crossing> steps;
    for (const Triangle& t : solid.triangles) {
        std::optional<Crossing> down;
        std::optional<Crossing> back_up;
        for (int side = 0; side < 3; ++side)
            if (const Index from = t[side], to = t[(side + 1) % 3];
                is_before(from) != is_before(to))
                is_before(from) ? down.emplace(from, to) : back_up.emplace(to, from);
        if (down) steps.emplace(*down, *back_up);
    }
    std::vector<std::vector<Vec2>> loops;
    while (!steps.empty()) {
        std::vector<Vec2>& loop = loops.emplace_back();
        for (auto step = steps.begin(); step != steps.end();
             step = steps.find(steps.extract(step).mapped())) {
            const Vec3& a = solid.points[step->first.first];
            const Vec3& b = solid.points[step->first.second];
            loop.emplace_back((a + (b - a) * (a.z() - level) / (a.z() - b.z())).head<2>());
        }
    }
    return loops;
}

} // namespace mortise
