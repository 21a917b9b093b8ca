#include "app/program_fixture.h"
#include "mortise/model/globals.h"
#include "mortise/model/hierarchy.h"

namespace mortise {
namespace {

using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;

class CommandLine : public ProgramTest {
protected:
    CommandLine() {
        folder.write("in.asc", ball("a") + R"(
            put open bot V {{0 0 0} {1 0 0} {0 1 0}} F {{0 1 2}}
            put good comb region yes tree {u {l a} {l gone}}
            put all comb tree {u {l open} {l good}}
        )");
    }
};

TEST_F(CommandLine, wrong_usage_is_status_2) {
    for (const char* arguments :
         {"convert in.asc", "convert in.asc out.xyz", "-c", "--nonsense",
          "convert in.asc o.obj --abs 0,5", "convert in.asc o.obj --threads 0"})
        EXPECT_EQ(run(arguments), 2) << arguments;
    EXPECT_EQ(run("--version"), 0);
    EXPECT_THAT(printed, testing::StartsWith("mortise "));
}

TEST_F(CommandLine, shoot_leaves_air_out_and_names_a_bad_line) {
    folder.write("air.asc", ball("a") + "put room comb region yes air 1 tree {l a}\n");
    EXPECT_EQ(run("shoot air.asc", "0 0 0 1 0 0\n"), 0);
    EXPECT_EQ(printed, "{\"partitions\": []}\n");
    EXPECT_EQ(run("shoot air.asc room --air", "0 0 0 0 0 0\n0 0 0 1 0 0\n"), 1);
    EXPECT_THAT(printed, HasSubstr(R"("regions": ["/room"])"));
    EXPECT_THAT(messages, HasSubstr("line 1: the direction is zero"));
}

TEST_F(CommandLine, a_missing_file_or_object_is_status_1_and_writes_nothing) {
    EXPECT_EQ(run("convert absent.g out.obj"), 1);
    EXPECT_THAT(messages, HasSubstr("absent.g: cannot be read: no such file"));
    EXPECT_EQ(run("convert in.asc out.obj absent"), 1);
    EXPECT_THAT(messages, HasSubstr("in.asc: there is no object named absent"));
    EXPECT_EQ(run("convert in.asc out.obj good --max-facets 5"), 1);
    EXPECT_FALSE(std::filesystem::exists(folder / "out.obj"));
}

TEST_F(CommandLine, a_missing_member_warns_and_a_failing_region_spares_the_others) {
    EXPECT_EQ(run("convert in.asc one.obj /all/good --norm 10"), 0);
    EXPECT_EQ(messages, "mortise: warning: /all/good/gone: there is no such object\n");
    EXPECT_EQ(run("convert --threads 1 --norm 10 in.asc both.obj"), 1);
    EXPECT_THAT(messages, HasSubstr("mortise: error: /all/open: "));
    EXPECT_THAT(read_file(folder / "both.obj"),
                AllOf(testing::StartsWith("o /all/good\nv "), read_file(folder / "one.obj")));
}

TEST_F(CommandLine, analyze_prints_tables_or_json_and_fails_for_a_region_that_does) {
    ASSERT_EQ(run("-c two.g", "in a rpp 0 2 0 3 0 4; in b rpp 1 5 0 3 0 4; r a.r u a; g all a.r b"),
              0);
    EXPECT_EQ(run("analyze two.g --json"), 0);
    EXPECT_THAT(printed,
                AllOf(testing::StartsWith(R"({"regions":[{"path":"/all/a.r","volume":24.0,)"),
                      HasSubstr(R"("area":52.0,"centroid":[1.0,1.5,2.0],"inertia":[[)"),
                      HasSubstr(R"("closed":true,"vertices":8,"edges":12,"faces":6,)"),
                      HasSubstr(R"({"a":"/all/a.r","b":"/all/b","kind":"volume","volume":12.0,)")));
    EXPECT_EQ(run("analyze in.asc"), 1);
    EXPECT_THAT(printed, AllOf(HasSubstr("No overlaps."), HasSubstr("open mesh")));
    EXPECT_THAT(printed, HasSubstr("Incomplete: /all/open could not be evaluated."));
    EXPECT_THAT(messages, HasSubstr("mortise: error: /all/open: "));
    EXPECT_EQ(run("analyze two.g --density absent"), 1);
}

TEST_F(CommandLine, analyze_gives_repeated_members_no_numbers) {
    ASSERT_EQ(run("-c twice.g", "in a rpp 0 2 0 3 0 4; in far sph 9 9 9 1; r a.r u a - far - far;"
                                "g all a.r a.r"),
              0);
    for (const char* command : {"analyze twice.g", "analyze twice.g --json"}) {
        EXPECT_EQ(run(command), 0);
        EXPECT_THAT(printed, AllOf(HasSubstr("/all/a.r/far"), testing::Not(HasSubstr("@"))));
    }
}

TEST_F(CommandLine, a_database_is_copied_whole_or_in_part) {
    EXPECT_EQ(run("convert in.asc all.g"), 0);
    EXPECT_EQ(bytes_of(saved("all.g")), bytes_of(saved("in.asc")));
    EXPECT_EQ(run("convert all.g part.ASC good"), 0);
    EXPECT_THAT(tops(saved("part.ASC")), ElementsAre("good"));
}

TEST_F(CommandLine, render_writes_a_picture_of_the_size_asked_for) {
    EXPECT_EQ(run("render in.asc good -o one.pix -s 9 -w20 -a -30 -e-10 -P 1 -C 0/0/9"), 0);
    EXPECT_EQ(messages, "mortise: warning: /good/gone: there is no such object\n");
    const std::string pixels = read_file(folder / "one.pix");
    ASSERT_EQ(pixels.size(), 3 * 20 * 9);
    EXPECT_EQ(pixels.substr(0, 3), std::string("\0\0\x09", 3));
    EXPECT_NE(pixels[3 * (4 * 20 + 10)], 0);

    for (const char* arguments : {"", "-o a.jpg", "-o a.png -s 16385", "-o a.png --keyframes"})
        EXPECT_EQ(run(std::string("render in.asc ") + arguments), 2) << arguments;
    EXPECT_EQ(run("render in.asc absent -o a.png"), 1);
    EXPECT_THAT(messages, HasSubstr("in.asc: there is no object named absent"));
    EXPECT_EQ(run("render in.asc -M -o a.png", "viewsize 5;\r\neye_pt 1;\r\n"), 1);
    EXPECT_THAT(messages, HasSubstr("the view script: line 2: eye_pt"));
    EXPECT_FALSE(std::filesystem::exists(folder / "a.png"));
}

TEST_F(CommandLine, render_numbers_the_frames_of_a_sequence) {
    folder.write("in.asc", ball("a") + "put b ell V {0 4 0} A {2 0 0} B {0 2 0} C {0 0 2}\n");
    const std::string keys = "start 1; ae 0 20; end; start 5; ae 180 20; end;";
    EXPECT_EQ(run("render in.asc -s 16 -M -o script.pix", keys), 0);
    EXPECT_EQ(run("render in.asc -s 16 -M --keyframes -D 4 -o keys.pix", keys), 0);
    EXPECT_EQ(run("render in.asc -s 16 -a 0 -e 20 --turntable 4 -K 2 -o turn.pix"), 0);
    EXPECT_THAT(folder.names(),
                ElementsAre("in.asc", "keys.0004.pix", "keys.0005.pix", "script.0001.pix",
                            "script.0005.pix", "stderr", "stdin", "stdout", "turn.0000.pix",
                            "turn.0001.pix", "turn.0002.pix"));
    const auto frame = [&](const std::string& name) { return read_file(folder / name); };
    EXPECT_EQ(frame("keys.0005.pix"), frame("script.0005.pix"));
    EXPECT_EQ(frame("turn.0002.pix"), frame("script.0005.pix"));
    EXPECT_NE(frame("turn.0000.pix"), frame("turn.0002.pix"));
}

TEST_F(CommandLine, a_script_goes_on_past_a_failure_and_is_saved) {
    EXPECT_EQ(run("-c new.g", "in a sph 0 0 0 1\r\n\r\ncp b c\r\ntitle caf\xE9\r\nls"), 1);
    EXPECT_THAT(messages, AllOf(testing::StartsWith("line 3: cp: there is no object named b\n"),
                                HasSubstr("Windows-1252")));
    EXPECT_EQ(printed, "a\n");
    EXPECT_EQ(title(saved("new.g")), "café");

    const std::string stamp = file_stamp(folder / "new.g");
    EXPECT_EQ(run("-c new.g search -type sph"), 0);
    EXPECT_EQ(printed, "a\n");
    EXPECT_EQ(file_stamp(folder / "new.g"), stamp);
}

TEST_F(CommandLine, a_script_may_be_utf16) {
    // The first byte of this letter is a line feed's.
    const std::string script("\xFF\xFEt\0i\0t\0l\0e\0 \0\x0A\x01\r\0\n\0", 20);
    EXPECT_EQ(run("-c new.g", script), 0);
    EXPECT_EQ(title(saved("new.g")), "Ċ");
}

TEST_F(CommandLine, edits_that_cannot_be_saved_can_be_recovered) {
    EXPECT_EQ(run("-c new.g", "title mine\nfile copy -force in.asc new.g\n"), 1);
    EXPECT_THAT(messages, AllOf(HasSubstr("something else has changed it"), HasSubstr("recover")));
    EXPECT_EQ(run("-c new.g recover 1"), 0);
    EXPECT_EQ(title(saved("new.g")), "mine");
    EXPECT_TRUE(saved("new.g").contains("good"));
    EXPECT_EQ(run("-c new.g recover"), 0);
    EXPECT_EQ(printed, "");
}

} // namespace
} // namespace mortise
