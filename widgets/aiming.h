#pragma once

// Between the mouse and the world, for tools.

#include "mortise/render/snap.h"
#include "mortise/render/surface_pick.h"
#include "mortise/widgets/tool.h"

#include <optional>

class QColor;
class QPolygonF;

namespace mortise {

/// In pixels: how near the cursor, or a thing that moves, must come in order to snap.
inline constexpr double snap_reach = 8;

Sight sight_of(const Pointer& pointer);
/// The millimetres in a logical pixel, at the depth of a point.
double pixel_at(const Viewport& viewport, const Vec3& point);
/// Whether it is to snap: as the preference says, or with Ctrl the other way.
bool snaps(const Pointer& pointer, const Editor& editor);
/// To a round length if it snaps, and otherwise to no more digits than a pixel can tell.
double rounded(double length, double pixel, double unit, bool snapping);

/// How far along a line the cursor is. Seen end on, the line is taken to run up the screen.
double aim_along(const Pointer& pointer, const Vec3& origin, const Vec3& direction);
/// Where the cursor is on a plane. Nothing if that is edge on, or behind the eye.
std::optional<Vec3> aim_on(const Pointer& pointer, const Vec3& origin, const Vec3& normal);

/// Empty if some of it is behind the eye.
QPolygonF on_screen(const Viewport& viewport, const std::vector<Vec3>& points);
void paint_wires(QPainter& painter, const Viewport& viewport, const Wireframe& wires,
                 const QColor& colour, double width, const Mat4& motion = Mat4::Identity());
void paint_selection_box(QPainter& painter, const QRectF& box);
/// A sign for its kind, and a word.
void paint_landmark(QPainter& painter, const Viewport& viewport, const Landmark& mark,
                    const QString& word = {});

} // namespace mortise
