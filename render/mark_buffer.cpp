#include "mortise/render/mark_buffer.h"

#include "mortise/render/camera.h"

#include <algorithm>
#include <cstddef>

namespace mortise {
namespace {

/// Split, since one set of marks may reach from a screw's thread to the horizon.
struct MarkVertex {
    SplitPoint position;
    std::uint32_t normal;
    Colour colour;
    std::uint8_t opacity;
};

bool is_opaque(const std::array<Marks::Corner, 3>& triangle) {
    return std::ranges::all_of(triangle, [](const Marks::Corner& c) { return c.opacity == 255; });
}

} // namespace

MarkBuffer::MarkBuffer(Gl& gl, std::shared_ptr<const Marks> marks)
    : gl_(gl), marks_(std::move(marks)) {
    const std::size_t bytes =
        sizeof(MarkVertex) *
        (3 * marks_->triangles.size() + 2 * marks_->lines.size() + marks_->points.size());
    if (bytes == 0) return;
    gl_.glGenBuffers(1, &buffer_);
    gl_.glBindBuffer(GL_ARRAY_BUFFER, buffer_);
    gl_.glBufferData(GL_ARRAY_BUFFER, static_cast<GLsizeiptr>(bytes), nullptr, GL_STATIC_DRAW);
    auto* vertices = static_cast<MarkVertex*>(gl_.glMapBuffer(GL_ARRAY_BUFFER, GL_WRITE_ONLY));
    if (!vertices) {
        gl_.glDeleteBuffers(1, &buffer_);
        throw_out_of_graphics_memory();
    }

    GLint count = 0;
    const auto add = [&](std::span<const Marks::Corner> corners, std::uint32_t normal) {
        for (const Marks::Corner& corner : corners) {
            vertices[count++] = {split(corner.position), normal, corner.colour, corner.opacity};
            if (corner.position.allFinite()) bounds_.add(corner.position);
        }
    };
    for (const bool opaque : {true, false}) {
        for (const auto& triangle : marks_->triangles) {
            if (is_opaque(triangle) != opaque) continue;
            const auto& [a, b, c] = triangle;
            add(triangle,
                pack_normal((b.position - a.position).cross(c.position - a.position).normalized()));
        }
        starts_[opaque ? 1 : 2] = count;
    }
    for (const auto& line : marks_->lines) add(line, 0);
    starts_[3] = count;
    add(marks_->points, 0);
    starts_[4] = count;
    gl_.glUnmapBuffer(GL_ARRAY_BUFFER);
    gl_.statistics.uploaded_bytes += bytes;

    gl_.glGenVertexArrays(1, &vertex_array_);
    gl_.glBindVertexArray(vertex_array_);
    constexpr GLsizei stride = sizeof(MarkVertex);
    gl_.glVertexAttribPointer(0, 3, GL_FLOAT, GL_FALSE, stride, nullptr);
    gl_.glVertexAttribPointer(1, 3, GL_FLOAT, GL_FALSE, stride,
                              as_offset(offsetof(SplitPoint, low)));
    gl_.glVertexAttribPointer(2, 4, GL_INT_2_10_10_10_REV, GL_TRUE, stride,
                              as_offset(offsetof(MarkVertex, normal)));
    gl_.glVertexAttribPointer(3, 4, GL_UNSIGNED_BYTE, GL_TRUE, stride,
                              as_offset(offsetof(MarkVertex, colour)));
    for (GLuint attribute = 0; attribute < 4; ++attribute) gl_.glEnableVertexAttribArray(attribute);
}

MarkBuffer::~MarkBuffer() {
    gl_.glDeleteVertexArrays(1, &vertex_array_);
    gl_.glDeleteBuffers(1, &buffer_);
}

void MarkBuffer::draw(Run run) {
    constexpr std::array<GLenum, 4> primitives{GL_TRIANGLES, GL_TRIANGLES, GL_LINES, GL_POINTS};
    const auto index = static_cast<std::size_t>(run);
    const GLsizei count = starts_[index + 1] - starts_[index];
    if (count == 0) return;
    gl_.glBindVertexArray(vertex_array_);
    gl_.glDrawArrays(primitives[index], starts_[index], count);
    ++gl_.statistics.draw_calls;
}

} // namespace mortise
