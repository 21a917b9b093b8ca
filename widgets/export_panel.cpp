#include "mortise/widgets/export_panel.h"

#include "mortise/io/mesh_file.h"
#include "mortise/math/error.h"
#include "mortise/widgets/quantity_field.h"
#include "mortise/widgets/theme.h"

#include <QButtonGroup>
#include <QCheckBox>
#include <QFormLayout>
#include <QLabel>
#include <QPushButton>
#include <QRadioButton>

namespace mortise {
namespace {

using WithFile = std::function<std::string(const std::string&, const QStringList&)>;

QStringList filters_for(std::initializer_list<ExportFormat::Content> contents) {
    QStringList filters;
    for (const ExportFormat& format : export_formats())
        if (std::ranges::count(contents, format.holds) > 0)
            filters << to_qt(format.title) + " (*" + to_qt(format.ending) + ')';
    return filters;
}

class ExportPanel : public QWidget {
public:
    ExportPanel(Workbench& bench, WithFile with_file)
        : bench_(bench), with_file_(std::move(with_file)), form_(new QFormLayout(this)),
          kinds_(new QButtonGroup(this)), edge_(new QuantityField(Dimension::length, unit())),
          frequency_(new QuantityField(Dimension::number)),
          parted_(new QCheckBox("No overlaps where parts touch")) {
        setObjectName("sheet");
        setAttribute(Qt::WA_StyledBackground);
        form_->setContentsMargins(12, 0, 12, 12);
        form_->addRow(plain_label("A mesh", "section"));
        add(triangles, "Triangles");
        add(polygons, "Whole faces, as polygons");
        add(short_edges, "Triangles with short edges");
        form_->addRow("Longest edge", edge_);
        form_->addRow("or radar, GHz", frequency_);
        parted_->setToolTip("Refine and trim the meshes of parts that fit into each other");
        form_->addRow(parted_);
        form_->addRow(plain_label("A drawing", "section"));
        add(seen_lines, "The edges seen from here");
        add(all_lines, "The same, with hidden ones dashed");
        add(cut, "What the section plane cuts");
        auto* button = new QPushButton("Export…");
        button->setDefault(true);
        form_->addRow(plain_label({}));
        form_->addRow(button);
        connect(button, &QPushButton::clicked, this, [this] { run(); });

        // Each is the other's constant over itself.
        const auto tie = [this](QuantityField* field, QuantityField* other) {
            field->entered = [this, other](double value) {
                if (value <= 0) throw Error("it must be more than zero");
                other->set_value(radar_edge(value));
                kinds_->button(short_edges)->setChecked(true);
            };
        };
        tie(edge_, frequency_);
        tie(frequency_, edge_);
        frequency_->set_value(10);
        edge_->set_value(radar_edge(10));
        kinds_->button(triangles)->setChecked(true);
        const auto follow = [this] {
            edge_->set_working_unit(unit());
            kinds_->button(cut)->setEnabled(bench_.editor.section->has_value());
        };
        subscriptions_ = {bench.editor.section.subscribe(follow),
                          bench.editor.document.subscribe(follow)};
        follow();
    }

private:
    enum Kind : std::uint8_t { triangles, polygons, short_edges, seen_lines, all_lines, cut };

    double unit() const { return millimetres_per_unit(bench_.editor.document.database()); }

    void add(Kind kind, const QString& text) {
        kinds_->addButton(new QRadioButton(text), kind);
        form_->addRow(kinds_->button(kind));
    }

    void run() {
        const int kind = kinds_->checkedId();
        const std::array<std::string, 6> flags{
            "",
            " -polygons",
            " -edge " + format_quantity(*edge_->value(), Dimension::length, unit()),
            "",
            " -hidden",
            " -section"};
        const QStringList filters =
            kind >= seen_lines ? filters_for({ExportFormat::drawing})
            : kind == polygons ? filters_for({ExportFormat::polygons})
                               : filters_for({ExportFormat::triangles, ExportFormat::polygons});
        const std::string parting = parted_->isChecked() && kind < seen_lines ? " -B" : "";
        if (const std::string command = with_file_("export" + flags.at(kind) + parting, filters);
            !command.empty())
            bench_.run(command);
    }

    Workbench& bench_;
    WithFile with_file_;
    QFormLayout* form_;
    QButtonGroup* kinds_;
    QuantityField* edge_;
    QuantityField* frequency_;
    QCheckBox* parted_;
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

QWidget* make_export_panel(Workbench& bench, WithFile with_file) {
    return new ExportPanel(bench, std::move(with_file));
}

} // namespace mortise
