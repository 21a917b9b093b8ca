#include "mortise/widgets/arrange_panel.h"

#include "mortise/edit/arrange.h"
#include "mortise/edit/compose.h"
#include "mortise/edit/marks.h"
#include "mortise/edit/moving.h"
#include "mortise/edit/preview.h"
#include "mortise/math/error.h"
#include "mortise/widgets/keys.h"
#include "mortise/widgets/panel_stack.h"
#include "mortise/widgets/quantity_field.h"
#include "mortise/widgets/theme.h"

#include <fmt/core.h>

#include <QBoxLayout>
#include <QButtonGroup>
#include <QCheckBox>
#include <QFormLayout>
#include <QKeyEvent>
#include <QLabel>
#include <QPushButton>
#include <QTimer>
#include <QToolButton>

namespace mortise {
namespace {

constexpr std::array axis_names{"X", "Y", "Z"};

/// All that the user sets.
struct Settings {
    Arranging arranging;
    int count = 2;
    int axis = 0;
    Vec3 vector = Vec3::Zero(); ///< the step, or a point of the plane or axis
    double degrees = 360;
    CopyKind kind = CopyKind::instance;

    std::vector<Mat4> motions() const {
        if (arranging == Arranging::row) return linear_motions(vector, count);
        if (arranging == Arranging::ring)
            return circular_motions(vector, Vec3::Unit(axis), degrees, count);
        return {about(vector, reflection(Vec3::Unit(axis)))};
    }

    std::string command(double unit) const {
        const auto words = [](const Vec3& numbers) {
            return fmt::format("{:.12g} {:.12g} {:.12g}", numbers.x(), numbers.y(), numbers.z());
        };
        const std::string copy = kind == CopyKind::independent ? " -copy" : "";
        if (arranging == Arranging::row)
            return fmt::format("linear_pattern -n {} -t {}{}", count, words(vector / unit), copy);
        const std::string place =
            fmt::format("-p {} -d {}{}", words(vector / unit), words(Vec3::Unit(axis)), copy);
        if (arranging == Arranging::mirror) return "reflect " + place;
        return fmt::format("circular_pattern -n {} -a {:.12g} {}", count, degrees, place);
    }
};

/// The mirror's plane or the ring's axis, reaching a little beyond `around`.
std::shared_ptr<const Marks> guide_marks(const Settings& settings, Bounds around) {
    if (settings.arranging == Arranging::row) return nullptr;

    const auto corner = [](const Vec3& position, std::uint8_t opacity = 255) {
        return Marks::Corner{position, to_colour(theme().warning), opacity};
    };
    around = around.grown(around.diagonal() / 8);
    const int axis = settings.axis;
    auto marks = std::make_shared<Marks>();
    if (settings.arranging == Arranging::ring) {
        std::array ends{corner(settings.vector), corner(settings.vector)};
        ends[0].position[axis] = around.min[axis];
        ends[1].position[axis] = around.max[axis];
        marks->lines.push_back(ends);
        marks->company = Marks::Company::over;
        return marks;
    }
    around.min[axis] = around.max[axis] = settings.vector[axis];
    const unsigned across = 1U << unsigned((axis + 1) % 3);
    const unsigned up = 1U << unsigned((axis + 2) % 3);
    const std::array outline{around.corner(0), around.corner(across), around.corner(across | up),
                             around.corner(up)};
    constexpr std::uint8_t veil = 45;
    for (std::size_t k = 0; k < outline.size(); ++k) {
        const Vec3& next = outline[(k + 1) % outline.size()];
        marks->lines.push_back({corner(outline[k]), corner(next)});
        marks->triangles.push_back(
            {corner(outline[k], veil), corner(next, veil), corner(around.centre(), veil)});
    }
    return marks;
}

class ArrangePanel : public QWidget {
public:
    ArrangePanel(Workbench& bench, Arranging arranging)
        : bench_(bench), editor_(bench.editor), paths_(*editor_.selection), settings_{arranging},
          form_(new QFormLayout), problem_(plain_label({}, "problem")),
          apply_(new QPushButton("Apply")) {
        setObjectName("sheet");
        setAttribute(Qt::WA_StyledBackground);
        lay_out();
    }
    ~ArrangePanel() override { withdraw(); }

    /// Once the tool is in hand, so that no other preview is in the database.
    void begin() {
        style_ = style_for_results(*editor_.display, paths_);
        measuring_.request();
        // Something else may accept, reject or replace the preview.
        subscription_ = editor_.document.subscribe([this] {
            if (preview_ && editor_.document.pending() != preview_) dismiss();
        });
    }

    void apply() {
        if (!preview_) return;
        const std::string command = command_on(settings_.command(unit()), paths_);
        preview_.reset();
        // The command may run the event loop, in which the panel may be closed.
        const QPointer<ArrangePanel> alive(this);
        editor_.document.replace_pending([&] { bench_.run(command); });
        if (alive) dismiss();
    }

    void dismiss() {
        withdraw();
        deleteLater();
    }

protected:
    void keyPressEvent(QKeyEvent* event) override {
        // In a field, Enter has shown the new value already; it takes a second one to apply it.
        if (is_enter(*event) && !std::exchange(just_typed_, false)) apply();
    }

private:
    double unit() const { return millimetres_per_unit(editor_.document.database()); }

    void withdraw() {
        if (std::exchange(withdrawn_, true)) return;
        subscription_.reset();
        if (preview_ && std::exchange(preview_, nullptr) == editor_.document.pending())
            editor_.document.set_pending(nullptr);
        editor_.set_marks(arranging_tool, nullptr);
        if (bench_.tools.holds(arranging_tool)) bench_.tools.put_down();
    }

    void lay_out() {
        auto* column = new QVBoxLayout(this);
        column->setContentsMargins(12, 8, 12, 12);
        column->setSpacing(10);
        const std::string& first = paths_.front();
        QLabel* subject = plain_label(paths_.size() > 1 ? count_of(paths_.size(), "object")
                                                        : to_qt(first.substr(first.rfind('/') + 1)),
                                      "heading");
        subject->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);
        column->addWidget(subject);
        column->addLayout(form_);
        problem_->setWordWrap(true);
        problem_->hide();
        column->addWidget(problem_);

        auto* cancel = new QPushButton("Cancel");
        cancel->setToolTip("Leave the model as it was (Esc)");
        apply_->setObjectName("apply");
        apply_->setToolTip("Keep the copies (Enter)");
        apply_->setDefault(true);
        apply_->setEnabled(false);
        connect(cancel, &QPushButton::clicked, this, [this] { dismiss(); });
        connect(apply_, &QPushButton::clicked, this, [this] { apply(); });
        auto* buttons = new QHBoxLayout;
        buttons->addStretch();
        buttons->addWidget(cancel);
        buttons->addWidget(apply_);
        column->addLayout(buttons);
        column->addStretch();
    }

    JobQueue::Work measuring_work() {
        return [this, database = editor_.document.database(), paths = paths_,
                tolerance = *editor_.tolerance](Job& job) {
            const Arrangement found =
                suggest_arrangement(database, paths, tolerance, job.progress());
            job.post([this, found] {
                if (!withdrawn_) take_up(found);
            });
        };
    }

    void take_up(const Arrangement& suggested) {
        surroundings_ = suggested.surroundings;
        const Arranging arranging = settings_.arranging;
        if (arranging == Arranging::mirror) {
            settings_.axis = suggested.mirror_axis;
            settings_.vector = suggested.mirror_point;
            add_axis_row("Flip along");
            add_vector_rows("Plane at");
        } else if (arranging == Arranging::row) {
            settings_.count = suggested.count;
            settings_.vector = suggested.step;
            add_count_row();
            add_vector_rows("Step");
        } else {
            settings_.count = usual_ring_count;
            settings_.axis = suggested.ring_axis;
            settings_.vector = suggested.ring_centre;
            add_count_row();
            add_field("Angle", Dimension::angle, settings_.degrees, [this](double degrees) {
                settings_.degrees = degrees;
            })->step = 15;
            add_axis_row("Around");
            add_vector_rows("Centre");
        }
        auto* linked = new QCheckBox("Linked to the original");
        linked->setToolTip("Make instances, which all change when one is edited");
        linked->setChecked(true);
        connect(linked, &QCheckBox::toggled, this, [this](bool on) {
            settings_.kind = on ? CopyKind::instance : CopyKind::independent;
            renew();
        });
        form_->addRow(linked);
        renew();
        QWidget* first =
            arranging == Arranging::mirror ? components_[settings_.axis] : findChild<QLineEdit*>();
        first->show();
        first->setFocus(Qt::TabFocusReason);
    }

    QuantityField* add_field(const QString& label, Dimension dimension, double value,
                             const std::function<void(double)>& set) {
        auto* field = new QuantityField(dimension, unit());
        field->setObjectName(label);
        field->set_value(value);
        field->entered = [this, set](double entered) {
            set(entered);
            renew();
            just_typed_ = true;
            QTimer::singleShot(0, this, [this] { just_typed_ = false; });
        };
        form_->addRow(label, field);
        return field;
    }

    void add_count_row() {
        add_field("Count", Dimension::number, settings_.count, [this](double count) {
            if (count != std::floor(count) || count < 2 || count > most_pattern_count)
                throw Error(fmt::format("it must be a whole number from 2 to {}, which counts the "
                                        "original too",
                                        most_pattern_count));
            settings_.count = int(count);
        });
    }

    void add_vector_rows(const QString& label) {
        const double step =
            std::pow(10, std::floor(std::log10(surroundings_.diagonal() / unit() / 10)));
        for (int axis = 0; axis < 3; ++axis) {
            components_[axis] =
                add_field(label + ' ' + axis_names[axis], Dimension::length, settings_.vector[axis],
                          [this, axis](double length) { settings_.vector[axis] = length; });
            components_[axis]->step = step;
        }
    }

    void add_axis_row(const QString& label) {
        auto* row = new QHBoxLayout;
        auto* choice = new QButtonGroup(this);
        for (int axis = 0; axis < 3; ++axis) {
            auto* button = new QToolButton;
            button->setObjectName(axis_names[axis]);
            button->setText(axis_names[axis]);
            button->setCheckable(true);
            button->setChecked(axis == settings_.axis);
            button->setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Fixed);
            choice->addButton(button, axis);
            row->addWidget(button);
        }
        connect(choice, &QButtonGroup::idClicked, this, [this](int axis) {
            settings_.axis = axis;
            renew();
        });
        form_->addRow(label, row);
    }

    void renew() {
        if (withdrawn_) return;
        // A plane is placed along its normal alone, and an axis across itself.
        for (int axis = 0; axis < 3; ++axis)
            components_[axis]->setEnabled(settings_.arranging == Arranging::row ||
                                          (axis == settings_.axis) ==
                                              (settings_.arranging == Arranging::mirror));
        editor_.set_marks(arranging_tool, guide_marks(settings_, surroundings_));
        preview_.reset();
        try {
            const auto results = std::make_shared<Selection>();
            const auto preview = std::make_shared<Preview>(
                "pattern " + paths_.front(),
                [results, paths = paths_, motions = settings_.motions(), kind = settings_.kind,
                 tolerance = *editor_.tolerance](Database& database) {
                    *results = add_copies(database, paths, motions, kind, tolerance);
                });
            editor_.document.set_pending(preview);
            if (style_) show_results(editor_.display, *results, *style_);
            preview_ = preview;
            say({});
        } catch (const Error& error) {
            editor_.document.set_pending(nullptr);
            say(error.what());
        }
    }

    void say(const std::string& problem) {
        problem_->setText(sentence(problem));
        problem_->setVisible(!problem.empty());
        apply_->setEnabled(preview_ != nullptr);
    }

    Workbench& bench_;
    Editor& editor_;
    const Selection paths_;
    Settings settings_;
    Bounds surroundings_;
    std::optional<DisplayStyle> style_;
    std::shared_ptr<const PendingEdit> preview_; ///< null while the settings make none
    bool withdrawn_ = false;
    bool just_typed_ = false;

    QFormLayout* form_;
    QLabel* problem_;
    QPushButton* apply_;
    std::array<QuantityField*, 3> components_{};
    RenewedJob measuring_{editor_.jobs, "Measuring", [this] { return measuring_work(); },
                          [this](const JobOutcome& outcome) {
                              if (outcome.cancelled) dismiss();
                              if (outcome.failure) say(outcome.message());
                          },
                          JobKind::upkeep};
    Subscription subscription_;
};

/// Keeps clicks from changing the model under the preview, and gives Enter and Esc to the panel.
class ArrangeTool : public Tool {
public:
    explicit ArrangeTool(ArrangePanel* panel) : panel_(panel) {}

    QString name() const override { return arranging_tool; }
    QString hint() const override {
        return "Set the values in the panel  ·  Enter to apply  ·  Esc to cancel";
    }
    bool wants(const QKeyEvent& key) const override { return is_enter(key); }
    void type(const QKeyEvent& /*key*/) override {
        if (panel_) panel_->apply();
    }
    bool cancel() override {
        const QPointer<ArrangePanel> panel = std::exchange(panel_, nullptr);
        if (panel) panel->dismiss();
        return !panel.isNull();
    }

private:
    QPointer<ArrangePanel> panel_;
};

} // namespace

void open_arrange_panel(Workbench& bench, PanelStack& stack, Arranging arranging) {
    if (bench.editor.selection->empty()) return;
    auto* panel = new ArrangePanel(bench, arranging);
    bench.tools.take(std::make_shared<ArrangeTool>(panel));
    bench.editor.preferences.update([](Preferences& shown) { shown.inspector = true; });
    constexpr std::array titles{"Mirror", "Linear Pattern", "Circular Pattern"};
    stack.open(titles[std::size_t(arranging)], panel);
    panel->begin();
}

} // namespace mortise
