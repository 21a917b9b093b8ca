#pragma once

#include <string_view>

namespace mortise {

/// A function of one of the modules that hold the use of a large library. They lie beside the
/// program or libmortise, in ../lib/mortise from there, or in the folder that MORTISE_MODULES
/// names, and stay loaded. Throws an Error that says what `purpose` needs.
void* module_function(std::string_view module, const char* function, std::string_view purpose);

} // namespace mortise
