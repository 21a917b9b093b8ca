#pragma once

#include "mortise/render/cut.h"
#include "mortise/render/ghost.h"
#include "mortise/render/picture.h"

namespace mortise {

/// Keeps a picture in step with an editor. Whatever changes, a job prepares the new picture, and
/// the old one stays until that has something to show.
///
/// A change cancels the job for the one before, except in a drag of a pending edit or of the
/// section plane. There each step is finished and shown, and the next is for the newest position.
class Stage {
public:
    explicit Stage(Editor& editor);

    /// Never null.
    Observed<PicturePtr> picture;
    /// Never null.
    Observed<std::shared_ptr<const Ghost>> ghost;
    /// Of the present picture. Never null.
    Observed<std::shared_ptr<const Cutaway>> cut;
    /// Why the picture is not all that it should be; empty if it is, or is being worked on.
    Observed<std::string> shortfall;

    bool busy() const { return picture_job_.running() || cut_job_.running(); }

private:
    class Wishes;

    void follow_document();
    void follow_section();
    JobQueue::Work picture_work();
    void finish_picture(const JobOutcome& outcome);
    JobQueue::Work ghost_work();
    JobQueue::Work cut_work();

    Editor& editor_;
    std::shared_ptr<Wishes> wishes_;
    std::shared_ptr<ExpansionMemory> memory_; ///< for the picture's jobs, one after another
    Database requested_;                      ///< of the latest of those
    bool stepping_ = false;                   ///< which was for a change of the pending edit
    std::optional<Plane> cut_for_;
    RenewedJob picture_job_;
    RenewedJob ghost_job_;
    RenewedJob cut_job_;
    std::vector<Subscription> subscriptions_;
};

} // namespace mortise
