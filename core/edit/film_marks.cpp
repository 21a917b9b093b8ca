#include "mortise/edit/film_brush.h"
#include "mortise/nmg/geometry.h"

#include <algorithm>

namespace mortise::debugger {
namespace {

constexpr Index faces_per_part = 2048;
/// With more pieces than this, whiskers would hide the picture, and only flipped pieces have them.
constexpr std::size_t most_whiskers = 160;
/// A film with more faces than this cuts from step to step, where it would take too long to glide.
constexpr std::size_t most_gliding_faces = 30'000;
constexpr std::size_t most_result_triangles = 1'000'000, most_wireframes = 2'000;
/// Of an edge's length, at each end, when a loop has fallen apart.
constexpr double gap = 0.14;

bool has_volume(const Film& film) {
    const std::optional<nmg::Model>& loose = film.trace.loose_result;
    if (!loose) return !film.trace.result.triangles.empty();
    return std::ranges::any_of(collect(loose->faces()),
                               [&](nmg::FaceId face) { return !loose->is_lone(face); });
}

/// Draws the faces of the operands, and the pieces that they are cut into.
class FacePainter {
public:
    FacePainter(Brush& brush, bool leaves_ghosts)
        : brush_(brush), film_(brush.film), trace_(brush.trace), inks_(brush.inks),
          cutting_(brush.progress(trace_.start_of(Chapter::intersect))),
          judging_(brush.progress(trace_.start_of(Chapter::evaluate))),
          gathering_(brush.progress(trace_.start_of(Chapter::result))),
          merging_(brush.progress(result_step(trace_))), leaves_ghosts_(leaves_ghosts) {}

    void draw(Index index) {
        const Trace::Face& face = trace_.faces[index];
        const Trace::Solid& solid = trace_.solids[face.solid];
        const Colour colour = film_.colour_of(solid.leaves.front());
        const auto continues = [&](Index other) {
            return other < trace_.faces.size() && trace_.faces[other].solid == face.solid &&
                   trace_.faces[other].surface == face.surface;
        };
        // Curved surfaces show their facets from the step that makes them, the fainter the more.
        const double strength =
            continues(index - 1) || continues(index + 1)
                ? brush_.progress(solid.step) * std::clamp(4 / std::sqrt(solid.facets), 0.12, 0.6)
                : 0.95;
        const Paint fill{colour, std::lerp(0.36, 0.1, cutting_)}, outline{colour, strength};
        const double split =
            face.sheet == no_index ? 1 : brush_.progress(trace_.sheets[face.sheet].split_step());

        brush_.follow(face.solid);
        if (leaves_ghosts_) brush_.loop(face.corners, outline.faded(0.3 * gathering_));
        if (split == 0 || film_.pieces_of_face[index].empty())
            brush_.face(index, fill.faded(1 - gathering_), outline.faded(1 - gathering_));
        else
            for (const Index piece : film_.pieces_of_face[index])
                draw_piece(trace_.pieces[piece], fill, outline, split);
    }

private:
    /// Of pieces that coincide only one is filled, unless they have been moved apart.
    bool is_filled(const Trace::Piece& piece) const {
        const auto twins = trace_.cells[piece.cell].pieces.of(trace_.pieces);
        return brush_.spread > 0 ||
               &piece == &*std::ranges::max_element(twins, {}, &Trace::Piece::verdict);
    }

    void draw_piece(const Trace::Piece& piece, Paint fill, Paint outline, double split) {
        const Colour own = fill.colour, by_class = colour_of(piece.ruling.row);
        const bool is_out =
            piece.ruling.row == Class::none || place_of(piece.ruling.row) == Place::out;
        const double classified = brush_.progress(trace_.step_of(trace_.cells[piece.cell]));
        const double judged = brush_.progress(trace_.step_of(piece));
        const double strength = outline.opacity;
        fill = mix(fill, {by_class, is_out ? 0.24 : 0.82}, classified);
        outline = mix(outline, {by_class, strength}, classified);
        Paint seam = mix(outline, {inks_.plain, 0.9}, split);
        Paint whisker{inks_.plain, 0.85 * judging_};

        const bool killed = piece.fate == Fate::kill;
        if (killed) {
            fill = fill.faded(1 - judged);
            outline = mix(outline, {inks_.wire, std::sqrt(strength)}, judged);
            seam = mix(seam, {inks_.wire}, judged);
        } else {
            fill = mix(mix(fill, {by_class, is_out ? 0.42 : 0.9}, judged), {own}, gathering_);
            outline = mix(outline, {inks_.crease, strength}, gathering_).faded(1 - merging_);
            seam = mix(seam, {inks_.crease}, gathering_).faded(1 - merging_);
        }
        if (is_filled(piece) && merging_ == 0) brush_.cell(piece.cell, fill, {{}, 0});
        draw_edges(piece, outline, seam);
        if (piece.fate == Fate::flip || trace_.pieces.size() <= most_whiskers)
            brush_.whisker(piece, piece.fate == Fate::flip ? judged : 0,
                           whisker.faded(1 - (killed ? judged : gathering_)));
    }

    void draw_edges(const Trace::Piece& piece, const Paint& outline, const Paint& seam) {
        double share = 0, left = 1, dots = 0;
        if (piece.fate == Fate::kill) {
            const Index first = trace_.demotion_step();
            if (trace_.regularity == Regularity::regularized) {
                share = gap * brush_.progress(first) + (0.5 - gap) * brush_.progress(first + 1);
                dots = brush_.progress(first + 1) - brush_.progress(first + 2);
            } else {
                left = 1 - brush_.progress(first);
            }
        }
        for (const Range loop : trace_.cells[piece.cell].loops.of(trace_.loops))
            for (Index at = loop.first, before = loop.end - 1; at < loop.end; before = at++) {
                brush_.dash(trace_.points[before], trace_.points[at], share,
                            (film_.is_new_edge[at] ? seam : outline).faded(left));
                brush_.point(trace_.points[at], {inks_.wire, dots});
            }
    }

    Brush& brush_;
    const Film& film_;
    const Trace& trace_;
    const Inks& inks_;
    double cutting_, judging_, gathering_, merging_;
    bool leaves_ghosts_;
};

std::vector<Index> changes_of_faces(const Film& film, Range faces) {
    const Trace& trace = film.trace;
    const Index demotion = trace.demotion_step();
    std::vector<Index> steps{trace.start_of(Chapter::intersect),
                             trace.start_of(Chapter::evaluate),
                             trace.start_of(Chapter::result),
                             result_step(trace),
                             demotion,
                             demotion + 1,
                             demotion + 2};
    for (const Index index : faces.indices()) {
        const Trace::Face& face = trace.faces[index];
        steps.push_back(trace.solids[face.solid].step);
        if (face.sheet != no_index) steps.push_back(trace.sheets[face.sheet].split_step());
        for (const Index piece : film.pieces_of_face[index])
            steps.insert(steps.end(), {trace.step_of(trace.cells[trace.pieces[piece].cell]),
                                       trace.step_of(trace.pieces[piece])});
    }
    std::ranges::sort(steps);
    steps.erase(std::unique(steps.begin(), steps.end()), steps.end());
    return steps;
}

/// Each kind shows from the first step that judges the kind before, which is what leaves it.
void draw_remnants(Brush& brush) {
    const Trace& trace = brush.trace;
    const Index first = trace.demotion_step();
    const double stays = 1 - brush.progress(result_step(trace));
    Index first_of_edges = first;
    for (Index i = 0; i < trace.sweeps.size(); ++i)
        for (const Trace::Remnant& remnant : trace.sweeps[i].of(trace.remnants)) {
            using enum Trace::Remnant::Kind;
            if (remnant.kind == loop) first_of_edges = first + i + 1;
            const double judged = brush.progress(first + i);
            const Paint wire{brush.inks.wire,
                             brush.progress(remnant.kind == vertex ? first_of_edges : first)};
            const Paint paint = remnant.demoted
                                    ? wire.faded(1 - judged)
                                    : mix(wire, {brush.inks.plain}, judged).faded(stays);
            const auto corners = remnant.corners.of(trace.points);
            if (remnant.kind == loop) brush.loop(remnant.corners, paint);
            if (remnant.kind == edge)
                brush.dash(corners[0], corners[1], remnant.demoted ? gap : gap * (1 - judged),
                           paint);
            if (remnant.kind == vertex) brush.point(corners[0], paint);
        }
}

/// For the operands whose faces the trace does not have.
void draw_wireframes(Brush& brush) {
    const Trace& trace = brush.trace;
    const bool result_shows =
        !trace.result.triangles.empty() && trace.result.triangles.size() <= most_result_triangles;
    if (!trace.omitted.whole_faces && !trace.solids.empty() &&
        trace.result.triangles.size() <= most_result_triangles)
        return;
    const double opacity = result_shows ? 1 - brush.progress(result_step(trace)) : 1;
    for (Index leaf = 0; leaf < std::min(trace.leaves.size(), most_wireframes) && opacity > 0;
         ++leaf)
        brush.wireframe(leaf, {brush.film.colour_of(leaf), 0.7 * opacity});
}

void draw_result(Brush& brush) {
    const Boundary& result = brush.trace.result;
    if (brush.progress(result_step(brush.trace)) == 0 ||
        result.triangles.size() > most_result_triangles)
        return;
    for (std::size_t i = 0; i < result.triangles.size(); ++i) {
        const auto& [a, b, c] = result.triangles[i];
        brush.triangle(result.points[a], result.points[b], result.points[c],
                       {brush.film.colour_of(result.faces[result.face_of[i]].leaf)});
    }
    if (!brush.film.topology) return;
    const nmg::Model& model = brush.film.topology->model;
    const double faint = std::clamp(6 / std::sqrt(model.faces().size() + 1.0), 0.06, 0.3);
    for (const nmg::EdgeId edge : model.edges()) {
        const nmg::EdgeUseId use = model.first_use(edge);
        const nmg::FaceId one = model.face_of(use), other = model.face_of(model.radial(use));
        const bool is_smooth =
            one && other && model.origin(one).surface == model.origin(other).surface;
        brush.line(model.position(model.start(use)), model.position(model.end(use)),
                   {brush.inks.crease, is_smooth ? faint : 0.9});
    }
}

/// What has no volume, and where the solid touches itself.
void draw_oddities(Brush& brush) {
    const double shown = brush.progress(result_step(brush.trace));
    if (!brush.film.topology || shown == 0) return;
    const auto& [model, counts, euler, non_manifold] = *brush.film.topology;
    const Paint wire{brush.inks.wire, shown}, pinch{brush.inks.non_manifold, shown};
    for (const nmg::EdgeId edge : model.edges()) {
        const nmg::EdgeUseId use = model.first_use(edge);
        if (const nmg::FaceId face = model.face_of(use); !face || model.is_lone(face))
            brush.line(model.position(model.start(use)), model.position(model.end(use)), wire);
    }
    for (const nmg::ShellId shell : model.shells())
        for (const nmg::VertexId vertex : lone_vertices(model, shell))
            brush.point(model.position(vertex), wire);
    for (const nmg::NonManifold::Edge& edge : non_manifold.edges)
        brush.line(edge.from, edge.to, pinch);
    for (const nmg::NonManifold::Vertex& vertex : non_manifold.vertices)
        brush.point(vertex.position, pinch);
}

} // namespace

Bounds extent_of(const Film& film, bool exploded) {
    if (!exploded || film.trace.solids.empty()) return film.box;
    Bounds box;
    for (std::size_t i = 0; i < film.trace.solids.size(); ++i)
        box.add(Bounds{film.trace.solids[i].box.min + film.offsets[i],
                       film.trace.solids[i].box.max + film.offsets[i]});
    return box;
}

Projector::Projector(std::shared_ptr<const Film> film) : film_(std::move(film)) {
    const Trace& trace = film_->trace;
    const auto add = [&](std::vector<Index> changes, float line_width, auto draw) {
        parts_.push_back({[=](const Film& shown, const Shot& shot, Marks& marks) {
                              marks.company = Marks::Company::instead;
                              marks.line_width = line_width;
                              Brush brush(shown, shot, marks);
                              draw(brush);
                          },
                          std::move(changes)});
    };
    add({result_step(trace)}, 1.2F, draw_wireframes);
    add({result_step(trace)}, 1.4F, draw_result);
    const bool leaves_ghosts = !has_volume(*film_);
    for (Index first = 0; first < trace.faces.size(); first += faces_per_part) {
        const Range faces{first, std::min<Index>(first + faces_per_part, trace.faces.size())};
        add(changes_of_faces(*film_, faces), trace.faces.size() < 400 ? 1.6F : 1.1F,
            [=](Brush& brush) {
                FacePainter painter(brush, leaves_ghosts);
                for (const Index face : faces.indices()) painter.draw(face);
            });
    }
    const auto last_steps = Range{trace.demotion_step(), film_->step_count()}.indices();
    add({last_steps.begin(), last_steps.end()}, 1.8F, draw_remnants);
    add({result_step(trace)}, 3.5F, draw_oddities);
}

std::vector<std::shared_ptr<const Marks>> Projector::project(const Shot& wanted) {
    Shot shot = wanted;
    if (film_->trace.faces.size() > most_gliding_faces) {
        shot.moment.phase = 1;
        shot.spread = std::round(shot.spread);
    }
    std::vector<std::shared_ptr<const Marks>> all;
    for (Part& part : parts_) {
        const auto next = std::ranges::lower_bound(part.changes, shot.moment.step);
        const bool is_changing = next != part.changes.end() && *next == shot.moment.step;
        const std::array state{(next - part.changes.begin()) +
                                   (is_changing ? shot.moment.transition() : 0),
                               spread_in(*film_, shot), shot.dark ? 1.0 : 0.0};
        if (std::exchange(part.state, state) != state || !part.marks) {
            auto marks = std::make_shared<Marks>();
            part.draw(*film_, shot, *marks);
            part.marks = std::move(marks);
        }
        all.push_back(part.marks);
    }
    auto focus =
        std::make_shared<Marks>(Marks{.company = Marks::Company::over, .line_width = 2.6F});
    Brush brush(*film_, shot, *focus);
    draw_focus(brush);
    all.push_back(std::move(focus));
    return all;
}

} // namespace mortise::debugger
