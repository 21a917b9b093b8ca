#include "mortise/app/main_window.h"
#include "mortise/app/menus.h"
#include "mortise/edit/lessons.h"
#include "mortise/math/error.h"
#include "mortise/math/text.h"
#include "mortise/model/hierarchy.h"
#include "mortise/widgets/explain_session.h"
#include "mortise/widgets/theme.h"
#include "mortise/widgets/viewport.h"

#include <QFileDialog>
#include <QMenu>

namespace mortise {
namespace {

using namespace debugger;

/// A primitive that was picked as a part of a combination stands for that.
std::string object_to_explain(const Editor& editor) {
    const std::string& path = editor.selection->back();
    const std::size_t slash = path.rfind('/');
    try {
        if (slash > 0 && slash != std::string::npos &&
            !resolve_path(editor.document.database(), path).objects.back()->combination())
            return path.substr(0, slash);
    } catch (const Error&) {
        // The command will say what is wrong with it.
        return path;
    }
    return path;
}

class ExplainMenu {
public:
    explicit ExplainMenu(Menus& menus)
        : menus_(menus), session_(menus.window.debugger()), menu_(menus.menu("E&xplain")) {}

    void add_subjects() const {
        QAction* explain = menus_.add_tool(
            menu_,
            {.text = "&Explain",
             .shortcut = "F6",
             .icon = "explain",
             .tip = "Play the evaluation of the selection, or with none a lesson",
             .command =
                 [&window = menus_.window] {
                     window.viewport().setFocus();
                     const Editor& editor = window.editor();
                     return editor.selection->empty()
                                ? command_for({.lesson = std::string(lessons().front().name)})
                                : command_for({.object = object_to_explain(editor)});
                 }},
            true);
        menus_.selection_actions << explain;
        QMenu* list = menu_->addMenu("&Lessons");
        for (const Lesson& lesson : lessons())
            menus_.add(list,
                       {.text = lesson.title,
                        .command = always(command_for({.lesson = std::string(lesson.name)}))});
    }

    void add_controls() const {
        menu_->addSeparator();
        add({"&Play or Pause", "Space", "play"}, [](const Playback& playback) {
            return playback.playing() ? "film pause" : "film play";
        });
        add({"&Next Step", ".", "step-on"}, "film next");
        add({"Pre&vious Step", ",", "step-back"}, "film previous");
        add({"Next C&hapter", "]", "chapter-on"}, "film chapter next");
        add({"Previous Ch&apter", "[", "chapter-back"}, "film chapter previous");
        menu_->addSeparator();
        add_switch("E&xploded View", "explode", &Playback::exploded);
        add_switch("&Follow with the Camera", "follow", &Playback::following);
        add_switch("&Stop When the Face Is Touched", "watch", &Playback::watching);
        add({.text = "Non-&regularized Result", .checked = when_open(is_loose)},
            [](const Playback& playback) {
                Subject subject = playback.film().subject;
                subject.regularity =
                    is_loose(playback) ? Regularity::regularized : Regularity::non_regularized;
                return command_for(subject);
            });
        menu_->addSeparator();
        add({"Show the R&ules"}, "film page rules");
        add({"Show the &Tree"}, "film page tree");
        add({"Show the T&opology"}, "film page topology");
        add({"Show a Ra&y"}, "film page ray");
    }

    void add_exports() const {
        menu_->addSeparator();
        add({"Save Fra&mes…"}, [&window = menus_.window](const Playback& playback) {
            const std::string command = command_for(playback.film().subject) + " -o";
            const QString folder =
                QFileDialog::getExistingDirectory(&window, "Folder for the Frames");
            return folder.isEmpty() ? "" : command_on(command, {folder.toStdString()});
        });
        add({"Save An&imation…"}, [&window = menus_.window](const Playback& playback) {
            return window.dialogs().writing(command_for(playback.film().subject) + " -speed " +
                                                format_number(playback.speed) + " -gif",
                                            "Save Animation", {"Animated GIF (*.gif)"});
        });
        add({"&Close Explanation", "Shift+F6"}, "film close");
    }

private:
    static bool is_loose(const Playback& playback) {
        return playback.film().subject.regularity == Regularity::non_regularized;
    }

    std::function<bool()> when_open(const std::function<bool(const Playback&)>& test) const {
        return
            [&session = session_, test] { return session.playback() && test(*session.playback()); };
    }

    /// An entry for the film that is open.
    void add(Entry entry, const std::function<std::string(const Playback&)>& command) const {
        entry.enabled = when_open([](const Playback&) { return true; });
        entry.command = [&session = session_, command] {
            return session.playback() ? command(*session.playback()) : "";
        };
        menus_.add(menu_, entry);
    }
    void add(const Entry& entry, const char* command) const {
        add(entry, [command](const Playback&) { return command; });
    }
    void add_switch(const char* text, const std::string& word, bool Playback::* setting) const {
        add({.text = text, .checked = when_open(setting)}, [=](const Playback& playback) {
            return "film " + word + (playback.*setting ? " off" : " on");
        });
    }

    Menus& menus_;
    Session& session_;
    QMenu* menu_;
};

} // namespace

void add_explain_menu(Menus& menus) {
    const ExplainMenu menu(menus);
    menu.add_subjects();
    menu.add_controls();
    menu.add_exports();
}

} // namespace mortise
