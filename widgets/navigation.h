#pragma once

// How the mouse and the trackpad move the view, in each preset.

#include "mortise/edit/editor.h"

#include <QString>
#include <Qt>

namespace mortise {

enum class Motion : std::uint8_t { none, orbit, pan, zoom, box };

/// What a drag does that no tool has taken.
Motion drag_motion(MousePreset preset, Qt::MouseButtons buttons, Qt::KeyboardModifiers modifiers);
/// What two fingers do on a trackpad.
Motion swipe_motion(MousePreset preset, Qt::KeyboardModifiers modifiers);

/// How to orbit, pan and zoom, for the status bar.
QString navigation_hint(const Editor& editor);

} // namespace mortise
