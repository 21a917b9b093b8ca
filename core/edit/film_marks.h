#pragma once

// The picture of a film at one moment, as marks in the world.

#include "mortise/edit/marks.h"
#include "mortise/edit/playback.h"

namespace mortise::debugger {

/// How far the operands are apart. They come together for the result.
double spread_in(const Film& film, const Shot& shot);
/// Around all that is drawn, once the operands have come to rest.
Bounds extent_of(const Film& film, bool exploded);

/// Makes the pictures of one film. Each depends on its shot alone, but the parts that are the same
/// as in the picture before are not made again, and keep their addresses.
class Projector {
public:
    explicit Projector(std::shared_ptr<const Film> film);

    /// Always equally many, and none is null.
    std::vector<std::shared_ptr<const Marks>> project(const Shot& shot);

private:
    struct Part {
        std::function<void(const Film&, const Shot&, Marks&)> draw;
        std::vector<Index> changes; ///< the steps during which it looks different
        std::array<double, 3> state{};
        std::shared_ptr<const Marks> marks = {};
    };

    std::shared_ptr<const Film> film_;
    std::vector<Part> parts_;
};

} // namespace mortise::debugger
