#include "mortise/render/stock.h"

#include <algorithm>
#include <utility>

namespace mortise {
namespace {

/// The bytes of the parts table.
struct PartTexel {
    Colour colour;
    std::uint8_t selected;
};

/// In the order of the batches.
std::vector<const DrawList*> lists_of(const Content& content) {
    std::vector<const DrawList*> lists;
    for (const DrawList& list : content.picture->layers) lists.push_back(&list);
    lists.insert(lists.end(), {&content.cut->caps, &content.cut->outlines, &content.ghost->surfaces,
                               &content.ghost->lines});
    return lists;
}

} // namespace

Stock::Stock(Gl& gl) : gl_(gl), pool_(gl), parts_(gl, GL_RGBA8, sizeof(PartTexel)) {
    for (std::size_t left = lists_of(loaded_).size(); left > 0; --left) batches_.emplace_back(gl);
}

void Stock::load(const Content& content) {
    try {
        load_marks(content);
        load_geometry(content);
        load_parts(content);
        loaded_ = content;
    } catch (const std::exception&) {
        // So that the next try starts afresh, and nothing stale is drawn.
        loaded_ = {};
        throw;
    }
}

void Stock::draw(Batch& batch, GLenum primitive, GLint first_copy) {
    pool_.bind();
    parts_.bind(TableUnit::parts);
    batch.draw(primitive, first_copy);
}

void Stock::load_geometry(const Content& content) {
    const std::vector<const DrawList*> lists = lists_of(content);
    const std::vector<const DrawList*> before = lists_of(loaded_);
    if (lists == before) return;
    const bool moved = pool_.hold(lists);
    for (std::size_t i = 0; i < lists.size(); ++i)
        if (moved || lists[i] != before[i]) batches_[i].load(*lists[i], pool_);
}

void Stock::load_parts(const Content& content) {
    if (content.picture->scene == loaded_.picture->scene && content.selected == loaded_.selected)
        return;
    std::vector<PartTexel> texels;
    texels.reserve(content.selected->size());
    for (const RegionInstance& region : content.picture->scene->regions)
        texels.push_back({display_colour(region.properties),
                          static_cast<std::uint8_t>((*content.selected)[texels.size()] ? 255 : 0)});
    parts_.upload(std::as_bytes(std::span(texels)));
}

void Stock::load_marks(const Content& content) {
    std::list<MarkBuffer> before = std::exchange(marks_, {});
    for (const auto& marks : content.marks) {
        const auto known = std::ranges::find_if(
            before, [&](const MarkBuffer& buffer) { return &buffer.marks() == marks.get(); });
        if (known == before.end())
            marks_.emplace_back(gl_, marks);
        else
            marks_.splice(marks_.end(), before, known);
    }
}

} // namespace mortise
