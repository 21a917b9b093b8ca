#include "mortise/model/path_steps.h"

#include <algorithm>
#include <unordered_map>

namespace mortise {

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
    return find_member(combination, name) == member ? name : member_steps(combination)[member];
}

std::optional<std::size_t> find_member(const Combination& combination, std::string_view step) {
    const SharedVector<Member>& members = combination.members;
    if (const Member* named = std::ranges::find(members, step, &Member::name);
        named != members.end())
        return named - members.begin();
    if (without_number(step) == step) return std::nullopt;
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
