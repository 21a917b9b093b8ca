#pragma once

#include "mortise/raytrace/terms.h"

namespace mortise {

/// Finds where one ray is inside one term.
class TermTracer {
public:
    explicit TermTracer(double tolerance) : work_{tolerance} {}

    /// In order, until the next call. They are right from the distance `from` on. There may be none
    /// if they would all begin beyond `to`.
    std::span<const Span> trace(const Term& term, const Ray& ray, double from, double to);

    /// The first span that ends ahead of the origin, if it begins within reach.
    const Span* first_ahead(const Term& term, const Ray& ray, double reach);

    /// Where the whole line is inside one operand.
    std::span<const Span> trace(const Operand& operand, const Ray& ray);

    ShapeWork& work() { return work_; }

private:
    struct Event {
        Crossing crossing;
        Index operand;
        bool enters;
    };

    void add_spans(const Operand& operand, const Ray& ray);
    void add_cutters(const Term& term, const Ray& ray, double from, double to);
    void add_formula(const Term& term, const Ray& ray, double from, double to);
    void change(const Formula& formula, Formula::Input input, bool value);

    ShapeWork work_;
    std::vector<Index> met_;
    std::vector<Event> events_;
    std::vector<int> more_false_; ///< for each gate; all zero between rays
};

} // namespace mortise
