#include "mortise/primitives/registry.h"

#include <algorithm>
#include <array>

namespace mortise {
namespace {

constexpr std::array<const PrimitiveType*, 0> types{};

template <class Key> const PrimitiveType* find_by(Key PrimitiveType::* member, const Key& key) {
    const auto found = std::ranges::find(types, key, member);
    return found == types.end() ? nullptr : *found;
}

} // namespace

std::span<const PrimitiveType* const> primitive_types() {
    return types;
}

const PrimitiveType* find_primitive_type(std::string_view name) {
    return find_by(&PrimitiveType::name, name);
}

const PrimitiveType* find_primitive_type(int minor_type) {
    return find_by(&PrimitiveType::minor_type, minor_type);
}

} // namespace mortise
