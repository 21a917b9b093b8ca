#pragma once

#include "terminal.h"

#include <span>
#include <string>

namespace mortise {

/// `mortise -c`: runs the command in `words`, or else standard input, on a database file.
/// Throws Error if the file cannot be read, made or saved.
ExitStatus run_batch(const std::string& path, std::span<const std::string> words);

} // namespace mortise
