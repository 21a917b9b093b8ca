#include "mortise/render/passes.h"

#include <glm/gtc/type_ptr.hpp>

#include <algorithm>
#include <cmath>
#include <numbers>

namespace mortise {

using Extra = Stock::Extra;

void Passes::aim(const ViewFrame& frame, const Camera& camera) {
    frame_ = &frame;
    camera_ = camera;
    line_scale_ = frame.is_smooth() ? frame.pixel_ratio : 1;
}

void Passes::start() {
    gl_.glDepthMask(GL_TRUE);
    gl_.glDepthFunc(GL_LEQUAL);
    gl_.glEnable(GL_DEPTH_TEST);
    gl_.glEnable(GL_DEPTH_CLAMP);
    gl_.glEnable(GL_CULL_FACE);
    gl_.glEnable(GL_BLEND);
    // The picture stays opaque whatever is blended into it.
    gl_.glBlendFuncSeparate(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA, GL_ZERO, GL_ONE);
}

void Passes::clip(bool on) {
    clipping_ = on ? stock_.content().cut->plane : std::nullopt;
    if (clipping_)
        gl_.glEnable(GL_CLIP_DISTANCE0);
    else
        gl_.glDisable(GL_CLIP_DISTANCE0);
}

Program& Passes::use(Program& program) {
    const ViewFrame& frame = *frame_;
    program.bind();
    gl_.glUniformMatrix4fv(program.uniformLocation("clip_from_centred"), 1, GL_FALSE,
                           glm::value_ptr(camera_->clip_from_centred()));
    gl_.glUniformMatrix3fv(program.uniformLocation("view_from_world"), 1, GL_FALSE,
                           glm::value_ptr(camera_->view_from_world()));
    const SplitPoint centre = split(frame.view.centre);
    program.set("centre_high", centre.high);
    program.set("centre_low", centre.low);
    program.set("pixel_size", frame.pixel_size());
    program.set("nearness", camera_->nearness());
    program.set("accent", frame.look.accent);
    program.set("sky", frame.look.sky);
    program.set("ground", frame.look.ground);
    program.set("on_dark", frame.look.sky.lightnessF() < 0.5 ? 1 : 0);
    const Content& content = stock_.content();
    program.set("setback_per_part", 0.4 * frame.pixel_size() /
                                        static_cast<double>(content.picture->drawings.size() + 1));
    // Mesa's software renderer heeds a clip distance even while that is disabled.
    if (clipping_)
        program.set("section", -clipping_->normal, -clipping_->distance(frame.view.centre));
    else
        program.set("section", Vec3::Zero(), 1);
    return program;
}

void Passes::draw(Batch& batch, Program& program, GLenum primitive) {
    if (!batch.empty()) stock_.draw(batch, primitive, use(program).uniformLocation("first_copy"));
}

void Passes::draw_surfaces(Batch& batch, Program& program) {
    // Pushed back by the width of a line, so that the edges on them show whole.
    gl_.glEnable(GL_POLYGON_OFFSET_FILL);
    gl_.glPolygonOffset(static_cast<float>(line_scale_), 4);
    draw(batch, program, GL_TRIANGLES);
    gl_.glDisable(GL_POLYGON_OFFSET_FILL);
}

void Passes::draw_lines(Batch& batch, const Pen& pen) {
    if (batch.empty()) return;
    // Edges have no dashes, and a shader that drops no fragment lets the depth test come first.
    Program& program = pen.on_surface || pen.if_back < 1 ? edge_ : wire_;
    program.bind();
    program.set("opacity", pen.opacity);
    program.set("pen", pen.colour);
    program.set("on_surface", pen.on_surface ? 1 : 0);
    program.setUniformValue("if_front_or_back", QPointF(pen.if_front, pen.if_back));
    gl_.glLineWidth(static_cast<float>(pen.width * line_scale_));
    draw(batch, program, GL_LINES);
}

void Passes::draw_clear(Batch& batch, double opacity, double tint) {
    clear_.bind();
    clear_.set("opacity", opacity);
    clear_.set("tint", tint);
    gl_.glDepthMask(GL_FALSE);
    draw_surfaces(batch, clear_);
    gl_.glDepthMask(GL_TRUE);
}

void Passes::draw_scene(Canvas& canvas, Marks::Company company) {
    start();
    gl_.glClear(GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT);
    draw_surroundings();
    clip(true);
    if (company == Marks::Company::faded) {
        draw_faded_model();
    } else if (company != Marks::Company::instead) {
        draw_solids(canvas);
        draw_model_lines();
        draw_clear(stock_.batch(Layer::clear_surfaces), 0.2);
        if (frame_->edges && frame_->quality > Quality::sketch) {
            gl_.glDepthMask(GL_FALSE);
            draw_lines(stock_.batch(Layer::clear_edges), {.opacity = 0.55});
            gl_.glDepthMask(GL_TRUE);
        }
    }
    clip(false);
}

void Passes::draw_surroundings() {
    // None of this takes part in the depth test, so it hides nothing.
    gl_.glDisable(GL_DEPTH_TEST);
    gl_.glDisable(GL_BLEND);
    use(background_);
    gl_.draw_generated(GL_TRIANGLES, 3);
    gl_.glEnable(GL_BLEND);
    draw_clear(stock_.batch(Layer::backdrop_surfaces), 0.05);
    if (frame_->grid) draw_grid();
    draw_lines(stock_.batch(Layer::backdrop_lines), {.opacity = 0.2});
    gl_.glEnable(GL_DEPTH_TEST);
}

void Passes::draw_grid() {
    const View& view = frame_->view;
    const Grid grid = grid_for(view, stock_.content().picture->subject, frame_->unit);
    // The origin is up to five lines from the middle.
    const int reach = static_cast<int>(grid.radius / grid.spacing) + 6;
    const Vec2 origin(grid.origin[grid.u_axis], grid.origin[grid.v_axis]);
    const Vec2 middle(view.centre[grid.u_axis], view.centre[grid.v_axis]);
    const Vec2 focus = (middle - origin) / grid.spacing;
    const Vec2 zero = -origin / grid.spacing;
    use(grid_);
    grid_.set("origin", Vec3(grid.origin - view.centre));
    grid_.set("u_step", Vec3(Vec3::Unit(grid.u_axis) * grid.spacing));
    grid_.set("v_step", Vec3(Vec3::Unit(grid.v_axis) * grid.spacing));
    grid_.set("fading", Vec3(focus.x(), focus.y(), grid.radius / grid.spacing));
    grid_.setUniformValue("zero", QPointF(zero.x(), zero.y()));
    grid_.setUniformValue("reach", reach);
    grid_.set("fineness", grid.fineness);
    grid_.set("ink", frame_->look.grid);
    grid_.set("u_ink", frame_->look.axes[grid.u_axis]);
    grid_.set("v_ink", frame_->look.axes[grid.v_axis]);
    gl_.glLineWidth(static_cast<float>(line_scale_));
    gl_.draw_generated(GL_LINES, 4 * (2 * reach + 1));
}

void Passes::draw_solids(Canvas& canvas) {
    const Picture& picture = *stock_.content().picture;
    Batch& surfaces = stock_.batch(Layer::surfaces);
    gl_.glDisable(GL_BLEND);
    draw_caps();
    sheet_.bind();
    sheet_.set("marks_backs", frame_->back_faces ? 1 : 0);
    sheet_.set("stripe_width", 7 * line_scale_);
    // The inside of a closed solid can be seen only from within it.
    if (frame_->back_faces && frame_->view.perspective > 0 &&
        picture.layer(Layer::surfaces).bounds.contains(frame_->view.eye())) {
        gl_.glCullFace(GL_FRONT);
        draw_surfaces(surfaces, sheet_);
        gl_.glCullFace(GL_BACK);
    }
    draw_surfaces(surfaces, frame_->quality == Quality::sketch ? sketch_ : surface_);
    gl_.glDisable(GL_CULL_FACE);
    draw_surfaces(stock_.batch(Layer::sheets), sheet_);
    gl_.glEnable(GL_CULL_FACE);

    if (frame_->quality == Quality::full && frame_->occlusion && !surfaces.empty()) {
        clip(false);
        occlusion_.darken(canvas, *camera_, *frame_);
        clip(true);
        gl_.glDisable(GL_BLEND);
    }
    draw_surfaces(stock_.batch(Layer::blank_surfaces), blank_);
    gl_.glEnable(GL_BLEND);
}

void Passes::draw_caps() {
    const std::optional<Plane>& plane = stock_.content().cut->plane;
    if (!plane) return;
    // The hatching is fixed in the plane, so that it does not swim as the view moves.
    const double spacing = std::exp2(std::round(std::log2(9 * frame_->pixel_size())));
    const Vec3 across = plane->normal.unitOrthogonal();
    const Vec3 up = plane->normal.cross(across);
    cap_.bind();
    for (const auto& [name, side] : {std::pair("even_hatch", 1), {"odd_hatch", -1}}) {
        const Vec3 gradient = (across + side * up) / (std::numbers::sqrt2 * spacing);
        cap_.set(name, gradient, std::fmod(gradient.dot(frame_->view.centre), 1.0));
    }
    clip(false);
    draw_surfaces(stock_.batch(Extra::caps), cap_);
    clip(true);
}

void Passes::draw_model_lines() {
    const Content& content = stock_.content();
    const bool has_edges = frame_->edges && frame_->quality > Quality::sketch;
    if (has_edges) draw_lines(stock_.batch(Layer::edges), {.opacity = 0.9, .on_surface = true});
    draw_lines(stock_.batch(Layer::blank_edges), {.width = 1.2});
    gl_.glDepthMask(GL_FALSE);
    draw_lines(stock_.batch(Layer::contours), {.width = 1.2, .if_front = 0, .if_back = 0});
    gl_.glDepthMask(GL_TRUE);

    // Among wires the selection stands out only if the others step back.
    const double opacity = content.ghost->lines.groups.empty() ? 1 : 0.4;
    const bool rough = !frame_->is_smooth() && content.picture->roughness < frame_->pixel_size();
    draw_lines(stock_.batch(rough ? Layer::rough_wires : Layer::wires), {.opacity = opacity});
    draw_lines(stock_.batch(Layer::facet_edges),
               {.opacity = opacity, .if_back = frame_->back_faces ? 0.22 : 1});
    draw_lines(stock_.batch(Layer::whiskers), {.colour = frame_->look.whiskers});

    clip(false);
    const bool on_caps = !content.cut->caps.groups.empty();
    draw_lines(stock_.batch(Extra::cap_outlines), {.width = 1.3, .on_surface = on_caps});
    clip(true);
}

void Passes::draw_faded_model() {
    for (const Layer layer :
         {Layer::surfaces, Layer::sheets, Layer::blank_surfaces, Layer::clear_surfaces})
        draw_clear(stock_.batch(layer), 0.09);
    gl_.glDepthMask(GL_FALSE);
    for (const Layer layer : {Layer::edges, Layer::blank_edges, Layer::clear_edges})
        if (frame_->quality > Quality::sketch) draw_lines(stock_.batch(layer), {.opacity = 0.22});
    for (const Layer layer : {Layer::wires, Layer::facet_edges})
        draw_lines(stock_.batch(layer), {.opacity = 0.22});
    gl_.glDepthMask(GL_TRUE);
}

void Passes::draw_overlays() {
    start();
    clip(true);
    draw_marks(false);
    draw_ghost();
    if (std::ranges::any_of(stock_.content().marks, [](const auto& marks) {
            return marks->company == Marks::Company::over;
        })) {
        gl_.glClear(GL_DEPTH_BUFFER_BIT);
        draw_marks(true);
    }
    clip(false);
}

void Passes::draw_marks(bool over) {
    using enum MarkBuffer::Run;
    gl_.glDisable(GL_CULL_FACE);
    gl_.glEnable(GL_POLYGON_OFFSET_FILL);
    gl_.glPolygonOffset(static_cast<float>(line_scale_ / 2), 0);
    for (const MarkBuffer::Run run : {opaque_triangles, lines, points, clear_triangles}) {
        gl_.glDepthMask(run == clear_triangles ? GL_FALSE : GL_TRUE);
        for (MarkBuffer& buffer : stock_.marks()) {
            if ((buffer.marks().company == Marks::Company::over) != over) continue;
            const double width = buffer.marks().line_width;
            use(run == points ? dot_ : mark_)
                .set("lift", run == points  ? 4 * width
                             : run == lines ? width
                                            : 0.25);
            gl_.glLineWidth(static_cast<float>(width * line_scale_));
            gl_.glPointSize(static_cast<float>(4 * width * line_scale_));
            buffer.draw(run);
        }
    }
    gl_.glDepthMask(GL_TRUE);
    gl_.glDisable(GL_POLYGON_OFFSET_FILL);
    gl_.glEnable(GL_CULL_FACE);
}

void Passes::draw_ghost() {
    gl_.glDisable(GL_DEPTH_TEST);
    draw_clear(stock_.batch(Extra::ghost_surfaces), 0.26, 1);
    // Each pixel once, or a thicket of lines would add up to a blot.
    gl_.glEnable(GL_STENCIL_TEST);
    gl_.glStencilFunc(GL_EQUAL, 0, 1);
    gl_.glStencilOp(GL_KEEP, GL_KEEP, GL_INVERT);
    draw_lines(stock_.batch(Extra::ghost_lines),
               {.width = 1.4, .opacity = 0.8, .colour = frame_->look.accent});
    gl_.glDisable(GL_STENCIL_TEST);
    gl_.glEnable(GL_DEPTH_TEST);
}

void Passes::draw_numbers() {
    start();
    gl_.glDisable(GL_BLEND);
    gl_.glClearColor(0, 0, 0, 0);
    gl_.glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT);
    gl_.glLineWidth(1);
    draw(stock_.batch(Extra::caps), number_, GL_TRIANGLES);
    clip(true);
    for (const Layer layer : {Layer::surfaces, Layer::blank_surfaces, Layer::clear_surfaces})
        draw(stock_.batch(layer), number_, GL_TRIANGLES);
    gl_.glDisable(GL_CULL_FACE);
    draw(stock_.batch(Layer::sheets), number_, GL_TRIANGLES);
    for (const Layer layer : {Layer::wires, Layer::facet_edges})
        draw(stock_.batch(layer), number_, GL_LINES);
    clip(false);
}

} // namespace mortise
