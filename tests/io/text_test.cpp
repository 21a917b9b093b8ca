#include "io/fixtures.h"
#include "mortise/io/text.h"
#include "mortise/math/byte_text.h"
#include "mortise/model/globals.h"

#include <random>

namespace mortise {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

std::string replaced(std::string text, std::string_view old, std::string_view with) {
    for (std::size_t at = 0; (at = text.find(old, at)) != std::string::npos; at += with.size())
        text.replace(at, old.size(), with);
    return text;
}

std::string utf16(std::string_view latin1, bool big_endian) {
    std::string bytes;
    for (const char c : latin1) bytes += big_endian ? std::string{'\0', c} : std::string{c, '\0'};
    return bytes;
}

TEST(Text, both_dialects_read_the_same_however_they_were_saved) {
    const std::string tcl = "title {A café}\nunits in\n" + ball("é") + "put g comb tree {l é}\n";
    const std::string records = "I 4 v4\nA café\nC Y é 1 0 0 0 0 0 0 0 0 0 1 1\nglass\nri=1.5\n"
                                "M u x 1 0 0 0 0 1 0 0 0 0 1 0 0 0 0 1 0\n";
    for (const std::string& clean : {tcl, records}) {
        EXPECT_EQ(title(database_of(clean)), "A café");
        const std::string latin1 = replaced(clean, "é", "\xE9");
        for (const std::string& variant :
             {"\xEF\xBB\xBF" + clean, latin1, "\xFF\xFE" + utf16(latin1, false),
              "\xFE\xFF" + utf16(latin1, true), utf16(latin1, false), utf16(latin1, true),
              replaced(clean, "\n", "\r\n"), replaced(clean, "\n", "\r"),
              '\n' + replaced(clean, "\n", "\n\n"), replaced(clean, "\n", " \t\n"),
              clean.substr(0, clean.size() - 1), "# note\n" + clean})
            EXPECT_EQ(bytes_of(database_of(variant)), bytes_of(database_of(clean))) << variant;
    }
}

TEST(Text, windows_1252_differs_from_latin_1_and_utf16_has_pairs) {
    EXPECT_EQ(decode_text("\x80 \x93x\x94"), "€ “x”");
    EXPECT_EQ(decode_text("\xFF\xFE\x3D\xD8\x29\xDD"), "🔩");
    EXPECT_THROW(decode_text("\xFF\xFEx"), Error);
}

TEST(Text, bytes_spell_as_the_standards_say) {
    EXPECT_EQ(to_base64("fooba"), "Zm9vYmE=");
    EXPECT_EQ(from_base64("Zm9v\nYg=="), "foob");
    EXPECT_EQ(from_hex("4A 4b"), "JK");
    EXPECT_THROW(from_hex("4"), Error);
    EXPECT_THROW(from_hex("4g"), Error);
}

TEST(RecordText, an_empty_title_does_not_swallow_a_record) {
    const Database database = database_of("I 1 v4\n\nC N g -1 0 0 0 0 0 0 0 0 0\n");
    EXPECT_EQ(title(database), "");
    EXPECT_EQ(words_of(database, "g"), "comb region no tree {}");
}

TEST(Names, that_only_look_like_utf8_are_taken_as_windows_1252) {
    EXPECT_EQ(as_utf8("\xE0\x80\xA9"), "à€©");
    EXPECT_EQ(as_utf8("\xED\xA9\xA9"), "í©©");
    EXPECT_EQ(as_utf8("\xF4\xA9\xA9\xA9"), "ô©©©");
    EXPECT_EQ(as_utf8("한😀"), "한😀");
}

TEST(RecordText, stacked_shaders_become_nested_lists) {
    const Database database = database_of(
        "I 1 v4\nt\nC Y r 1 0 0 0 0 0 0 0 0 0 1 1 1\nstack\nchecker; texture file=\"a b\" w=8\n");
    const Properties properties = properties_of(database.at("r")->attributes());
    EXPECT_EQ(properties.shader, "stack {checker {texture {file {a b} w 8}}}");
    EXPECT_TRUE(properties.inherit);
}

TEST(RecordText, faults_give_their_line) {
    EXPECT_EQ(error_of([] { database_of("I 1 v4\nt\nS 19 a 0 1 2"); }),
              "test.asc: line 3: the file is truncated within a record");
    EXPECT_EQ(error_of([] { database_of("I 1 v4\nt\n\nS 19 a 0 1,5 2\n\n"); }),
              "test.asc: line 4: \"1,5\" is not a number");
}

TEST(TclText, follows_tcls_quoting_and_substitutes_nothing) {
    const Database database = database_of(R"(units mm
        # a comment \
        that goes on
        title "$x \[a\] [b]"; put a\ b comb \
            tree {+ {l {c d}} {l e\}}}
        attr set {a b} note {two
lines} more x
        attr append {a b} more y; attr rm {a b} absent; attr show {a b}; attr set _GLOBAL
    )");
    EXPECT_EQ(title(database), "$x [a] [b]");
    EXPECT_THAT(database.at("a b")->combination()->members,
                ElementsAre(Member("c d"), Member("e}")));
    EXPECT_EQ(database.at("a b")->attributes(),
              Attributes({{"note", "two\nlines"}, {"more", "xy"}}));
}

TEST(TclText, a_command_that_is_not_data_is_refused_and_not_run) {
    const ScratchFolder folder;
    EXPECT_THAT(error_of([&] { database_of("title x\nexec touch " + folder / "made"); }),
                HasSubstr("test.asc: line 2: \"exec\" is not allowed"));
    EXPECT_THAT(error_of([] { database_of("title x\n\nwhile 1 {}"); }), HasSubstr("line 3"));
    EXPECT_THAT(folder.names(), ElementsAre());
}

TEST(TclText, truncation_is_named) {
    for (const char* text : {"put a ell V {0 0", "title \"abc", "put a ell V {0 0 0} A", "put a"})
        EXPECT_THAT(error_of([&] { database_of(text); }), HasSubstr("truncated")) << text;
}

TEST(TclText, a_put_that_is_not_understood_survives_both_formats) {
    const LoadedDatabase loaded =
        parse_database("put p gizmo size {1 2}\nput q ell V {1 2}\n" + ball("a"), "in.asc");
    EXPECT_THAT(loaded.warnings, ElementsAre(HasSubstr("line 1: there is no type gizmo"),
                                             HasSubstr("line 2: key V")));
    const ScratchFolder folder;
    write_database(database_of(bytes_of(loaded.database)), folder / "out.asc");
    EXPECT_THAT(read_file(folder / "out.asc"),
                HasSubstr("put p gizmo size {1 2}\nput q ell V {1 2}\n"));
}

TEST(TclText, any_names_numbers_and_types_survive_a_round_trip) {
    std::mt19937 random(5);
    const auto awkward = [&] {
        const std::array pieces{"a",  " ", "{", "}",  "\\", "$", "[",
                                "\"", ";", "#", "\n", "\r", "é", "零"};
        std::string text;
        for (auto length = 1 + random() % 5; length-- > 0;)
            text += pieces[random() % pieces.size()];
        return text;
    };
    Database database = new_database();
    set_title(database, awkward());
    set_millimetres_per_unit(database, 12.5);
    add_colour_range(database, {1, 2, {3, 4, 5}});
    for (int count = 0; count < 500; ++count) {
        const Mat4 matrix = Mat4::Identity() * (1.0 / double(1 + random() % 3));
        const std::vector<ListedMember> list{{Token::unite, awkward()},
                                             {Token::subtract, {awkward(), matrix}}};
        database.put(Object::make(awkward(), Body::of(from_list(list)),
                                  Attributes({{awkward(), awkward()}}), count % 7 == 0));
    }
    const SharedBytes bytes = SharedBytes::of(std::string(100, '\xF0'));
    database.put(Object::make("array", {.code = {array_family, 4}, .stored = bytes}));
    database.put(Object::make("joint", {.code = *geometry_code("joint"), .stored = bytes}));

    const ScratchFolder folder;
    EXPECT_THAT(write_database(database, folder / "out.ASC"),
                ElementsAre(HasSubstr("joint (joint) has no text form")));
    const LoadedDatabase again = read_database(folder / "out.ASC");
    EXPECT_EQ(again.format, DatabaseFormat::tcl_text);
    for (const ObjectPtr& object : database.objects())
        ASSERT_EQ(encode_object(*again.database.at(object->name())), encode_object(*object));
}

TEST(TreeText, malformed_trees_say_what_they_lack) {
    for (const char* text : {"u {l a}", "u {l a} {l b} {l c}", "q {l a} {l b}", "l", "u {l a} {}"})
        EXPECT_THAT(error_of([&] { parse_tree(text); }), HasSubstr("the tree")) << text;
    EXPECT_THAT(error_of([] { parse_tree("l a {1 2}"); }), HasSubstr("2 numbers instead of 16"));
    EXPECT_EQ(format_tree(parse_tree("^ {! {l a}} {x {l b} {l c}}")),
              "^ {! {l a}} {n {l b} {l c}}");
}

} // namespace
} // namespace mortise
