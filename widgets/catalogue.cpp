#include "mortise/widgets/catalogue.h"

#include "mortise/model/hierarchy.h"

namespace mortise {
namespace {

/// What is drawn on its own is a top of the picture, even if it is not one of the database.
std::vector<std::string> shown_names(const Editor& editor) {
    std::vector<std::string> names;
    for (const std::string& path : editor.shown().roots())
        names.push_back(split_path(path).front());
    return names;
}

} // namespace

Catalogue::Catalogue(Editor& editor)
    : editor_(editor), counting_(
                           editor.jobs, "Listing objects", [this] { return counting_work(); },
                           [this](const JobOutcome& outcome) {
                               // The tree cannot be left behind the database.
                               if (outcome.cancelled) counting_.request();
                           },
                           JobKind::upkeep) {
    subscriptions_ = {editor.document.subscribe([this] { follow(); }),
                      editor.display.subscribe([this] {
                          if (counting_.running() || shown_names(editor_) != shown_)
                              counting_.request();
                      })};
    follow();
}

void Catalogue::follow() {
    const Database before = std::exchange(seen_, editor_.document.database());
    // Comparing two unrelated databases would take as long as the census, and on this thread.
    if (before.size() != seen_.size() || outline_differs(before, seen_)) counting_.request();
}

JobQueue::Work Catalogue::counting_work() {
    shown_ = shown_names(editor_);
    return [this, database = seen_, shown = shown_](Job& job) {
        job.post([this, taken = std::make_shared<const Census>(database, shown, job.progress())] {
            census.set(taken);
        });
    };
}

} // namespace mortise
