#include "mortise/edit/display_follower.h"

#include "mortise/model/hierarchy.h"
#include "mortise/model/path_steps.h"

#include <algorithm>
#include <array>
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

/// What has become of the steps to repeated members, where they differ; empty for one that is gone.
std::map<std::string, std::string> renumbered_steps(const Combination& before,
                                                    const Combination& after) {
    std::map<std::string_view, std::array<int, 2>> counts;
    for (const Member& member : before.members) ++counts[member.name][0];
    for (const Member& member : after.members) ++counts[member.name][1];
    const auto is_unsure = [&](const Member& member) {
        const auto [was, is] = counts[member.name];
        return was != is && std::max(was, is) > 1;
    };
    // An arc that has not been touched still shares its matrix.
    std::multimap<std::pair<std::string_view, const Mat4*>, std::string> new_steps;
    const std::vector<std::string> steps = member_steps(after);
    for (std::size_t index = 0; index < steps.size(); ++index)
        if (const Member& member = after.members[index]; is_unsure(member))
            new_steps.insert({{member.name, member.stored_matrix.get()}, steps[index]});

    std::map<std::string, std::string> changed;
    const std::vector<std::string> old_steps = member_steps(before);
    for (std::size_t index = 0; index < old_steps.size(); ++index) {
        const Member& member = before.members[index];
        if (!is_unsure(member)) continue;
        const auto [first, last] = new_steps.equal_range({member.name, member.stored_matrix.get()});
        const std::string step = first == last ? "" : new_steps.extract(first).mapped();
        if (step != old_steps[index]) changed[old_steps[index]] = step;
    }
    return changed;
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
    for (const Change& change : changes) {
        follow_renumbering(change);
        hand_over(change);
    }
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

void DisplayFollower::follow_renumbering(const Change& change) {
    const std::span<const Member> old_list = members_of(change.before);
    const std::span<const Member> new_list = members_of(change.after);
    // Members that come or go at the end of a list leave the others their numbers.
    if (old_list.empty() || new_list.empty() || old_list.size() == new_list.size() ||
        old_list.data() == new_list.data())
        return;
    const std::map<std::string, std::string> changed =
        renumbered_steps(*change.before->combination(), *change.after->combination());
    if (changed.empty()) return;
    const auto renumbered = [&](const std::string& path) {
        std::vector<std::string> steps = split_path(path);
        for (std::size_t at = 1; at < steps.size(); ++at) {
            const auto step = changed.find(steps[at]);
            const std::string& parent = steps[at - 1];
            if (step == changed.end() ||
                (parent != change.name() && without_number(parent) != change.name()))
                continue;
            if (step->second.empty()) return std::string();
            steps[at] = step->second;
        }
        return join_path(steps);
    };
    editor_.display.update([&](DisplayList& list) {
        list.forget([&](const std::string& path) { return renumbered(path).empty(); });
        list.rename(renumbered);
    });
    editor_.selection.update([&](Selection& paths) {
        std::ranges::transform(paths, paths.begin(), renumbered);
        std::erase(paths, "");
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
