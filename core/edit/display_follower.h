#pragma once

#include "mortise/edit/editor.h"

#include <map>

namespace mortise {

/// Keeps the display list on what the user is making. A combination that is new or in the picture
/// takes the place of those of its new members that were shown on their own, so that a cut is seen
/// at once; they come back if it lets go of them, as on undo. An object that is renamed stays
/// shown, and selected, as does an instance whose number changes.
class DisplayFollower {
public:
    explicit DisplayFollower(Editor& editor);

private:
    void follow();
    void follow_rename(const std::string& from, const std::string& to);
    void follow_renumbering(const Change& change);
    bool is_in_picture(const std::string& name) const;
    void hand_over(const Change& change);

    Editor& editor_;
    Database seen_;
    /// By combination and member, the style in which that was shown until it joined.
    std::map<std::pair<std::string, std::string>, DisplayStyle> replaced_;
    Subscription subscription_;
};

} // namespace mortise
