#pragma once

#include "mortise/edit/editor.h"

namespace mortise::debugger {

/// Writes the frames and the animation that a request asks for, as a job, and returns when they are
/// done. They look from where the editor's view does. It needs a QGuiApplication for its fonts, but
/// no display. Throws Error, or Cancelled.
void write_pictures(Editor& editor, const ExplainRequest& request);

} // namespace mortise::debugger
