#include "mortise/widgets/view_grid.h"

#include <QGridLayout>
#include <algorithm>

namespace mortise {

ViewGrid::ViewGrid(Workbench& bench, Viewport* main) : bench_(bench), main_(main) {
    setObjectName("view_grid");
    auto* grid = new QGridLayout(this);
    grid->setContentsMargins({});
    grid->setSpacing(2);
    grid->addWidget(main, 0, 0);
    // The tools' hints tell how the mouse moves the view.
    const auto renew_hint = [this] { bench_.tools.changed.notify(); };
    subscriptions_ = {bench.editor.preferences.subscribe([this] { follow_preferences(); }),
                      bench.editor.preferences.subscribe(renew_hint),
                      bench.editor.mouse.subscribe(renew_hint)};
    follow_preferences();
}

void ViewGrid::follow_preferences() {
    auto& grid = static_cast<QGridLayout&>(*layout());
    const bool four = bench_.editor.preferences->four_views;
    if (four && sides_.empty())
        // As on a drawing, the top is above the side that shares its x axis.
        for (const std::string_view name : {"top", "front", "right"}) {
            sides_.push_back(
                new Viewport(*main_, *std::ranges::find(named_views, name, &NamedView::name)));
            const int cell = static_cast<int>(sides_.size());
            grid.addWidget(sides_.back(), cell / 2, cell % 2);
        }
    for (Viewport* side : sides_) side->setVisible(four);
    for (const int line : {0, 1}) {
        grid.setRowStretch(line, line == 0 || four ? 1 : 0);
        grid.setColumnStretch(line, line == 0 || four ? 1 : 0);
    }
}

} // namespace mortise
