#pragma once

#include "mortise/nmg/operators.h"

#include <span>

namespace mortise::nmg {

/// The link-level steps that operators are made of. They check nothing, and the model is not valid
/// between them, so code outside this folder should use operators.h.
class Surgery {
public:
    explicit Surgery(Model& model) : model_(model), tables_(model.tables_) {}

    Tables& tables() { return tables_; }

    ShellId add_shell(RegionId region);
    /// The shell must be empty.
    void remove_shell(ShellId shell);

    FaceId add_face(ShellId shell, const FaceOrigin& origin);
    /// With the shell, plane and origin of another, and lone if that is.
    FaceId add_face_like(FaceId other);
    void move_face(FaceId face, ShellId shell);
    void set_plane(FaceId face, const Plane& plane);
    /// The face must have no loops left.
    void remove_face(FaceId face);

    /// A loop with no owner yet, whose front is the circuit that `first` is chained into.
    LoopId add_loop(EdgeUseId first, LoopRole role);
    LoopId add_vertex_loop(VertexId vertex, LoopRole role);
    /// Makes the circuit that `first` is chained into the loop's front.
    void set_circuit(LoopId loop, EdgeUseId first);
    void move_loop(LoopId loop, FaceId face);
    void move_loop(LoopId loop, ShellId shell);
    /// Leaves the loop's uses, and its face even if that is now empty, to the caller.
    void remove_loop(LoopId loop);

    /// A pair of mates chained to themselves, with no edge and no owner.
    EdgeUseId add_uses(VertexId from, VertexId to);
    /// The same, on an edge of their own.
    EdgeUseId add_edge(VertexId from, VertexId to);
    /// Removes a pair that nothing is chained to, and any edge or vertex that only it used.
    void remove_uses(EdgeUseId use);

    /// Makes `second` follow `first`, and their mates the reverse.
    void chain(EdgeUseId first, EdgeUseId second);
    void chain_circuit(std::span<const EdgeUseId> uses);
    /// Puts `use` after `before`, in the same loop or list of wire edges.
    void insert_after(EdgeUseId before, EdgeUseId use);
    void add_wire(ShellId shell, EdgeUseId use);
    /// Takes a pair out of its loop, which must have others, or out of its shell's wire edges.
    void unchain(EdgeUseId use);

    /// Moves the pair to a new edge that nothing else uses.
    void give_own_edge(EdgeUseId use);
    /// Moves the pair to the edge of `target`, with `use` radial to it. They must run opposite
    /// ways.
    void share_edge(EdgeUseId target, EdgeUseId use);
    /// Orders the edge's faces by their planes. If as many run each way and none is lone, fronts
    /// are made to face fronts, even where rounding has swapped faces that are nearly parallel.
    void sort_radially(EdgeId edge);

    /// A new vertex must be given a use.
    VertexId vertex_at(const Place& place);
    /// Removes the vertex that the use leaves, if nothing else uses it.
    void set_vertex(VertexUseId use, VertexId vertex);

private:
    void release_loop(LoopId loop);
    void leave_edge(EdgeUseId use);
    void leave_vertex(VertexUseId use);
    void face_each_other(EdgeUseId one, EdgeUseId other);

    const Model& model_;
    Tables& tables_;
};

} // namespace mortise::nmg
