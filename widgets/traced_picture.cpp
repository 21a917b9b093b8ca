#include "mortise/widgets/traced_picture.h"

#include "mortise/edit/marks.h"
#include "mortise/widgets/theme.h"
#include "mortise/widgets/viewport.h"

#include <QEvent>
#include <QHBoxLayout>
#include <QLabel>
#include <QPainter>
#include <QProgressBar>
#include <QToolButton>

namespace mortise {
namespace {

using State = ViewTracer::State;

/// QPainter would be too slow for an octree's.
constexpr std::size_t most_marked_lines = 2000;

} // namespace

TracedPicture::TracedPicture(Workbench& bench, Viewport& viewport, Writing writing)
    : QWidget(&viewport), bench_(bench), viewport_(viewport), writing_(std::move(writing)),
      tracer_(bench.editor, [this] { return screen(); }), bar_(new QFrame(&viewport)),
      caption_(plain_label({})), progress_(new QProgressBar) {
    setObjectName("traced_picture");
    setAttribute(Qt::WA_TransparentForMouseEvents);
    lower();

    bar_->setObjectName("notice");
    bar_->setAttribute(Qt::WA_NoMousePropagation);
    caption_->setObjectName("render_caption");
    progress_->setTextVisible(false);
    progress_->setFixedWidth(90);
    auto* row = new QHBoxLayout(bar_);
    row->setContentsMargins(12, 4, 6, 4);
    row->addWidget(caption_);
    row->addWidget(progress_);
    cancel_ = add_button("Cancel", [] { return "rtabort"; });
    again_ = add_button("Render Again", [this] { return command_on("rt", tracer_.flags()); });
    save_ = add_button("Save…", [this] { return saving_command(); });
    add_button("Close", [] { return "rt --close"; });

    viewport.installEventFilter(this);
    // The view on the screen glides to the editor's, and arrives unannounced.
    connect(&viewport, &QOpenGLWidget::frameSwapped, this, [this] {
        if (isHidden() == lines_up()) renew();
    });
    subscriptions_ = {tracer_.changed.subscribe([this] { renew(); }),
                      bench.editor.marks.subscribe([this] { update(); })};
    renew();
}

std::string TracedPicture::saving_command() const {
    return writing_("rt --save", {"PNG pictures (*.png)", "BRL-CAD pixels (*.pix)"});
}

QToolButton* TracedPicture::add_button(const QString& text, std::function<std::string()> command) {
    auto* button = new QToolButton;
    button->setText(text);
    button->setObjectName("render " + text);
    button->setFocusPolicy(Qt::NoFocus);
    connect(button, &QToolButton::clicked, this, [this, command = std::move(command)] {
        if (const std::string line = command(); !line.empty()) bench_.run(line);
    });
    bar_->layout()->addWidget(button);
    return button;
}

PictureOptions TracedPicture::screen() const {
    const QSize size = viewport_.size() * viewport_.devicePixelRatioF();
    return {.width = size.width(),
            .height = size.height(),
            .line_width = viewport_.devicePixelRatioF(),
            .background = to_colour(theme().ground),
            .background_top = to_colour(theme().sky)};
}

bool TracedPicture::lines_up() const {
    return !tracer_.pixels().empty() && tracer_.view() == viewport_.view() &&
           tracer_.view() == *bench_.editor.view;
}

QString TracedPicture::caption() const {
    if (tracer_.is_live()) return "Live render";
    if (tracer_.view() != *bench_.editor.view) return "The render is of another view";
    if (tracer_.is_outdated()) return "The model has changed";
    if (tracer_.state() == State::tracing) return "Rendering";
    if (tracer_.state() == State::stopped) return "Stopped";
    return QString("Rendered in %1 s")
        .arg(tracer_.seconds(), 0, 'f', tracer_.seconds() < 1 ? 2 : 1);
}

void TracedPicture::renew() {
    setGeometry(viewport_.rect());
    setVisible(lines_up());
    update();
    bar_->setVisible(tracer_.state() != State::closed);
    if (bar_->isHidden()) return;

    const bool tracing = tracer_.state() == State::tracing;
    // A live bar keeps its shape, or it would jump at each change.
    const bool live = tracer_.is_live();
    caption_->setText(caption());
    progress_->setVisible(tracing || live);
    progress_->setValue(tracing ? static_cast<int>(100 * tracer_.fraction_done()) : 100);
    cancel_->setVisible(tracing && !live);
    again_->setVisible(!tracing && !live &&
                       (tracer_.state() == State::stopped || tracer_.is_outdated() ||
                        tracer_.view() != *bench_.editor.view));
    save_->setVisible(live || (!tracing && !tracer_.pixels().empty()));
    bar_->adjustSize();
    bar_->move((viewport_.width() - bar_->width()) / 2, viewport_.height() - bar_->height() - 10);
}

bool TracedPicture::eventFilter(QObject* /*watched*/, QEvent* event) {
    // Later, when the viewport has given the view its new shape.
    if (event->type() == QEvent::Resize || event->type() == QEvent::StyleChange)
        QMetaObject::invokeMethod(this, [this] { tracer_.follow(); }, Qt::QueuedConnection);
    return false;
}

void TracedPicture::paintEvent(QPaintEvent* /*event*/) {
    if (!lines_up()) return;
    const PictureOptions& options = tracer_.options();
    const QImage image(tracer_.pixels().data(), options.width, options.height, 3 * options.width,
                       QImage::Format_RGB888);
    QPainter painter(this);
    // An edit shows through the picture that it has outdated.
    if (tracer_.is_outdated() && !tracer_.is_live()) painter.setOpacity(0.35);
    painter.drawImage(rect(), image);
    paint_marks(painter);
}

/// Those that show through the model, such as a shotline, show through its picture too.
void TracedPicture::paint_marks(QPainter& painter) const {
    painter.setRenderHint(QPainter::Antialiasing);
    for (const auto& [name, marks] : *bench_.editor.marks) {
        if (marks->company != Marks::Company::over || marks->lines.size() > most_marked_lines)
            continue;
        for (const auto& [from, to] : marks->lines) {
            if (!viewport_.faces(from.position) || !viewport_.faces(to.position)) continue;
            const QColor colour(from.colour.red, from.colour.green, from.colour.blue, from.opacity);
            painter.setPen(QPen(colour, marks->line_width, Qt::SolidLine, Qt::RoundCap));
            painter.drawLine(viewport_.place_of(from.position), viewport_.place_of(to.position));
        }
    }
}

} // namespace mortise
