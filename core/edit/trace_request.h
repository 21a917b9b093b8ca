#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace mortise {

/// What the `rt` command asks of a window.
struct TraceRequest {
    enum class Action : std::uint8_t {
        start,
        cancel, ///< stops tracing, and leaves what is done on the screen
        close,
        save,
    };

    Action action = Action::start;
    /// rt's flags. The viewport gives the size, and the theme the background unless they do.
    std::vector<std::string> flags = {};
    bool live = false;     ///< it starts again at each change
    std::string path = {}; ///< to save to
};

} // namespace mortise
