#include "widgets/random_user.h"

namespace mortise {
namespace {

TEST_F(RandomUser, five_thousand_actions_leave_the_document_valid) {
    std::size_t edits = 0;
    std::size_t with_jobs = 0;
    for (int step = 0; step < 5000 && !HasFailure(); ++step) {
        SCOPED_TRACE(step);
        // Frames are slow in software, so only one stretch in ten is drawn.
        window->setUpdatesEnabled(step % 200 < 20);
        if (step % 50 == 49) tidy_up();
        const Database before = editor().document.database();
        with_jobs += !editor().jobs.idle();
        act();
        QCoreApplication::processEvents();
        if (before.is_same_snapshot(editor().document.database())) continue;
        ++edits;
        expect_valid_document();
    }
    EXPECT_GT(edits, 200);
    EXPECT_GT(with_jobs, 200);
    window->console().interrupt();
    editor().jobs.cancel_all();
    settle();
}

} // namespace
} // namespace mortise
