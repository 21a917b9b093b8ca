#pragma once

#include "mortise/model/database.h"

#include <span>
#include <string>
#include <vector>

namespace mortise {

/// The states that a database has been in. They share what did not change, so none is dropped.
class History {
public:
    struct Step {
        std::string label;
        Database result;
    };

    explicit History(Database start) : start_(std::move(start)) {}

    const Database& current() const { return done_ == 0 ? start_ : steps_[done_ - 1].result; }
    /// The oldest first.
    std::span<const Step> done() const { return std::span(steps_).first(done_); }
    /// The next to be redone first.
    std::span<const Step> undone() const { return std::span(steps_).subspan(done_); }

    /// What was undone can then no longer be redone.
    void add(Step step) {
        steps_.resize(done_++);
        steps_.push_back(std::move(step));
    }
    /// To the state after that many steps.
    void go_to(std::size_t step_count) { done_ = step_count; }

private:
    Database start_;
    std::vector<Step> steps_;
    std::size_t done_ = 0;
};

} // namespace mortise
