#include "mortise/widgets/picker.h"

#include "mortise/render/held.h"
#include "mortise/widgets/aiming.h"
#include "mortise/widgets/theme.h"
#include "mortise/widgets/viewport.h"

#include <QPainter>
#include <algorithm>
#include <unordered_set>

namespace mortise {
namespace {

/// Beyond this many triangles, an outline would make the cursor lag.
constexpr std::size_t most_outlined = 30'000;

bool goes_deep(const Pointer& pointer) {
    return pointer.modifiers.testFlag(Qt::AltModifier);
}

} // namespace

std::optional<SurfaceHit> Picker::solid_at(const Pointer& pointer) const {
    const Picture& picture = **bench_.stage.picture;
    const std::optional<Plane>& section = *bench_.editor.section;
    if (section)
        if (const auto cap = pick_cap(picture, sight_of(pointer), *section)) return cap;
    std::optional<SurfaceHit> hit = pick_surface(picture, sight_of(pointer), section);
    if (hit) hit->leaf = leaf_at(picture, *hit);
    return hit;
}

void Picker::hover(const Pointer& pointer) {
    const std::optional<SurfaceHit> hit = solid_at(pointer);
    if (!hit) return leave();
    const PicturePtr& picture = *bench_.stage.picture;
    const View& view = pointer.viewport.view();
    const std::string path =
        path_meant(*picture, *hit, pointer.adds() ? Selection() : *bench_.editor.selection,
                   goes_deep(pointer));
    if (path == path_ && picture == picture_ && view == view_) return;
    path_ = path;
    picture_ = picture;
    view_ = view;
    outline_ = outline(*hit, view);
    bench_.tools.changed.notify();
}

Wireframe Picker::outline(const SurfaceHit& hit, const View& view) {
    const RegionInstance& region = picture_->scene->regions[hit.part];
    const std::shared_ptr<const Boundary>& solid = picture_->drawings[hit.part]->boundary;
    Scene scene{{region}, {}, region.bounds};
    if (path_ != region.path)
        scene.regions[0].tree =
            std::make_shared<CsgTree>(CsgTree::of(region.tree->leaves[hit.leaf].primitive));
    if (path_ != region.path || solid->triangles.size() > most_outlined) return ghost_wires(scene);
    if (surveyed_ != solid) adjacency_.emplace(*(surveyed_ = solid));
    return outline_of(*picture_, hit.part, *adjacency_, view);
}

void Picker::leave() {
    if (path_.empty()) return;
    path_.clear();
    picture_.reset();
    bench_.tools.changed.notify();
}

void Picker::click(const Pointer& pointer) {
    const PicturePtr picture = *bench_.stage.picture;
    const auto is_wires = [](const auto& drawing) { return drawing && !drawing->boundary; };
    std::optional<SurfaceHit> hit = solid_at(pointer);
    if (std::ranges::any_of(picture->drawings, is_wires))
        if (const std::optional<PartHit> wire = pointer.viewport.pick(pointer.place);
            wire && wire->part < picture->drawings.size() &&
            is_wires(picture->drawings[wire->part]))
            hit = {.part = wire->part,
                   .leaf = leaf_near(picture->scene->regions[wire->part], wire->point),
                   .point = wire->point,
                   .normal = Vec3::Zero()};

    Selection selection = pointer.adds() ? *bench_.editor.selection : Selection();
    if (hit) {
        const std::string path =
            path_meant(*picture, *hit, pointer.adds() ? Selection() : *bench_.editor.selection,
                       goes_deep(pointer));
        if (std::erase(selection, path) == 0) selection.push_back(path);
    }
    leave();
    bench_.editor.selection.set(std::move(selection));
}

void Picker::enclose(const Pointer& pointer, const QRectF& box) {
    const Viewport& viewport = pointer.viewport;
    Selection selection = pointer.adds() ? *bench_.editor.selection : Selection();
    const std::unordered_set<std::string> known(selection.begin(), selection.end());
    for (std::string& path : paths_within(
             **bench_.stage.picture, viewport.view(),
             {viewport.screen_units(box.bottomLeft()), viewport.screen_units(box.topRight())}))
        if (!known.contains(path)) selection.push_back(std::move(path));
    bench_.editor.selection.set(std::move(selection));
}

void Picker::paint(QPainter& painter, const Viewport& viewport) const {
    if (picture_ != *bench_.stage.picture || viewport.view() != view_) return;
    QColor colour = theme().highlight;
    colour.setAlpha(210);
    paint_wires(painter, viewport, outline_, colour, 1.5);
}

} // namespace mortise
