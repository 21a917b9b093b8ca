#include "mortise/widgets/theme.h"

#include <QApplication>
#include <QFile>
#include <QFontDatabase>
#include <QIconEngine>
#include <QLabel>
#include <QPainter>
#include <QPixmapCache>
#include <QSvgRenderer>
#include <QToolButton>

// Qt's macro works only outside all namespaces.
static void load_resources() {
    Q_INIT_RESOURCE(resources);
}

namespace mortise {
namespace {

const Theme& dark_theme() {
    static const Theme colours{.chrome = 0x1e2126,
                               .panel = 0x23272d,
                               .raised = 0x2c3139,
                               .border = 0x373d46,
                               .hover = 0x30353d,
                               .selected = 0x2f4566,
                               .text = 0xdfe3e9,
                               .muted = 0x99a2af,
                               .faint = 0x646d7a,
                               .accent = 0x5aa7ff,
                               .warning = 0xf0b34a,
                               .error = 0xff8078,
                               .sky = 0x404854,
                               .ground = 0x262a31,
                               .grid = QColor(190, 205, 225, 62),
                               .highlight = 0x62d9ff,
                               .whiskers = 0xffd866,
                               .axes = {0xf0656b, 0x7cc96b, 0x5aa7ff}};
    return colours;
}

const Theme& light_theme() {
    static const Theme colours{.chrome = 0xf1f3f5,
                               .panel = 0xfbfbfc,
                               .raised = 0xffffff,
                               .border = 0xd6dae0,
                               .hover = 0xe6e9ed,
                               .selected = 0xd3e4fb,
                               .text = 0x21262d,
                               .muted = 0x5f6977,
                               .faint = 0xa0a8b3,
                               .accent = 0x1a6fe0,
                               .warning = 0xb86e00,
                               .error = 0xc62f2a,
                               .sky = 0xf7f9fc,
                               .ground = 0xd3dae4,
                               .grid = QColor(50, 70, 100, 72),
                               .highlight = 0x0a84ff,
                               .whiskers = 0xc2410c,
                               .axes = {0xd63c44, 0x38963a, 0x1a6fe0}};
    return colours;
}

bool is_dark = true;

QByteArray resource(const QString& name) {
    QFile file(":/" + name);
    file.open(QIODevice::ReadOnly);
    return file.readAll();
}

QPixmap icon_pixmap(const QString& name, QSize pixels, const QColor& colour) {
    const QString key = QString("%1 %2 %3").arg(name, colour.name()).arg(pixels.width());
    QPixmap pixmap;
    if (QPixmapCache::find(key, &pixmap)) return pixmap;
    pixmap = QPixmap(pixels);
    pixmap.fill(Qt::transparent);
    QPainter painter(&pixmap);
    QSvgRenderer(resource("icons/" + name + ".svg").replace("currentColor", colour.name().toUtf8()))
        .render(&painter);
    painter.end();
    QPixmapCache::insert(key, pixmap);
    return pixmap;
}

class ThemedIcon : public QIconEngine {
public:
    explicit ThemedIcon(QString name) : name_(std::move(name)) {}

    QIconEngine* clone() const override { return new ThemedIcon(name_); }
    void paint(QPainter* painter, const QRect& place, QIcon::Mode mode,
               QIcon::State state) override {
        paint_icon(*painter, name_, place, colour(mode, state));
    }
    QPixmap pixmap(const QSize& size, QIcon::Mode mode, QIcon::State state) override {
        return icon_pixmap(name_, size, colour(mode, state));
    }

private:
    static QColor colour(QIcon::Mode mode, QIcon::State state) {
        if (mode == QIcon::Disabled) return theme().faint;
        return state == QIcon::On ? theme().accent : theme().text;
    }

    QString name_;
};

QPalette palette_of(const Theme& colours) {
    QPalette palette(colours.raised, colours.chrome);
    for (const auto role :
         {QPalette::WindowText, QPalette::Text, QPalette::ButtonText, QPalette::ToolTipText}) {
        palette.setColor(role, colours.text);
        palette.setColor(QPalette::Disabled, role, colours.faint);
    }
    palette.setColor(QPalette::Base, colours.panel);
    palette.setColor(QPalette::AlternateBase, colours.chrome);
    palette.setColor(QPalette::Highlight, colours.selected);
    palette.setColor(QPalette::HighlightedText, colours.text);
    palette.setColor(QPalette::PlaceholderText, colours.faint);
    palette.setColor(QPalette::Link, colours.accent);
    return palette;
}

QString style_sheet_of(const Theme& colours) {
    const auto wash = [](QColor colour) {
        colour.setAlpha(40);
        return colour;
    };
    const std::initializer_list<std::pair<const char*, QColor>> names{
        {"@chrome", colours.chrome},
        {"@panel", colours.panel},
        {"@raised", colours.raised},
        {"@border", colours.border},
        {"@hover", colours.hover},
        {"@selected", colours.selected},
        {"@text", colours.text},
        {"@muted", colours.muted},
        {"@faint", colours.faint},
        {"@accent_wash", wash(colours.accent)},
        {"@accent", colours.accent},
        {"@warning_wash", wash(colours.warning)},
        {"@warning", colours.warning},
        {"@error_wash", wash(colours.error)},
        {"@error", colours.error},
        {"@axis_x", colours.axes[0]},
        {"@axis_y", colours.axes[1]},
        {"@axis_z", colours.axes[2]},
        {"@field", is_dark ? colours.chrome : colours.raised}};
    QString sheet = resource("theme.qss");
    for (const auto& [name, colour] : names) sheet.replace(name, colour.name(QColor::HexArgb));
    return sheet;
}

} // namespace

const Theme& theme() {
    return is_dark ? dark_theme() : light_theme();
}

void apply_theme(bool dark) {
    const bool first = qApp->styleSheet().isEmpty();
    if (!first && dark == is_dark) return;
    is_dark = dark;
    if (first) {
        load_resources();
        QApplication::setStyle("Fusion");
        QFont font = QApplication::font();
        if (QFontDatabase().hasFamily("Inter")) font.setFamily("Inter");
        font.setPixelSize(13);
        QApplication::setFont(font);
    }
    QApplication::setPalette(palette_of(theme()));
    qApp->setStyleSheet(style_sheet_of(theme()));
}

QFont fixed_font() {
    QFont font = QFontDatabase::systemFont(QFontDatabase::FixedFont);
    font.setStyleHint(QFont::Monospace);
    font.setPixelSize(12);
    return font;
}

QIcon icon(const QString& name) {
    return QIcon(new ThemedIcon(name));
}

void paint_icon(QPainter& painter, const QString& name, const QRectF& place, const QColor& colour) {
    const QSize pixels = (place.size() * painter.device()->devicePixelRatioF()).toSize();
    painter.drawPixmap(place, icon_pixmap(name, pixels, colour), QRect({}, pixels));
}

QLabel* plain_label(const QString& text, const char* role) {
    auto* label = new QLabel;
    label->setTextFormat(Qt::PlainText);
    label->setObjectName(role);
    label->setText(text);
    return label;
}

QToolButton* icon_button(const QString& icon_name, const QString& tip) {
    auto* button = new QToolButton;
    button->setProperty("small", true);
    if (!icon_name.isEmpty()) button->setIcon(icon(icon_name));
    button->setIconSize({14, 14});
    button->setToolTip(tip);
    button->setFocusPolicy(Qt::NoFocus);
    return button;
}

QString with_capital(const QString& text) {
    return text.left(1).toUpper() + text.mid(1);
}

QString sentence(std::string_view message) {
    const QString text = to_qt(message);
    // It may begin with the name of an object, which must keep its case.
    const QString first = text.section(' ', 0, 0);
    const bool is_word =
        QStringList{"a", "an", "it", "its", "the", "there", "this"}.contains(first);
    return (is_word ? with_capital(text) : text) + '.';
}

QString grouped(std::size_t count) {
    return QLocale(QLocale::English).toString(static_cast<qulonglong>(count));
}

QString count_of(std::size_t count, const QString& singular) {
    return grouped(count) + ' ' + singular + (count == 1 ? "" : "s");
}

} // namespace mortise
