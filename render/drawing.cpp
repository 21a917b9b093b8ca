#include "mortise/render/drawing.h"

#include <utility>

namespace mortise {

DrawingPtr DrawingStore::wires(const CsgTree& tree, double roughness) {
    return find(Hasher().add(hash_of(tree)).add(roughness).digest(), [&](Drawing& drawing) {
        drawing.lines = shared(wire_geometry(tree));
        drawing.rough_lines = shared(roughened(*drawing.lines, roughness));
    });
}

DrawingPtr DrawingStore::evaluated(const CsgTree& tree,
                                   const std::shared_ptr<const Boundary>& boundary,
                                   DisplayStyle style, bool mirrored) {
    using enum DisplayMode;
    // The address can stand for the boundary because the drawing keeps that alive.
    Hasher key;
    key.add(reinterpret_cast<std::uintptr_t>(boundary.get()));
    key.add(style.mode).add(style.whiskers).add(mirrored);
    return find(key.digest(), [&](Drawing& drawing) {
        drawing.mode = style.mode;
        drawing.boundary = boundary;
        drawing.mirrored = mirrored;
        drawing.sheets = shared(sheet_geometry(tree, Sheets::bare_surfaces, mirrored));
        if (style.whiskers) drawing.whiskers = shared(whisker_geometry(*boundary));
        if (style.mode == evaluated_wireframe) {
            drawing.lines = shared(sided_edge_geometry(*boundary, EdgeSet::all));
            return;
        }
        drawing.lines = shared(edge_geometry(*boundary));
        drawing.surface = shared(surface_geometry(
            *boundary, mirrored, style.mode == flat ? Smoothing::none : Smoothing::across_facets));
        if (style.mode == hidden_line)
            drawing.contours = shared(sided_edge_geometry(*boundary, EdgeSet::within_surfaces));
    });
}

DrawingPtr DrawingStore::failed(const CsgTree& tree, double roughness, bool mirrored) {
    const DrawingPtr plain = wires(tree, roughness);
    return find(Hasher().add(plain->key).add(mirrored).digest(), [&](Drawing& drawing) {
        drawing.mirrored = mirrored;
        drawing.lines = plain->lines;
        drawing.rough_lines = plain->rough_lines;
        drawing.sheets = shared(sheet_geometry(tree, Sheets::all_meshes, mirrored));
    });
}

Hash DrawingStore::hash_of(const CsgTree& tree) {
    const std::lock_guard lock(mutex_);
    const auto [known, is_new] = tree_hashes_.try_emplace(&tree);
    if (is_new) known->second = content_hash(tree);
    return known->second;
}

DrawingPtr DrawingStore::find(const Hash& key, const std::function<void(Drawing&)>& make) {
    std::unique_lock lock(mutex_);
    for (const DrawingPtr& drawing : std::exchange(earlier_, {}))
        entries_[drawing->key].drawing = drawing;
    Entry& entry = entries_[key];
    lock.unlock();

    const std::lock_guard making(entry.making);
    if (!entry.drawing) {
        auto drawing = std::make_shared<Drawing>();
        make(*drawing);
        drawing->key = key;
        entry.drawing = std::move(drawing);
    }
    return entry.drawing;
}

} // namespace mortise
