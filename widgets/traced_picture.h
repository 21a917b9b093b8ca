#pragma once

#include "mortise/edit/view_tracer.h"
#include "mortise/widgets/workbench.h"

#include <QWidget>
#include <functional>

class QLabel;
class QProgressBar;
class QToolButton;

namespace mortise {

class Viewport;

/// The ray-traced picture, laid over a viewport's own and under its tools, with a bar that tells
/// how far it has got.
class TracedPicture : public QWidget {
public:
    TracedPicture(Workbench& bench, Viewport& viewport, Writing writing);

    ViewTracer& tracer() { return tracer_; }
    /// Asks where to save the picture.
    std::string saving_command() const;

protected:
    bool eventFilter(QObject* watched, QEvent* event) override;
    void paintEvent(QPaintEvent* event) override;

private:
    PictureOptions screen() const;
    bool lines_up() const;
    QString caption() const;
    QToolButton* add_button(const QString& text, std::function<std::string()> command);
    void renew();
    void paint_marks(QPainter& painter) const;

    Workbench& bench_;
    Viewport& viewport_;
    Writing writing_;
    ViewTracer tracer_;
    QWidget* bar_;
    QLabel* caption_;
    QProgressBar* progress_;
    QToolButton* cancel_;
    QToolButton* again_;
    QToolButton* save_;
    std::vector<Subscription> subscriptions_;
};

} // namespace mortise
