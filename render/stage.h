#pragma once

#include "mortise/render/picture.h"

namespace mortise {

/// Keeps a picture in step with an editor. Whatever changes, a job prepares the new picture, and
/// the old one stays until that has something to show.
class Stage {
public:
    explicit Stage(Editor& editor);

    /// Never null.
    Observed<PicturePtr> picture;
    /// See selection_ghost(). Never null.
    Observed<std::shared_ptr<const DrawList>> ghost;
    /// Why the picture is not all that it should be; empty if it is, or is being worked on.
    Observed<std::string> shortfall;

private:
    JobQueue::Work picture_work();
    JobQueue::Work ghost_work();

    Editor& editor_;
    RenewedJob picture_job_;
    RenewedJob ghost_job_;
    std::vector<Subscription> subscriptions_;
};

} // namespace mortise
