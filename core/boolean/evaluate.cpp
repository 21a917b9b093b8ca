#include "mortise/boolean/evaluate.h"

#include "mortise/boolean/assemble.h"
#include "mortise/boolean/imprint.h"
#include "mortise/boolean/incremental.h"
#include "mortise/boolean/observer.h"
#include "mortise/boolean/settle.h"
#include "mortise/boolean/weld.h"
#include "mortise/nmg/slivers.h"

namespace mortise {
namespace {

struct Outcome {
    kernel::Assembly assembly;
    std::vector<std::uint64_t> leaf_forms;
};

Outcome run_kernel(const CsgTree& tree, const EvaluateOptions& options, const Progress& progress) {
    using namespace kernel;
    std::vector<std::uint64_t> forms(tree.leaves.size(), 0);
    Operands operands = flatten(tree, options, progress);
    if (operands.list.empty()) return {{}, std::move(forms)};
    Geometry geometry(operands.universe);
    weld_curved(operands, options, progress);
    weld_flat(operands, geometry, options, progress);
    const Solids solids(operands, geometry, options, progress);
    for (std::size_t i = 0; i < solids.list.size(); ++i)
        for (const Index leaf : operands.list[i].leaves)
            if (operands.tree_leaf[leaf] != no_index)
                forms[operands.tree_leaf[leaf]] = solids.list[i].form;
    Classification classified =
        classify(solids, find_contacts(solids, progress), options.observer, progress);
    return {assemble(solids, std::move(classified), progress), std::move(forms)};
}

} // namespace

Evaluation evaluate_for_editing(const CsgTree& tree, const EvaluateOptions& options,
                                const Progress& progress) {
    auto [assembly, forms] = run_kernel(tree, options, progress);
    Evaluation result{std::move(assembly.boundary), std::move(forms), {}};
    result.mended = kernel::settle(result.boundary, assembly.doubtful,
                                   kernel::sliver_size(options.tolerance), progress);
    if (options.observer) options.observer->built(result.boundary);
    return result;
}

Boundary evaluate(const CsgTree& tree, const EvaluateOptions& options, const Progress& progress) {
    return evaluate_for_editing(tree, options, progress).boundary;
}

Imprint imprint(const CsgTree& a, const CsgTree& b, const EvaluateOptions& options,
                const Progress& progress) {
    // Without its last operator, the expression has two roots.
    CsgTree both = combine(a, Token::unite, b);
    both.tokens.pop_back();
    kernel::Assembly assembly = run_kernel(both, options, progress).assembly;
    Imprint result{std::move(assembly.boundary), {}};
    for (const kernel::Label label : assembly.labels)
        result.places.push_back({kernel::place_in(label, 0), kernel::place_in(label, 1)});
    const double size = kernel::sliver_size(options.tolerance);
    remove_slivers(result.boundary, find_slivers(result.boundary, size),
                   {.size = size, .kinds = assembly.labels}, assembly.doubtful, progress);
    drop_unused_points(result.boundary);
    return result;
}

} // namespace mortise
