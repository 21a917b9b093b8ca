#include "mortise/analysis/imprint_reading.h"

#include "mortise/analysis/near_facets.h"
#include "mortise/boolean/facet_index.h"
#include "mortise/math/disjoint_sets.h"

#include <algorithm>
#include <map>

namespace mortise {
namespace {

void add_triangle(Meeting& meeting, const TriangleCorners& corners) {
    meeting.triangles.push_back(corners);
    meeting.box.add(box_around(corners));
}

class ImprintReader {
public:
    ImprintReader(const Imprint& imprint, const Bounds& zone, double distance)
        : imprint_(imprint), mesh_(imprint.boundary), zone_(zone), distance_(distance),
          is_false_(mesh_.points.size()) {}

    Meeting overlap(const OverlapJudge& is_real) {
        Meeting all;
        for (const auto& [leader, triangles] : overlap_parts()) {
            Meeting part;
            double area = 0;
            for (const Index triangle : triangles) {
                const TriangleCorners corners = corners_of(mesh_, triangle);
                const Vec3 normal = area_normal(corners);
                add_triangle(part, corners);
                part.size += normal.dot(corners[0] - mesh_.points[leader]) / 6;
                area += normal.norm() / 2;
            }
            const double thickness = std::abs(part.size) / area;
            if (!(thickness > distance_ / 4) || !reaches_zone(part)) continue;
            // A negative part is a cavity in another.
            if (part.size < 0 || is_real(part, thickness)) {
                all.size += part.size;
                for (const TriangleCorners& corners : part.triangles) add_triangle(all, corners);
            } else {
                for (const Index triangle : triangles)
                    for (const Index point : mesh_.triangles[triangle]) is_false_[point] = true;
            }
        }
        if (all.size > 0) all.kind = Contact::volume;
        return all;
    }

    /// Where the kernel has found the two back to back.
    Meeting common_faces() const {
        Meeting found;
        for (Index triangle = 0; triangle < mesh_.triangles.size(); ++triangle) {
            if (places(triangle) != std::array{Place::on_shared, Place::on_anti_shared}) continue;
            const TriangleCorners corners = corners_of(mesh_, triangle);
            if (zone_.contains((corners[0] + corners[1] + corners[2]) / 3))
                add_face(found, corners);
        }
        return found;
    }

    /// Whatever else is within the distance tolerance, which a cut need not show.
    Meeting resting() const {
        const std::array sides{triangles_on(0), triangles_on(1)};
        std::vector<Bounds> boxes;
        for (const Index triangle : sides[0])
            boxes.push_back(box_around(corners_of(mesh_, triangle)));
        const kernel::BoxIndex index(boxes);

        Meeting found;
        for (const Index triangle : sides[1]) {
            const TriangleCorners b = corners_of(mesh_, triangle);
            index.near(box_around(b), distance_, [&](Index other) {
                const TriangleCorners a = corners_of(mesh_, sides[0][other]);
                if (!are_clearly_apart(a, b, distance_))
                    add_touch(found, resting_points(a, b, distance_));
            });
        }
        if (found.kind > Contact::point) found.points.clear();
        if (found.kind > Contact::edge) found.lines.clear();
        for (const LineSegment& line : found.lines) found.size += line.length();
        return found;
    }

private:
    const std::array<Place, 2>& places(Index triangle) const {
        return imprint_.places[mesh_.face_of[triangle]];
    }

    bool reaches_zone(const Meeting& part) const {
        return std::ranges::any_of(part.triangles, [&](const TriangleCorners& corners) {
            return zone_.contains(corners[0]);
        });
    }

    /// The triangles that have both solids behind them, by a point of their connected part.
    std::map<Index, std::vector<Index>> overlap_parts() const {
        std::vector<Index> bounding;
        DisjointSets connected(mesh_.points.size());
        for (Index triangle = 0; triangle < mesh_.triangles.size(); ++triangle) {
            if (!behind(places(triangle)[0]) || !behind(places(triangle)[1])) continue;
            bounding.push_back(triangle);
            for (const Index point : mesh_.triangles[triangle])
                connected.join(point, mesh_.triangles[triangle][0]);
        }
        std::map<Index, std::vector<Index>> parts;
        for (const Index triangle : bounding)
            parts[connected.find(mesh_.triangles[triangle][0])].push_back(triangle);
        return parts;
    }

    /// Those at the rim of a false overlap touch only because of it.
    std::vector<Index> triangles_on(int operand) const {
        std::vector<Index> found;
        for (Index triangle = 0; triangle < mesh_.triangles.size(); ++triangle)
            if (is_on(places(triangle)[operand]) &&
                box_around(corners_of(mesh_, triangle)).overlaps(zone_) &&
                std::ranges::none_of(mesh_.triangles[triangle],
                                     [&](Index point) { return is_false_[point]; }))
                found.push_back(triangle);
        return found;
    }

    bool is_wide(const TriangleCorners& corners) const {
        return area_normal(corners).norm() / 2 > 2.5 * distance_ * box_around(corners).diagonal();
    }

    void add_face(Meeting& found, const TriangleCorners& corners) const {
        add_triangle(found, corners);
        found.size += area_normal(corners).norm() / 2;
        if (is_wide(corners)) found.kind = Contact::face;
    }

    void add_touch(Meeting& found, std::vector<Vec3> points) const {
        std::erase_if(points, [&](const Vec3& point) { return !zone_.contains(point); });
        if (points.empty()) return;
        const auto furthest = [&](const auto& distance) {
            return std::ranges::max(points, {}, distance);
        };
        LineSegment line{{}, furthest([&](const Vec3& p) { return (p - points[0]).norm(); })};
        line.from = furthest([&](const Vec3& p) { return (p - line.to).norm(); });
        const Vec3 apex = furthest([&](const Vec3& p) { return line.distance(p); });
        found.box.add(box_around({line.from, line.to, apex}));

        const double least = 5 * distance_;
        const auto is_on_line = [&](const LineSegment& known) {
            return known.distance(line.from) <= least && known.distance(line.to) <= least;
        };
        const auto is_at_point = [&](const Vec3& known) { return (known - apex).norm() <= least; };
        if (is_wide({line.from, line.to, apex})) {
            add_face(found, {line.from, line.to, apex});
        } else if (line.length() > least) {
            found.kind = std::max(found.kind, Contact::edge);
            if (std::ranges::none_of(found.lines, is_on_line)) found.lines.push_back(line);
        } else if (found.kind <= Contact::point) {
            found.kind = Contact::point;
            if (std::ranges::none_of(found.points, is_at_point)) found.points.push_back(apex);
        }
    }

    const Imprint& imprint_;
    const Boundary& mesh_;
    Bounds zone_;
    double distance_;
    std::vector<bool> is_false_; ///< for each point, whether it is on an overlap of facets alone
};

} // namespace

Meeting read_meeting(const Imprint& imprint, const Bounds& zone, double distance,
                     const OverlapJudge& is_real) {
    ImprintReader reader(imprint, zone, distance);
    Meeting found = reader.overlap(is_real);
    if (found.kind == Contact::none) found = reader.common_faces();
    return found.kind == Contact::none ? reader.resting() : found;
}

} // namespace mortise
