#pragma once

#include "mortise/edit/marks.h"
#include "mortise/math/bounds.h"
#include "mortise/render/buffers.h"

#include <array>
#include <memory>

namespace mortise {

/// One set of marks as it is on the GPU, for shaders/mark.vert.
class MarkBuffer {
public:
    enum class Run : std::uint8_t { opaque_triangles, clear_triangles, lines, points };

    /// Throws Error if memory runs out.
    MarkBuffer(Gl& gl, std::shared_ptr<const Marks> marks);
    MarkBuffer(const MarkBuffer&) = delete;
    MarkBuffer& operator=(const MarkBuffer&) = delete;
    ~MarkBuffer();

    const Marks& marks() const { return *marks_; }
    const Bounds& bounds() const { return bounds_; }
    /// With a program bound.
    void draw(Run run);

private:
    Gl& gl_;
    std::shared_ptr<const Marks> marks_;
    Bounds bounds_;
    GLuint vertex_array_ = 0;
    GLuint buffer_ = 0;
    std::array<GLint, 5> starts_{}; ///< of each run, and the end of the last
};

} // namespace mortise
