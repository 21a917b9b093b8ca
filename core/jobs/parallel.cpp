#include "mortise/jobs/parallel.h"

#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#ifdef __SANITIZE_THREAD__
#include <future>
#endif

namespace mortise {
namespace {

using Step = std::function<void(std::size_t index, std::size_t worker)>;

bool has_threads = true;

#ifdef __SANITIZE_THREAD__

// The thread sanitizer cannot see how Debian's TBB synchronises, and would report every loop.
void run_in_parallel(std::size_t count, const Step& step) {
    std::atomic<std::size_t> next = 0;
    const auto run = [&](std::size_t worker) {
        for (std::size_t index = next++; index < count; index = next++) step(index, worker);
    };
    std::future<void> other = std::async(std::launch::async, run, 1);
    run(0);
    other.get();
}

#else

void run_in_parallel(std::size_t count, const Step& step) {
    const auto run = [&](std::size_t index) {
        step(index, static_cast<std::size_t>(tbb::this_task_arena::current_thread_index()));
    };
    // A loop bound to an outer one would return half done, and silently, when that one fails.
    tbb::task_group_context context(tbb::task_group_context::isolated);
    // While it waits, the calling thread must not start on some long, unrelated task.
    tbb::this_task_arena::isolate(
        [&] { tbb::parallel_for(std::size_t{0}, count, run, tbb::simple_partitioner(), context); });
}

#endif

} // namespace

std::size_t worker_count() {
    // One more than the arena's concurrency: an arena of one thread may still have two slots.
    return has_threads ? static_cast<std::size_t>(tbb::this_task_arena::max_concurrency()) + 1 : 1;
}

void give_up_threads() {
    has_threads = false;
}

void detail::run_chunks(std::size_t items, std::size_t chunk_size,
                        const std::function<void(const Chunk&)>& work) {
    const auto step = [&](std::size_t index, std::size_t worker) {
        work({index, index * chunk_size, std::min(items, (index + 1) * chunk_size), worker});
    };
    const std::size_t count = chunk_count(items, chunk_size);
    if (has_threads) return run_in_parallel(count, std::ref(step));
    for (std::size_t index = 0; index < count; ++index) step(index, 0);
}

} // namespace mortise
