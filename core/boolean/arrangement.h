#pragma once

// Step 4, in one plane: a sheet cut into cells by everything that touches it.

#include "mortise/boolean/solids.h"
#include "mortise/math/buckets.h"

namespace mortise::kernel {

/// What happens to one solid on crossing a line in a sheet.
struct Change {
    Index face;
    std::int8_t above, below; ///< to its winding numbers just above and below the plane
    std::int8_t member;       ///< 1 on entering a face of the sheet, −1 on leaving it

    Change operator-() const {
        return {face, static_cast<std::int8_t>(-above), static_cast<std::int8_t>(-below),
                static_cast<std::int8_t>(-member)};
    }
};

/// A planar graph. It is complete on the sheet's faces; beyond them it has loose ends and gaps.
/// Half-edge 2e runs along edge e in the order of the sweep, and 2e + 1 against it. Each has a
/// cell on its left. Reusing an arrangement saves allocations.
class Arrangement {
public:
    explicit Arrangement(const Solids& solids) : solids_(solids), geometry_(solids.geometry) {}

    void build(const View& view, std::span<const Index> members, std::span<const Index> cutters,
               Observer* observer, const Progress& progress);

    /// Nodes are in the order of the sweep. One without edges is a point that something touches.
    std::size_t node_count() const { return nodes_.size(); }
    const Point& node(Index node) const { return points_[nodes_[node]]; }
    std::size_t degree(Index node) const { return outgoing_[node].size(); }

    std::size_t half_edge_count() const { return 2 * edges_.size(); }
    Index origin(Index half_edge) const { return edges_[half_edge / 2].ends[half_edge % 2]; }
    /// The next half-edge round the same cell.
    Index next(Index half_edge) const { return next_[half_edge]; }
    /// Edges with the same number are in line.
    Index line_of(Index half_edge) const {
        return pieces_[edges_[half_edge / 2].first_piece].stroke;
    }

    /// Calls `visit(change)` for what happens on entering the half-edge's cell across it.
    template <class Visit> void for_each_change(Index half_edge, Visit&& visit) const {
        const Edge& edge = edges_[half_edge / 2];
        for (Index i = edge.first_piece; i < edge.end_piece; ++i) {
            const Stroke& stroke = strokes_[pieces_[i].stroke];
            const bool along = stroke.forward == (half_edge % 2 == 0);
            for (Index k = stroke.first_change; k != no_index; k = changes_[k].second)
                visit(along ? changes_[k].first : -changes_[k].first);
        }
    }

private:
    /// A segment as it was drawn, before any was cut. It may be a single point.
    struct Stroke {
        Index from, to;
        Index line;         // a plane through it whose front is on its left, or no_index
        Index first_change; // on crossing it from right to left
        Index next_at_point;
        bool forward = true;
    };
    struct Piece {
        std::uint64_t ends;
        Index stroke;
        auto operator<=>(const Piece&) const = default;
    };
    struct Edge {
        std::array<Index, 2> ends;
        Index first_piece, end_piece;
    };

    Index add_vertex(Index vertex);
    Index add_point(const Recipe& recipe);
    template <class Make> Index find_or_add(Index vertex, const Recipe& recipe, const Make& make);
    template <class Line> void add_stroke(Index from, Index to, Change change, const Line& line);
    void add_outline(Index face, bool is_member);
    void add_section(Index face, Observer* observer);
    int left_of(const Stroke& stroke, const Point& point) const;
    void intersect(Index first, Index second);
    void intersect_all(const Progress& progress);
    void sort_points();
    void sort_pieces();
    void cut_strokes();
    void link_half_edges();

    const Solids& solids_;
    const Geometry& geometry_;
    const View* view_ = nullptr;

    std::vector<Point> points_;
    std::vector<Index> table_;        // points by name, open addressing
    std::vector<Index> first_stroke_; // of those whose lesser end is a point
    std::vector<Stroke> strokes_;
    std::vector<PlaneFilter> lines_;
    std::vector<std::pair<Change, Index>> changes_; // each with the next of its stroke
    std::vector<std::array<Index, 2>> splits_;      // a stroke, and a point in line with it
    std::vector<int> sides_;
    BoxTree tree_;
    std::vector<std::pair<double, Index>> order_;
    std::vector<Index> nodes_, node_of_, rank_;
    std::vector<Piece> pieces_;
    Buckets<Piece> pieces_by_start_;
    std::vector<Edge> edges_;
    Buckets<Index> stops_, outgoing_; // of each stroke; of each node
    std::vector<Index> next_;
};

} // namespace mortise::kernel
