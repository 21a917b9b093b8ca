#include "mortise/nurbs/skeleton.h"

#include "mortise/jobs/parallel.h"
#include "mortise/math/proximity.h"

#include <cmath>
#include <map>

namespace mortise::nurbs {
namespace {

/// Of a range: how far inside it a tangent is taken, so as not to be that beyond a kink.
constexpr double nudge = 1e-7;

double half_step(const Accuracy& accuracy) {
    return std::min(accuracy.normal, widest_half_step);
}

/// 180 / 5 must come to 36 even after a trip through radians.
double whole_steps(double steps) {
    return std::max(1.0, std::ceil(steps - 1e-4));
}

/// The steps that a smooth range of a curve needs, from its start to each of its probes.
std::vector<double> running_steps(const Curve& curve, std::span<const double> probes,
                                  const Accuracy& accuracy) {
    const Interval range{probes.front(), probes.back()};
    const Interval inside{range.at(nudge), range.at(1 - nudge)};
    std::vector<double> steps{0};
    CurvePoint before = curve.at(inside.from);
    for (const double t : probes.subspan(1)) {
        const CurvePoint here = curve.at(inside.clamped(t));
        const Vec3 chord = here.point - before.point;
        const double turn =
            angle_between(before.tangent, chord) + angle_between(chord, here.tangent);
        // The bend is not even along a chord, so some room is left.
        steps.push_back(steps.back() + steps_for(turn, chord.norm(), 0.9 * accuracy.distance,
                                                 0.9 * half_step(accuracy)));
        before = here;
    }
    return steps;
}

/// The ends of a curve and the breaks at which it changes direction.
std::vector<double> kinks(const Curve& curve, const Accuracy& accuracy) {
    const std::vector<double> breaks = curve.breaks(curve.domain());
    std::vector<double> found{breaks.front()};
    for (std::size_t i = 1; i + 1 < breaks.size(); ++i) {
        const auto tangent = [&](double toward) {
            return curve.at(std::lerp(breaks[i], toward, nudge)).tangent;
        };
        if (angle_between(tangent(breaks[i - 1]), tangent(breaks[i + 1])) > half_step(accuracy) / 2)
            found.push_back(breaks[i]);
    }
    found.push_back(breaks.back());
    return found;
}

bool is_too_long(const Curve& curve, Interval range, const Accuracy& accuracy) {
    const CurvePoint start = curve.at(range.at(nudge));
    const CurvePoint end = curve.at(range.at(1 - nudge));
    const Vec3 chord = end.point - start.point;
    const double stray = sag(curve, range);
    if (stray > 0.97 * accuracy.distance) return true;
    // Files have tiny wiggles, chiefly at the ends of edges, that stand for nothing.
    return stray > accuracy.shortest / 8 &&
           std::max(angle_between(start.tangent, chord), angle_between(chord, end.tangent)) >
               1.25 * half_step(accuracy);
}

/// Appends the ends of chords over a smooth range.
void add_chords(const Curve& curve, Interval range, double fewest, const Accuracy& accuracy,
                std::vector<double>& ends) {
    const std::vector<double> probes = curve.probes(range);
    std::vector<double> steps = running_steps(curve, probes, accuracy);
    // What the faces want beyond that is spread evenly.
    const double extra = std::max(fewest - steps.back(), 1e-6);
    for (std::size_t i = 0; i < steps.size(); ++i) steps[i] += extra * range.part_of(probes[i]);
    const double count = whole_steps(steps.back());
    std::size_t probe = 1;
    for (int k = 1; k <= count; ++k) {
        const double goal = steps.back() * (k / count);
        while (probe + 1 < steps.size() && steps[probe] < goal) ++probe;
        std::vector pending{Interval{probes[probe - 1], probes[probe]}.at(
            Interval{steps[probe - 1], steps[probe]}.part_of(goal))};
        while (!pending.empty()) {
            const Interval chord{ends.back(), pending.back()};
            if (chord.length() > 1e-7 * range.length() && pending.size() < 24 &&
                is_too_long(curve, chord, accuracy)) {
                pending.push_back(chord.at(0.5));
                continue;
            }
            if (chord.length() > 0) ends.push_back(chord.to);
            pending.pop_back();
        }
    }
}

} // namespace

double chord_count(const Curve& curve, const Accuracy& accuracy) {
    if (curve.is_line()) return 1;
    if (const Arc* const arc = curve.arc())
        return whole_steps(
            arc->angles.length() / (whole_turn / 2) *
            steps_for(whole_turn / 2, 2 * arc->x.norm(), accuracy.distance, half_step(accuracy)));
    return whole_steps(running_steps(curve, curve.probes(curve.domain()), accuracy).back());
}

double sag(const Curve& curve, Interval range) {
    if (curve.is_line()) return 0;
    const LineSegment chord{curve.at(range.from).point, curve.at(range.to).point};
    const int parts = curve.arc() ? 2 : 8;
    double most = 0;
    for (int k = 1; k < parts; ++k)
        most = std::max(most, chord.distance(curve.at(range.at(1.0 * k / parts)).point));
    return most;
}

Skeleton::Skeleton(const Brep& brep, const Accuracy& accuracy, std::span<const Chart> charts)
    : brep_(brep), uses_(edge_uses(brep)), samples_(brep.edges.size()) {
    const auto ends_of = [](const Edge& edge) -> std::pair<Index, Index> {
        return std::minmax(edge.vertices[0], edge.vertices[1]);
    };
    std::map<std::pair<Index, Index>, int> edges_between;
    std::vector<std::vector<TrimId>> uses_at(brep.vertices.size());
    for (Index edge = 0; edge < brep.edges.size(); ++edge) {
        ++edges_between[ends_of(brep.edges[edge])];
        for (const Index vertex : brep.edges[edge].vertices)
            uses_at[vertex].insert(uses_at[vertex].end(), uses_[edge].begin(), uses_[edge].end());
    }
    for (Index vertex = 0; vertex < brep.vertices.size(); ++vertex) {
        points_.push_back(onto_planes(brep.vertices[vertex], uses_at[vertex]));
        sites_.push_back({Site::Kind::vertex, vertex});
    }

    std::vector<std::vector<double>> parameters(brep.edges.size());
    for_each_index(brep.edges.size(), 64, [&](Index index) {
        const Edge& edge = brep.edges[index];
        // No two chords may join the same two points.
        const bool closed = edge.vertices[0] == edge.vertices[1];
        const bool twinned = edges_between.at(ends_of(edge)) > 1 && !edge.curve.is_line();
        parameters[index] = choose_parameters(index,
                                              closed    ? 3
                                              : twinned ? 2
                                                        : 1,
                                              accuracy, charts);
    });
    for (Index edge = 0; edge < brep.edges.size(); ++edge) {
        const std::vector<double>& all = parameters[edge];
        samples_[edge].push_back({all.front(), brep.edges[edge].vertices[0]});
        for (std::size_t i = 1; i + 1 < all.size(); ++i)
            samples_[edge].push_back({all[i], add_point(edge, all[i])});
        samples_[edge].push_back({all.back(), brep.edges[edge].vertices[1]});
    }
}

std::vector<double> Skeleton::choose_parameters(Index edge, double fewest, const Accuracy& accuracy,
                                                std::span<const Chart> charts) const {
    const Curve& curve = brep_.edges[edge].curve;
    const Interval domain = curve.domain();
    for (const TrimId& use : uses_[edge])
        fewest = std::max(fewest, charts[use.face].steps_along(trim_at(brep_, use)));
    if (curve.is_line() || curve.arc()) {
        const double count = std::max(whole_steps(fewest), chord_count(curve, accuracy));
        return between_breaks(std::array{domain.from, domain.to}, static_cast<std::size_t>(count));
    }
    std::vector<double> ends{domain.from};
    const std::vector<double> corners = kinks(curve, accuracy);
    for (std::size_t i = 1; i < corners.size(); ++i) {
        const Interval smooth{corners[i - 1], corners[i]};
        add_chords(curve, smooth, fewest * smooth.length() / domain.length(), accuracy, ends);
    }
    return ends;
}

Index Skeleton::add_point(Index edge, double t) {
    points_.push_back(onto_planes(brep_.edges[edge].curve.at(t).point, uses_[edge]));
    sites_.push_back({Site::Kind::edge, edge, {t, 0}});
    return points_.size() - 1;
}

Vec3 Skeleton::onto_planes(Vec3 point, std::span<const TrimId> uses) const {
    // The damping keeps planes that are nearly alike from dragging it far along them.
    constexpr double damping = 0.01;
    for (int round = 0; round < 8; ++round) {
        Mat3 spread = damping * Mat3::Identity();
        Vec3 pull = Vec3::Zero();
        for (const TrimId& use : uses)
            if (const Form& form = brep_.faces[use.face].form; form.kind == Form::Kind::plane) {
                spread += form.axis * form.axis.transpose();
                pull += form.axis * form.axis.dot(form.origin - point);
            }
        if (pull.norm() <= 1e-13 * (1 + point.norm())) break;
        point += spread.inverse() * pull;
    }
    return point;
}

bool Skeleton::cut(const Cut& cut, Index first_new) {
    std::vector<Sample>& samples = samples_[cut.edge];
    const auto after = std::ranges::upper_bound(samples, cut.t, {}, &Sample::t);
    if (after == samples.begin() || after == samples.end()) return false;
    const Sample& before = after[-1];
    const double least = 1e-9 * (samples.back().t - samples.front().t);
    if (std::max(before.point, after->point) >= first_new ||
        std::min(cut.t - before.t, after->t - cut.t) <= least)
        return false;
    samples.insert(after, {cut.t, add_point(cut.edge, cut.t)});
    return true;
}

} // namespace mortise::nurbs
