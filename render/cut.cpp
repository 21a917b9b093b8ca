#include "mortise/render/cut.h"

#include "mortise/math/transform.h"
#include "mortise/render/slice.h"

#include <cmath>

namespace mortise {
namespace {

bool straddles(const Bounds& box, const Plane& plane) {
    if (!box.finite()) return !box.empty();
    return std::abs(plane.distance(box.centre())) <=
           plane.normal.cwiseAbs().dot(box.max - box.min) / 2;
}

Cutaway::Cap cap_of(const DrawingPtr& drawing, const Plane& plane) {
    const Slice section = slice(*drawing->boundary, plane);
    Bounds box;
    for (const auto& [from, to] : section.outline) {
        box.add(from);
        box.add(to);
    }
    Geometry outline = geometry_within(box);
    for (const auto& ends : section.outline)
        for (const Vec3& end : ends) outline.indices.push_back(add_vertex(outline, end));
    Geometry surface = geometry_within(box);
    if (drawing->is_opaque()) {
        for (const Vec3& point : section.points) add_vertex(surface, point, plane.normal);
        for (const Triangle& triangle : section.triangles)
            add_triangle(surface, triangle, drawing->mirrored);
    }
    return {drawing, shared(std::move(surface)), shared(std::move(outline))};
}

} // namespace

Cutaway cut_through(const Picture& picture, const std::optional<Plane>& section,
                    const Cutaway& previous, const Progress& progress) {
    Cutaway cut;
    if (!section) return cut;
    // A power of two, so that most edits leave the plane, and with it the caps, as they are.
    const double size = picture.subject.diagonal();
    const Plane plane{section->normal,
                      section->offset - (size > 0 ? std::ldexp(1.0, std::ilogb(size) - 18) : 0)};
    cut.plane = plane;

    DrawListBuilder caps;
    DrawListBuilder outlines;
    for (Index part = 0; part < picture.drawings.size(); ++part) {
        const DrawingPtr& drawing = picture.drawings[part];
        const RegionInstance& region = picture.scene->regions[part];
        if (!drawing->boundary || picture.roles[part] == Role::backdrop ||
            !straddles(region.bounds, plane))
            continue;
        progress.check();
        const Mat4& placement = region.world_from_region;
        const Plane own{placement.topLeftCorner<3, 3>().transpose() * plane.normal /
                            placement(3, 3),
                        -plane.distance(transform_point(placement, Vec3::Zero()))};
        Hasher key;
        key.add(reinterpret_cast<std::uintptr_t>(drawing.get())).add(own.offset);
        const auto [entry, is_new] =
            cut.made.try_emplace(key.add_bytes(own.normal.data(), sizeof(Vec3)).digest());
        if (is_new) {
            const auto known = previous.made.find(entry->first);
            entry->second = known == previous.made.end() ? cap_of(drawing, own) : known->second;
        }
        caps.add(entry->second.surface, placement, part);
        outlines.add(entry->second.outline, placement, part);
    }
    cut.caps = std::move(caps).finish();
    cut.outlines = std::move(outlines).finish();
    return cut;
}

} // namespace mortise
