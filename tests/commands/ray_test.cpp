#include "commands/console_fixture.h"
#include "mortise/edit/marks.h"
#include "mortise/edit/report.h"
#include "mortise/edit/view_tracer.h"
#include "raytrace/studio.h"

namespace mortise {
namespace {

using testing::DoubleNear;
using testing::ElementsAre;
using testing::HasSubstr;
using State = ViewTracer::State;

std::string unlit(const std::string& colour) {
    return fmt::format("checker {{a {0} b {0}}}", colour);
}

/// Along X: a plate from 0 to 10, a wedge from 6 to 15 that overlaps it, air from 15 to 18, and a
/// ball of radius 10 about (40, 6, 0).
class RayCommands : public ConsoleTest {
protected:
    RayCommands() {
        open(part("plate", block({0, -9, -9}, {10, 9, 9}), unlit("255/0/0")) +
             part("wedge", block({6, -5, -5}, {15, 5, 5})) +
             part("air", block({15, -5, -5}, {18, 5, 5})) + "attr set air aircode 1\n" +
             part("ball", sphere({40, 6, 0}, 10), unlit("0/255/0")) +
             "put all comb tree {u {u {l plate} {l wedge}} {u {l air} {l ball}}}\n");
        result_of("e all; view top; center 20 0 0; size 100");
    }

    template <class Value> std::vector<Value> column(std::size_t index) {
        std::vector<Value> values;
        for (const Report::Row& row : (*editor.report)->rows)
            values.push_back(std::get<Value>(row.cells.at(index)));
        return values;
    }

    Photo traced(const std::string& flags) {
        result_of("rt -o " + quote_word(folder / "view.png") + ' ' + flags);
        return read_png(folder / "view.png");
    }

    ScratchFolder folder;
};

auto about(double value) {
    return DoubleNear(value, 1e-9);
}

TEST_F(RayCommands, nirt_lists_solids_overlaps_and_gaps_with_thickness_and_obliquity) {
    EXPECT_THAT(result_of("nirt -20 0 0 2 0 0"),
                HasSubstr("3 solids, 1 gap, 1 overlap; 31 mm of material"));
    EXPECT_THAT(column<std::string>(0), ElementsAre("solid", "overlap", "solid", "gap", "solid"));
    EXPECT_THAT(column<std::string>(1),
                ElementsAre("/all/plate", "/all/plate, /all/wedge", "/all/wedge", "", "/all/ball"));
    EXPECT_THAT(column<double>(2),
                ElementsAre(about(20), about(26), about(30), about(35), about(52)));
    EXPECT_THAT(column<double>(3), ElementsAre(about(6), about(4), about(5), about(17), about(16)));
    EXPECT_NEAR(column<double>(4)[4], std::asin(0.6) / one_degree, 1e-9);
    EXPECT_NEAR(column<double>(5)[4], std::asin(0.6) / one_degree, 1e-9);

    const Marks& marks = *editor.marks->at("shotline");
    const auto red = std::ranges::find_if(
        marks.lines, [](const auto& line) { return line[0].colour == Colour{255, 50, 70}; });
    ASSERT_NE(red, marks.lines.end());
    EXPECT_TRUE((*red)[0].position.isApprox(Vec3(6, 0, 0)));
    EXPECT_TRUE((*red)[1].position.isApprox(Vec3(10, 0, 0)));
    EXPECT_EQ((*editor.report)->marks, "shotline");
}

TEST_F(RayCommands, nirt_follows_the_units_the_air_and_what_is_shown) {
    result_of("units cm; erase /all/plate; nirt --air -b 9 0 0 1 0 0");
    EXPECT_THAT(column<std::string>(0), ElementsAre("solid", "air", "gap", "solid"));
    EXPECT_THAT(column<double>(3), ElementsAre(about(0.9), about(0.3), about(1.4), about(1.6)));
    EXPECT_THAT(result_of("nirt 9 0 0 1 0 0"), HasSubstr("it misses"));
}

TEST_F(RayCommands, nirt_alone_goes_through_the_middle_of_the_view_however_near_the_eye) {
    result_of("center 40 6 0; size 1; nirt");
    EXPECT_THAT(column<double>(3), ElementsAre(about(20)));
    EXPECT_GT(column<double>(2)[0], 0);
}

TEST_F(RayCommands, bad_arguments_are_refused) {
    EXPECT_THAT(failure_of("nirt 0 0 0 0 0 0"), HasSubstr("the direction is zero"));
    EXPECT_THAT(failure_of("nirt 1 2 3 4"), HasSubstr("3 numbers each"));
    EXPECT_THAT(failure_of("rt"), HasSubstr("rt -o FILE"));
    EXPECT_THAT(failure_of("rt -o a.png -s 20000"), HasSubstr("limit of 16384"));
    EXPECT_THAT(failure_of("rt -o a.png -a 10"), HasSubstr("the view is the editor's"));
    EXPECT_THAT(failure_of("rt -o a.png --fast"), HasSubstr("there is no flag --fast"));
    EXPECT_THAT(failure_of("Z; rt -o a.png"), HasSubstr("nothing is shown"));
}

TEST_F(RayCommands, rt_writes_the_view_with_what_is_shown_in_it) {
    editor.view.update([](View& view) { view.aspect = 2; });
    const Photo photo = traced("-w 100 -C 0/0/9");
    ASSERT_EQ(photo.height, 50);
    EXPECT_THAT(photo.at(29, 25), IsColour(0, 0, 9));
    EXPECT_THAT(photo.at(30, 25), IsColour(255, 0, 0));
    EXPECT_THAT(photo.at(70, 31), IsColour(0, 255, 0));
    result_of("erase /all/ball");
    EXPECT_THAT(traced("-w 100 -C 0/0/9").at(70, 31), IsColour(0, 0, 9));
}

TEST_F(RayCommands, rt_leaves_out_what_the_section_cuts_away) {
    editor.section.set(Plane{Vec3::UnitX(), 40});
    const Photo photo = traced("-s 100");
    EXPECT_THAT(photo.at(69, 56), IsColour(0, 255, 0));
    EXPECT_THAT(photo.at(70, 56), IsColour(0, 0, 1));
}

TEST_F(RayCommands, a_sky_hides_nothing_and_a_close_view_cuts_nothing) {
    result_of("in sky.s half 0 0 -1 -30; r sky u sky.s; attr set sky shader {" + unlit("0/0/255") +
              "}; e sky");
    const Photo photo = traced("-s 100");
    EXPECT_THAT(photo.at(70, 56), IsColour(0, 255, 0));
    EXPECT_THAT(photo.at(1, 1), IsColour(0, 0, 255));
    result_of("center 40 6 -50; size 1");
    EXPECT_THAT(traced("-s 8").at(4, 4), IsColour(0, 255, 0));
}

TEST_F(RayCommands, a_views_quaternion_is_the_one_that_rt_prints) {
    const std::vector<double> turn = require_numbers(result_of("ae 35 25; view quat"));
    EXPECT_TRUE(Eigen::Vector4d(turn.data())
                    .isApprox(Eigen::Vector4d(0.248097, 0.476591, 0.748097, 0.389435), 1e-5));
}

class TracedView : public RayCommands {
protected:
    Photo finished() {
        editor.jobs.wait_until([] { return false; });
        const std::span pixels = tracer.pixels();
        return {tracer.options().width, tracer.options().height, {pixels.begin(), pixels.end()}};
    }

    ViewTracer tracer{editor, [] { return PictureOptions{.width = 100, .height = 100}; }};
};

TEST_F(TracedView, goes_from_coarse_to_fine_and_ends_as_the_file_would_be) {
    std::vector<std::vector<std::uint8_t>> seen;
    const Subscription watching = tracer.changed.subscribe([&] {
        if (!tracer.pixels().empty())
            seen.emplace_back(tracer.pixels().begin(), tracer.pixels().end());
    });
    tracer.act({.flags = {"-H3"}});
    const Photo photo = finished();
    EXPECT_EQ(tracer.state(), State::finished);
    EXPECT_EQ(photo, traced("-s 100 -H3"));
    const Photo first{100, 100, seen.front()};
    EXPECT_THAT(first.at(70, 56), IsColour(0, 255, 0));
    EXPECT_NE(first, photo);

    tracer.act({.action = TraceRequest::Action::save, .path = folder / "saved.png"});
    EXPECT_EQ(read_png(folder / "saved.png"), photo);
}

TEST_F(TracedView, an_edit_meanwhile_outdates_a_picture_and_renews_a_live_one) {
    tracer.act({});
    result_of("kill ball");
    EXPECT_THAT(finished().at(70, 56), IsColour(0, 255, 0));
    EXPECT_TRUE(tracer.is_outdated());

    tracer.act({.live = true});
    EXPECT_THAT(finished().at(70, 56), IsColour(0, 0, 1));
    result_of("undo; center 30 0 0");
    EXPECT_THAT(finished().at(52, 56), IsColour(0, 255, 0));
    EXPECT_FALSE(tracer.is_outdated());
}

TEST_F(TracedView, can_be_stopped_and_closed) {
    tracer.act({.flags = {"-H", "4000", "--occlusion", "4000"}, .live = true});
    editor.jobs.wait_until([&] { return !tracer.pixels().empty(); });
    tracer.act({.action = TraceRequest::Action::cancel});
    EXPECT_THAT(finished().at(70, 56), IsColour(0, 255, 0));
    EXPECT_EQ(tracer.state(), State::stopped);
    result_of("zoom 2");
    EXPECT_TRUE(editor.jobs.idle());

    tracer.act({.action = TraceRequest::Action::close});
    EXPECT_THAT(
        error_of([&] { tracer.act({.action = TraceRequest::Action::save, .path = "a.png"}); }),
        HasSubstr("there is no picture"));
    EXPECT_THAT(error_of([&] { tracer.act({.flags = {"-s100"}}); }), HasSubstr("viewport's size"));
}

} // namespace
} // namespace mortise
