#pragma once

#include "io/fixtures.h"
#include "mortise/model/hierarchy.h"
#include "mortise/model/resolver.h"
#include "widgets/window_fixture.h"

#include <QAction>
#include <QDir>
#include <QMenu>
#include <QMenuBar>
#include <QPointer>
#include <QTimer>
#include <random>

namespace mortise {

/// A user who does anything at all, and never waits for a job.
class RandomUser : public Window {
protected:
    RandomUser() {
        QDir::setCurrent(folder.path());
        window->resize(1000, 600);
        // Questions are answered by closing them.
        QObject::connect(&closer_, &QTimer::timeout, [] {
            for (QWidget* open :
                 {QApplication::activePopupWidget(), QApplication::activeModalWidget()})
                if (open) open->close();
        });
        closer_.start(20);
        for (const QAction* title : window->menuBar()->actions()) collect(*title->menu());
    }

    void act() {
        const unsigned choice = any(100);
        if (choice < 30) {
            const QPointer<QAction>& action = actions_[any(actions_.size())];
            if (action) action->trigger();
        } else if (choice < 45) {
            select_some();
        } else if (choice < 55) {
            QTest::mouseClick(window->windowHandle(), Qt::LeftButton,
                              any(3) == 0 ? Qt::ControlModifier : Qt::NoModifier, somewhere());
        } else if (choice < 85) {
            use_mouse();
        } else {
            constexpr std::array keys{Qt::Key_Escape,    Qt::Key_Return, Qt::Key_Tab,
                                      Qt::Key_Backspace, Qt::Key_1,      Qt::Key_7,
                                      Qt::Key_0,         Qt::Key_Minus};
            viewport().setFocus();
            press(keys.at(any(keys.size())));
        }
    }

    /// Sound objects, no missing member, no cycle, and nothing that saving would change.
    void expect_valid_document() {
        const Database& database = editor().document.database();
        for (const ObjectPtr& object : database.objects()) {
            for (const std::string& name : references(*object))
                EXPECT_TRUE(database.contains(name)) << object->name() << " lacks " << name;
            EXPECT_THAT(route(database, references(*object), object->name()), testing::IsEmpty());
            if (object->combination()) validate(*object->combination());
            if (object->primitive()) {
                EXPECT_EQ(resolve_references(object->primitive(), database)->problem({}), "")
                    << object->name();
            }
        }
        EXPECT_EQ(bytes_of(parse_database(bytes_of(database), "copy.g").database),
                  bytes_of(database));
    }

    /// Keeps the model and the work small, so that the time goes to the actions.
    void tidy_up() {
        for (QWidget* other : QApplication::topLevelWidgets())
            if (other != &*window) other->close();
        window->activateWindow();
        const std::size_t objects = editor().document.database().size();
        if (objects > 40 || objects < 3) {
            window->console().interrupt();
            window->open(parse_database(block_and_ball, "test.asc").database, {}, {});
        }
        window->console().run("tol abs 0 rel 0.02 norm 0; ev {*}[tops -n]; autoview");
    }

    unsigned any(std::size_t count) { return random_() % count; }

private:
    /// Examples are large, and a new theme takes as long as a thousand other actions.
    void collect(const QMenu& menu) {
        for (QAction* action : menu.actions())
            if (action->menu() && action->menu()->objectName() != "examples")
                collect(*action->menu());
            else if (!action->isSeparator() && !action->menu() &&
                     !QStringList{"Quit", "Switch Theme"}.contains(action->objectName()))
                actions_.insert(actions_.end(), makes_edits(menu) ? 4 : 1, action);
    }

    static bool makes_edits(const QMenu& menu) {
        return QStringList{"&Edit", "&Create", "&Drag", "&Model"}.contains(menu.title());
    }

    void select_some() {
        Selection paths;
        for (const std::string& top : default_objects(editor().document.database()))
            visit_paths(editor().document.database(), top, [&](const PathVisit& visit) {
                paths.push_back(visit.path);
                return true;
            });
        std::ranges::shuffle(paths, random_);
        paths.resize(std::min<std::size_t>(paths.size(), 1 + any(2)));
        editor().selection.set(paths);
    }

    /// Mostly near the middle of the selection, where its gizmo is.
    QPoint somewhere() {
        const QRect room = viewport().rect().adjusted(4, 4, -4, -4);
        QPoint place(room.left() + any(room.width()), room.top() + any(room.height()));
        const Database& database = editor().document.database();
        if (const Selection& paths = *editor().selection;
            !paths.empty() && object_at(database, paths[0]) && any(3) > 0)
            if (const Bounds box = expand(database, {paths.data(), 1}).bounds; box.finite()) {
                const int reach = any(2) == 0 ? 4 : 60;
                const QPointF near = viewport().place_of(box.centre()) +
                                     QPointF(any(2 * reach), any(2 * reach)) -
                                     QPointF(reach, reach);
                if (QRectF(room).contains(near)) place = near.toPoint();
            }
        return in_window(viewport(), place);
    }

    /// The button stays down across other actions.
    void use_mouse() {
        const QPoint place = somewhere();
        QTest::mouseMove(window->windowHandle(), place);
        if (is_down_ && any(2) == 0) return;
        QTest::mouseEvent(is_down_ ? QTest::MouseRelease : QTest::MousePress,
                          window->windowHandle(), Qt::LeftButton, {}, place);
        is_down_ = !is_down_;
    }

    std::mt19937 random_{std::uint32_t(qEnvironmentVariableIntValue("MORTISE_SEED"))};
    std::vector<QPointer<QAction>> actions_;
    QTimer closer_;
    bool is_down_ = false;
};

} // namespace mortise
