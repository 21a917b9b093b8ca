#include "mortise/widgets/tool.h"

namespace mortise {

bool Toolbox::holds(const QString& name) const {
    return current()->name() == name;
}

void Toolbox::set_usual(std::shared_ptr<Tool> tool) {
    usual_ = std::move(tool);
    changed.notify();
}

void Toolbox::take(std::shared_ptr<Tool> tool) {
    const std::shared_ptr<Tool> last = current();
    last->cancel();
    last->leave();
    taken_ = std::move(tool);
    changed.notify();
}

bool Toolbox::escape() {
    if (current()->cancel()) {
        changed.notify();
        return true;
    }
    if (!taken_) return false;
    put_down();
    return true;
}

} // namespace mortise
