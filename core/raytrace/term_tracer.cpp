#include "mortise/raytrace/term_tracer.h"

namespace mortise {

[[gnu::always_inline]] inline void TermTracer::add_spans(const Operand& operand, const Ray& ray) {
    Spans& spans = work_.spans;
    const std::size_t first = spans.size();
    operand.shape->intersect(ray, work_);
    for (Span& span : std::span(spans).subspan(first)) span.in.leaf = span.out.leaf = operand.leaf;
}

std::span<const Span> TermTracer::trace(const Operand& operand, const Ray& ray) {
    work_.spans.clear();
    add_spans(operand, ray);
    return work_.spans;
}

std::span<const Span> TermTracer::trace(const Term& term, const Ray& ray, double from, double to) {
    Spans& spans = work_.spans;
    spans.clear();
    for (const Operand& operand : term.required) {
        const std::size_t second = spans.size();
        add_spans(operand, ray);
        if (second > 0) intersect(spans, 0, second, work_.tolerance);
        if (spans.empty() || spans.back().out.distance < from || spans.front().in.distance > to)
            return {};
    }
    const std::size_t second = spans.size();
    const double first = second > 0 ? std::max(from, spans.front().in.distance) : from;
    const double last = second > 0 ? spans.back().out.distance : unreached;
    if (term.formula) {
        add_formula(term, ray, first, last);
        if (second > 0) intersect(spans, 0, second, work_.tolerance);
    } else if (!term.others.empty()) {
        add_cutters(term, ray, first, last);
        subtract(spans, 0, second, work_.tolerance);
    }
    return spans;
}

const Span* TermTracer::first_ahead(const Term& term, const Ray& ray, double reach) {
    for (const Span& span : trace(term, ray, work_.tolerance, reach))
        if (span.out.distance > work_.tolerance) return span.in.distance <= reach ? &span : nullptr;
    return nullptr;
}

void TermTracer::add_cutters(const Term& term, const Ray& ray, double from, double to) {
    // One cutter is tested as fast as its box.
    if (term.others.size() == 1) return add_spans(term.others[0], ray);
    const std::size_t first = work_.spans.size();
    met_.clear();
    term.others_by_place.collect(ray, from, to, met_);
    for (const Index other : met_) add_spans(term.others[other], ray);
    unite(work_.spans, first, work_.tolerance);
}

void TermTracer::change(const Formula& formula, Formula::Input input, bool value) {
    while (input.gate != no_index) {
        const Formula::Gate& gate = formula.gates[input.gate];
        int& more_false = more_false_[input.gate];
        const bool before = gate.value(more_false);
        more_false += value == input.negated ? 1 : -1;
        value = gate.value(more_false);
        if (value == before) return;
        input = gate.output;
    }
}

void TermTracer::add_formula(const Term& term, const Ray& ray, double from, double to) {
    Spans& spans = work_.spans;
    const std::size_t first = spans.size();
    met_.clear();
    events_.clear();
    term.others_by_place.collect(ray, from, to, met_);
    for (const Index other : met_) {
        add_spans(term.others[other], ray);
        for (const Span& span : std::span(spans).subspan(first))
            events_.insert(events_.end(), {{span.in, other, true}, {span.out, other, false}});
        spans.erase(spans.begin() + first, spans.end());
    }
    sort_few(events_.begin(), events_.end(),
             [](const Event& event) { return std::pair(event.crossing.distance, !event.enters); });

    const Formula& formula = *term.formula;
    if (more_false_.size() < formula.gates.size()) more_false_.resize(formula.gates.size());
    const auto is_inside = [&] { return formula.gates[0].value(more_false_[0]); };
    const Index any_leaf = term.others.empty() ? 0 : term.others[0].leaf;
    Event entry{{-unreached, 0, any_leaf}, no_index, false};
    const auto leave = [&](const Event& exit) {
        const Span span{entry.crossing, exit.crossing};
        const bool thin_operand = entry.enters && entry.operand == exit.operand;
        if (span.length() > work_.tolerance || thin_operand) spans.push_back(span);
    };
    for (const Event& event : events_) {
        const bool was_inside = is_inside();
        change(formula, formula.operands[event.operand], event.enters);
        if (is_inside() == was_inside) continue;
        if (was_inside)
            leave(event);
        else
            entry = event;
    }
    if (is_inside()) leave({{unreached, 0, any_leaf}, no_index, false});
    unite(spans, first, work_.tolerance);
}

} // namespace mortise
