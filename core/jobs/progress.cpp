#include "mortise/jobs/progress.h"

namespace mortise {

const char* Cancelled::what() const noexcept {
    return "cancelled";
}

const Progress& Progress::unwatched() {
    static const Progress progress;
    return progress;
}

} // namespace mortise
