#include "mortise/math/error.h"
#include "mortise/nmg/facets.h"
#include "mortise/nmg/geometry.h"
#include "mortise/nmg/operators.h"
#include "mortise/nmg/validate.h"
#include "nmg/solids.h"

#include <gmock/gmock.h>

#include <functional>

namespace mortise::nmg::test {
namespace {

/// Applies operators to handles that are mostly live, and often near each other.
class RandomEditor {
public:
    RandomEditor(Model& model, std::mt19937& random) : model_(model), random_(random) {}

    std::vector<std::function<void()>> edits() {
        Model& m = model_;
        return {
            [&] { make_region(m); },
            [&] { make_shell(m, any(m.regions()), place()); },
            [&] { make_lone_vertex(m, shell(), place()); },
            [&] { make_vertex_loop(m, face(), place()); },
            [&] { make_wire_edge(m, shell(), vertex(), place()); },
            [&] { make_edge_on_vertex(m, loop()); },
            [&] { insert_edge(m, use()); },
            [&] { make_wire_loop(m, shell()); },
            [&] { make_face(m, loop()); },
            [&] { make_loose_face(m, shell(), std::vector{place(), place(), place(), place()}); },
            [&] { make_glued_face(m, shell(), std::vector{place(), place(), place()}); },
            [&] { random_() % 8 ? kill_face(m, face()) : kill_shell(m, shell()); },
            [&] { random_() % 16 ? kill_loop(m, loop()) : kill_region(m, any(m.regions())); },
            [&] { kill_edge_use(m, use()); },
            [&] { kill_vertex_use(m, corner()); },
            [&] { demote_face(m, face()); },
            [&] { demote_loop(m, loop()); },
            [&] { demote_edge(m, use()); },
            [&] { split_edge(m, any(m.edges()), place()); },
            [&] { split_edge_use(m, use(), place()); },
            [&] { join_edges(m, vertex()); },
            [&] { join_vertices(m, vertex(), vertex()); },
            [&] { with_corners_of_a_face(split_face); },
            [&] { with_corners_of_a_face(bridge_loops); },
            [&] { join_faces(m, use()); },
            [&] { join_loops(m, any(m.edges())); },
            [&] { join_shells(m, shell(), shell()); },
            [&] { move_vertex(m, vertex(), point()); },
            [&] { set_plane(m, face(), {point(), 1}); },
            [&] { flip_face(m, face()); },
            [&] { move_vertex_use(m, corner(), place()); },
            [&] { move_face(m, face(), shell()); },
            [&] { move_loop_to_face(m, loop(), face(), LoopRole(random_() % 2)); },
            [&] { unglue_edge(m, use()); },
            [&] { glue_edge(m, use(), use()); },
            [&] { glue_faces(m, face(), face()); },
            [&] { glue_face(m, face()); },
            [&] { simplify_loop(m, loop()); },
            [&] { simplify_face(m, face()); },
            [&] { simplify_shell(m, shell(), 0.5); },
        };
    }

private:
    template <class Handle, class Record> Handle any(const Table<Handle, Record>& table) {
        if (table.empty() || random_() % 20 == 0) return {Index(random_() % (table.slots() + 2))};
        return *std::next(table.begin(), random_() % table.size());
    }
    ShellId shell() { return any(model_.shells()); }
    FaceId face() { return any(model_.faces()); }
    LoopId loop() { return any(model_.loops()); }
    EdgeUseId use() { return any(model_.tables().edge_uses); }
    VertexId vertex() { return any(model_.vertices()); }
    VertexUseId corner() { return any(model_.tables().vertex_uses); }
    Vec3 point() { return {double(random_() % 4), double(random_() % 4), double(random_() % 4)}; }
    Place place() { return random_() % 3 ? Place(vertex()) : Place(point()); }

    template <class Cut> void with_corners_of_a_face(Cut cut) {
        const VertexUseId from = corner();
        VertexUseId to = corner();
        const auto& corners = model_.tables().vertex_uses;
        for (int tries = 0; tries < 50 && corners.contains(from); ++tries)
            if (!corners.contains(to) || model_.face_of(to) != model_.face_of(from)) to = corner();
        cut(model_, from, to);
    }

    Model& model_;
    std::mt19937& random_;
};

TEST(RandomEdits, leave_a_valid_model_or_the_same_one) {
    std::mt19937 random(6);
    Model model;
    Model before;
    RandomEditor editor(model, random);
    const auto edits = editor.edits();
    std::vector<int> successes(edits.size());
    // Two loops of one face that share an edge would hardly ever come about by chance.
    Model cracked(Mesh(block({0, 0, 0}, {2, 1, 1})).boundary());
    const FaceId top = face_towards(cracked, {0, 0, 1});
    const FaceId half = split_face(cracked, find_corner(cracked, top, {1, 0, 1}, 0),
                                   find_corner(cracked, top, {1, 1, 1}, 0));
    move_loop_to_face(cracked, demote_face(cracked, half).front(), top, LoopRole::outline);
    for (int trial = 0; trial < 300; ++trial) {
        model = trial % 3 ? model_of(random_voxels(random, 2, 0.1 + 0.1 * (trial % 7))) : cracked;
        for (int step = 0; step < 250; ++step) {
            before = model;
            const std::size_t chosen = random() % edits.size();
            try {
                edits[chosen]();
                ++successes[chosen];
            } catch (const Error& error) {
                ASSERT_TRUE(model == before) << "edit " << chosen << ": " << error.what();
                continue;
            }
            for (const Fault& fault : topology_faults(model))
                FAIL() << "trial " << trial << ", edit " << chosen << ": " << fault.message();
        }
        ASSERT_EQ(euler(model).has_value(), open_edges(model).empty());
        ASSERT_EQ(enclosing_faces(model).size(), model.faces().slots());
        for (const NonManifold::Edge& edge : non_manifold(model).edges)
            ASSERT_EQ(fins(model, {edge.index}).size(), edge.faces);
        for (const Fault& fault : validate(model, tolerance)) ASSERT_TRUE(fault.position);
    }
    EXPECT_THAT(successes, testing::Each(testing::Gt(0)));
}

TEST(RandomEdits, splitting_a_solid_keeps_its_genus_and_simplify_undoes_it) {
    std::mt19937 random(7);
    for (int trial = 0; trial < 40; ++trial) {
        SCOPED_TRACE(trial);
        Model model = model_of(random_voxels(random, 4, 0.7));
        simplify(model, tolerance);
        const Model before = model;
        for (const EdgeId edge : before.edges())
            if (random() % 3 == 0) split_edge(model, edge, midpoint(model, model.first_use(edge)));
        for (const FaceId face : before.faces()) {
            // Cut off a triangle of the face's own triangulation, where it has one new side.
            const auto corners = triangles(model, face).front();
            for (const LoopId loop : model.loops(face)) {
                const auto uses = model.edge_uses(loop);
                const auto ear = std::ranges::find_if(uses, [&](EdgeUseId use) {
                    return std::ranges::is_permutation(
                        corners,
                        std::array{model.start(use), model.end(use), model.end(model.next(use))});
                });
                if (ear == uses.end() || uses.count() == 3) continue;
                split_face(model, Model::vertex_use(*ear),
                           Model::vertex_use(mate(model.next(*ear))));
                break;
            }
        }
        ASSERT_EQ(faults_of(model), "");
        ASSERT_GT(model.faces().size(), before.faces().size());
        ASSERT_EQ(euler(model)->genus, euler(before)->genus);
        ASSERT_NEAR(total_volume(model), total_volume(before), 1e-9);
        simplify(model, tolerance);
        ASSERT_EQ(faults_of(model), "");
        ASSERT_EQ(count(model), count(before));
    }
}

} // namespace
} // namespace mortise::nmg::test
