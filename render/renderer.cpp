#include "mortise/render/renderer.h"

#include "mortise/math/error.h"
#include "mortise/render/buffers.h"
#include "mortise/render/camera.h"

#include <glm/gtc/type_ptr.hpp>

#include <QFile>
#include <QOpenGLFramebufferObject>
#include <QOpenGLShaderProgram>
#include <deque>

// Qt's macro works only outside all namespaces.
static void load_shader_resources() {
    Q_INIT_RESOURCE(shaders);
}

namespace mortise {
namespace {

QByteArray shader_source(const QString& name) {
    QFile file(":/shaders/" + name);
    file.open(QIODevice::ReadOnly);
    return file.readAll();
}

class Program : public QOpenGLShaderProgram {
public:
    /// The vertex shader is the given files, one after another.
    Program(const QStringList& vertex_files, const QString& fragment_file) {
        const QByteArray version = "#version 330 core\n";
        QByteArray vertex = version;
        for (const QString& file : vertex_files) vertex += shader_source(file);
        if (!addShaderFromSourceCode(QOpenGLShader::Vertex, vertex) ||
            !addShaderFromSourceCode(QOpenGLShader::Fragment,
                                     version + shader_source(fragment_file)) ||
            !link())
            throw Error("the OpenGL driver rejects a shader: " + log().toStdString());
        bind();
        setUniformValue("slots", static_cast<int>(TableUnit::slots));
        setUniformValue("placements", static_cast<int>(TableUnit::placements));
        setUniformValue("parts", static_cast<int>(TableUnit::parts));
    }

    void set(const char* name, double number) { setUniformValue(name, static_cast<float>(number)); }
    void set(const char* name, const QColor& colour) { setUniformValue(name, colour); }
    void set(const char* name, const glm::vec3& v) { setUniformValue(name, v.x, v.y, v.z); }
    void set(const char* name, const Vec3& v) { set(name, glm::vec3(v.x(), v.y(), v.z())); }
};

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

} // namespace

class Renderer::Passes {
public:
    explicit Passes(std::unique_ptr<Gl> functions) : owned_gl_(std::move(functions)) {
        gl.glGenVertexArrays(1, &no_vertices_);
        for (std::size_t i = 0; i < layer_count; ++i) layers_.emplace_back(gl);
        const QString name = reinterpret_cast<const char*>(gl.glGetString(GL_RENDERER));
        for (const char* mark : {"llvmpipe", "softpipe", "swrast", "SwiftShader", "Software"})
            software = software || name.contains(mark);
    }
    Passes(const Passes&) = delete;
    Passes& operator=(const Passes&) = delete;
    ~Passes() { gl.glDeleteVertexArrays(1, &no_vertices_); }

    void draw(const Frame& frame, GLuint framebuffer) {
        upload();
        ++gl.statistics.frames;
        gl.statistics.draw_calls = 0;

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
            gl.glBindFramebuffer(GL_DRAW_FRAMEBUFFER, framebuffer);
            gl.glBlitFramebuffer(0, 0, size.width(), size.height(), 0, 0, full.width(),
                                 full.height(), GL_COLOR_BUFFER_BIT, GL_NEAREST);
        }
        end(framebuffer);
    }

    std::optional<Hit> pick(const Frame& frame, const Vec2& screen) {
        upload();
        GLint framebuffer = 0;
        gl.glGetIntegerv(GL_DRAW_FRAMEBUFFER_BINDING, &framebuffer);
        const QSize size(pick_side, pick_side);
        begin(sized(pick_canvas_, size, 0), size);
        gl.glClearColor(0, 0, 0, 0);
        gl.glClear(GL_COLOR_BUFFER_BIT);
        gl.glEnable(GL_DEPTH_TEST);
        gl.glLineWidth(1);

        const Camera camera = Camera(frame.view, picture->extent)
                                  .narrowed(screen, 2.0 * pick_side / frame.size.width());
        aim(pick_, camera, frame);
        draw_batch(layer(Layer::surfaces), pick_, GL_TRIANGLES);
        draw_batch(layer(Layer::wires), pick_, GL_LINES);

        std::array<GLuint, std::size_t{pick_side} * pick_side> parts{};
        std::array<float, parts.size()> depths{};
        gl.glReadPixels(0, 0, pick_side, pick_side, GL_RGBA, GL_UNSIGNED_INT_8_8_8_8_REV,
                        parts.data());
        gl.glReadPixels(0, 0, pick_side, pick_side, GL_DEPTH_COMPONENT, GL_FLOAT, depths.data());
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
    std::unique_ptr<Gl> owned_gl_;

public:
    Gl& gl = *owned_gl_;
    bool software = false;
    Look look;
    PicturePtr picture = std::make_shared<Picture>();
    std::shared_ptr<const DrawList> ghost = std::make_shared<DrawList>();
    std::vector<bool> selected;
    bool colours_stale = false;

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

    void upload() {
        if (picture != loaded_picture_ || ghost != loaded_ghost_) {
            std::vector<const DrawList*> lists{ghost.get()};
            for (const DrawList& list : picture->layers) lists.push_back(&list);
            // Forgotten first, so that a failure here is met again and nothing stale is drawn.
            const PicturePtr before = std::exchange(loaded_picture_, nullptr);
            if (pool_.hold(lists) || picture != before)
                for (std::size_t i = 0; i < layer_count; ++i)
                    layers_[i].load(picture->layers[i], pool_);
            ghost_.load(*ghost, pool_);
            loaded_picture_ = picture;
            loaded_ghost_ = ghost;
        }
        if (!std::exchange(colours_stale, false)) return;
        std::vector<PartTexel> texels;
        selected.resize(picture->drawings.size());
        for (const RegionInstance& region : picture->scene->regions)
            texels.push_back({display_colour(region.properties),
                              static_cast<std::uint8_t>(selected[texels.size()] ? 255 : 0)});
        parts_.upload(std::as_bytes(std::span(texels)));
    }

    void begin(GLuint framebuffer, QSize size) {
        gl.glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
        gl.glViewport(0, 0, size.width(), size.height());
        gl.glDepthMask(GL_TRUE);
        gl.glClear(GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT);
        gl.glDepthFunc(GL_LEQUAL);
        gl.glDisable(GL_DEPTH_TEST);
        gl.glDisable(GL_BLEND);
        gl.glEnable(GL_DEPTH_CLAMP);
        gl.glEnable(GL_CULL_FACE);
        // The picture stays opaque whatever is blended into it.
        gl.glBlendFuncSeparate(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA, GL_ZERO, GL_ONE);
        parts_.bind(TableUnit::parts);
    }

    void end(GLuint framebuffer) {
        gl.glBindVertexArray(0);
        gl.glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
        gl.glDepthMask(GL_TRUE);
    }

    void aim(Program& program, const Camera& camera, const Frame& frame) {
        program.bind();
        gl.glUniformMatrix4fv(program.uniformLocation("clip_from_centred"), 1, GL_FALSE,
                              glm::value_ptr(camera.clip_from_centred()));
        gl.glUniformMatrix3fv(program.uniformLocation("view_from_world"), 1, GL_FALSE,
                              glm::value_ptr(camera.view_from_world()));
        const SplitPoint centre = split(frame.view.centre);
        program.set("centre_high", centre.high);
        program.set("centre_low", centre.low);
        program.set("pixel_size", frame.view.size / frame.size.width());
        program.set("nearness", frame.view.perspective > 0 ? 1 / frame.view.eye_distance() : 0);
        program.set("accent", look.accent);
    }

    void draw_batch(Batch& batch, Program& program, GLenum primitive) {
        if (batch.empty()) return;
        pool_.bind();
        batch.draw(primitive, program.uniformLocation("first_copy"));
    }

    /// For the shaders that work out their vertices from their numbers alone.
    void draw_generated(GLenum primitive, GLsizei vertices) {
        gl.glBindVertexArray(no_vertices_);
        gl.glDrawArrays(primitive, 0, vertices);
        ++gl.statistics.draw_calls;
    }

    void draw_scene(const Frame& frame) {
        const Camera camera(frame.view, picture->extent);
        for (Program* program : {&grid_, &surface_, &line_}) aim(*program, camera, frame);
        line_.set("on_dark", look.sky.lightnessF() < 0.5 ? 1 : 0);

        background_.bind();
        background_.set("sky", look.sky);
        background_.set("ground", look.ground);
        draw_generated(GL_TRIANGLES, 3);

        // The grid and the backdrops take no part in the depth test, so they hide nothing.
        gl.glEnable(GL_BLEND);
        draw_surfaces(Layer::backdrop_surfaces, 0.06);
        if (frame.grid) draw_grid(frame);
        draw_lines(layer(Layer::backdrop_lines), {.opacity = 0.2});

        gl.glEnable(GL_DEPTH_TEST);
        gl.glDisable(GL_BLEND);
        draw_surfaces(Layer::surfaces, 1);

        gl.glEnable(GL_BLEND);
        if (frame.edges) draw_lines(layer(Layer::edges), {.opacity = 0.9, .on_surface = true});
        const bool rough = frame.draft && picture->roughness < frame.view.size / frame.size.width();
        draw_lines(layer(rough ? Layer::rough_wires : Layer::wires), {});
        draw_lines(layer(Layer::whiskers), {.colour = look.whiskers});

        gl.glDisable(GL_DEPTH_TEST);
        // Each pixel once, or a thicket of lines would add up to a blot.
        gl.glEnable(GL_STENCIL_TEST);
        gl.glStencilFunc(GL_EQUAL, 0, 1);
        gl.glStencilOp(GL_KEEP, GL_KEEP, GL_INVERT);
        draw_lines(ghost_, {.width = 1.25, .opacity = 0.6, .colour = look.accent});
        gl.glDisable(GL_STENCIL_TEST);
    }

    void draw_grid(const Frame& frame) {
        const Grid grid = grid_for(frame.view, picture->subject, frame.unit);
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
        grid_.set("ink", look.grid);
        grid_.set("u_ink", look.axes[grid.u_axis]);
        grid_.set("v_ink", look.axes[grid.v_axis]);
        gl.glLineWidth(static_cast<float>(line_scale_));
        draw_generated(GL_LINES, 4 * (2 * reach + 1));
    }

    void draw_surfaces(Layer which, double opacity) {
        surface_.bind();
        surface_.set("opacity", opacity);
        // Pushed back by the width of a line, so that the edges on them show whole.
        gl.glEnable(GL_POLYGON_OFFSET_FILL);
        gl.glPolygonOffset(static_cast<float>(line_scale_), 4);
        draw_batch(layer(which), surface_, GL_TRIANGLES);
        gl.glDisable(GL_POLYGON_OFFSET_FILL);
    }

    void draw_lines(Batch& batch, const Pen& pen) {
        line_.bind();
        line_.set("opacity", pen.opacity);
        line_.set("pen", pen.colour);
        line_.set("on_surface", pen.on_surface ? 1 : 0);
        gl.glLineWidth(static_cast<float>(pen.width * line_scale_));
        draw_batch(batch, line_, GL_LINES);
    }

    Program background_{{"background.vert"}, "background.frag"};
    Program grid_{{"grid.vert"}, "grid.frag"};
    Program surface_{{"instance.glsl", "surface.vert"}, "surface.frag"};
    Program line_{{"instance.glsl", "line.vert"}, "line.frag"};
    Program pick_{{"instance.glsl", "pick.vert"}, "pick.frag"};

    GeometryPool pool_{gl};
    Table parts_{gl, GL_RGBA8};
    std::deque<Batch> layers_;
    Batch ghost_{gl};
    PicturePtr loaded_picture_;
    std::shared_ptr<const DrawList> loaded_ghost_;

    GLuint no_vertices_ = 0;
    Canvas smooth_canvas_;
    Canvas draft_canvas_;
    Canvas pick_canvas_;
    double line_scale_ = 1;
};

Renderer::Renderer() {
    load_shader_resources();
    auto gl = std::make_unique<Gl>();
    if (!gl->initializeOpenGLFunctions()) throw Error("the display has no OpenGL 3.3");
    passes_ = std::make_unique<Passes>(std::move(gl));
}

Renderer::~Renderer() = default;

bool Renderer::is_software() const {
    return passes_->software;
}

const RenderStatistics& Renderer::statistics() const {
    return passes_->gl.statistics;
}

void Renderer::set_look(const Look& look) {
    passes_->look = look;
}

void Renderer::set_picture(PicturePtr picture) {
    passes_->colours_stale = passes_->colours_stale || picture->scene != passes_->picture->scene;
    passes_->picture = std::move(picture);
}

void Renderer::set_selected(std::vector<bool> selected) {
    passes_->colours_stale = passes_->colours_stale || selected != passes_->selected;
    passes_->selected = std::move(selected);
}

void Renderer::set_ghost(std::shared_ptr<const DrawList> lines) {
    passes_->ghost = std::move(lines);
}

void Renderer::draw(const Frame& frame, unsigned framebuffer) {
    passes_->draw(frame, framebuffer);
}

std::optional<Hit> Renderer::pick(const Frame& frame, const Vec2& screen) {
    return passes_->pick(frame, screen);
}

} // namespace mortise
