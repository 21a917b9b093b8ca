#include "mortise/boolean/evaluator.h"

#include "mortise/boolean/incremental.h"
#include "mortise/boolean/operands.h"
#include "mortise/jobs/parallel.h"
#include "mortise/math/error.h"

#include <algorithm>
#include <atomic>
#include <list>
#include <mutex>
#include <unordered_map>

namespace mortise {

namespace {

/// Smaller trees are evaluated whole faster than they could be spliced.
constexpr std::size_t fewest_leaves_to_splice = 12;

struct Known {
    std::shared_ptr<const CsgTree> tree;
    Evaluation evaluation;
};

} // namespace

/// Results by their content, and for each large region the one that it had last.
class Evaluator::Cache {
public:
    explicit Cache(std::size_t capacity) : capacity_(capacity) {}

    void count_evaluation() { ++evaluations_; }

    std::shared_ptr<const Known> find(const Hash& key) {
        const std::scoped_lock lock(mutex_);
        const auto found = index_.find(key);
        if (found == index_.end()) return nullptr;
        entries_.splice(entries_.begin(), entries_, found->second);
        found->second->last_use = evaluations_;
        return found->second->known;
    }

    void add(const Hash& key, const std::shared_ptr<const Known>& known) {
        constexpr std::size_t bytes_per_leaf = 256;
        const std::scoped_lock lock(mutex_);
        if (index_.contains(key)) return;
        entries_.push_front({key,
                             known,
                             memory_used(known->evaluation.boundary) +
                                 known->evaluation.mended.size() * sizeof(Bounds) +
                                 bytes_per_leaf * (known->tree->leaves.size() + 1),
                             {},
                             evaluations_});
        index_[key] = entries_.begin();
        used_ += entries_.front().bytes;
        while (used_ > capacity_ || (used_ > capacity_ / 8 && is_stale(entries_.back()))) {
            const Entry& oldest = entries_.back();
            for (const Hash& region : oldest.latest_for) latest_.erase(region);
            used_ -= oldest.bytes;
            index_.erase(oldest.key);
            entries_.pop_back();
        }
    }

    std::shared_ptr<const Known> latest(const Hash& region) {
        const std::scoped_lock lock(mutex_);
        const auto found = latest_.find(region);
        return found == latest_.end() ? nullptr : found->second->known;
    }

    void set_latest(const Hash& region, const Hash& key) {
        const std::scoped_lock lock(mutex_);
        const auto entry = index_.find(key);
        if (entry == index_.end()) return;
        if (const auto before = latest_.find(region); before != latest_.end())
            std::erase(before->second->latest_for, region);
        latest_[region] = entry->second;
        entry->second->latest_for.push_back(region);
    }

    std::size_t used() {
        const std::scoped_lock lock(mutex_);
        return used_;
    }

private:
    struct Entry {
        Hash key;
        std::shared_ptr<const Known> known;
        std::size_t bytes;
        std::vector<Hash> latest_for;
        std::uint64_t last_use;
    };

    /// Long work on a small model must not fill the room that is meant for a large one.
    bool is_stale(const Entry& entry) const { return evaluations_ - entry.last_use > 200; }

    std::atomic<std::uint64_t> evaluations_ = 0;
    std::mutex mutex_;
    std::size_t capacity_, used_ = 0;
    std::list<Entry> entries_; // the most recently used first
    std::unordered_map<Hash, std::list<Entry>::iterator> index_, latest_;
};

namespace {

/// One evaluation, and the region instances that wait for it.
struct Task {
    std::shared_ptr<const CsgTree> tree;
    std::vector<std::size_t> regions;
    bool unbounded = false;
    Mat4 tree_from_world = Mat4::Identity();
    Hash key = {};
    double facets = 0;
};

Hasher hasher_for(const Tolerance& tolerance) {
    return Hasher()
        .add(tolerance.absolute)
        .add(tolerance.relative)
        .add(tolerance.normal)
        .add(tolerance.distance);
}

Hash key_of(const Task& task, const EvaluateOptions& options) {
    Hasher hasher = hasher_for(options.tolerance).add(content_hash(*task.tree));
    if (task.unbounded) {
        hasher.add_bytes(options.clip.min.data(), sizeof(Vec3))
            .add_bytes(options.clip.max.data(), sizeof(Vec3));
        hasher.add_bytes(task.tree_from_world.data(), sizeof(Mat4));
    }
    return hasher.digest();
}

std::vector<Task> plan(const Scene& scene, const EvaluateOptions& options,
                       const Progress& progress) {
    std::vector<Task> tasks;
    std::unordered_map<const CsgTree*, std::size_t> by_tree;
    for (std::size_t i = 0; i < scene.regions.size(); ++i) {
        progress.check();
        const RegionInstance& region = scene.regions[i];
        // Each instance of an unbounded region is clipped in its own way.
        if (!region.bounds.empty() && !region.bounds.finite() &&
            kernel::may_be_unbounded(*region.tree)) {
            tasks.push_back({region.tree, {i}, true, region.world_from_region.inverse()});
            continue;
        }
        const auto [entry, is_new] = by_tree.try_emplace(region.tree.get(), tasks.size());
        if (is_new) tasks.push_back({region.tree, {}});
        tasks[entry->second].regions.push_back(i);
    }
    for_each_index(tasks.size(), 64, [&](std::size_t i) {
        progress.check();
        tasks[i].key = key_of(tasks[i], options);
    });

    std::vector<Task> distinct;
    std::unordered_map<Hash, std::size_t> by_key;
    for (Task& task : tasks) {
        const auto [entry, is_new] = by_key.try_emplace(task.key, distinct.size());
        if (is_new) {
            distinct.push_back(std::move(task));
        } else {
            std::vector<std::size_t>& regions = distinct[entry->second].regions;
            regions.insert(regions.end(), task.regions.begin(), task.regions.end());
        }
    }
    return distinct;
}

} // namespace

Evaluator::Evaluator(std::size_t cache_bytes) : cache_(std::make_unique<Cache>(cache_bytes)) {}

Evaluator::~Evaluator() = default;

std::size_t Evaluator::cached_bytes() const {
    return cache_->used();
}

void Evaluator::evaluate(const Scene& scene, const EvaluateOptions& given, Progress& progress,
                         const std::function<void(RegionResult)>& deliver) {
    EvaluateOptions options = given;
    if (!options.clip.finite()) options.clip = scene.bounds;
    progress.expect(scene.regions.size());
    cache_->count_evaluation();
    const auto history_of = [&](const Task& task) -> std::optional<Hash> {
        if (task.unbounded || task.tree->leaves.size() < fewest_leaves_to_splice ||
            options.observer)
            return std::nullopt;
        return hasher_for(options.tolerance).add(scene.regions[task.regions.front()].path).digest();
    };
    const auto finish = [&](const Task& task, const std::shared_ptr<const Known>& known,
                            const std::string& error) {
        if (const auto history = history_of(task)) cache_->set_latest(*history, task.key);
        const auto boundary =
            known ? std::shared_ptr<const Boundary>(known, &known->evaluation.boundary) : nullptr;
        const bool clipped = task.unbounded && boundary &&
                             std::ranges::count(boundary->faces, no_index, &FaceOrigin::leaf) > 0;
        for (const std::size_t region : task.regions) {
            deliver({region, boundary, error,
                     clipped ? "it is unbounded, and was clipped to the box of the finite geometry"
                             : ""});
            progress.advance();
        }
    };

    std::vector<Task> tasks;
    for (Task& task : plan(scene, options, progress)) {
        if (const auto known = options.observer ? nullptr : cache_->find(task.key))
            finish(task, known, {});
        else
            tasks.push_back(std::move(task));
    }
    for_each_index(tasks.size(), 64, [&](std::size_t i) {
        progress.check();
        tasks[i].facets = kernel::facet_estimate(*tasks[i].tree, options.tolerance);
    });
    double facets = 0;
    for (const Task& task : tasks) facets += task.facets;
    kernel::check_facet_limit(facets, options);

    // The largest first, so that no thread is left with one at the end.
    std::ranges::stable_sort(tasks, std::greater(), &Task::facets);
    std::atomic<std::size_t> next = 0;
    for_each_index(tasks.size(), options.observer ? tasks.size() : 1, [&](std::size_t) {
        progress.check();
        const Task& task = tasks[next++];
        EvaluateOptions own = options;
        own.tree_from_clip = task.tree_from_world;
        std::shared_ptr<const Known> known;
        std::string error;
        try {
            const auto history = history_of(task);
            const auto before = history ? cache_->latest(*history) : nullptr;
            auto result =
                before ? reevaluate(*before->tree, before->evaluation, *task.tree, own, progress)
                       : std::nullopt;
            if (!result) result = evaluate_for_editing(*task.tree, own, progress);
            known = std::make_shared<const Known>(Known{task.tree, std::move(*result)});
            cache_->add(task.key, known);
        } catch (const Error& failure) {
            error = failure.what();
        } catch (const std::bad_alloc&) {
            error = "there is not enough memory to evaluate it; loosen the tolerances";
        }
        finish(task, known, error);
    });
}

std::vector<RegionResult> Evaluator::evaluate(const Scene& scene, const EvaluateOptions& options,
                                              Progress& progress) {
    std::vector<RegionResult> results(scene.regions.size());
    evaluate(scene, options, progress, [&](RegionResult result) {
        const std::size_t region = result.region;
        results[region] = std::move(result);
    });
    return results;
}

} // namespace mortise
