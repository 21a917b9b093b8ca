#pragma once

#include <QRectF>

class QColor;
class QPainter;
class QString;

namespace mortise {

class Editor;
class Viewport;

/// Text on a small rounded card, legible over any picture.
QSizeF label_size(const QPainter& painter, const QString& text);
void paint_label(QPainter& painter, const QRectF& card, const QString& text, const QColor& colour);

/// The labels of the editor's marks, leaving out those that would cover an earlier one.
void paint_mark_labels(QPainter& painter, const Viewport& viewport, const Editor& editor);

} // namespace mortise
