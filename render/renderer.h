#pragma once

#include "mortise/render/picture.h"

#include <QColor>
#include <QSize>
#include <memory>
#include <optional>

namespace mortise {

struct Gl;
struct RenderStatistics;

/// The colours of the viewport.
struct Look {
    QColor sky;    ///< the top of the background
    QColor ground; ///< its bottom
    QColor grid;
    QColor accent; ///< of the selection
    QColor whiskers;
    std::array<QColor, 3> axes;
};

/// One drawing of the viewport.
struct Frame {
    View view;
    QSize size;             ///< in logical pixels
    double pixel_ratio = 1; ///< device pixels in each
    double unit = 1;        ///< the millimetres in the working unit
    std::optional<Plane> section = {};
    bool grid = true;
    bool edges = true;
    bool draft = false; ///< quick and rough: one sample for each logical pixel
};

struct Hit {
    Index part = 0;
    Vec3 point;
};

/// Draws pictures with OpenGL 3.3. It is made, used and destroyed with one context current; the
/// setters alone need none, since uploads wait for the next frame.
class Renderer {
public:
    /// Throws Error if the context cannot run it.
    Renderer();
    ~Renderer();

    /// Whether the processor does the drawing, so that drafts are worth it while the view moves.
    bool is_software() const { return is_software_; }
    const RenderStatistics& statistics() const;

    void set_look(const Look& look) { content_.look = look; }
    void set_picture(PicturePtr picture);
    /// For each part of the picture.
    void set_selected(std::vector<bool> selected);
    void set_ghost(std::shared_ptr<const DrawList> lines) { content_.ghost = std::move(lines); }
    void set_marks(std::vector<std::shared_ptr<const Marks>> marks) {
        content_.marks = std::move(marks);
    }

    /// Draws into a framebuffer object that has a depth buffer. Throws Error if memory runs out.
    void draw(const Frame& frame, unsigned framebuffer);
    /// What is seen at, or within a few pixels of, a place in the view's screen units.
    std::optional<Hit> pick(const Frame& frame, const Vec2& screen);

private:
    struct Content {
        Look look;
        PicturePtr picture = std::make_shared<Picture>();
        std::shared_ptr<const DrawList> ghost = std::make_shared<DrawList>();
        std::vector<std::shared_ptr<const Marks>> marks;
        std::vector<bool> selected;
        bool colours_stale = false;
    };
    class Passes;

    std::unique_ptr<Gl> gl_;
    Content content_;
    std::unique_ptr<Passes> passes_;
    bool is_software_ = false;
};

} // namespace mortise
