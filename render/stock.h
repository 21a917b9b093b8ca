#pragma once

#include "mortise/render/buffers.h"
#include "mortise/render/frame.h"
#include "mortise/render/mark_buffer.h"

#include <deque>
#include <list>

namespace mortise {

/// The content as it is on the GPU.
class Stock {
public:
    enum class Extra : std::uint8_t { caps, cap_outlines, ghost_surfaces, ghost_lines };

    explicit Stock(Gl& gl);

    /// Uploads what is new. Throws Error if memory runs out.
    void load(const Content& content);
    const Content& content() const { return loaded_; }

    Batch& batch(Layer layer) { return batches_[static_cast<std::size_t>(layer)]; }
    Batch& batch(Extra extra) { return batches_[layer_count + static_cast<std::size_t>(extra)]; }
    /// With a program bound. `first_copy` is the location of that uniform.
    void draw(Batch& batch, GLenum primitive, GLint first_copy);
    std::list<MarkBuffer>& marks() { return marks_; }

private:
    void load_geometry(const Content& content);
    void load_parts(const Content& content);
    void load_marks(const Content& content);

    Gl& gl_;
    Content loaded_;
    GeometryPool pool_;
    Table parts_;
    std::deque<Batch> batches_; ///< the layers, then the extras
    std::list<MarkBuffer> marks_;
};

} // namespace mortise
