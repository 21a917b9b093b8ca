#include "mortise/render/stage.h"

namespace mortise {

Stage::Stage(Editor& editor)
    : editor_(editor),
      picture_job_(
          editor.jobs, "Evaluating", [this] { return picture_work(); },
          [this](const JobOutcome& outcome) {
              shortfall.set(outcome.cancelled ? "evaluation was cancelled" : outcome.message());
              ghost_job_.request();
          }),
      ghost_job_(editor.jobs, "Outlining the selection", [this] { return ghost_work(); }) {
    picture.set(std::make_shared<Picture>());
    ghost.set(std::make_shared<DrawList>());
    const auto renew = [this] { picture_job_.request(); };
    subscriptions_ = {editor.document.subscribe(renew), editor.display.subscribe(renew),
                      editor.tolerance.subscribe(renew),
                      editor.selection.subscribe([this] { ghost_job_.request(); }),
                      editor.redraw.subscribe([this] {
                          if (!shortfall->empty()) picture_job_.request();
                      })};
    renew();
}

JobQueue::Work Stage::picture_work() {
    shortfall.set({});
    PictureRequest request{editor_.document.database(), editor_.shown(), *editor_.tolerance,
                           *picture};
    if (request.shown.empty()) {
        picture.set(std::make_shared<Picture>());
        ghost_job_.request();
        return {};
    }
    return [this, &evaluator = editor_.evaluator, request = std::move(request)](Job& job) {
        prepare_picture(request, evaluator, job.progress(), [this, &job](PicturePtr next) {
            job.post([this, next = std::move(next)] { picture.set(next); });
        });
    };
}

JobQueue::Work Stage::ghost_work() {
    if (editor_.selection->empty()) {
        if (!(*ghost)->groups.empty()) ghost.set(std::make_shared<DrawList>());
        return {};
    }
    return [this, shown = *picture, selection = *editor_.selection](Job& job) {
        auto lines = std::make_shared<DrawList>(selection_ghost(*shown, selection, job.progress()));
        job.post([this, lines = std::move(lines)] { ghost.set(lines); });
    };
}

} // namespace mortise
