#pragma once

#include "mortise/boolean/evaluate.h"
#include "mortise/model/scene.h"

#include <functional>
#include <memory>
#include <string>

namespace mortise {

/// What became of one region instance.
struct RegionResult {
    std::size_t region = 0; ///< index into Scene::regions
    /// In the region's own frame, and shared by its instances. Null if there is an error.
    std::shared_ptr<const Boundary> boundary;
    std::string error;
    std::string warning;
};

/// Evaluates scenes, remembering results by content so that nothing is evaluated twice.
/// A large region that has changed a little since it was last seen, under the same path, is
/// evaluated only near the change. Several threads may use one evaluator at a time.
class Evaluator {
public:
    /// Forgets the least recently used results beyond `cache_bytes`.
    explicit Evaluator(std::size_t cache_bytes = std::size_t{512} << 20U);
    ~Evaluator();

    /// Evaluates the regions in parallel, one step of `progress` each, and hands each result to
    /// `deliver` as soon as it is known: from any thread, perhaps from several at once.
    /// Throws Error if the scene exceeds the facet limit, or Cancelled.
    void evaluate(const Scene& scene, const EvaluateOptions& options, Progress& progress,
                  const std::function<void(RegionResult)>& deliver);

    /// The same, with the results collected in the order of the regions.
    std::vector<RegionResult> evaluate(const Scene& scene, const EvaluateOptions& options,
                                       Progress& progress);

    std::size_t cached_bytes() const;

private:
    class Cache;
    std::unique_ptr<Cache> cache_;
};

} // namespace mortise
