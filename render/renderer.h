#pragma once

#include "mortise/render/frame.h"

#include <memory>
#include <optional>

namespace mortise {

struct RenderStatistics;

struct PartHit {
    Index part = 0;
    Vec3 point;
};

/// Draws with OpenGL 3.3. It is made, used and destroyed with one context current, however many
/// views it draws, so that the geometry is held once.
class Renderer {
public:
    /// Throws Error if the context cannot run it.
    Renderer();
    ~Renderer();

    /// Whether the processor does the drawing.
    bool is_software() const;
    const RenderStatistics& statistics() const;

    /// Draws one of the views into a texture of its size in device pixels, and waits for that to
    /// be done. Returns the seconds that the drawing took, or nothing if the model was unchanged
    /// and only what lies over it was drawn. Throws Error if memory runs out.
    std::optional<double> draw(const Content& content, const ViewFrame& frame, std::size_t view,
                               unsigned texture);
    /// What is seen at, or within a few pixels of, a place in the view's screen units.
    std::optional<PartHit> pick(const Content& content, const ViewFrame& frame, const Vec2& screen);

private:
    class Workshop;
    std::unique_ptr<Workshop> workshop_;
};

} // namespace mortise
