#include "mortise/render/occlusion.h"

#include <QVector4D>

#include <algorithm>

namespace mortise {

void Occlusion::darken(Canvas& canvas, const Camera& camera, const ViewFrame& frame) {
    depths_.copy(canvas, GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT);
    gl_.glDisable(GL_DEPTH_TEST);
    gl_.glDisable(GL_BLEND);
    gl_.glActiveTexture(GL_TEXTURE0);

    estimates_.bind(frame.size);
    estimate_.bind();
    gl_.glBindTexture(GL_TEXTURE_2D, depths_.depth());
    const glm::vec4 terms = camera.height_from_depth(frame.pixel_size());
    estimate_.setUniformValue("height_from_depth", terms.x, terms.y, terms.z, terms.w);
    estimate_.setUniformValue("size", QSizeF(frame.size));
    estimate_.set("nearness", camera.nearness() * frame.pixel_size());
    estimate_.set("reach", 0.055 * std::min(frame.size.width(), frame.size.height()));
    gl_.draw_generated(GL_TRIANGLES, 3);

    canvas.bind(frame.canvas_size());
    blend_.bind();
    gl_.glBindTexture(GL_TEXTURE_2D, estimates_.colour());
    gl_.glEnable(GL_BLEND);
    gl_.draw_generated(GL_TRIANGLES, 3);
    gl_.glBindTexture(GL_TEXTURE_2D, 0);
    gl_.glEnable(GL_DEPTH_TEST);
}

} // namespace mortise
