#include "mortise/raytrace/spans.h"

namespace mortise {

void unite(Spans& spans, std::size_t first, double tolerance) {
    if (spans.size() < first + 2) return;
    sort_few(spans.begin() + first, spans.end(), [](const Span& span) { return span.in.distance; });
    std::size_t last = first;
    for (std::size_t next = first + 1; next < spans.size(); ++next) {
        if (spans[next].in.distance > spans[last].out.distance + tolerance)
            spans[++last] = spans[next];
        else if (spans[next].out.distance > spans[last].out.distance)
            spans[last].out = spans[next].out;
    }
    spans.erase(spans.begin() + last + 1, spans.end());
}

void intersect(Spans& spans, std::size_t first, std::size_t second, double tolerance) {
    const std::size_t end = spans.size();
    for (std::size_t left = first, right = second; left < second && right < end;) {
        Span common = spans[left];
        common.narrow(spans[right]);
        const double thinner = std::min(spans[left].length(), spans[right].length());
        ++(spans[left].out.distance < spans[right].out.distance ? left : right);
        if (common.length() > tolerance || common.length() == thinner) spans.push_back(common);
    }
    spans.erase(spans.begin() + first, spans.begin() + end);
}

[[gnu::flatten]] void subtract(Spans& spans, std::size_t first, std::size_t second,
                               double tolerance) {
    const std::size_t end = spans.size();
    if (second == end) return;
    std::size_t ahead = second;
    for (std::size_t index = first; index < second; ++index) {
        Span rest = spans[index];
        // A thin span goes if a cutter so much as comes near it; another keeps its own surface.
        const double margin = rest.length() > tolerance ? tolerance : -tolerance;
        while (ahead < end && spans[ahead].out.distance <= rest.in.distance + margin) ++ahead;
        bool remains = true;
        for (std::size_t next = ahead; remains && next < end; ++next) {
            const Span cutter = spans[next];
            if (cutter.in.distance >= rest.out.distance - margin) break;
            if (cutter.length() <= tolerance) continue;
            if (cutter.in.distance > rest.in.distance + tolerance && margin > 0)
                spans.push_back({rest.in, cutter.in});
            rest.in = cutter.out;
            remains = margin > 0 && rest.length() > tolerance;
        }
        if (remains) spans.push_back(rest);
    }
    spans.erase(spans.begin() + first, spans.begin() + end);
}

} // namespace mortise
