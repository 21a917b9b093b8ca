#pragma once

#include <functional>
#include <memory>
#include <utility>
#include <vector>

namespace mortise {

/// Keeps a listener subscribed for as long as it lives. It may outlive the signal.
using Subscription = std::shared_ptr<const std::function<void()>>;

/// Tells listeners, on the calling thread, that something has changed; they look for themselves.
class Signal {
public:
    [[nodiscard]] Subscription subscribe(std::function<void()> listener) const {
        std::erase_if(listeners_, [](const auto& old) { return old.expired(); });
        auto subscription = std::make_shared<const std::function<void()>>(std::move(listener));
        listeners_.push_back(subscription);
        return subscription;
    }

    void notify() const {
        // A copy, since a listener may subscribe another.
        for (const auto& listener : std::vector(listeners_))
            if (const Subscription alive = listener.lock()) (*alive)();
    }

private:
    mutable std::vector<std::weak_ptr<const std::function<void()>>> listeners_;
};

/// A value whose changes are announced.
template <class Value> class Observed {
public:
    Observed() = default;
    explicit Observed(Value value) : value_(std::move(value)) {}

    const Value& operator*() const { return value_; }
    const Value* operator->() const { return &value_; }

    void set(Value value) {
        if (value == value_) return;
        value_ = std::move(value);
        changed_.notify();
    }

    /// Sets the value to what `change` makes of a copy. If that throws, nothing changes.
    template <class Change> void update(const Change& change) {
        Value value = value_;
        change(value);
        set(std::move(value));
    }

    /// For a value too large to copy at each step. The listeners are told in any case.
    template <class Change> void change(const Change& in_place) {
        in_place(value_);
        changed_.notify();
    }

    [[nodiscard]] Subscription subscribe(std::function<void()> listener) const {
        return changed_.subscribe(std::move(listener));
    }

private:
    Value value_{};
    Signal changed_;
};

} // namespace mortise
