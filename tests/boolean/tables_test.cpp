// Every cell of Tables 1 and 2 of Muuss and Butler's paper: as written in policy.h, and as it acts
// on real geometry.

#include "boolean/lattice.h"
#include "boolean/solids.h"
#include "mortise/boolean/observer.h"
#include "mortise/math/error.h"
#include "mortise/math/transform.h"
#include "mortise/nmg/geometry.h"
#include "mortise/nmg/operators.h"

#include <gtest/gtest.h>

#include <map>

namespace mortise::testing {
namespace {

using enum Fate;

class Recorder : public TableObserver {
public:
    struct EdgeClass {
        std::array<Membership, 2> ends;
        Membership result;
    };

    void cut(const nmg::Model& model) override { before = model; }
    void classified(nmg::EdgeId /*edge*/, int operand, std::array<Membership, 2> ends,
                    Membership result) override {
        if (operand == 1) against_b.push_back({ends, result});
    }
    void judged(const nmg::Model& /*model*/, const nmg::Element& element,
                const Verdict& verdict) override {
        verdicts.emplace_back(element, verdict);
    }
    void demoted(const nmg::Model& /*model*/, const nmg::Element& element) override {
        demotions.push_back(element);
    }

    nmg::Model before;
    std::vector<EdgeClass> against_b;
    std::vector<std::pair<nmg::Element, Verdict>> verdicts;
    std::vector<nmg::Element> demotions;
};

TEST(Table1, gives_each_pair_of_ends_its_class) {
    using enum Membership;
    EXPECT_EQ(policy::edge_by_ends(out, out), out);
    EXPECT_EQ(policy::edge_by_ends(out, on), out);
    EXPECT_EQ(policy::edge_by_ends(on, out), out);
    EXPECT_EQ(policy::edge_by_ends(on, on), std::nullopt);
    EXPECT_EQ(policy::edge_by_ends(in, on), in);
    EXPECT_EQ(policy::edge_by_ends(on, in), in);
    EXPECT_EQ(policy::edge_by_ends(in, in), in);
    EXPECT_THROW(policy::edge_by_ends(in, out), Error);
    EXPECT_THROW(policy::edge_by_ends(out, in), Error);
}

TEST(Table1, classifies_wires_against_a_channel) {
    using enum Membership;
    struct Case {
        double from, to, height;
        std::vector<std::array<Membership, 3>> edges; // the ends, the lesser first, and the edge
    };
    // Walls from x = 0 to 1 and from 2 to 3, on a floor whose top is at z = 1.
    const CsgTree channel = box({0, -1, 0}, {3, 1, 3}) - box({1, -2, 1}, {2, 2, 4});
    const std::vector<Case> cases{
        {-2, -1, 2, {{out, out, out}}}, {-1, 0, 2, {{out, on, out}}},
        {1, 2, 2, {{on, on, out}}},     {1, 2, 1, {{on, on, on}}},
        {0, 1, 2, {{on, on, in}}},      {0, 0.5, 2, {{on, in, in}}},
        {0.2, 0.7, 2, {{in, in, in}}},  {-1, 0.5, 2, {{out, on, out}, {on, in, in}}}};
    for (const Mat4& world : placements())
        for (const auto& [from, to, height, expected] : cases) {
            Recorder recorder;
            evaluate({{}, loose({{from, 0, height}, {to, 0, height}}, world)}, Token::intersect,
                     {moved(channel, world)}, {.observer = &recorder});
            std::vector<std::array<Membership, 3>> found;
            auto report = recorder.against_b.begin();
            for (const nmg::EdgeId edge : recorder.before.edges()) {
                const auto [ends, result] = *report++;
                const nmg::Model& model = recorder.before;
                const Vec3 middle = midpoint(model, model.first_use(edge));
                if (std::abs(transform_point(world.inverse(), middle).y()) < 0.1 &&
                    std::abs(
                        transform_vector(world.inverse(), model.span(model.first_use(edge))).y()) <
                        0.1)
                    found.push_back(
                        {std::min(ends[0], ends[1]), std::max(ends[0], ends[1]), result});
            }
            std::ranges::sort(found);
            EXPECT_EQ(found, expected) << from << " to " << to;
        }
}

/// A row of Table 2, and a face of the example that falls under it.
struct Row {
    const char* name;
    int operand;               ///< that the face is of
    Place place;               ///< with respect to the other
    std::array<Fate, 3> fates; ///< in A − B, A ∪ B and A ∩ B
    Vec3 point, normal;
};

constexpr std::array operators{Token::subtract, Token::unite, Token::intersect};

// B overlaps A, flush with it at the sides and below, and has an arm that rests on top of it.
CsgTree solid_a() {
    return box({0, 0, 0}, {4, 2, 2});
}
CsgTree solid_b() {
    return box({3, 0, 0}, {6, 2, 3}) + box({1, 0, 2}, {3, 2, 3});
}

std::vector<Row> table_2() {
    using enum Place;
    const Vec3 x = Vec3::UnitX(), z = Vec3::UnitZ();
    return {{"onAinB", 0, in, {kill, kill, keep}, {4, 0.7, 1.1}, x},
            {"onAonBshared", 0, on_shared, {kill, keep, keep}, {3.4, 0.7, 0}, -z},
            {"onAonBantishared", 0, on_anti_shared, {keep, kill, keep}, {2.1, 0.7, 2}, z},
            {"onAoutB", 0, out, {keep, keep, kill}, {0, 0.7, 1.1}, -x},
            {"inAonB", 1, in, {flip, kill, keep}, {3, 0.7, 1.1}, -x},
            {"onAsharedonB", 1, on_shared, {kill, kill, kill}, {3.4, 0.7, 0}, -z},
            {"onAantisharedonB", 1, on_anti_shared, {kill, kill, kill}, {2.1, 0.7, 2}, -z},
            {"outAonB", 1, out, {kill, keep, kill}, {6, 0.7, 1.1}, x}};
}

/// How a polygon covers a point of a face: 1 if it looks the same way, -1 if the other, or 0.
int covering(const std::vector<Vec3>& polygon, const Vec3& point, const Vec3& normal) {
    const nmg::Projection project(normal);
    int turns = 0;
    for (std::size_t i = 0; i < polygon.size(); ++i) {
        if (std::abs(normal.dot(polygon[i] - point)) > 1e-6) return 0;
        turns += nmg::winding(project(polygon[i] - point),
                              project(polygon[(i + 1) % polygon.size()] - point));
    }
    return turns;
}

class Table2 : public ::testing::TestWithParam<std::tuple<int, int>> {
protected:
    Row row = table_2()[std::get<0>(GetParam())];
    int column = std::get<1>(GetParam());
    Token op = operators[column];

    /// Regularizing changes one cell: the face on which solids only touch is not kept.
    Fate fate(const Row& of, Regularity regularity) const {
        const bool is_dropped = regularity == Regularity::regularized && op == Token::intersect &&
                                of.place == Place::on_anti_shared;
        return is_dropped ? kill : of.fates[column];
    }

    /// The row that acts on this row's face. One that B has in common with A goes by A's.
    Row acting() const {
        return row.operand == 1 && is_on(row.place) ? table_2()[std::get<0>(GetParam()) - 4] : row;
    }

    /// How the result's faces must cover this row's point. There is never more than one.
    std::vector<int> expected_cover(Regularity regularity) const {
        const Fate action = fate(acting(), regularity);
        if (action == kill) return {};
        return {action == keep ? 1 : -1};
    }

    void add_cover(std::vector<int>& cover, const std::vector<Vec3>& polygon,
                   const Mat4& world) const {
        if (const int side = covering(polygon, transform_point(world, row.point),
                                      transform_vector(world, acting().normal)))
            cover.push_back(side);
    }

    std::vector<int> cover(const nmg::Model& model, nmg::FaceId face, const Mat4& world) const {
        std::vector<int> found;
        for (const nmg::LoopId loop : model.loops(face)) {
            std::vector<Vec3> polygon;
            for (const nmg::VertexUseId use : model.vertex_uses(loop))
                polygon.push_back(model.position(use));
            add_cover(found, polygon, world);
        }
        return found;
    }
};

TEST_P(Table2, is_the_policy) {
    for (const Regularity regularity : {Regularity::regularized, Regularity::non_regularized}) {
        const Policy& policy = policy::of(op, regularity);
        EXPECT_EQ((row.operand == 0 ? policy.a : policy.b)[row.place], fate(row, regularity));
    }
}

TEST_P(Table2, is_what_the_kernel_does_and_reports) {
    struct Pieces : Observer {
        void classified(const Piece& piece) override { list.push_back(piece); }

        std::vector<Piece> list;
    };
    for (const Mat4& world : placements()) {
        Pieces pieces;
        const Boundary result = evaluate(moved(mortise::combine(solid_a(), op, solid_b()), world),
                                         {.observer = &pieces});
        std::vector<int> found;
        for (const auto& [a, b, c] : result.triangles)
            add_cover(found, {result.points[a], result.points[b], result.points[c]}, world);
        EXPECT_EQ(found, expected_cover(Regularity::regularized));

        std::vector<int> reported;
        int reports = 0;
        for (const Observer::Piece& piece : pieces.list) {
            std::vector<int> side;
            add_cover(side, piece.loop, world);
            if (side.empty()) continue;
            ++reports;
            if (piece.fate != kill) reported.push_back(piece.fate == keep ? side[0] : -side[0]);
            if (piece.places.empty()) continue;
            std::array places{Place::out, Place::out};
            for (const auto& [leaf, place] : piece.places) {
                Place& of_operand = places[leaf == 0 ? 0 : 1];
                of_operand = policy::combine(of_operand, Token::unite,
                                             side[0] > 0 ? place : reversed(place));
            }
            EXPECT_EQ(places[acting().operand], Place::on_shared);
            EXPECT_EQ(places[1 - acting().operand], row.place);
        }
        EXPECT_GE(reports, 1);
        EXPECT_EQ(reported, found);
    }
}

TEST_P(Table2, is_what_the_model_gets) {
    for (const Mat4& world : placements())
        for (const Regularity regularity : {Regularity::regularized, Regularity::non_regularized}) {
            Recorder recorder;
            const nmg::Model result =
                evaluate({moved(solid_a(), world)}, op, {moved(solid_b(), world)},
                         {.regularity = regularity, .observer = &recorder});
            EXPECT_EQ(flaw(result), "");
            std::vector<int> found;
            for (const nmg::FaceId face : result.faces())
                for (const int side : cover(result, face, world)) {
                    found.push_back(side);
                    EXPECT_EQ(result.is_lone(face),
                              op == Token::intersect && row.place == Place::on_anti_shared);
                }
            EXPECT_EQ(found, expected_cover(regularity));

            int verdicts = 0;
            for (const auto& [element, verdict] : recorder.verdicts) {
                const auto* face = std::get_if<nmg::FaceId>(&element);
                if (!face || cover(recorder.before, *face, world).empty()) continue;
                ++verdicts;
                EXPECT_EQ(verdict.places[acting().operand], Place::on_shared);
                EXPECT_EQ(verdict.places[1 - acting().operand], row.place);
                EXPECT_EQ(verdict.fate, fate(acting(), regularity));
            }
            EXPECT_EQ(verdicts, 1);
        }
}

std::string name_of_cell(const ::testing::TestParamInfo<Table2::ParamType>& cell) {
    constexpr std::array names{"_subtract", "_unite", "_intersect"};
    return std::string(table_2()[std::get<0>(cell.param)].name) + names[std::get<1>(cell.param)];
}

INSTANTIATE_TEST_SUITE_P(Cells, Table2,
                         ::testing::Combine(::testing::Range(0, 8), ::testing::Range(0, 3)),
                         name_of_cell);

TEST(Table2Below, wires_and_points_go_by_the_same_rows) {
    for (const Row& row : table_2()) {
        if (row.place == Place::on_anti_shared) continue; // they have no sides
        const double z = row.place == Place::in ? 1 : row.place == Place::out ? 3 : 2;
        for (const std::vector<Vec3>& corners :
             {std::vector<Vec3>{{1, 1, z}}, {{1, 1, z}, {2, 1, z}}})
            for (int column = 0; column < 3; ++column) {
                SCOPED_TRACE(::testing::Message()
                             << row.name << ' ' << column << ' ' << corners.size());
                std::array<PointSet, 2> operands;
                operands[row.operand].loose = loose(corners, askew());
                operands[1 - row.operand].solid = moved(solid_a(), askew());
                const Measures left =
                    measure(evaluate(operands[0], operators[column], operands[1]));
                // On the solid, B's copy goes and A's face is left with a mark that stands for it.
                const Fate fate =
                    row.place == Place::on_shared ? table_2()[1].fates[column] : row.fates[column];
                const bool is_covered =
                    row.place != Place::out && operators[column] != Token::intersect;
                EXPECT_NEAR(left.length + left.points, fate == keep && !is_covered ? 1 : 0, 1e-9);
            }
    }
}

TEST(Table2Below, the_edge_inside_a_buried_corner_is_anti_shared) {
    const CsgTree cube = box({0, 0, 0}, {1, 1, 1}), rest = box({0, 0, 0}, {2, 2, 1}) - cube;
    Recorder recorder;
    const nmg::Model whole = evaluate({cube}, Token::unite, {rest}, {.observer = &recorder});
    EXPECT_EQ(whole.edges().size(), 12U);
    int buried = 0;
    for (const auto& [element, verdict] : recorder.verdicts)
        if (const auto* use = std::get_if<nmg::EdgeUseId>(&element);
            use && verdict.places[1] == Place::on_anti_shared) {
            EXPECT_EQ(midpoint(recorder.before, *use), Vec3(1, 1, 0.5));
            EXPECT_EQ(verdict.fate, kill);
            ++buried;
        }
    EXPECT_EQ(buried, 2); // one use from each of the two faces
}

TEST(Table2Below, the_observer_sees_faces_come_down_to_a_point) {
    Recorder recorder;
    const PointSet a{box({0, 0, 0}, {1, 1, 1})}, b{box({1, 1, 1}, {2, 2, 2})};
    const nmg::Model result = evaluate(a, Token::intersect, b, {.observer = &recorder});
    EXPECT_EQ(result, evaluate(a, Token::intersect, b));
    const auto demoted = [&]<class Kind>(Kind /*of*/) {
        return std::ranges::count_if(recorder.demotions, [](const nmg::Element& element) {
            return std::holds_alternative<Kind>(element);
        });
    };
    EXPECT_EQ(demoted(nmg::FaceId()), 12);
    EXPECT_EQ(demoted(nmg::LoopId()), 12);
    EXPECT_EQ(demoted(nmg::EdgeUseId()), 48);
    EXPECT_EQ(demoted(nmg::VertexId()), 14);
    EXPECT_TRUE(std::ranges::is_sorted(recorder.demotions, {}, &nmg::Element::index));
    ASSERT_EQ(result.vertices().size(), 1U);
    EXPECT_EQ(result.position(*result.vertices().begin()), Vec3(1, 1, 1));
}

} // namespace
} // namespace mortise::testing
