#pragma once

// Steps 5 and 6: a label for every piece of every candidate face.

#include "mortise/boolean/contacts.h"
#include "mortise/boolean/probe.h"

namespace mortise::kernel {

/// What is kept of some sheets, still with every node and edge at which anything touches them.
struct CutSheets {
    struct Side {
        Label label = 0;       ///< as seen from above
        Index face = no_index; ///< a face that covers it
    };
    struct Edge {
        Index from, to; ///< within the sheet; in increasing order, and sorted
        Index line;     ///< equal only for edges in line
        Side left, right;
    };
    struct Sheet {
        View view;
        Index first_point, end_point, first_edge, end_edge;
        bool had_close_call;
    };
    std::vector<Sheet> sheets;
    std::vector<Point> points; ///< rounded; each sheet's in the order of its sweep
    std::vector<Edge> edges;
};

struct Classification {
    std::vector<CutSheets> cut;
    /// For each face that nothing touches, as seen from its front; zero for the others.
    std::vector<Label> whole;
};

Classification classify(const Solids& solids, Contacts contacts, Observer* observer,
                        const Progress& progress);

} // namespace mortise::kernel
