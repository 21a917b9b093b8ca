#pragma once

#include "mortise/model/attributes.h"

#include <QColor>
#include <QFont>
#include <QIcon>
#include <QString>
#include <array>
#include <string_view>

class QLabel;
class QPainter;
class QToolButton;

namespace mortise {

struct Theme {
    QColor chrome; ///< of the bars
    QColor panel;
    QColor raised; ///< of menus and notices
    QColor border;
    QColor hover;
    QColor selected;
    QColor text;
    QColor muted;
    QColor faint;
    QColor accent;
    QColor warning;
    QColor error;

    QColor sky; ///< the top of the viewport
    QColor ground;
    QColor grid;
    QColor highlight; ///< of what is selected there
    QColor whiskers;
    std::array<QColor, 3> axes;
};

const Theme& theme();
/// Dresses the whole application. Widgets hear of it as a QEvent::StyleChange.
void apply_theme(bool dark);

QFont fixed_font();

/// One of resources/icons, sharp at any scale and in the colours of whichever theme is current.
QIcon icon(const QString& name);
void paint_icon(QPainter& painter, const QString& name, const QRectF& place, const QColor& colour);

/// A label that never takes its text for markup. `role` picks its style in resources/theme.qss.
QLabel* plain_label(const QString& text, const char* role = "");

/// A small button with no text, which leaves the focus where it is.
QToolButton* icon_button(const QString& icon_name, const QString& tip);

inline QString to_qt(std::string_view text) {
    return QString::fromUtf8(text.data(), static_cast<int>(text.size()));
}

inline QColor to_qt(Colour colour) {
    return {colour.red, colour.green, colour.blue};
}
inline Colour to_colour(const QColor& colour) {
    return {static_cast<std::uint8_t>(colour.red()), static_cast<std::uint8_t>(colour.green()),
            static_cast<std::uint8_t>(colour.blue())};
}

QString with_capital(const QString& text);
/// A message of the library, which starts in lower case and has no full stop, as a sentence.
QString sentence(std::string_view message);

/// With thousands set apart as in English, like the words around it, whatever the locale.
QString grouped(std::size_t count);
/// Such as "1,200 faces".
QString count_of(std::size_t count, const QString& singular);

} // namespace mortise
