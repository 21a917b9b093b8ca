#pragma once

#include "mortise/widgets/viewport.h"

namespace mortise {

/// The main viewport, with those from the top, the front and the right beside it while the
/// preference for four views is on.
class ViewGrid : public QWidget {
public:
    ViewGrid(Workbench& bench, Viewport* main);

private:
    void follow_preferences();

    Workbench& bench_;
    Viewport* main_;
    std::vector<Viewport*> sides_; ///< made when they are first wanted
    std::vector<Subscription> subscriptions_;
};

} // namespace mortise
