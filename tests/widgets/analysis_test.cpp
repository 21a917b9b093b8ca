#include "mortise/edit/report.h"
#include "mortise/io/file.h"
#include "mortise/model/scene.h"
#include "mortise/widgets/panel_stack.h"
#include "widgets/window_fixture.h"

#include <QFileDialog>
#include <QHeaderView>
#include <QLineEdit>
#include <QPushButton>
#include <QRadioButton>
#include <QSettings>
#include <QTableView>
#include <QToolBar>
#include <QToolButton>

namespace mortise {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

class AnalysisWindow : public Window {
protected:
    QTableView& table() { return widget<QTableView>("report_table"); }
    std::string cell(int row, int column) {
        return table().model()->index(row, column).data().toString().toStdString();
    }

    void click_on(const QWidget& within, const QPoint& place) {
        click(in_window(within, place));
        settle(); // the command starts only once the click is over
    }
    void click_row(int row) {
        click_on(*table().viewport(), table().visualRect(table().model()->index(row, 0)).center());
    }
    void click_heading(int column) {
        const QHeaderView& header = *table().horizontalHeader();
        click_on(header, {header.sectionViewportPosition(column) + 12, 8});
    }
    void click_button(const QString& text) {
        for (const QToolButton* button : window->findChildren<QToolButton*>("report_action"))
            if (button->isVisible() && button->text() == text)
                return click_on(*button, button->rect().center());
        ADD_FAILURE() << "there is no button " << text.toStdString();
    }
    std::string summary() { return widget<QLabel>("summary").text().toStdString(); }

    /// While it lasts, file dialogs are given this path.
    std::unique_ptr<QTimer> answering(const QString& path) {
        auto answer = std::make_unique<QTimer>();
        QObject::connect(answer.get(), &QTimer::timeout, [this, path] {
            if (auto* dialog = qobject_cast<QFileDialog*>(QApplication::activeModalWidget())) {
                auto* name = dialog->findChild<QLineEdit*>("fileNameEdit");
                suggested = name->text().toStdString();
                name->setText(path);
                static_cast<QDialog*>(dialog)->accept();
            }
        });
        answer->start(10);
        return answer;
    }

    std::string suggested; ///< by the last file dialog
};

TEST_F(AnalysisWindow, an_overlap_is_listed_flown_to_lit_cut_away_and_brought_back) {
    run("in peg.s rpp 16 24 12 18 5 15; r peg.r u peg.s; mater peg.r {} 30 200 30 0;"
        "mater block.r {} 30 200 30 0; g all peg.r; B all; view top; autoview");
    const double size = editor().view->size;
    press(Qt::Key_F9);
    settle();
    ASSERT_EQ(table().model()->rowCount(), 1);
    EXPECT_EQ(cell(0, 3), "240");

    click_row(0);
    EXPECT_THAT(*editor().selection, ElementsAre("/all/block.r", "/all/peg.r"));
    EXPECT_LT((editor().view->centre - Vec3(18, 15, 10)).norm(), 1e-6);
    EXPECT_LT(editor().view->size, size);
    run("select -c");
    EXPECT_GT(count_near({18, 15, 15}, is_red), 12);

    click_button("Cut peg.r");
    EXPECT_EQ(cell(0, 0), "face");
    EXPECT_TRUE(editor().marks->empty());
    run("undo; contacts");
    EXPECT_EQ(cell(0, 0), "volume");

    const auto& cross = *window->lower_panels().findChild<QToolButton*>("close");
    click_on(cross, cross.rect().center());
    QCoreApplication::sendPostedEvents(nullptr, QEvent::DeferredDelete);
    EXPECT_EQ(*editor().report, nullptr);
    EXPECT_TRUE(editor().marks->empty());
}

TEST_F(AnalysisWindow, masses_are_sorted_and_saved_and_a_finding_selects_its_object) {
    press(Qt::Key_F8);
    settle();
    EXPECT_EQ(cell(0, 0), "/all");
    click_heading(2);
    EXPECT_EQ(cell(0, 0), "/all/ball.r");
    click_row(0);
    EXPECT_THAT(*editor().selection, ElementsAre("/all/ball.r"));
    EXPECT_EQ(editor().marks->size(), 1);

    const QString path = folder.filePath("mass.csv");
    const auto answer = answering(path);
    click_on(widget<QToolButton>("report_save"), {5, 5});
    EXPECT_THAT(read_file(path.toStdString()), HasSubstr("\"/all/ball.r\","));

    run("kill hole.s; lint");
    EXPECT_TRUE(editor().marks->empty());
    click_row(0);
    EXPECT_THAT(*editor().selection, ElementsAre("/all/block.r"));
}

TEST_F(AnalysisWindow, a_report_borrows_the_room_of_the_console) {
    window->setFixedSize(1280, 720);
    settle();
    const int height = window->console().height();
    run("mass; features");
    EXPECT_FALSE(editor().preferences->console);
    EXPECT_GE(table().viewport()->height(), 6 * table().rowHeight(0));
    QSettings settings(folder.filePath("kept.conf"), QSettings::IniFormat);
    window->save_settings(settings);
    EXPECT_TRUE(settings.value("console").toBool());
    run("report close");
    EXPECT_EQ(window->console().height(), height);
    run("pref console off; mass; report close");
    EXPECT_FALSE(editor().preferences->console);
}

TEST_F(AnalysisWindow, a_report_on_an_older_model_says_so_and_runs_again) {
    for (const char* command : {"mass", "nirt -b 50 0 0 0 0 1"}) {
        run(std::string("resize 2 /all/ball.r; ") + command);
        const std::string made = summary();
        run("undo");
        EXPECT_THAT(summary(), HasSubstr("Out of date"));
        click_row(0);
        EXPECT_TRUE(editor().marks->empty());
        run("redo");
        EXPECT_EQ(summary(), made);
        EXPECT_EQ(editor().marks->size(), 1);
        run("undo");
        click_button("Run Again");
        EXPECT_THAT(summary(),
                    testing::AllOf(testing::Ne(made), testing::Not(HasSubstr("Out of"))));
        EXPECT_EQ(editor().marks->size(), 1);
    }
}

TEST_F(AnalysisWindow, the_unit_of_an_import_replaces_the_last_choice) {
    run("set f " + folder.filePath("part.stl").toStdString() +
        "; in c.s rpp 0 1 0 1 0 1; export $f c.s; import $f");
    ASSERT_EQ(editor().selection->size(), 1);
    const std::string top = editor().selection->front();
    const auto side = [&] {
        return expand(editor().document.database(), std::vector{top}, {}).bounds.max.x();
    };
    for (const auto& [unit, size] : {std::pair{"inches", 25.4}, {"cm", 10.0}, {"mm", 1.0}}) {
        click_button(unit);
        EXPECT_NEAR(side(), size, 1e-3);
        EXPECT_THAT(summary(), testing::EndsWith(std::string("be in ") + unit + '.'));
    }
    run("undo");
    click_button("m");
    EXPECT_NEAR(side(), 1000, 1e-3);
}

TEST_F(AnalysisWindow, the_export_panel_offers_what_applies_and_tells_the_outcome) {
    widget<QAction>("Export With Options…").trigger();
    settle();
    const auto& edge = widget<QLineEdit>("export_edge");
    EXPECT_FALSE(edge.isEnabled());
    EXPECT_EQ(edge.text(), "10");
    click_on(widget<QRadioButton>("Triangles with short edges"), {8, 8});
    EXPECT_TRUE(edge.isEnabled());
    EXPECT_FALSE(widget<QLineEdit>("export_frequency").isEnabled());

    const auto answer = answering(folder.filePath("my model.stl"));
    const auto outcome = [&] {
        click_on(widget<QPushButton>("export_button"), {8, 8});
        return widget<QLabel>("export_outcome").text().toStdString();
    };
    EXPECT_THAT(outcome(), HasSubstr("Wrote my model.stl ("));
    EXPECT_EQ(suggested, "untitled");
    EXPECT_THAT(transcript(), HasSubstr("export -edge 10 "));
    QFile::remove(folder.filePath("my model.stl"));
    run("Z");
    EXPECT_THAT(outcome(), HasSubstr("Nothing was written: nothing is shown"));
}

TEST_F(AnalysisWindow, the_toolbar_keeps_its_size_and_the_cube_suits_its_view) {
    const auto& palette = widget<QToolBar>("palette");
    const QSize dark = palette.sizeHint();
    run("pref dark off");
    EXPECT_EQ(palette.sizeHint(), dark);
    EXPECT_LE(dark.width(), 1280);
    const int alone = widget<QWidget>("view_cube").width();
    run("pref dark on; pref four_views on");
    EXPECT_LT(widget<QWidget>("view_cube").width(), alone);
}

TEST_F(AnalysisWindow, a_hundred_thousand_rows_are_sorted_and_filtered) {
    Report report{.title = "Many", .columns = {"Name", "Number"}};
    for (int i = 0; i < 100'000; ++i)
        report.rows.push_back({{"<b>r" + std::to_string(i), i % 7 == 0 ? std::nan("") : -i}});
    editor().report.set(std::make_shared<const Report>(std::move(report)));
    settle();
    click_heading(1);
    EXPECT_EQ(cell(0, 0), "<b>r99999");
    EXPECT_EQ(cell(99'999, 1), "");
    click_heading(0);
    EXPECT_EQ(cell(10, 0), "<b>r10");
    click_on(widget<QLineEdit>("report_filter"), {8, 8});
    type("R9999");
    EXPECT_EQ(table().model()->rowCount(), 11);
}

} // namespace
} // namespace mortise
