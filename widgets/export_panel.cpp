#include "mortise/widgets/export_panel.h"

#include "mortise/io/mesh_file.h"
#include "mortise/math/error.h"
#include "mortise/math/text.h"
#include "mortise/render/camera.h"
#include "mortise/widgets/property_rows.h"
#include "mortise/widgets/quantity_field.h"
#include "mortise/widgets/status_bar.h"
#include "mortise/widgets/theme.h"

#include <QButtonGroup>
#include <QCheckBox>
#include <QFileInfo>
#include <QFormLayout>
#include <QLabel>
#include <QLocale>
#include <QPointer>
#include <QPushButton>
#include <QRadioButton>

namespace mortise {
namespace {

QStringList filters_for(std::initializer_list<ExportFormat::Content> contents) {
    QStringList filters;
    for (const ExportFormat& format : export_formats())
        if (std::ranges::count(contents, format.holds) > 0)
            filters << to_qt(format.title) + " (*" + to_qt(format.ending) + ')';
    return filters;
}

/// Runs a command that ends with the file that it writes.
QString outcome_of(const Attempt& attempt, const std::string& command) {
    try {
        attempt(command);
    } catch (const Error& error) {
        return "Nothing was written: " + to_qt(error.what());
    }
    const QFileInfo file(to_qt(split_list(command).back()));
    return "Wrote " + file.fileName() + " (" +
           QLocale::c().formattedDataSize(file.size(), 1, QLocale::DataSizeSIFormat) + ").";
}

class ExportPanel : public QWidget {
public:
    ExportPanel(Workbench& bench, Attempt attempt, Writing with_file)
        : bench_(bench), attempt_(std::move(attempt)), with_file_(std::move(with_file)) {
        setObjectName("sheet");
        setAttribute(Qt::WA_StyledBackground);
        lay_out();
        edge_->set_value(round_length(usual_edge / unit()) * unit());
        frequency_->set_value(usual_frequency);
        kinds_->button(triangles)->setChecked(true);
        connect(kinds_, &QButtonGroup::idToggled, this, &ExportPanel::renew);
        const auto follow = [this] { renew(); };
        subscriptions_ = {bench.editor.section.subscribe(follow),
                          bench.editor.tolerance.subscribe(follow),
                          bench.editor.document.subscribe(follow)};
        renew();
    }

private:
    enum Kind : std::uint8_t {
        triangles,
        polygons,
        short_edges,
        radar,
        seen_lines,
        all_lines,
        cut
    };
    static constexpr double usual_edge = 10, usual_frequency = 10; ///< in mm and GHz

    double unit() const { return millimetres_per_unit(bench_.editor.document.database()); }

    void lay_out() {
        form_->setContentsMargins(12, 0, 12, 12);
        form_->setVerticalSpacing(5);
        form_->addRow(plain_label("A mesh", "section"));
        add(triangles, "Triangles");
        add(polygons, "Whole faces, as polygons");
        add(short_edges, "Triangles with short edges");
        add(edge_, "export_edge", "Longest edge");
        add(radar, "Triangles for a radar code");
        add(frequency_, "export_frequency", "Frequency, GHz");
        frequency_->setToolTip("No edge is longer than a fifth of the wavelength");
        parted_->setToolTip("Refine and trim the meshes of parts that fit into each other");
        form_->addRow(parted_);
        form_->addRow(plain_label("A drawing", "section"));
        add(seen_lines, "The edges seen from here");
        add(all_lines, "The same, with hidden ones dashed");
        add(cut, "What the section plane cuts");
        auto* button = new QPushButton("Export…");
        button->setObjectName("export_button");
        button->setDefault(true);
        connect(button, &QPushButton::clicked, this, &ExportPanel::run);
        for (QLabel* label : {note_, outcome_}) {
            label->setWordWrap(true);
            label->setContentsMargins(0, 6, 0, 4);
            label->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);
        }
        form_->addRow(note_);
        form_->addRow(button);
        form_->addRow(outcome_);
    }

    void add(Kind kind, const QString& text) {
        kinds_->addButton(new QRadioButton(text), kind);
        kinds_->button(kind)->setObjectName(text);
        form_->addRow(kinds_->button(kind));
    }

    void add(QuantityField* field, const char* name, const QString& text) {
        QLabel* label = plain_label(text);
        label->setIndent(22);
        field->setObjectName(name);
        field->entered = [](double value) {
            if (value <= 0) throw Error("it must be more than zero");
        };
        form_->addRow(label, field);
    }

    QStringList filters() const {
        const int kind = kinds_->checkedId();
        return kind >= seen_lines ? filters_for({ExportFormat::drawing})
               : kind == polygons ? filters_for({ExportFormat::polygons})
                                  : filters_for({ExportFormat::triangles, ExportFormat::polygons});
    }

    void renew() {
        const bool has_section = bench_.editor.section->has_value();
        if (!has_section && kinds_->checkedId() == cut)
            kinds_->button(seen_lines)->setChecked(true);
        kinds_->button(cut)->setEnabled(has_section);
        const int kind = kinds_->checkedId();
        for (const auto& [field, owner] : {std::pair{edge_, short_edges}, {frequency_, radar}}) {
            field->setEnabled(kind == owner);
            form_->labelForField(field)->setEnabled(kind == owner);
        }
        parted_->setEnabled(kind < seen_lines);
        edge_->set_working_unit(unit());
        QStringList endings;
        for (const QString& filter : filters()) endings << filter.section('*', -1).chopped(1);
        note_->setText("Writes what is shown as " + endings.join(", ") + ".\n" +
                       tolerance_text(*bench_.editor.tolerance, unit()) +
                       ", as set in the status bar.");
    }

    void run() {
        const int kind = kinds_->checkedId();
        const std::array<std::string, 7> flags{
            "",
            " -polygons",
            " -edge " + format_quantity(*edge_->value(), Dimension::length, unit()),
            " -radar " + format_number(*frequency_->value()),
            "",
            " -hidden",
            " -section"};
        const std::string parting = parted_->isChecked() && kind < seen_lines ? " -B" : "";
        const std::string command = with_file_("export" + flags.at(kind) + parting, filters());
        if (command.empty()) return;
        // The panel may be closed while the file is written.
        const QPointer<QLabel> outcome = outcome_;
        outcome->setText("Exporting…");
        const QString text = outcome_of(Attempt(attempt_), command);
        if (outcome) outcome->setText(text);
    }

    Workbench& bench_;
    Attempt attempt_;
    Writing with_file_;
    QFormLayout* form_ = new QFormLayout(this);
    QButtonGroup* kinds_ = new QButtonGroup(this);
    QuantityField* edge_ = new QuantityField(Dimension::length, unit());
    QuantityField* frequency_ = new QuantityField(Dimension::number);
    QCheckBox* parted_ = new QCheckBox("No overlaps where parts touch");
    QLabel* note_ = plain_label({}, "aside");
    QLabel* outcome_ = plain_label({}, "export_outcome");
    std::vector<Subscription> subscriptions_;
};

} // namespace

QStringList import_filters() {
    return {"Meshes (*.stl *.obj *.ply *.off *.3mf)", "STEP and IGES (*.stp *.step *.igs *.iges)",
            "BRL-CAD databases (*.g *.asc)"};
}

QStringList export_filters() {
    return filters_for({ExportFormat::triangles, ExportFormat::polygons, ExportFormat::drawing});
}

QWidget* make_export_panel(Workbench& bench, Attempt attempt, Writing with_file) {
    return new ExportPanel(bench, std::move(attempt), std::move(with_file));
}

} // namespace mortise
