#include "mortise/widgets/explain_pages.h"
#include "mortise/widgets/explain_painting.h"

#include <fmt/core.h>

#include <QBoxLayout>
#include <QLabel>
#include <QMouseEvent>
#include <QPainter>
#include <QtMath>

namespace mortise::debugger {
namespace {

std::string command_for(const Use& use) {
    return fmt::format("film use {} {}", use_kinds[use.index()], number_of(use));
}

/// The faces around an edge as spokes, with the material between them filled. Each has a numbered
/// use on either side.
class RadialDiagram : public QWidget {
public:
    explicit RadialDiagram(Session& session) : session_(session) {
        setObjectName("radial");
        setFixedHeight(200);
        setToolTip("The edge seen end on, running towards you. Click a number to go to that use.");
    }

    void set(const Film& film, nmg::EdgeUseId use) {
        const nmg::Model& model = film.topology->model;
        current_ = use;
        spokes_ = cross_section(model, use);
        colours_.clear();
        for (const Spoke& spoke : spokes_)
            colours_.push_back(to_qt(film.colour_of(model.origin(model.face_of(spoke.use)).leaf)));
        update();
    }

private:
    static constexpr double radius = 76;

    QPointF place_at(double angle, double distance) const {
        return QRectF(rect()).center() + distance * QPointF(std::cos(angle), -std::sin(angle));
    }
    std::array<std::pair<nmg::EdgeUseId, QPointF>, 2> tags_of(const Spoke& spoke) const {
        return {{{spoke.use, place_at(spoke.angle + 0.26, 0.76 * radius)},
                 {mate(spoke.use), place_at(spoke.angle - 0.26, 0.76 * radius)}}};
    }

    void paintEvent(QPaintEvent* /*event*/) override {
        QPainter painter(this);
        painter.setRenderHint(QPainter::Antialiasing);
        const QPointF centre = place_at(0, 0);
        const QRectF disc(centre - QPointF(radius, radius), QSizeF(2 * radius, 2 * radius));
        painter.setPen(QPen(theme().border, 1, Qt::DashLine));
        painter.drawEllipse(disc);
        for (std::size_t i = 0; i < spokes_.size(); ++i) {
            if (!spokes_[i].solid_after) continue;
            const double from = qRadiansToDegrees(spokes_[i].angle);
            const double to =
                i + 1 < spokes_.size() ? qRadiansToDegrees(spokes_[i + 1].angle) : 360;
            QColor material = colours_[i];
            material.setAlpha(96);
            painter.setPen(Qt::NoPen);
            painter.setBrush(material);
            painter.drawPie(disc, qRound(16 * from), qRound(16 * (to - from)));
        }
        for (std::size_t i = 0; i < spokes_.size(); ++i) {
            painter.setPen(QPen(colours_[i], 3, Qt::SolidLine, Qt::RoundCap));
            painter.drawLine(centre, place_at(spokes_[i].angle, radius + 12));
        }
        for (const Spoke& spoke : spokes_)
            for (const auto& [use, place] : tags_of(spoke)) paint_tag(painter, use, place);
        painter.setPen(Qt::NoPen);
        painter.setBrush(theme().text);
        painter.drawEllipse(centre, 4.5, 4.5);
    }

    void paint_tag(QPainter& painter, nmg::EdgeUseId use, const QPointF& place) const {
        const QString text = QString::number(use.index);
        set_font(painter, 10, use == current_);
        QRectF box(0, 0, painter.fontMetrics().horizontalAdvance(text) + 8, 15);
        box.moveCenter(place);
        painter.setPen(Qt::NoPen);
        painter.setBrush(use == current_ ? theme().accent : theme().raised);
        painter.drawRoundedRect(box, 4, 4);
        painter.setPen(use == current_ ? theme().panel : theme().text);
        painter.drawText(box, Qt::AlignCenter, text);
    }

    void mousePressEvent(QMouseEvent* event) override {
        std::pair<double, nmg::EdgeUseId> nearest{20, {}};
        for (const Spoke& spoke : spokes_)
            for (const auto& [use, place] : tags_of(spoke))
                nearest = std::min(nearest, {QLineF(place, event->localPos()).length(), use});
        if (nearest.second) session_.bench.run(command_for(nearest.second));
    }

    Session& session_;
    nmg::EdgeUseId current_;
    std::vector<Spoke> spokes_;
    std::vector<QColor> colours_;
};

QString markup_of(const UseSheet& sheet) {
    QString text = "<b>" + escaped(sheet.title) + "</b><p style='margin:4px 0'>" +
                   escaped(sheet.summary) + "</p><table cellspacing=2>";
    for (const Links& line : sheet.lines) {
        QStringList parts;
        if (!line.text.empty()) parts << escaped(line.text);
        for (const Use& use : line.uses)
            parts << link(command_for(use), QString::number(number_of(use)));
        if (line.more > 0) parts << muted(QString("and %1 more").arg(line.more));
        text += "<tr><td style='white-space:nowrap'>" + muted(escaped(line.label)) +
                "&nbsp;&nbsp;</td><td>" + parts.join(muted(", ")) + "</td></tr>";
    }
    return text + "</table>";
}

class TopologyPage : public PanelPage {
public:
    explicit TopologyPage(Session& session)
        : PanelPage(session), text_(add_text("uses")), diagram_(new RadialDiagram(session)) {
        column_->addWidget(diagram_);
        advice_ = add_advice({});
        column_->addStretch(1);
    }

    void follow(const Playback& playback) override {
        const Film& film = playback.film();
        const auto* edge = playback.use ? std::get_if<nmg::EdgeUseId>(&*playback.use) : nullptr;
        const bool has_faces =
            edge && face_count(film.topology->model, film.topology->model.edge_of(*edge)) > 0;
        diagram_->setVisible(has_faces);
        if (has_faces) diagram_->set(film, *edge);
        if (!film.topology)
            text_->setText(escaped(film.sentence(film.step_count() - 1)));
        else if (!playback.use)
            text_->setText(markup_of(describe(*film.topology)));
        else
            text_->setText(markup_of(describe(film.trace, *film.topology, *playback.use)) +
                           "<p style='margin:4px 0'>" + link("film use none", "The whole result") +
                           "</p>");
        advice_->setVisible(film.topology && (has_faces || !playback.use));
        advice_->setText(has_faces ? "Filled sectors are material. Mates lie on the two sides of a "
                                     "face, and radial uses face each other across a sector."
                                   : "Click a face, edge or vertex, and follow the links. "
                                     "Non-manifold edges and vertices are magenta, and what has no "
                                     "volume is yellow.");
    }

private:
    QLabel* text_;
    RadialDiagram* diagram_;
    QLabel* advice_;
};

} // namespace

PanelPage* make_topology_page(Session& session) {
    return new TopologyPage(session);
}

} // namespace mortise::debugger
