#include "io/fixtures.h"
#include "io/v4_samples.h"
#include "mortise/math/byte_text.h"
#include "mortise/math/bytes.h"
#include "mortise/model/globals.h"
#include "mortise/model/hierarchy.h"
#include "mortise/model/scene.h"

#include <random>

namespace mortise {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

/// A group g of a and b, by hand from the format's description.
const std::string group_record =
    from_hex("76 20 00 20 01 1f 04  02 67 00  0c 00 00 02 06 00 01 61 00 ff 62 00 ff"
             "00 00 00 00 00 00 00 00 35");
const std::string minimal_group_record =
    from_hex("76 20 00 20 01 1f 03  02 67 00  0c 00 00 02 06 00 01 61 00 ff 62 00 ff  35");

LoadedDatabase parse_v5(const std::string& records) {
    return parse_database(std::string(v5_header) + records, "test.g");
}

TEST(V5, a_group_reads_and_writes_as_the_format_says) {
    const Database database = parse_v5(group_record).database;
    EXPECT_EQ(tree_of(database, "g"), "u {l a} {l b}");
    EXPECT_EQ(encode_object(*database.at("g")), group_record);
    EXPECT_EQ(encode_object(*Object::make("g", Body::of(parse_tree("u {l a} {l b}")))),
              minimal_group_record);
}

TEST(V5, free_space_and_further_headers_are_skipped_and_duplicates_renamed) {
    const std::string free_space = from_hex("76 02 00 00 00 00 02 ab ab ab ab ab ab ab ab 35");
    const LoadedDatabase loaded =
        parse_v5(group_record + free_space + std::string(v5_header) + group_record);
    EXPECT_THAT(tops(loaded.database), ElementsAre("A_g", "g"));
    EXPECT_THAT(loaded.warnings, ElementsAre(HasSubstr("has become A_g")));
}

TEST(V5, a_new_colour_or_name_keeps_the_stored_body) {
    // Wider counts than are needed, and a union that is spelled out and leans right.
    const std::string body =
        from_hex("01 0000 0003 000c 0005 0003 6100ffff 6200ffff 6300ffff 0101010202");
    const ObjectPtr original =
        Object::make("g", decode_body(combination_code, SharedBytes::of(body)));
    const ObjectPtr changed = adjusted(*original, {{"rgb", "1 2 3"}})->with_name("h");
    const Database again = parse_v5(encode_object(*changed)).database;
    EXPECT_EQ(again.at("h")->body().stored.bytes, body);
    EXPECT_EQ(tree_of(again, "h"), "u {l a} {u {l b} {l c}}");
}

TEST(V5, every_width_of_count_survives) {
    for (const int count : {0, 1, 40, 130, 300, 20'000}) {
        std::vector<ListedMember> list;
        list.reserve(count);
        for (int index = 0; index < count; ++index)
            list.push_back({index % 3 ? Token::subtract : Token::unite,
                            {"m", Mat4::Identity() * (index % 5 + 1)}});
        const ObjectPtr object =
            Object::make(std::string(count + 1, 'n'), Body::of(from_list(list)),
                         Attributes({{"k", std::string(9 * count, 'v')}}), true);
        const ObjectPtr again = parse_v5(encode_object(*object)).database.at(object->name());
        EXPECT_TRUE(*again->combination() == *object->combination()) << count;
        EXPECT_EQ(again->attributes(), object->attributes());
        EXPECT_TRUE(again->hidden());
    }
}

TEST(V5, damaged_and_unknown_objects_are_kept_and_spoil_nothing_else) {
    const auto raw = [](const std::string& name, TypeCode code) {
        return encode_object(*Object::make(name, {.code = code, .stored = SharedBytes::of("xyz")}));
    };
    const std::string records = raw("a", *geometry_code("ell")) + raw("b", {1, 200}) + group_record;
    const LoadedDatabase loaded = parse_v5(records);
    EXPECT_THAT(loaded.warnings, ElementsAre(HasSubstr("test.g: a is kept, but cannot be read")));
    EXPECT_THAT(loaded.database.at("b")->why_not_drawable(), HasSubstr("type 1/200"));
    EXPECT_EQ(bytes_of(loaded.database), std::string(v5_header) + records);
    EXPECT_EQ(expand(loaded.database, std::vector<std::string>{"g"}).warnings.size(), 2);
}

TEST(V5, a_file_cut_anywhere_within_an_object_is_called_truncated) {
    for (std::size_t size = 1; size < group_record.size(); ++size)
        EXPECT_THAT(error_of([&] { parse_v5(group_record.substr(0, size)); }),
                    HasSubstr("test.g: byte 8: the file is truncated"));
}

TEST(V4, records_mean_what_the_format_says) {
    const LoadedDatabase loaded = parse_database(v4_sample(false), "old.g");
    const Database& database = loaded.database;
    EXPECT_EQ(loaded.format, DatabaseFormat::v4);
    EXPECT_EQ(title(database), "Old");
    EXPECT_EQ(millimetres_per_unit(database), 25.4);
    EXPECT_THAT(colour_table(database), ElementsAre(ColourRange{1, 999, {7, 7, 7}}));
    EXPECT_EQ(words_of(database, "ring"), "tor V {1 2 3} H {0 0 1} r_a 9 r_h 2");
    EXPECT_THAT(words_of(database, "sixteen_letters_"), HasSubstr("V1 {1 1 1} V2 {3 1 1}"));
    EXPECT_THAT(words_of(database, "tube"), HasSubstr("V1 {0 0 50} I1 1 O1 2 R1 9"));
    EXPECT_THAT(words_of(database, "rod"), HasSubstr("T 0.5 R 2"));
    EXPECT_EQ(words_of(database, "part"),
              "comb region yes id 300 los 100 GIFTmater 5 rgb {2 3 4} shader {plastic {sh 8}} "
              "tree {l ring {1 0 0 7 0 1 0 0 0 0 1 0 0 0 0 1}}");
    EXPECT_EQ(ByteReader(database.at("skin")->body().stored.bytes.substr(32)).vec(), Vec3(1, 1, 5));
    EXPECT_EQ(to_hex(database.at("sheet")->body().stored.bytes.substr(0, 8)), "0000000400000002");
}

TEST(V4, both_byte_orders_and_the_text_form_give_the_same_database) {
    const std::string expected = bytes_of(database_of(v4_sample(false)));
    EXPECT_EQ(bytes_of(database_of(v4_sample(true))), expected);
    EXPECT_EQ(bytes_of(database_of(record_text_sample)), expected);
}

TEST(V4, meshes_sketches_and_planes_agree_between_binary_and_text) {
    const LoadedDatabase binary = parse_database(v4_portable_sample(), "old.g");
    EXPECT_THAT(binary.warnings, ElementsAre());
    EXPECT_EQ(bytes_of(binary.database), bytes_of(database_of(portable_record_text_sample)));
}

TEST(V4, a_count_beyond_the_file_is_refused) {
    V4File file(false);
    file.record('w', 0, "tube").counts(18, {INT32_MAX, 0});
    EXPECT_THAT(error_of([&] { database_of(file.bytes()); }), HasSubstr("byte 128: "));
    EXPECT_THAT(error_of([] { database_of(v4_sample(true).substr(0, 200)); }),
                HasSubstr("truncated"));
}

TEST(AnyFormat, a_mangled_file_opens_and_expands_or_gives_an_error) {
    const std::string tcl =
        ball("a") + "put g comb tree {- {l a} {l a {1 0 0 1 0 1 0 0 0 0 1 0 0 0 0 1}}}";
    std::mt19937 random(4);
    for (const std::string& sample :
         {bytes_of(database_of(v4_sample(false))), v4_sample(false), {record_text_sample}, tcl}) {
        int opened = 0;
        for (int round = 0; round < 1500; ++round) {
            std::string mangled = sample;
            for (int change = 0; change <= round % 3; ++change)
                mangled[random() % mangled.size()] = char(random() % 2 ? random() : random() % 8);
            opened += "no error" == error_of([&] {
                          const Database database = database_of(mangled);
                          expand(database, default_objects(database));
                      });
        }
        EXPECT_GT(opened, 0);
        EXPECT_LT(opened, 1500);
    }
}

} // namespace
} // namespace mortise
