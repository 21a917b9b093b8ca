#include "commands/console_fixture.h"

namespace mortise {
namespace {

using testing::HasSubstr;

class SolidQuestions : public ConsoleTest {
protected:
    SolidQuestions() {
        open("put cube arb8 V1 {0 0 0} V2 {10 0 0} V3 {10 10 0} V4 {0 10 0} "
             "V5 {0 0 10} V6 {10 0 10} V7 {10 10 10} V8 {0 10 10}\n"
             "put low comb region yes tree {l cube}\n"
             "put high comb tree {l low {1 0 0 0  0 1 0 0  0 0 1 10  0 0 0 1}}\n"
             "put beside comb tree {l low {1 0 0 10  0 1 0 0  0 0 1 10  0 0 0 1}}\n"
             "put stack comb tree {u {l low} {l high}}\n"
             "put broken comb tree {u {l low} {l gone}}\n");
    }
};

TEST_F(SolidQuestions, contact_names_the_dimension) {
    EXPECT_EQ(result_of("contact low high"), "face");
    EXPECT_EQ(result_of("contact low beside"), "edge");
    EXPECT_EQ(result_of("contact stack/high cube"), "face");
    EXPECT_EQ(result_of("contact stack cube"), "volume");
    EXPECT_THAT(failure_of("contact low nothing"), HasSubstr("nothing"));
}

TEST_F(SolidQuestions, classify_takes_points_and_segments_in_the_working_unit) {
    EXPECT_EQ(result_of("classify low 5 5 10"), "on");
    EXPECT_EQ(result_of("classify stack {5 5 10}"), "in");
    result_of("units cm");
    EXPECT_EQ(result_of("classify high {0.5 0.5 -1} {0.5 0.5 4}"), "{out 0 2} {in 2 3} {out 3 5}");
    EXPECT_THAT(failure_of("classify low 1 2 3 4"), HasSubstr("a point takes 3 numbers"));
}

TEST_F(SolidQuestions, same_compares_solids_and_warns_of_what_it_left_out) {
    EXPECT_EQ(result_of("same cube high"), "0");
    EXPECT_EQ(result_of("same cube broken"), "1");
    EXPECT_THAT(transcript.warned, HasSubstr("gone"));
}

} // namespace
} // namespace mortise
