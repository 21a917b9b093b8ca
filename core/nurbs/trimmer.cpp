#include "mortise/nurbs/trimmer.h"

#include <cmath>
#include <unordered_map>

namespace mortise::nurbs {
namespace {

double cross(const Vec2& a, const Vec2& b) {
    return a.x() * b.y() - a.y() * b.x();
}

Vec2 mean_speeds(const Face& face) {
    constexpr int side = 4;
    Vec2 sum = Vec2::Zero();
    for (int i = 0; i < side; ++i)
        for (int j = 0; j < side; ++j) {
            const SurfacePoint here = face.surface.at(
                {face.patch[0].at((i + 0.5) / side), face.patch[1].at((j + 0.5) / side)});
            sum += Vec2(here.du.norm(), here.dv.norm());
        }
    return (sum / (side * side)).cwiseMax(1e-100);
}

} // namespace

Trimmer::Trimmer(const Face& face, double margin) : margin_(margin), speeds_(mean_speeds(face)) {
    for (int k = 0; k < 2; ++k) {
        const double extra = std::min(margin / speeds_[k], face.patch[k].length() / 4);
        reach_[k] = {face.patch[k].from - extra, face.patch[k].to + extra};
        corner_[k] = reach_[k].from;
    }
    std::unordered_map<Index, int> uses;
    for (const Loop& loop : face.loops)
        for (const Trim& trim : loop) ++uses[trim.edge];
    for (const Loop& loop : face.loops) {
        const std::size_t first = chords_.size();
        for (const Trim& trim : loop)
            add_chords(trim.curve, trim.edge == no_index ? Role::pole
                                   : uses[trim.edge] > 1 ? Role::seam
                                                         : Role::edge);
        // Parity needs loops that close to the last bit.
        for (std::size_t i = first; i < chords_.size(); ++i)
            chords_[i].to = chords_[i + 1 < chords_.size() ? i + 1 : first].from;
    }
    lay_grid();
}

void Trimmer::add_chords(const Curve& curve, Role role) {
    constexpr double steepest = 0.15;
    const auto index = static_cast<Index>(curves_.size());
    curves_.push_back(curve);
    const auto place_at = [&](double t) { return place_of(curve.at(t).point.head<2>()); };
    const std::vector<double> breaks = curve.breaks(curve.domain());
    for (std::size_t i = 1; i < breaks.size(); ++i) {
        const double shortest = (breaks[i] - breaks[i - 1]) / 4096;
        double start = breaks[i - 1];
        for (std::vector<double> ends{breaks[i]}; !ends.empty();) {
            Chord chord{
                place_at(start), place_at(ends.back()), 0, {start, ends.back()}, index, role};
            const Vec2 along = (chord.to - chord.from).normalized();
            bool is_flat = true;
            for (const double part : {0.01, 0.25, 0.5, 0.75, 0.99}) {
                if (curve.is_line()) break;
                const CurvePoint here = curve.at(chord.range.at(part));
                const Vec2 tangent = here.tangent.head<2>().cwiseProduct(speeds_);
                const Vec2 offset = place_of(here.point.head<2>()) - chord.from;
                is_flat &= std::abs(cross(along, tangent)) <= steepest * along.dot(tangent);
                // A curve that comes back to its start has no chord to be measured against.
                is_flat &= !along.isZero(0) || offset.norm() <= margin_;
                chord.sag = std::max(chord.sag, 2 * std::abs(cross(along, offset)));
            }
            if (is_flat || chord.range.length() <= shortest) {
                chords_.push_back(chord);
                start = ends.back();
                ends.pop_back();
            } else {
                ends.push_back(chord.range.at(0.5));
            }
        }
    }
}

std::array<int, 2> Trimmer::cell_of(const Vec2& place) const {
    const Vec2 scaled = place.cwiseProduct(cells_per_mm_).cwiseMax(0).cwiseMin(side_ - 1);
    return {static_cast<int>(scaled.x()), static_cast<int>(scaled.y())};
}

void Trimmer::lay_grid() {
    side_ = std::clamp(static_cast<int>(4 * std::sqrt(chords_.size())), 8, 256);
    cells_per_mm_ = side_ * place_of({reach_[0].to, reach_[1].to}).cwiseInverse();
    cells_.assign(static_cast<std::size_t>(side_) * side_, Cell::outside);
    rows_.resize(side_);
    for (Index i = 0; i < chords_.size(); ++i) {
        const Chord& chord = chords_[i];
        const Vec2 extra = Vec2::Constant(chord.sag + margin_);
        const auto low = cell_of(chord.from.cwiseMin(chord.to) - extra);
        const auto high = cell_of(chord.from.cwiseMax(chord.to) + extra);
        for (int row = low[1]; row <= high[1]; ++row) {
            rows_[row].push_back(i);
            for (int column = low[0]; column <= high[0]; ++column) cell(column, row) = Cell::border;
        }
    }
    for (int row = 0; row < side_; ++row)
        for (int column = 0; column < side_; ++column) {
            if (cell(column, row) == Cell::border) continue;
            const Vec2 middle = Vec2(column + 0.5, row + 0.5).cwiseQuotient(cells_per_mm_);
            if (column > 0 && cell(column - 1, row) != Cell::border)
                cell(column, row) = cell(column - 1, row);
            else if (by_chords(middle, row).inside)
                cell(column, row) = Cell::inside;
        }
}

/// How far the curve is to the left of the chord, that part of the way along it, times the chord's
/// length.
double Trimmer::bulge(const Chord& chord, double part) const {
    const Vec2 along = chord.to - chord.from;
    const double square = along.squaredNorm();
    Interval bracket = chord.range;
    double t = bracket.at(part);
    for (int round = 0;; ++round) {
        const CurvePoint here = curves_[chord.curve].at(t);
        const Vec2 offset = place_of(here.point.head<2>()) - chord.from;
        const double excess = along.dot(offset) - part * square;
        if (std::abs(excess) <= 1e-13 * square || round == 12) return cross(along, offset);
        (excess < 0 ? bracket.from : bracket.to) = t;
        t -= excess / along.dot(here.tangent.head<2>().cwiseProduct(speeds_));
        if (!(t >= bracket.from && t <= bracket.to)) t = bracket.at(0.5);
    }
}

/// By the parity of the chords to the right, and of the slivers between chords and their curves.
Trimmer::Verdict Trimmer::by_chords(const Vec2& place, int row) const {
    bool inside = false;
    std::array<bool, 3> near{};
    for (const Index index : rows_[row]) {
        const Chord& chord = chords_[index];
        const Vec2 along = chord.to - chord.from;
        const Vec2 offset = place - chord.from;
        const double left = cross(along, offset);
        if ((chord.from.y() > place.y()) != (chord.to.y() > place.y()))
            inside ^= (left > 0) == (along.y() > 0);
        const double square = along.squaredNorm();
        const double reach = chord.sag + margin_;
        if (left * left >= reach * reach * square) continue;
        const double part = along.dot(offset) / square;
        bool& is_near = near[static_cast<int>(chord.role)];
        if (part < 0 || part >= 1) {
            is_near |= (part < 0 ? offset : Vec2(offset - along)).norm() <= margin_;
            continue;
        }
        const double curve = chord.sag > 0 ? bulge(chord, part) : 0;
        inside ^= (left > 0) != (left > curve);
        is_near |= std::abs(left - curve) <= margin_ * std::sqrt(square);
    }
    const auto [edge, seam, pole] = near;
    return {inside || pole || (seam && !edge), edge || seam || pole, pole};
}

Trimmer::Verdict Trimmer::classify(const Vec2& uv) const {
    for (int k = 0; k < 2; ++k)
        if (!(uv[k] >= reach_[k].from && uv[k] <= reach_[k].to)) return {};
    const Vec2 place = place_of(uv);
    const auto [column, row] = cell_of(place);
    const Cell known = cell(column, row);
    return known == Cell::border ? by_chords(place, row) : Verdict{known == Cell::inside};
}

bool Trimmer::may_touch(const Patch& patch) const {
    const auto low = cell_of(place_of({patch[0].from, patch[1].from}));
    const auto high = cell_of(place_of({patch[0].to, patch[1].to}));
    for (int row = low[1]; row <= high[1]; ++row)
        for (int column = low[0]; column <= high[0]; ++column)
            if (cell(column, row) != Cell::outside) return true;
    return false;
}

} // namespace mortise::nurbs
