#include "console_fixture.h"
#include "io/fixtures.h"
#include "mortise/edit/journal.h"
#include "mortise/primitives/forms.h"

#include <fmt/core.h>

#include <random>

namespace mortise {
namespace {

using testing::AllOf;
using testing::HasSubstr;
using testing::StartsWith;

class Editing : public ConsoleTest {
protected:
    Editing() { result_of("foreach name {a b c d} { in $name sph 0 0 0 1 }"); }

    const Database& database() const { return editor.document.database(); }
    std::string names() { return result_of("join [search]"); }

    /// The message of a command that must fail and change nothing.
    std::string refusal_of(std::string_view script) {
        const Database before = database();
        std::string message = failure_of(script);
        EXPECT_TRUE(database().is_same_snapshot(before)) << script;
        return message;
    }

    ScratchFolder folder;
};

TEST_F(Editing, in_takes_working_units_and_put_takes_millimetres) {
    result_of("units cm; in s sph 1 2 3 4; put t tor V {1 2 3} H {0 0 1} r_a 9 r_h 2");
    EXPECT_EQ(result_of("get s V"), "10 20 30");
    EXPECT_EQ(result_of("db adjust t r_a 8; db get t"), "tor V {1 2 3} H {0 0 1} r_a 8 r_h 2");
}

TEST_F(Editing, in_takes_its_answers_from_the_lines_that_follow_but_leaves_a_command) {
    EXPECT_FALSE(
        interpreter.run_lines("in\nrod rcc\n0 0 0\n0 0 5 2\nin ball sph 0 0\ncp rod bar\n"));
    EXPECT_EQ(result_of("get bar H"), "0 0 5");
    EXPECT_THAT(transcript.warned,
                AllOf(StartsWith("line 5: in: it needs Z of"), HasSubstr("usage")));
}

TEST_F(Editing, every_type_that_can_be_made_survives_get_put_and_both_formats) {
    for (const std::string_view type : example_names()) {
        result_of(fmt::format("make -s 10 {0}.s {0}; put {0}.copy {{*}}[get {0}.s]", type));
        EXPECT_EQ(result_of(fmt::format("get {}.copy", type)),
                  result_of(fmt::format("get {}.s", type)));
    }
    for (const std::string name : {"all.g", "all.asc"}) {
        result_of("save " + folder / name);
        EXPECT_EQ(bytes_of(read_database(folder / name).database), bytes_of(database())) << name;
    }
}

TEST_F(Editing, regions_number_themselves_and_grow_by_their_last_term) {
    result_of("r one u a - b u c; r one - d; r two u a; regdef 7 0 50; c -r three a");
    EXPECT_EQ(result_of("get one"), "comb region yes id 1000 los 100 GIFTmater 1 "
                                    "tree {u {- {l a} {l b}} {- {l c} {l d}}}");
    EXPECT_EQ(result_of("list [get two id] [get three id] [get three los]"), "1001 7 50");
    EXPECT_THAT(refusal_of("r one u"), HasSubstr("usage: r "));
    EXPECT_THAT(refusal_of("comb -r a u b"), HasSubstr("a is not a combination"));
}

TEST_F(Editing, a_missing_member_is_skipped_with_a_warning) {
    result_of("g all a nothing b; i c all -");
    EXPECT_EQ(result_of("get all tree"), "u {l a} {- {l b} {l c}}");
    EXPECT_THAT(transcript.warned, HasSubstr("g: skipped nothing"));
    EXPECT_THAT(refusal_of("g empty nothing"), HasSubstr("no object named nothing"));
}

TEST_F(Editing, expressions_have_brackets_and_intersection_binds_tightest) {
    result_of("cp a (odd); c x ((a u b) - c + d)u( (odd))");
    EXPECT_EQ(result_of("get x tree"), "u {- {u {l a} {l b}} {n {l c} {l d}}} {l (odd)}");
    EXPECT_THAT(result_of("l x"), HasSubstr("((a u b) - (c + d)) u (odd)"));
    for (const char* expression : {"(a u b", "a u b)", "a b", "a u", "a u zzz", "()"})
        refusal_of(std::string("c y ") + expression);
}

TEST_F(Editing, bad_names_cycles_and_impossible_primitives_are_refused_with_the_reason) {
    result_of("g low a; g high low; put waiting comb tree {l future}");
    EXPECT_THAT(refusal_of("cp a x/y"), HasSubstr("slash"));
    EXPECT_THAT(refusal_of("mv a b"), HasSubstr("b already exists"));
    EXPECT_THAT(refusal_of("kill a _GLOBAL"), HasSubstr("must stay"));
    EXPECT_THAT(refusal_of("g low b high"), HasSubstr("/low/high/low"));
    EXPECT_THAT(refusal_of("adjust low tree {l high}"), HasSubstr("contain itself"));
    for (const char* script : {"mv waiting future", "mvall waiting future", "cp waiting future",
                               "g future waiting", "mvall future waiting"})
        EXPECT_THAT(refusal_of(script), HasSubstr("contain itself"));
    EXPECT_THAT(refusal_of("adjust a A {0 1 0}"), HasSubstr("a would be no solid"));
    EXPECT_THAT(refusal_of("in t rcc 0 0 0 0 0 0 1"), HasSubstr("no solid"));
    EXPECT_THAT(refusal_of("in t rccc"), HasSubstr("did you mean \"rcc\""));
    EXPECT_THAT(refusal_of("attr set a key x\\0y"), HasSubstr("NUL"));
}

TEST_F(Editing, awkward_names_stay_names) {
    for (const std::string name :
         {"r", "l", "u", "two words", "{", "$x", "[exit]", "a*", "零件\\"}) {
        result_of("set n " + quote_word(name));
        result_of("cp a $n; r part u $n - b; g all $n; c both $n u $n; attr set $n k $n");
        EXPECT_EQ(result_of("lindex [get all tree] 1"), name);
        EXPECT_EQ(result_of("lindex [search -attr k] 0"), name);
        EXPECT_EQ(result_of("dbfind $n"), "all both part");
        result_of("kill $n part all both");
        EXPECT_EQ(names(), "a b c d");
    }
}

TEST_F(Editing, renaming_and_killing_treat_references_as_their_names_say) {
    result_of("r x u a - b; g y b c; g all x y; mv c e; mvall b f");
    EXPECT_EQ(result_of("get y tree"), "u {l f} {l c}");
    result_of("killall c; kill -f nothing; rm all x; killtree x");
    EXPECT_EQ(names(), "all d e f y");
    EXPECT_EQ(result_of("killtree y; get y tree"), "l f");
    EXPECT_EQ(result_of("killtree -a y; get all tree"), "");
    EXPECT_EQ(names(), "all d e");
}

TEST_F(Editing, mvall_reaches_the_sketch_of_an_extrusion) {
    result_of("make plan sketch; in bar extrude 0 0 0 0 0 1 1 0 0 0 1 0 plan; mvall plan outline");
    EXPECT_EQ(result_of("get bar S"), "outline");
}

TEST_F(Editing, colours_and_shaders_are_attributes) {
    result_of("r x u a; mater x {plastic sh=8} 1 2 3 1");
    EXPECT_EQ(result_of("attr get x color oshader inherit"),
              "color 1/2/3 oshader {plastic {sh 8}} inherit 1");
    EXPECT_EQ(result_of("mater x . del 0; list [get x rgb] [shader x]"),
              "invalid {plastic {sh 8}}");
    EXPECT_EQ(result_of("shader x glass {ri 2}; comb_color x 4 5 6; attr get x rgb"), "4/5/6");
    EXPECT_EQ(result_of("attr set ? id 9; attr rm x color; list [get x id] [get x rgb]"),
              "9 invalid");
    EXPECT_THAT(refusal_of("comb_color x 1 2 256"), HasSubstr("from 0 to 255"));
}

TEST_F(Editing, mirror_clone_and_arcs_put_things_where_they_are_asked) {
    result_of("in s1.s sph 10 0 0 1; g kit s1.s; arced kit/s1.s matrix rarc xlate 0 5 0");
    EXPECT_EQ(result_of("mirror -o 2 kit image y; get image/s1.s V"), "10 -1 0");
    EXPECT_EQ(result_of("clone -n 2 -r 0 0 90 -t 0 0 1 kit"), "kit2 kit3");
    EXPECT_EQ(result_of("get kit2/s101.s V"), "-5 10 1");
    EXPECT_EQ(result_of("get kit3/s201.s V"), "-10 -5 2");
    EXPECT_EQ(result_of("arced kit/s1.s matrix rmul scale 2; get kit/s1.s V"), "20 5 0");
    EXPECT_EQ(result_of("putmat kit/s1.s I; get kit tree"), "l s1.s");
    EXPECT_THAT(refusal_of("putmat kit/s1.s [lrepeat 16 0]"), HasSubstr("would vanish"));
}

TEST_F(Editing, clones_count_past_the_names_that_are_taken) {
    result_of("foreach n {1 2 3 5} { cp a p$n }; put row comb tree {u {u {l p1} {l p2}} {u {l p3} "
              "{l p6}}}");
    EXPECT_EQ(result_of("clone -i 1 -n 2 row"), "row2 row3");
    EXPECT_EQ(result_of("get row2 tree"), "u {u {l p4} {l p7}} {u {l p8} {l p6}}");
    EXPECT_EQ(result_of("get row3 tree"), "u {u {l p9} {l p10}} {u {l p11} {l p6}}");
}

TEST_F(Editing, push_refuses_what_xpush_copies_and_outsiders_stay_put) {
    result_of("put all comb tree {u {l a {1 0 0 5 0 1 0 0 0 0 1 0 0 0 0 1}}"
              "  {u {l a} {l b {1 0 0 0 0 1 0 0 0 0 1 7 0 0 0 0.5}}}}; g other b");
    EXPECT_THAT(refusal_of("push all"), HasSubstr("a is used under different matrices"));
    EXPECT_EQ(result_of("xpush all; get all tree"), "u {l a_01} {u {l a} {l b_01}}");
    EXPECT_EQ(result_of("list [get a_01 V] [get b_01 V] [get b_01 A] [get b V]"),
              "{5 0 0} {0 0 14} {2 0 0} {0 0 0}");
    EXPECT_EQ(result_of("arced other/b matrix rarc xlate 1 0 0; push other; get b V"), "1 0 0");
}

TEST_F(Editing, inside_leaves_walls_of_the_given_thicknesses) {
    result_of("in box rpp 0 10 0 20 0 30; inside box hollow 1 2 3 4 5 6");
    EXPECT_EQ(result_of("bb -e hollow"), "min {2 3 5} max {9 16 24}\n");
    // The side slopes 3 in 4, so a wall of 1 takes 1.25 off each radius.
    result_of("in cone trc 0 0 0  0 0 8  10 4; inside cone core 2 2 1");
    EXPECT_EQ(result_of("bb -e core"), "min {-7.25 -7.25 2} max {7.25 7.25 6}\n");
    result_of("in tent arb5 0 0 0  8 0 0  8 8 0  0 8 0  4 4 3");
    EXPECT_EQ(result_of("inside tent even 0 1 1 1 1; get_type even"), "arb8");
    EXPECT_EQ(result_of("inside tent ridged 0 1 0 1 0; get_type ridged"), "arbn");
    EXPECT_THAT(refusal_of("inside a none 1"), HasSubstr("too thick"));
    refusal_of("inside box none 6 6 0 0 0 0");
}

TEST_F(Editing, a_primitive_edit_shows_at_once_but_counts_only_when_accepted) {
    result_of("in rod rcc 10 0 0  0 0 4  1; save " + folder / "a.g");
    EXPECT_EQ(result_of("sed rod; tra 1 2 3; rot 0 90 0; sca 2; get rod H"), "8 0 0");
    EXPECT_FALSE(editor.document.modified());
    EXPECT_EQ(result_of("reject; get rod V"), "10 0 0");

    result_of(
        "sed rod; keypoint 0 0 0; arot 0 0 1 90; press {Set H}; p 6; cp a e; p A,B,C,D 3; accept");
    EXPECT_EQ(result_of("bb -e rod"), "min {-3 7 0} max {3 13 6}\n");
    EXPECT_EQ(result_of("undo; list [get rod V] [exists e]"), "{10 0 0} 1");
    EXPECT_THAT(failure_of("sed rod; p H 0"), HasSubstr("no solid"));
    EXPECT_THAT(failure_of("sed a"), HasSubstr("under way"));
    EXPECT_THAT(failure_of("reject; translate 0 0 0"), HasSubstr("nothing is being edited"));
}

TEST_F(Editing, edits_move_in_the_world_whatever_the_matrices_above) {
    result_of("in s sph 1 0 0 1; g part s; g mid part; g all mid; draw all;"
              "putmat all/mid 0 -1 0 0  1 0 0 0  0 0 1 0  0 0 0 0.5");
    EXPECT_EQ(result_of("oed /all/mid part/s; keypoint"), "0 2 0");
    result_of("orot 0 0 30; orot 0 0 0; translate 5 6 7; oscale 3; accept");
    EXPECT_EQ(result_of("bb -e all"), "min {-1 0 1} max {11 12 13}\n");
    EXPECT_EQ(result_of("get s V"), "1 0 0");
    EXPECT_EQ(result_of("sed s; tra 6 0 0; accept; bb -m all"), "Mid Point: {11 6 7}\n");
    EXPECT_EQ(result_of("oed / all; tra 0 0 1; accept; bb -m all"), "Mid Point: {11 6 8}\n");
}

TEST_F(Editing, a_matrix_edit_moves_the_instance_that_the_path_names) {
    result_of("g pair a a; oed /pair a@1; tra 5 0 0; accept");
    EXPECT_EQ(result_of("get pair/a V"), "0 0 0");
    EXPECT_EQ(result_of("get pair/a@1 V"), "5 0 0");
}

TEST_F(Editing, mending_an_overlap_does_not_keep_an_edit_that_is_under_way) {
    result_of("r a.r u a; r b.r u b; g pair a.r b.r; sed c; tra 5 0 0");
    EXPECT_THAT(refusal_of("unoverlap pair/a.r pair/b.r"), HasSubstr("accept or reject it first"));
    EXPECT_EQ(result_of("reject; get c V"), "0 0 0");
}

TEST_F(Editing, search_combines_tests_and_gives_names_or_paths) {
    result_of("in w arb4 0 0 0 1 0 0 0 1 0 0 0 1; r x u a - w; r y u a; g all x y; hide d");
    EXPECT_EQ(result_of("join [search -type sph -not -name b]"), "a c");
    EXPECT_EQ(result_of("join [search all -type arb4 -or ( -type r -attr id>1000 )]"), "w y");
    EXPECT_EQ(result_of("join [search /all -name a]"), "/all/x/a /all/y/a");
    EXPECT_EQ(result_of("join [search . -path */x/* -bool -]"), "w");
    EXPECT_EQ(result_of("join [search / -maxdepth 0]"), "/all /b /c");
    EXPECT_THAT(failure_of("search -colour red"), HasSubstr("there is no test -colour"));
}

TEST_F(Editing, instances_that_multiply_are_searched_only_as_deep_as_asked) {
    result_of("g g0 a; for {set i 1} {$i <= 60} {incr i} { g g$i g[expr $i - 1] g[expr $i - 1] }");
    EXPECT_EQ(result_of("join [search /g60 -maxdepth 1]"), "/g60 /g60/g59 /g60/g59@1");
    EXPECT_EQ(result_of("join [search g2 -maxdepth 0 -or -name a]"), "a g2");
    EXPECT_EQ(result_of("join [search g2 -not -maxdepth 1]"), "a g0");
    EXPECT_THAT(failure_of("e b; e g60; d a"), HasSubstr("more places than the limit"));
}

TEST_F(Editing, numbers_that_would_overflow_reach_neither_the_model_nor_the_view) {
    result_of("g pair a a; putmat pair/a 1 0 0 1e308 0 1 0 0 0 0 1 0 0 0 0 1");
    EXPECT_THAT(refusal_of("shift 1e308 0 0 pair"), HasSubstr("too large"));
    EXPECT_THAT(refusal_of("shift 1e308 0 0 pair/a"), HasSubstr("too large"));
    EXPECT_THAT(refusal_of("classify b 1e308 0 0"), HasSubstr("too far away"));
    EXPECT_THAT(refusal_of("tra 1e308 0 0"), HasSubstr("too far away"));
    EXPECT_EQ(result_of("center"), "0 0 0");
    result_of("ae -i 0 0 1e308; ae -i 0 0 1e308");
    EXPECT_LT(std::abs(editor.view->twist), 360);
}

TEST_F(Editing, a_long_listing_marks_what_cannot_be_drawn) {
    open(ball("a") + "put b brep AAAA");
    EXPECT_THAT(result_of("ls -l"), testing::MatchesRegex("a +ell\nb +brep \\(not drawable\\)\n"));
}

TEST_F(Editing, tree_marks_what_is_missing_and_where_a_cycle_closes) {
    open("put x comb region yes tree {- {l gone} {l x}}");
    EXPECT_EQ(result_of("tree x"), "x/R\n\tu gone (missing)\n\t- x/R (cycle)\n");
}

TEST_F(Editing, facets_are_primitives_like_any_other) {
    result_of("in plate rpp 0 4 0 4 0 1; in hole rpp 1 2 1 2 0 1; r part u plate - hole;"
              "facetize part mesh; facetize -n solid part; facetize again solid mesh");
    EXPECT_EQ(result_of("llength [get mesh F]"), "32");
    EXPECT_EQ(result_of("llength [lsearch -all [get solid] F]"), "10");
    EXPECT_EQ(result_of("llength [get again F]"), "32");
    EXPECT_THAT(refusal_of("facetize part plate"), HasSubstr("already exists"));
    result_of("r nothing u hole - plate");
    EXPECT_THAT(refusal_of("facetize nothing new"), HasSubstr("empty"));
}

TEST_F(Editing, the_facet_limit_holds_for_each_command_that_evaluates) {
    result_of("in e sph 1 0 0 1; tol limit 10");
    for (const char* script : {"facetize a a.bot", "make_faceted a", "contact a e"})
        EXPECT_THAT(refusal_of(script), HasSubstr("limit")) << script;
}

TEST_F(Editing, keep_and_dbconcat_carry_trees_between_files) {
    result_of("r x u a - b; title Kept; keep " + folder / "x.g" + " x; title Mine");
    result_of("dbconcat " + folder / "x.g" + "; dbconcat -s -t " + folder / "x.g" + " .2");
    EXPECT_EQ(names(), "1_a 1_b 1_x a a.2 b b.2 c d x x.2");
    EXPECT_EQ(result_of("list [get 1_x tree] [title]"), "{- {l 1_a} {l 1_b}} Kept");

    result_of("put waiting comb tree {l future}");
    const std::string other = folder.write("other.asc", "put future comb tree {l waiting}");
    EXPECT_THAT(refusal_of("dbconcat " + other), HasSubstr("contain itself"));
}

TEST_F(Editing, opendb_saves_what_it_leaves_and_never_drops_work_unasked) {
    EXPECT_THAT(refusal_of("opendb " + folder / "new.g y"), HasSubstr("unsaved"));
    result_of("save " + folder / "old.g" + "; kill a; opendb " + folder / "new.g y");
    EXPECT_EQ(names(), "");
    EXPECT_EQ(read_database(folder / "old.g").database.size(), 4);
}

TEST_F(Editing, recover_takes_up_abandoned_work_as_one_step) {
    result_of("save " + folder / "a.g");
    try {
        Document crashing;
        crashing.keep_journal_in(folder / "journals");
        crashing.open(database(), folder / "a.g");
        crashing.edit("kill", [](Database& edited) { edited.erase("a"); });
        throw Error("crash");
    } catch (const Error&) {
        editor.document.keep_journal_in(folder / "journals");
    }
    EXPECT_EQ(result_of("recover"), "1 " + folder / "a.g\n");
    EXPECT_EQ(result_of("recover 1; recover"), "");
    EXPECT_EQ(names(), "b c d");
    EXPECT_EQ(result_of("undo; exists a"), "1");
}

TEST_F(Editing, a_script_in_any_encoding_can_be_one_step_whole_or_not_at_all) {
    std::string utf16 = "\xFE\xFF";
    for (const char c : std::string("kill $n\r\ncp b \xE9\r\nreturn done\r\nkill b"))
        utf16 += {'\0', c};
    const std::string source = "source " + folder.write("script.tcl", utf16);
    EXPECT_EQ(result_of("proc f {n} { transaction {" + source + "} }; f a"), "done");
    EXPECT_EQ(names(), "b c d é");
    EXPECT_THAT(refusal_of("transaction {kill b; mv c d}"), HasSubstr("d already exists"));
    result_of("undo");
    EXPECT_EQ(names(), "a b c d");
}

TEST_F(Editing, random_commands_undo_and_redo_through_identical_databases) {
    // Each ? becomes a name and each # a number.
    const std::array forms{"in ? sph # # # #",
                           "in ? rpp 0 # 0 # 0 #",
                           "make ? tgc",
                           "r ? u ? - ?",
                           "g ? ? ?",
                           "c ? (? u ?) + ?",
                           "comb -r ? + ?",
                           "i ? ? -",
                           "cp ? ?",
                           "clone -t # 0 0 ?",
                           "mirror ? ? y",
                           "inside ? ? 0.#",
                           "adjust ? V {# # #}",
                           "rm ? ?",
                           "mv ? ?",
                           "mvall ? ?",
                           "kill ?",
                           "killall ?",
                           "killtree ?",
                           "push ?",
                           "xpush ?",
                           "arced ?/? matrix lmul rot # # #",
                           "hide ?",
                           "mater ? plastic # # # 1",
                           "attr set ? k #",
                           "title #",
                           "units #mm",
                           "color 1 # # # #",
                           "reject; sed ?; tra # # #; sca 1.#; accept",
                           "reject; oed /? ?; orot # # #; accept",
                           "transaction {kill ?; g ? ?}"};
    std::mt19937 random(7);
    for (int round = 0; round < 12; ++round) {
        open(ball("a") + ball("b") + "put c comb tree {u {l a} {l d}}\nput d comb tree {l c}");
        std::vector<std::string> states{bytes_of(database())};
        for (int step = 0; step < 250; ++step) {
            std::string script;
            for (const char c : std::string_view(forms[random() % forms.size()]))
                script += c == '?'   ? char('a' + random() % 8)
                          : c == '#' ? char('0' + random() % 10)
                                     : c;
            const bool ok = interpreter.run(script).ok;
            result_of("reject");
            const std::size_t steps = editor.document.history().done().size();
            if (ok && steps == states.size()) states.push_back(bytes_of(database()));
            ASSERT_EQ(steps + 1, states.size()) << script;
            ASSERT_EQ(bytes_of(database()), states.back()) << script;
        }
        ASSERT_GT(states.size(), 40);
        EXPECT_EQ(bytes_of(database_of(states.back())), states.back());
        for (std::size_t step = states.size() - 1; step-- > 0;) {
            result_of("undo");
            ASSERT_EQ(bytes_of(database()), states[step]);
        }
        result_of(fmt::format("redo {}", states.size() - 1));
        ASSERT_EQ(bytes_of(database()), states.back());
    }
}

TEST_F(Editing, no_command_crashes_or_half_acts_on_nonsense) {
    const std::array words{"a",   "all",    "all/a", "/", "",  "-f",  "-n",    "-m",
                           "-d",  "u",      "(",     "0", "1", "-1",  "1e308", "{",
                           "set", "matrix", "*",     "x", ".", "del", "-type"};
    std::mt19937 random(8);
    for (const CommandGroup& group : {create_commands(), change_commands(), property_commands(),
                                      edit_state_commands(), query_commands()})
        for (const Command& command : group.commands)
            for (int round = 0; round < 100; ++round) {
                open(ball("a") + "put all comb tree {l a}");
                if (round % 3 == 0) result_of(round % 2 ? "sed a" : "oed /all a");
                std::vector<std::string> call{std::string(command.name)};
                for (auto count = random() % 6; count-- > 0;)
                    call.emplace_back(words[random() % words.size()]);
                const bool ok = interpreter.run_words(call).ok;
                ASSERT_TRUE(ok || !editor.document.modified()) << join_list(call);
            }
}

TEST_F(Editing, the_manual_says_what_help_says) {
    EXPECT_TRUE(read_file(MORTISE_DOCS "/commands.md") == result_of("help -markdown"))
        << "run: build/mortise -c /tmp/empty.g help -markdown > docs/commands.md";
}

} // namespace
} // namespace mortise
