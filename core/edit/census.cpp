#include "mortise/edit/census.h"

#include "mortise/model/hierarchy.h"
#include "mortise/model/words.h"

#include <fnmatch.h>

#include <algorithm>
#include <ranges>

namespace mortise {

Census::Census(Database database, std::span<const std::string> shown, const Progress& progress)
    : database_(std::move(database)), tops_(default_objects(database_)) {
    for (std::string& name : mortise::tops(database_)) tops_.push_back(std::move(name));
    tops_.insert(tops_.end(), shown.begin(), shown.end());
    std::ranges::sort(tops_);
    tops_.erase(std::unique(tops_.begin(), tops_.end()), tops_.end());

    numbers_.reserve(database_.size());
    for (const ObjectPtr& object : database_.objects()) {
        numbers_.emplace(object->name(), entries_.size());
        entries_.push_back({object.get(), to_lower(object->name())});
    }
    for (Entry& holder : entries_) {
        progress.check();
        if (!holder.object->combination()) continue;
        for (const Member& member : holder.object->combination()->members)
            if (const auto found = numbers_.find(member.name); found != numbers_.end()) {
                holder.members.push_back(found->second);
                ++entries_[found->second].uses;
            }
    }
    count_instances();
    std::vector<bool> reached(entries_.size());
    find_holders(shown, reached);
    find_holders(tops_, reached);
}

void Census::count_instances() {
    // Each object hands its count down once all its users have; a cycle thus adds nothing.
    std::vector<std::size_t> waiting;
    std::vector<Index> ready;
    for (Entry& each : entries_) {
        if (each.uses == 0) {
            each.instances = 1;
            ready.push_back(waiting.size());
        }
        waiting.push_back(each.uses);
    }
    for (std::size_t next = 0; next < ready.size(); ++next)
        for (const Entry& holder = entries_[ready[next]]; const Index member : holder.members) {
            entries_[member].instances += holder.instances;
            if (--waiting[member] == 0) ready.push_back(member);
        }
    for (Entry& each : entries_) each.instances = std::max(each.instances, double(each.uses));
}

void Census::find_holders(std::span<const std::string> roots, std::vector<bool>& reached) {
    std::vector<Index> queue;
    const auto reach = [&](Index number, Index holder) {
        if (reached[number]) return;
        reached[number] = true;
        entries_[number].holder = holder;
        queue.push_back(number);
    };
    for (const std::string& root : roots)
        if (const auto found = numbers_.find(root); found != numbers_.end())
            reach(found->second, no_index);
    // The queue grows meanwhile.
    for (std::size_t next = 0; next < queue.size();)
        for (const Index holder = queue[next++]; const Index member : entries_[holder].members)
            reach(member, holder);
}

const Census::Entry& Census::entry(std::string_view name) const {
    static const Entry unknown;
    const auto found = numbers_.find(name);
    return found == numbers_.end() ? unknown : entries_[found->second];
}

std::string Census::path_to(std::string_view name) const {
    std::vector<std::string> names{std::string(name)};
    for (Index above = entry(name).holder; above != no_index; above = entries_[above].holder)
        names.push_back(entries_[above].object->name());
    std::ranges::reverse(names);
    return join_path(names);
}

std::vector<std::string> Census::search(std::string_view text, std::size_t most) const {
    const std::string wanted = to_lower(trimmed(text));
    const bool is_pattern = wanted.find_first_of("*?") != std::string::npos;
    std::vector<std::string_view> words;
    for (const auto word : std::views::split(wanted, ' '))
        words.emplace_back(word.begin(), word.end());
    const auto matches = [&](const std::string& name) {
        if (is_pattern) return fnmatch(wanted.c_str(), name.c_str(), 0) == 0;
        return std::ranges::all_of(
            words, [&](std::string_view word) { return name.find(word) != std::string::npos; });
    };
    std::vector<std::string> names;
    for (auto each = entries_.begin(); each != entries_.end() && names.size() < most; ++each)
        if (matches(each->lower_name) && !each->object->hidden())
            names.push_back(each->object->name());
    return names;
}

bool outline_differs(const Database& before, const Database& after) {
    return std::ranges::any_of(after.changes_since(before), [](const Change& change) {
        if (!change.before || !change.after) return true;
        const Object& old = *change.before;
        const Object& now = *change.after;
        if (old.body().code != now.body().code || old.hidden() != now.hidden() ||
            old.attributes() != now.attributes() || old.body().damage != now.body().damage)
            return true;
        if (!old.combination() || !now.combination()) return references(old) != references(now);
        return old.combination()->tokens != now.combination()->tokens ||
               !std::ranges::equal(old.combination()->members, now.combination()->members, {},
                                   &Member::name, &Member::name);
    });
}

} // namespace mortise
