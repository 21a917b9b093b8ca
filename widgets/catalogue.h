#pragma once

#include "mortise/edit/census.h"
#include "mortise/edit/editor.h"

namespace mortise {

/// Keeps a census of an editor's database, for the panels to share. A job takes a new one when
/// the outline changes, and so not during a drag.
class Catalogue {
public:
    explicit Catalogue(Editor& editor);

    /// Never null.
    Observed<std::shared_ptr<const Census>> census{std::make_shared<Census>()};

private:
    void follow();
    JobQueue::Work counting_work();

    Editor& editor_;
    Database seen_;
    std::vector<std::string> shown_;
    RenewedJob counting_;
    std::vector<Subscription> subscriptions_;
};

} // namespace mortise
