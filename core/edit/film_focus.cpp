#include "mortise/boolean/trace_words.h"
#include "mortise/edit/film_brush.h"
#include "mortise/nmg/facets.h"
#include "mortise/nmg/geometry.h"

#include <fmt/core.h>

#include <algorithm>

namespace mortise::debugger {
namespace {

constexpr std::size_t most_labels = 8, most_earlier_cuts = 64, most_wireframes = 200;
/// More cells than this at once are filled, but not outlined.
constexpr std::size_t most_outlines = 48;
/// And more than this would take too long to draw in every frame.
constexpr std::size_t most_fillings = 20'000;
constexpr Paint nothing{{}, 0};

class StepPainter {
public:
    explicit StepPainter(Brush& brush)
        : brush_(brush), film_(brush.film), trace_(brush.trace),
          shown_(brush.shot.moment.transition()), ink_{brush.inks.plain, shown_} {}

    void draw(const Step& step) {
        using enum Step::Kind;
        if (step.kind == opening || step.kind == note) name_operands();
        if (step.kind == left_out) draw_left_out();
        if (step.kind == solid) draw_solid(step.subject);
        if (step.kind == weld) draw(trace_.welds[step.subject]);
        if (step.kind == sheet) draw_before(trace_.sheets[step.subject], shown_);
        if (step.kind == cut) draw_cut(step.subject);
        if (step.kind == split) draw_after(trace_.sheets[step.subject]);
        if (step.kind == finding) draw_finding(step.subject);
        if (step.kind == verdict) draw_verdict(trace_.verdicts[step.subject]);
    }

private:
    Colour colour_of_face(Index face) const {
        return film_.colour_of(trace_.solids[trace_.faces[face].solid].leaves.front());
    }

    void name_solid(Index index) {
        const Trace::Solid& solid = trace_.solids[index];
        if (solid.box.empty()) return;
        const Index leaf = solid.leaves.front();
        const bool is_pair = trace_.tree.size() == 3 && trace_.leaves.size() == 2;
        brush_.follow(index);
        brush_.label(solid.box.centre(), (!is_pair    ? ""
                                          : leaf == 0 ? "A: "
                                                      : "B: ") +
                                             leaf_name(trace_, leaf));
    }

    void name_operands() {
        if (trace_.solids.size() <= most_labels && !brush_.shot.ray)
            for (Index i = 0; i < trace_.solids.size(); ++i) name_solid(i);
    }

    void draw_left_out() {
        std::size_t count = 0;
        for (Index leaf = 0; leaf < trace_.leaves.size() && count < most_wireframes; ++leaf) {
            if (trace_.leaves[leaf].solid != no_index) continue;
            brush_.wireframe(leaf, {colour_of(Class::none), 0.6 * shown_});
            if (++count <= most_labels && trace_.leaves[leaf].box.finite())
                brush_.label(trace_.leaves[leaf].box.centre(), leaf_name(trace_, leaf));
        }
    }

    void draw_faces(std::span<const Index> faces, double fill, const Paint& outline) {
        if (faces.size() > most_fillings) return;
        for (const Index face : faces)
            brush_.face(face, {colour_of_face(face), fill},
                        faces.size() <= most_outlines ? outline : nothing);
    }

    void draw_solid(Index index) {
        const Index leaf = trace_.solids[index].leaves.front();
        draw_faces(faces_of_surface(trace_, leaf, no_index), 0.25 * shown_,
                   {film_.colour_of(leaf), shown_});
        name_solid(index);
    }

    void draw(const Observer::Weld& weld) {
        draw_faces(faces_of_surface(trace_, weld.onto_leaf, weld.onto_surface), 0.3 * shown_,
                   {film_.colour_of(weld.onto_leaf), shown_});
        const std::vector<Index> moved = faces_of_surface(trace_, weld.leaf, weld.surface);
        draw_faces(moved, 0.6 * shown_, ink_);
        if (moved.empty()) return;
        brush_.label(box_around(trace_.faces[moved[0]].corners.of(trace_.points)).centre(),
                     weld.distance == 0 ? "flush" : fmt::format("moved {:.2g} mm", weld.distance));
    }

    void draw_before(const Trace::Sheet& sheet, double shown) {
        const auto faces = sheet.faces.of(trace_.sheet_faces);
        for (const Index face : faces.first(std::min(faces.size(), most_fillings)))
            brush_.face(face, {colour_of_face(face), 0.4 * shown}, {colour_of_face(face), shown});
    }

    /// The line is drawn out as it is found, on both faces if they have been moved apart.
    void draw_cut(Index index) {
        const Trace::Cut& cut = trace_.cuts[index];
        const Trace::Sheet& sheet = trace_.sheets[cut.sheet];
        draw_before(sheet, 1);
        const Colour colour = colour_of_face(cut.cutter);
        brush_.face(cut.cutter, {colour, 0.4 * shown_}, {colour, shown_});
        const Index first = index - std::min<Index>(index - sheet.cuts.first, most_earlier_cuts);
        for (Index i = first; i <= index; ++i) {
            const Crossing crossing = crossing_of(trace_, trace_.cuts[i]);
            if (crossing.face == no_index) continue;
            const Vec3 end =
                crossing.from + (i < index ? 1 : shown_) * (crossing.to - crossing.from);
            const auto draw_on = [&](Index face) {
                brush_.follow(trace_.faces[face].solid);
                brush_.line(crossing.from, end, {ink_.colour});
                if (i < index) return;
                brush_.point(crossing.from, ink_);
                brush_.point(end, ink_);
            };
            draw_on(crossing.face);
            if (i == index && brush_.spread > 0) draw_on(cut.cutter);
        }
    }

    /// The pieces differ in shade, so that they can be told apart.
    void draw_after(const Trace::Sheet& sheet) {
        draw_before(sheet, 1 - shown_);
        for (const Index cell : sheet.cells.indices() | std::views::take(most_fillings))
            for (const Trace::Piece& piece : trace_.cells[cell].pieces.of(trace_.pieces)) {
                constexpr std::array shades{0.3, 0.75, 0.5};
                brush_.follow(trace_.faces[piece.face].solid);
                brush_.cell(cell,
                            {colour_of_face(piece.face),
                             shades[(cell - sheet.cells.first) % shades.size()] * shown_},
                            ink_);
            }
    }

    const Trace::Piece& first_piece(Index cell) const {
        return trace_.pieces[trace_.cells[cell].pieces.first];
    }

    void draw_piece(const Trace::Piece& piece, double fill, const Paint& outline) {
        brush_.follow(trace_.faces[piece.face].solid);
        brush_.cell(piece.cell, {colour_of(piece.ruling.row), fill}, outline);
    }

    void draw_finding(Index index) {
        const Trace::Finding& finding = trace_.findings[index];
        const Evidence& evidence = finding.evidence;
        const auto cells = film_.cells_of_finding[index];
        if (cells.size() <= most_fillings)
            for (const Index cell : cells)
                if (cell != finding.cell) draw_piece(first_piece(cell), 0.3 * shown_, nothing);
        if (evidence.source != no_index) draw_piece(first_piece(evidence.source), 0.25, nothing);
        const Trace::Piece& piece = first_piece(finding.cell);
        if (evidence.kind == Evidence::Kind::boxes) return draw_piece(piece, 0.3 * shown_, nothing);
        draw_piece(piece, 0.55 * shown_, {colour_of(piece.ruling.row), shown_});

        const Vec3 edge = evidence.to - evidence.from;
        const double size = std::min(film_.anchors[finding.cell].length, edge.norm() / 2);
        // The kernel sees a plane from the positive end of the axis that it faces most.
        Vec3 up = trace_.normal_of(piece.face);
        int axis = 0;
        up.cwiseAbs().maxCoeff(&axis);
        if (up[evidence.kind == Evidence::Kind::probe ? evidence.axis : axis] < 0) up = -up;
        const Vec3 inwards = size * up.cross(edge).normalized();
        if (evidence.kind == Evidence::Kind::neighbour) {
            const Vec3 middle = evidence.from + edge / 2;
            brush_.line(evidence.from, evidence.to, ink_);
            brush_.arrow(middle - inwards, middle + inwards * (2 * shown_ - 1), 0.5 * size, ink_);
            return;
        }
        const Vec3 probe = evidence.from + 0.2 * (size * edge.normalized() + inwards);
        brush_.point(probe, ink_);
        brush_.label(probe, "probe");
        if (evidence.by_rays == 0) return;
        Vec3 end = probe;
        end[evidence.axis] = film_.box.max[evidence.axis] + 0.1 * film_.box.diagonal();
        brush_.arrow(probe, probe + shown_ * (end - probe), 0.035 * film_.box.diagonal(), ink_);
    }

    void draw_verdict(std::span<const Index> pieces) {
        if (pieces.size() > most_fillings) return;
        for (const Index index : pieces) {
            const Trace::Piece& piece = trace_.pieces[index];
            const bool killed = piece.fate == Fate::kill;
            const Paint outline = killed ? mix({ink_.colour}, {brush_.inks.wire}, shown_) : ink_;
            draw_piece(piece, killed ? 0.5 * (1 - shown_) : 0.35 * shown_,
                       pieces.size() <= most_outlines ? outline : nothing);
            if (piece.fate == Fate::flip && pieces.size() <= most_outlines)
                brush_.whisker(piece, shown_, {ink_.colour});
        }
    }

    Brush& brush_;
    const Film& film_;
    const Trace& trace_;
    double shown_;
    Paint ink_;
};

/// Draws a use of the result, with arrows for the way that it faces or runs.
struct UsePainter {
    Brush& brush;
    const nmg::Model& model;
    Paint ink{brush.inks.plain}, accent{brush.inks.accent};
    double head = 0.03 * brush.film.box.diagonal();

    void fill(nmg::FaceId face, double opacity) const {
        if (face)
            for (const auto& [a, b, c] : triangles(model, face))
                brush.triangle(model.position(a), model.position(b), model.position(c),
                               ink.faded(opacity));
    }
    void line(nmg::EdgeUseId use, const Paint& paint) const {
        brush.line(model.position(model.start(use)), model.position(model.end(use)), paint);
    }
    /// A little way into its face, which tells it from the other uses of its edge.
    void arrow(nmg::EdgeUseId use) const {
        const Vec3 along = model.span(use), &start = model.position(model.start(use));
        const double size = std::min(head, along.norm() / 5);
        const nmg::FaceUseId side = model.face_use_of(use);
        const Vec3 aside = side ? Vec3(0.8 * size * model.normal(side).cross(along).normalized())
                                : Vec3(Vec3::Zero());
        brush.arrow(start + 0.2 * along + aside, start + 0.8 * along + aside, size, ink);
    }

    void operator()(nmg::ShellId shell) const {
        if (model.faces(shell).count() <= most_fillings)
            for (const nmg::FaceId face : model.faces(shell)) fill(face, 0.16);
        for (const nmg::EdgeUseId use : model.wire_edges(shell)) line(use, accent);
    }
    void operator()(nmg::FaceUseId use) const {
        const nmg::FaceId face = nmg::Model::face_of(use);
        fill(face, 0.3);
        for (const nmg::LoopId loop : model.loops(face))
            for (const nmg::EdgeUseId edge : model.edge_uses(loop)) line(edge, accent);
        const auto [a, b, c] = triangles(model, face).front();
        const Vec3 root = (model.position(a) + model.position(b) + model.position(c)) / 3;
        brush.arrow(root, root + 4 * head * model.normal(use), head, ink);
    }
    void operator()(nmg::LoopUseId use) const {
        for (const nmg::EdgeUseId edge : model.edge_uses(use)) {
            line(edge, accent);
            arrow(edge);
        }
        brush.point(model.position(*model.vertex_uses(nmg::Model::loop_of(use))), accent);
    }
    void operator()(nmg::EdgeUseId use) const {
        fill(model.face_of(use), 0.2);
        line(use, accent);
        arrow(use);
    }
    void operator()(nmg::VertexUseId use) const {
        if (const nmg::EdgeUseId edge = model.edge_use_of(use)) arrow(edge);
        brush.point(model.position(use), accent);
    }
};

/// The row's intervals are rods along the ray.
void draw_ray(Brush& brush, const RayStory& story, Index row) {
    const double width = 0.007 * (story.range.out - story.range.in);
    const Paint ink{brush.inks.plain};
    brush.line(story.at(story.range.in), story.at(story.range.out), ink.faded(0.35));
    brush.arrow(story.from, story.to, 5 * width, ink.faded(0.8));
    brush.point(story.from, ink);
    if (row >= story.rows.size()) return;
    const Vec3 way = (story.to - story.from).normalized(), u = width * way.unitOrthogonal(),
               v = way.cross(u);
    const std::array<Vec3, 5> rim{u, v, -u, -v, u};
    for (const auto& [in, out] : story.rows[row].intervals) {
        const Vec3 a = story.at(std::max(in, story.range.in));
        const Vec3 b = story.at(std::min(out, story.range.out));
        const Paint paint{story.rows[row].colour};
        for (int i = 0; i < 4; ++i) {
            brush.triangle(a + rim[i], a + rim[i + 1], b + rim[i], paint);
            brush.triangle(b + rim[i], a + rim[i + 1], b + rim[i + 1], paint);
        }
        brush.line(a, b, paint);
        if (std::isfinite(in)) brush.point(a, paint);
        if (std::isfinite(out)) brush.point(b, paint);
    }
}

} // namespace

void draw_focus(Brush& brush) {
    const Shot& shot = brush.shot;
    StepPainter(brush).draw(brush.trace.steps[shot.moment.step]);
    if (shot.piece != no_index) {
        const Trace::Piece& piece = brush.trace.pieces[shot.piece];
        brush.follow(brush.trace.faces[piece.face].solid);
        brush.cell(piece.cell, {brush.inks.accent, 0.35}, {brush.inks.accent});
    }
    brush.follow(no_index);
    if (shot.use && brush.film.topology)
        std::visit(UsePainter{brush, brush.film.topology->model}, *shot.use);
    if (shot.ray) draw_ray(brush, *shot.ray, shot.ray_row);
}

} // namespace mortise::debugger
