#pragma once

// 3MF and glTF. Their libraries would slow the start of every command, so a module holds them.

#include "mortise/io/mesh/loose_model.h"
#include "mortise/io/module.h"

#include <string_view>

namespace mortise {

/// Each throws Error. What is written is in millimetres, with points that floats can hold.
struct Packages {
    LooseModel (*read_3mf)(std::string_view bytes);
    std::string (*write_3mf)(const LooseModel& model);
    std::string (*write_gltf)(const LooseModel& model, bool binary);
};

extern "C" const Packages* mortise_packages_1();

/// Throws Error if the module cannot be loaded.
inline const Packages& packages() {
    return *reinterpret_cast<decltype(&mortise_packages_1)>(
        module_function("mortise-packages.so", "mortise_packages_1", "3MF and glTF"))();
}

// Within the module.
LooseModel read_3mf(std::string_view bytes);
std::string write_3mf(const LooseModel& model);
std::string write_gltf(const LooseModel& model, bool binary);

} // namespace mortise
