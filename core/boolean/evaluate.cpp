#include "mortise/boolean/evaluate.h"

#include "mortise/boolean/assemble.h"
#include "mortise/boolean/imprint.h"
#include "mortise/boolean/observer.h"
#include "mortise/boolean/settle.h"
#include "mortise/boolean/weld.h"
#include "mortise/nmg/slivers.h"

namespace mortise {
namespace {

kernel::Assembly run_kernel(const CsgTree& tree, const EvaluateOptions& options,
                            const Progress& progress) {
    using namespace kernel;
    Operands operands = flatten(tree, options, progress);
    if (operands.list.empty()) return {};
    Geometry geometry(operands.universe);
    weld_curved(operands, options, progress);
    weld_flat(operands, geometry, options, progress);
    const Solids solids(operands, geometry, options, progress);
    Contacts contacts = find_contacts(solids, progress);
    return assemble(solids, classify(solids, contacts, options.observer, progress), progress);
}

double sliver_size(const Tolerance& tolerance) {
    return tolerance.distance / 5;
}

} // namespace

Boundary evaluate(const CsgTree& tree, const EvaluateOptions& options, const Progress& progress) {
    kernel::Assembly assembly = run_kernel(tree, options, progress);
    Boundary boundary = kernel::settle(std::move(assembly.boundary), std::move(assembly.doubtful),
                                       sliver_size(options.tolerance), progress);
    if (options.observer) options.observer->built(boundary);
    return boundary;
}

Imprint imprint(const CsgTree& a, const CsgTree& b, const EvaluateOptions& options,
                const Progress& progress) {
    // Without its last operator, the expression has two roots.
    CsgTree both = combine(a, Token::unite, b);
    both.tokens.pop_back();
    kernel::Assembly assembly = run_kernel(both, options, progress);
    Imprint result{std::move(assembly.boundary), {}};
    for (const kernel::Label label : assembly.labels)
        result.places.push_back({kernel::place_in(label, 0), kernel::place_in(label, 1)});
    const double size = sliver_size(options.tolerance);
    remove_slivers(result.boundary, find_slivers(result.boundary, size), {size}, assembly.doubtful,
                   progress);
    drop_unused_points(result.boundary);
    return result;
}

} // namespace mortise
