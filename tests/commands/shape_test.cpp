#include "console_fixture.h"
#include "mortise/edit/census.h"
#include "mortise/edit/manipulate.h"
#include "mortise/edit/placing.h"
#include "mortise/math/text.h"

namespace mortise {
namespace {

using testing::HasSubstr;

class Shaping : public ConsoleTest {
protected:
    Shaping() {
        result_of("in plate.s rpp 0 40 0 20 0 5; in hole.s rcc 10 10 0  0 0 5  2;"
                  "r plate.r u plate.s - hole.s; g pair plate.r plate.r;"
                  "putmat pair/plate.r {0 -1 0 100  1 0 0 0  0 0 1 0  0 0 0 1}");
    }

    Scene scene_of(const std::string& path) {
        return expand(editor.document.database(), {&path, 1});
    }
    double volume_of(const std::string& path) {
        return volume(evaluate(*scene_of(path).regions.at(0).tree));
    }
    void expect_box(const std::string& path, const Vec3& min, const Vec3& max) {
        const Bounds box = scene_of(path).bounds;
        EXPECT_LT((box.min - min).norm() + (box.max - max).norm(), 1e-9)
            << path << ": " << box.min.transpose() << " to " << box.max.transpose();
    }
    std::string note_on(const std::string& path) {
        return sharing_note(Census(editor.document.database(), {}, Progress::unwatched()), path);
    }
};

TEST_F(Shaping, shift_moves_one_instance_in_the_world) {
    result_of("shift 1 2 3 /pair/plate.r");
    expect_box("/pair/plate.r", {81, 2, 3}, {101, 42, 8});
    expect_box("/pair/plate.r@1", {0, 0, 0}, {40, 20, 5});
}

TEST_F(Shaping, a_primitive_that_is_used_once_moves_by_its_parameters_and_only_once) {
    result_of("units cm; shift 0 1 0 /pair/plate.r/hole.s /pair/plate.r@1/hole.s");
    EXPECT_EQ(result_of("get hole.s V"), "20 10 0");
    EXPECT_EQ(result_of("get plate.r tree"), "- {l plate.s} {l hole.s}");
}

TEST_F(Shaping, turn_and_resize_keep_the_middle_or_the_point_given) {
    result_of("turn 0 0 1 90 plate.s");
    expect_box("plate.s", {10, -10, 0}, {30, 30, 5});
    result_of("undo; resize -k 0 0 0 2 plate.s; resize -along 0 0 1 3 plate.s");
    expect_box("plate.s", {0, 0, -10}, {80, 40, 20});
}

TEST_F(Shaping, a_stretch_that_a_primitive_cannot_take_is_refused) {
    result_of("in ring.s tor 0 0 0  0 0 1  9 2; g holder ring.s");
    EXPECT_THAT(failure_of("resize -along 1 0 0 2 holder"), HasSubstr("ring.s can only be scaled"));
    EXPECT_THAT(failure_of("resize -along 1 0 1 2 /pair/plate.r"), HasSubstr("skew"));
    EXPECT_THAT(failure_of("resize 0 plate.s"), HasSubstr("more than zero"));
    EXPECT_THAT(failure_of("shift 1 2"), HasSubstr("usage"));
}

TEST_F(Shaping, handles_are_in_the_world_of_the_path) {
    result_of("putmat pair/plate.r {0 -1 0 100  1 0 0 0  0 0 1 0  0 0 0 0.5}");
    EXPECT_THAT(result_of("reshape /pair/plate.r/hole.s"), HasSubstr("radius 4"));
    result_of("reshape /pair/plate.r/hole.s radius 6; reshape /pair/plate.r/hole.s lean 0 2 0");
    expect_box("hole.s", {7, 7, 0}, {14, 13, 5});
    EXPECT_THAT(failure_of("reshape hole.s girth 3"), HasSubstr("no handle \"girth\""));
}

TEST_F(Shaping, says_what_a_change_reaches_and_unshare_confines_it) {
    EXPECT_THAT(note_on("/pair/plate.r"), HasSubstr("Moving changes this one alone"));
    EXPECT_THAT(note_on("/pair/plate.r/hole.s"), HasSubstr("in all 2"));
    const std::string path = result_of("unshare /pair/plate.r@1/hole.s");
    EXPECT_EQ(note_on(path), "");
    result_of("reshape " + path + " radius 3");
    expect_box("hole.s", {8, 8, 0}, {12, 12, 5});
    expect_box(path, {7, 7, 0}, {13, 13, 5});
}

TEST_F(Shaping, what_is_drawn_stands_on_its_footing_either_way_up) {
    result_of("units in");
    const Footing slope = Footing::on({5, 6, 7}, Vec3(1, 2, 2) / 3);
    int number = 0;
    for (const Footing& footing : {slope, Footing::on({5, 6, 7}, -Vec3::UnitY())})
        for (const double height : {4, -4})
            for (const auto& [drawn, area] :
                 {std::pair{Sketching{"box", footing, {{3, -2}}, height}, 6.0},
                  {{"wedge", footing, {{3, 2}}, height}, 3.0},
                  {{"outline", footing, {{0, 0}, {3, 0}, {3, 1}, {1, 1}, {1, 2}, {0, 2}}, height},
                   4.0}}) {
                const std::string name = drawn.shape + std::to_string(++number);
                result_of("place " + name + ' ' + join_list(drawn.words(25.4)));
                const Boundary solid = evaluate(*scene_of(name).regions.at(0).tree);
                EXPECT_NEAR(volume(solid), 4 * area, 1e-7) << name;
                Bounds box;
                for (const Vec3& point : solid.points)
                    box.add(Vec3(footing.axes.transpose() * (point - footing.origin)));
                const Vec3 middle(1.5, drawn.shape == "box" ? -1 : 1, height / 2);
                EXPECT_LT((box.centre() - middle).norm(), 1e-7) << name;
            }
}

TEST_F(Shaping, the_points_of_a_prism_are_those_of_its_sketch) {
    result_of("place l.s outline 0 0 0  0 0 2  1 0 0  0 0  4 0  0 3");
    result_of("reshape l.s point2 0 3 9; reshape l.s H 5");
    EXPECT_NEAR(volume_of("l.s"), 4 * 6 / 2.0 * 5, 1e-9);
}

TEST_F(Shaping, place_cuts_in_one_step_and_selects_the_cutter) {
    const double before = volume_of("plate.r");
    EXPECT_EQ(result_of("place -cut /pair/plate.r@1 slot.s rpp 30 40 0 2 0 5"),
              "/pair/plate.r@1/slot.s");
    EXPECT_NEAR(volume_of("plate.r"), before - 100, 1e-9);
    EXPECT_EQ(result_of("select"), "/pair/plate.r@1/slot.s");
    EXPECT_EQ(result_of("undo; exists slot.s"), "0");
}

} // namespace
} // namespace mortise
