#include "boolean/solids.h"
#include "mortise/boolean/evaluator.h"
#include "mortise/boolean/incremental.h"
#include "mortise/boolean/observer.h"
#include "mortise/primitives/bot.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>
#include <tbb/task_arena.h>

#include <map>

namespace mortise::testing {
namespace {

using ::testing::AllOf;
using ::testing::HasSubstr;

const Vec3 z = Vec3::UnitZ(), origin = Vec3::Zero();

Scene scene_of(const std::vector<CsgTree>& trees) {
    Scene scene;
    for (const CsgTree& tree : trees) {
        scene.regions.push_back({"/r" + std::to_string(scene.regions.size()),
                                 std::make_shared<CsgTree>(tree), Mat4::Identity(), bounds(tree)});
        if (bounds(tree).finite()) scene.bounds.add(bounds(tree));
    }
    return scene;
}

std::vector<RegionResult> run(Evaluator& evaluator, const std::vector<CsgTree>& trees) {
    Progress progress;
    return evaluator.evaluate(scene_of(trees), with_steps(12), progress);
}

CsgTree hole(double column, double row) {
    return cylinder({5 * column + 2.5, 5 * row + 2.5, 0}, z, 2);
}

CsgTree drilled_plate(int side) {
    CsgTree plate = box(origin, {5.0 * side, 5.0 * side, 1});
    for (int column = 0; column < side; ++column)
        for (int row = 0; row < side; ++row) plate = std::move(plate) - hole(column, row);
    return plate;
}

CsgTree mesh(const Boundary& boundary, Bot::Orientation orientation = Bot::counter_clockwise) {
    return CsgTree::of(std::make_shared<Bot>(boundary.points, boundary.triangles, orientation),
                       "mesh.s");
}

Boundary joined(Boundary first, const Boundary& second) {
    const auto offset = static_cast<Index>(first.points.size());
    for (const auto& [a, b, c] : second.triangles)
        first.triangles.push_back({a + offset, b + offset, c + offset});
    first.points.insert(first.points.end(), second.points.begin(), second.points.end());
    return first;
}

} // namespace

TEST(Evaluator, evaluates_equal_regions_once_and_remembers_them) {
    Evaluator evaluator;
    const auto first = run(evaluator, {drilled_plate(1), sphere(origin, 1), drilled_plate(1)});
    EXPECT_EQ(first[0].boundary, first[2].boundary);
    const auto second = run(evaluator, {drilled_plate(1), sphere(origin, 2)});
    EXPECT_EQ(second[0].boundary, first[0].boundary);
    EXPECT_NEAR(volume(*second[1].boundary), 8 * volume(*first[1].boundary), 1e-12);
}

TEST(Evaluator, keeps_within_its_memory_and_forgets_the_oldest) {
    Evaluator evaluator(50'000);
    const auto oldest = run(evaluator, {sphere(origin, 1)})[0].boundary;
    for (int radius = 2; radius < 40; ++radius) {
        run(evaluator, {sphere(origin, radius)});
        EXPECT_THAT(evaluator.cached_bytes(), AllOf(::testing::Gt(0), ::testing::Le(50'000)));
    }
    const auto again = run(evaluator, {sphere(origin, 1)})[0].boundary;
    EXPECT_NE(again, oldest);
    EXPECT_EQ(*again, *oldest);
}

TEST(Evaluator, stays_small_through_long_work_on_a_small_model) {
    Evaluator evaluator(2'000'000);
    const auto kept = run(evaluator, {sphere(origin, 1)})[0].boundary;
    std::size_t after_250 = 0;
    for (int radius = 2; radius < 500; ++radius) {
        EXPECT_EQ(run(evaluator, {sphere(origin, 1), sphere(origin, radius)})[0].boundary, kept);
        if (radius == 250) after_250 = evaluator.cached_bytes();
    }
    EXPECT_LT(after_250, 1'500'000);
    EXPECT_EQ(evaluator.cached_bytes(), after_250);
}

TEST(Evaluator, clips_an_unbounded_region_to_the_finite_ones_and_says_so) {
    Evaluator evaluator;
    const auto results = run(evaluator, {half_space(z, z), box(origin, {2, 3, 4})});
    EXPECT_DOUBLE_EQ(volume(*results[0].boundary), 6);
    EXPECT_THAT(results[0].warning, HasSubstr("unbounded"));
    EXPECT_EQ(results[1].warning, "");
}

TEST(Evaluator, an_open_mesh_fails_its_own_region_alone) {
    Boundary open = evaluate(box(origin, {7, 7, 7}));
    open.triangles.pop_back();
    Evaluator evaluator;
    const auto results = run(evaluator, {mesh(open) - sphere(origin, 1), box(origin, {1, 1, 1})});
    EXPECT_EQ(results[0].boundary, nullptr);
    EXPECT_THAT(results[0].error, AllOf(HasSubstr("mesh.s"), HasSubstr("7")));
    EXPECT_DOUBLE_EQ(volume(*results[1].boundary), 1);
}

TEST(Evaluator, results_repeat_bit_for_bit_with_any_number_of_threads) {
    const CsgTree tree =
        moved(drilled_plate(12) + sphere({30, 30, 0}, 20) - torus({30, 30, 5}, z, 20, 6), askew());
    const auto with_threads = [&](int threads) {
        return tbb::task_arena(threads).execute([&] { return evaluate(tree, with_steps(90)); });
    };
    EXPECT_TRUE(with_threads(1) == with_threads(2));
}

TEST(Evaluator, cancel_takes_effect_inside_one_boolean) {
    struct Canceller : Observer {
        Progress progress;
        int pieces = 0;
        void classified(const Piece& /*piece*/) override {
            ++pieces;
            progress.cancel();
        }
    } canceller;
    EvaluateOptions options = with_steps(12);
    options.observer = &canceller;
    EXPECT_THROW(evaluate(drilled_plate(10), options, canceller.progress), Cancelled);
    EXPECT_LT(canceller.pieces, 10);
}

TEST(Incremental, moving_adding_and_removing_a_hole_are_local_and_right) {
    const EvaluateOptions options = with_steps(12);
    const CsgTree plate = drilled_plate(10);
    CsgTree shifted = plate, merged = plate;
    shifted.leaves[45] = hole(4.05, 4).leaves[0];
    merged.leaves[45] = hole(4.5, 4).leaves[0];
    for (const Mat4& place : {Mat4(Mat4::Identity()), askew()})
        for (const CsgTree& edited :
             {shifted, merged, plate - hole(6.5, 6.5), plate - hole(-0.5, 3.5)})
            for (const bool undo : {false, true}) {
                const CsgTree before = moved(undo ? edited : plate, place),
                              after = moved(undo ? plate : edited, place);
                // Boxes askew take in more neighbours than the default share allows a plate this
                // small.
                const auto local = reevaluate(before, evaluate_for_editing(before, options), after,
                                              options, Progress::unwatched(), 1);
                ASSERT_TRUE(local);
                EXPECT_EQ(flaw(local->boundary), "");
                EXPECT_TRUE(face_edges(local->boundary) == face_edges(evaluate(after, options)));
            }
}

TEST(Incremental, the_evaluator_keeps_the_far_triangles_of_an_edited_region) {
    Evaluator evaluator;
    CsgTree plate = drilled_plate(10);
    const auto before = run(evaluator, {plate})[0].boundary;
    plate.leaves[45] = cylinder({22.5, 22.5, 0}, z, 1).leaves[0];
    const auto after = run(evaluator, {plate})[0].boundary;
    EXPECT_NEAR(volume(*after), 2500 - 99 * 12 - 3, 1e-9);
    // A splice appends the new faces; a whole evaluation would have them in the middle.
    EXPECT_EQ(after->faces.back().leaf, 45);
    EXPECT_NE(before->faces.back().leaf, 45);
}

TEST(Incremental, a_change_that_reaches_everywhere_is_left_to_a_whole_evaluation) {
    const CsgTree before = drilled_plate(5);
    CsgTree after = before;
    after.leaves[0] = box(origin, {25, 25, 0.5}).leaves[0];
    EXPECT_FALSE(reevaluate(before, evaluate_for_editing(before), after));
}

TEST(MeshOperand, works_inside_out_unoriented_and_unwelded) {
    const Boundary cube = evaluate(box(origin, {2, 2, 2}));
    Boundary inverted = cube, mixed = cube, loose;
    for (Triangle& triangle : inverted.triangles) std::swap(triangle[0], triangle[1]);
    for (std::size_t t = 0; t < cube.triangles.size(); t += 3)
        mixed.triangles[t] = inverted.triangles[t];
    for (const auto& [a, b, c] : cube.triangles)
        loose =
            joined(loose, {{cube.points[a], cube.points[b], cube.points[c]}, {{0, 1, 2}}, {}, {}});
    for (const CsgTree& operand : {mesh(inverted), mesh(mixed, Bot::unoriented), mesh(loose)}) {
        const Boundary block = evaluate(moved(operand - box({0, 0, 1}, {2, 2, 2}), askew()));
        EXPECT_EQ(flaw(block), "");
        EXPECT_EQ(block.triangles.size(), 12);
        EXPECT_NEAR(volume(block), 4, 1e-12);
    }
}

TEST(MeshOperand, one_that_crosses_itself_is_all_that_it_winds_around) {
    const Boundary overlapping =
        joined(evaluate(box(origin, {2, 2, 2})), evaluate(box({1, 1, 1}, {3, 3, 3})));
    const Boundary alone = evaluate(mesh(overlapping));
    EXPECT_EQ(flaw(alone), "");
    EXPECT_DOUBLE_EQ(volume(alone), 15);
    EXPECT_DOUBLE_EQ(area(alone), 42);
    EXPECT_DOUBLE_EQ(volume(evaluate(box(origin, {3, 3, 3}) - mesh(overlapping))), 12);
}

TEST(MeshOperand, a_solid_less_the_mesh_made_from_it_leaves_no_film) {
    const EvaluateOptions options = with_steps(12);
    const CsgTree facets = mesh(evaluate(sphere(origin, 10), options));
    const Mat4 noise = placement(1e-13, z, {1e-13, 0, 0});
    EXPECT_EQ(evaluate(sphere(origin, 10) - moved(facets, noise), options), Boundary());
}

TEST(Observer, is_told_of_each_step) {
    struct Recorder : Observer {
        std::vector<Weld> welds;
        std::size_t faces = 0, cuts = 0, triangles = 0;
        std::map<Fate, double> areas;

        void welded(const Weld& weld) override { welds.push_back(weld); }
        void tessellated(const std::vector<Operand>& operands,
                         const std::function<Face(Index)>& /*face*/) override {
            faces = operands.back().end_face;
        }
        void intersected(const Cut& /*cut*/) override { ++cuts; }
        void classified(const Piece& piece) override {
            Vec3 twice = Vec3::Zero();
            for (std::size_t i = 0; i < piece.loop.size(); ++i)
                twice += piece.loop[i].cross(piece.loop[(i + 1) % piece.loop.size()]);
            areas[piece.fate] += twice.norm() / 2;
        }
        void built(const Boundary& boundary) override { triangles = boundary.triangles.size(); }
    } recorder;
    const Boundary step =
        evaluate(box(origin, {4, 4, 4}) - box({2, -1, 2}, {5, 5, 4.0003}), {.observer = &recorder});
    ASSERT_EQ(recorder.welds.size(), 1);
    EXPECT_NEAR(recorder.welds[0].distance, 0.0003, 1e-12);
    EXPECT_EQ(recorder.faces, 12);
    EXPECT_GT(recorder.cuts, 0);
    EXPECT_NEAR(recorder.areas[Fate::keep], 72, 0.01);
    EXPECT_NEAR(recorder.areas[Fate::flip], 16, 0.01);
    EXPECT_EQ(recorder.triangles, step.triangles.size());
}

} // namespace mortise::testing
