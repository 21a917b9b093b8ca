#include "mortise/edit/restyle.h"

#include "mortise/model/hierarchy.h"

#include <algorithm>
#include <set>

namespace mortise {
namespace {

/// The path down to the first region on it.
std::string down_to_region(const Database& database, const std::string& path) {
    for (std::size_t end = path.find('/', 1); end != std::string::npos;
         end = path.find('/', end + 1)) {
        const ObjectPtr object = object_at(database, path.substr(0, end));
        if (object && object->is_region()) return path.substr(0, end);
    }
    return path;
}

/// Each path within the scope at which the list says something, or would have to. A path comes
/// before those below it.
std::set<std::string> places_within(const DisplayList& list, const Database& database,
                                    std::span<const std::string> paths) {
    std::set<std::string> entries;
    for (const std::vector<std::string>& some : {list.shown(), list.erased()})
        entries.insert(some.begin(), some.end());
    if (paths.empty()) return entries;

    std::set<std::string> places;
    for (const std::string& given : paths) {
        const std::string path = entries.contains(given) ? given : down_to_region(database, given);
        places.insert(path);
        places.insert(entries.lower_bound(path + '/'), entries.lower_bound(path + char('/' + 1)));
    }
    return places;
}

} // namespace

std::vector<DisplayStyle> styles_within(const DisplayList& list, const Database& database,
                                        std::span<const std::string> paths) {
    std::vector<DisplayStyle> styles;
    for (const std::string& path : places_within(list, database, paths)) {
        const std::optional<DisplayStyle> style = list.style_of(path);
        if (style && std::ranges::count(styles, *style) == 0) styles.push_back(*style);
    }
    return styles;
}

void restyle_within(DisplayList& list, const Database& database, std::span<const std::string> paths,
                    const std::function<void(DisplayStyle&)>& change) {
    const DisplayList before = list;
    for (const std::string& path : places_within(before, database, paths)) {
        if (std::optional<DisplayStyle> style = before.style_of(path)) {
            change(*style);
            list.show(path, *style);
        } else {
            list.erase(path);
        }
    }
}

} // namespace mortise
