#include "mortise/render/canvas.h"

namespace mortise {

void Canvas::bind(QSize size) {
    if (size != size_) {
        release();
        size_ = size;
        gl_.glGenFramebuffers(1, &framebuffer_);
        gl_.glBindFramebuffer(GL_FRAMEBUFFER, framebuffer_);
        if (format_.colour != 0) {
            colour_ = attach(GL_COLOR_ATTACHMENT0, format_.colour);
        } else {
            gl_.glDrawBuffer(GL_NONE);
            gl_.glReadBuffer(GL_NONE);
        }
        if (format_.depth) depth_ = attach(GL_DEPTH_STENCIL_ATTACHMENT, GL_DEPTH24_STENCIL8);
        if (gl_.glCheckFramebufferStatus(GL_FRAMEBUFFER) != GL_FRAMEBUFFER_COMPLETE) {
            release();
            throw_out_of_graphics_memory();
        }
    }
    gl_.glBindFramebuffer(GL_FRAMEBUFFER, framebuffer_);
    gl_.glViewport(0, 0, size.width(), size.height());
}

void Canvas::copy(const Canvas& source, GLbitfield mask) {
    bind(source.size_);
    gl_.glBindFramebuffer(GL_READ_FRAMEBUFFER, source.framebuffer_);
    gl_.glBlitFramebuffer(0, 0, size_.width(), size_.height(), 0, 0, size_.width(), size_.height(),
                          mask, GL_NEAREST);
}

void Canvas::show_in(GLuint framebuffer, QSize size) const {
    gl_.glBindFramebuffer(GL_READ_FRAMEBUFFER, framebuffer_);
    gl_.glBindFramebuffer(GL_DRAW_FRAMEBUFFER, framebuffer);
    gl_.glBlitFramebuffer(0, 0, size_.width(), size_.height(), 0, 0, size.width(), size.height(),
                          GL_COLOR_BUFFER_BIT, GL_NEAREST);
}

GLuint Canvas::attach(GLenum attachment, GLenum format) {
    const GLenum target = format_.samples > 0 ? GL_TEXTURE_2D_MULTISAMPLE : GL_TEXTURE_2D;
    GLuint texture = 0;
    gl_.glGenTextures(1, &texture);
    gl_.glBindTexture(target, texture);
    if (format_.samples > 0) {
        gl_.glTexImage2DMultisample(target, format_.samples, format, size_.width(), size_.height(),
                                    GL_TRUE);
    } else {
        const bool is_depth = format == GL_DEPTH24_STENCIL8;
        gl_.glTexImage2D(target, 0, static_cast<GLint>(format), size_.width(), size_.height(), 0,
                         is_depth ? GL_DEPTH_STENCIL : GL_RGBA,
                         is_depth ? GL_UNSIGNED_INT_24_8 : GL_UNSIGNED_BYTE, nullptr);
        gl_.glTexParameteri(target, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
        gl_.glTexParameteri(target, GL_TEXTURE_MAG_FILTER, GL_NEAREST);
    }
    gl_.glBindTexture(target, 0);
    gl_.glFramebufferTexture2D(GL_FRAMEBUFFER, attachment, target, texture, 0);
    return texture;
}

void Canvas::release() {
    gl_.glDeleteFramebuffers(1, &framebuffer_);
    gl_.glDeleteTextures(1, &colour_);
    gl_.glDeleteTextures(1, &depth_);
    framebuffer_ = colour_ = depth_ = 0;
    size_ = {};
}

} // namespace mortise
