#include "mortise/edit/marks.h"
#include "mortise/io/file.h"
#include "mortise/widgets/command_palette.h"
#include "mortise/widgets/notice_board.h"
#include "mortise/widgets/theme.h"
#include "widgets/panel_fixture.h"

#include <QCheckBox>
#include <QComboBox>
#include <QDialogButtonBox>
#include <QDir>
#include <QListView>
#include <QMenu>
#include <QMessageBox>
#include <QMimeData>
#include <QPushButton>
#include <QSettings>
#include <QSplitter>
#include <QToolButton>
#include <filesystem>

namespace mortise {
namespace {

using testing::ElementsAre;
using testing::EndsWith;
using testing::HasSubstr;

class Desktop : public Panels {
protected:
    std::string file(const char* name) { return folder.filePath(name).toStdString(); }

    /// Has `answer` called on the next modal dialog, while `act` waits for it.
    void with_dialog(const std::function<void()>& act,
                     const std::function<void(QWidget&)>& answer) {
        QTimer user;
        QObject::connect(&user, &QTimer::timeout, [&] {
            if (QWidget* dialog = QApplication::activeModalWidget()) {
                user.stop();
                answer(*dialog);
            }
        });
        user.start(10);
        act();
        EXPECT_TRUE(QTest::qWaitFor([&] { return !user.isActive(); }, 60'000));
        settle();
        window->activateWindow();
        EXPECT_TRUE(QTest::qWaitForWindowActive(&*window, 60'000));
    }
    void choose_file(Qt::Key key, Qt::KeyboardModifiers modifiers, const char* name) {
        with_dialog([&] { press(key, modifiers); },
                    [&](QWidget& dialog) {
                        auto* field = dialog.findChild<QLineEdit*>();
                        field->setText(folder.filePath(name));
                        QTest::keyClick(field, Qt::Key_Return);
                    });
    }
    void drop(const std::vector<std::string>& paths) {
        QList<QUrl> urls;
        for (const std::string& path : paths) urls << QUrl::fromLocalFile(to_qt(path));
        QMimeData data;
        data.setUrls(urls);
        QDragEnterEvent entry(at({0, 0, 0}), Qt::CopyAction, &data, Qt::LeftButton, {});
        QDropEvent release(entry.pos(), Qt::CopyAction, &data, Qt::LeftButton, {});
        QApplication::sendEvent(window->windowHandle(), &entry);
        QApplication::sendEvent(window->windowHandle(), &release);
        QCoreApplication::processEvents();
        settle();
    }
    void find_and_take(std::string_view text) {
        press(Qt::Key_K, Qt::ControlModifier);
        type(text);
        press(Qt::Key_Return);
        QCoreApplication::processEvents();
        settle();
    }
};

class Tolerances : public Panels {
protected:
    void open_dialog() {
        window->activateWindow();
        ASSERT_TRUE(QTest::qWaitForWindowActive(&*window, 60'000));
        press(Qt::Key_Comma, Qt::ControlModifier);
        ASSERT_TRUE(QTest::qWaitForWindowActive(&control<QDialog>("tolerances"), 60'000));
        settle();
    }
    QPushButton& button(QDialogButtonBox::StandardButton which) {
        return *control<QDialog>("tolerances").findChild<QDialogButtonBox*>()->button(which);
    }
    std::string words() {
        QString text;
        for (const QLabel* label : control<QDialog>("tolerances").findChildren<QLabel*>())
            if (label->isVisible()) text += label->text() + '|';
        return text.toStdString();
    }
    std::size_t previewed_triangles() {
        const auto found = editor().marks->find("tolerance");
        return found == editor().marks->end() ? 0 : found->second->triangles.size();
    }
};

TEST_F(Tolerances, the_selection_is_previewed_and_measured_and_cancel_restores) {
    run("select all/block.r");
    open_dialog();
    EXPECT_EQ(QApplication::activeModalWidget(), nullptr);
    click_on(control<QCheckBox>("normal on"));
    enter("normal", "7°30'", Qt::Key_Tab);
    EXPECT_EQ(control("normal").text(), "7° 30′");
    // A hole of radius 8 with 24 sides: 8 (1 - cos 7.5°).
    EXPECT_THAT(words(), HasSubstr("Worst error 0.0684 mm, on hole.s"));
    EXPECT_THAT(words(), HasSubstr("|||governs|"));
    EXPECT_EQ(previewed_triangles(), 8 + 2 * 24 + 2 * 28);
    EXPECT_EQ(*editor().tolerance, Tolerance());

    click_on(control<QCheckBox>("absolute on"));
    enter("absolute", "0", Qt::Key_Tab);
    EXPECT_THAT(words(), HasSubstr("more than zero"));
    enter("absolute", "1 thou", Qt::Key_Tab);
    EXPECT_THAT(words(), HasSubstr("|governs|||"));
    click_on(button(QDialogButtonBox::Apply));
    EXPECT_EQ(*editor().tolerance, (Tolerance{0.0254, 0.01, 7.5}));
    click_on(button(QDialogButtonBox::Cancel));
    EXPECT_EQ(*editor().tolerance, Tolerance());
    EXPECT_EQ(previewed_triangles(), 0);

    open_dialog();
    control<QComboBox>("presets").setFocus();
    QTest::keyClick(&control<QComboBox>("presets"), Qt::Key_Down);
    click_on(button(QDialogButtonBox::Ok));
    EXPECT_THAT(transcript(), EndsWith("> tol abs 0 rel 0.01 norm 10"));
}

TEST_F(Tolerances, an_explosion_of_facets_is_announced_and_not_computed) {
    open_dialog();
    click_on(control<QCheckBox>("normal on"));
    enter("normal", "5'");
    EXPECT_THAT(words(), HasSubstr("million facets will be slow"));
    EXPECT_EQ(previewed_triangles(), 0);

    enter("normal", "5");
    enter("limit", "100");
    EXPECT_THAT(words(), HasSubstr("more than the limit"));
    EXPECT_FALSE(button(QDialogButtonBox::Ok).isEnabled());
    click_on(control<QPushButton>("insist"));
    EXPECT_GT(previewed_triangles(), 1000);
    click_on(button(QDialogButtonBox::Ok));
    EXPECT_EQ(*editor().facet_limit, 1000);
}

TEST_F(Desktop, no_two_actions_share_a_key_and_each_has_a_tooltip) {
    std::map<QString, QString> owners;
    for (const QAction* action : window->findChildren<QAction*>())
        for (const QKeySequence& keys : action->shortcuts()) {
            const auto [owner, is_new] = owners.try_emplace(keys.toString(), action->text());
            EXPECT_TRUE(is_new) << keys.toString().toStdString() << " is for both "
                                << owner->second.toStdString() << " and "
                                << action->text().toStdString();
        }
    EXPECT_GT(owners.size(), 40);
    for (const auto& [menus, action] : actions_in(*window->menuBar())) {
        EXPECT_FALSE(action->toolTip().isEmpty());
        EXPECT_THAT(action->toolTip().toStdString(),
                    HasSubstr(action->shortcut().toString(QKeySequence::NativeText).toStdString()));
    }
    for (const QToolButton* button : window->findChildren<QToolButton*>()) {
        // Qt's own, such as the one that unfolds a toolbar, are named for it.
        if (!button->isVisible() || button->objectName().startsWith("qt_")) continue;
        EXPECT_FALSE(button->text().isEmpty() && button->toolTip().isEmpty())
            << button->metaObject()->className() << ' ' << button->objectName().toStdString();
    }
}

TEST_F(Desktop, a_model_is_saved_left_and_found_again_among_the_recent_files) {
    choose_file(Qt::Key_S, Qt::ControlModifier, "a & b");
    EXPECT_EQ(window->windowTitle(), "a & b.g – Mortise");
    run("title Changed");
    with_dialog([&] { press(Qt::Key_N, Qt::ControlModifier); },
                [](QWidget& box) {
                    QTest::mouseClick(static_cast<QMessageBox&>(box).button(QMessageBox::Save),
                                      Qt::LeftButton);
                });
    ASSERT_TRUE(QTest::qWaitFor([&] { return widget<QWidget>("welcome").isVisible(); }, 60'000));
    click_on(control<QPushButton>("a & b.g"));
    QCoreApplication::processEvents();
    settle();
    EXPECT_EQ(title(database()), "Changed");
    EXPECT_FALSE(widget<QWidget>("welcome").isVisible());
    EXPECT_EQ(*window->recent_files, QStringList(folder.filePath("a & b.g")));
}

TEST_F(Desktop, a_file_whose_name_is_not_utf8_is_saved_in_place_and_not_listed_as_recent) {
    const std::string path = folder.path().toStdString() + "/caf\xE9.g";
    write_database(database(), path);
    window->open(read_database(path).database, path, {});
    run("title Edited; save");
    EXPECT_EQ(title(read_database(path).database), "Edited");
    EXPECT_TRUE(window->recent_files->isEmpty());
    // QTemporaryDir could not name it.
    std::filesystem::remove(path);
}

TEST_F(Desktop, saving_leaves_the_window_live) {
    bool was_live = false;
    QTimer::singleShot(0, [&] { was_live = window->console().busy(); });
    window->console().run(command_on("save", {file("live.g")}));
    EXPECT_TRUE(was_live);
    EXPECT_TRUE(read_database(file("live.g")).database.contains("all"));
}

TEST_F(Desktop, files_are_opened_and_imported_by_dialog_and_by_drop) {
    run(command_on("keep", {file("ball.g"), "ball.r"}) + "; " +
        command_on("keep", {file("block.asc"), "block.r"}));
    drop({file("ball.g")});
    EXPECT_EQ(editor().document.path(), file("ball.g"));
    choose_file(Qt::Key_I, Qt::ControlModifier | Qt::ShiftModifier, "block.asc");
    EXPECT_THAT(editor().shown().shown(), ElementsAre("/ball.r", "/block.r"));
    drop({file("mesh.stl")});
    EXPECT_THAT(transcript(), HasSubstr("> import " + file("mesh.stl")));

    run("undo");
    choose_file(Qt::Key_O, Qt::ControlModifier, "block.asc");
    EXPECT_FALSE(database().contains("ball.r"));
}

TEST_F(Desktop, each_example_is_in_the_menu) {
    const QList<QAction*> examples = widget<QMenu>("examples").actions();
    ASSERT_EQ(examples.size(), QDir(":/examples").count());
    find_and_take(examples.front()->text().toStdString() + " example");
    EXPECT_THAT(window->windowTitle().toStdString(),
                HasSubstr(examples.front()->text().toStdString()));
    EXPECT_GT((*window->bench().stage.picture)->triangles, 0);
}

TEST_F(Desktop, work_that_a_crash_left_is_offered_and_recovered) {
    editor().document.keep_journal_in(file("journals"));
    run("in lost.s sph 0 0 50 5");
    std::filesystem::copy(file("journals"), file("left"));
    run("closedb -f");
    editor().document.keep_journal_in(file("left"));
    viewport().notices().offer_recovery();
    QCoreApplication::processEvents();
    for (QToolButton* button : viewport().notices().findChildren<QToolButton*>())
        if (button->text() == "Recover") {
            click_on(*button);
            break;
        }
    settle();
    EXPECT_TRUE(database().contains("lost.s"));
    EXPECT_TRUE(editor().document.modified());
}

TEST_F(Desktop, the_model_menu_makes_overlap_free_meshes_under_a_free_name) {
    for (const std::string name : {"meshed", "meshed2"}) {
        run("select all");
        widget<QAction>("Make Overlap-Free Meshes").trigger();
        settle();
        EXPECT_THAT(transcript(), HasSubstr("> facetize -B /all " + name));
        EXPECT_EQ(database().at(name)->combination()->members.size(), 2);
    }
}

TEST_F(Desktop, the_history_panel_goes_back_and_forth) {
    run("title One; title Two; title Three");
    press(Qt::Key_H, Qt::ControlModifier);
    auto& list = control<QListView>("history");
    EXPECT_EQ(list.currentIndex().data(), "title Three");
    click_on(*list.viewport(), list.visualRect(list.model()->index(1, 0)).center());
    EXPECT_THAT(transcript(), EndsWith("> undo 2"));
    press(Qt::Key_Down);
    EXPECT_EQ(title(database()), "Two");
    run("title Other");
    EXPECT_EQ(list.model()->index(3, 0).data(), "title Other");
}

TEST_F(Desktop, the_palette_finds_actions_objects_and_commands) {
    find_and_take("inches");
    EXPECT_THAT(transcript(), EndsWith("> units in"));
    find_and_take("hole.");
    EXPECT_THAT(*editor().selection, ElementsAre("/all/block.r/hole.s"));
    find_and_take("title A plate");
    EXPECT_EQ(title(database()), "A plate");
    find_and_take("mvall");
    EXPECT_EQ(control("command_line").text(), "mvall ");
    EXPECT_TRUE(control("command_line").hasFocus());
    EXPECT_EQ(control<QLabel>("usage").text(), "mvall OLD NEW");
}

TEST_F(Desktop, the_console_recalls_lines_by_their_beginning) {
    window->console().set_history({"tops", "title One", "who"});
    window->console().setFocus();
    type("t");
    press(Qt::Key_Up);
    EXPECT_EQ(control("command_line").text(), "title One");
    press(Qt::Key_Down);
    EXPECT_EQ(control("command_line").text(), "t");
}

TEST_F(Desktop, the_shortcut_sheet_lists_the_menus_keys) {
    viewport().setFocus();
    press(Qt::Key_Question);
    QString text;
    for (const QLabel* label : control<QDialog>("Keyboard Shortcuts").findChildren<QLabel*>())
        text += label->text() + '|';
    EXPECT_THAT(text.toStdString(), HasSubstr("Undo History|Ctrl+H|"));
}

TEST_F(Desktop, the_layout_is_remembered_and_can_be_reset) {
    const int usual = window->tree_panel().width();
    drag(Qt::LeftButton, in_window(window->tree_panel(), {usual, 200}), {60, 0});
    const int dragged = window->tree_panel().width();
    EXPECT_GT(dragged, usual + 50);
    run("pref console off; " + command_on("save", {file("part.g")}));
    QSettings settings(folder.filePath("settings.conf"), QSettings::IniFormat);
    window->save_settings(settings);

    window.emplace().load_settings(settings);
    window->show();
    settle();
    EXPECT_EQ(window->tree_panel().width(), dragged);
    EXPECT_FALSE(editor().preferences->console);
    EXPECT_EQ(*window->recent_files, QStringList(folder.filePath("part.g")));
    widget<QAction>("Reset Layout").trigger();
    EXPECT_EQ(window->tree_panel().width(), usual);
}

} // namespace
} // namespace mortise
