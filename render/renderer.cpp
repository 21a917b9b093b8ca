#include "mortise/render/renderer.h"

#include "mortise/math/error.h"
#include "mortise/render/passes.h"

#include <algorithm>
#include <chrono>
#include <map>

namespace mortise {
namespace {

constexpr int pick_side = 9;

/// All that decides how the model looks, apart from what lies over it.
struct SceneKey {
    ViewFrame frame;
    Vec3 least; ///< of the box that the depth buffer spans
    Vec3 greatest;
    PicturePtr picture;
    std::shared_ptr<const Cutaway> cut;
    std::shared_ptr<const std::vector<bool>> selected;
    Marks::Company company;
    bool has_ghost;

    bool operator==(const SceneKey&) const = default;
};

/// Four samples, or as many as there are: OpenGL 3.3 promises a texture only one.
Canvas::Format multisampled(Gl& gl) {
    const int samples = std::min(
        {4, gl.limit(GL_MAX_COLOR_TEXTURE_SAMPLES), gl.limit(GL_MAX_DEPTH_TEXTURE_SAMPLES)});
    return {.samples = samples > 1 ? samples : 0};
}

/// The canvases of one view.
struct Easel {
    explicit Easel(Gl& gl)
        : draft(gl, {}), scene(gl, multisampled(gl)), overlaid(gl, multisampled(gl)) {}

    Canvas draft;
    Canvas scene; ///< kept, so that a change of the marks costs no pass over the model
    Canvas overlaid;
    std::optional<SceneKey> scene_key;
};

struct InitializedGl : Gl {
    InitializedGl() {
        if (!initializeOpenGLFunctions()) throw Error("the display has no OpenGL 3.3");
        glGenVertexArrays(1, &no_vertices);
        // It is on by default, and may change the colours that stand for numbers in picking.
        glDisable(GL_DITHER);
    }
    ~InitializedGl() override { glDeleteVertexArrays(1, &no_vertices); }
};

} // namespace

class Renderer::Workshop {
public:
    Workshop() {
        const QString name = reinterpret_cast<const char*>(gl.glGetString(GL_RENDERER));
        for (const char* mark : {"llvmpipe", "softpipe", "swrast", "SwiftShader", "Software"})
            is_software = is_software || name.contains(mark);
    }

    std::optional<double> draw(const Content& content, const ViewFrame& frame, std::size_t view,
                               GLuint texture) {
        using Clock = std::chrono::steady_clock;
        const auto seconds_since = [](Clock::time_point then) {
            return std::chrono::duration<double>(Clock::now() - then).count();
        };
        const Clock::time_point called = Clock::now();
        stock_.load(content);
        gl.statistics.upload_seconds += seconds_since(called);
        const Clock::time_point start = Clock::now();
        ++gl.statistics.frames;
        gl.statistics.draw_calls = 0;

        const Bounds depths = extent(frame);
        passes_.aim(frame, Camera(frame.view, depths));
        Easel& easel = easels_.try_emplace(view, gl).first->second;
        const bool has_ghost = !content.ghost->lines.groups.empty();
        const SceneKey key{frame,       depths.min,       depths.max,          content.picture,
                           content.cut, content.selected, company_of(content), has_ghost};
        const bool is_new = easel.scene_key != key;
        Canvas* canvas = frame.is_smooth() ? &easel.scene : &easel.draft;
        if (is_new) {
            easel.scene_key.reset();
            canvas->bind(frame.canvas_size());
            passes_.draw_scene(*canvas, key.company);
            if (frame.is_smooth()) easel.scene_key = key;
        }
        if (has_ghost || !content.marks.empty()) {
            if (frame.is_smooth())
                (canvas = &easel.overlaid)
                    ->copy(easel.scene,
                           GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT);
            passes_.draw_overlays();
        }
        show(*canvas, texture, frame.size * frame.pixel_ratio);
        return is_new ? std::optional(seconds_since(start)) : std::nullopt;
    }

    std::optional<PartHit> pick(const Content& content, const ViewFrame& frame,
                                const Vec2& screen) {
        stock_.load(content);
        const Camera camera = Camera(frame.view, content.picture->extent)
                                  .narrowed(screen, 2.0 * pick_side / frame.size.width());
        pick_canvas_.bind({pick_side, pick_side});
        passes_.aim(frame, camera);
        passes_.draw_numbers();

        std::array<GLuint, std::size_t{pick_side} * pick_side> parts{};
        std::array<float, parts.size()> depths{};
        gl.glReadPixels(0, 0, pick_side, pick_side, GL_RGBA, GL_UNSIGNED_INT_8_8_8_8_REV,
                        parts.data());
        gl.glReadPixels(0, 0, pick_side, pick_side, GL_DEPTH_COMPONENT, GL_FLOAT, depths.data());

        std::optional<PartHit> hit;
        double nearest = Bounds::infinity;
        for (int row = 0, i = 0; row < pick_side; ++row)
            for (int column = 0; column < pick_side; ++column, ++i) {
                const Vec2 place = (Vec2(column, row).array() + 0.5) * 2 / pick_side - 1;
                if (parts[i] == 0 || place.norm() >= nearest) continue;
                nearest = place.norm();
                hit = {parts[i] - 1, camera.unproject({place.x(), place.y(), 2 * depths[i] - 1})};
            }
        return hit;
    }

    InitializedGl gl;
    bool is_software = false;

private:
    /// What the depth buffer must span.
    Bounds extent(const ViewFrame& frame) {
        Bounds all = stock_.content().picture->extent;
        // Marks that run off towards infinity must not use it up.
        const Bounds reach = Bounds{frame.view.centre, frame.view.centre}.grown(
            16 * std::max(frame.view.size, all.diagonal()));
        for (const MarkBuffer& buffer : stock_.marks())
            all.add(buffer.bounds().intersection(reach));
        return all;
    }

    void show(const Canvas& canvas, GLuint texture, QSize size) {
        GLuint framebuffer = 0;
        gl.glGenFramebuffers(1, &framebuffer);
        gl.glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
        gl.glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, texture, 0);
        canvas.show_in(framebuffer, size);
        // The frame is timed, and other contexts may read the texture.
        gl.glFinish();
        gl.glDeleteFramebuffers(1, &framebuffer);
    }

    Stock stock_{gl};
    Passes passes_{gl, stock_};
    std::map<std::size_t, Easel> easels_;
    Canvas pick_canvas_{gl, {}};
};

Renderer::Renderer() : workshop_(std::make_unique<Workshop>()) {}

Renderer::~Renderer() = default;

bool Renderer::is_software() const {
    return workshop_->is_software;
}

const RenderStatistics& Renderer::statistics() const {
    return workshop_->gl.statistics;
}

std::optional<double> Renderer::draw(const Content& content, const ViewFrame& frame,
                                     std::size_t view, unsigned texture) {
    return workshop_->draw(content, frame, view, texture);
}

std::optional<PartHit> Renderer::pick(const Content& content, const ViewFrame& frame,
                                      const Vec2& screen) {
    return workshop_->pick(content, frame, screen);
}

} // namespace mortise
