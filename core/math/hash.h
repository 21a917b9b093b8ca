#pragma once

#include <compare>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <string>
#include <string_view>
#include <type_traits>

namespace mortise {

/// A digest of content, wide enough that equal digests stand for equal content.
struct Hash {
    std::uint64_t high = 0;
    std::uint64_t low = 0;

    auto operator<=>(const Hash&) const = default;
};

/// Digests the values it is given, in order.
class Hasher {
public:
    Hasher& add_bytes(const void* data, std::size_t size);

    template <class Number>
        requires std::is_arithmetic_v<Number> || std::is_enum_v<Number>
    Hasher& add(Number number) {
        return add_bytes(&number, sizeof number);
    }
    Hasher& add(const Hash& hash) { return add(hash.high).add(hash.low); }
    Hasher& add(std::string_view text) {
        return add(text.size()).add_bytes(text.data(), text.size());
    }

    Hash digest() const;

private:
    std::string pending_;
};

} // namespace mortise

template <> struct std::hash<mortise::Hash> {
    std::size_t operator()(const mortise::Hash& hash) const noexcept { return hash.low; }
};
