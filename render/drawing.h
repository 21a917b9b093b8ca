#pragma once

#include "mortise/edit/display_list.h"
#include "mortise/render/geometry.h"

#include <memory>
#include <mutex>
#include <span>
#include <unordered_map>

namespace mortise {

/// One region in one style. Instances share it, and so do successive pictures.
struct Drawing {
    Hash key;
    DisplayMode mode = DisplayMode::wireframe;
    std::shared_ptr<const Boundary> boundary; ///< null for a wireframe of primitives
    bool mirrored = false;
    GeometryPtr surface;
    GeometryPtr sheets; ///< meshes that enclose nothing, and so have a back
    GeometryPtr lines;
    GeometryPtr rough_lines;
    GeometryPtr contours; ///< the edges within curved surfaces, any of which may be an outline
    GeometryPtr whiskers;

    bool is_opaque() const { return surface && mode != DisplayMode::xray; }
};
using DrawingPtr = std::shared_ptr<const Drawing>;

/// Makes each drawing once, or takes it from those that there were. Several threads may use it.
class DrawingStore {
public:
    explicit DrawingStore(std::span<const DrawingPtr> earlier) : earlier_(earlier) {}

    /// The tree must outlive the store.
    DrawingPtr wires(const CsgTree& tree, double roughness);
    DrawingPtr evaluated(const CsgTree& tree, const std::shared_ptr<const Boundary>& boundary,
                         DisplayStyle style, bool mirrored);
    /// For a region that has no solid: its wires, with its meshes as they are.
    DrawingPtr failed(const CsgTree& tree, double roughness, bool mirrored);

private:
    struct Entry {
        std::mutex making;
        DrawingPtr drawing;
    };

    Hash hash_of(const CsgTree& tree);
    DrawingPtr find(const Hash& key, const std::function<void(Drawing&)>& make);

    std::mutex mutex_;                    ///< guards the members below
    std::span<const DrawingPtr> earlier_; ///< until they are entered
    std::unordered_map<Hash, Entry> entries_;
    std::unordered_map<const CsgTree*, Hash> tree_hashes_;
};

} // namespace mortise
