#include "boolean/random_trees.h"
#include "boolean/solids.h"
#include "mortise/boolean/non_regularized.h"
#include "mortise/boolean/trace_words.h"
#include "mortise/nmg/geometry.h"

#include <gmock/gmock.h>

#include <algorithm>
#include <numbers>
#include <set>

namespace mortise::debugger {
namespace {

using namespace mortise::testing;
using ::testing::HasSubstr;

const Vec3 origin = Vec3::Zero();

CsgTree named(CsgTree leaf, std::string name) {
    leaf.leaves[0].path = std::move(name);
    return leaf;
}

/// As seen from the front of the piece's own face.
Vec3 area_of(const Trace& trace, const Trace::Piece& piece) {
    Vec3 sum = Vec3::Zero();
    for (const Range loop : trace.cells[piece.cell].loops.of(trace.loops))
        sum += vector_area(loop.of(trace.points));
    return piece.reversed ? -sum : sum;
}

struct Measures {
    double area = 0, volume = 0;
};

/// Of what is left when every verdict has been carried out.
Measures replay(const Trace& trace, const Vec3& apex) {
    Measures left;
    for (const Step& step : trace.steps) {
        if (step.kind != Step::Kind::verdict) continue;
        for (const Index index : trace.verdicts[step.subject]) {
            const Trace::Piece& piece = trace.pieces[index];
            if (piece.fate == Fate::kill) continue;
            const Vec3 area = area_of(trace, piece) * (piece.fate == Fate::flip ? -1 : 1);
            left.area += area.norm();
            left.volume += area.dot(trace.points[trace.faces[piece.face].corners.first] - apex) / 3;
        }
    }
    return left;
}

std::string script_of(const Trace& trace) {
    const std::optional<Topology> topology = topology_of(trace);
    std::string text;
    for (Index step = 0; step < trace.steps.size(); ++step)
        text += sentence_for(trace, topology ? &*topology : nullptr, step) + '\n';
    return text;
}

/// Every node in turn, with no shortcuts.
std::vector<Ruling> plain_rulings(const Tree& tree, Index leaf, std::vector<Place> of_leaves) {
    std::vector<Place> places;
    std::vector<Ruling> rulings;
    for (Index i = 0; i < tree.size(); ++i) {
        const Tree::Node& node = tree[i];
        const bool above = node.op != Token::leaf && tree.holds(i, tree.node_of(leaf)) &&
                           (rulings.empty() || rulings.back().fate != Fate::kill);
        if (node.op == Token::leaf) {
            places.push_back(of_leaves[node.leaf]);
        } else if (node.op == Token::complement) {
            places.push_back(policy::combine(Place::in, Token::subtract, places[node.right]));
            if (above) rulings.push_back({i, Class::none, Fate::flip});
        } else {
            places.push_back(policy::combine(places[node.left], node.op, places[node.right]));
            const bool of_b = tree.holds(node.right, tree.node_of(leaf));
            const Place own = places[of_b ? node.right : node.left];
            const Place other = places[of_b ? node.left : node.right];
            const Class row = class_of(of_b, own == Place::on_shared ? other : reversed(other));
            if (above)
                rulings.push_back({i, row, table_cell(row, node.op, Regularity::regularized)});
        }
    }
    return rulings;
}

} // namespace

TEST(Trace, replayed_gives_the_kernels_result_on_random_trees) {
    for (const unsigned seed : seeds(300)) {
        SCOPED_TRACE(seed);
        RandomTrees random(seed);
        const CsgTree tree = random.tree(random.number(2, 6));
        const Trace trace = record(tree, {.kernel = random.options()});
        ASSERT_EQ(trace.failure, "");
        ASSERT_TRUE(trace.result == evaluate(tree, random.options()));

        // The table, node by node, leaves just the cells that the kernel kept, each once.
        for (const Trace::Cell& cell : trace.cells) {
            std::vector<Fate> left;
            for (const Trace::Piece& piece : cell.pieces.of(trace.pieces))
                if (piece.fate != Fate::kill)
                    left.push_back((piece.fate == Fate::flip) == piece.reversed ? Fate::keep
                                                                                : Fate::flip);
            ASSERT_EQ(left, cell.fate == Fate::kill ? std::vector<Fate>() : std::vector{cell.fate});
        }
        // Films thinner than the tolerance are dropped afterwards, and have next to no volume.
        const Measures left = replay(trace, trace.points.empty() ? origin : trace.points[0]);
        EXPECT_NEAR(left.volume, volume(trace.result), 1e-4 * left.area + 1e-9);
        EXPECT_GE(left.area * (1 + 1e-3) + 1e-9, area(trace.result));
        EXPECT_THAT(script_of(trace), ::testing::Not(HasSubstr("\n\n")));
    }
}

TEST(Trace, has_pieces_that_tile_each_face) {
    const CsgTree bolt = cylinder({2, 2, 0}, {0, 0, 2}, 1) + cylinder({2, 2, 1}, {0, 0, 1}, 1.5);
    for (const Mat4& place : {Mat4(Mat4::Identity()), askew()}) {
        const Trace trace = record(moved(box(origin, {9, 4, 2}) - bolt - sphere({7, 2, 2}, 1) +
                                             box({6.5, 1.5, 0}, {7.5, 2.5, 3}),
                                         place),
                                   {.kernel = with_steps(12)});
        std::vector<Vec3> sums(trace.faces.size(), Vec3::Zero());
        for (const Trace::Piece& piece : trace.pieces) {
            // No hole is left without its outline, though a sliver may round to nothing.
            EXPECT_GT(area_of(trace, piece).dot(trace.normal_of(piece.face)), -1e-12);
            sums[piece.face] += area_of(trace, piece);
        }
        for (Index face = 0; face < sums.size(); ++face)
            EXPECT_LT((sums[face] - vector_area(trace.faces[face].corners.of(trace.points))).norm(),
                      1e-9);
        const Measures left = replay(trace, origin);
        EXPECT_NEAR(left.area, area(trace.result), 1e-9);
        EXPECT_NEAR(left.volume, volume(trace.result), 1e-9);
    }
}

TEST(Trace, puts_the_right_area_in_each_of_the_eight_classes) {
    // B overlaps one part of A, flush with its top, and butts against the other.
    const CsgTree a = box(origin, {4, 4, 4}) + box({6, 0, 0}, {8, 4, 4});
    const Trace trace = record(a - box({3, 1, 2}, {6, 3, 4}));
    std::array<double, class_count + 1> areas{};
    for (const Trace::Piece& piece : trace.pieces)
        areas[static_cast<int>(piece.ruling.row)] += area_of(trace, piece).norm();
    EXPECT_THAT(areas, ::testing::ElementsAre(4, 2, 4, 96 + 64 - 10, 10, 2, 4, 16, 0));
}

TEST(Trace, names_the_probe_or_the_neighbour_that_decided) {
    const Trace trace =
        record(box(origin, {4, 4, 4}) - sphere({2, 2, 2}, 2.5), {.kernel = with_steps(16)});
    int rays = 0, neighbours = 0;
    for (Index i = 0; i < trace.findings.size(); ++i) {
        const auto& [evidence, cell, cells, of_hole] = trace.findings[i];
        rays += evidence.by_rays > 0;
        if (evidence.kind != Evidence::Kind::neighbour) continue;
        ++neighbours;
        EXPECT_LT(trace.cells[evidence.source].finding, i);
        for (const Index side : {cell, evidence.source}) {
            std::vector<Vec3> corners;
            for (const Range loop : trace.cells[side].loops.of(trace.loops))
                std::ranges::copy(loop.of(trace.points), std::back_inserter(corners));
            EXPECT_THAT(corners, ::testing::IsSupersetOf({evidence.from, evidence.to}));
        }
    }
    EXPECT_GT(rays, 0);
    EXPECT_GT(neighbours, 0);
}

TEST(Trace, says_how_far_a_weld_moved_and_which_face) {
    const Trace trace = record(named(box(origin, {4, 4, 4}), "/r/block") -
                               named(box({1, 1, 2}, {3, 3, 3.9997}), "/r/pocket"));
    ASSERT_EQ(trace.welds.size(), 1);
    const std::vector<Index> faces = faces_of_surface(trace, 1, trace.welds[0].surface);
    ASSERT_EQ(faces.size(), 1);
    EXPECT_EQ(trace.normal_of(faces[0]), Vec3::UnitZ());
    EXPECT_THAT(script_of(trace), HasSubstr("A face of pocket is welded to the plane of one of "
                                            "block. It moves by at most 0.0003 mm"));
    EXPECT_THAT(script_of(trace),
                HasSubstr("16 vertices, 24 edges and 11 faces in 1 shell, of genus 0"));
}

TEST(Trace, clips_a_cut_to_the_face) {
    const Trace trace = record(box(origin, {4, 4, 4}) - box({2, 2, 2}, {9, 9, 9}));
    ASSERT_EQ(trace.cuts.size(), 12);
    for (const Trace::Cut& cut : trace.cuts) {
        const Crossing crossing = crossing_of(trace, cut);
        EXPECT_NEAR((crossing.to - crossing.from).norm(), 2, 1e-12);
        EXPECT_FALSE(crossing.along_edge);
    }
}

TEST(Trace, explains_the_empty_the_lone_the_unbounded_and_the_failed) {
    const CsgTree cube = named(box(origin, {1, 1, 1}), "cube");
    EXPECT_THAT(script_of(record(cube)), HasSubstr("cube stands alone"));
    EXPECT_THAT(script_of(record(cube)), HasSubstr("8 vertices, 12 edges and 6 faces"));
    EXPECT_THAT(script_of(record({})), HasSubstr("The result is empty."));
    EXPECT_THAT(script_of(record(cube - cube)), HasSubstr("the table killed every face"));
    EXPECT_THAT(script_of(record(cube * box({1, 0, 0}, {2, 1, 1}))), HasSubstr("only touch"));
    EXPECT_THAT(script_of(record(cube * named(box({5, 0, 0}, {6, 1, 1}), "far"))),
                HasSubstr("cube and far are left out: boxes show"));
    const Trace unbounded = record(cube + half_space({0, 0, 1}, {0, 0, 0.5}));
    EXPECT_THAT(script_of(unbounded), HasSubstr("is unbounded"));
    EXPECT_NEAR(replay(unbounded, origin).volume, 1, 1e-9);
    EXPECT_THAT(script_of(record(sphere(origin, 1), {.kernel = {.facet_limit = 10}})),
                HasSubstr("It cannot be evaluated: these tolerances need about"));
}

TEST(Trace, keeps_within_its_memory_and_says_so) {
    const CsgTree tree = sphere(origin, 2) - sphere({1, 0.3, 0.2}, 2);
    const Boundary whole = evaluate(tree, with_steps(96));
    for (const std::size_t bytes : {1'000, 50'000, 1'000'000}) {
        const Trace trace = record(tree, {.kernel = with_steps(96), .bytes = bytes});
        EXPECT_LT(trace.memory_used(), 1.25 * bytes + 1'000);
        EXPECT_TRUE(trace.omitted.whole_faces);
        EXPECT_EQ(trace.omitted.sheets == 0, bytes == 1'000'000);
        EXPECT_TRUE(trace.result == whole);
        EXPECT_THAT(script_of(trace), HasSubstr("too large to follow in full"));
    }
}

TEST(Trace, non_regularized_keeps_what_only_touches) {
    const CsgTree cube = box(origin, {2, 2, 2});
    const auto loose = [&](const CsgTree& other) {
        return record(cube * other, {.regularity = Regularity::non_regularized});
    };
    const Trace face = loose(box({2, 1, 1}, {3, 3, 3}));
    EXPECT_EQ(replay(face, origin).area, 1);
    EXPECT_THAT(script_of(face), HasSubstr("Without volume: 1 lone face."));
    EXPECT_THAT(script_of(loose(box({2, 2, 1}, {3, 3, 3}))),
                HasSubstr("Without volume: 1 wire edge."));
    EXPECT_THAT(script_of(loose(box({2, 2, 2}, {3, 3, 3}))),
                HasSubstr("Without volume: 1 lone vertex."));
    // A half-space is clipped first, which adds leaves to the tree.
    EXPECT_NEAR(replay(loose(half_space({0, 0, 1}, origin)), origin).area, 4, 1e-12);
}

TEST(Trace, non_regularized_keeps_the_faces_that_the_table_evaluator_does) {
    for (const unsigned seed : seeds(60)) {
        if (seed % 2 == 1) continue;
        RandomTrees random(seed);
        const CsgTree a = random.tree(2), b = random.leaf();
        const Token op = std::array{Token::unite, Token::intersect, Token::subtract}[seed / 2 % 3];
        const Trace trace = record(combine(a, op, b), {.kernel = random.options(),
                                                       .regularity = Regularity::non_regularized});
        if (!trace.failure.empty()) {
            EXPECT_ANY_THROW(evaluate(PointSet{a}, op, PointSet{b}, {.kernel = random.options()}));
            continue;
        }
        EXPECT_TRUE(*trace.loose_result ==
                    evaluate(PointSet{a}, op, PointSet{b}, {.kernel = random.options()}));
        EXPECT_NEAR(replay(trace, origin).area, area(trace.result),
                    1e-2 * area(trace.result) + 0.05)
            << "seed " << seed;
    }
}

TEST(Tree, takes_shortcuts_past_nothing_that_matters) {
    std::mt19937 random(1);
    for (int round = 0; round < 3000; ++round) {
        const Index leaves = 1 + random() % 40;
        std::vector<Token> tokens;
        for (Index made = 0, depth = 0; made < leaves || depth > 1;) {
            const bool pushes = made < leaves && (depth < 2 || random() % 5 < 2);
            constexpr std::array ops{Token::unite,    Token::unite,     Token::unite,
                                     Token::subtract, Token::intersect, Token::exclusive_or};
            tokens.push_back(pushes ? Token::leaf : ops[random() % (round % 2 ? 6 : 4)]);
            made += pushes;
            depth += pushes ? 1 : -1;
            if (random() % 12 == 0) tokens.push_back(Token::complement);
        }
        const Tree tree(tokens);
        const Index leaf = random() % leaves;
        std::vector<Place> dense(leaves, Place::out);
        for (int i = 0; i < 3; ++i) dense[random() % leaves] = static_cast<Place>(random() % 4);
        dense[leaf] = Place::on_shared;
        std::vector<std::pair<Index, Place>> places;
        for (Index i = 0; i < leaves; ++i)
            if (dense[i] != Place::out) places.emplace_back(i, dense[i]);

        std::vector<Ruling> quick, plain = plain_rulings(tree, leaf, dense);
        tree.follow(leaf, places, quick);
        ASSERT_TRUE(std::ranges::includes(plain, quick)) << round;
        for (auto* rulings : {&quick, &plain})
            std::erase_if(*rulings, [](const Ruling& ruling) { return ruling.fate == Fate::keep; });
        ASSERT_TRUE(quick == plain) << round;
    }
}

TEST(Tree, is_listed_as_a_combinations_members_are) {
    const CsgTree a = box(origin, {1, 1, 1});
    const Tree tree((a - (a + a) + a).tokens);
    std::vector<std::tuple<Index, Token, Index, Index>> rows;
    for (const TreeRow& row : rows_of(tree))
        rows.emplace_back(row.depth, row.op, row.operand, row.result);
    using enum Token;
    EXPECT_EQ(rows, (decltype(rows){{0, leaf, 0, 0},
                                    {0, subtract, 3, 4},
                                    {1, leaf, 1, 1},
                                    {1, unite, 2, 3},
                                    {0, unite, 5, 6}}));
}

TEST(Why, gives_the_primitive_the_classes_and_the_rules) {
    const Trace trace =
        record(named(box(origin, {4, 4, 4}), "block") - named(box({2, -1, 2}, {5, 5, 5}), "notch") +
               named(box({1, 1, 1}, {3, 3, 3}), "peg"));
    std::set<std::string> answers;
    for (Index piece = 0; piece < trace.pieces.size(); ++piece) {
        const Why answer = why(trace, piece);
        EXPECT_THAT(answer.steps, ::testing::Contains(trace.step_of(trace.pieces[piece])));
        const std::string text = to_text(trace, answer);
        answers.insert(text.substr(0, text.find("Steps:")));
    }
    EXPECT_THAT(answers, ::testing::Contains(
                             "Piece of notch (polyhedron of up to 8 points)\n"
                             "Killed. It is inside peg: A ∪ B has material on both sides there.\n"
                             "  notch: its own\n  block: in\n  peg: in\n"
                             "block − notch: B in A → flip\n"
                             "(block − notch) ∪ peg: A in B → kill\n"));
}

TEST(Topology, fills_the_solid_sectors_around_an_edge) {
    const Trace trace = record(box(origin, {1, 1, 1}) + box({1, 1, 0}, {2, 2, 1}) -
                               box({-1, -1, 0.5}, {0.5, 0.5, 2}));
    const Topology topology = *topology_of(trace);
    const nmg::Model& model = topology.model;
    EXPECT_THAT(counts_in_words(topology), HasSubstr("It touches itself at 1 non-manifold edge."));
    const auto is_solid = [](const Vec3& p) {
        const bool first =
            p.minCoeff() > 0 && p.maxCoeff() < 1 && !(p.x() < 0.5 && p.y() < 0.5 && p.z() > 0.5);
        return first || Bounds{{1, 1, 0}, {2, 2, 1}}.contains(p);
    };
    for (const nmg::EdgeUseId use : model.tables().edge_uses) {
        const std::vector<Spoke> spokes = cross_section(model, use);
        ASSERT_EQ(spokes.size(), face_count(model, model.edge_of(use)));
        ASSERT_TRUE(spokes[0].use == use);
        const Vec3 axis = model.span(use).normalized();
        const Vec3 along_face = model.normal(model.face_use_of(use)).cross(axis);
        for (const Spoke& spoke : spokes)
            EXPECT_EQ(spoke.solid_after,
                      is_solid(midpoint(model, use) +
                               Eigen::AngleAxisd(spoke.angle + 0.1, axis) * along_face * 0.01));
    }
}

TEST(Topology, links_reach_every_use) {
    const Trace trace = record(box(origin, {3, 3, 1}) - box({1, 1, 0}, {2, 2, 1}));
    const Topology topology = *topology_of(trace);
    std::set<Use> seen;
    for (std::vector<Use> next = describe(topology).lines[0].uses; !next.empty();) {
        const Use use = next.back();
        next.pop_back();
        if (!seen.insert(use).second) continue;
        EXPECT_TRUE(find_use(topology.model, use_kinds[use.index()], number_of(use)) == use);
        for (const Links& line : describe(trace, topology, use).lines)
            next.insert(next.end(), line.uses.begin(), line.uses.end());
    }
    // A shell, 10 faces, 12 loops and 24 edges, each of which has four uses with a vertex use each.
    EXPECT_EQ(seen.size(), 1 + 2 * 10 + 2 * 12 + 2 * 4 * 24);
    EXPECT_ANY_THROW(find_use(topology.model, "face", 20));
}

} // namespace mortise::debugger
