#include "mortise/model/path_steps.h"

#include "mortise/math/text.h"

#include <algorithm>
#include <unordered_map>

namespace mortise {
namespace {

/// Whether the numbers of this name's repeats may have gaps.
bool has_namesake(const Combination& combination, std::string_view name) {
    return std::ranges::any_of(combination.members, [&](const Member& member) {
        return member.name.size() > name.size() && without_number(member.name) == name;
    });
}

} // namespace

std::vector<std::string> member_steps(const Combination& combination) {
    constexpr std::size_t unseen = SIZE_MAX;
    std::unordered_map<std::string_view, std::size_t> last_numbers;
    for (const Member& member : combination.members) last_numbers.emplace(member.name, unseen);
    std::vector<std::string> steps;
    steps.reserve(combination.members.size());
    for (const Member& member : combination.members) {
        std::size_t& number = last_numbers[member.name];
        std::string& step = steps.emplace_back(member.name);
        if (number == unseen)
            number = 0;
        else
            while (last_numbers.contains(step)) step = member.name + '@' + std::to_string(++number);
    }
    return steps;
}

std::string member_step(const Combination& combination, std::size_t member) {
    const std::string& name = combination.members[member].name;
    const Member* first = combination.members.begin();
    const auto earlier = std::ranges::count(first, first + member, name, &Member::name);
    if (earlier == 0) return name;
    return has_namesake(combination, name) ? member_steps(combination)[member]
                                           : name + '@' + std::to_string(earlier);
}

std::optional<std::size_t> find_member(const Combination& combination, std::string_view step) {
    const SharedVector<Member>& members = combination.members;
    if (const Member* named = std::ranges::find(members, step, &Member::name);
        named != members.end())
        return named - members.begin();
    const std::string_view name = without_number(step);
    if (name == step || step[name.size() + 1] == '0') return std::nullopt;
    if (!has_namesake(combination, name)) {
        std::int64_t earlier = parse_integer(step.substr(name.size() + 1)).value_or(-1);
        for (std::size_t member = 0; member < members.size(); ++member)
            if (members[member].name == name && earlier-- == 0) return member;
        return std::nullopt;
    }
    const std::vector<std::string> steps = member_steps(combination);
    const auto found = std::ranges::find(steps, step);
    if (found == steps.end()) return std::nullopt;
    return found - steps.begin();
}

std::string_view without_number(std::string_view step) {
    const std::size_t sign = step.find_last_not_of("0123456789");
    const bool numbered =
        sign != std::string_view::npos && step[sign] == '@' && sign + 1 < step.size();
    return numbered ? step.substr(0, sign) : step;
}

} // namespace mortise
