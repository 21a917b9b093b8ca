#pragma once

#include "mortise/render/draw_list.h"

#include <QOpenGLFunctions_3_3_Core>

#include <span>
#include <unordered_map>
#include <vector>

namespace mortise {

struct RenderStatistics {
    std::size_t frames = 0;
    std::size_t draw_calls = 0; ///< in the last frame
    std::size_t uploaded_bytes = 0;
    double upload_seconds = 0;
};

/// OpenGL's functions, and a count of what was asked of them. Whatever refers to one must be
/// used and destroyed with its context current.
struct Gl : QOpenGLFunctions_3_3_Core {
    RenderStatistics statistics;
    GLuint no_vertices = 0; ///< a vertex array without attributes

    /// For the shaders that work out their vertices from their numbers alone.
    void draw_generated(GLenum primitive, GLsizei vertices);
    /// One of the driver's limits, such as GL_MAX_SAMPLES.
    GLint limit(GLenum name);
    /// Gives the bound buffer new room, whose content is undefined. Returns whether there was any.
    bool allocate(GLenum target, std::size_t bytes, GLenum usage);
};

/// OpenGL takes offsets into buffers as pointers.
inline const void* as_offset(std::size_t bytes) {
    return reinterpret_cast<const void*>(bytes); // NOLINT(performance-no-int-to-ptr)
}

[[noreturn]] void throw_out_of_graphics_memory();

/// The texture units on which shaders/instance.glsl finds its tables.
enum class TableUnit : std::uint8_t { slots, placements, parts };

/// An array that shaders index.
class Table {
public:
    Table(Gl& gl, GLenum texel_format, std::size_t texel_bytes);
    Table(const Table&) = delete;
    Table& operator=(const Table&) = delete;
    ~Table();

    /// Sends only the stretches that differ from what it holds. Throws Error if memory runs out, or
    /// if the driver's shaders could not reach all of it.
    void upload(std::span<const std::byte> bytes);
    void bind(TableUnit unit);

private:
    Gl& gl_;
    GLenum format_;
    std::size_t most_bytes_;
    GLuint buffer_ = 0;
    GLuint texture_ = 0;
    std::vector<std::byte> held_;
    std::size_t capacity_ = 0;
};

/// All geometry, in one vertex buffer and one index buffer, so that one call can draw any of it.
/// Each vertex carries its geometry's slot, by which the shader finds its placements.
class GeometryPool {
public:
    struct Range {
        std::size_t first_index = 0;
        Index slot = 0;
    };

    explicit GeometryPool(Gl& gl);
    GeometryPool(const GeometryPool&) = delete;
    GeometryPool& operator=(const GeometryPool&) = delete;
    ~GeometryPool();

    /// Uploads what the lists need and the pool lacks, and lets go of the rest. Returns whether
    /// the ranges that were already there have moved. Throws Error if memory runs out.
    bool hold(std::span<const DrawList* const> lists);

    Range range_of(const Geometry& geometry) const { return residents_.at(&geometry).range; }
    Index slot_count() const { return slots_; }
    void bind();

private:
    struct Buffer {
        GLuint name = 0;
        std::size_t used = 0;
        std::size_t capacity = 0;
    };
    struct Resident {
        GeometryPtr geometry;
        Range range;
    };

    void release();
    void* extend(Buffer& buffer, std::size_t bytes);
    void upload(std::span<Resident* const> arrivals);

    Gl& gl_;
    GLuint vertex_array_ = 0;
    Buffer vertices_;
    Buffer indices_;
    Index slots_ = 0;
    std::unordered_map<const Geometry*, Resident> residents_;
};

/// A draw list as it is on the GPU.
class Batch {
public:
    explicit Batch(Gl& gl);

    /// The pool must hold the list's geometry.
    void load(const DrawList& list, const GeometryPool& pool);
    /// With the pool and a program bound. `first_copy` is the location of that uniform.
    void draw(GLenum primitive, GLint first_copy);
    bool empty() const { return instanced_.empty() && rounds_.empty(); }

private:
    struct Instanced {
        const void* offset;
        GLsizei count;
        GLsizei copies;
    };
    /// The ranges of the geometries that have an nth placement.
    struct Round {
        std::vector<const void*> offsets;
        std::vector<GLsizei> counts;
        std::size_t end = 0;
    };

    Gl& gl_;
    Table slots_;
    Table placements_;
    std::vector<Instanced> instanced_;
    std::vector<Round> rounds_;
};

} // namespace mortise
