#include "mortise/edit/report.h"
#include "mortise/io/file.h"
#include "mortise/widgets/panel_stack.h"
#include "window/window_fixture.h"

#include <QFileDialog>
#include <QHeaderView>
#include <QLineEdit>
#include <QTableView>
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
    QTimer answer;
    QObject::connect(&answer, &QTimer::timeout, [&] {
        if (auto* dialog = qobject_cast<QFileDialog*>(QApplication::activeModalWidget())) {
            dialog->findChild<QLineEdit*>("fileNameEdit")->setText(path);
            static_cast<QDialog*>(dialog)->accept();
        }
    });
    answer.start(10);
    click_on(widget<QToolButton>("report_save"), {5, 5});
    EXPECT_THAT(read_file(path.toStdString()), HasSubstr("\"/all/ball.r\","));

    run("kill hole.s; lint");
    EXPECT_TRUE(editor().marks->empty());
    click_row(0);
    EXPECT_THAT(*editor().selection, ElementsAre("/all/block.r"));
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
