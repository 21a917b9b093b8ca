#include "mortise/nurbs/curve.h"

#include "mortise/math/error.h"
#include "mortise/math/proximity.h"
#include "mortise/math/transform.h"

#include <cmath>

namespace mortise::nurbs {
namespace {

constexpr double quarter_turn = whole_turn / 4;

Interval domain_of(const Curve::Piece& piece) {
    const Arc* const arc = std::get_if<Arc>(&piece);
    return arc ? arc->domain : std::get<Spline>(piece).knots.domain();
}

int quarters_in(const Arc& arc) {
    return std::max(1, static_cast<int>(std::ceil(arc.angles.length() / quarter_turn - 1e-9)));
}

Spline spline_of(const Arc& arc) {
    const int count = quarters_in(arc);
    const double weight = std::cos(arc.angles.length() / count / 2);
    Spline spline{{2, std::vector(3, arc.domain.from)}, {weighted(arc.at(arc.domain.from).point)}};
    for (int i = 1; i <= count; ++i) {
        const double end = arc.domain.at(1.0 * i / count);
        const Vec3 middle = arc.at(arc.domain.at((i - 0.5) / count)).point;
        spline.points.push_back(weighted(arc.centre + (middle - arc.centre) / weight, weight));
        spline.points.push_back(weighted(arc.at(end).point));
        spline.knots.values.insert(spline.knots.values.end(), i == count ? 3 : 2, end);
    }
    return spline;
}

Spline spline_of(const Curve::Piece& piece) {
    const Arc* const arc = std::get_if<Arc>(&piece);
    return arc ? spline_of(*arc) : std::get<Spline>(piece);
}

/// Adds a Bézier curve that ends at the parameter `end` to a spline of at least its degree, whose
/// last knot is still missing.
void append_bezier(Spline& spline, std::vector<Weighted> bezier, double end) {
    for (auto degree = std::ssize(bezier); degree <= spline.knots.degree; ++degree) {
        bezier.push_back(bezier.back());
        for (auto k = degree - 1; k > 0; --k)
            bezier[k] += (bezier[k - 1] - bezier[k]) * (1.0 * k / degree);
    }
    if (spline.points.empty()) spline.points.push_back(bezier[0]);
    const double scale = spline.points.back().w() / bezier[0].w();
    for (std::size_t k = 1; k < bezier.size(); ++k) spline.points.emplace_back(scale * bezier[k]);
    spline.knots.values.insert(spline.knots.values.end(), spline.knots.degree, end);
}

void move_end(Curve::Piece& piece, bool last, const Vec3& target) {
    if (const Arc* const arc = std::get_if<Arc>(&piece)) {
        const Vec3 end = arc->at(arc->domain.at(last ? 1 : 0)).point;
        if ((end - target).norm() <= 1e-14 * (target.norm() + arc->x.norm())) return;
        piece = spline_of(*arc);
    }
    std::vector<Weighted>& points = std::get<Spline>(piece).points;
    Weighted& end = last ? points.back() : points.front();
    end = weighted(target, end.w());
}

} // namespace

std::optional<Arc> Arc::through(const Vec3& a, const Vec3& b, const Vec3& c) {
    const Vec3 ab = b - a;
    const Vec3 ac = c - a;
    const Vec3 normal = ab.cross(ac);
    if (!(normal.norm() > 1e-6 * ab.norm() * ac.norm())) return std::nullopt;
    const Vec3 to_centre =
        (ab.squaredNorm() * ac - ac.squaredNorm() * ab).cross(normal) / (2 * normal.squaredNorm());
    Arc arc{a + to_centre, -to_centre, to_centre.cross(normal.normalized())};
    const Vec3 last = c - arc.centre;
    arc.angles.to = std::numbers::pi + std::atan2(-last.dot(arc.y), -last.dot(arc.x));
    arc.domain = arc.angles;
    return arc;
}

CurvePoint Arc::at(double t) const {
    const double rate = angles.length() / domain.length();
    const double angle = angles.from + (t - domain.from) * rate;
    const double cosine = std::cos(angle);
    const double sine = std::sin(angle);
    return {centre + cosine * x + sine * y, rate * (cosine * y - sine * x)};
}

Bounds Arc::bounds() const {
    Bounds box;
    box.add(at(domain.from).point);
    box.add(at(domain.to).point);
    const auto passes = [&](double angle) {
        return angle + whole_turn * std::ceil((angles.from - angle) / whole_turn) <= angles.to;
    };
    for (int k = 0; k < 3; ++k) {
        const double peak = std::atan2(y[k], x[k]);
        const double reach = std::hypot(x[k], y[k]);
        if (passes(peak)) box.max[k] = centre[k] + reach;
        if (passes(peak + std::numbers::pi)) box.min[k] = centre[k] - reach;
    }
    return box;
}

Curve::Curve(Spline spline) {
    spline.knots.validate(spline.points.size());
    const Interval whole = spline.knots.domain();
    const std::vector<double>& knots = spline.knots.values;
    bool regular = knots.front() == whole.from && knots.back() == whole.to;
    for (std::size_t i = 1; i < spline.points.size(); ++i)
        regular = regular && knots[i] < knots[i + spline.knots.degree];
    if (!regular) spline = spline.part(whole);
    if (!std::ranges::all_of(spline.points, [](const Weighted& each) { return each.w() > 0; }))
        throw Error("a spline has a weight that is not positive");
    pieces_.emplace_back(std::move(spline));
}

Curve::Curve(Arc arc) : pieces_{arc} {
    constexpr double most_turns = 1000;
    if (!(arc.angles.length() > 0 && arc.domain.length() > 0 && arc.x.norm() > 0))
        throw Error("an arc has no length");
    if (arc.angles.length() > most_turns * whole_turn) throw Error("an arc winds too often");
}

Curve::Curve(std::span<const Curve> parts) {
    if (parts.empty()) throw Error("a curve has no pieces");
    for (const Curve& each : parts)
        pieces_.insert(pieces_.end(), each.pieces_.begin(), each.pieces_.end());
}

const Arc* Curve::arc() const {
    return pieces_.size() == 1 ? std::get_if<Arc>(pieces_.data()) : nullptr;
}

bool Curve::is_line() const {
    return pieces_.size() == 1 && !arc() && std::get<Spline>(pieces_[0]).points.size() == 2;
}

Interval Curve::domain() const {
    return {domain_of(pieces_.front()).from, domain_of(pieces_.back()).to};
}

const Curve::Piece& Curve::piece_at(double t) const {
    return *std::partition_point(pieces_.begin(), pieces_.end() - 1,
                                 [&](const Piece& each) { return domain_of(each).to <= t; });
}

CurvePoint Curve::at(double t) const {
    return std::visit([&](const auto& piece) { return piece.at(t); }, piece_at(t));
}

std::vector<double> Curve::breaks(Interval range) const {
    std::vector<double> found{range.from};
    const double margin = 1e-11 * range.length();
    const auto add = [&](double t) {
        if (t > found.back() + margin && t < range.to - margin) found.push_back(t);
    };
    for (const Piece& piece : pieces_) {
        if (const Arc* const each = std::get_if<Arc>(&piece))
            for (int i = 1, count = quarters_in(*each); i <= count; ++i)
                add(each->domain.at(1.0 * i / count));
        else
            for (const double t : std::get<Spline>(piece).knots.breaks(domain_of(piece))) add(t);
    }
    found.push_back(range.to);
    return found;
}

std::vector<double> Curve::probes(Interval range) const {
    if (is_line()) return {range.from, range.to};
    int degree = 1;
    for (const Piece& piece : pieces_) {
        const Spline* const each = std::get_if<Spline>(&piece);
        degree = std::max(degree, each ? each->knots.degree : 4);
    }
    return between_breaks(breaks(range), degree, 8);
}

Bounds Curve::bounds() const {
    Bounds box;
    for (const Piece& piece : pieces_) {
        if (const Arc* const each = std::get_if<Arc>(&piece))
            box.add(each->bounds());
        else
            for (const Weighted& point : std::get<Spline>(piece).points) box.add(unweighted(point));
    }
    return box;
}

double Curve::nearest_from(const Vec3& point, double guess, Interval range) const {
    return descend([&](double t) { return at(t); }, point, guess, range);
}

double Curve::nearest(const Vec3& point) const {
    const std::vector<double> starts = probes(domain());
    std::pair best(Bounds::infinity, starts[0]);
    Vec3 before = start();
    for (std::size_t i = 1; i < starts.size(); ++i) {
        const LineSegment chord{before, at(starts[i]).point};
        before = chord.to;
        if (chord.distance(point) - chord.length() > best.first) continue;
        const Interval range{starts[i - 1], starts[i]};
        const double t = nearest_from(point, range.at(chord.part_nearest(point)), range);
        best = std::min(best, {(at(t).point - point).norm(), t});
    }
    return best.second;
}

Curve Curve::part(Interval range) const {
    if (range == domain()) return *this;
    Curve result;
    for (const Piece& piece : pieces_) {
        const Interval own = domain_of(piece);
        const Interval kept{&piece == &pieces_.front() ? range.from : own.clamped(range.from),
                            &piece == &pieces_.back() ? range.to : own.clamped(range.to)};
        const Interval common{std::max(kept.from, range.from), std::min(kept.to, range.to)};
        if (!(common.length() > 1e-11 * std::abs(range.length()))) continue;
        if (const Arc* const each = std::get_if<Arc>(&piece)) {
            const Interval angles{each->angles.at(own.part_of(common.from)),
                                  each->angles.at(own.part_of(common.to))};
            result.pieces_.push_back(
                Curve(Arc{each->centre, each->x, each->y, angles, common}).pieces_[0]);
        } else {
            result.pieces_.push_back(Curve(std::get<Spline>(piece).part(common)).pieces_[0]);
        }
    }
    if (result.pieces_.empty()) throw Error("a curve has no length");
    return result;
}

Curve Curve::with_domain(Interval domain) const {
    const Interval old = this->domain();
    if (old == domain) return *this;
    const auto move = [&](double& t) { t = domain.at(old.part_of(t)); };
    Curve result = *this;
    for (Piece& piece : result.pieces_) {
        if (Arc* const each = std::get_if<Arc>(&piece)) {
            move(each->domain.from);
            move(each->domain.to);
        } else {
            std::ranges::for_each(std::get<Spline>(piece).knots.values, move);
        }
        if (!std::isnormal(domain_of(piece).length()) || domain.length() < 0)
            throw Error("a curve has no length");
    }
    return result;
}

Curve Curve::reversed() const {
    Curve result = *this;
    std::ranges::reverse(result.pieces_);
    for (Piece& piece : result.pieces_) {
        if (Arc* const each = std::get_if<Arc>(&piece)) {
            *each = {each->centre,
                     each->x,
                     -each->y,
                     {-each->angles.to, -each->angles.from},
                     {-each->domain.to, -each->domain.from}};
            continue;
        }
        auto& [knots, points] = std::get<Spline>(piece);
        std::ranges::reverse(points);
        std::ranges::reverse(knots.values);
        for (double& knot : knots.values) knot = -knot;
    }
    return result.with_domain(domain());
}

Curve Curve::with_ends(const Vec3& start, const Vec3& end) const {
    Curve result = *this;
    move_end(result.pieces_.front(), false, start);
    move_end(result.pieces_.back(), true, end);
    return result;
}

Curve Curve::transformed(const Mat4& matrix) const {
    Curve result = *this;
    for (Piece& piece : result.pieces_) {
        if (Arc* const each = std::get_if<Arc>(&piece); each && keeps_angles(matrix)) {
            each->centre = transform_point(matrix, each->centre);
            each->x = transform_vector(matrix, each->x);
            each->y = transform_vector(matrix, each->y);
            continue;
        }
        piece = spline_of(piece);
        for (Weighted& point : std::get<Spline>(piece).points)
            point = weighted(transform_point(matrix, unweighted(point)), point.w());
    }
    return result;
}

Curve Curve::simplified() const {
    if (arc() || is_line()) return *this;
    const Interval whole = domain();
    std::vector<Vec3> points;
    for (const double t : probes(whole)) points.push_back(at(t).point);
    const double slack = 1e-9 * bounds().diagonal() + 1e-14 * points[0].norm();

    const LineSegment chord{points.front(), points.back()};
    if (chord.length() > slack && std::ranges::all_of(points, [&](const Vec3& each) {
            return chord.distance(each) <= slack;
        }))
        return Curve(Spline::line(chord.from, chord.to, whole));

    const bool closed = chord.length() <= slack;
    const std::size_t third = points.size() / 3;
    auto circle = closed ? Arc::through(chord.from, points[third], points[2 * third])
                         : Arc::through(chord.from, points[points.size() / 2], chord.to);
    if (!circle) return *this;
    const Vec3 axis = circle->x.cross(circle->y).normalized();
    for (const Vec3& point : points) {
        const Vec3 spoke = point - circle->centre;
        if (std::hypot(spoke.norm() - circle->x.norm(), spoke.dot(axis)) > slack) return *this;
    }
    if (closed) circle->angles.to = whole_turn;
    circle->domain = whole;
    return Curve(*circle);
}

Spline Curve::spline() const {
    if (pieces_.size() == 1) return spline_of(pieces_[0]);
    std::vector<Spline> parts;
    int degree = 1;
    for (const Piece& piece : pieces_) {
        parts.push_back(spline_of(piece).bezier_part(domain_of(piece)));
        degree = std::max(degree, parts.back().knots.degree);
    }
    Spline joined{{degree, std::vector(degree + 1, domain().from)}, {}};
    for (const auto& [knots, points] : parts)
        for (long first = 0; first + 1 < std::ssize(points); first += knots.degree)
            append_bezier(joined,
                          {points.begin() + first, points.begin() + first + knots.degree + 1},
                          knots.values[first + knots.degree + 1]);
    joined.knots.values.push_back(domain().to);
    return joined;
}

double Curve::spline_parameter(double t) const {
    const Arc* const each = std::get_if<Arc>(&piece_at(t));
    if (!each) return t;
    const int count = quarters_in(*each);
    const double place = each->domain.part_of(t) * count;
    const double middle = std::clamp<double>(std::floor(place), 0, count - 1) + 0.5;
    const double angle = each->angles.length() / count;
    const double offset = std::tan((place - middle) * angle / 2) / std::tan(angle / 4) / 2;
    return each->domain.at((middle + offset) / count);
}

bool keeps_angles(const Mat4& matrix) {
    const Mat3 products = matrix.topLeftCorner<3, 3>().transpose() * matrix.topLeftCorner<3, 3>();
    return (products / products(0, 0) - Mat3::Identity()).isZero(1e-11);
}

double angle_between(const Vec3& a, const Vec3& b) {
    return std::atan2(a.cross(b).norm(), a.dot(b));
}

std::vector<double> between_breaks(std::span<const double> breaks, std::size_t parts,
                                   std::size_t fewest) {
    const std::size_t intervals = breaks.size() - 1;
    parts = std::max(parts, (fewest + intervals - 1) / intervals);
    std::vector<double> all;
    all.reserve(intervals * parts + 1);
    for (std::size_t i = 0; i < intervals; ++i)
        for (std::size_t k = 0; k < parts; ++k)
            all.push_back(Interval{breaks[i], breaks[i + 1]}.at(1.0 * k / parts));
    all.push_back(breaks.back());
    return all;
}

Curve fit_curve(const std::function<Vec3(double)>& function, std::span<const double> breaks,
                double tolerance) {
    Spline spline{{3, std::vector(4, breaks[0])}, {}};
    const double shortest = (breaks.back() - breaks.front()) / 4096;
    for (std::vector<double> ends(breaks.rbegin(), breaks.rend() - 1); !ends.empty();) {
        const Interval range{spline.knots.values.back(), ends.back()};
        // The cubic through the function's ends and thirds.
        std::array<Weighted, 4> at;
        for (int k = 0; k < 4; ++k) at[k] = weighted(function(range.at(k / 3.0)));
        const Spline cubic{{3, {0, 0, 0, 0, 1, 1, 1, 1}},
                           {at[0], (-5 * at[0] + 18 * at[1] - 9 * at[2] + 2 * at[3]) / 6,
                            (2 * at[0] - 9 * at[1] + 18 * at[2] - 5 * at[3]) / 6, at[3]}};
        const auto strays = [&](double part) {
            return (cubic.at(part).point - function(range.at(part))).norm() > tolerance;
        };
        if (range.length() > shortest && (strays(0.13) || strays(0.5) || strays(0.87))) {
            ends.push_back(range.at(0.5));
        } else {
            append_bezier(spline, cubic.points, range.to);
            ends.pop_back();
        }
    }
    spline.knots.values.push_back(breaks.back());
    return Curve(std::move(spline));
}

} // namespace mortise::nurbs
