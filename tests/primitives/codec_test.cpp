// Bytes, text and arguments, for all types alike.

#include "mortise/math/bytes.h"
#include "mortise/math/text.h"
#include "mortise/primitives/forms.h"
#include "mortise/primitives/registry.h"
#include "support.h"

#include <set>

namespace mortise {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

TEST(Registry, finds_every_type_by_name_and_by_number) {
    std::set<const PrimitiveType*> sampled;
    for (const PrimitivePtr& each : sample_primitives()) sampled.insert(&each->type());
    for (const PrimitiveType* type : primitive_types()) {
        EXPECT_EQ(find_primitive_type(type->name), type);
        EXPECT_EQ(find_primitive_type(type->minor_type), type);
        EXPECT_TRUE(sampled.contains(type)) << type->name;
    }
    EXPECT_EQ(find_primitive_type("comb"), nullptr);
}

TEST(Codec, round_trips_are_exact) {
    for (const PrimitivePtr& each : sample_primitives()) {
        SCOPED_TRACE(each->type().name);
        const std::string body = to_body(*each);
        EXPECT_EQ(to_body(*primitive_from_body(each->type(), body)), body);
        const PrimitivePtr from_text = primitive_from_settings(each->type(), to_settings(*each));
        EXPECT_EQ(from_text->values(), each->values());
        EXPECT_EQ(from_text->hash(), each->hash());
    }
}

std::string doubles(std::initializer_list<double> numbers) {
    ByteWriter bytes;
    for (const double number : numbers) bytes.f64(number);
    return bytes.take();
}

TEST(Codec, lays_bodies_out_as_the_format_has_them) {
    using namespace std::string_literals;
    EXPECT_EQ(to_body(*put("half N {0 0 1} d -2")).substr(16),
              "\x3f\xf0\0\0\0\0\0\0\xc0\0\0\0\0\0\0\0"s);
    EXPECT_EQ(to_body(*put("cline V {1 2 3} H {4 5 6} R 7 T 8")),
              doubles({8, 7, 1, 2, 3, 4, 5, 6}));
    EXPECT_EQ(to_body(*in("eto 1 2 3  0 0 1  9  4 5 6  7")),
              doubles({1, 2, 3, 0, 0, 1, 4, 5, 6, 9, 7}));
    EXPECT_EQ(to_body(*put("pipe V0 {1 2 3} O0 5 I0 4 R0 6")),
              "\0\0\0\1"s + doubles({1, 2, 3, 4, 5, 6}));
    EXPECT_EQ(to_body(*put("metaball method 2 thresh 9 PL {{1 2 3 4 5}}")),
              "\0\0\0\1\0\0\0\2"s + doubles({9, 1, 2, 3, 4, 5}));
    EXPECT_EQ(to_body(*put("hyp")).size(), 96);
    EXPECT_EQ(to_body(*put("bot mode plate orient lh")), "\0\0\0\0\0\0\0\0\3\3\0"s + "00" + '\0');
}

TEST(Codec, reads_a_vol_whose_text_was_cut_short) {
    const PrimitivePtr solid = primitive_from_body(
        *find_primitive_type("vol"),
        R"(file="a b.bw" w=2 n=3 d=4 lo=5 size=1,2,3 mat=1,0,0,7,0,1,0,0,0,0,1,0,0,0,0,)");
    EXPECT_EQ(solid->values(), put("vol name {a b.bw} w 2 n 3 d 4 lo 5 hi 255 size {1 2 3} mat {1 "
                                   "0 0 7 0 1 0 0 0 0 1 0 0 0 0 1}")
                                   ->values());
}

TEST(Codec, fills_lists_from_plain_numbers) {
    const std::vector<double> numbers{1, 2, 3, 4, 5, 6, 7, 8};
    EXPECT_EQ(primitive_from_numbers(*find_primitive_type("arbn"), numbers)->hash(),
              put("arbn P0 {1 2 3 4} P1 {5 6 7 8}")->hash());
    EXPECT_EQ(primitive_from_numbers(*find_primitive_type("half"), numbers)->hash(),
              put("half N {1 2 3} d 4")->hash());
    EXPECT_EQ(primitive_from_numbers(*find_primitive_type("ars"), numbers)->hash(),
              put("ars NC 1 PPC 2 C0 {{3 4 5} {6 7 8}}")->hash());
    EXPECT_THAT(error_of([&] { primitive_from_numbers(*find_primitive_type("ell"), numbers); }),
                HasSubstr("end before B"));
}

TEST(Codec, says_what_is_wrong_with_a_setting) {
    const std::pair<const char*, const char*> cases[] = {
        {"tor r_a 1,5", "key r_a: \"1,5\" is not a number"},
        {"tor r_a nan", "not a number"},
        {"tor V {1 2}", "key V: it has 2 numbers instead of 3"},
        {"tor radius 1", "only the keys V H r_a r_h"},
        {"tor V", "key V has no value"},
        {"pipe V4000000000 {0 0 0}", "before it are missing"},
        {"bot mode thick", "not one of surf volume"},
        {"bot F {{0 1 -2}}", "whole number"},
        {"ars NC 4000000000 PPC 4000000000", "curve C0 needs"},
        {"nmg F {{0 1 2}}", "uses vertex 2"},
        {"sketch SL {{line S 0}}", "needs the key E"}};
    for (const auto& each : cases)
        EXPECT_THAT(error_of([&] { put(each.first); }), HasSubstr(each.second));
}

TEST(Codec, refuses_a_body_that_is_cut_short) {
    for (const PrimitivePtr& each : sample_primitives()) {
        // Their bodies are text, whose last keys can be left out.
        if (each->type().name == "ebm" || each->type().name == "vol") continue;
        const std::string body = to_body(*each);
        for (const std::size_t size : {std::size_t{0}, body.size() / 2, body.size() - 1})
            EXPECT_THROW(primitive_from_body(each->type(), body.substr(0, size)), Error)
                << each->type().name;
    }
    EXPECT_EQ(
        error_of([] { primitive_from_body(*find_primitive_type("half"), std::string(40, '\0')); }),
        "the body of a half has 32 bytes, not 40");
}

TEST(Codec, makes_of_a_damaged_body_an_error_or_a_sound_primitive) {
    std::mt19937 random(2);
    for (const PrimitivePtr& each : sample_primitives())
        for (int i = 0; i < (each->type().name == "metaball" ? 10 : 60); ++i) {
            SCOPED_TRACE(std::string(each->type().name) + " " + std::to_string(i));
            std::string body = to_body(*each);
            body[random() % body.size()] = static_cast<char>(random());
            error_of([&] {
                const PrimitivePtr damaged = primitive_from_body(each->type(), body);
                EXPECT_EQ(primitive_from_settings(each->type(), to_settings(*damaged))->type().name,
                          each->type().name);
                if (!damaged->problem({}).empty()) return;
                EXPECT_FALSE(damaged->bounds().empty());
                EXPECT_FALSE(damaged->wireframe().empty());
                if (!std::holds_alternative<Polytope>(damaged->shape({}))) checked_volume(*damaged);
            });
        }
}

TEST(Codec, describes_in_working_units) {
    EXPECT_EQ(describe(*in("part 1 0 0  0 3 4  2 .5", 25.4), 25.4),
              "particle (part)\n"
              "    V, centre of the base: (1, 0, 0)\n"
              "    H, height: (0, 3, 4) length 5\n"
              "    r_v, radius at the base: 2\n"
              "    r_h, radius at the top: 0.5\n");
}

TEST(Forms, store_what_mged_stores) {
    const std::pair<const char*, const char*> cases[] = {
        {"rpp 0 1 2 3 4 5", "arb8 V1 {2 4 8} V2 {2 6 8} V3 {2 6 10} V4 {2 4 10} V5 {0 4 8} V6 {0 6 "
                            "8} V7 {0 6 10} V8 {0 4 10}"},
        {"half 0 0 5 3", "half N {0 0 1} d 6"},
        {"rcc 0 0 0  0 0 4  1", "tgc H {0 0 8} A {0 -2 0} B {2 0 0} C {0 -2 0} D {2 0 0}"},
        {"tec 0 0 0  0 0 4  2 0 0  0 1 0  2",
         "tgc H {0 0 8} A {4 0 0} B {0 2 0} C {2 0 0} D {0 1 0}"},
        {"ellg 0 0 -3  0 0 3  10", "ell A {0 0 10} B {0 -8 0} C {8 0 0}"},
        {"ehy 0 0 0  0 0 4  3 0 0  2 1", "ehy H {0 0 8} A {1 0 0} r_1 6 r_2 4 c 2"},
        {"hyp 0 0 0  0 0 4  3 0 0  2 .5", "hyp H {0 0 8} A {6 0 0} b 4 bnr .5"},
        {"bot 1 2 3 1  1 2 3  0 0 0  0 0 0  0 1  1 2",
         "bot mode plate V {{2 4 6}} F {{0 0 0} {0 0 0}} T {2 4} fm 2"}};
    for (const auto& [form, stored] : cases)
        EXPECT_EQ(in(form, 2)->values(), put(stored)->values()) << form;
}

TEST(Forms, prompt_for_what_is_missing_and_refuse_what_is_wrong) {
    EXPECT_EQ(error_of([] { in("trc"); }), "X, Y, Z of the centre of the base");
    EXPECT_EQ(error_of([] { in("trc 0 0 0 1"); }), "Y, Z of the height");
    EXPECT_EQ(error_of([] { in("pipe 4000000000 0 0 0 1"); }), "the outer diameter at point 0");
    EXPECT_EQ(error_of([] { in("sph 0 0 0 big"); }), "the radius: \"big\" is not a number");
    EXPECT_EQ(error_of([] { in("sph 0 0 0 -1"); }), "the radius must be more than zero");
    EXPECT_THAT(error_of([] { in("sph 0 0 0 1 2"); }), HasSubstr("sph takes V r"));
}

TEST(Forms, have_examples_of_about_the_size_asked_for) {
    for (const std::string_view name : example_names()) {
        const PrimitivePtr example = make_example(name, {100, 0, 0}, 10);
        ASSERT_EQ(example->problem({}), "") << name;
        if (name == "half" || name == "grip") continue;
        EXPECT_NEAR(example->bounds().diagonal(), 14, 4.5) << name;
        EXPECT_TRUE(example->bounds().contains({100, 0, 0})) << name;
        EXPECT_TRUE(example->bounds().grown(1).contains(example->keypoint())) << name;
    }
}

TEST(Text, numbers_survive_exactly) {
    std::mt19937_64 random(3);
    for (int i = 0; i < 2000; ++i)
        if (const auto number = std::bit_cast<double>(random()); std::isfinite(number)) {
            ASSERT_EQ(parse_number(format_number(number)), number);
        }
    EXPECT_EQ(format_number(100000), "100000");
    EXPECT_EQ(parse_number(" +.5e1\n"), 5);
    EXPECT_EQ(parse_number("1e-400"), 0);
    for (const char* text : {"", "1 2", "1e999", "inf", "+-1", "1mm"})
        EXPECT_FALSE(parse_number(text)) << text;
}

TEST(Text, lists_split_as_in_tcl) {
    EXPECT_THAT(split_list(R"( a {b {c \}} d} "e \"f" {} g\ \x41\101\u00e9\n )"),
                ElementsAre("a", R"(b {c \}} d)", "e \"f", "", "g AA\xc3\xa9\n"));
    for (const char* text : {"{a", "\"a", "{a}b"}) EXPECT_THROW(split_list(text), Error);
}

TEST(Text, any_words_survive_a_list) {
    constexpr std::string_view letters = "a {}\\\"$[];#\n\r\t7x";
    std::mt19937 random(4);
    for (int i = 0; i < 2000; ++i) {
        std::vector<std::string> words(3);
        for (std::string& word : words)
            while (random() % 5 != 0) word += letters[random() % letters.size()];
        ASSERT_EQ(split_list(join_list(words)), words);
    }
}

} // namespace
} // namespace mortise
