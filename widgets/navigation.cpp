#include "mortise/widgets/navigation.h"

namespace mortise {
namespace {

struct Binding {
    MousePreset preset;
    Qt::MouseButtons buttons;
    Qt::KeyboardModifiers modifiers;
    Motion motion;
};

constexpr Qt::MouseButtons left = Qt::LeftButton;
constexpr Qt::MouseButtons middle = Qt::MiddleButton;
constexpr Qt::MouseButtons right = Qt::RightButton;
constexpr Qt::KeyboardModifiers shift = Qt::ShiftModifier;
constexpr Qt::KeyboardModifiers control = Qt::ControlModifier;
constexpr Qt::KeyboardModifiers alt = Qt::AltModifier;

/// The first whose buttons and modifiers are all held applies.
constexpr auto bindings = std::to_array<Binding>({
    {MousePreset::mortise, left, control, Motion::box},
    {MousePreset::mortise, left, shift, Motion::pan},
    {MousePreset::mortise, left, {}, Motion::orbit},
    {MousePreset::mortise, middle, shift, Motion::pan},
    {MousePreset::mortise, middle, {}, Motion::orbit},
    {MousePreset::mortise, right, {}, Motion::pan},

    {MousePreset::blender, middle, shift, Motion::pan},
    {MousePreset::blender, middle, control, Motion::zoom},
    {MousePreset::blender, middle, {}, Motion::orbit},
    {MousePreset::blender, left, alt | shift, Motion::pan},
    {MousePreset::blender, left, alt | control, Motion::zoom},
    {MousePreset::blender, left, alt, Motion::orbit},
    {MousePreset::blender, left, {}, Motion::box},

    {MousePreset::fusion, middle, shift | control, Motion::zoom},
    {MousePreset::fusion, middle, shift, Motion::orbit},
    {MousePreset::fusion, middle, {}, Motion::pan},
    {MousePreset::fusion, left, {}, Motion::box},

    {MousePreset::freecad, middle | left, {}, Motion::orbit},
    {MousePreset::freecad, middle | right, {}, Motion::orbit},
    {MousePreset::freecad, middle, {}, Motion::pan},
    {MousePreset::freecad, right, shift | control, Motion::zoom},
    {MousePreset::freecad, right, shift, Motion::orbit},
    {MousePreset::freecad, right, control, Motion::pan},
    {MousePreset::freecad, left, {}, Motion::box},
});

const char* button_hint(MousePreset preset) {
    switch (preset) {
    case MousePreset::blender:
        return "Middle-drag to orbit, with Shift to pan";
    case MousePreset::fusion:
        return "Middle-drag to pan, with Shift to orbit";
    case MousePreset::freecad:
        return "Middle-drag to pan, with left too to orbit";
    default:
        return "Drag to orbit  ·  Right-drag to pan";
    }
}

} // namespace

Motion drag_motion(MousePreset preset, Qt::MouseButtons buttons, Qt::KeyboardModifiers modifiers) {
    for (const Binding& binding : bindings)
        if (binding.preset == preset && (buttons & binding.buttons) == binding.buttons &&
            (modifiers & binding.modifiers) == binding.modifiers)
            return binding.motion;
    return Motion::none;
}

Motion swipe_motion(MousePreset preset, Qt::KeyboardModifiers modifiers) {
    // Some systems send a pinch as a scroll with Ctrl.
    if (modifiers & control) return Motion::zoom;
    const bool orbits = drag_motion(preset, middle, {}) == Motion::orbit;
    return orbits != modifiers.testFlag(Qt::ShiftModifier) ? Motion::orbit : Motion::pan;
}

QString navigation_hint(const Editor& editor) {
    if (!editor.preferences->trackpad)
        return button_hint(*editor.mouse) + QString("  ·  Scroll to zoom");
    return swipe_motion(*editor.mouse, {}) == Motion::orbit
               ? "Two fingers orbit, with Shift pan, with Ctrl zoom"
               : "Two fingers pan, with Shift orbit, with Ctrl zoom";
}

} // namespace mortise
