#pragma once

#include "mortise/render/held.h"

#include <QPolygonF>
#include <span>

class QPainter;

namespace mortise {

class Viewport;

/// The length of its arrows and the radius of its rings, in pixels.
inline constexpr double gizmo_arm = 78;

enum class GizmoMode : std::uint8_t {
    move, ///< with a primitive's main handles
    turn,
    scale,
    points, ///< all the other handles
};

/// A part of a gizmo that can be dragged, as one viewport shows it.
struct GizmoGrip {
    enum class Kind : std::uint8_t {
        handle,
        hub,     ///< slides in the plane that suits the thing best
        pad,     ///< slides across its axis
        arrow,   ///< slides along it
        stretch, ///< scales along it
        ring,    ///< turns about it
        hoop,    ///< scales alike in all directions
    };

    Kind kind;
    int axis = 0;
    QPolygonF shape = {};           ///< a point, a line, or for a pad an area
    const Handle* handle = nullptr; ///< of the held thing
    /// Where a handle is shown and which way it goes, which for a radius depends on the view.
    Vec3 place = Vec3::Zero();
    Vec3 direction = Vec3::Zero();
    bool is_behind = false; ///< further from the eye than the pivot is
};

/// In the order in which they take the mouse.
std::vector<GizmoGrip> grips_of(const Held& held, GizmoMode mode, const Viewport& viewport);
/// Null if there is none near.
const GizmoGrip* grip_at(std::span<const GizmoGrip> grips, const QPointF& place);
void paint_grips(QPainter& painter, std::span<const GizmoGrip> grips, const GizmoGrip* lit);
/// What dragging it does, in a few words.
QString purpose_of(const GizmoGrip& grip);

} // namespace mortise
