#pragma once

// Booleans on the radial-edge model, by the tables of policy.h. Unlike evaluate() of a tree they
// keep what has no volume: the intersection of solids that only touch is a face, edge or point.

#include "mortise/boolean/evaluate.h"
#include "mortise/boolean/policy.h"
#include "mortise/nmg/validate.h"

#include <string_view>

namespace mortise {

/// A closed set of points: a solid, and parts that have no volume.
struct PointSet {
    CsgTree solid;
    /// Lone faces, wires and lone vertices. Its faces must meet only in what they share.
    nmg::Model loose = {};
};

/// A model as an operand: its closed surfaces become one mesh, and the rest is loose.
PointSet to_point_set(const nmg::Model& model);

/// The row of Table 2 that an element falls under, and what that says.
struct Verdict {
    /// With respect to A and to B. An edge or vertex on both is anti-shared in B if the two
    /// together fill its neighbourhood, and otherwise shared.
    std::array<Place, 2> places{};
    Fate fate = Fate::kill;
};

/// Is told each step just before it is taken, so the handles are live in the model.
class TableObserver {
public:
    virtual ~TableObserver() = default;

    /// The operands have been cut by each other, and nothing is killed yet.
    virtual void cut(const nmg::Model& /*model*/) {}
    /// A row of Table 1: where an edge and its ends lie with respect to an operand's solid.
    virtual void classified(nmg::EdgeId /*edge*/, int /*operand*/,
                            std::array<Membership, 2> /*ends*/, Membership /*result*/) {}
    /// Faces come first, then wire loops, the uses of wire edges, and lone vertices.
    virtual void judged(const nmg::Model& /*model*/, const nmg::Element& /*element*/,
                        const Verdict& /*verdict*/) {}
    /// A face becomes wire loops, a loop wire edges, an edge lone vertices, or a vertex nothing.
    virtual void demoted(const nmg::Model& /*model*/, const nmg::Element& /*element*/) {}
};

struct TableOptions {
    /// Without a `clip`, an unbounded solid is cut down to a box well around all that is finite.
    EvaluateOptions kernel = {};
    Regularity regularity = Regularity::non_regularized;
    TableObserver* observer = nullptr;
};

/// The union, the intersection or the closure of the difference: simplified, with a shell for each
/// connected part, and with is_lone() true of the faces that bound no volume. What comes within
/// the distance tolerance touches. Throws Error for another operator, rather than return a solid
/// that is not closed, and as evaluate() does.
nmg::Model evaluate(const PointSet& a, Token op, const PointSet& b,
                    const TableOptions& options = {},
                    const Progress& progress = Progress::unwatched());

/// The dimension of what two sets have in common.
enum class Contact : std::uint8_t { none, point, edge, face, volume };

std::string_view name_of(Contact contact);

/// The highest dimension in a result. A part that is only about as thick, wide or long as
/// `distance` counts as one of a lower dimension.
Contact dimension(const nmg::Model& model, double distance);

/// The dimension of the intersection.
Contact contact(const PointSet& a, const PointSet& b, const EvaluateOptions& options = {},
                const Progress& progress = Progress::unwatched());

} // namespace mortise
