#include "mortise/nurbs/subpatch.h"

#include <cmath>

namespace mortise::nurbs {
namespace {

using Degrees = std::array<int, 2>;

double cross(const Vec2& a, const Vec2& b) {
    return a.x() * b.y() - a.y() * b.x();
}

/// The Bernstein polynomials of a degree at a place, and their derivatives.
struct Blend {
    Blend(int degree, double t) {
        value[0] = 1;
        for (int level = 1; level <= degree; ++level) {
            double before = 0;
            for (int k = 0; k < level; ++k) {
                const double lower = value[k];
                value[k] = t * before + (1 - t) * lower;
                slope[k] = level * (before - lower);
                before = lower;
            }
            value[level] = t * before;
            slope[level] = level * before;
        }
    }

    std::array<double, highest_degree + 1> value, slope;
};

/// The value of a Bézier net, and its derivatives along u and along v.
template <class Point>
std::array<Point, 3> evaluate(const Point* net, const Degrees& degrees, const Vec2& place) {
    const Blend u(degrees[0], place.x());
    const Blend v(degrees[1], place.y());
    std::array<Point, 3> sums{Point::Zero(), Point::Zero(), Point::Zero()};
    for (int i = 0; i <= degrees[0]; ++i) {
        Point row = Point::Zero();
        Point slope = Point::Zero();
        for (int j = 0; j <= degrees[1]; ++j, ++net) {
            row += v.value[j] * *net;
            slope += v.slope[j] * *net;
        }
        sums[0] += u.value[i] * row;
        sums[1] += u.slope[i] * row;
        sums[2] += u.value[i] * slope;
    }
    return sums;
}

/// How to step through a net in rows that run in one direction.
struct Rows {
    Rows(const Degrees& degrees, int direction)
        : degree(degrees[direction]), count(degrees[1 - direction] + 1),
          step(direction == 0 ? degrees[1] + 1 : 1), pitch(direction == 0 ? 1 : degrees[1] + 1) {}

    /// Calls `visit` with the indices of each two neighbours in a row.
    template <class Visit> void for_each_leg(const Visit& visit) const {
        for (long row = 0; row < count; ++row)
            for (long k = 0; k < degree; ++k)
                visit(row * pitch + k * step, row * pitch + (k + 1) * step);
    }

    long degree, count, step, pitch;
};

std::array<Patch, 2> halves(const Patch& patch, int direction) {
    std::array parts{patch, patch};
    parts[0][direction].to = parts[1][direction].from = patch[direction].at(0.5);
    return parts;
}

Vec2 within(const Patch& patch, const Vec2& place) {
    return {patch[0].at(place.x()), patch[1].at(place.y())};
}

} // namespace

/// The distances of the control points from the line's two planes are the net of a map whose zeros
/// are wanted. A part is dropped if its net is clear of zero, solved by Newton's method if the net
/// proves it one to one, and otherwise halved.
class Subpatch::Search {
public:
    Search(const Subpatch& subpatch, const Line& line, Piercings& found)
        : subpatch_(subpatch), degrees_(subpatch.degrees_), size_(std::ssize(subpatch.points_)),
          line_(line), found_(found) {}

    void run() {
        thread_local std::vector<Vec2> nets;
        if (std::ssize(nets) < size_ * (deepest + 1)) nets.resize(size_ * (deepest + 1));
        for (long i = 0; i < size_; ++i) {
            const Weighted& point = subpatch_.points_[i];
            const Vec3 offset = point.head<3>() - point.w() * line_.origin;
            nets[i] = {line_.x.dot(offset), line_.y.dot(offset)};
        }
        search(nets.data(), {}, 0);
    }

private:
    static constexpr int deepest = 80;

    /// The net is used up, and so is the memory after it.
    void search(Vec2* net, const Patch& part, int depth) {
        const long columns = degrees_[1] + 1;
        const Vec2 rising = net[size_ - 1] - net[0];
        const Vec2 falling = net[size_ - columns] - net[columns - 1];
        const Vec2 du = (rising + falling) / 2;
        const Vec2 dv = (rising - falling) / 2;
        // Along the axes, and across the two directions of the net.
        Eigen::Array4d low = Eigen::Array4d::Constant(Bounds::infinity);
        Eigen::Array4d high = -low;
        for (const Vec2& each : std::span(net, size_)) {
            const Eigen::Array4d heights(each.x(), each.y(), cross(each, dv), cross(du, each));
            low = low.min(heights);
            high = high.max(heights);
        }
        if ((low > 0).any() || (high < 0).any() || --steps_left_ < 0) return;
        const Vec2 guess = (low.tail<2>() / (low - high).tail<2>()).matrix();
        if (is_one_to_one(net, du, dv) && solve(net, part, cross(du, dv) > 0, guess)) return;
        if ((high - low).head<2>().maxCoeff() <= subpatch_.speck_ || depth == deepest)
            return take_if_pole(part);

        const int direction = longer_direction(net);
        halve(net, Rows(degrees_, direction));
        const auto [first, second] = halves(part, direction);
        search(net + size_, first, depth + 1);
        search(net, second, depth + 1);
    }

    /// Whether the map's derivative stays close to (du, dv), in a measure that ignores their
    /// scales.
    bool is_one_to_one(const Vec2* net, const Vec2& du, const Vec2& dv) const {
        constexpr double leeway = 0.45;
        const double area = cross(du, dv);
        if (area == 0) return false;
        std::array<Vec2, 2> strays{Vec2::Zero(), Vec2::Zero()};
        for (int k = 0; k < 2; ++k) {
            const double scale = degrees_[k] / area;
            const Vec2 ideal = Vec2::Unit(k);
            Rows(degrees_, k).for_each_leg([&](long from, long to) {
                const Vec2 leg = scale * (net[to] - net[from]);
                strays[k] =
                    strays[k].cwiseMax((Vec2(cross(leg, dv), cross(du, leg)) - ideal).cwiseAbs());
            });
        }
        const Vec2 room(leeway - strays[0].x(), leeway - strays[1].y());
        return room.minCoeff() > 0 && strays[0].y() * strays[1].x() < room.prod();
    }

    /// False if it did not settle. With no zero inside, it settles against a border.
    bool solve(const Vec2* net, const Patch& part, bool forwards, Vec2 place) {
        constexpr double settled = 1e-8;
        for (int round = 0; round < 8; ++round) {
            const auto [value, du, dv] = evaluate(net, degrees_, place);
            const Vec2 next = place - Vec2(cross(value, dv), cross(du, value)) / cross(du, dv);
            const Vec2 kept = next.cwiseMax(0).cwiseMin(1);
            if ((kept - place).lpNorm<Eigen::Infinity>() <= settled) {
                if ((next - kept).lpNorm<Eigen::Infinity>() <= settled)
                    take(within(part, next), forwards);
                return true;
            }
            place = kept;
        }
        return false;
    }

    /// A part that looks like a speck from along the line is a pole, or else is seen edge on.
    void take_if_pole(const Patch& part) {
        const Vec3 diagonal =
            subpatch_.at(within(part, {0, 0})).point - subpatch_.at(within(part, {1, 1})).point;
        if (diagonal.norm() <= 100 * subpatch_.speck_)
            take(within(part, {0.5, 0.5}), subpatch_.normal_.dot(line_.direction) > 0);
    }

    void take(const Vec2& place, bool forwards) {
        found_.push_back({line_.direction.dot(subpatch_.at(place).point - line_.origin),
                          within(subpatch_.patch_, place), forwards});
    }

    int longer_direction(const Vec2* net) const {
        std::array<double, 2> lengths{};
        for (int k = 0; k < 2; ++k)
            Rows(degrees_, k).for_each_leg([&](long from, long to) {
                lengths[k] = std::max(lengths[k], degrees_[k] * (net[to] - net[from]).lpNorm<1>());
            });
        return lengths[1] > lengths[0] ? 1 : 0;
    }

    /// De Casteljau's algorithm. The second half stays in place, and the first goes after it.
    void halve(Vec2* net, const Rows& rows) const {
        for (long row = 0; row < rows.count; ++row) {
            Vec2* const points = net + row * rows.pitch;
            for (long level = 0; level <= rows.degree; ++level) {
                points[size_ + level * rows.step] = points[0];
                for (long k = 0; k < rows.degree - level; ++k)
                    points[k * rows.step] =
                        (points[k * rows.step] + points[(k + 1) * rows.step]) / 2;
            }
        }
    }

    const Subpatch& subpatch_;
    Degrees degrees_;
    long size_;
    const Line& line_;
    Piercings& found_;
    int steps_left_ = 2000; // a line that lies in the surface has no end of zeros
};

Subpatch::Subpatch(const SplineSurface& surface, const Patch& patch)
    : patch_(patch), degrees_{surface.knots[0].degree, surface.knots[1].degree},
      points_(surface.part(patch[0], patch[1]).points) {
    // With weights near 1, the net that a search sees is in mm.
    const double weight = points_[0].w();
    for (Weighted& point : points_) point /= weight;
    normal_ = at({0.5, 0.5}).normal();
    const Bounds box = bounds();
    speck_ = 1e-10 * box.diagonal() + 1e-14 * box.centre().norm();
}

SurfacePoint Subpatch::at(const Vec2& place) const {
    const auto [sum, du, dv] = evaluate(points_.data(), degrees_, place);
    const Vec3 point = unweighted(sum);
    return {point, (du.head<3>() - du.w() * point) / sum.w(),
            (dv.head<3>() - dv.w() * point) / sum.w()};
}

Bounds Subpatch::bounds() const {
    Bounds box;
    for (const Weighted& point : points_) box.add(unweighted(point));
    return box;
}

std::optional<int> Subpatch::bent_direction() const {
    constexpr double most_stray = 0.15;
    constexpr double most_slenderness = 12;
    const SurfacePoint middle = at({0.5, 0.5});
    const std::array rates{middle.du, middle.dv};
    // How far the derivative strays along each direction's middle line, for its size.
    Vec2 strays = Vec2::Zero();
    for (int k = 0; k < 2; ++k)
        for (const double part : {0.0, 0.25, 0.75, 1.0}) {
            Vec2 place(0.5, 0.5);
            place[k] = part;
            const SurfacePoint here = at(place);
            const double along = ((k == 0 ? here.du : here.dv) - rates[k]).norm() / rates[k].norm();
            const double twist = middle.normal().dot(k == 0 ? here.dv : here.du);
            strays[k] = std::max({strays[k], along, std::abs(twist) / rates[1 - k].norm()});
        }
    if (strays.maxCoeff() > most_stray) return strays[1] > strays[0] ? 1 : 0;
    // A long strip that lies askew has a box that is mostly empty.
    const Bounds box = bounds();
    const Vec3 sides = box.max - box.min;
    const double box_area = sides.dot(Vec3(sides.y(), sides.z(), sides.x()));
    if (box_area > most_slenderness * middle.du.cross(middle.dv).norm())
        return rates[1].norm() > rates[0].norm() ? 1 : 0;
    return std::nullopt;
}

void Subpatch::pierce(const Line& line, Piercings& found) const {
    Search(*this, line, found).run();
}

std::vector<Subpatch> subpatches(const SplineSurface& surface, const Patch& patch,
                                 const std::function<bool(const Patch&)>& wanted) {
    const std::vector<double> us = surface.knots[0].breaks(patch[0]);
    const std::vector<double> vs = surface.knots[1].breaks(patch[1]);
    // A search halves further where it must, so these limits cost only time.
    const int most_halvings = us.size() * vs.size() > 1000 ? 2 : 6;
    std::vector<std::pair<Patch, int>> pending;
    for (std::size_t i = 1; i < us.size(); ++i)
        for (std::size_t j = 1; j < vs.size(); ++j)
            pending.emplace_back(Patch{{{us[i - 1], us[i]}, {vs[j - 1], vs[j]}}}, 0);
    std::vector<Subpatch> pieces;
    while (!pending.empty()) {
        const auto [part, halvings] = pending.back();
        pending.pop_back();
        if (!wanted(part)) continue;
        Subpatch piece(surface, part);
        if (const auto direction = halvings < most_halvings ? piece.bent_direction() : std::nullopt)
            for (const Patch& half : halves(part, *direction))
                pending.emplace_back(half, halvings + 1);
        else
            pieces.push_back(std::move(piece));
    }
    return pieces;
}

} // namespace mortise::nurbs
