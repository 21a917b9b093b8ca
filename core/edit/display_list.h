#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace mortise {

// A path names one instance of an object, from a top of the picture down: /all/cab/door.r

/// The path that a user means by `cab`, `all/cab` or `/all/cab/`.
std::string full_path(std::string_view name_or_path);

/// Whether `path` is `ancestor` or lies below it.
bool is_within(std::string_view path, std::string_view ancestor);

enum class DisplayMode : std::uint8_t {
    wireframe,           ///< the primitives, unevaluated
    evaluated_wireframe, ///< the edges of the evaluated faces
    hidden_line,         ///< the true edges that can be seen
    flat,                ///< each facet in one shade
    shaded,              ///< smooth across the facets of a surface
    xray,                ///< shaded, and seen through
};

struct DisplayStyle {
    DisplayMode mode = DisplayMode::shaded;
    bool whiskers = false; ///< a normal stands on each evaluated face

    bool operator==(const DisplayStyle&) const = default;
};

/// What is shown, and how. What is said of a path holds for all below it, until something else is
/// said of a longer path.
class DisplayList {
public:
    void show(const std::string& path, DisplayStyle style);
    void erase(const std::string& path);
    /// Gives one style to all that is shown.
    void restyle(DisplayStyle style);
    /// Forgets what was said of the paths for which `gone` holds.
    void forget(const std::function<bool(const std::string&)>& gone);

    /// Replaces each path by what `renamed` makes of it.
    void rename(const std::function<std::string(const std::string&)>& renamed);

    /// Nothing, if the path is not shown.
    std::optional<DisplayStyle> style_of(std::string_view path) const;
    /// The style of all that is shown, if it has just one.
    std::optional<DisplayStyle> common_style() const;
    /// Whether something below `path` is shown while `path` is not, or the other way round.
    bool partly_shown(const std::string& path) const;

    /// The paths that were asked for, in order of name.
    std::vector<std::string> shown() const;
    /// Those of them that lie below no other: expanding these gives everything once.
    std::vector<std::string> roots() const;
    /// The paths that were erased from within something shown.
    std::vector<std::string> erased() const;

    /// Whether any of the shown paths passes the test.
    bool any_shown(const std::function<bool(const std::string&)>& test) const;
    bool empty() const { return entries_.empty(); }
    bool operator==(const DisplayList&) const = default;

private:
    void forget_within(const std::string& path);

    /// An entry without a style hides part of what a shorter path shows.
    std::map<std::string, std::optional<DisplayStyle>, std::less<>> entries_;
};

} // namespace mortise
