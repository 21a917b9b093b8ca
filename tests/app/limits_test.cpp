// Each stated limit, through every command that could run into it.

#include "app/program_fixture.h"
#include "mortise/math/byte_text.h"

namespace mortise {
namespace {

using namespace std::string_literals;
using testing::HasSubstr;

class Limits : public ProgramTest {
protected:
    void expect_refusal(const std::string& arguments, const std::string& cause) {
        EXPECT_EQ(run(arguments), 1) << arguments;
        EXPECT_THAT(messages, HasSubstr(cause)) << arguments;
    }

    void expect_all_to_refuse(const std::string& text, const std::string& cause) {
        folder.write("in.asc", text);
        for (const char* arguments :
             {"convert in.asc out.stl", "shoot in.asc", "render in.asc -o out.png",
              "analyze in.asc", "-c in.asc facetize top mesh", "-c in.asc mass top",
              "-c in.asc octree top", "-c in.asc bb top", "-c in.asc export out.obj top",
              "-c in.asc classify top 0 0 0"})
            expect_refusal(arguments, cause);
        EXPECT_EQ(run("-c in.asc explain top"), 0);
        EXPECT_THAT(printed, HasSubstr(cause));
        // Such a file can still be listed, copied and mended.
        EXPECT_EQ(run("convert in.asc out.g"), 0);
        EXPECT_EQ(run("-c out.g", "tops; l top; search -type sph; killtree top"), 0) << messages;
    }

    /// Combinations on top of each other, where `tree` has {0} for the one below.
    static std::string tower(int height, const std::string& tree) {
        std::string text = ball("0");
        for (int level = 1; level <= height; ++level)
            text += fmt::format("put {} comb tree {{{}}}\n",
                                level == height ? "top" : std::to_string(level),
                                fmt::format(fmt::runtime(tree), level - 1));
        return text;
    }
};

TEST_F(Limits, a_deep_chain) {
    expect_all_to_refuse(tower(50'000, "l {0}"), "limit of 1000");
    folder.write("in.asc", tower(1000, "l {0}"));
    EXPECT_EQ(run("convert in.asc out.stl"), 0) << messages;
}

TEST_F(Limits, a_small_file_whose_instances_multiply) {
    expect_all_to_refuse(tower(60, "u {{l {0}}} {{l {0}}}"), "the limit is 20000000");
    for (const char* command : {"tree top", "search /top -name 0", "lint"})
        expect_refusal("-c in.asc "s + command, "limit");
}

TEST_F(Limits, a_cycle_is_reported_with_its_path) {
    folder.write("in.asc", ball("a") + "put g comb tree {u {l a} {l h}}\nput h comb tree {l g}\n");
    EXPECT_EQ(run("convert in.asc out.stl"), 0);
    EXPECT_THAT(messages, HasSubstr("/g/h/g: "));
}

TEST_F(Limits, too_many_members) {
    // A union of 1,000,001 members named a, with no matrices.
    constexpr std::size_t count = 1'000'001;
    std::string body = from_hex("02 00000000 000f4241 00000000 00000000 00000001");
    for (std::size_t member = 0; member < count; ++member) body += "a\0\xFF\xFF\xFF\xFF"s;
    const ObjectPtr top =
        Object::make("top", {.code = combination_code, .stored = SharedBytes::of(body)});
    folder.write("in.g", bytes_of(database_of(ball("a"))) + encode_object(*top));
    run("convert in.g out.stl top");
    EXPECT_THAT(messages, HasSubstr("the limit for one combination is 1000000"));
    folder.write("in.asc", ball("a"));
    for (const char* command : {"linear_pattern -n 2000000000 a", "clone -n 2000000000 a"})
        expect_refusal("-c in.asc "s + command, "000");
}

TEST_F(Limits, a_tolerance_of_a_billionth) {
    folder.write("in.asc", ball("top"));
    for (const std::string key : {"abs", "rel", "norm"}) {
        const std::string cause = "more than the limit of 50000000";
        expect_refusal("convert in.asc out.stl --" + key + " 1e-9", cause);
        expect_refusal("analyze in.asc --" + key + " 1e-9", cause);
        for (const char* command : {"facetize top mesh", "make_faceted top"})
            expect_refusal(fmt::format("-c in.asc 'tol {} 1e-9; {}'", key, command), cause);
    }
    expect_refusal("convert in.asc out.stl --max-edge 1e-9", "the limit is 50000000");
}

TEST_F(Limits, a_huge_picture) {
    folder.write("in.asc", ball("top"));
    EXPECT_EQ(run("render in.asc -o out.png -w 16385"), 2);
    EXPECT_THAT(messages, HasSubstr("limit of 16384"));
    EXPECT_EQ(run("render in.asc -o out.png -M", "opt -s 100000;"), 1);
    EXPECT_THAT(messages, HasSubstr("limit of 16384"));
}

TEST_F(Limits, a_count_beyond_the_end_of_the_file) {
    const std::pair<std::string, std::string> files[] = {
        {"a.g", std::string(v5_header) + from_hex("76 e0 00 20 01 1e 0fffffffffffffff 00 35")},
        {"a.asc", "I 1 v4\ntitle\nt mesh 2 1 0 2000000000 2000000000\n0: 0 0 0\n"},
        {"a.stl", std::string(80, ' ') + "\xFF\xFF\xFF\xFF" + std::string(50, '\0')},
        {"a.off", "OFF\n4000000000 4000000000 0\n0 0 0\n"},
        {"a.ply", "ply\nformat ascii 1.0\nelement vertex 4000000000\nproperty float x\n"
                  "property float y\nproperty float z\nend_header\n0 0 0\n"}};
    for (const auto& [name, content] : files) {
        folder.write(name, content);
        expect_refusal("convert " + name + " out.g", name + ": ");
        EXPECT_THAT(messages, testing::Not(HasSubstr("memory")));
    }
}

TEST_F(Limits, a_database_runs_nothing_and_writes_nothing) {
    for (const char* line : {"while 1 {}", "exec touch ran", "open ran w", "keep ran.g a"}) {
        folder.write("in.asc", ball("a") + line);
        expect_refusal("convert in.asc out.g", "line 2");
    }
    const std::string name = "[exec touch ran]$a;";
    folder.write("in.asc", ball('{' + name + '}') + "title {[exec touch ran]}\n");
    EXPECT_EQ(run("-c in.asc", "foreach top [tops -n] { puts [l $top]; e $top; mass $top }; title"),
              0);
    EXPECT_THAT(printed, HasSubstr(name));
    EXPECT_THAT(folder.names(), testing::ElementsAre("in.asc", "stderr", "stdin", "stdout"));
}

} // namespace
} // namespace mortise
