#include "mortise/boolean/policy.h"

#include "mortise/math/error.h"

namespace mortise {

std::optional<Membership> policy::edge_by_ends(Membership start, Membership end) {
    if (start == Membership::on) return end == Membership::on ? std::nullopt : std::optional(end);
    if (end != Membership::on && end != start)
        throw Error("an edge passes into a solid without having been cut at its boundary");
    return start;
}

} // namespace mortise
