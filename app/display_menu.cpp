#include "mortise/app/main_window.h"
#include "mortise/app/menus.h"
#include "mortise/edit/restyle.h"
#include "mortise/widgets/section_tool.h"
#include "mortise/widgets/theme.h"
#include "mortise/widgets/viewport.h"

#include <QLabel>
#include <QMenu>
#include <QToolBar>
#include <algorithm>

namespace mortise {
namespace {

struct ModeEntry {
    DisplayMode mode;
    const char* text;
    const char* key;
    const char* icon;
    const char* tip;
};

constexpr std::array<ModeEntry, 6> mode_entries{
    {{DisplayMode::shaded, "&Shaded", "S", "shaded", "Shaded: smooth solids, booleans evaluated"},
     {DisplayMode::flat, "Fla&t", "Shift+S", "flat", "Flat: each facet in one shade"},
     {DisplayMode::xray, "&X-ray", "X", "xray", "X-ray: solids that are seen through"},
     {DisplayMode::hidden_line, "Hidden &Line", "L", "hidden-line",
      "Hidden line: the edges and outlines that can be seen"},
     {DisplayMode::evaluated_wireframe, "&Facets", "E", "evaluated",
      "Facets: the edges of the evaluated faces"},
     {DisplayMode::wireframe, "&Wireframe", "W", "wireframe",
      "Wireframe: the primitives, unevaluated; subtracted ones are dashed"}}};

/// The styles of the selection, or of everything if nothing is selected. They are kept, since each
/// entry asks at every step of the mouse, and finding them takes longer the more is shown.
class StylesInScope {
public:
    explicit StylesInScope(const Editor& editor) : editor_(editor) {
        const auto forget = [this] { known_.reset(); };
        subscriptions_ = {editor.display.subscribe(forget), editor.document.subscribe(forget),
                          editor.selection.subscribe(forget)};
    }

    const std::vector<DisplayStyle>& styles() {
        if (!known_)
            known_ =
                styles_within(*editor_.display, editor_.document.database(), *editor_.selection);
        return *known_;
    }

    /// Whether something is shown there, and all of it passes the test.
    bool all(const std::function<bool(DisplayStyle)>& test) {
        return !styles().empty() && std::ranges::all_of(styles(), test);
    }

private:
    const Editor& editor_;
    std::optional<std::vector<DisplayStyle>> known_;
    std::vector<Subscription> subscriptions_;
};

/// Tells, in the menu and on the toolbar, what the style entries will act on and how that is shown.
void add_scope_caption(Menus& menus, QMenu* menu) {
    QAction* heading = menu->addAction("");
    heading->setEnabled(false);
    QLabel* caption = plain_label("", "quiet");
    caption->setToolTip("The style buttons act on the selection, or else on everything");
    caption->setAlignment(Qt::AlignRight | Qt::AlignVCenter);
    caption->setIndent(6);
    caption->setFixedWidth(caption->fontMetrics().horizontalAdvance("Selection") + 16);
    menus.toolbar->addWidget(caption);

    const auto follow = [&editor = menus.editor, heading, caption] {
        const bool everything = editor.selection->empty();
        heading->setText(everything ? "Draw everything as" : "Draw the selection as");
        caption->setText(everything ? "Draw all" : "Selection");
    };
    follow();
    // The connection holds the subscription for as long as the caption lives.
    QObject::connect(caption, &QObject::destroyed,
                     [subscription = menus.editor.selection.subscribe(follow)] {});
}

void add_style_entries(Menus& menus, QMenu* menu) {
    Editor& editor = menus.editor;
    add_scope_caption(menus, menu);
    const auto scope = std::make_shared<StylesInScope>(editor);
    const auto anything_shown = [scope] { return !scope->styles().empty(); };
    for (const ModeEntry& entry : mode_entries) {
        const std::string name(display_mode_names[static_cast<std::size_t>(entry.mode)]);
        const auto is_it = [mode = entry.mode](DisplayStyle style) { return style.mode == mode; };
        menus.add_tool(menu, {entry.text, entry.key, entry.icon, entry.tip,
                              [&, name] { return command_on("style " + name, *editor.selection); },
                              [scope, is_it] { return scope->all(is_it); }, anything_shown});
    }
    const auto bristles = [scope] { return scope->all(&DisplayStyle::whiskers); };
    menus.add_tool(menu, {"&Normals", "N", "whiskers", "Stand a normal on each evaluated face",
                          [&, bristles] {
                              return command_on(bristles() ? "whiskers off" : "whiskers on",
                                                *editor.selection);
                          },
                          bristles,
                          [scope] {
                              return std::ranges::any_of(scope->styles(), [](DisplayStyle style) {
                                  return style.mode != DisplayMode::wireframe;
                              });
                          }});
}

void add_section_entries(Menus& menus, QMenu* menu) {
    Editor& editor = menus.editor;
    Workbench& bench = menus.window.bench();
    const auto is_cut = [&] { return editor.section->has_value(); };
    const auto take_tool = [&] {
        bench.tools.take(make_section_tool(bench));
        menus.window.viewport().setFocus();
    };
    menus.add_tool(menu, {.text = "Se&ction",
                          .shortcut = "C",
                          .icon = "section",
                          .tip = "Cut the picture open with a plane that can be dragged",
                          .checked = is_cut,
                          .act = [&, is_cut, take_tool] {
                              if (!is_cut()) take_tool();
                              bench.run(is_cut() ? "section off" : "section on");
                          }});
    QMenu* plane = menu->addMenu("Section &Plane");
    menus.add(
        plane,
        {.text = "&Move the Plane", .shortcut = "Shift+C", .enabled = is_cut, .act = take_tool});
    menus.add(plane,
              {.text = "&Flip the Plane", .command = always("section flip"), .enabled = is_cut});
    for (const auto& [text, axis] :
         {std::pair{"Across &X", "x"}, {"Across &Y", "y"}, {"Across &Z", "z"}})
        menus.add(
            plane,
            {.text = text, .command = always(std::string("section ") + axis), .act = take_tool});
}

} // namespace

void add_display_menu(Menus& menus) {
    Editor& editor = menus.editor;
    QMenu* menu = menus.menu("&Display");
    add_style_entries(menus, menu);
    menu->addSeparator();
    menus.toolbar->addSeparator();
    add_section_entries(menus, menu);
    menu->addSeparator();
    menus.add_tool(menu, menus.toggling({"&Grid", "G", "grid"}, &Preferences::grid));
    menus.add(menu, menus.toggling({"&Edges on Solids", "Shift+E"}, &Preferences::edges));
    menus.add(menu, menus.toggling({"A&mbient Occlusion"}, &Preferences::occlusion));
    menus.add(menu, menus.toggling({"Mark &Back Faces"}, &Preferences::back_faces));
    menu->addSeparator();

    const auto drawing = [&] { return drawing_command(editor); };
    menus.selection_actions
        << menus.add(menu, menus.on_selection({"&Hide", "H", "hidden"}, always("erase")))
        << menus.add(menu, menus.on_selection({"Sh&ow", "Shift+H", "shown"}, drawing))
        << menus.add(menu, menus.on_selection({"Show &Alone", "I"},
                                              [drawing] { return "Z; " + drawing(); }))
        << menus.add(menu, {.text = "Show Al&l", .shortcut = "A", .command = [&] {
                                return show_all_command(editor);
                            }});
    menus.toolbar->addSeparator();
}

} // namespace mortise
