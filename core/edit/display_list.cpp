#include "mortise/edit/display_list.h"

#include <algorithm>
#include <utility>

namespace mortise {
namespace {

std::string_view parent_of(std::string_view path) {
    const std::size_t slash = path.rfind('/');
    return path.substr(0, slash == std::string_view::npos ? 0 : slash);
}

/// The entries strictly below `path`. They are adjacent, and '0' is the character after '/'.
template <class Entries> auto below(Entries& entries, const std::string& path) {
    return std::pair(entries.lower_bound(path + '/'), entries.lower_bound(path + '0'));
}

} // namespace

std::string full_path(std::string_view name_or_path) {
    std::string path = "/";
    for (const char letter : name_or_path)
        if (letter != '/' || path.back() != '/') path += letter;
    if (path.size() > 1 && path.back() == '/') path.pop_back();
    return path;
}

bool is_within(std::string_view path, std::string_view ancestor) {
    return path.starts_with(ancestor) &&
           (path.size() == ancestor.size() || path[ancestor.size()] == '/');
}

void DisplayList::forget_within(const std::string& path) {
    const auto [first, last] = below(entries_, path);
    entries_.erase(first, last);
    entries_.erase(path);
}

void DisplayList::show(const std::string& path, DisplayStyle style) {
    forget_within(path);
    if (style_of(path) != style) entries_[path] = style;
}

void DisplayList::erase(const std::string& path) {
    forget_within(path);
    if (style_of(path)) entries_[path] = std::nullopt;
}

void DisplayList::restyle(DisplayStyle style) {
    for (auto& [path, old] : entries_)
        if (old) old = style;
}

void DisplayList::forget(const std::function<bool(const std::string&)>& gone) {
    std::erase_if(entries_, [&](const auto& entry) { return gone(entry.first); });
}

void DisplayList::rename(const std::function<std::string(const std::string&)>& renamed) {
    for (const auto& [path, style] : std::exchange(entries_, {})) entries_[renamed(path)] = style;
}

bool DisplayList::any_shown(const std::function<bool(const std::string&)>& test) const {
    return std::ranges::any_of(
        entries_, [&](const auto& entry) { return entry.second && test(entry.first); });
}

std::optional<DisplayStyle> DisplayList::style_of(std::string_view path) const {
    for (; !path.empty(); path = parent_of(path))
        if (const auto found = entries_.find(path); found != entries_.end()) return found->second;
    return std::nullopt;
}

std::optional<DisplayStyle> DisplayList::common_style() const {
    std::optional<DisplayStyle> common;
    for (const auto& [path, style] : entries_) {
        if (!style) continue;
        if (common && common != style) return std::nullopt;
        common = style;
    }
    return common;
}

bool DisplayList::partly_shown(const std::string& path) const {
    const bool shown = style_of(path).has_value();
    const auto [first, last] = below(entries_, path);
    return std::any_of(first, last,
                       [&](const auto& entry) { return entry.second.has_value() != shown; });
}

std::vector<std::string> DisplayList::shown() const {
    std::vector<std::string> paths;
    for (const auto& [path, style] : entries_)
        if (style) paths.push_back(path);
    return paths;
}

std::vector<std::string> DisplayList::roots() const {
    std::vector<std::string> paths = shown();
    std::erase_if(paths, [&](std::string_view path) {
        while (!(path = parent_of(path)).empty())
            if (entries_.contains(path)) return true;
        return false;
    });
    return paths;
}

std::vector<std::string> DisplayList::erased() const {
    std::vector<std::string> paths;
    for (const auto& [path, style] : entries_)
        if (!style) paths.push_back(path);
    return paths;
}

} // namespace mortise
