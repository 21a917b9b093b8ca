#pragma once

#include <QKeyEvent>

namespace mortise {

/// The main one, or that of the number pad.
inline bool is_enter(const QKeyEvent& key) {
    return key.key() == Qt::Key_Return || key.key() == Qt::Key_Enter;
}

} // namespace mortise
