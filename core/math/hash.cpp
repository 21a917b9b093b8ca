#include "mortise/math/hash.h"

#include <xxhash.h>

namespace mortise {

Hasher& Hasher::add_bytes(const void* data, std::size_t size) {
    constexpr std::size_t most_pending = 1U << 16U;
    pending_.append(static_cast<const char*>(data), size);
    if (pending_.size() > most_pending) {
        const Hash so_far = digest();
        pending_.assign(reinterpret_cast<const char*>(&so_far), sizeof so_far);
    }
    return *this;
}

Hash Hasher::digest() const {
    const XXH128_hash_t hash = XXH3_128bits(pending_.data(), pending_.size());
    return {hash.high64, hash.low64};
}

} // namespace mortise
