#pragma once

#include "mortise/render/camera.h"
#include "mortise/render/canvas.h"
#include "mortise/render/frame.h"
#include "mortise/render/program.h"

namespace mortise {

/// Ambient occlusion, judged from the depth buffer alone.
class Occlusion {
public:
    explicit Occlusion(Gl& gl) : gl_(gl) {}

    /// Darkens the creases and corners of what is on the canvas, which it leaves bound.
    void darken(Canvas& canvas, const Camera& camera, const ViewFrame& frame);

private:
    Gl& gl_;
    Canvas depths_{gl_, {.colour = 0}};
    Canvas estimates_{gl_, {.colour = GL_RG32F, .depth = false}};
    Program estimate_{{"screen.vert"}, {"occlusion.frag"}};
    Program blend_{{"screen.vert"}, {"occlusion_blend.frag"}};
};

} // namespace mortise
