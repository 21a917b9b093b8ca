#include "mortise/boolean/evaluator.h"

#include "mortise/boolean/operands.h"
#include "mortise/jobs/parallel.h"
#include "mortise/math/error.h"

#include <algorithm>
#include <atomic>
#include <list>
#include <mutex>
#include <unordered_map>

namespace mortise {

class Evaluator::Cache {
public:
    explicit Cache(std::size_t capacity) : capacity_(capacity) {}

    std::shared_ptr<const Boundary> find(const Hash& key) {
        const std::scoped_lock lock(mutex_);
        const auto found = index_.find(key);
        if (found == index_.end()) return nullptr;
        entries_.splice(entries_.begin(), entries_, found->second);
        return found->second->boundary;
    }

    void add(const Hash& key, const std::shared_ptr<const Boundary>& boundary) {
        const std::scoped_lock lock(mutex_);
        if (index_.contains(key)) return;
        entries_.push_front({key, boundary, memory_used(*boundary)});
        index_[key] = entries_.begin();
        used_ += entries_.front().bytes;
        while (used_ > capacity_) {
            used_ -= entries_.back().bytes;
            index_.erase(entries_.back().key);
            entries_.pop_back();
        }
    }

private:
    struct Entry {
        Hash key;
        std::shared_ptr<const Boundary> boundary;
        std::size_t bytes;
    };
    std::mutex mutex_;
    std::size_t capacity_, used_ = 0;
    std::list<Entry> entries_; // the most recently used first
    std::unordered_map<Hash, std::list<Entry>::iterator> index_;
};

namespace {

/// One evaluation, and the region instances that wait for it.
struct Task {
    const CsgTree* tree = nullptr;
    std::vector<std::size_t> regions;
    bool unbounded = false;
    Mat4 tree_from_world = Mat4::Identity();
    Hash key = {};
    double facets = 0;
};

Hash key_of(const Task& task, const EvaluateOptions& options) {
    const Tolerance& tolerance = options.tolerance;
    Hasher hasher;
    hasher.add(content_hash(*task.tree)).add(tolerance.absolute).add(tolerance.relative);
    hasher.add(tolerance.normal).add(tolerance.distance);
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
        const RegionInstance& region = scene.regions[i];
        // Each instance of an unbounded region is clipped in its own way.
        if (!region.bounds.empty() && !region.bounds.finite() &&
            kernel::may_be_unbounded(*region.tree)) {
            tasks.push_back({region.tree.get(), {i}, true, region.world_from_region.inverse()});
            continue;
        }
        const auto [entry, is_new] = by_tree.try_emplace(region.tree.get(), tasks.size());
        if (is_new) tasks.push_back({region.tree.get(), {}});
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

void Evaluator::evaluate(const Scene& scene, const EvaluateOptions& given, Progress& progress,
                         const std::function<void(RegionResult)>& deliver) {
    EvaluateOptions options = given;
    if (!options.clip.finite()) options.clip = scene.bounds;
    progress.expect(scene.regions.size());
    const auto finish = [&](const Task& task, const std::shared_ptr<const Boundary>& boundary,
                            const std::string& error) {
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
        std::shared_ptr<const Boundary> boundary;
        std::string error;
        try {
            boundary =
                std::make_shared<const Boundary>(mortise::evaluate(*task.tree, own, progress));
            cache_->add(task.key, boundary);
        } catch (const Error& failure) {
            error = failure.what();
        } catch (const std::bad_alloc&) {
            error = "there is not enough memory to evaluate it; loosen the tolerances";
        }
        finish(task, boundary, error);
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
