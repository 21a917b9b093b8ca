#pragma once

#include <atomic>
#include <cstdint>
#include <exception>

namespace mortise {

/// Thrown out of work that was asked to stop.
class Cancelled : public std::exception {
public:
    const char* what() const noexcept override;
};

/// What a piece of work shares with whoever waits for it. Safe to use from any thread.
class Progress {
public:
    void cancel() { cancelled_.store(true, std::memory_order_relaxed); }
    bool cancelled() const { return cancelled_.load(std::memory_order_relaxed); }

    /// Throws Cancelled once cancel() has been called. Cheap enough for inner loops.
    void check() const {
        if (cancelled()) throw Cancelled();
    }

    void expect(std::uint64_t steps) { total_ += steps; }
    void advance(std::uint64_t steps = 1) { done_ += steps; }
    std::uint64_t total() const { return total_; }
    std::uint64_t done() const { return done_; }

    /// For work that nobody will cancel.
    static const Progress& unwatched();

private:
    std::atomic<bool> cancelled_ = false;
    std::atomic<std::uint64_t> total_ = 0;
    std::atomic<std::uint64_t> done_ = 0;
};

} // namespace mortise
