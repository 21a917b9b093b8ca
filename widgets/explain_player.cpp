#include "mortise/boolean/trace_words.h"
#include "mortise/widgets/explain_painting.h"
#include "mortise/widgets/explain_session.h"

#include <fmt/core.h>

#include <QBoxLayout>
#include <QLabel>
#include <QMenu>
#include <QMouseEvent>
#include <QPainter>
#include <QToolButton>

namespace mortise::debugger {
namespace {

class Scrubber : public QWidget {
public:
    explicit Scrubber(Session& session) : session_(session) {
        setObjectName("timeline");
        setFixedHeight(Timeline::height);
        setMinimumWidth(120);
        setCursor(Qt::PointingHandCursor);
        setToolTip("Drag through the film, or click a chapter's name");
    }

private:
    Timeline timeline() const {
        return {session_.playback()->film(), QRectF(rect()).adjusted(8, 0, -8, 0)};
    }

    void paintEvent(QPaintEvent* /*event*/) override {
        const Playback* playback = session_.playback();
        if (!playback) return;
        QPainter painter(this);
        timeline().paint(painter, theme(), playback->moment(), playback->answer().steps);
    }

    void mousePressEvent(QMouseEvent* event) override {
        if (event->button() != Qt::LeftButton || !session_.playback()) return;
        const std::optional<Chapter> chapter = timeline().name_at(event->localPos());
        scrubbing_ = !chapter;
        if (chapter)
            session_.bench.run("film chapter " + to_qt(name_of(*chapter)).toLower().toStdString());
        mouseMoveEvent(event);
    }

    void mouseMoveEvent(QMouseEvent* event) override {
        if (scrubbing_ && session_.playback())
            session_.control([moment = timeline().moment_at(event->localPos().x())](
                                 Playback& playback) { playback.seek(moment); });
    }

    void mouseReleaseEvent(QMouseEvent* /*event*/) override {
        if (std::exchange(scrubbing_, false) && session_.playback())
            session_.bench.run(fmt::format("film step {}", session_.playback()->step() + 1));
    }

    Session& session_;
    bool scrubbing_ = false;
};

class Player : public QWidget {
public:
    explicit Player(Session& session)
        : session_(session), sentence_(plain_label({}, "sentence")),
          counter_(plain_label({}, "quiet")), scrubber_(new Scrubber(session)) {
        setObjectName("player");
        sentence_->setWordWrap(true);
        sentence_->setAlignment(Qt::AlignLeft | Qt::AlignTop);
        sentence_->setTextInteractionFlags(Qt::TextSelectableByMouse);
        sentence_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Ignored);
        sentence_->setMinimumHeight(38);
        counter_->setAlignment(Qt::AlignRight | Qt::AlignTop);

        auto* words = new QHBoxLayout;
        words->setContentsMargins(4, 0, 4, 0);
        words->setSpacing(12);
        words->addWidget(sentence_, 1);
        words->addWidget(counter_);
        controls_->setSpacing(1);
        add_controls();
        auto* column = new QVBoxLayout(this);
        column->setContentsMargins(8, 2, 8, 5);
        column->setSpacing(2);
        column->addLayout(words, 1);
        column->addLayout(controls_);
        subscription_ = session.changed.subscribe([this] { follow(); });
    }

private:
    QToolButton* add_button(const char* picture, const char* tip,
                            const std::function<std::string(const Playback&)>& command) {
        auto* button = new QToolButton;
        button->setObjectName(picture);
        button->setIcon(icon(picture));
        button->setIconSize({18, 18});
        button->setToolTip(tip);
        button->setFocusPolicy(Qt::NoFocus);
        connect(button, &QToolButton::clicked, this, [this, command] {
            if (session_.playback()) session_.bench.run(command(*session_.playback()));
        });
        controls_->addWidget(button);
        return button;
    }

    void add_controls() {
        const auto always = [](const char* command) {
            return [command](const Playback&) { return command; };
        };
        add_button("chapter-back", "Previous chapter ([)", always("film chapter previous"));
        add_button("step-back", "Previous step (,)", always("film previous"))->setAutoRepeat(true);
        play_ = add_button("play", "Play or pause (Space)", [](const Playback& playback) {
            return playback.playing() ? "film pause" : "film play";
        });
        add_button("step-on", "Next step (.)", always("film next"))->setAutoRepeat(true);
        add_button("chapter-on", "Next chapter (])", always("film chapter next"));
        controls_->addSpacing(4);
        controls_->addWidget(scrubber_, 1);

        speed_->setToolTip("Speed");
        speed_->setFocusPolicy(Qt::NoFocus);
        speed_->setFixedWidth(48);
        speed_->setPopupMode(QToolButton::InstantPopup);
        speed_->setMenu(new QMenu(speed_));
        for (const double speed : {0.25, 0.5, 1.0, 2.0, 4.0, 8.0})
            speed_->menu()->addAction(QString("%1×").arg(speed), this, [this, speed] {
                session_.bench.run(fmt::format("film speed {}", speed));
            });
        controls_->addWidget(speed_);
        explode_ = add_button("explode", "Move the operands apart", [](const Playback& playback) {
            return playback.exploded ? "film explode off" : "film explode on";
        });
        follow_ =
            add_button("follow", "Have the camera follow the steps", [](const Playback& playback) {
                return playback.following ? "film follow off" : "film follow on";
            });
        explode_->setCheckable(true);
        follow_->setCheckable(true);
    }

    void follow() {
        const Playback* playback = session_.playback();
        if (!playback) return;
        scrubber_->update();
        if (std::exchange(playing_, playback->playing()) != playback->playing())
            play_->setIcon(icon(playing_ ? "pause" : "play"));
        speed_->setText(QString("%1×").arg(playback->speed));
        explode_->setChecked(playback->exploded);
        follow_->setChecked(playback->following);
        const std::pair told(playback->shared_film(), playback->step());
        if (std::exchange(told_, told) == told) return;
        sentence_->setText(to_qt(playback->film().sentence(playback->step())));
        sentence_->setToolTip(sentence_->text().toHtmlEscaped().prepend("<p>"));

        const QString total = grouped(playback->film().step_count());
        counter_->setText(grouped(playback->step() + 1) + " / " + total);
        counter_->setFixedWidth(
            fontMetrics().horizontalAdvance(QString(2 * total.size() + 2, '0')));
    }

    Session& session_;
    QLabel* sentence_;
    QLabel* counter_;
    Scrubber* scrubber_;
    QHBoxLayout* controls_ = new QHBoxLayout;
    QToolButton* speed_ = new QToolButton;
    QToolButton *play_ = nullptr, *explode_ = nullptr, *follow_ = nullptr;
    bool playing_ = false;
    std::pair<std::shared_ptr<const Film>, Index> told_;
    Subscription subscription_;
};

} // namespace

QWidget* make_player(Session& session) {
    return new Player(session);
}

} // namespace mortise::debugger
