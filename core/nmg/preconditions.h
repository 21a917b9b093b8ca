#pragma once

#include "mortise/math/error.h"
#include "mortise/nmg/operators.h"
#include "mortise/nmg/validate.h"

// What operators check before they change anything.

namespace mortise::nmg {

/// Throws Error with the element's name and then `problem`.
inline void require(bool holds, const Element& element, const char* problem) {
    if (!holds) throw Error(name_of(element) + " " + problem);
}

template <class Handle, class Record>
void require_live(const Table<Handle, Record>& table, Handle id) {
    require(table.contains(id), id, "does not exist");
}

inline void require_live(const Model& model, EdgeUseId use) {
    require_live(model.tables().edge_uses, use);
    require(bool(model.edge_of(use)), use, "does not exist");
}

inline void require_live(const Model& model, VertexUseId use) {
    require_live(model.tables().vertex_uses, use);
}

inline void require_usable(const Model& model, const Place& place) {
    if (const auto* vertex = std::get_if<VertexId>(&place))
        require_live(model.vertices(), *vertex);
    else if (!std::get<Vec3>(place).allFinite())
        throw Error("the position of a vertex must be finite");
}

inline void require_wire_loop(const Model& model, LoopId loop) {
    require_live(model.loops(), loop);
    require(!model.face_of(loop), loop, "is in a face already");
}

inline void require_wire_edge(const Model& model, EdgeUseId use) {
    require_live(model, use);
    require(!model.loop_of(use), use, "is in a loop, so it is no wire edge");
}

} // namespace mortise::nmg
