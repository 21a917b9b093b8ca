#pragma once

#include <string>

namespace CLI {
class App;
}

namespace mortise {

/// The page of section 1, in roff, from the definition of the command line.
std::string manual_page(const CLI::App& app);

} // namespace mortise
