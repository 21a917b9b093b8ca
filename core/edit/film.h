#pragma once

// A trace made ready to be played: with triangles to draw, colours, and a time for each step.

#include "mortise/boolean/trace_topology.h"
#include "mortise/edit/view.h"
#include "mortise/model/attributes.h"

#include <memory>

namespace mortise {
class Database;
class RayScene;
} // namespace mortise

namespace mortise::debugger {

/// What is to be explained.
struct Subject {
    std::string object = {}; ///< a name or a path; or else
    std::string lesson = {};
    std::optional<Index> node = {}; ///< of its tree, in postfix order; the root if there is none
    std::optional<Token> op = {};   ///< to try in the place of that node's own
    Regularity regularity = Regularity::regularized;

    bool operator==(const Subject&) const = default;
};
/// The `explain` command for it.
std::string command_for(const Subject& subject);

/// A time in a film.
struct Moment {
    Index step = 0;
    double phase = 1; ///< how much of the step's time has passed

    /// How far the picture has gone from the step before to this one; it gets there early.
    double transition() const;
    auto operator<=>(const Moment&) const = default;
};

struct Film {
    /// Where a cell's whisker stands.
    struct Anchor {
        Vec3 point;
        double length;
    };

    Subject subject;
    std::string title;
    Hash content; ///< of all that the trace depends on

    CsgTree whole;  ///< the object's
    Tree nodes;     ///< of that
    Index node = 0; ///< the one that is explained
    CsgTree tree;   ///< what was evaluated
    Trace trace;
    std::optional<Topology> topology;
    /// One region, with `tree`. Null if there are no leaves.
    std::shared_ptr<const RayScene> rays;

    Bounds box;
    std::vector<Triangle> triangles; ///< of the trace's points
    std::vector<Range> triangles_of_cell;
    std::vector<Anchor> anchors;
    /// For each of the trace's points: whether the edge of its loop that ends there was cut.
    std::vector<bool> is_new_edge;
    Buckets<Index> pieces_of_face;
    Buckets<Index> cells_of_finding;
    std::vector<Vec3> offsets; ///< of each solid, in the exploded view
    std::array<Index, class_count> class_counts{};
    /// In seconds; one for each step, and the end.
    std::vector<double> starts;

    Index step_count() const { return trace.steps.size(); }
    double seconds_at(const Moment& moment) const;
    Moment moment_at(double seconds) const;
    std::string sentence(Index step) const;

    /// The view, fitted to the operands.
    View fitted(View view) const;
    /// The same, and for a lesson turned to the side that it is made to be seen from.
    View opening_view(View view) const;

    /// Of a leaf of the trace.
    Colour colour_of(Index leaf) const;
    /// A node of the trace as one of `nodes`; none for the clipping box and what applies it.
    Index whole_node(Index traced) const;
    /// Around what a step is about.
    Bounds focus_of(Index step) const;
};

/// An object that cannot be expanded or evaluated gets a film that says why. If `last` is still
/// right, it is returned. Throws Error if the subject does not exist, or Cancelled.
std::shared_ptr<const Film> make_film(const Database& database, const Subject& subject,
                                      EvaluateOptions options, const Progress& progress,
                                      std::shared_ptr<const Film> last = {});
/// Of a tree that is in no database.
std::shared_ptr<const Film> make_film(CsgTree whole, const Subject& subject,
                                      const TraceOptions& options = {},
                                      const Progress& progress = Progress::unwatched());

/// Of the leaves of an object's tree, by number.
Colour operand_colour(Index leaf);
Colour colour_of(Class row);

/// At most `most` steps: all, or else the ends of the chapters and others evenly between.
std::vector<Index> chosen_steps(const Film& film, std::size_t most);

/// The trace, with each step's sentence. `frames` are the steps that have a picture.
std::string to_json(const Film& film, std::span<const Index> frames);
/// Of the picture of a step.
std::string frame_name(const Film& film, Index step);

} // namespace mortise::debugger
