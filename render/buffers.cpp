#include "mortise/render/buffers.h"

#include "mortise/math/error.h"

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstring>

namespace mortise {
namespace {

struct PooledVertex {
    Vertex vertex;
    Index slot;
};

struct Slot {
    Index first_placement = 0;
    float radius = 0;
};

} // namespace

void Gl::draw_generated(GLenum primitive, GLsizei vertices) {
    glBindVertexArray(no_vertices);
    glDrawArrays(primitive, 0, vertices);
    ++statistics.draw_calls;
}

GLint Gl::limit(GLenum name) {
    GLint value = 0;
    glGetIntegerv(name, &value);
    return value;
}

bool Gl::allocate(GLenum target, std::size_t bytes, GLenum usage) {
    // An error stays until it is read, so an earlier one would be taken for this call's.
    glGetError();
    glBufferData(target, static_cast<GLsizeiptr>(bytes), nullptr, usage);
    return glGetError() != GL_OUT_OF_MEMORY;
}

void throw_out_of_graphics_memory() {
    throw Error("the graphics memory is full; show less, or loosen the tolerance with tol");
}

Table::Table(Gl& gl, GLenum texel_format, std::size_t texel_bytes)
    : gl_(gl), format_(texel_format),
      most_bytes_(texel_bytes * gl.limit(GL_MAX_TEXTURE_BUFFER_SIZE)) {
    gl_.glGenBuffers(1, &buffer_);
    gl_.glGenTextures(1, &texture_);
}

Table::~Table() {
    gl_.glDeleteTextures(1, &texture_);
    gl_.glDeleteBuffers(1, &buffer_);
}

void Table::upload(std::span<const std::byte> bytes) {
    if (bytes.empty()) return;
    if (bytes.size() > most_bytes_)
        throw Error("the graphics driver cannot draw so many regions at once; show fewer");
    gl_.glBindBuffer(GL_TEXTURE_BUFFER, buffer_);
    if (bytes.size() > capacity_ || bytes.size() < capacity_ / 8) {
        capacity_ = std::min(std::bit_ceil(bytes.size()), most_bytes_);
        held_.clear();
        if (!gl_.allocate(GL_TEXTURE_BUFFER, capacity_, GL_DYNAMIC_DRAW)) {
            capacity_ = 0;
            throw_out_of_graphics_memory();
        }
        gl_.glBindTexture(GL_TEXTURE_BUFFER, texture_);
        gl_.glTexBuffer(GL_TEXTURE_BUFFER, format_, buffer_);
    }
    constexpr std::size_t block = 512;
    const auto is_held = [&](std::size_t start) {
        const std::size_t size = std::min(block, bytes.size() - start);
        return start + size <= held_.size() && std::memcmp(&bytes[start], &held_[start], size) == 0;
    };
    for (std::size_t start = 0; start < bytes.size(); start += block) {
        std::size_t end = start;
        while (end < bytes.size() && !is_held(end)) end = std::min(end + block, bytes.size());
        if (end == start) continue;
        gl_.glBufferSubData(GL_TEXTURE_BUFFER, static_cast<GLintptr>(start),
                            static_cast<GLsizeiptr>(end - start), &bytes[start]);
        gl_.statistics.uploaded_bytes += end - start;
        start = end;
    }
    held_.assign(bytes.begin(), bytes.end());
}

void Table::bind(TableUnit unit) {
    gl_.glActiveTexture(GL_TEXTURE0 + static_cast<GLenum>(unit));
    gl_.glBindTexture(GL_TEXTURE_BUFFER, texture_);
    gl_.glActiveTexture(GL_TEXTURE0);
}

GeometryPool::GeometryPool(Gl& gl) : gl_(gl) {
    gl_.glGenVertexArrays(1, &vertex_array_);
}

GeometryPool::~GeometryPool() {
    gl_.glDeleteVertexArrays(1, &vertex_array_);
    release();
}

void GeometryPool::release() {
    for (Buffer* buffer : {&vertices_, &indices_}) {
        gl_.glDeleteBuffers(1, &buffer->name);
        *buffer = {};
    }
    slots_ = 0;
}

void GeometryPool::bind() {
    gl_.glBindVertexArray(vertex_array_);
}

bool GeometryPool::hold(std::span<const DrawList* const> lists) {
    decltype(residents_) wanted;
    wanted.reserve(residents_.size());
    std::vector<Resident*> all;
    std::vector<Resident*> arrivals;
    std::size_t kept_bytes = 0;
    for (const DrawList* list : lists)
        for (const DrawList::Group& group : list->groups) {
            const Geometry* key = group.geometry.get();
            if (wanted.contains(key)) continue;
            if (auto node = residents_.extract(key)) {
                all.push_back(&wanted.insert(std::move(node)).position->second);
                kept_bytes += key->vertices.size() * sizeof(PooledVertex);
            } else {
                all.push_back(&(wanted[key] = {group.geometry, {}}));
                arrivals.push_back(all.back());
            }
        }
    residents_.swap(wanted);

    // What is let go leaves a gap. Starting afresh once there are more gaps than geometry costs,
    // over time, no more than the uploads that made the gaps.
    constexpr std::size_t tolerated_waste = std::size_t{4} << 20U;
    const bool afresh = vertices_.used > 2 * kept_bytes + tolerated_waste;
    if (afresh) release();
    try {
        upload(afresh ? all : arrivals);
    } catch (const Error&) {
        residents_.clear();
        release();
        throw;
    }
    return afresh;
}

void* GeometryPool::extend(Buffer& buffer, std::size_t bytes) {
    if (buffer.used + bytes > buffer.capacity) {
        Buffer larger{0, buffer.used, (buffer.used + bytes) / 2 * 3 + 1};
        gl_.glGenBuffers(1, &larger.name);
        gl_.glBindBuffer(GL_COPY_WRITE_BUFFER, larger.name);
        if (!gl_.allocate(GL_COPY_WRITE_BUFFER, larger.capacity, GL_STATIC_DRAW)) {
            gl_.glDeleteBuffers(1, &larger.name);
            throw_out_of_graphics_memory();
        }
        if (buffer.used > 0) {
            gl_.glBindBuffer(GL_COPY_READ_BUFFER, buffer.name);
            gl_.glCopyBufferSubData(GL_COPY_READ_BUFFER, GL_COPY_WRITE_BUFFER, 0, 0,
                                    static_cast<GLsizeiptr>(buffer.used));
        }
        gl_.glDeleteBuffers(1, &buffer.name);
        buffer = larger;
    }
    gl_.glBindBuffer(GL_COPY_WRITE_BUFFER, buffer.name);
    void* mapped = gl_.glMapBufferRange(GL_COPY_WRITE_BUFFER, static_cast<GLintptr>(buffer.used),
                                        static_cast<GLsizeiptr>(bytes),
                                        GL_MAP_WRITE_BIT | GL_MAP_INVALIDATE_RANGE_BIT);
    if (!mapped) throw_out_of_graphics_memory();
    buffer.used += bytes;
    gl_.statistics.uploaded_bytes += bytes;
    return mapped;
}

void GeometryPool::upload(std::span<Resident* const> arrivals) {
    if (arrivals.empty()) return;
    auto base = static_cast<Index>(vertices_.used / sizeof(PooledVertex));
    std::size_t vertex_count = 0;
    std::size_t index_count = 0;
    for (Resident* resident : arrivals) {
        resident->range = {indices_.used / sizeof(Index) + index_count, slots_++};
        vertex_count += resident->geometry->vertices.size();
        index_count += resident->geometry->indices.size();
    }

    auto* vertices =
        static_cast<PooledVertex*>(extend(vertices_, vertex_count * sizeof(PooledVertex)));
    for (const Resident* resident : arrivals)
        for (const Vertex& vertex : resident->geometry->vertices)
            *vertices++ = {vertex, resident->range.slot};
    gl_.glUnmapBuffer(GL_COPY_WRITE_BUFFER);

    auto* indices = static_cast<Index*>(extend(indices_, index_count * sizeof(Index)));
    for (const Resident* resident : arrivals) {
        for (const Index index : resident->geometry->indices) *indices++ = base + index;
        base += resident->geometry->vertices.size();
    }
    gl_.glUnmapBuffer(GL_COPY_WRITE_BUFFER);

    bind();
    gl_.glBindBuffer(GL_ELEMENT_ARRAY_BUFFER, indices_.name);
    gl_.glBindBuffer(GL_ARRAY_BUFFER, vertices_.name);
    constexpr GLsizei stride = sizeof(PooledVertex);
    gl_.glVertexAttribPointer(0, 3, GL_FLOAT, GL_FALSE, stride,
                              as_offset(offsetof(Vertex, position)));
    gl_.glVertexAttribPointer(1, 4, GL_INT_2_10_10_10_REV, GL_TRUE, stride,
                              as_offset(offsetof(Vertex, normal)));
    gl_.glVertexAttribPointer(2, 1, GL_FLOAT, GL_FALSE, stride, as_offset(offsetof(Vertex, dash)));
    gl_.glVertexAttribIPointer(3, 1, GL_INT, stride, as_offset(offsetof(PooledVertex, slot)));
    gl_.glVertexAttribPointer(4, 4, GL_INT_2_10_10_10_REV, GL_TRUE, stride,
                              as_offset(offsetof(Vertex, dash)));
    for (GLuint attribute = 0; attribute < 5; ++attribute) gl_.glEnableVertexAttribArray(attribute);
}

Batch::Batch(Gl& gl)
    : gl_(gl), slots_(gl, GL_RG32UI, sizeof(Slot)),
      placements_(gl, GL_RGBA32UI, sizeof(glm::vec4)) {}

void Batch::load(const DrawList& list, const GeometryPool& pool) {
    instanced_.clear();
    rounds_.clear();
    if (list.groups.empty()) return;

    std::vector<Slot> slots(pool.slot_count());
    const std::size_t instanced = instanced_group_count(list);
    for (const DrawList::Group& group : list.groups) {
        const auto [first, slot] = pool.range_of(*group.geometry);
        const auto count = static_cast<GLsizei>(group.geometry->indices.size());
        const void* offset = as_offset(first * sizeof(Index));
        slots[slot] = {group.first, static_cast<float>(group.geometry->radius)};
        if (instanced_.size() < instanced) {
            instanced_.push_back({offset, count, static_cast<GLsizei>(group.count)});
            continue;
        }
        if (rounds_.empty()) rounds_.resize(group.count);
        for (Round& round : std::span(rounds_).first(group.count)) {
            if (round.counts.empty() || round.end != first) {
                round.offsets.push_back(offset);
                round.counts.push_back(0);
            }
            round.counts.back() += count;
            round.end = first + count;
        }
    }
    slots_.upload(std::as_bytes(std::span(slots)));
    placements_.upload(std::as_bytes(std::span(list.placements)));
}

void Batch::draw(GLenum primitive, GLint first_copy) {
    slots_.bind(TableUnit::slots);
    placements_.bind(TableUnit::placements);
    gl_.glUniform1i(first_copy, 0);
    for (const Instanced& call : instanced_)
        gl_.glDrawElementsInstanced(primitive, call.count, GL_UNSIGNED_INT, call.offset,
                                    call.copies);
    GLint copy = 0;
    for (const Round& round : rounds_) {
        gl_.glUniform1i(first_copy, copy++);
        gl_.glMultiDrawElements(primitive, round.counts.data(), GL_UNSIGNED_INT,
                                round.offsets.data(), static_cast<GLsizei>(round.counts.size()));
    }
    gl_.statistics.draw_calls += instanced_.size() + rounds_.size();
}

} // namespace mortise
