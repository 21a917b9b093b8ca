#include "mortise/render/stage.h"

#include "mortise/model/expansion_memory.h"

#include <mutex>

namespace mortise {

/// The editor's selection and section plane, for a job to read just before it publishes. A picture
/// then arrives with its ghost and its caps, and all three take one frame.
class Stage::Wishes {
public:
    struct Now {
        Selection selection;
        std::optional<Plane> section;
    };

    void follow(const Editor& editor) {
        const std::lock_guard lock(mutex_);
        now_ = {*editor.selection, *editor.section};
    }
    Now now() {
        const std::lock_guard lock(mutex_);
        return now_;
    }

private:
    std::mutex mutex_;
    Now now_;
};

Stage::Stage(Editor& editor)
    : picture(std::make_shared<Picture>()), ghost(std::make_shared<Ghost>()),
      cut(std::make_shared<Cutaway>()), editor_(editor), wishes_(std::make_shared<Wishes>()),
      memory_(std::make_shared<ExpansionMemory>()),
      picture_job_(
          editor.jobs, "Evaluating", [this] { return picture_work(); },
          [this](const JobOutcome& outcome) { finish_picture(outcome); }),
      ghost_job_(
          editor.jobs, "Outlining the selection", [this] { return ghost_work(); }, {},
          JobKind::upkeep),
      cut_job_(
          editor.jobs, "Cutting", [this] { return cut_work(); },
          [this](const JobOutcome& outcome) {
              if (!outcome.cancelled && !outcome.failure) follow_section();
          }) {
    const auto renew = [this] { picture_job_.request(); };
    subscriptions_ = {editor.document.subscribe([this] { follow_document(); }),
                      editor.display.subscribe(renew),
                      editor.tolerance.subscribe(renew),
                      editor.facet_limit.subscribe(renew),
                      editor.section.subscribe([this] { follow_section(); }),
                      editor.selection.subscribe([this] {
                          wishes_->follow(editor_);
                          ghost_job_.request();
                      }),
                      editor.redraw.subscribe([this] {
                          if (!shortfall->empty()) picture_job_.request();
                          follow_section();
                      })};
    follow_section();
    renew();
}

void Stage::follow_document() {
    if (!(picture_job_.running() && stepping_ && editor_.document.pending()))
        picture_job_.request();
}

void Stage::follow_section() {
    wishes_->follow(editor_);
    if (!cut_job_.running() && cut_for_ != *editor_.section) cut_job_.request();
}

JobQueue::Work Stage::picture_work() {
    shortfall.set({});
    const Document& document = editor_.document;
    // An edit may be pending for minutes, and a change of style or tolerance meanwhile is no step.
    stepping_ = document.pending() && !requested_.is_same_snapshot(document.database());
    requested_ = document.database();
    const bool live = stepping_ && (*picture)->unevaluated == 0;
    PictureRequest request{requested_, editor_.shown(), editor_.evaluate_options(), *picture, live};
    if (request.shown.empty()) {
        cut.set(std::make_shared<Cutaway>(Cutaway{.plane = cut_for_ = *editor_.section}));
        ghost.set(std::make_shared<Ghost>());
        picture.set(std::make_shared<Picture>());
        return {};
    }
    return [this, &evaluator = editor_.evaluator, request = std::move(request), wishes = wishes_,
            memory = memory_, first_cut = *cut](Job& job) {
        std::shared_ptr<const Cutaway> opened = first_cut;
        prepare_picture(request, evaluator, *memory, job.progress(), [&](const PicturePtr& next) {
            const Wishes::Now wished = wishes->now();
            opened = std::make_shared<Cutaway>(
                cut_through(*next, wished.section, *opened, job.progress()));
            const auto outline = std::make_shared<const Ghost>(
                selection_ghost(*next, wished.selection, evaluator, job.progress()));
            job.post([this, next, wished, opened, outline] {
                cut_for_ = wished.section;
                cut.set(opened);
                if (wished.selection == *editor_.selection) ghost.set(outline);
                picture.set(next);
                if (wished.selection != *editor_.selection || ghost_job_.running())
                    ghost_job_.request();
                follow_section();
            });
        });
    };
}

void Stage::finish_picture(const JobOutcome& outcome) {
    if (!outcome.cancelled && !requested_.is_same_snapshot(editor_.document.database()))
        return picture_job_.request();
    shortfall.set(outcome.cancelled ? "evaluation was cancelled" : outcome.message());
}

JobQueue::Work Stage::ghost_work() {
    if (editor_.selection->empty()) {
        if (!(*ghost)->lines.groups.empty()) ghost.set(std::make_shared<Ghost>());
        return {};
    }
    return [this, &evaluator = editor_.evaluator, shown = *picture,
            selection = *editor_.selection](Job& job) {
        const auto outline = std::make_shared<const Ghost>(
            selection_ghost(*shown, selection, evaluator, job.progress()));
        job.post([this, shown, outline] {
            if (shown == *picture) ghost.set(outline);
        });
    };
}

JobQueue::Work Stage::cut_work() {
    return [this, shown = *picture, section = *editor_.section, previous = *cut](Job& job) {
        const auto opened = std::make_shared<const Cutaway>(
            cut_through(*shown, section, *previous, job.progress()));
        job.post([this, shown, section, opened] {
            if (shown != *picture) return;
            cut_for_ = section;
            cut.set(opened);
        });
    };
}

} // namespace mortise
