#include "mortise/edit/display_follower.h"

#include "mortise/model/hierarchy.h"
#include "mortise/model/path_steps.h"

#include <algorithm>
#include <set>
#include <utility>

namespace mortise {
namespace {

bool is_rename(const Change& removal, const Change& addition) {
    if (removal.after || addition.before) return false;
    const Body& before = removal.before->body();
    const Body& after = addition.after->body();
    return before.primitive == after.primitive && before.combination == after.combination;
}

std::span<const Member> members_of(const ObjectPtr& object) {
    if (!object || !object->combination()) return {};
    return {object->combination()->members.begin(), object->combination()->members.end()};
}

std::set<std::string> names_of(std::span<const Member> members) {
    std::set<std::string> names;
    for (const Member& member : members) names.insert(member.name);
    return names;
}

} // namespace

DisplayFollower::DisplayFollower(Editor& editor)
    : editor_(editor), seen_(editor.document.database()),
      subscription_(editor.document.subscribe([this] { follow(); })) {}

void DisplayFollower::follow() {
    const Database before = std::exchange(seen_, editor_.document.database());
    if (editor_.display->empty()) return replaced_.clear();

    std::vector<Change> changes = seen_.changes_since(before);
    const auto removal = std::ranges::find(changes, nullptr, &Change::after);
    const auto addition = std::ranges::find(changes, nullptr, &Change::before);
    if (removal != changes.end() && addition != changes.end() && is_rename(*removal, *addition))
        return follow_rename(removal->name(), addition->name());

    // One step can make a region and the group that holds it; the members go first.
    std::ranges::stable_partition(
        changes, [](const Change& change) { return change.after && change.after->is_region(); });
    for (const Change& change : changes) hand_over(change);
}

void DisplayFollower::follow_rename(const std::string& from, const std::string& to) {
    const auto renamed = [&](const std::string& path) {
        std::vector<std::string> names = split_path(path);
        for (std::string& step : names)
            if (step == from || (without_number(step) == from && !seen_.contains(step)))
                step.replace(0, from.size(), to);
        return join_path(names);
    };
    editor_.display.change([&](DisplayList& list) { list.rename(renamed); });
    editor_.selection.update([&](Selection& paths) {
        for (std::string& path : paths) path = renamed(path);
    });
}

bool DisplayFollower::is_in_picture(const std::string& name) const {
    return editor_.display->any_shown([&](const std::string& path) {
        const ObjectPtr end = object_at(seen_, path);
        return end && !route(seen_, end->name(), name).empty();
    });
}

void DisplayFollower::hand_over(const Change& change) {
    // A long list usually changes at its end, and then shares the rest with its former self.
    const std::span<const Member> old_list = members_of(change.before);
    const std::span<const Member> new_list = members_of(change.after);
    const std::size_t same =
        old_list.data() == new_list.data() ? std::min(old_list.size(), new_list.size()) : 0;
    const std::set<std::string> before = names_of(old_list.subspan(same));
    const std::set<std::string> after = names_of(new_list.subspan(same));
    const auto show = [this](const std::string& name, DisplayStyle style) {
        editor_.display.change([&](DisplayList& list) { list.show(full_path(name), style); });
    };

    for (const std::string& member : before)
        if (!after.contains(member))
            if (const auto returning = replaced_.extract({change.name(), member}))
                show(member, returning.mapped());

    std::optional<bool> takes_over;
    for (const std::string& member : after) {
        const std::optional<DisplayStyle> style = editor_.display->style_of(full_path(member));
        if (!style || before.contains(member)) continue;
        if (!takes_over) {
            if (!change.before) show(change.name(), *style);
            takes_over = !change.before || is_in_picture(change.name());
        }
        if (!*takes_over) return;
        replaced_[{change.name(), member}] = *style;
        editor_.display.change([&](DisplayList& list) { list.erase(full_path(member)); });
    }
}

} // namespace mortise
