#pragma once

#include "mortise/edit/signal.h"

#include <QPointF>
#include <QString>
#include <memory>

class QKeyEvent;
class QPainter;
class QRectF;

namespace mortise {

class Viewport;

/// The mouse, in one of the viewports.
struct Pointer {
    Viewport& viewport;
    QPointF place;
    Qt::KeyboardModifiers modifiers = {};

    /// Whether what it picks joins what is picked already.
    bool adds() const { return modifiers & (Qt::ControlModifier | Qt::ShiftModifier); }
};

/// What the left button does. Whatever a tool does not take moves the view as usual.
class Tool {
public:
    virtual ~Tool() = default;

    /// Tells its button from the others'.
    virtual QString name() const = 0;
    /// What to do next, for the status bar.
    virtual QString hint() const = 0;

    /// The mouse has moved with no button down.
    virtual void hover(const Pointer& /*pointer*/) {}
    virtual void leave() {}
    /// Returns whether the tool takes the press, and with it the drag and the release.
    virtual bool press(const Pointer& /*pointer*/) { return false; }
    virtual void drag(const Pointer& /*pointer*/) {}
    virtual void release(const Pointer& /*pointer*/) {}
    /// A press that it did not take has ended where it began.
    virtual void click(const Pointer& /*pointer*/) {}
    /// Returns whether it was taken; if not, the view is fitted to the selection.
    virtual bool double_click(const Pointer& /*pointer*/) { return false; }
    /// A box has been drawn with the mouse.
    virtual void enclose(const Pointer& /*pointer*/, const QRectF& /*box*/) {}

    /// Whether a key is for the tool just now, rather than for a menu's shortcut.
    virtual bool wants(const QKeyEvent& /*key*/) const { return false; }
    virtual void type(const QKeyEvent& /*key*/) {}
    /// Esc. Returns whether there was something under way to give up; if not, the tool is put down.
    virtual bool cancel() { return false; }

    /// Draws over the picture, in logical pixels. It costs no new frame of the model.
    virtual void paint(QPainter& /*painter*/, const Viewport& /*viewport*/) const {}
};

/// Holds the tool in hand, which is the usual one unless another has been taken up.
class Toolbox {
public:
    /// Hold on to it during a call, which may put it down.
    std::shared_ptr<Tool> current() const { return taken_ ? taken_ : usual_; }
    bool holds(const QString& name) const;

    /// Before anything else.
    void set_usual(std::shared_ptr<Tool> tool);
    void take(std::shared_ptr<Tool> tool);
    void put_down() { take(nullptr); }
    /// Esc: gives up what the tool is doing, or else the tool. Returns whether there was either.
    bool escape();

    /// For the tool to say that its drawing or its hint is out of date, too.
    Signal changed;

private:
    std::shared_ptr<Tool> usual_;
    std::shared_ptr<Tool> taken_;
};

} // namespace mortise
