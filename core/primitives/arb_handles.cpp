#include "mortise/math/error.h"
#include "mortise/primitives/handles.h"
#include "mortise/primitives/polyhedra.h"

#include <algorithm>
#include <map>
#include <set>

namespace mortise {
namespace {

using Corners = std::vector<int>;
using Points = std::array<Vec3, 8>;
using Moves = std::map<int, Vec3>;

bool holds(const Corners& corners, int corner) {
    return std::ranges::count(corners, corner) > 0;
}

std::string numbered(std::string name, const Corners& corners) {
    for (const int corner : corners) name += static_cast<char>('1' + corner);
    return name;
}

/// An arb's distinct corners and the faces that they make. A corner is known by its first point.
class Cage {
public:
    struct Face {
        Corners corners;
        Plane plane;
    };

    explicit Cage(const Arb8& arb) : points_(arb.points) {
        Bounds box;
        for (const Vec3& point : points_) box.add(point);
        slack_ = 1e-9 * box.diagonal();
        for (int index = 0; index < 8; ++index) {
            int first = 0;
            while ((points_[first] - points_[index]).norm() > 1000 * slack_) ++first;
            corner_of_[index] = first;
            middle_ += points_[index] / 8;
        }
        constexpr int quads[6][4] = {{0, 1, 2, 3}, {4, 5, 6, 7}, {0, 4, 7, 3},
                                     {1, 2, 6, 5}, {0, 1, 5, 4}, {3, 2, 6, 7}};
        for (const auto& quad : quads) {
            Corners corners;
            for (const int index : quad)
                if (!holds(corners, corner_of_[index])) corners.push_back(corner_of_[index]);
            if (corners.size() >= 3) faces.push_back({corners, plane_of(points_, corners)});
        }
        // A triangle is flat wherever its corners are, so the others have the first say.
        std::ranges::stable_sort(faces, std::greater(),
                                 [](const Face& face) { return face.corners.size(); });
    }

    std::vector<Face> faces;

    Vec3 middle_of(const Corners& corners) const {
        Vec3 sum = Vec3::Zero();
        for (const int corner : corners) sum += points_[corner];
        return sum / corners.size();
    }

    double depth_behind(const Plane& plane) const {
        return -plane.distance(*std::ranges::min_element(
            points_, {}, [&](const Vec3& point) { return plane.distance(point); }));
    }

    /// Each corner slides along the edge that leads away from the face.
    PrimitivePtr with_face_moved(const Face& face, double distance) const {
        Moves moves;
        for (const int corner : face.corners) {
            const std::vector<Plane> sides = planes_at(corner, face.corners);
            const Vec3 edge =
                sides.size() < 2 ? face.plane.normal : Vec3(sides[0].normal.cross(sides[1].normal));
            moves[corner] = points_[corner] + edge * (distance / edge.dot(face.plane.normal));
        }
        return reshaped(moves);
    }

    /// It stays parallel to itself, and its ends stay in the faces that it ends on.
    PrimitivePtr with_edge_moved(const Corners& edge, const Vec3& offset) const {
        const Vec3 along = points_[edge[1]] - points_[edge[0]];
        Moves moves;
        for (const int corner : edge) {
            Vec3& point = moves[corner] = points_[corner] + offset;
            if (const std::vector<Plane> ends = planes_at(corner, edge); !ends.empty())
                point -= along * (ends[0].normal.dot(offset) / ends[0].normal.dot(along));
        }
        return reshaped(moves);
    }

    PrimitivePtr with_corner_moved(int corner, const Vec3& offset) const {
        return reshaped({{corner, points_[corner] + offset}});
    }

private:
    /// Through the first three corners, facing away from the middle.
    Plane plane_of(const Points& points, const Corners& corners) const {
        const Vec3& first = points[corners[0]];
        Vec3 normal = (points[corners[1]] - first).cross(points[corners[2]] - first).normalized();
        if (normal.dot(first - middle_) < 0) normal = -normal;
        return {normal, normal.dot(first)};
    }

    /// Of the faces at a corner that do not hold all of `apart`.
    std::vector<Plane> planes_at(int corner, const Corners& apart) const {
        std::vector<Plane> planes;
        for (const Face& face : faces)
            if (holds(face.corners, corner) &&
                !std::ranges::all_of(apart, [&](int other) { return holds(face.corners, other); }))
                planes.push_back(face.plane);
        return planes;
    }

    /// The plane of a face once its corners are `points`: through those that moved, and then their
    /// neighbours.
    Plane tilted(const Face& face, const Points& points, const Moves& moves) const {
        Corners corners = face.corners;
        const auto stays = [&](int corner) {
            return std::abs(face.plane.distance(points[corner]) -
                            face.plane.distance(points_[corner])) <= slack_;
        };
        if (std::ranges::all_of(corners, stays)) return face.plane;
        std::ranges::stable_sort(corners, {}, [&](int corner) {
            if (moves.contains(corner)) return 0;
            const std::size_t size = face.corners.size();
            const std::size_t at = std::ranges::find(face.corners, corner) - face.corners.begin();
            return moves.contains(face.corners[(at + 1) % size]) ||
                           moves.contains(face.corners[(at + size - 1) % size])
                       ? 1
                       : 2;
        });
        Plane plane = plane_of(points, corners);
        if (plane.normal.dot(face.plane.normal) < 0) plane = {-plane.normal, -plane.offset};
        return plane;
    }

    PrimitivePtr reshaped(const Moves& moves) const {
        Points points = points_;
        for (const auto& [corner, point] : moves) points[corner] = point;
        std::vector<Face> result = faces;
        for (Face& face : result) face.plane = tilted(face, points, moves);

        for (int corner = 0; corner < 8; ++corner) {
            if (corner_of_[corner] != corner) {
                points[corner] = points[corner_of_[corner]];
                continue;
            }
            Mat3 normals = Mat3::Identity();
            Vec3 gaps = Vec3::Zero();
            for (std::size_t index = 0, row = 0; index < faces.size() && row < 3; ++index) {
                if (!holds(faces[index].corners, corner)) continue;
                normals.row(row) = result[index].plane.normal;
                const bool is_same = result[index].plane == faces[index].plane;
                gaps[row++] = is_same ? 0 : -result[index].plane.distance(points[corner]);
            }
            if (!gaps.isZero(slack_)) points[corner] += normals.inverse() * gaps;
        }
        require_sound(points, result);
        return std::make_shared<Arb8>(points);
    }

    void require_sound(const Points& points, const std::vector<Face>& result) const {
        for (std::size_t index = 0; index < faces.size(); ++index) {
            const Corners& corners = faces[index].corners;
            Plane plane = plane_of(points, corners);
            if (plane.normal.dot(result[index].plane.normal) < 0)
                plane = {-plane.normal, -plane.offset};
            for (const int corner : std::set(corner_of_.begin(), corner_of_.end())) {
                const double height = plane.distance(points[corner]);
                if (!holds(corners, corner)) {
                    if (!(height < -1000 * slack_)) throw Error("the solid would turn inside out");
                } else if (std::abs(height) >
                           1000 * slack_ +
                               4 * std::abs(faces[index].plane.distance(points_[corner]))) {
                    throw Error("a face would bend");
                }
            }
        }
    }

    Points points_;
    std::array<int, 8> corner_of_{};
    Vec3 middle_ = Vec3::Zero();
    double slack_;
};

} // namespace

std::vector<Handle> arb_handles(const Arb8& arb) {
    const auto cage = std::make_shared<const Cage>(arb);
    std::vector<Handle> handles;
    std::set<Corners> edges;
    std::set<int> corners;
    for (const Cage::Face& face : cage->faces) {
        handles.push_back({.name = numbered("face", face.corners),
                           .label = "size",
                           .place = cage->middle_of(face.corners),
                           .freedom = Handle::Freedom::line,
                           .direction = face.plane.normal,
                           .length = cage->depth_behind(face.plane),
                           .is_face = true,
                           .moved = [cage, face](const Vec3& offset) {
                               return cage->with_face_moved(face, face.plane.normal.dot(offset));
                           }});
        for (int from = face.corners.back(); const int to : face.corners) {
            edges.insert({std::min(from, to), std::max(from, to)});
            corners.insert(from = to);
        }
    }
    for (const Corners& edge : edges)
        handles.push_back({.name = numbered("edge", edge),
                           .label = "edge",
                           .place = cage->middle_of(edge),
                           .freedom = Handle::Freedom::plane,
                           .direction = (arb.points[edge[1]] - arb.points[edge[0]]).normalized(),
                           .is_fine = true,
                           .moved = [cage, edge](const Vec3& offset) {
                               return cage->with_edge_moved(edge, offset);
                           }});
    for (const int corner : corners)
        handles.push_back({.name = numbered("V", {corner}),
                           .label = "corner",
                           .place = arb.points[corner],
                           .is_fine = true,
                           .moved = [cage, corner](const Vec3& offset) {
                               return cage->with_corner_moved(corner, offset);
                           }});
    return handles;
}

} // namespace mortise
