#include "mortise/nmg/geometry.h"

#include <algorithm>
#include <cmath>

namespace mortise::nmg {
namespace {

const Vec3& first_corner(const Model& model, LoopId loop) {
    return model.position(*model.vertex_uses(loop));
}

Vec3 vector_area(const Model& model, FaceId face) {
    Vec3 sum = Vec3::Zero();
    for (const LoopId loop : model.loops(face)) sum += vector_area(model, loop);
    return sum;
}

/// For a face with no area, any normal that is square to its edges serves.
Vec3 normal_of_line(const Model& model, FaceId face) {
    for (const LoopId loop : model.loops(face))
        for (const EdgeUseId use : model.edge_uses(loop))
            if (model.span(use).squaredNorm() > 0) return model.span(use).unitOrthogonal();
    return Vec3::UnitZ();
}

} // namespace

Bounds bounds(const Model& model, LoopId loop) {
    Bounds box;
    for (const VertexUseId corner : model.vertex_uses(loop)) box.add(model.position(corner));
    return box;
}

Bounds bounds(const Model& model, FaceId face) {
    Bounds box;
    for (const LoopId loop : model.loops(face)) box.add(bounds(model, loop));
    return box;
}

Bounds bounds(const Model& model, ShellId shell) {
    Bounds box;
    for (const FaceId face : model.faces(shell)) box.add(bounds(model, face));
    for (const LoopId loop : model.wire_loops(shell)) box.add(bounds(model, loop));
    for (const EdgeUseId use : model.wire_edges(shell)) {
        box.add(model.position(model.start(use)));
        box.add(model.position(model.end(use)));
    }
    return box;
}

Bounds bounds(const Model& model, RegionId region) {
    Bounds box;
    for (const ShellId shell : model.shells(region)) box.add(bounds(model, shell));
    return box;
}

Vec3 vector_area(const Model& model, LoopId loop) {
    // Measured from a corner, so that nothing cancels far from the origin.
    const Vec3& apex = first_corner(model, loop);
    Vec3 sum = Vec3::Zero();
    for (const EdgeUseId use : model.edge_uses(loop))
        sum += (model.position(model.start(use)) - apex).cross(model.span(use));
    return sum / 2;
}

double signed_area(const Model& model, LoopId loop) {
    return vector_area(model, loop).dot(model.plane(model.face_of(loop)).normal);
}

double area(const Model& model, FaceId face) {
    return vector_area(model, face).dot(model.plane(face).normal);
}

double volume(const Model& model, ShellId shell) {
    const Vec3 apex = bounds(model, shell).centre();
    double sum = 0;
    for (const FaceId face : model.faces(shell)) {
        if (model.is_lone(face)) continue;
        for (const LoopId loop : model.loops(face))
            sum += (first_corner(model, loop) - apex).dot(vector_area(model, loop));
    }
    return sum / 3;
}

Vec3 midpoint(const Model& model, EdgeUseId use) {
    return (model.position(model.start(use)) + model.position(model.end(use))) / 2;
}

Vec3 point_on(const Model& model, LoopId loop) {
    if (model.is_vertex_loop(loop)) return first_corner(model, loop);
    return midpoint(model, *model.edge_uses(loop));
}

Plane fitted_plane(const Model& model, FaceId face) {
    const auto for_each_corner = [&](const auto& visit) {
        for (const LoopId loop : model.loops(face))
            for (const VertexUseId corner : model.vertex_uses(loop)) visit(model.position(corner));
    };
    const auto slab = [&](const Vec3& normal) {
        double low = Bounds::infinity, high = -Bounds::infinity;
        for_each_corner([&](const Vec3& point) {
            low = std::min(low, normal.dot(point));
            high = std::max(high, normal.dot(point));
        });
        return std::pair(Plane{normal, (low + high) / 2}, high - low);
    };
    const Vec3 sum = vector_area(model, face);
    const auto [plane, thickness] =
        slab(sum.squaredNorm() > 0 ? sum.normalized() : normal_of_line(model, face));
    if (!(thickness > 1e-9)) return plane;

    // A slight twist in a long, thin part tilts the area a lot. Least squares are not misled.
    Vec3 centre = Vec3::Zero();
    double count = 0;
    for_each_corner([&](const Vec3& point) { centre += (point - centre) / ++count; });
    const Vec3 u = plane.normal.unitOrthogonal(), v = plane.normal.cross(u);
    Eigen::Matrix2d moments = Eigen::Matrix2d::Zero();
    Vec2 lean = Vec2::Zero();
    for_each_corner([&](const Vec3& point) {
        const Vec2 across(u.dot(point - centre), v.dot(point - centre));
        moments += across * across.transpose();
        lean += across * plane.normal.dot(point - centre);
    });
    const Vec2 slope = moments.inverse() * lean;
    if (!slope.allFinite()) return plane;
    const auto [better, thinner] =
        slab((plane.normal - slope.x() * u - slope.y() * v).normalized());
    return thinner < thickness ? better : plane;
}

VertexUseId find_corner(const Model& model, FaceId face, const Vec3& point, double distance) {
    VertexUseId nearest;
    for (const LoopId loop : model.loops(face))
        for (const VertexUseId corner : model.vertex_uses(loop))
            if (const double gap = (model.position(corner) - point).norm(); gap <= distance) {
                distance = gap;
                nearest = corner;
            }
    return nearest;
}

Projection::Projection(const Vec3& normal) {
    int axis = 0;
    normal.cwiseAbs().maxCoeff(&axis);
    across_ = (axis + 1) % 3;
    up_ = (axis + 2) % 3;
    if (normal[axis] < 0) std::swap(across_, up_);
}

int winding(const Vec2& from, const Vec2& to) {
    const double side = from.x() * to.y() - from.y() * to.x();
    if (from.y() <= 0 && to.y() > 0 && side > 0) return 1;
    if (from.y() > 0 && to.y() <= 0 && side < 0) return -1;
    return 0;
}

bool encloses(const Model& model, LoopId outline, LoopId inner) {
    if (!model.is_vertex_loop(inner))
        for (const EdgeUseId use : model.radial_uses(*model.edge_uses(inner)))
            if (model.loop_of(use) == outline) return false;
    const Projection project(model.plane(model.face_of(outline)).normal);
    const Vec3 probe = point_on(model, inner);
    int turns = 0;
    for (const EdgeUseId use : model.edge_uses(outline))
        turns += winding(project(model.position(model.start(use)) - probe),
                         project(model.position(model.end(use)) - probe));
    return turns != 0;
}

std::vector<Piece> pieces(const Model& model, FaceId face) {
    std::vector<Piece> found;
    std::vector<LoopId> holes;
    for (const LoopId loop : model.loops(face)) {
        if (model.role(loop) == LoopRole::outline)
            found.push_back({loop, {}});
        else
            holes.push_back(loop);
    }
    if (found.empty() || holes.empty()) return found;

    // Outlines can nest, so a hole goes to the smallest around it; the largest needs no test.
    std::vector<std::pair<double, std::size_t>> by_area;
    by_area.reserve(found.size());
    for (std::size_t i = 0; i < found.size(); ++i)
        by_area.emplace_back(signed_area(model, found[i].outline), i);
    std::ranges::sort(by_area);
    for (const LoopId hole : holes) {
        const auto owner = std::find_if(by_area.begin(), by_area.end() - 1, [&](const auto& entry) {
            return encloses(model, found[entry.second].outline, hole);
        });
        found[owner->second].holes.push_back(hole);
    }
    return found;
}

std::vector<Fin> fins(const Model& model, EdgeId edge) {
    const Vec3 along = model.span(model.first_use(edge));
    const Vec3 axis = along.squaredNorm() > 0 ? along.normalized() : Vec3(Vec3::UnitZ());
    const Vec3 across = axis.unitOrthogonal();
    const Vec3 up = axis.cross(across);
    std::vector<Fin> found;
    for (const EdgeUseId use : model.radial_uses(edge)) {
        if (!model.face_of(use)) continue;
        // A whole face's normal is far steadier than a corner of a sliver next to the edge.
        const Vec3 inwards = model.normal(model.face_use_of(use)).cross(axis);
        found.push_back({use, std::atan2(inwards.dot(up), inwards.dot(across))});
    }
    return found;
}

} // namespace mortise::nmg
