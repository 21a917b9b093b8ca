#pragma once

// What the kernel reported during one evaluation, put in order as the steps of a film. Everything
// knows the steps at which it changes, so the state at any step is read off and never replayed.

#include "mortise/boolean/evaluate.h"
#include "mortise/boolean/observer.h"
#include "mortise/boolean/trace_tree.h"
#include "mortise/math/buckets.h"
#include "mortise/nmg/model.h"

#include <optional>
#include <ranges>
#include <string>
#include <string_view>

namespace mortise::debugger {

/// Part of one of a trace's arrays.
struct Range {
    Index first = 0, end = 0;

    Index size() const { return end - first; }
    auto indices() const { return std::views::iota(first, end); }
    template <class Item> std::span<const Item> of(const std::vector<Item>& all) const {
        return {all.data() + first, size()};
    }
};

enum class Chapter : std::uint8_t { operands, intersect, classify, evaluate, result };
inline constexpr int chapter_count = 5;

struct Step {
    enum class Kind : std::uint8_t {
        // Operands
        opening,
        note,     ///< of `notes`
        left_out, ///< the leaves that boxes rule out
        solid,    ///< of `solids`
        weld,     ///< of `welds`
        // Intersect
        no_contact,
        sheet, ///< of `sheets`: its loops before
        cut,   ///< of `cuts`
        split, ///< of `sheets`: its loops after
        // Classify
        finding, ///< of `findings`
        // Evaluate
        verdict,  ///< of `verdicts`
        loops,    ///< in a regularized result, all wire loops become edges,
        edges,    ///< those become vertices,
        vertices, ///< and those go
        remnants, ///< of `sweeps`, in a non-regularized one
        // Result
        kept,
        merged,
        result,
        failure,
    };
    Kind kind = Kind::opening;
    Index subject = 0;
};

/// The path of the leaf that stands for it.
inline constexpr std::string_view clipping_box = "the clipping box";

struct Trace {
    struct Leaf {
        std::string path;
        std::string type;       ///< such as "sphere"; empty if there is no primitive
        Index solid = no_index; ///< none if boxes rule it out
        Bounds box;
    };
    /// Equal leaves are one solid. Solids are in the order of their first leaves.
    struct Solid {
        std::vector<Index> leaves;
        Index facets = 0; ///< an abridged trace has fewer of them in `faces`
        Bounds box;
        Index step = 0;
    };
    struct Face {
        Index solid, surface;
        Range corners;
        Index sheet = no_index;
    };
    struct Sheet {
        Range faces; ///< of `sheet_faces`
        Range cuts;
        Range cells;
        Index step = 0; ///< its first; one for each cut follows, and then the split

        Index split_step() const { return step + cuts.size() + 1; }
    };
    struct Cut {
        Index sheet, cutter;
        Vec3 from, to;
    };
    /// One thing that classification found out: about a loop, or about many whole faces.
    struct Finding {
        Evidence evidence; ///< whose source is a cell
        Index cell = no_index;
        Index cells = 1;
        bool of_hole = false;
    };
    /// A connected part of a plane that nothing cuts.
    struct Cell {
        Range loops;  ///< its outline and then its holes, as seen from the front of its first piece
        Range places; ///< seen from there too
        Range pieces;
        Index finding = no_index; ///< the first that is about it
        Fate fate = Fate::kill;   ///< as the kernel reported it
    };
    /// A cell as part of one face. Where faces coincide there are several, and at most one stays.
    struct Piece {
        Index cell, face;
        Index leaf = no_index;
        Ruling ruling = {};     ///< the one that matters most
        Fate fate = Fate::kill; ///< in the end, as seen from its face
        bool reversed = false;  ///< its face looks the other way than its cell
        Index verdict = 0;
    };
    /// What killed faces leave in a non-regularized evaluation, and what the table says of it.
    struct Remnant {
        enum class Kind : std::uint8_t { loop, edge, vertex };
        Kind kind;
        Class row;
        Fate fate;
        bool demoted = false; ///< a loop that is not killed may be, for lying along what stays
        Range corners;
    };
    /// What did not fit in the memory allowed.
    struct Omitted {
        bool whole_faces = false;
        Index sheets = 0;
        Index remnants = 0;

        bool any() const { return whole_faces || sheets > 0 || remnants > 0; }
    };

    Tree tree;
    /// Those of the evaluated tree, and then any boxes to which it was clipped.
    std::vector<Leaf> leaves;
    Regularity regularity = Regularity::regularized;
    std::vector<std::string> notes;
    std::string failure;
    Omitted omitted;

    std::vector<Vec3> points;
    std::vector<Solid> solids;
    std::vector<Observer::Weld> welds;
    std::vector<Face> faces;
    std::vector<Index> sheet_faces;
    std::vector<Sheet> sheets;
    std::vector<Cut> cuts;
    std::vector<Range> loops;
    std::vector<std::pair<Index, Place>> places;
    std::vector<Finding> findings;
    std::vector<Cell> cells;
    std::vector<Piece> pieces;
    Buckets<Index> verdicts; ///< the pieces of one surface that one cell of the table decides
    std::vector<Remnant> remnants;
    std::vector<Range> sweeps; ///< the remnants that one cell of the table decides

    Boundary result;
    /// Of a non-regularized evaluation: the result with its lone faces, wires and points.
    std::optional<nmg::Model> loose_result;

    std::vector<Step> steps;
    std::array<Index, chapter_count + 1> chapter_starts{};

    Index start_of(Chapter chapter) const { return chapter_starts[static_cast<int>(chapter)]; }
    Chapter chapter_of(Index step) const;
    Index step_of(const Cell& cell) const { return start_of(Chapter::classify) + cell.finding; }
    Index step_of(const Piece& piece) const { return start_of(Chapter::evaluate) + piece.verdict; }
    /// The first step after the faces have all been judged.
    Index demotion_step() const { return start_of(Chapter::evaluate) + verdicts.size(); }

    Vec3 normal_of(Index face) const;
    /// The cell of the table that a step is about, if any.
    std::optional<Ruling> ruling_at(Index step) const;
    /// All that Tree::follow() says of a piece.
    std::vector<Ruling> rulings_of(const Piece& piece) const;
    std::size_t memory_used() const;
};

struct TraceOptions {
    EvaluateOptions kernel = {};
    /// Only a tree whose root unites, intersects or subtracts can be non-regularized.
    Regularity regularity = Regularity::regularized;
    std::vector<std::string> notes = {}; ///< sentences to be told after the opening
    /// About how much the trace may take, beside the result. Beyond it, the faces that nothing
    /// touches are left out, and then the last sheets.
    std::size_t bytes = std::size_t{64} << 20U;
};

/// Evaluates a tree, and records it. An Error in that becomes the trace's failure. Throws
/// Cancelled.
Trace record(const CsgTree& tree, const TraceOptions& options = {},
             const Progress& progress = Progress::unwatched());
/// The trace of an object that could not even be made into a tree.
Trace failed_trace(std::string failure);

/// Normal to a loop by the right-hand rule, and as long as its area.
Vec3 vector_area(std::span<const Vec3> loop);
Bounds box_around(std::span<const Vec3> points);

/// The part of a cut that is on its sheet's faces.
struct Crossing {
    Index face = no_index; ///< the one that has the most of it; none if it misses them all
    Vec3 from = Vec3::Zero();
    Vec3 to = Vec3::Zero();
    bool is_point = false;
    bool along_edge = false; ///< it is on that face's outline
};
Crossing crossing_of(const Trace& trace, const Trace::Cut& cut);

/// The recorded faces of a leaf's surface that a weld names; all its faces if it was welded whole.
std::vector<Index> faces_of_surface(const Trace& trace, Index leaf, Index surface);

/// The steps that involve a piece or its face, in order.
std::vector<Index> steps_touching(const Trace& trace, Index piece);

} // namespace mortise::debugger
