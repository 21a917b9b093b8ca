#pragma once

#include "mortise/render/buffers.h"

#include <QSize>

namespace mortise {

/// A framebuffer of textures, which is remade when another size is wanted.
class Canvas {
public:
    struct Format {
        GLenum colour = GL_RGBA8; ///< zero for none
        bool depth = true;        ///< with a stencil
        int samples = 0;
    };

    Canvas(Gl& gl, Format format) : gl_(gl), format_(format) {}
    Canvas(const Canvas&) = delete;
    Canvas& operator=(const Canvas&) = delete;
    ~Canvas() { release(); }

    /// Makes all of it the target of drawing. Throws Error if memory runs out.
    void bind(QSize size);
    /// Binds it, with the buffers in `mask` taken from another and of that one's size.
    void copy(const Canvas& source, GLbitfield mask);
    /// Stretches its colours over a framebuffer. With several samples, the sizes must be equal.
    void show_in(GLuint framebuffer, QSize size) const;

    GLuint colour() const { return colour_; }
    GLuint depth() const { return depth_; }

private:
    GLuint attach(GLenum attachment, GLenum format);
    void release();

    Gl& gl_;
    Format format_;
    QSize size_;
    GLuint framebuffer_ = 0;
    GLuint colour_ = 0;
    GLuint depth_ = 0;
};

} // namespace mortise
