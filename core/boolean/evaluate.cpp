#include "mortise/boolean/evaluate.h"

#include "mortise/boolean/assemble.h"
#include "mortise/boolean/observer.h"
#include "mortise/boolean/weld.h"
#include "mortise/nmg/slivers.h"

namespace mortise {

Boundary evaluate(const CsgTree& tree, const EvaluateOptions& options, const Progress& progress) {
    using namespace kernel;
    Boundary boundary;
    Operands operands = flatten(tree, options, progress);
    if (!operands.list.empty()) {
        Geometry geometry(operands.universe);
        weld_curved(operands, options, progress);
        weld_flat(operands, geometry, options, progress);
        const Solids solids(operands, geometry, options, progress);
        Contacts contacts = find_contacts(solids, progress);
        boundary =
            assemble(solids, classify(solids, contacts, options.observer, progress), progress)
                .boundary;
    }
    remove_slivers(boundary, options.tolerance.distance / 5, progress);
    drop_unused(boundary);
    if (options.observer) options.observer->built(boundary);
    return boundary;
}

} // namespace mortise
