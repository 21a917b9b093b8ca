#include "mortise/widgets/workbench.h"

#include "mortise/math/text.h"

namespace mortise {

std::string command_on(std::string command, const std::vector<std::string>& paths) {
    // With its slash, a path is never taken for an option, a pattern, or a name to search for.
    for (const std::string& path : paths) (command += ' ') += quote_word(path);
    return command;
}

std::string drawing_command(DisplayStyle style) {
    if (style.mode == DisplayMode::wireframe) return "e";
    // In the order of the modes.
    constexpr std::array options{"", " -w", " -h", " -flat", "", " -x"};
    return std::string("ev") + options[static_cast<std::size_t>(style.mode)] +
           (style.whiskers ? " -n" : "");
}

std::string drawing_command(const Editor& editor) {
    return drawing_command(editor.display->common_style().value_or(DisplayStyle{}));
}

std::string show_all_command(const Editor& editor) {
    return drawing_command(editor) + " {*}[tops -n]";
}

std::string turning_command(const Editor& editor, const std::string& turn) {
    return editor.view_is_fitted() ? turn + "; autoview" : turn;
}

} // namespace mortise
