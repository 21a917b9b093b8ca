#include "commands/console_fixture.h"

#include <filesystem>
#include <fstream>

namespace mortise {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

class Commands : public ConsoleTest {
protected:
    Commands() {
        open(R"(
put ball.s ell V {0 0 0} A {10 0 0} B {0 10 0} C {0 0 10}
put {odd [name] $x 𝛑} ell V {100 0 0} A {10 0 0} B {0 10 0} C {0 0 10}
put a.r comb region yes tree {l ball.s}
put b.r comb region yes tree {l {odd [name] $x 𝛑}}
put pair comb region no tree {u {l a.r} {l b.r}}
put all comb region no tree {l pair}
)");
    }

    static std::string scratch_file() {
        return testing::TempDir() + testing::UnitTest::GetInstance()->current_test_info()->name() +
               std::to_string(getpid());
    }
};

TEST_F(Commands, every_command_has_help_and_a_name_of_its_own) {
    for (const CommandGroup& group : command_groups())
        for (const Command& command : group.commands) {
            EXPECT_EQ(find_command(command.name), &command) << command.name;
            EXPECT_FALSE(command.help.empty()) << command.name;
            EXPECT_THAT(result_of("help " + std::string(command.name)), HasSubstr(command.help));
        }
}

TEST_F(Commands, the_usage_of_pref_names_every_preference) {
    std::string names;
    for (const auto& [name, member] : preference_names) (names += names.empty() ? "" : "|") += name;
    EXPECT_EQ(failure_of("pref"), "usage: pref " + names + " [on|off]");
}

TEST_F(Commands, a_typo_gets_the_nearest_name_and_bad_arguments_get_the_usage) {
    EXPECT_THAT(failure_of("autovew"), HasSubstr("did you mean \"autoview\"?\nusage: autoview"));
    EXPECT_THAT(failure_of("zomo 2"), HasSubstr("did you mean \"zoom\""));
    EXPECT_THAT(failure_of("xylophone"), HasSubstr("\"help\" lists them"));
    EXPECT_EQ(failure_of("zoom"), "usage: zoom FACTOR");
    EXPECT_THAT(failure_of("center 1 2 three"), HasSubstr("three"));
    EXPECT_THAT(failure_of("ev -q all"), HasSubstr("no option -q"));
}

TEST_F(Commands, drawing_sets_the_style_and_a_missing_name_changes_nothing) {
    result_of("e a.r; E b.r; ev -n all");
    EXPECT_EQ(editor.display->style_of("/a.r"), DisplayStyle{DisplayMode::wireframe});
    EXPECT_EQ(editor.display->style_of("/b.r"), DisplayStyle{DisplayMode::evaluated_wireframe});
    EXPECT_EQ(editor.display->style_of("/all/pair"), (DisplayStyle{DisplayMode::shaded, true}));
    EXPECT_THAT(failure_of("B pair nothing"), HasSubstr("nothing"));
    EXPECT_EQ(result_of("who"), "a.r all b.r");
    EXPECT_EQ(result_of("B all/pair; who"), "all/pair");
    EXPECT_EQ(result_of("Z; who"), "");
}

TEST_F(Commands, erasing_a_name_finds_it_below_what_is_shown) {
    result_of("e all pair; d a.r");
    EXPECT_THAT(editor.display->erased(), ElementsAre("/all/pair/a.r", "/pair/a.r"));
    result_of("e all pair; d pair/a.r");
    EXPECT_THAT(editor.display->erased(), ElementsAre("/pair/a.r"));
}

TEST_F(Commands, patterns_expand_unless_turned_off_and_names_stay_names) {
    EXPECT_EQ(result_of("e *.r; who"), "a.r b.r");
    EXPECT_EQ(result_of("B {odd [name] $x 𝛑}; lindex [who] 0"), "odd [name] $x 𝛑");
    EXPECT_THAT(failure_of("set glob_compat_mode 0; e *.r"), HasSubstr("*.r"));
}

TEST_F(Commands, listings_mark_combinations_and_regions) {
    EXPECT_EQ(result_of("tops"), "all/");
    EXPECT_EQ(result_of("ls a*"), "a.r/R all/");
    EXPECT_THAT(result_of("l pair"), HasSubstr("   u a.r\n   u b.r"));
}

TEST_F(Commands, the_view_is_in_working_units_and_needs_no_window) {
    result_of("view top; e all");
    EXPECT_EQ(result_of("center"), "50 0 0");
    EXPECT_EQ(result_of("size"), "138");
    EXPECT_EQ(result_of("units cm; zoom 2; size"), "6.9");
    result_of("center {1 2 3}; ae 10 20; ae -i -20 5");
    EXPECT_EQ(editor.view->centre, Vec3(10, 20, 30));
    EXPECT_EQ(result_of("view aet"), "350 25 0");
    EXPECT_THAT(failure_of("size 0"), HasSubstr("must be from"));
    EXPECT_THAT(failure_of("screengrab x.png"), HasSubstr("no window"));
}

TEST_F(Commands, a_saved_view_loads_again) {
    const std::string file = scratch_file();
    result_of("ae 123 -40 15; center 5 6 7; size 89; view perspective 30; saveview " + file);
    const View saved = *editor.view;
    result_of("view front; center 0 0 0; size 1; view perspective 0; loadview " + file);
    EXPECT_TRUE(editor.view->view_from_world().isApprox(saved.view_from_world(), 1e-12));
    EXPECT_TRUE(editor.view->centre.isApprox(saved.centre, 1e-12));
    EXPECT_EQ(editor.view->size, 89);
    EXPECT_EQ(editor.view->perspective, 30);

    std::ofstream(file) << "viewsize 10;\r\neye_pt 5 0 0;\r\nviewrot 0 1 0 0\r\n0 0 1 0 1 0 0 0 "
                           "0 0 0 1 ;\r\nstart 0;\r\nend;";
    EXPECT_EQ(result_of("loadview " + file + "; list [ae] [center]"), "{0 0 0} {0 0 0}");
    std::ofstream(file) << "viewsize 10;";
    EXPECT_THAT(failure_of("loadview " + file), HasSubstr("not a view script"));
    std::filesystem::remove(file);
}

TEST_F(Commands, tolerances_print_as_in_the_paper) {
    EXPECT_THAT(result_of("tol"), HasSubstr("Current tolerance settings are:\n    abs None\n"
                                            "    rel 0.01 (1%)\n    norm None"));
    EXPECT_THAT(result_of("tol abs 3; tol"), HasSubstr("abs 3 MILLIMETERS"));
    EXPECT_THAT(result_of("units inches; tol"), HasSubstr("abs 0.11811 INCHES"));
    EXPECT_THAT(result_of("tol rel .001; tol"), HasSubstr("rel 0.001 (0.1%)"));
    EXPECT_THAT(result_of("tol norm 0.5; tol"), HasSubstr("norm 0.5 degrees (0 deg 30 min 0 sec)"));
    EXPECT_THAT(result_of("tol abs -1; tol"), HasSubstr("abs None"));
    failure_of("tol rel 0.5 norm 91");
    EXPECT_EQ(result_of("tol rel"), "0.001");
}

TEST_F(Commands, a_file_that_cannot_be_opened_leaves_the_open_one) {
    EXPECT_THAT(failure_of("opendb /no/such/file.g"), HasSubstr("/no/such/file.g"));
    EXPECT_EQ(result_of("tops -n"), "all");
}

TEST_F(Commands, a_script_goes_on_after_a_failure_and_ends_at_quit) {
    EXPECT_FALSE(interpreter.run_lines("foreach i {1 2} {\n puts -nonewline $i\n}\nzoom\n"
                                       "expr 3\ncatch {quit -f}; puts late\nputs later"));
    EXPECT_EQ(transcript.printed, "123\n");
    EXPECT_EQ(transcript.warned, "line 4: usage: zoom FACTOR\n");
    EXPECT_TRUE(interpreter.quitting());
}

TEST_F(Commands, exit_with_a_status_is_a_failure) {
    EXPECT_FALSE(interpreter.run_lines("catch {exit 3}\nputs late"));
    EXPECT_EQ(transcript.printed, "");
    EXPECT_EQ(transcript.warned, "line 1: exit 3\n");
    EXPECT_TRUE(interpreter.quitting());
}

TEST_F(Commands, chan_puts_reaches_the_user_as_puts_does) {
    result_of("chan puts -nonewline a; chan puts stdout b; chan puts stderr c");
    EXPECT_EQ(transcript.printed, "ab\n");
    EXPECT_EQ(transcript.warned, "c\n");
}

TEST_F(Commands, endless_loops_and_waits_can_be_interrupted) {
    result_of("interp create child");
    for (const char* script : {"while 1 { catch { while 1 {} } }", "after 100000", "vwait never",
                               "child eval { while 1 { catch { while 1 {} } } }"}) {
        transcript.while_computing = [&] { interpreter.interrupt(); };
        EXPECT_EQ(failure_of(script), "stopped");
        transcript.while_computing = {};
        EXPECT_EQ(result_of("child eval expr [expr 2 * 3] * 7"), "42");
    }
}

TEST_F(Commands, a_child_interpreter_has_only_the_limit_that_it_is_given_and_cannot_exit) {
    EXPECT_EQ(result_of("interp create child; child eval { after 100; for {set i 0} {$i < 1000} "
                        "{incr i} {}; set i }"),
              "1000");
    EXPECT_THAT(failure_of("child eval exit"), HasSubstr("invalid command name"));
    EXPECT_EQ(failure_of("interp limit child time -seconds 1; child eval { while 1 {} }"),
              "time limit exceeded");
}

} // namespace
} // namespace mortise
