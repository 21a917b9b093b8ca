#pragma once

#include <cstddef>
#include <functional>

namespace mortise {

/// A part of a parallel loop. The parts do not depend on the number of threads, so results
/// gathered by `index` repeat exactly.
struct Chunk {
    std::size_t index = 0;
    std::size_t begin = 0;
    std::size_t end = 0;
    /// Below worker_count(). Chunks that start no parallel loop of their own never share it.
    std::size_t worker = 0;
};

std::size_t worker_count();

/// From now on all loops run on the thread that calls them, as they must after fork().
void give_up_threads();

inline std::size_t chunk_count(std::size_t items, std::size_t chunk_size) {
    return (items + chunk_size - 1) / chunk_size;
}

namespace detail {
void run_chunks(std::size_t items, std::size_t chunk_size,
                const std::function<void(const Chunk&)>& work);
}

/// Calls `work` for each chunk of [0, items), in parallel if there are several. Either all of them
/// run, or the exception that one of them threw is thrown here.
template <class Work> void for_each_chunk(std::size_t items, std::size_t chunk_size, Work&& work) {
    if (items > chunk_size)
        detail::run_chunks(items, chunk_size, std::ref(work));
    else if (items > 0)
        work(Chunk{.end = items});
}

/// The same, an item at a time.
template <class Work> void for_each_index(std::size_t items, std::size_t chunk_size, Work&& work) {
    for_each_chunk(items, chunk_size, [&](const Chunk& chunk) {
        for (std::size_t i = chunk.begin; i < chunk.end; ++i) work(i);
    });
}

} // namespace mortise
