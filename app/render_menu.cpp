#include "mortise/app/main_window.h"
#include "mortise/app/menus.h"
#include "mortise/widgets/shotline_tool.h"
#include "mortise/widgets/traced_picture.h"

#include <QMenu>
#include <QToolBar>
#include <array>
#include <memory>

namespace mortise {
namespace {

using State = ViewTracer::State;

/// A switch in the menu, and the flags that it adds to `rt`.
struct Quality {
    const char* text;
    const char* flags;
    bool on;
};
using Qualities = std::array<Quality, 5>;

std::string render_command(const Qualities& qualities, bool live) {
    std::string command = live ? "rt --live" : "rt";
    for (const Quality& quality : qualities)
        if (quality.on) command.append(" ").append(quality.flags);
    return command;
}

void add_picture_entries(Menus& menus, QMenu* menu) {
    const ViewTracer& tracer = menus.window.traced_picture().tracer();
    const auto qualities = std::make_shared<Qualities>(Qualities{{
        {"Smooth &Edges", "-H 15", true},
        {"S&tudio Lighting", "--studio", true},
        {"D&ark Corners", "--occlusion 2", true},
        {"&Outlines", "--outline", false},
        {"Line &Drawing", "--edges", false},
    }});
    const auto is_open = [&] { return tracer.state() != State::closed; };

    menus.toolbar->addSeparator();
    menus.add_tool(menu, {"&Render", "F5", "render", "Ray-trace this view",
                          [&, qualities] { return render_command(*qualities, tracer.is_live()); }});
    menus.add(menu, {.text = "&Live Render",
                     .shortcut = "Shift+F5",
                     .tip = "Ray-trace again at each change",
                     .command =
                         [&, qualities] {
                             return tracer.is_live() ? "rt --close"
                                                     : render_command(*qualities, true);
                         },
                     .checked = [&] { return tracer.is_live(); }});
    menus.add(menu, {.text = "Sto&p Rendering", .command = always("rtabort"), .enabled = is_open});
    menus.add(menu, {.text = "&Save Render…",
                     .command = [&] { return menus.window.traced_picture().saving_command(); },
                     .enabled = is_open});
    menus.add(menu, {.text = "&Close Render", .command = always("rt --close"), .enabled = is_open});
    menu->addSeparator();
    for (Quality& quality : *qualities)
        menus.add(menu, {.text = quality.text,
                         .command =
                             [&, qualities, is_open] {
                                 quality.on = !quality.on;
                                 return is_open() ? render_command(*qualities, tracer.is_live())
                                                  : "";
                             },
                         .checked = [&] { return quality.on; }});
}

} // namespace

void add_render_menu(Menus& menus) {
    QMenu* menu = menus.menu("&Render");
    add_picture_entries(menus, menu);
    menu->addSeparator();

    Workbench& bench = menus.window.bench();
    const auto is_shooting = [&] { return bench.tools.holds(shotline_tool_name); };
    menus.add(menu, {.text = "S&hotline",
                     .shortcut = "F7",
                     .icon = "shotline",
                     .tip = "Shoot a ray, and list what it meets",
                     .checked = is_shooting,
                     .act = [&, is_shooting] {
                         bench.tools.take(is_shooting() ? nullptr : make_shotline_tool(bench));
                     }});
    menus.add(menu, {.text = "Shoot Through the &Middle", .command = always("nirt")});
}

} // namespace mortise
