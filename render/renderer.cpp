#include "mortise/render/renderer.h"

#include "mortise/math/error.h"
#include "mortise/render/buffers.h"
#include "mortise/render/camera.h"
#include "mortise/render/mark_buffer.h"
#include "mortise/render/program.h"

#include <glm/gtc/type_ptr.hpp>

#include <QOpenGLFramebufferObject>
#include <algorithm>
#include <deque>
#include <list>

namespace mortise {
namespace {

/// How a layer of lines is coloured.
struct Pen {
    double width = 1;
    double opacity = 1;
    QColor colour = Qt::transparent; ///< covers the part's own colour as far as it is opaque
    bool on_surface = false;         ///< a dark shade of the part's colour, not a legible one
};

/// The bytes of the parts table.
struct PartTexel {
    Colour colour;
    std::uint8_t selected;
};

constexpr int pick_side = 9;
/// With more triangles than this, drafts do without edges, which take half their time.
constexpr std::size_t heavy_picture = 250'000;

} // namespace

class Renderer::Passes {
public:
    Passes(Gl& gl, Content& content) : gl_(gl), content_(content) {
        gl_.glGenVertexArrays(1, &no_vertices_);
        for (std::size_t i = 0; i < layer_count; ++i) layers_.emplace_back(gl_);
    }
    Passes(const Passes&) = delete;
    Passes& operator=(const Passes&) = delete;
    ~Passes() { gl_.glDeleteVertexArrays(1, &no_vertices_); }

    void draw(const Frame& frame, GLuint framebuffer) {
        upload();
        ++gl_.statistics.frames;
        gl_.statistics.draw_calls = 0;

        const QSize full = frame.size * frame.pixel_ratio;
        const QSize size = frame.draft ? frame.size : full;
        const bool direct = frame.draft && size == full;
        const GLuint canvas = direct        ? framebuffer
                              : frame.draft ? sized(draft_canvas_, size, 0)
                                            : sized(smooth_canvas_, size, 4);
        begin(canvas, size);
        line_scale_ = frame.draft ? 1 : frame.pixel_ratio;
        draw_scene(frame);
        if (!direct) {
            gl_.glBindFramebuffer(GL_DRAW_FRAMEBUFFER, framebuffer);
            gl_.glBlitFramebuffer(0, 0, size.width(), size.height(), 0, 0, full.width(),
                                  full.height(), GL_COLOR_BUFFER_BIT, GL_NEAREST);
        }
        end(framebuffer);
    }

    std::optional<Hit> pick(const Frame& frame, const Vec2& screen) {
        upload();
        GLint framebuffer = 0;
        gl_.glGetIntegerv(GL_DRAW_FRAMEBUFFER_BINDING, &framebuffer);
        const QSize size(pick_side, pick_side);
        begin(sized(pick_canvas_, size, 0), size);
        gl_.glClearColor(0, 0, 0, 0);
        gl_.glClear(GL_COLOR_BUFFER_BIT);
        gl_.glEnable(GL_DEPTH_TEST);
        gl_.glLineWidth(1);

        const Camera camera = Camera(frame.view, extent(frame))
                                  .narrowed(screen, 2.0 * pick_side / frame.size.width());
        aim(pick_, camera, frame);
        if (frame.section) gl_.glEnable(GL_CLIP_DISTANCE0);
        draw_batch(layer(Layer::surfaces), pick_, GL_TRIANGLES);
        draw_batch(layer(Layer::wires), pick_, GL_LINES);

        std::array<GLuint, std::size_t{pick_side} * pick_side> parts{};
        std::array<float, parts.size()> depths{};
        gl_.glReadPixels(0, 0, pick_side, pick_side, GL_RGBA, GL_UNSIGNED_INT_8_8_8_8_REV,
                         parts.data());
        gl_.glReadPixels(0, 0, pick_side, pick_side, GL_DEPTH_COMPONENT, GL_FLOAT, depths.data());
        end(framebuffer);

        std::optional<Hit> hit;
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

private:
    using Canvas = std::unique_ptr<QOpenGLFramebufferObject>;

    static GLuint sized(Canvas& canvas, QSize size, int samples) {
        if (!canvas || canvas->size() != size) {
            QOpenGLFramebufferObjectFormat format;
            format.setAttachment(QOpenGLFramebufferObject::CombinedDepthStencil);
            format.setSamples(samples);
            canvas = std::make_unique<QOpenGLFramebufferObject>(size, format);
        }
        return canvas->handle();
    }

    Batch& layer(Layer which) { return layers_[static_cast<std::size_t>(which)]; }

    Bounds extent(const Frame& frame) const {
        Bounds all = content_.picture->extent;
        // Marks that run off towards infinity must not use up the depth buffer.
        const Bounds reach = Bounds{frame.view.centre, frame.view.centre}.grown(
            16 * std::max(frame.view.size, all.diagonal()));
        for (const MarkBuffer& buffer : marks_) all.add(buffer.bounds().intersection(reach));
        return all;
    }

    void upload_marks() {
        std::list<MarkBuffer> before = std::exchange(marks_, {});
        for (const auto& marks : content_.marks) {
            const auto known = std::ranges::find_if(
                before, [&](const MarkBuffer& buffer) { return &buffer.marks() == marks.get(); });
            if (known == before.end())
                marks_.emplace_back(gl_, marks);
            else
                marks_.splice(marks_.end(), before, known);
        }
    }

    bool any_marks(Marks::Company company) const {
        return std::ranges::any_of(content_.marks,
                                   [&](const auto& marks) { return marks->company == company; });
    }

    void draw_marks(bool over) {
        using enum MarkBuffer::Run;
        gl_.glDisable(GL_CULL_FACE);
        gl_.glEnable(GL_POLYGON_OFFSET_FILL);
        gl_.glPolygonOffset(static_cast<float>(line_scale_ / 2), 0);
        for (const MarkBuffer::Run run : {opaque_triangles, lines, points, clear_triangles}) {
            Program& program = run == points ? dot_ : mark_;
            gl_.glDepthMask(run == clear_triangles ? GL_FALSE : GL_TRUE);
            for (MarkBuffer& buffer : marks_) {
                if ((buffer.marks().company == Marks::Company::over) != over) continue;
                const double width = buffer.marks().line_width;
                program.bind();
                program.set("lift", run == points ? 4 * width : run == lines ? width : 0.25);
                gl_.glLineWidth(static_cast<float>(width * line_scale_));
                gl_.glPointSize(static_cast<float>(4 * width * line_scale_));
                buffer.draw(run);
            }
        }
        gl_.glDepthMask(GL_TRUE);
        gl_.glDisable(GL_POLYGON_OFFSET_FILL);
        gl_.glEnable(GL_CULL_FACE);
    }

    void upload() {
        upload_marks();
        if (content_.picture != loaded_picture_ || content_.ghost != loaded_ghost_) {
            std::vector<const DrawList*> lists{content_.ghost.get()};
            for (const DrawList& list : content_.picture->layers) lists.push_back(&list);
            // Forgotten first, so that a failure here is met again and nothing stale is drawn.
            const PicturePtr before = std::exchange(loaded_picture_, nullptr);
            if (pool_.hold(lists) || content_.picture != before)
                for (std::size_t i = 0; i < layer_count; ++i)
                    layers_[i].load(content_.picture->layers[i], pool_);
            ghost_.load(*content_.ghost, pool_);
            loaded_picture_ = content_.picture;
            loaded_ghost_ = content_.ghost;
        }
        if (!std::exchange(content_.colours_stale, false)) return;
        std::vector<PartTexel> texels;
        content_.selected.resize(content_.picture->drawings.size());
        for (const RegionInstance& region : content_.picture->scene->regions)
            texels.push_back(
                {display_colour(region.properties),
                 static_cast<std::uint8_t>(content_.selected[texels.size()] ? 255 : 0)});
        parts_.upload(std::as_bytes(std::span(texels)));
    }

    void begin(GLuint framebuffer, QSize size) {
        gl_.glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
        gl_.glViewport(0, 0, size.width(), size.height());
        gl_.glDepthMask(GL_TRUE);
        gl_.glClear(GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT);
        gl_.glDepthFunc(GL_LEQUAL);
        gl_.glDisable(GL_DEPTH_TEST);
        gl_.glDisable(GL_BLEND);
        gl_.glEnable(GL_DEPTH_CLAMP);
        gl_.glEnable(GL_CULL_FACE);
        // The picture stays opaque whatever is blended into it.
        gl_.glBlendFuncSeparate(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA, GL_ZERO, GL_ONE);
        parts_.bind(TableUnit::parts);
    }

    void end(GLuint framebuffer) {
        gl_.glDisable(GL_CLIP_DISTANCE0);
        gl_.glBindVertexArray(0);
        gl_.glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
        gl_.glDepthMask(GL_TRUE);
    }

    void aim(Program& program, const Camera& camera, const Frame& frame) {
        program.bind();
        gl_.glUniformMatrix4fv(program.uniformLocation("clip_from_centred"), 1, GL_FALSE,
                               glm::value_ptr(camera.clip_from_centred()));
        gl_.glUniformMatrix3fv(program.uniformLocation("view_from_world"), 1, GL_FALSE,
                               glm::value_ptr(camera.view_from_world()));
        const SplitPoint centre = split(frame.view.centre);
        program.set("centre_high", centre.high);
        program.set("centre_low", centre.low);
        program.set("pixel_size", frame.view.size / frame.size.width());
        program.set("nearness", frame.view.perspective > 0 ? 1 / frame.view.eye_distance() : 0);
        program.set("accent", content_.look.accent);
        if (const auto& plane = frame.section)
            program.setUniformValue(
                "section", -QVector4D(static_cast<float>(plane->normal.x()),
                                      static_cast<float>(plane->normal.y()),
                                      static_cast<float>(plane->normal.z()),
                                      static_cast<float>(plane->distance(frame.view.centre))));
    }

    void draw_batch(Batch& batch, Program& program, GLenum primitive) {
        if (batch.empty()) return;
        pool_.bind();
        batch.draw(primitive, program.uniformLocation("first_copy"));
    }

    /// For the shaders that work out their vertices from their numbers alone.
    void draw_generated(GLenum primitive, GLsizei vertices) {
        gl_.glBindVertexArray(no_vertices_);
        gl_.glDrawArrays(primitive, 0, vertices);
        ++gl_.statistics.draw_calls;
    }

    void draw_scene(const Frame& frame) {
        const Camera camera(frame.view, extent(frame));
        for (Program* program : {&grid_, &surface_, &line_, &mark_, &dot_})
            aim(*program, camera, frame);
        line_.set("on_dark", content_.look.sky.lightnessF() < 0.5 ? 1 : 0);

        surface_.bind();
        surface_.set("setback_per_part",
                     0.4 * frame.view.size / frame.size.width() /
                         static_cast<double>(content_.picture->drawings.size() + 1));

        background_.bind();
        background_.set("sky", content_.look.sky);
        background_.set("ground", content_.look.ground);
        draw_generated(GL_TRIANGLES, 3);

        // The grid and the backdrops take no part in the depth test, so they hide nothing.
        gl_.glEnable(GL_BLEND);
        draw_surfaces(Layer::backdrop_surfaces, 0.06);
        if (frame.grid) draw_grid(frame);
        draw_lines(layer(Layer::backdrop_lines), {.opacity = 0.2});

        gl_.glEnable(GL_DEPTH_TEST);
        if (frame.section) gl_.glEnable(GL_CLIP_DISTANCE0);
        if (any_marks(Marks::Company::instead)) {
            draw_marks(false);
        } else if (any_marks(Marks::Company::faded)) {
            draw_marks(false);
            gl_.glDepthMask(GL_FALSE);
            draw_surfaces(Layer::surfaces, 0.12);
            draw_lines(layer(Layer::edges), {.opacity = 0.25});
            draw_lines(layer(Layer::wires), {.opacity = 0.25});
            gl_.glDepthMask(GL_TRUE);
        } else {
            draw_model(frame);
            draw_marks(false);
        }
        if (any_marks(Marks::Company::over)) {
            gl_.glClear(GL_DEPTH_BUFFER_BIT);
            draw_marks(true);
        }
    }

    void draw_model(const Frame& frame) {
        gl_.glDisable(GL_BLEND);
        draw_surfaces(Layer::surfaces, 1);

        gl_.glEnable(GL_BLEND);
        if (frame.edges && !(frame.draft && content_.picture->triangles > heavy_picture))
            draw_lines(layer(Layer::edges), {.opacity = 0.9, .on_surface = true});
        const bool rough =
            frame.draft && content_.picture->roughness < frame.view.size / frame.size.width();
        // Among wires the selection stands out only if the others step back.
        draw_lines(layer(rough ? Layer::rough_wires : Layer::wires),
                   {.opacity = ghost_.empty() ? 1 : 0.4});
        draw_lines(layer(Layer::whiskers), {.colour = content_.look.whiskers});

        gl_.glDisable(GL_DEPTH_TEST);
        // Each pixel once, or a thicket of lines would add up to a blot.
        gl_.glEnable(GL_STENCIL_TEST);
        gl_.glStencilFunc(GL_EQUAL, 0, 1);
        gl_.glStencilOp(GL_KEEP, GL_KEEP, GL_INVERT);
        draw_lines(ghost_, {.width = 1.4, .opacity = 0.8, .colour = content_.look.accent});
        gl_.glDisable(GL_STENCIL_TEST);
        gl_.glEnable(GL_DEPTH_TEST);
    }

    void draw_grid(const Frame& frame) {
        const Grid grid = grid_for(frame.view, content_.picture->subject, frame.unit);
        // The origin is up to five lines from the middle.
        const int reach = static_cast<int>(grid.radius / grid.spacing) + 6;
        const Vec2 origin(grid.origin[grid.u_axis], grid.origin[grid.v_axis]);
        const Vec2 middle(frame.view.centre[grid.u_axis], frame.view.centre[grid.v_axis]);
        const Vec2 focus = (middle - origin) / grid.spacing;
        const Vec2 zero = -origin / grid.spacing;
        grid_.bind();
        grid_.set("origin", Vec3(grid.origin - frame.view.centre));
        grid_.set("u_step", Vec3(Vec3::Unit(grid.u_axis) * grid.spacing));
        grid_.set("v_step", Vec3(Vec3::Unit(grid.v_axis) * grid.spacing));
        grid_.set("fading", Vec3(focus.x(), focus.y(), grid.radius / grid.spacing));
        grid_.setUniformValue("zero", QPointF(zero.x(), zero.y()));
        grid_.setUniformValue("reach", reach);
        grid_.set("fineness", grid.fineness);
        grid_.set("ink", content_.look.grid);
        grid_.set("u_ink", content_.look.axes[grid.u_axis]);
        grid_.set("v_ink", content_.look.axes[grid.v_axis]);
        gl_.glLineWidth(static_cast<float>(line_scale_));
        draw_generated(GL_LINES, 4 * (2 * reach + 1));
    }

    void draw_surfaces(Layer which, double opacity) {
        surface_.bind();
        surface_.set("opacity", opacity);
        // Pushed back by the width of a line, so that the edges on them show whole.
        gl_.glEnable(GL_POLYGON_OFFSET_FILL);
        gl_.glPolygonOffset(static_cast<float>(line_scale_), 4);
        draw_batch(layer(which), surface_, GL_TRIANGLES);
        gl_.glDisable(GL_POLYGON_OFFSET_FILL);
    }

    void draw_lines(Batch& batch, const Pen& pen) {
        line_.bind();
        line_.set("opacity", pen.opacity);
        line_.set("pen", pen.colour);
        line_.set("on_surface", pen.on_surface ? 1 : 0);
        gl_.glLineWidth(static_cast<float>(pen.width * line_scale_));
        draw_batch(batch, line_, GL_LINES);
    }

    Gl& gl_;
    Content& content_;

    Program background_{{"background.vert"}, {"background.frag"}};
    Program grid_{{"grid.vert"}, {"grid.frag"}};
    Program surface_{{"view.glsl", "instance.glsl", "surface.vert"}, {"surface.frag"}};
    Program line_{{"view.glsl", "instance.glsl", "line.vert"}, {"line.frag"}};
    Program pick_{{"view.glsl", "instance.glsl", "pick.vert"}, {"pick.frag"}};
    Program mark_{{"view.glsl", "mark.vert"}, {"ink.frag"}};
    Program dot_{{"view.glsl", "mark.vert"}, {"dot.frag"}};

    GeometryPool pool_{gl_};
    Table parts_{gl_, GL_RGBA8};
    std::deque<Batch> layers_;
    Batch ghost_{gl_};
    std::list<MarkBuffer> marks_;
    PicturePtr loaded_picture_;
    std::shared_ptr<const DrawList> loaded_ghost_;

    GLuint no_vertices_ = 0;
    Canvas smooth_canvas_;
    Canvas draft_canvas_;
    Canvas pick_canvas_;
    double line_scale_ = 1;
};

Renderer::Renderer() : gl_(std::make_unique<Gl>()) {
    if (!gl_->initializeOpenGLFunctions()) throw Error("the display has no OpenGL 3.3");
    passes_ = std::make_unique<Passes>(*gl_, content_);
    const QString name = reinterpret_cast<const char*>(gl_->glGetString(GL_RENDERER));
    for (const char* mark : {"llvmpipe", "softpipe", "swrast", "SwiftShader", "Software"})
        is_software_ = is_software_ || name.contains(mark);
}

Renderer::~Renderer() = default;

const RenderStatistics& Renderer::statistics() const {
    return gl_->statistics;
}

void Renderer::set_picture(PicturePtr picture) {
    if (picture->scene != content_.picture->scene) content_.colours_stale = true;
    content_.picture = std::move(picture);
}

void Renderer::set_selected(std::vector<bool> selected) {
    if (selected != content_.selected) content_.colours_stale = true;
    content_.selected = std::move(selected);
}

void Renderer::draw(const Frame& frame, unsigned framebuffer) {
    passes_->draw(frame, framebuffer);
}

std::optional<Hit> Renderer::pick(const Frame& frame, const Vec2& screen) {
    return passes_->pick(frame, screen);
}

} // namespace mortise
