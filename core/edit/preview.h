#pragma once

#include "mortise/edit/document.h"

namespace mortise {

/// What a gesture would do if it ended now. It is ended by Document::replace_pending(), with the
/// command that does the same.
class Preview final : public PendingEdit {
public:
    Preview(std::string label, std::function<void(Database&)> change)
        : label_(std::move(label)), change_(std::move(change)) {}

    std::string label() const override { return label_; }
    void apply(Database& database) const override { change_(database); }
    bool awaits_answer() const override { return false; }

private:
    std::string label_;
    std::function<void(Database&)> change_;
};

} // namespace mortise
