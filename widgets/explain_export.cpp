#include "mortise/widgets/explain_export.h"

#include "mortise/boolean/trace_words.h"
#include "mortise/edit/film_marks.h"
#include "mortise/edit/marks_raster.h"
#include "mortise/io/gif_file.h"
#include "mortise/widgets/explain_painting.h"

#include <QBuffer>
#include <QImage>
#include <QPainter>
#include <algorithm>

namespace mortise::debugger {
namespace {

// In logical pixels.
constexpr QRect whole_frame(0, 0, 900, 506), scene_place(0, 0, 620, 400);
constexpr QRect side_place(632, 12, 256, 380), caption_place(20, 408, 860, 48);
constexpr double still_ratio = 1.6, frames_per_second = 16;

/// Paints the picture of a moment, with its caption, the table and the timeline.
class FramePainter {
public:
    FramePainter(std::shared_ptr<const Film> film, const View& view, const Theme& colours)
        : film_(*film), projector_(std::move(film)), colours_(colours),
          dark_(colours.ground.lightness() < 128),
          view_(film_.fitted({.azimuth = view.azimuth,
                              .elevation = view.elevation,
                              .twist = view.twist,
                              .aspect = 1.0 * scene_place.width() / scene_place.height()})) {}

    QImage paint(const Moment& moment, double ratio) {
        const auto marks = projector_.project({.moment = moment, .dark = dark_});
        const QSize size = scene_place.size() * ratio;
        const QColor& ground = dark_ ? colours_.ground : colours_.sky;
        const Raster scene =
            rasterize(marks, view_, size.width(), size.height(), to_colour(ground), ratio);
        QImage image(whole_frame.size() * ratio, QImage::Format_RGB32);
        image.fill(colours_.chrome);
        QPainter painter(&image);
        painter.drawImage(0, 0,
                          QImage(reinterpret_cast<const uchar*>(scene.pixels.data()), scene.width,
                                 scene.height, QImage::Format_RGB32));
        painter.scale(ratio, ratio);
        painter.setRenderHint(QPainter::Antialiasing);
        QFont font("Inter");
        font.setStyleStrategy(QFont::NoSubpixelAntialias);
        painter.setFont(font);
        for (const Marks::Label& label : marks.back()->labels) paint_label(painter, label);
        paint_side(painter, moment.step);
        paint_caption(painter, moment.step);
        Timeline(film_, QRectF(caption_place.left(), caption_place.bottom() + 8,
                               caption_place.width(), Timeline::height))
            .paint(painter, colours_, moment);
        return image;
    }

private:
    void paint_label(QPainter& painter, const Marks::Label& label) const {
        set_font(painter, 12);
        const QString text = to_qt(label.text);
        const Vec2 at = view_.project(label.position) * scene_place.width() / 2;
        QRectF place(0, 0, painter.fontMetrics().horizontalAdvance(text) + 12, 20);
        place.moveCenter(scene_place.center() + QPointF(at.x(), -at.y() - 17));
        painter.setPen(colours_.border);
        painter.setBrush(colours_.raised);
        painter.drawRoundedRect(place, 4, 4);
        painter.setPen(colours_.text);
        painter.drawText(place, Qt::AlignCenter, text);
    }

    void paint_side(QPainter& painter, Index step) const {
        const QRect text_place = side_place.adjusted(4, 4, 0, 0);
        set_font(painter, 16, true);
        painter.setPen(colours_.text);
        painter.drawText(text_place, Qt::AlignTop,
                         painter.fontMetrics().elidedText(to_qt(film_.title), Qt::ElideMiddle,
                                                          text_place.width()));
        set_font(painter, 12);
        painter.setPen(colours_.muted);
        painter.drawText(text_place.adjusted(0, 25, 0, 0), Qt::AlignTop,
                         QString("%1  ·  step %2 of %3")
                             .arg(to_qt(name_of(film_.trace.chapter_of(step))))
                             .arg(step + 1)
                             .arg(film_.step_count()));
        PolicyTable(film_, step, side_place.adjusted(0, 74, 0, 0)).paint(painter, colours_);
    }

    void paint_caption(QPainter& painter, Index step) const {
        const QString text = to_qt(film_.sentence(step));
        constexpr int flags = Qt::TextWordWrap | static_cast<int>(Qt::AlignVCenter);
        for (int pixels = 15; pixels >= 10; --pixels) {
            set_font(painter, pixels);
            if (painter.boundingRect(caption_place, flags, text).height() <= caption_place.height())
                break;
        }
        painter.setPen(colours_.text);
        painter.drawText(caption_place, flags, text);
    }

    const Film& film_;
    Projector projector_;
    const Theme& colours_;
    bool dark_;
    View view_;
};

void write_frames(FramePainter& frames, const ExplainRequest& request, Progress& progress) {
    for (const Index step : request.frames) {
        progress.check();
        QBuffer png;
        frames.paint({step, 1}, still_ratio).save(&png, "PNG");
        AtomicFile file(request.folder + '/' + frame_name(*request.film, step));
        file.write(png.data().toStdString());
        file.commit();
        progress.advance();
    }
}

/// Each step lasts until the next that is shown. It glides in, if it follows on from the one
/// before.
void write_animation(FramePainter& frames, const ExplainRequest& request, Progress& progress) {
    const Film& film = *request.film;
    GifWriter gif(request.animation, whole_frame.width(), whole_frame.height());
    for (std::size_t i = 0; i < request.frames.size(); ++i) {
        const Index step = request.frames[i];
        const bool is_last = i + 1 == request.frames.size();
        const double seconds =
            (film.starts[is_last ? step + 1 : request.frames[i + 1]] - film.starts[step]) /
            request.speed;
        const bool glides = i > 0 && request.frames[i - 1] + 1 == step;
        const int count =
            glides ? std::clamp(static_cast<int>(seconds / 2 * frames_per_second), 1, 8) : 1;
        for (int k = 1; k <= count; ++k) {
            progress.check();
            const QImage image = frames.paint({step, k == count ? 1 : 0.5 * k / count}, 1);
            const double rest = seconds - (count - 1) / frames_per_second + (is_last ? 2 : 0);
            gif.add({reinterpret_cast<const std::uint32_t*>(image.constBits()),
                     static_cast<std::size_t>(image.width()) * image.height()},
                    k == count ? rest : 1 / frames_per_second);
        }
        progress.advance();
    }
    gif.commit();
}

} // namespace

void write_pictures(Editor& editor, const ExplainRequest& request) {
    if (request.folder.empty() && request.animation.empty()) return;
    editor.run_job("Drawing the film",
                   [&, view = *editor.view, colours = theme()](Progress& progress) {
                       FramePainter frames(request.film, view, colours);
                       for (const std::string* path : {&request.folder, &request.animation})
                           if (!path->empty()) progress.expect(request.frames.size());
                       if (!request.folder.empty()) write_frames(frames, request, progress);
                       if (!request.animation.empty()) write_animation(frames, request, progress);
                   });
}

} // namespace mortise::debugger
