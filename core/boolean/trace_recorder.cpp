#include "mortise/boolean/box_tree.h"
#include "mortise/boolean/non_regularized.h"
#include "mortise/boolean/trace_script.h"
#include "mortise/math/error.h"
#include "mortise/nmg/facets.h"
#include "mortise/nmg/geometry.h"

#include <algorithm>
#include <numeric>

namespace mortise::debugger {
namespace {

/// What a face that nothing touches takes in all, and the share of that which comes late.
constexpr std::size_t bytes_per_face = 400, late_bytes_per_face = 90;

template <class Item, class More> Range append(std::vector<Item>& all, const More& more) {
    const Index first = all.size();
    all.insert(all.end(), more.begin(), more.end());
    return {first, static_cast<Index>(all.size())};
}

class Recorder : public Observer {
public:
    Recorder(Trace& trace, std::size_t bytes)
        : trace_(trace), bytes_(bytes), clip_leaf_(trace.leaves.size()) {}

    void welded(const Weld& weld) override {
        trace_.welds.push_back(weld);
        for (Index* leaf : {&trace_.welds.back().leaf, &trace_.welds.back().onto_leaf})
            if (*leaf == no_index) *leaf = clip_leaf_;
    }

    void tessellated(const std::vector<Operand>& operands,
                     const std::function<Face(Index)>& face) override {
        face_ = face;
        std::vector<Index> order(operands.size());
        std::iota(order.begin(), order.end(), Index{0});
        std::ranges::sort(order, {}, [&](Index i) { return operands[i].leaves.front(); });
        solid_of_.resize(operands.size());
        for (const Index i : order) {
            solid_of_[i] = trace_.solids.size();
            add_solid(operands[i]);
        }

        const Index count = operands.back().end_face;
        number_.assign(count, no_index);
        trace_.omitted.whole_faces = count * bytes_per_face > bytes_;
        if (trace_.omitted.whole_faces) return;
        bytes_ -= count * late_bytes_per_face;
        trace_.faces.reserve(count);
        for (const Index i : order)
            for (Index k = operands[i].first_face; k < operands[i].end_face; ++k) number_of(k);
    }

    void gathered(std::span<const Index> faces) override {
        close_sheet();
        if (trace_.memory_used() + faces.size() * bytes_per_face > bytes_) {
            ++trace_.omitted.sheets;
            return;
        }
        const Index first = trace_.sheet_faces.size(), cuts = trace_.cuts.size();
        for (const Index face : faces) trace_.sheet_faces.push_back(number_of(face));
        sheet_ = {{first, static_cast<Index>(trace_.sheet_faces.size())}, {cuts, cuts}, {}};
        first_loop_ = reports_;
    }

    void intersected(const Cut& cut) override {
        if (!has_room()) return;
        trace_.cuts.push_back(
            {static_cast<Index>(trace_.sheets.size()), number_of(cut.cutter), cut.from, cut.to});
        ++sheet_->cuts.end;
    }

    void classified(const Piece& piece) override {
        if (piece.whole) {
            close_sheet();
            if (!trace_.omitted.whole_faces) add_whole(piece);
        } else if (has_room()) {
            const Index first = faces_.size();
            faces_.push_back(number_[piece.face]);
            for (const Index face : piece.other_faces) faces_.push_back(number_[face]);
            loops_.push_back({append(trace_.points, piece.loop),
                              add_places(piece),
                              {first, static_cast<Index>(faces_.size())},
                              piece.fate,
                              piece.evidence});
        }
        ++reports_;
    }

    /// Turns the loops of the sheet in hand into cells.
    void close_sheet() {
        if (!sheet_) return;
        sheet_->cells.first = trace_.cells.size();
        add_cells(find_outlines());
        sheet_->cells.end = trace_.cells.size();
        for (const Index face : sheet_->faces.of(trace_.sheet_faces))
            trace_.faces[face].sheet = trace_.sheets.size();
        trace_.sheets.push_back(*sheet_);
        forget_sheet();
    }

private:
    struct Loop {
        Range corners, places;
        Range faces; // of `faces_`
        Fate fate;
        Evidence evidence;
    };

    void add_solid(const Operand& operand) {
        Trace::Solid solid{operand.leaves, operand.end_face - operand.first_face, operand.box};
        for (Index& leaf : solid.leaves) {
            if (leaf == no_index) {
                leaf = trace_.leaves.size();
                trace_.leaves.push_back({std::string(clipping_box), "box", no_index, {}});
            }
            trace_.leaves[leaf].solid = trace_.solids.size();
            trace_.leaves[leaf].box = operand.box;
        }
        trace_.solids.push_back(std::move(solid));
    }

    /// Records a face of the kernel's, unless that has been done.
    Index number_of(Index index) {
        if (number_[index] == no_index) {
            const Face face = face_(index);
            number_[index] = trace_.faces.size();
            trace_.faces.push_back(
                {solid_of_[face.operand], face.surface, append(trace_.points, face.corners)});
        }
        return number_[index];
    }

    void forget_sheet() {
        sheet_.reset();
        loops_.clear();
        faces_.clear();
    }

    /// Gives up the sheet in hand, if it has grown too large.
    bool has_room() {
        if (!sheet_) return false;
        if (trace_.memory_used() + loops_.size() * 2 * sizeof(Loop) <= bytes_) return true;
        trace_.cuts.resize(sheet_->cuts.first);
        trace_.sheet_faces.resize(sheet_->faces.first);
        if (!loops_.empty()) {
            trace_.points.resize(loops_.front().corners.first);
            trace_.places.resize(loops_.front().places.first);
        }
        ++trace_.omitted.sheets;
        forget_sheet();
        return false;
    }

    Range add_places(const Piece& piece) {
        const Range range = append(trace_.places, piece.places);
        Index clip = clip_leaf_;
        for (const Index i : range.indices())
            if (trace_.places[i].first == no_index) trace_.places[i].first = clip++;
        return range;
    }

    void add_whole(const Piece& piece) {
        const Index face = number_[piece.face], cell = trace_.cells.size();
        const Index loop = trace_.loops.size(), first_piece = trace_.pieces.size();
        const Evidence::Kind kind = piece.evidence.kind;
        if (kind == Evidence::Kind::boxes && boxed_solid_ != trace_.faces[face].solid) {
            boxed_solid_ = trace_.faces[face].solid;
            boxed_finding_ = trace_.findings.size();
            trace_.findings.push_back({piece.evidence, cell, 0});
        }
        Trace::Cell made{
            {loop, loop + 1}, {}, {first_piece, first_piece + 1}, boxed_finding_, piece.fate};
        if (kind == Evidence::Kind::probe) {
            made.places = add_places(piece);
            made.finding = trace_.findings.size();
            trace_.findings.push_back({piece.evidence, cell, 0});
        } else if (kind == Evidence::Kind::patch) {
            // From the first whole face on, each report makes one cell.
            const Trace::Cell& leader = trace_.cells[cell - (reports_ - piece.evidence.source)];
            made.places = leader.places;
            made.finding = leader.finding;
        }
        ++trace_.findings[made.finding].cells;
        trace_.loops.push_back(trace_.faces[face].corners);
        trace_.cells.push_back(made);
        trace_.pieces.push_back({cell, face});
    }

    std::span<const Vec3> corners_of(Index loop) const {
        return loops_[loop].corners.of(trace_.points);
    }

    bool encloses(Index outline, const Vec3& point, const nmg::Projection& project) const {
        const auto corners = corners_of(outline);
        int winding = 0;
        Vec2 previous = project(corners.back() - point);
        for (const Vec3& corner : corners) {
            const Vec2 next = project(corner - point);
            winding += nmg::winding(std::exchange(previous, next), next);
        }
        return winding != 0;
    }

    /// For each loop: itself if it is an outline, or else the smallest outline around it.
    std::vector<Index> find_outlines() {
        std::vector<Index> outline_of(loops_.size()), holes;
        std::iota(outline_of.begin(), outline_of.end(), Index{0});
        if (loops_.size() < 2) return outline_of;
        std::vector<double> areas;
        Index face = no_index;
        Vec3 normal = Vec3::UnitZ();
        for (Index i = 0; i < loops_.size(); ++i) {
            if (const Index own = faces_[loops_[i].faces.first]; std::exchange(face, own) != own)
                normal = trace_.normal_of(face);
            const auto corners = corners_of(i);
            areas.push_back(vector_area(corners).dot(normal));
            // A loop round a loose line has no area, but for rounding.
            if (areas.back() <= 1e-12 * (corners[1] - corners[0]).squaredNorm()) holes.push_back(i);
        }
        if (holes.empty()) return outline_of;

        const Vec3 origin = corners_of(0).front();
        const double margin = 1e-9 * origin.norm();
        kernel::BoxTree tree;
        for (Index i = 0; i < loops_.size(); ++i)
            if (!std::ranges::binary_search(holes, i))
                tree.items.push_back(
                    {kernel::Box::around(box_around(corners_of(i)), origin, margin), i});
        tree.build(false);
        const nmg::Projection project(normal);
        for (const Index hole : holes) {
            const Vec3& point = corners_of(hole).front();
            double least = Bounds::infinity;
            // The cells within the hole have the point as a corner, and are no larger than it.
            tree.query(kernel::Box::around({point, point}, origin, margin), [&](Index loop) {
                if (areas[loop] >= least || areas[loop] <= -areas[hole] * (1 + 1e-9) ||
                    !encloses(loop, point, project))
                    return;
                least = areas[loop];
                outline_of[hole] = loop;
            });
        }
        return outline_of;
    }

    void add_cells(const std::vector<Index>& outline_of) {
        holes_.assign(loops_.size(), [&](auto add) {
            for (Index i = 0; i < loops_.size(); ++i)
                if (outline_of[i] != i) add(outline_of[i], i);
        });
        std::vector<Index> cell_of(loops_.size());
        for (Index i = 0; i < loops_.size(); ++i) {
            if (outline_of[i] != i) continue;
            cell_of[i] = trace_.cells.size();
            Trace::Cell cell{{}, loops_[i].places, {}, no_index, loops_[i].fate};
            cell.loops.first = trace_.loops.size();
            trace_.loops.push_back(loops_[i].corners);
            for (const Index hole : holes_[i]) trace_.loops.push_back(loops_[hole].corners);
            cell.loops.end = trace_.loops.size();
            cell.pieces = add_pieces(loops_[i].faces.of(faces_));
            trace_.cells.push_back(cell);
        }
        for (Index i = 0; i < loops_.size(); ++i) {
            Trace::Finding finding{loops_[i].evidence, cell_of[outline_of[i]], 1,
                                   outline_of[i] != i};
            if (Index& source = finding.evidence.source; source != no_index)
                source = cell_of[outline_of[source - first_loop_]];
            Index& first = trace_.cells[finding.cell].finding;
            first = std::min<Index>(first, trace_.findings.size());
            trace_.findings.push_back(finding);
        }
    }

    /// One for each solid that has a face there.
    Range add_pieces(std::span<const Index> faces) {
        const Index first = trace_.pieces.size();
        Index solid = no_index;
        for (const Index face : faces) {
            if (std::exchange(solid, trace_.faces[face].solid) == trace_.faces[face].solid)
                continue;
            trace_.pieces.push_back(
                {.cell = static_cast<Index>(trace_.cells.size()),
                 .face = face,
                 .reversed = face != faces.front() &&
                             trace_.normal_of(face).dot(trace_.normal_of(faces.front())) < 0});
        }
        return {first, static_cast<Index>(trace_.pieces.size())};
    }

    Trace& trace_;
    std::size_t bytes_;
    Index clip_leaf_;
    std::function<Face(Index)> face_;
    std::vector<Index> solid_of_, number_; // for the kernel's operands, and for its faces
    Index reports_ = 0;
    Index boxed_solid_ = no_index, boxed_finding_ = no_index;

    std::optional<Trace::Sheet> sheet_;
    Index first_loop_ = 0; // the number of its first report
    std::vector<Loop> loops_;
    std::vector<Index> faces_;
    Buckets<Index> holes_;
};

/// Faces are not taken from here: the kernel's pieces fall under the same rows of the same table.
class RemnantRecorder : public TableObserver {
public:
    RemnantRecorder(Trace& trace, std::size_t bytes) : trace_(trace), bytes_(bytes) {}

    void judged(const nmg::Model& model, const nmg::Element& element,
                const Verdict& verdict) override {
        is_recorded_ = !std::holds_alternative<nmg::FaceId>(element);
        if (is_recorded_ && trace_.memory_used() > bytes_) {
            is_recorded_ = false;
            ++trace_.omitted.remnants;
        }
        if (!is_recorded_) return;

        using Kind = Trace::Remnant::Kind;
        Kind kind = Kind::vertex;
        std::vector<Vec3> corners;
        if (const auto* loop = std::get_if<nmg::LoopId>(&element)) {
            kind = Kind::loop;
            for (const nmg::VertexUseId use : model.vertex_uses(*loop))
                corners.push_back(model.position(use));
        } else if (const auto* use = std::get_if<nmg::EdgeUseId>(&element)) {
            kind = Kind::edge;
            corners = {model.position(model.start(*use)), model.position(model.end(*use))};
        } else {
            corners = {model.position(std::get<nmg::VertexId>(element))};
        }
        const auto [in_a, in_b] = verdict.places;
        trace_.remnants.push_back({kind, is_on(in_a) ? class_of(false, in_b) : class_of(true, in_a),
                                   verdict.fate, false, append(trace_.points, corners)});
    }

    void demoted(const nmg::Model& /*model*/, const nmg::Element& /*element*/) override {
        if (is_recorded_) trace_.remnants.back().demoted = true;
    }

private:
    Trace& trace_;
    std::size_t bytes_;
    bool is_recorded_ = false;
};

Trace with_leaves_of(const CsgTree& tree, const TraceOptions& options) {
    Trace trace;
    trace.tree = Tree(tree.tokens);
    trace.notes = options.notes;
    trace.leaves.reserve(tree.leaves.size());
    for (const auto& [primitive, path] : tree.leaves)
        trace.leaves.push_back({path, primitive ? std::string(primitive->type().title) : "",
                                no_index, primitive ? primitive->bounds() : Bounds{}});
    return trace;
}

/// The tree that was really evaluated: the kernel intersects each root that it is given with the
/// clipping box, if one is unbounded.
Tree tree_as_evaluated(const Trace& trace, Index leaves) {
    const Tree& given = trace.tree;
    std::vector<Token> tokens;
    std::vector<Index> numbers;
    Index clip = leaves;
    for (Index i = 0; i < given.size(); ++i) {
        tokens.push_back(given[i].op);
        if (given[i].op == Token::leaf) numbers.push_back(given[i].leaf);
        const Index above_root =
            trace.regularity == Regularity::regularized ? no_index : given.root();
        if (trace.leaves.size() == leaves || given[i].parent != above_root) continue;
        tokens.insert(tokens.end(), {Token::leaf, Token::intersect});
        numbers.push_back(clip++);
    }
    return Tree(tokens, trace.regularity, numbers);
}

void run_kernel(Trace& trace, const CsgTree& tree, const TraceOptions& options,
                const Progress& progress) {
    Recorder recorder(trace, options.bytes);
    EvaluateOptions observed = options.kernel;
    observed.observer = &recorder;
    if (trace.regularity == Regularity::regularized) {
        trace.result = evaluate(tree, observed, progress);
    } else {
        RemnantRecorder remnants(trace, options.bytes);
        const Tree::Node& root = trace.tree[trace.tree.root()];
        trace.loose_result = evaluate({subtree(tree, trace.tree, root.left)}, root.op,
                                      {subtree(tree, trace.tree, root.right)},
                                      {.kernel = observed, .observer = &remnants}, progress);
        trace.result = to_boundary(*trace.loose_result);
    }
    recorder.close_sheet();
}

} // namespace

Trace record(const CsgTree& tree, const TraceOptions& options, const Progress& progress) {
    Trace trace = with_leaves_of(tree, options);
    const Token op = tree.tokens.empty() ? Token::leaf : tree.tokens.back();
    if (op == Token::unite || op == Token::intersect || op == Token::subtract)
        trace.regularity = options.regularity;
    else if (options.regularity != Regularity::regularized)
        trace.notes.emplace_back("Only a union, intersection or difference has a non-regularized "
                                 "result, so this one is regularized.");
    try {
        run_kernel(trace, tree, options, progress);
        trace.tree = tree_as_evaluated(trace, tree.leaves.size());
    } catch (const Error& error) {
        trace = with_leaves_of(tree, options);
        trace.failure = error.what();
    }
    if (trace.omitted.any())
        trace.notes.push_back(
            std::string("This is too large to follow in full, so the film leaves out ") +
            (trace.omitted.whole_faces ? "the faces that nothing touches" : "some of its steps") +
            (trace.omitted.whole_faces && trace.omitted.sheets > 0 ? ", and some that are cut"
                                                                   : "") +
            ". Explain one node of the tree, or loosen the tolerance, to see everything.");
    write_script(trace, progress);
    return trace;
}

Trace failed_trace(std::string failure) {
    Trace trace;
    trace.failure = std::move(failure);
    write_script(trace, Progress::unwatched());
    return trace;
}

} // namespace mortise::debugger
