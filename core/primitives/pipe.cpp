#include "mortise/primitives/pipe.h"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>

namespace mortise {
namespace {

using enum ParameterKind;
using Joint = PipeJoint;

constexpr Parameter parameters[] = {
    {"V", "point", point, Repeat::numbered},
    {"I", "inner diameter", length, Repeat::numbered},
    {"O", "outer diameter", length, Repeat::numbered},
    {"R", "bend radius", length, Repeat::numbered},
};

/// Turns smaller than this, in radians, are noise in points that are meant to be in line.
constexpr double least_turn = 1e-6;

/// How far a straight part can be from zero and still mean that two bends meet.
double slack_between(const Joint& from, const Joint& to, double tolerance) {
    return std::max(2 * tolerance, 1e-5 * (to.point - from.point).norm());
}

/// A cross-section.
struct Station {
    Vec3 centre, u, v; ///< u × v points along the pipe
    double inner, outer;
    double turned;             ///< radians in all, since the start
    double bend_radius;        ///< on the way here; infinite after a straight part
    bool at_joint;             ///< not part way round a bend
    Vec3 spoke = Vec3::Zero(); ///< from the centre of the bend on the way here, of unit length
    const Joint* bend_ahead = nullptr; ///< that starts here
};

/// Carries one frame along the pipe without twisting it, so that every facet is flat.
std::vector<Station> stations_of(std::span<const Joint> joints, double tolerance,
                                 const std::function<double(const Joint&)>& bend_steps) {
    const auto first_bend = std::ranges::find_if(joints, &Joint::turn);
    Vec3 u = first_bend != joints.end() ? first_bend->bend_axis()
                                        : lathe_about(Vec3::Zero(), joints[0].leaving).a;
    std::vector<Station> stations;
    double turned = 0;
    for (std::size_t i = 0; i < joints.size(); ++i) {
        const Joint& joint = joints[i];
        u = (u - u.dot(joint.arriving) * joint.arriving).normalized();
        const Vec3 v = joint.arriving.cross(u);
        const bool meets_last =
            i > 0 && joint.inner == joints[i - 1].inner && joint.outer == joints[i - 1].outer &&
            joint.turn + joints[i - 1].turn > 0 &&
            straight_between(joints[i - 1], joint) < slack_between(joints[i - 1], joint, tolerance);
        if (!meets_last)
            stations.push_back(
                {joint.start(), u, v, joint.inner, joint.outer, turned, Bounds::infinity, true});
        if (joint.turn == 0) continue;

        stations.back().bend_ahead = &joint;
        const Vec3 spoke = joint.bend_radius * joint.spoke();
        const Index steps = to_count(bend_steps(joint));
        for (Index k = 1; k <= steps; ++k) {
            const double angle = joint.turn * k / steps;
            const Eigen::AngleAxisd rotation(angle, joint.bend_axis());
            stations.push_back({joint.start() - spoke + rotation * spoke, rotation * u,
                                rotation * v, joint.inner, joint.outer, turned + angle,
                                joint.bend_radius, k == steps, rotation * joint.spoke()});
        }
        u = stations.back().u;
        turned += joint.turn;
    }
    return stations;
}

/// How many steps go around the tube, and along each bend.
struct Steps {
    Steps(std::span<const Joint> joints, const Tolerance& tolerance)
        : thickest(std::ranges::max(joints, {}, &Joint::outer).outer),
          along(tolerance, std::max(2 * thickest, span_of(joints))) {
        const bool bends = std::ranges::any_of(joints, &Joint::turn);
        around = (bends ? along.halved() : along).circle_steps(thickest);
    }

    static double span_of(std::span<const Joint> joints) {
        const auto farthest_from = [&](const Vec3& place) {
            return std::ranges::max(joints, {}, [&](auto& j) { return (j.start() - place).norm(); })
                .start();
        };
        const Vec3 end = farthest_from(joints[0].point);
        return (farthest_from(end) - end).norm();
    }

    double operator()(const Joint& joint) const {
        return along.left_by(joint.outer, around)
            .arc_steps(joint.bend_radius + joint.outer, joint.turn);
    }

    double thickest;
    Fineness along;
    double around;
};

double distance_between_segments(const Vec3& p, const Vec3& p_end, const Vec3& q,
                                 const Vec3& q_end) {
    const Vec3 u = p_end - p;
    const Vec3 v = q_end - q;
    const auto nearest = [](const Vec3& offset, const Vec3& along) {
        return along.isZero(0) ? 0 : std::clamp(offset.dot(along) / along.squaredNorm(), 0.0, 1.0);
    };
    const Vec3 across = u.cross(v);
    const double guess =
        across.isZero(0)
            ? 0
            : std::clamp((q - p).cross(v).dot(across) / across.squaredNorm(), 0.0, 1.0);
    const Vec3 on_second = q + v * nearest(p + guess * u - q, v);
    return (p + u * nearest(on_second - p, u) - on_second).norm();
}

/// Piece i runs from station i − 1 to station i.
bool may_cross(std::span<const Station> stations, double tolerance) {
    const auto radius = [&](std::size_t i) {
        return std::max(stations[i - 1].outer, stations[i].outer) + tolerance;
    };
    // A stretch that turns less than half way round, in bends wider than itself, cannot meet
    // itself.
    const auto gentle = [&](std::size_t first, std::size_t last) {
        if (stations[last].turned - stations[first - 1].turned > full_turn / 2 + least_turn)
            return false;
        double thickest = 0;
        double tightest = Bounds::infinity;
        for (std::size_t i = first; i <= last; ++i) {
            thickest = std::max(thickest, radius(i));
            tightest = std::min(tightest, stations[i].bend_radius);
        }
        return thickest < tightest;
    };

    std::vector<Bounds> boxes(stations.size());
    Bounds all;
    for (std::size_t i = 1; i < stations.size(); ++i) {
        const Vec3 step = stations[i].centre - stations[i - 1].centre;
        if (!gentle(i, i) || step.dot(stations[i].u.cross(stations[i].v)) <= 0) return true;
        boxes[i].add(stations[i - 1].centre);
        boxes[i].add(stations[i].centre);
        boxes[i] = boxes[i].grown(radius(i));
        all.add(boxes[i]);
    }
    Eigen::Index axis = 0;
    (all.max - all.min).maxCoeff(&axis);
    std::vector<std::size_t> order(stations.size() - 1);
    std::iota(order.begin(), order.end(), 1);
    std::ranges::sort(order, {}, [&](std::size_t i) { return boxes[i].min[axis]; });
    for (auto one = order.begin(); one != order.end(); ++one)
        for (auto other = one + 1;
             other != order.end() && boxes[*other].min[axis] <= boxes[*one].max[axis]; ++other) {
            const auto [i, j] = std::minmax(*one, *other);
            if (boxes[i].overlaps(boxes[j]) &&
                distance_between_segments(stations[i - 1].centre, stations[i].centre,
                                          stations[j - 1].centre,
                                          stations[j].centre) < radius(i) + radius(j) &&
                !gentle(i, j))
                return true;
        }
    return false;
}

class PipeMesher {
public:
    PipeMesher(std::span<const Station> stations, double steps, double tolerance)
        : stations_(stations), tolerance_(tolerance) {
        for (const double turn : even_turns(steps)) units_.push_back(unit_circle(turn));
    }

    Mesh build() && {
        const auto [outer_start, outer_end] = add_wall(true);
        const auto [inner_start, inner_end] = add_wall(false);
        add_end(inner_start, outer_start, stations_.front().inner > 0, false);
        add_end(inner_end, outer_end, stations_.back().inner > 0, true);
        mesh_.may_cross_itself = may_cross(stations_, tolerance_);
        return std::move(mesh_);
    }

private:
    using Ring = std::vector<Index>;

    /// A section with no radius is one point. In a bend that is tighter than the tube, what lies
    /// beyond the bend's axis would sweep backwards: it stays where the two straight parts meet.
    Ring add_ring(const Station& station, double radius, const Ring& before) {
        Ring ring;
        for (const Vec2& unit : units_) {
            const Vec3 offset = radius * (station.u * unit.x() + station.v * unit.y());
            if (radius == 0 && !ring.empty()) {
                ring.push_back(ring[0]);
            } else if (!before.empty() &&
                       station.bend_radius + offset.dot(station.spoke) < tolerance_) {
                ring.push_back(before[ring.size()]);
            } else {
                ring.push_back(static_cast<Index>(mesh_.points.size()));
                Vec3& place = mesh_.points.emplace_back(station.centre + offset);
                if (const Joint* bend = station.bend_ahead)
                    place += std::min(0.0, bend->bend_radius + offset.dot(bend->spoke())) *
                             std::tan(bend->turn / 2) * bend->arriving;
            }
        }
        return ring;
    }

    /// It faces away from the centre line if `to` is further along the pipe.
    void add_band(const Ring& from, const Ring& to, bool one_face) {
        for (std::size_t k = 0; k < from.size(); ++k) {
            const std::size_t next = (k + 1) % from.size();
            if (k == 0 || !one_face) begin_face(mesh_, surface_, one_face);
            add_quad(mesh_, from[k], from[next], to[next], to[k]);
        }
    }

    /// Returns the rings at its two ends.
    std::pair<Ring, Ring> add_wall(bool outside) {
        const auto radius = [&](std::size_t i) {
            return outside ? stations_[i].outer : stations_[i].inner;
        };
        Ring first;
        Ring last;
        double last_slope = Bounds::infinity;
        for (std::size_t i = 1; i < stations_.size(); ++i) {
            if (radius(i - 1) == 0 && radius(i) == 0) {
                last.clear();
                continue;
            }
            if (last.empty()) last = add_ring(stations_[i - 1], radius(i - 1), {});
            if (i == 1) first = last;
            Ring ring = add_ring(stations_[i], radius(i), last);
            // Cylinders and bends run into each other smoothly; a change of taper makes an edge.
            const double slope = std::atan2(radius(i) - radius(i - 1),
                                            (stations_[i].centre - stations_[i - 1].centre).norm());
            if (std::abs(slope - last_slope) > least_turn) ++surface_;
            last_slope = slope;
            add_band(outside ? last : ring, outside ? ring : last, false);
            last = std::move(ring);
        }
        return {first, last};
    }

    void add_end(const Ring& inner, const Ring& outer, bool hollow, bool far_end) {
        ++surface_;
        // A bore that tapers to nothing here has its tip in the middle of the face.
        const Ring hub = hollow || !inner.empty() ? inner : Ring(outer.size(), outer[0]);
        add_band(far_end ? outer : hub, far_end ? hub : outer, true);
    }

    std::span<const Station> stations_;
    double tolerance_;
    std::vector<Vec2> units_;
    Mesh mesh_;
    Index surface_ = 0;
};

} // namespace

std::vector<Joint> joints_of(const Pipe& pipe, double tolerance) {
    std::vector<Joint> joints;
    for (std::size_t i = 0; i < pipe.points.size(); ++i) {
        if (i > 0 &&
            (pipe.points[i] - joints.back().point).norm() < std::max(tolerance, zero_length))
            continue;
        const double inner = pipe.inner_diameters[i] / 2;
        joints.push_back({i, pipe.points[i], inner < tolerance ? 0 : inner,
                          pipe.outer_diameters[i] / 2, std::max(pipe.bend_radii[i], 0.0)});
    }
    if (joints.size() < 2) return joints;
    for (std::size_t i = 0; i + 1 < joints.size(); ++i)
        joints[i].leaving = joints[i + 1].arriving =
            (joints[i + 1].point - joints[i].point).normalized();
    joints.front().arriving = joints.front().leaving;
    joints.back().leaving = joints.back().arriving;
    for (Joint& joint : joints)
        if (const double turn = angle_between(joint.arriving, joint.leaving); turn > least_turn)
            joint.turn = turn;
    return joints;
}

double straight_between(const Joint& from, const Joint& to) {
    return (to.point - from.point).norm() - from.setback() - to.setback();
}

const PrimitiveType Pipe::descriptor{"pipe", "pipe", 15, parameters, construct};

std::string Pipe::flaw(const Tolerance& tolerance) const {
    const std::vector<Joint> joints = joints_of(*this, tolerance.distance);
    if (joints.size() < 2) return "it needs at least two different points";
    for (const Joint& joint : joints) {
        if (joint.outer < zero_length || joint.inner >= joint.outer)
            return fmt::format("at point {} its outer diameter is no more than the inner one",
                               joint.index);
        if (joint.turn > full_turn / 2 - least_turn)
            return fmt::format("it doubles back at point {}", joint.index);
    }
    for (std::size_t i = 1; i < joints.size(); ++i)
        if (straight_between(joints[i - 1], joints[i]) <
            -slack_between(joints[i - 1], joints[i], tolerance.distance))
            return fmt::format("points {} and {} are too close together for their bend radii",
                               joints[i - 1].index, joints[i].index);
    return {};
}

Bounds Pipe::bounds() const {
    Bounds box;
    for (const Joint& joint : joints_of(*this, Tolerance{}.distance)) {
        for (const Vec3& along : {Vec3(-joint.arriving), joint.leaving}) {
            const Lathe end = lathe_about(joint.point + joint.setback() * along, along);
            box.add(ellipse_bounds(end.origin, joint.outer * end.a, joint.outer * end.b));
        }
        if (joint.turn == 0) continue;
        // Between its ends, a bend only sticks out where it runs square to a coordinate axis.
        const Vec3 spoke = joint.spoke();
        const Vec3 centre = joint.start() - joint.bend_radius * spoke;
        for (int k = 0; k < 3; ++k) {
            double angle = std::atan2(joint.arriving[k], spoke[k]);
            if (angle < 0) angle += full_turn / 2;
            if (angle > joint.turn) continue;
            const Vec3 crest = centre + joint.bend_radius * (spoke * std::cos(angle) +
                                                             joint.arriving * std::sin(angle));
            box.add(crest + joint.outer * Vec3::Unit(k));
            box.add(crest - joint.outer * Vec3::Unit(k));
        }
    }
    return box;
}

Wireframe Pipe::wireframe() const {
    const std::vector<Joint> joints = joints_of(*this, 0);
    const Fineness smooth({.relative = 0, .normal = 3.75}, 0);
    const auto steps = [&](const Joint& joint) { return smooth.arc_steps(0, joint.turn); };
    const std::vector<Station> stations = stations_of(joints, Tolerance{}.distance, steps);
    Wireframe lines(4);
    for (const Station& at : stations) {
        for (int k = 0; k < 4; ++k) {
            const Vec2 unit = at.outer * unit_circle(k / 4.0);
            lines[k].emplace_back(at.centre + at.u * unit.x() + at.v * unit.y());
        }
        if (at.at_joint) lines.push_back(ellipse_line(at.centre, at.outer * at.u, at.outer * at.v));
    }
    for (const Station& end : {stations.front(), stations.back()})
        if (end.inner > 0)
            lines.push_back(ellipse_line(end.centre, end.inner * end.u, end.inner * end.v));
    return lines;
}

double Pipe::facet_estimate(const Tolerance& tolerance) const {
    const std::vector<Joint> joints = joints_of(*this, tolerance.distance);
    const Steps steps(joints, tolerance);
    double bands = 0;
    for (const Joint& joint : joints)
        bands += (joint.inner > 0 ? 2 : 1) * (joint.turn > 0 ? 1 + steps(joint) : 0.5);
    return bands * steps.around + 2;
}

Shape Pipe::shape(const Tolerance& tolerance) const {
    const std::vector<Joint> joints = joints_of(*this, tolerance.distance);
    const Steps steps(joints, tolerance);
    const std::vector<Station> stations = stations_of(joints, tolerance.distance, steps);
    return PipeMesher(stations, steps.around, tolerance.distance).build();
}

} // namespace mortise
