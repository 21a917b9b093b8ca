#pragma once

#include "mortise/render/facet_pick.h"
#include "mortise/widgets/facet_session.h"
#include "mortise/widgets/readout.h"

#include <QColor>

namespace mortise {

/// Turns the mouse and the keys into an edit of the picked facets. A face goes along its normal;
/// anything else along the axis or edge that the mouse sets off along, or with Shift, anywhere.
class FacetDrag {
public:
    /// The session must have a solid.
    FacetDrag(const FacetSession& session, const Pointer& start, const FacetHit& grip);

    void aim(const Pointer& pointer, bool snapping);
    /// X, Y and Z choose that axis; the rest is the distance.
    void type(const QKeyEvent& key);
    bool is_typed() const { return readout_.is_typed(); }

    /// Nothing while the distance is zero. Throws Error if what is typed cannot be read.
    std::optional<FacetEdit> edit() const;
    void paint(QPainter& painter, const Viewport& viewport, const QString& problem) const;

private:
    struct Way {
        FacetEdit::Verb verb;
        Vec3 direction;
        QString label;
        QColor colour;
    };

    void add_edge_ways(const FacetSession& session);
    Way way_towards(const Pointer& pointer) const;
    void take(const Way& way);

    Pointer start_;
    Vec3 grip_;
    FacetEdit edit_;
    double unit_;
    std::vector<Way> ways_; ///< the axes, then the edges that lead away
    Way way_;
    bool is_chosen_ = false; ///< by a key, or by being a face's
    bool is_free_ = false;
    QPointF cursor_;
    bool snapping_ = false;
    Readout readout_;
};

} // namespace mortise
