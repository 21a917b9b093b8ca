#include "mortise/widgets/tolerance_dialog.h"

#include "mortise/edit/framing.h"
#include "mortise/math/error.h"
#include "mortise/widgets/keys.h"
#include "mortise/widgets/property_rows.h"
#include "mortise/widgets/quantity_field.h"
#include "mortise/widgets/theme.h"

#include <fmt/core.h>

#include <QCheckBox>
#include <QComboBox>
#include <QDialogButtonBox>
#include <QGridLayout>
#include <QKeyEvent>
#include <QLabel>
#include <QPainter>
#include <QPushButton>
#include <QTimer>
#include <algorithm>

namespace mortise {
namespace {

constexpr const char* marks_name = "tolerance";
/// More than this many facets take seconds to make and to draw, so the user is asked first.
constexpr double many_facets = 1e6;
/// More than this many are measured, but not drawn a second time.
constexpr std::size_t most_drawn_triangles = 4'000'000;

QString about(double count) {
    if (count >= 1e9) return to_qt(fmt::format("{:.3g} billion", count / 1e9));
    if (count >= 1e6) return to_qt(fmt::format("{:.3g} million", count / 1e6));
    return grouped(std::size_t(std::round(count)));
}

} // namespace

/// The colours of the map, from no error to the worst.
class ToleranceDialog::Legend : public QWidget {
public:
    Legend() {
        setObjectName("legend");
        setFixedHeight(30);
    }

    void show_scale(QStringList labels) {
        labels_ = std::move(labels);
        update();
    }

private:
    void paintEvent(QPaintEvent* /*event*/) override {
        QPainter painter(this);
        painter.setRenderHint(QPainter::Antialiasing);
        painter.setOpacity(isEnabled() && !labels_.isEmpty() ? 1 : 0.25);
        QLinearGradient ramp(0, 0, width(), 0);
        for (int stop = 0; stop <= 8; ++stop) {
            const Colour colour = deviation_colour(stop / 8.0);
            ramp.setColorAt(stop / 8.0, to_qt(colour));
        }
        painter.setPen(Qt::NoPen);
        painter.setBrush(ramp);
        painter.drawRoundedRect(QRect(0, 0, width(), 10), 3, 3);
        painter.setPen(theme().muted);
        const std::array sides{Qt::AlignLeft, Qt::AlignHCenter, Qt::AlignRight};
        for (int k = 0; k < labels_.size(); ++k)
            painter.drawText(rect(), sides.at(k) | Qt::AlignBottom, labels_[k]);
    }

    QStringList labels_;
};

ToleranceDialog::ToleranceDialog(Workbench& bench, QWidget* parent)
    : QDialog(parent), bench_(bench), original_(present()), known_(original_),
      refusal_(paragraph("refusal")) {
    setObjectName("tolerances");
    setWindowTitle("Tolerances");
    setAttribute(Qt::WA_DeleteOnClose);
    auto* column = new QVBoxLayout(this);
    column->setContentsMargins(14, 14, 14, 12);
    column->addLayout(make_fields());
    column->addWidget(refusal_);
    column->addLayout(make_findings());
    column->addStretch(1);
    column->addLayout(make_buttons());
    refusal_->hide();
    setMinimumWidth(350);

    Editor& editor = bench.editor;
    previewing_.emplace(
        editor.jobs, "Previewing the tolerances", [this] { return preview_work(); },
        [this](const JobOutcome& outcome) {
            if (outcome.cancelled) error_->setText("Not measured: it was cancelled");
            if (outcome.failure) error_->setText("Not measured: " + to_qt(outcome.message()));
        });
    const auto follow = [this] { renew(); };
    const auto follow_settings = [this] {
        if (std::exchange(known_, present()) != present() && present() != wanted())
            show_settings(present());
    };
    subscriptions_ = {editor.selection.subscribe(follow), editor.display.subscribe(follow),
                      editor.document.subscribe(follow),
                      editor.tolerance.subscribe(follow_settings),
                      editor.facet_limit.subscribe(follow_settings)};
    // What a switch that is off starts from, when it is turned on.
    const Bounds& subject = (*bench.stage.picture)->subject;
    const double unit = millimetres_per_unit(editor.document.database());
    const double size = subject.finite() && subject.diagonal() > 0 ? subject.diagonal() : 100;
    switches_[0].field->set_value(unit * std::pow(10, std::round(std::log10(size / unit / 2000))));
    switches_[1].field->set_value(1);
    switches_[2].field->set_value(10);
    show_settings(original_);
}

QuantityField* ToleranceDialog::make_field(const char* name, Dimension dimension, double most) {
    auto* field = new QuantityField(dimension);
    field->setObjectName(name);
    field->setMinimumWidth(108);
    field->step = 0;
    field->explain_in(refusal_);
    field->entered = [=, this](double value) {
        if (value <= 0) throw Error("it must be more than zero");
        if (value > most)
            throw Error(fmt::format("it cannot be more than {:g}{}", most, unit_symbol(dimension)));
        insisted_ = false;
        renew();
    };
    // The preview follows the typing, as soon as that pauses at something that makes sense.
    auto* pause = new QTimer(field);
    pause->setSingleShot(true);
    pause->setInterval(350);
    connect(field, &QLineEdit::textEdited, pause, qOverload<>(&QTimer::start));
    connect(pause, &QTimer::timeout, field, [field] { field->try_typed(); });
    return field;
}

QLayout* ToleranceDialog::make_fields() {
    auto* grid = new QGridLayout;
    grid->setColumnStretch(2, 1);
    grid->setHorizontalSpacing(10);
    presets_ = new QComboBox;
    presets_->setObjectName("presets");
    for (const TolerancePreset& preset : tolerance_presets) presets_->addItem(preset.name);
    presets_->addItem("Custom");
    connect(presets_, qOverload<int>(&QComboBox::activated), this, [this](std::size_t chosen) {
        if (chosen >= tolerance_presets.size()) return;
        const TolerancePreset& preset = tolerance_presets[chosen];
        show_settings({{0, preset.relative, preset.normal, *distance_->value()}, *limit_->value()});
    });
    grid->addWidget(plain_label("Preset"), 0, 0);
    grid->addWidget(presets_, 0, 1, 1, 2);

    const std::array<std::tuple<const char*, const char*, Dimension, double, const char*>, 3> kinds{
        {{"&Absolute", "absolute", Dimension::length, 1e12,
          "The greatest distance of a facet from the true surface"},
         {"&Relative", "relative", Dimension::percent, 100,
          "The same, as a share of each primitive's size"},
         {"&Normal", "normal", Dimension::angle, 90,
          "The greatest angle between a facet and the surface, such as 2.5 or 2°30'"}}};
    for (int row = 1; Switch & each : switches_) {
        const auto [label, name, dimension, most, tip] = kinds[row - 1];
        each.box = new QCheckBox(label);
        each.box->setObjectName(QString(name) + " on");
        each.field = make_field(name, dimension, most);
        each.field->show_minutes(dimension == Dimension::angle);
        each.governs = plain_label({}, "governs");
        for (int column = 0;
             QWidget * part : std::initializer_list<QWidget*>{each.box, each.field, each.governs}) {
            part->setToolTip(tip);
            grid->addWidget(part, row, column++);
        }
        connect(each.box, &QCheckBox::clicked, this, [this] {
            insisted_ = false;
            renew();
        });
        ++row;
    }
    distance_ = make_field("distance", Dimension::length, 1e6);
    limit_ = make_field("limit", Dimension::number, most_facet_limit);
    for (int row = 4; const auto& [label, field, words] :
                      {std::tuple{"Distance", distance_, "nearer surfaces are one"},
                       {"Facet limit", limit_, "more are refused"}}) {
        grid->addWidget(plain_label(label), row, 0);
        grid->addWidget(field, row, 1);
        grid->addWidget(plain_label(words, "aside"), row++, 2);
    }
    return grid;
}

QLayout* ToleranceDialog::make_findings() {
    subject_ = paragraph("section");
    facets_ = paragraph("facets");
    error_ = paragraph("error");
    error_->setAlignment(Qt::AlignTop);
    error_->setMinimumHeight(3 * fontMetrics().lineSpacing());
    mapped_ = new QCheckBox("Colour each facet by its &error");
    mapped_->setObjectName("mapped");
    mapped_->setChecked(true);
    connect(mapped_, &QCheckBox::clicked, this, [this] { renew(); });
    legend_ = new Legend;
    warning_ = paragraph("problem");
    warning_->hide();
    insist_ = new QPushButton;
    insist_->setObjectName("insist");
    insist_->setAutoDefault(false);
    insist_->hide();
    connect(insist_, &QPushButton::clicked, this, [this] {
        if (needed_limit_ > 0) limit_->set_value(needed_limit_);
        insisted_ = needed_limit_ == 0;
        renew();
    });
    auto* column = new QVBoxLayout;
    for (QWidget* part :
         std::initializer_list<QWidget*>{subject_, facets_, error_, mapped_, legend_, warning_})
        column->addWidget(part);
    column->addWidget(insist_, 0, Qt::AlignLeft);
    return column;
}

QLayout* ToleranceDialog::make_buttons() {
    auto* buttons = new QDialogButtonBox(QDialogButtonBox::Ok | QDialogButtonBox::Apply |
                                         QDialogButtonBox::Cancel);
    accept_ = buttons->button(QDialogButtonBox::Ok);
    apply_ = buttons->button(QDialogButtonBox::Apply);
    apply_->setToolTip("Give these tolerances to the whole picture; Cancel still takes them back");
    connect(buttons, &QDialogButtonBox::accepted, this, [this] {
        if (commit_fields()) accept();
    });
    connect(buttons, &QDialogButtonBox::rejected, this, &QDialog::reject);
    connect(apply_, &QPushButton::clicked, this, [this] {
        if (commit_fields()) apply(wanted());
    });
    auto* row = new QHBoxLayout;
    row->addWidget(buttons);
    return row;
}

ToleranceDialog::Settings ToleranceDialog::present() const {
    return {*bench_.editor.tolerance, *bench_.editor.facet_limit};
}

ToleranceDialog::Settings ToleranceDialog::wanted() const {
    Settings settings{{.distance = *distance_->value()}, *limit_->value()};
    for (const Switch& each : switches_)
        settings.tolerance.*each.member =
            each.box->isChecked() ? *each.field->value() / each.factor : 0;
    return settings;
}

void ToleranceDialog::show_settings(const Settings& settings) {
    for (const Switch& each : switches_) {
        const double value = settings.tolerance.*each.member;
        each.box->setChecked(value > 0);
        if (value > 0) each.field->set_value(value * each.factor);
        each.field->restore();
    }
    distance_->set_value(settings.tolerance.distance);
    limit_->set_value(settings.facet_limit);
    insisted_ = false;
    renew();
}

bool ToleranceDialog::commit_fields() {
    return std::ranges::all_of(
               switches_,
               [](const Switch& each) { return !each.box->isChecked() || each.field->commit(); }) &&
           distance_->commit() && limit_->commit();
}

void ToleranceDialog::apply(const Settings& settings) {
    if (settings == present()) return;
    const double unit = millimetres_per_unit(bench_.editor.document.database());
    const auto& [absolute, relative, normal, distance] = settings.tolerance;
    std::string command =
        fmt::format("tol abs {:.15g} rel {:.15g} norm {:.15g}", absolute / unit, relative, normal);
    if (distance != present().tolerance.distance)
        command += fmt::format(" dist {:.15g}", distance / unit);
    if (settings.facet_limit != present().facet_limit)
        command += fmt::format(" limit {:.15g}", settings.facet_limit);
    bench_.run(command);
}

void ToleranceDialog::keyPressEvent(QKeyEvent* event) {
    // Enter in a field previews its value. Closing at once would skip the warning about it.
    if (!is_enter(*event) || counted_) QDialog::keyPressEvent(event);
}

void ToleranceDialog::done(int result) {
    subscriptions_.clear();
    previewing_.reset();
    bench_.editor.set_marks(marks_name, nullptr);
    apply(result == Accepted ? wanted() : original_);
    QDialog::done(result);
}

void ToleranceDialog::renew() {
    // A field hands over its text when it loses the focus, which may be as the dialog closes.
    if (!previewing_) return;
    const Tolerance tolerance = wanted().tolerance;
    const double unit = millimetres_per_unit(bench_.editor.document.database());
    for (QuantityField* length : {switches_[0].field, distance_}) length->set_working_unit(unit);
    for (const Switch& each : switches_) each.field->setEnabled(each.box->isChecked());
    const auto preset = std::ranges::find_if(
        tolerance_presets, [&](const TolerancePreset& each) { return each.matches(tolerance); });
    presets_->setCurrentIndex(int(preset - tolerance_presets.begin()));
    const Selection& selection = *bench_.editor.selection;
    set_paragraph(*subject_, selection.empty() ? "Preview of all that is shown"
                             : selection.size() == 1
                                 ? "Preview of " + to_qt(selection[0]).section('/', -1)
                                 : "Preview of " + count_of(selection.size(), "object"));
    legend_->setEnabled(mapped_->isChecked());
    counted_ = false;
    previewing_->request();
}

JobQueue::Work ToleranceDialog::preview_work() {
    Editor& editor = bench_.editor;
    return [this, &evaluator = editor.evaluator, database = editor.document.database(),
            selection = *editor.selection, shown = editor.shown(), settings = wanted(),
            insisted = insisted_, mapped = mapped_->isChecked()](Job& job) {
        const Tolerance& tolerance = settings.tolerance;
        Progress& progress = job.progress();
        const Scene scene = scene_to_measure(database, selection, shown, tolerance, progress);
        const FacetForecast chosen = forecast_facets(scene, tolerance, progress);
        const FacetForecast all = forecast_facets(
            expand_shown(database, shown, tolerance, progress), tolerance, progress);
        const bool previewing = chosen.distinct_facets <= settings.facet_limit &&
                                (insisted || chosen.facets <= many_facets);
        job.post([=, this] { show_forecast(chosen, all, previewing); });
        if (!previewing) return;

        const std::vector<RegionResult> results =
            evaluator.evaluate(scene, {tolerance, settings.facet_limit}, progress);
        const Deviation deviation = measure_deviation(scene, results, tolerance, progress);
        const auto failed = std::ranges::find(results, nullptr, &RegionResult::boundary);
        const std::string failure = failed == results.end()
                                        ? ""
                                        : scene.regions[failed->region].path + ": " + failed->error;
        std::shared_ptr<Marks> marks;
        if (deviation.triangles > 0 && deviation.triangles <= most_drawn_triangles) {
            marks = std::make_shared<Marks>(
                facet_marks(scene, results, mapped ? &deviation : nullptr, display_colour));
            marks->company = selection.empty() ? Marks::Company::instead : Marks::Company::faded;
        }
        job.post([=, this] {
            show_deviation(deviation, failure);
            if (marks && mapped && deviation.distance > 0) {
                marks->points.push_back({deviation.place, {255, 255, 255}});
                marks->labels.push_back(
                    {deviation.place, "worst " + length_text(deviation.distance).toStdString()});
            }
            bench_.editor.set_marks(marks_name, marks);
        });
    };
}

void ToleranceDialog::show_forecast(const FacetForecast& chosen, const FacetForecast& all,
                                    bool previewing) {
    counted_ = true;
    for (std::size_t k = 0; k < switches_.size(); ++k)
        switches_[k].governs->setText(
            chosen.governed[k] == 0 ? ""
            : chosen.governed[k] == chosen.curved
                ? "governs"
                : QString("governs %1 of %2").arg(chosen.governed[k]).arg(chosen.curved));
    QString text = "About " + about(chosen.facets) + " facets";
    if (all.facets != chosen.facets) text += ", and " + about(all.facets) + " in the whole picture";
    if (chosen.curved > 0 && chosen.governed == std::array<std::size_t, 3>{})
        text += ". No tolerance governs: curves have their fewest facets";
    facets_->setText(text + '.');
    error_->setText(previewing ? "Measuring…" : "Not measured.");
    if (!previewing) {
        legend_->show_scale({});
        bench_.editor.set_marks(marks_name, nullptr);
    }

    const double needed = std::max(chosen.distinct_facets, all.distinct_facets);
    const double most = std::max(chosen.facets, all.facets);
    const bool refused = needed > *limit_->value();
    needed_limit_ = refused ? std::min(std::ceil(needed * 1.1 / 1e3) * 1e3, most_facet_limit) : 0;
    warning_->setText(
        refused
            ? about(needed) +
                  " facets are more than the limit allows. Loosen the tolerance that governs" +
                  (needed <= needed_limit_ ? ", or raise the limit." : ".")
            : about(most) +
                  " facets will be slow to make and to draw. Loosen the tolerance that governs, "
                  "unless you need them.");
    warning_->setVisible(refused || most > many_facets);
    insist_->setText(refused ? "Raise the limit to " + about(needed_limit_) : "Preview anyway");
    insist_->setVisible(refused ? needed <= needed_limit_ : !previewing);
    for (QPushButton* button : {accept_, apply_}) button->setEnabled(!refused);
    layout()->activate();
    resize(width(), std::max(height(), heightForWidth(width())));
}

void ToleranceDialog::show_deviation(const Deviation& deviation, const std::string& failure) {
    QString text = count_of(deviation.triangles, "triangle") + " once evaluated. ";
    if (deviation.distance > 0) {
        text += QString("Worst error %1, on %2. Normals are off by up to %3°.")
                    .arg(length_text(deviation.distance), to_qt(deviation.path).section('/', -1),
                         QString::number(deviation.angle, 'g', 3));
        legend_->show_scale(
            {"0", length_text(deviation.distance / 2), length_text(deviation.distance)});
    } else {
        if (deviation.triangles > 0) text += "They are exact: no surface is curved.";
        legend_->show_scale({});
    }
    if (!failure.empty()) text += " Left out: " + sentence(failure);
    set_paragraph(*error_, text);
}

QString ToleranceDialog::length_text(double millimetres) const {
    const double unit = millimetres_per_unit(bench_.editor.document.database());
    return to_qt(format_quantity(millimetres, Dimension::length, unit, 3) + ' ' + unit_name(unit));
}

} // namespace mortise
