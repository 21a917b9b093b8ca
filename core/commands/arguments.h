#pragma once

// Reading the kinds of argument that several commands have. Each `take_` removes a flag and its
// value, gives nothing if the flag is absent, and throws UsageError if the value is wrong.

#include "mortise/commands/command.h"
#include "mortise/edit/overlap_free.h"

#include <optional>
#include <string>
#include <string_view>

namespace mortise {

std::optional<std::string> take_word(Call& call, std::string_view flag);
std::optional<int> take_integer(Call& call, std::string_view flag, int least, int most);
/// Multiplied by `unit`.
std::optional<Vec3> take_vector(Call& call, std::string_view flag, double unit = 1);

/// `-B`, `-t DEPTH` and `--max-time SECONDS`. Nothing without -B.
std::optional<PartingOptions> take_parting_flags(Call& call);

/// Throws UsageError for a word that looks like an option, and is no name or path.
void refuse_options(const Call& call);

/// Throws Error for a point that is further from the origin than a view can show.
Vec3 checked_point(const Vec3& point);

} // namespace mortise
