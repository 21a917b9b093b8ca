#include "commands/console_fixture.h"
#include "mortise/edit/lessons.h"
#include "mortise/edit/playback.h"
#include "mortise/io/file.h"

#include <nlohmann/json.hpp>
#include <unistd.h>

#include <filesystem>
#include <fstream>

namespace mortise {
namespace {

using testing::HasSubstr;

constexpr const char* model = R"(
put cube.s arb8 V1 {4 0 0} V2 {4 4 0} V3 {4 4 4} V4 {4 0 4} V5 {0 0 0} V6 {0 4 0} V7 {0 4 4} V8 {0 0 4}
put {odd "bar".s} arb8 V1 {5 1 1} V2 {5 3 1} V3 {5 3 3} V4 {5 1 3} V5 {-1 1 1} V6 {-1 3 1} V7 {-1 3 3} V8 {-1 1 3}
put part.r comb region yes tree {- {- {l cube.s} {l {odd "bar".s}}} {l missing.s}}
put loop.c comb region no tree {u {l cube.s} {l loop.c}}
)";

using Explain = ConsoleTest;

} // namespace

TEST_F(Explain, prints_the_steps_when_there_is_no_window) {
    open(model);
    const std::string script = result_of("explain part.r");
    EXPECT_THAT(script, HasSubstr("missing.s is left out: it counts as empty."));
    EXPECT_THAT(script, HasSubstr("Flip this piece of odd \"bar\".s, which is inside cube.s"));
    EXPECT_THAT(script, HasSubstr("16 vertices, 24 edges and 10 faces in 1 shell, of genus 1."));
    EXPECT_THAT(result_of("explain part.r -node 3 -op +"),
                HasSubstr("8 vertices, 12 edges and 6 faces"));
    EXPECT_THAT(result_of("explain loop.c"), HasSubstr("loop.c"));
    result_of("explain part.r -frames 9");
    EXPECT_THAT(transcript.warned, HasSubstr("9 of the"));
}

TEST_F(Explain, refuses_what_does_not_exist) {
    open(model);
    EXPECT_THAT(failure_of("explain nothing.r"), HasSubstr("nothing.r"));
    EXPECT_THAT(failure_of("explain part.r -node 6"), HasSubstr("part.r has 5 nodes"));
    EXPECT_THAT(failure_of("explain cube.s -op u"), HasSubstr("no operator"));
    EXPECT_THAT(failure_of("explain -lesson knots"), HasSubstr("there are overlap, shared"));
    EXPECT_THAT(failure_of("explain part.r -o"), HasSubstr("-o needs a value"));
    EXPECT_THAT(failure_of("explain part.r -gif a.png"), HasSubstr("must end in .gif"));
    EXPECT_THAT(failure_of("film play"), HasSubstr("no window"));
}

TEST_F(Explain, has_lessons_that_show_what_they_say) {
    EXPECT_THAT(result_of("explain -lesson overlap"),
                HasSubstr("14 vertices, 21 edges and 9 faces"));
    const std::string shared = result_of("explain -lesson shared");
    EXPECT_THAT(shared, HasSubstr("(shared)"));
    EXPECT_THAT(shared, HasSubstr("(anti-shared)"));
    EXPECT_THAT(result_of("explain -lesson edge"), HasSubstr("1 non-manifold edge"));
    EXPECT_THAT(result_of("explain -lesson edge -op + -loose"),
                HasSubstr("Without volume: 1 wire edge."));
    const std::string plate = result_of("explain -lesson plate");
    EXPECT_THAT(plate, HasSubstr("moves by at most 0.0002 mm"));
    EXPECT_THAT(plate, HasSubstr("of genus 1."));
    EXPECT_THAT(result_of("explain -lesson ray -frames 9999"), HasSubstr("shoots a ray"));
}

TEST(ExplainToFolder, writes_the_trace_and_clears_only_the_frames_of_the_last) {
    struct Painter : Transcript {
        void explain(const ExplainRequest& request) override {
            for (const Index step : request.frames)
                std::ofstream(request.folder + '/' + frame_name(*request.film, step)) << step;
        }
    } painter;
    Editor editor(painter);
    editor.open(parse_database(std::string("title test\n") + model, "test.asc").database, {});
    Interpreter interpreter(editor);
    const std::string folder = testing::TempDir() + "/mortise-explain-" + std::to_string(getpid());
    ASSERT_TRUE(interpreter.run("explain part.r -o " + folder).ok);
    std::ofstream(folder + "/step-9999.png") << "the user's";
    ASSERT_TRUE(interpreter.run("explain part.r -frames 7 -o " + folder).ok);

    const auto trace = nlohmann::json::parse(read_file(folder + "/trace.json"));
    EXPECT_EQ(trace["result"]["genus"], 1);
    EXPECT_EQ(trace["leaves"][1]["path"], "/part.r/odd \"bar\".s");
    int frames = 0, flipped = 0;
    for (const auto& step : trace["steps"]) frames += step.contains("frame");
    for (const auto& piece : trace["pieces"]) flipped += piece["fate"] == "flip";
    EXPECT_EQ(frames, 7);
    EXPECT_EQ(flipped, 4);
    EXPECT_EQ(std::filesystem::remove_all(folder), 7 + 3);
}

} // namespace mortise
