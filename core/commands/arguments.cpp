#include "mortise/commands/arguments.h"

#include "mortise/model/hierarchy.h"

#include <fmt/core.h>

#include <algorithm>

namespace mortise {

std::optional<std::string> take_word(Call& call, std::string_view flag) {
    const auto found = std::ranges::find(call.arguments, flag);
    if (found == call.arguments.end()) return std::nullopt;
    if (found + 1 == call.arguments.end() || found[1].empty())
        throw UsageError(fmt::format("{} needs a value", flag));
    std::string word = std::move(found[1]);
    call.arguments.erase(found, found + 2);
    return word;
}

std::optional<int> take_integer(Call& call, std::string_view flag, int least, int most) {
    const std::optional<std::string> word = take_word(call, flag);
    if (!word) return std::nullopt;
    return Call{call.interpreter, call.editor, call.name, {*word}}.integer(0, least, most);
}

std::optional<Vec3> take_vector(Call& call, std::string_view flag, double unit) {
    const std::vector<double> numbers = call.take_numbers(flag, 3);
    if (numbers.empty()) return std::nullopt;
    return Vec3(numbers.data()) * unit;
}

std::optional<PartingOptions> take_parting_flags(Call& call) {
    const std::vector<double> depth = call.take_numbers("-t", 1);
    const std::vector<double> seconds = call.take_numbers("--max-time", 1);
    if (!call.take_flag("-B")) {
        if (!depth.empty() || !seconds.empty()) throw UsageError("-t and --max-time go with -B");
        return std::nullopt;
    }
    if (!depth.empty() && depth[0] <= 0) throw UsageError("the depth must be more than zero");
    if (!seconds.empty() && seconds[0] < 0) throw UsageError("the time cannot be negative");
    return PartingOptions{depth.empty() ? 0 : depth[0] * call.unit(),
                          seconds.empty() ? Bounds::infinity : seconds[0]};
}

void refuse_options(const Call& call) {
    for (const std::string& word : call.arguments)
        if (word.size() > 1 && word.starts_with('-') && !object_at(call.database(), word))
            throw UsageError("there is no option " + word);
}

Vec3 checked_point(const Vec3& point) {
    if (!(point.norm() <= View::largest_size)) throw Error("the point is too far away");
    return point;
}

} // namespace mortise
