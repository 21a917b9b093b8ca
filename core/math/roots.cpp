#include "mortise/math/roots.h"

namespace mortise {
namespace {

double slope_at(const Quartic& c, double t) {
    return (c[1] + 2 * c[2] * t) + t * t * (3 * c[3] + 4 * c[4] * t);
}

/// Newton's method from `start` towards `end`, where the quartic bends away from zero. It then
/// cannot overshoot a root, so if it turns back or passes the end there is none.
std::optional<double> descend(const Quartic& quartic, double start, double end, bool convex) {
    const double way = end > start ? 1 : -1;
    double t = start;
    for (int count = 0; count < most_newton_steps; ++count) {
        const double value = value_at(quartic, t);
        if (convex ? value <= 0 : value >= 0) break;
        const double step = -value / slope_at(quartic, t);
        t += step;
        if (!(step * way > 0) || (t - end) * way > 0) return std::nullopt;
        if (step * way < settled_newton_step) break;
    }
    return t;
}

} // namespace

FewNumbers<6> sign_changes(const Quartic& quartic) {
    const double a = 6 * quartic[4];
    const double b = 1.5 * quartic[3];
    const double c = quartic[2];
    FewNumbers<3> ends;
    if (const auto inflections = quadratic_roots(a, b, c)) {
        const auto [first, second] = std::minmax(inflections->falling, inflections->rising);
        if (std::abs(first) < 1) ends.push_back(first);
        if (std::abs(second) < 1) ends.push_back(second);
    }
    ends.push_back(1);

    FewNumbers<6> roots;
    double from = -1;
    bool from_negative = value_at(quartic, from) < 0;
    for (const double to : ends) {
        const bool to_negative = value_at(quartic, to) < 0;
        const double middle = (from + to) / 2;
        const bool convex = (a * middle + 2 * b) * middle + c >= 0;
        const bool from_above = from_negative != convex;
        const bool to_above = to_negative != convex;
        if (from_above && to_above) {
            if (const auto first = descend(quartic, from, to, convex)) {
                roots.push_back(*first);
                roots.push_back(descend(quartic, to, *first, convex).value_or(*first));
            }
        } else if (from_above) {
            roots.push_back(descend(quartic, from, to, convex).value_or(to));
        } else if (to_above) {
            roots.push_back(descend(quartic, to, from, convex).value_or(from));
        }
        from = to;
        from_negative = to_negative;
    }
    return roots;
}

} // namespace mortise
