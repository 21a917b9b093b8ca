#include "mortise/nurbs/chart.h"

#include "mortise/math/error.h"
#include "mortise/math/proximity.h"

#include <cmath>
#include <complex>
#include <map>

namespace mortise::nurbs {
namespace {

using Complex = std::complex<double>;

/// Of a patch: how near a parameter is to a pole or a crease when it counts as on it.
constexpr double hair = 1e-7;

/// Follows a table of increasing values to another, and runs straight on beyond its ends.
double interpolate(std::span<const double> from, std::span<const double> to, double value) {
    const auto i = std::upper_bound(from.begin() + 1, from.end() - 1, value) - from.begin();
    return Interval{to[i - 1], to[i]}.at(Interval{from[i - 1], from[i]}.part_of(value));
}

Vec2 pair_of(int direction, double along, double across) {
    return direction == 0 ? Vec2(along, across) : Vec2(across, along);
}

/// What happens to a surface from one probe to the next.
struct Stretch {
    double length;
    double bend;   ///< of the normal, towards the way that it goes
    double turn;   ///< of the normal in all
    double swerve; ///< of the way that it goes
};

/// For each interval between the probes in a direction, its stretch in each row.
std::vector<std::vector<Stretch>> survey(const Surface& surface, int direction,
                                         std::span<const double> probes,
                                         std::span<const double> rows,
                                         std::span<const double> creases) {
    std::vector<std::vector<Stretch>> stretches(probes.size() - 1);
    const Interval along{probes.front(), probes.back()};
    const Interval across{rows.front(), rows.back()};
    // Staying just inside the patch keeps clear of poles.
    const auto inside = [](const Interval& range, double t) {
        return Interval{range.at(1e-8), range.at(1 - 1e-8)}.clamped(t);
    };
    for (const double row : rows) {
        const auto at = [&](double t) {
            const auto here = surface.at(pair_of(direction, inside(along, t), inside(across, row)));
            return std::array{here.point, here.normal(), direction == 0 ? here.du : here.dv};
        };
        std::array before = at(probes[0]);
        for (std::size_t i = 1; i < probes.size(); ++i) {
            // The turn at a crease is not one that more steps would follow.
            const auto beside = [&](std::size_t k, std::size_t toward) {
                return std::lerp(probes[k], probes[toward], 1e-6);
            };
            if (std::ranges::binary_search(creases, probes[i - 1])) before = at(beside(i - 1, i));
            const std::array here =
                at(std::ranges::binary_search(creases, probes[i]) ? beside(i, i - 1) : probes[i]);
            const Vec3 chord = here[0] - before[0];
            const double tilt = std::abs((here[1] - before[1]).dot(chord.normalized()));
            // Right beside a pole, rounding is all that is left of the directions.
            const bool telling = chord.norm() > 1e-7 * (1 + here[0].norm());
            stretches[i - 1].push_back({chord.norm(), 2 * std::asin(std::min(1.0, tilt / 2)),
                                        angle_between(before[1], here[1]),
                                        angle_between(before[2], here[2])});
            if (!telling) stretches[i - 1].back() = {chord.norm(), 0, 0, 0};
            before = here;
        }
    }
    return stretches;
}

template <class Measure> double greatest(const std::vector<Stretch>& rows, const Measure& measure) {
    double most = 0;
    for (const Stretch& each : rows) most = std::max(most, std::invoke(measure, each));
    return most;
}

/// Moves grid lines to the points of the longest stretch of the border that runs straight across
/// them. On a slender fillet, a row that is out of line with the next makes steep triangles.
std::vector<double> in_line_with(std::span<const std::array<Vec2, 2>> border, const Patch& patch,
                                 int direction, const std::vector<double>& lines) {
    const int other = 1 - direction;
    std::map<long, std::vector<Interval>> by_level;
    for (const auto& [from, to] : border) {
        const auto [low, high] = std::minmax(from[direction], to[direction]);
        if (std::abs(to[other] - from[other]) < 1e-5 * patch[other].length())
            by_level[std::lround(1000 * patch[other].part_of(from[other]))].push_back({low, high});
    }
    if (by_level.empty()) return lines;
    std::vector<Interval> chords = std::ranges::max_element(by_level, {}, [](const auto& each) {
                                       return each.second.size();
                                   })->second;
    std::ranges::sort(chords, {}, &Interval::from);

    std::vector<double> moved{lines.front()};
    const auto add = [&](double line) {
        const double least = 0.02 * patch[direction].length() / lines.size();
        if (line > moved.back() + least && line < lines.back() - least) moved.push_back(line);
    };
    const auto add_own_before = [&](double end) {
        for (auto line = std::ranges::upper_bound(lines, moved.back());
             line + 1 < lines.end() && *line < end; ++line)
            if (std::min(*line - moved.back(), end - *line) > (line[1] - line[-1]) / 100)
                add(*line);
    };
    for (const Interval& chord : chords) {
        add_own_before(chord.from);
        add(chord.from);
        add(chord.to);
    }
    add_own_before(lines.back());
    moved.push_back(lines.back());
    // A border that is fine for its own sake must not make the whole face so.
    return moved.size() <= 3 * lines.size() ? moved : lines;
}

} // namespace

double steps_for(double turn, double chord, double distance, double half_step) {
    if (!(turn > 1e-12)) return 0;
    const double radius = chord / (2 * std::sin(std::min(turn, whole_turn / 2) / 2));
    const double half_angle = 2 * std::asin(std::sqrt(std::min(1.0, distance / (2 * radius))));
    return turn / (2 * std::min(half_angle, half_step));
}

Chart::Chart(const Face& face, const Accuracy& accuracy)
    : face_(&face), flat_(face.form.kind == Form::Kind::plane),
      x_axis_(face.form.axis.unitOrthogonal()), y_axis_(face.form.axis.cross(x_axis_)) {
    if (flat_) return;
    if (face.form.kind >= Form::Kind::revolution)
        for (int direction = 0; direction < 2; ++direction) find_creases(direction);
    measure(accuracy);
    find_poles();
}

void Chart::measure(const Accuracy& accuracy) {
    const auto& [surface, loops, reversed, patch, form] = *face_;
    std::array<std::vector<std::vector<Stretch>>, 2> stretches;
    Vec2 lengths = Vec2::Zero();
    Vec2 turns = Vec2::Zero();
    for (int k = 0; k < 2; ++k) {
        std::vector<double>& probes = rulers_[k].parameters = surface.probes(k, patch[k], 257);
        probes.erase(std::unique(probes.begin(), probes.end()), probes.end());
        const std::size_t rows = form.is_developable() ? 2 : 13;
        stretches[k] = survey(surface, k, probes, surface.probes(1 - k, patch[1 - k], rows),
                              rulers_[k].creases);
        for (const auto& each : stretches[k]) {
            lengths[k] += greatest(each, &Stretch::length);
            turns[k] += greatest(each, &Stretch::turn);
        }
    }
    if (!std::isnormal(lengths.prod())) throw Error("its surface has no area");

    // Where it bends both ways, the errors of the two add up in the middle of a cell.
    const bool doubly = turns.minCoeff() > 1e-4;
    const double distance = accuracy.distance * (form.is_developable() ? 1 : doubly ? 0.46 : 0.85);
    const double share = form.is_developable()                     ? 1
                         : doubly && form.kind == Form::Kind::free ? 0.62
                                                                   : 0.88;
    const double half_step = std::min(share * accuracy.normal, widest_half_step);
    const auto needed = [&](const Stretch& each) {
        return std::max({steps_for(each.bend, each.length, distance, half_step),
                         each.turn / (2 * half_step), each.swerve / (2 * widest_half_step)});
    };
    Vec2 totals = Vec2::Zero();
    for (int k = 0; k < 2; ++k)
        for (const auto& each : stretches[k]) totals[k] += greatest(each, needed);

    // A direction that needs no steps still needs some extent.
    for (int k = 0; k < 2; ++k) {
        const double other = std::max(totals[1 - k], 1e-3);
        const double least =
            std::min(std::min(other, 1.0) / 2 / lengths[k], other / lengths[1 - k]);
        // On a ribbon, a triangle as wide as a step tips over by the sag along its length.
        const double breadth = std::max(lengths[1 - k] / std::max(other, 1.0), accuracy.shortest);
        const auto for_ribbon = [&](const Stretch& each) {
            return form.kind == Form::Kind::free && doubly
                       ? std::sqrt(each.bend * each.length / (8 * breadth * half_step))
                       : 0;
        };
        std::vector<double> widths;
        for (const auto& each : stretches[k])
            widths.push_back(
                std::max({greatest(each, needed), greatest(each, for_ribbon),
                          least * std::max(greatest(each, &Stretch::length), 1e-9 * lengths[k])}));
        rulers_[k].lay_out(widths);
    }
}

/// A crease gets room on either side, so that the grid has a line along it.
void Chart::Ruler::lay_out(std::span<const double> widths) {
    const auto is_crease = [&](std::size_t i) {
        return std::ranges::binary_search(creases, parameters[i]);
    };
    steps = {0};
    for (std::size_t i = 0; i < widths.size(); ++i)
        steps.push_back(total() + std::max(widths[i], is_crease(i) || is_crease(i + 1) ? 0.5 : 0));
}

void Chart::find_creases(int direction) {
    const Interval& range = face_->patch[direction];
    const std::vector<double> breaks = face_->surface.breaks(direction, range);
    for (std::size_t i = 1; i + 1 < breaks.size(); ++i)
        for (const double row : {0.2, 0.5, 0.8}) {
            const auto normal = [&](double toward) {
                return face_->surface
                    .at(pair_of(direction, std::lerp(breaks[i], toward, 1e-6),
                                face_->patch[1 - direction].at(row)))
                    .normal();
            };
            if ((normal(breaks[i - 1]) - normal(breaks[i + 1])).norm() < 2e-3) continue;
            rulers_[direction].creases.push_back(breaks[i]);
            break;
        }
}

void Chart::find_poles() {
    const Patch& patch = face_->patch;
    for (const Trim& trim : face_->loops[0]) {
        if (trim.edge != no_index) continue;
        const Vec3 run = (trim.curve.end() - trim.curve.start()).cwiseAbs();
        const int along = run.x() / patch[0].length() > run.y() / patch[1].length() ? 0 : 1;
        const double level = patch[1 - along].part_of(trim.curve.start()[1 - along]);
        const bool at_side = std::abs(level - std::round(level)) < 1e-3;
        if (!at_side || (opening_ > 0 && along != around_)) continue;
        around_ = along;
        poles_[level > 0.5 ? 1 : 0] = true;

        const std::vector<double>& probes = rulers_[along].parameters;
        const auto spoke = [&](std::size_t i) {
            const auto here =
                face_->surface.at(pair_of(along, probes[i], trim.curve.start()[1 - along]));
            return along == 0 ? here.dv : here.du;
        };
        double opening = 0;
        for (std::size_t i = 1; i < probes.size(); ++i)
            opening += angle_between(spoke(i - 1), spoke(i));
        // Less than a whole turn, so that the two sides of a seam stay apart.
        opening_ = std::max(opening_, std::clamp(opening, 0.5, 0.8 * whole_turn));
    }
}

Vec2 Chart::in_steps(const Vec2& uv) const {
    return {interpolate(rulers_[0].parameters, rulers_[0].steps, uv.x()),
            interpolate(rulers_[1].parameters, rulers_[1].steps, uv.y())};
}

Vec2 Chart::place(const Vec2& uv, const Vec3& point) const {
    if (flat_) return {x_axis_.dot(point), y_axis_.dot(point)};
    Vec2 steps = in_steps(uv);
    if (opening_ == 0) return steps;
    double out = std::clamp(steps[1 - around_] / rulers_[1 - around_].total(), 0.0, 1.0);
    if (!poles_[0]) out = 1 - out;
    // The sense keeps loops counter-clockwise.
    const double sense = (around_ == 1) == poles_[0] ? 1 : -1;
    const Complex spoke =
        std::polar(1.0, sense * opening_ * (steps[around_] / rulers_[around_].total() - 0.5));
    Complex z = out * spoke;
    // A Möbius map brings the second pole in from infinity, and keeps circles.
    if (poles_[0] && poles_[1]) z /= z + (1 - out);
    return {z.real(), z.imag()};
}

Vec2 Chart::parameters(const Vec2& place) const {
    Vec2 steps = place;
    if (opening_ > 0) {
        const Complex z(place.x(), place.y());
        double out = std::abs(z);
        double angle = std::arg(z);
        if (poles_[0] && poles_[1]) {
            out /= out + std::abs(1.0 - z);
            angle = std::arg(z * std::conj(1.0 - z));
        }
        const double sense = (around_ == 1) == poles_[0] ? 1 : -1;
        steps[around_] = (sense * angle / opening_ + 0.5) * rulers_[around_].total();
        steps[1 - around_] = (poles_[0] ? out : 1 - out) * rulers_[1 - around_].total();
    }
    Vec2 uv;
    for (int k = 0; k < 2; ++k)
        uv[k] =
            face_->patch[k].clamped(interpolate(rulers_[k].steps, rulers_[k].parameters, steps[k]));
    return uv;
}

bool Chart::is_pole(const Vec2& uv) const {
    const double level = face_->patch[1 - around_].part_of(uv[1 - around_]);
    return (poles_[0] && level < hair) || (poles_[1] && level > 1 - hair);
}

bool Chart::is_sharp(const Vec2& uv) const {
    for (int k = 0; k < 2; ++k) {
        const double margin = 100 * hair * face_->patch[k].length();
        const auto crease = std::ranges::lower_bound(rulers_[k].creases, uv[k] - margin);
        if (crease != rulers_[k].creases.end() && *crease <= uv[k] + margin) return true;
    }
    return is_pole(uv);
}

double Chart::steps_along(const Trim& trim) const {
    if (flat_) return 0;
    double total = 0;
    Vec2 before = in_steps(trim.curve.start().head<2>());
    for (const double t : trim.curve.probes(trim.curve.domain())) {
        const Vec2 here = in_steps(trim.curve.at(t).point.head<2>());
        total += (here - before).lpNorm<Eigen::Infinity>();
        before = here;
    }
    return total;
}

double Chart::cell_count() const {
    return flat_ ? 0 : std::ceil(rulers_[0].total()) * std::ceil(rulers_[1].total());
}

std::vector<double> Chart::Ruler::lines() const {
    std::vector<double> found{parameters.front()};
    for (std::size_t i = 0; i <= creases.size(); ++i) {
        const double end = i < creases.size() ? creases[i] : parameters.back();
        const Interval range{interpolate(parameters, steps, found.back()),
                             interpolate(parameters, steps, end)};
        const double count = std::ceil(range.length() - 1e-4);
        for (int k = 1; k < count; ++k)
            found.push_back(interpolate(steps, parameters, range.at(k / count)));
        found.push_back(end);
    }
    return found;
}

std::vector<Vec2> Chart::grid(std::span<const std::array<Vec2, 2>> border) const {
    if (face_->form.is_developable()) return {};
    std::array lines{in_line_with(border, face_->patch, 0, rulers_[0].lines()),
                     in_line_with(border, face_->patch, 1, rulers_[1].lines())};
    for (int k = 0; k < 2; ++k)
        if (!rulers_[k].creases.empty()) lines[k] = rulers_[k].lines();
    std::array<std::vector<double>, 2> marks; // the lines, in steps
    for (int k = 0; k < 2; ++k)
        for (const double line : lines[k])
            marks[k].push_back(interpolate(rulers_[k].parameters, rulers_[k].steps, line));
    const std::size_t rows = lines[0].size();
    const std::size_t columns = lines[1].size();
    std::vector<bool> crowded(rows * columns);
    for (const auto& [from, to] : border) {
        constexpr double clearance = 0.25;
        LineSegment side{Vec3::Zero(), Vec3::Zero()};
        side.from.head<2>() = in_steps(from);
        side.to.head<2>() = in_steps(to);
        const Vec3 low = side.from.cwiseMin(side.to).array() - clearance;
        const Vec3 high = side.from.cwiseMax(side.to).array() + clearance;
        const auto first = [&](int k) -> std::size_t {
            return std::ranges::lower_bound(marks[k], low[k]) - marks[k].begin();
        };
        for (std::size_t i = first(0); i < rows && marks[0][i] <= high.x(); ++i)
            for (std::size_t j = first(1); j < columns && marks[1][j] <= high.y(); ++j)
                if (side.distance({marks[0][i], marks[1][j], 0}) < clearance)
                    crowded[i * columns + j] = true;
    }
    std::vector<Vec2> points;
    for (std::size_t i = 1; i + 1 < rows; ++i)
        for (std::size_t j = 1; j + 1 < columns; ++j)
            if (!crowded[i * columns + j]) points.emplace_back(lines[0][i], lines[1][j]);
    return points;
}

} // namespace mortise::nurbs
