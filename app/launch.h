#pragma once

#include "terminal.h"

#include <string>

namespace mortise {

struct EditorRequest {
    std::string file;   ///< empty for the example
    std::string script; ///< Tcl, or the name of a file that holds some
};

/// Opens the editor, and returns when it is closed. Throws Error if the file cannot be read or the
/// display will not do.
ExitStatus run_editor(const EditorRequest& request);

} // namespace mortise
