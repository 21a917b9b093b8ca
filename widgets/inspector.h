#pragma once

#include "mortise/widgets/fact_sheet.h"
#include "mortise/widgets/workbench.h"

#include <QScrollArea>

namespace mortise {

/// The facts about the selection.
class Inspector : public QScrollArea {
public:
    explicit Inspector(Workbench& bench);

private:
    JobQueue::Work inspecting_work();
    void show_sheet(const FactSheet& sheet);

    Workbench& bench_;
    FactSheet shown_;
    RenewedJob inspecting_;
    std::vector<Subscription> subscriptions_;
};

} // namespace mortise
