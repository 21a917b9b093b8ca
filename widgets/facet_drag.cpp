#include "mortise/widgets/facet_drag.h"

#include "mortise/math/transform.h"
#include "mortise/widgets/aiming.h"
#include "mortise/widgets/theme.h"
#include "mortise/widgets/viewport.h"

#include <QKeyEvent>
#include <QPainter>
#include <algorithm>

namespace mortise {
namespace {

using Verb = FacetEdit::Verb;

/// In pixels. Further than this from the start, a drag keeps to the way that it has taken.
constexpr double choosing_reach = 40;
constexpr double parallel = 1 - 1e-9;

double length_of(const QPointF& step) {
    return std::hypot(step.x(), step.y());
}

} // namespace

FacetDrag::FacetDrag(const FacetSession& session, const Pointer& start, const FacetHit& grip)
    : start_(start), grip_(grip.point), edit_{.facets = session.picked(), .fold = session.folds},
      unit_(session.unit()), cursor_(start.place) {
    for (int axis = 0; axis < 3; ++axis)
        ways_.push_back({Verb::move, Vec3::Unit(axis), QChar('X' + axis), theme().axes[axis]});
    is_chosen_ = session.can(session.mode());
    if (!is_chosen_) {
        add_edge_ways(session);
        take(ways_.front());
        return;
    }
    const Mat4& matrix = session.subject().world_from_solid;
    const Mat3 linear = matrix.topLeftCorner<3, 3>() / matrix(3, 3);
    const Vec3 normal =
        linear.inverse().transpose() * session.solid()->model().plane({grip.facet.index}).normal;
    const Verb verb = session.mode();
    take({verb, normal.normalized(),
          verb == Verb::push      ? "Push"
          : verb == Verb::extrude ? "Extrude"
                                  : "Inset",
          theme().warning});
}

void FacetDrag::add_edge_ways(const FacetSession& session) {
    constexpr std::size_t most_ways = 16;
    const nmg::Model& model = session.solid()->model();
    const std::vector<nmg::VertexId> moving = session.solid()->vertices_of(edit_.facets);
    for (const nmg::VertexId vertex : moving)
        for (const nmg::VertexUseId corner : model.vertex_uses(vertex)) {
            const nmg::EdgeUseId use = model.edge_use_of(corner);
            if (!use || std::ranges::binary_search(moving, model.end(use))) continue;
            const Vec3 along =
                transform_vector(session.subject().world_from_solid, model.span(use)).normalized();
            const auto is_known = [&](const Way& way) {
                return std::abs(way.direction.dot(along)) > parallel;
            };
            if (ways_.size() < most_ways && std::ranges::none_of(ways_, is_known))
                ways_.push_back({Verb::move, along, "Along the edge", theme().warning});
        }
}

FacetDrag::Way FacetDrag::way_towards(const Pointer& pointer) const {
    const Viewport& viewport = pointer.viewport;
    const QPointF step = pointer.place - start_.place;
    const double pixel = pixel_at(viewport, grip_);
    return *std::ranges::max_element(ways_, {}, [&](const Way& way) {
        const QPointF seen =
            viewport.place_of(grip_ + way.direction * pixel) - viewport.place_of(grip_);
        // One that is seen nearly end on would be hard to steer.
        return std::abs(QPointF::dotProduct(seen, step)) / std::max(length_of(seen), 0.35);
    });
}

void FacetDrag::take(const Way& way) {
    if (way.label != way_.label) readout_ = Readout({{way.label}}, unit_);
    way_ = way;
}

void FacetDrag::aim(const Pointer& pointer, bool snapping) {
    const QPointF last = std::exchange(cursor_, pointer.place);
    snapping_ = snapping;
    if (is_typed()) return;
    const double pixel = pixel_at(pointer.viewport, grip_);
    const QPointF step = pointer.place - start_.place;
    const bool was_free =
        std::exchange(is_free_, !is_chosen_ && pointer.modifiers.testFlag(Qt::ShiftModifier));
    if (is_free_) {
        const Mat3 view_from_world = pointer.viewport.view().view_from_world();
        take({Verb::move, (view_from_world.transpose() * Vec3(step.x(), -step.y(), 0)).normalized(),
              "Move", theme().warning});
    } else if (!is_chosen_ && (was_free || length_of(last - start_.place) < choosing_reach)) {
        take(way_towards(pointer));
    }
    const double distance =
        is_free_ || way_.verb == Verb::inset
            ? length_of(step) * pixel
            : aim_along(pointer, grip_, way_.direction) - aim_along(start_, grip_, way_.direction);
    readout_.aim(0, rounded(distance, pixel, unit_, snapping) + 0.0);
}

void FacetDrag::type(const QKeyEvent& key) {
    const int axis = key.key() - Qt::Key_X;
    if (is_typed() || axis < 0 || axis > 2) return readout_.type(key);
    is_chosen_ = true;
    take(ways_[axis]);
    aim({start_.viewport, cursor_}, snapping_);
}

std::optional<FacetEdit> FacetDrag::edit() const {
    const double distance = readout_.value(0);
    if (distance == 0) return std::nullopt;
    FacetEdit edit = edit_;
    edit.verb = way_.verb;
    if (edit.verb == Verb::move)
        edit.offset = distance * way_.direction;
    else
        edit.distance = distance;
    return edit;
}

void FacetDrag::paint(QPainter& painter, const Viewport& viewport, const QString& problem) const {
    if (way_.verb != Verb::inset && !is_free_) {
        const Vec3 reach = way_.direction * pixel_at(viewport, grip_) * viewport.height() / 2;
        paint_wires(painter, viewport, {{grip_ - reach, grip_, grip_ + reach}}, way_.colour, 1.2);
    }
    if (&viewport == &start_.viewport) readout_.paint(painter, cursor_, viewport.rect(), problem);
}

} // namespace mortise
