#include "mortise/widgets/facet_panel.h"

#include "mortise/math/transform.h"
#include "mortise/widgets/facet_tool.h"
#include "mortise/widgets/quantity_field.h"
#include "mortise/widgets/theme.h"

#include <QBoxLayout>
#include <QCheckBox>
#include <QFormLayout>
#include <QLabel>
#include <QPushButton>
#include <QTimer>
#include <QToolButton>

namespace mortise {
namespace {

QLabel* wrapped_label(const char* role) {
    QLabel* label = plain_label({}, role);
    label->setWordWrap(true);
    return label;
}

QString summary_of(const FacetSession& session) {
    if (const FacetSolid* solid = session.solid())
        return QString("%1 vertices, %2, %3")
            .arg(grouped(solid->model().vertices().size()),
                 count_of(solid->model().edges().size(), "edge"),
                 count_of(solid->model().faces().size(), "face"));
    if (session.convertible())
        return "This is not a faceted solid. It can be converted to one, as fine as the tolerance "
               "in the status bar says. Its radii and its booleans are then no longer editable.";
    return session.subject().object ? " " : "Click a region or a primitive to edit its facets.";
}

QString description_of_picked(const FacetSession& session) {
    const std::vector<Facet>& picked = session.picked();
    if (picked.empty()) return "Nothing yet: click a vertex, an edge or a face.";
    if (picked.size() > 1) return count_of(picked.size(), "facet");
    const Facet& facet = picked.front();
    const FacetSolid& solid = *session.solid();
    const Mat4& matrix = session.subject().world_from_solid;
    const auto length = [&](double value) {
        return to_qt(format_quantity(value, Dimension::length, session.unit(), 6));
    };
    const QString unit = to_qt(unit_symbol(Dimension::length, session.unit()));
    if (facet.kind == Facet::Kind::edge) {
        const Vec3 span = solid.model().position(nmg::VertexId{facet.end}) -
                          solid.model().position(nmg::VertexId{facet.index});
        return QString("Edge %1, %2 %3 long")
            .arg(to_qt(facet.word()), length(transform_vector(matrix, span).norm()), unit);
    }
    const Vec3 middle = transform_point(matrix, solid.middle_of(picked));
    return QString(facet.kind == Facet::Kind::face ? "Face %1, about %2  %3  %4 %5"
                                                   : "Vertex %1, at %2  %3  %4 %5")
        .arg(to_qt(facet.word()), length(middle.x()), length(middle.y()), length(middle.z()), unit);
}

class FacetPanel : public QWidget {
public:
    FacetPanel(Workbench& bench, const std::shared_ptr<FacetSession>& session)
        : bench_(bench), session_(session),
          subscription_(bench.tools.changed.subscribe([this] { renew(); })) {
        setObjectName("sheet");
        setAttribute(Qt::WA_StyledBackground);
        auto* column = new QVBoxLayout(this);
        column->setContentsMargins(12, 8, 12, 12);
        name_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);
        column->addWidget(name_);
        column->addWidget(summary_);
        convert_->setToolTip("Replace it by a faceted solid (Enter)");
        connect_to(convert_, [](FacetSession& live) { live.convert(); });
        column->addWidget(convert_);
        lay_out_controls();
        column->addWidget(controls_);
        column->addWidget(problem_);
        auto* done = new QPushButton("Done");
        done->setToolTip("Stop editing facets (Tab)");
        connect_to(done, [this](FacetSession&) { bench_.tools.put_down(); });
        column->addSpacing(6);
        column->addWidget(done, 0, Qt::AlignRight);
        column->addStretch();
    }

    ~FacetPanel() override {
        subscription_.reset();
        if (!session_.expired() && facet_session(bench_) == session_.lock().get())
            bench_.tools.put_down();
    }

private:
    /// The keyboard stays with the viewport, where the tool's keys work.
    void connect_to(QAbstractButton* button, const std::function<void(FacetSession&)>& act) {
        button->setFocusPolicy(Qt::NoFocus);
        connect(button, &QAbstractButton::clicked, this, [this, act] {
            if (const std::shared_ptr<FacetSession> session = session_.lock()) act(*session);
        });
    }

    void lay_out_controls() {
        auto* modes = new QHBoxLayout;
        auto* verbs = new QHBoxLayout;
        for (const FacetAction& action : facet_actions) {
            QAbstractButton* button =
                action.is_mode() ? static_cast<QAbstractButton*>(new QToolButton) : new QPushButton;
            button->setText(action.text);
            button->setObjectName(action.text);
            button->setCheckable(action.is_mode());
            button->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);
            button->setToolTip(
                QString("%1 (%2)").arg(action.tip, QKeySequence(action.key).toString()));
            connect_to(button, [&action](FacetSession& session) { action.take(session); });
            (action.is_mode() ? modes : verbs)->addWidget(button);
            buttons_.push_back(button);
        }
        distance_->setToolTip("Do that to the picked faces by just so much");
        distance_->entered = [this](double distance) {
            if (const std::shared_ptr<FacetSession> session = session_.lock())
                session->perform({.verb = session->mode(),
                                  .facets = session->picked(),
                                  .distance = distance,
                                  .fold = session->folds});
            QTimer::singleShot(0, this, [this] { distance_->set_value(0); });
        };
        auto* folds = new QCheckBox("Let faces fold");
        folds->setToolTip(
            "A face that a drag would bend is creased, instead of being tilted whole");
        connect_to(folds, [folds](FacetSession& session) { session.folds = folds->isChecked(); });

        auto* form = new QFormLayout(controls_);
        form->setContentsMargins({});
        form->addRow(plain_label("Dragging a face", "section"));
        form->addRow(modes);
        form->addRow("Distance", distance_);
        form->addRow(plain_label("When a face would bend", "section"));
        form->addRow(folds);
        form->addRow(plain_label("Picked", "section"));
        form->addRow(picked_);
        form->addRow(verbs);
    }

    void renew() {
        const std::shared_ptr<FacetSession> session = session_.lock();
        if (!session) return;
        const ObjectPtr& subject = session->subject().object;
        const ObjectPtr& named = subject ? subject : session->convertible();
        name_->setText(named ? to_qt(named->name()) : "Nothing to edit");
        convert_->setVisible(session->convertible() != nullptr);
        controls_->setVisible(subject != nullptr);
        problem_->setText(sentence(session->problem()));
        problem_->setVisible(!session->problem().empty());
        // The rest stays as it is for the moment in which an edit's result is read.
        if (session->outcome() && !session->solid()) return;
        summary_->setText(summary_of(*session));
        picked_->setText(description_of_picked(*session));
        distance_->set_working_unit(session->unit());
        distance_->setEnabled(session->can(session->mode()));
        for (std::size_t k = 0; k < buttons_.size(); ++k) {
            const FacetAction& action = facet_actions[k];
            buttons_[k]->setChecked(action.verb == session->mode());
            buttons_[k]->setEnabled(action.is_mode() || session->can(action.verb));
        }
    }

    Workbench& bench_;
    std::weak_ptr<FacetSession> session_;
    QLabel* name_ = plain_label({}, "heading");
    QLabel* summary_ = wrapped_label("quiet");
    QPushButton* convert_ = new QPushButton("Convert to Facets");
    QWidget* controls_ = new QWidget;
    QuantityField* distance_ = new QuantityField(Dimension::length);
    QLabel* picked_ = wrapped_label("");
    QLabel* problem_ = wrapped_label("problem");
    std::vector<QAbstractButton*> buttons_;
    Subscription subscription_;
};

} // namespace

QWidget* make_facet_panel(Workbench& bench, const std::shared_ptr<FacetSession>& session) {
    return new FacetPanel(bench, session);
}

} // namespace mortise
