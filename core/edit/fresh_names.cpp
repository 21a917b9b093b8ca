#include "mortise/edit/fresh_names.h"

#include "mortise/math/text.h"
#include "mortise/model/hierarchy.h"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>

namespace mortise {

std::string_view stem_of(std::string_view name) {
    const bool has_ending = name.size() > 2 && name[name.size() - 2] == '.' &&
                            std::isalpha(static_cast<unsigned char>(name.back()));
    return has_ending ? name.substr(0, name.size() - 2) : name;
}

FreshNames::FreshNames(const Database& database) {
    for (const ObjectPtr& object : database.objects()) {
        taken_.insert(object->name());
        for (std::string& name : references(*object)) taken_.insert(std::move(name));
    }
}

std::string FreshNames::take(std::string wanted) {
    if (taken_.insert(wanted).second) return wanted;
    // Files do hold names with a slash, but a new one could not be part of a path.
    std::ranges::replace(wanted, '/', '_');
    constexpr std::size_t most_digits = 9;
    const std::string_view stem = stem_of(wanted);
    const std::size_t digits =
        std::min(stem.size() - (stem.find_last_not_of("0123456789") + 1), most_digits);
    const std::string before(stem.substr(0, stem.size() - digits));
    const std::string after = wanted.substr(stem.size());
    std::int64_t& number = last_numbers_[{before, after}];
    number = std::max(number, parse_integer(stem.substr(before.size())).value_or(1));
    while (true) {
        std::string name =
            fmt::format("{}{:0{}}{}", before, ++number, std::max<std::size_t>(digits, 1), after);
        if (taken_.insert(name).second) return name;
    }
}

} // namespace mortise
