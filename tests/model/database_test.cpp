#include "io/fixtures.h"
#include "mortise/model/globals.h"
#include "mortise/model/hierarchy.h"

#include <map>
#include <random>

namespace mortise {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using Reference = std::map<std::string, ObjectPtr>;

TEST(Database, snapshots_and_their_differences_agree_with_copies_of_a_map) {
    std::mt19937 random(1);
    std::vector<std::pair<Database, Reference>> versions(1);
    for (int step = 0; step < 1500; ++step) {
        auto [database, reference] = versions.back();
        const std::string name = std::to_string(random() % 200);
        if (random() % 3 == 0) {
            database.erase(name);
            reference.erase(name);
        } else {
            database.put(reference[name] = Object::make(name, {}));
        }
        versions.emplace_back(database, reference);
    }
    for (const auto& [database, reference] : versions) {
        std::vector<ObjectPtr> expected;
        for (const auto& [name, object] : reference) expected.push_back(object);
        ASSERT_EQ(database.objects(), expected);
        ASSERT_EQ(database.size(), expected.size());

        std::ranges::shuffle(expected, random);
        ASSERT_TRUE(Database(expected).changes_since(database).empty());

        auto [other, patched] = versions[random() % versions.size()];
        for (const Change& change : database.changes_since(other)) {
            ASSERT_NE(change.before, change.after);
            ASSERT_EQ(change.before, other.find(change.name()));
            patched[change.name()] = change.after;
            if (!change.after) patched.erase(change.name());
        }
        ASSERT_EQ(patched, reference);
    }
}

TEST(SharedVector, copies_that_grow_apart_keep_their_own_items) {
    SharedVector<int> trunk;
    for (int item : {1, 2}) trunk.push_back(item);
    SharedVector<int> first = trunk;
    SharedVector<int> second = trunk;
    first.push_back(3);
    second.push_back(4);
    EXPECT_THAT(trunk, ElementsAre(1, 2));
    EXPECT_THAT(first, ElementsAre(1, 2, 3));
    EXPECT_THAT(second, ElementsAre(1, 2, 4));
    EXPECT_EQ(first.begin(), trunk.begin());
}

std::vector<ListedMember> list_of(std::string_view text) {
    std::vector<ListedMember> list;
    for (; !text.empty(); text.remove_prefix(2))
        list.push_back({text[0] == 'u'   ? Token::unite
                        : text[0] == '-' ? Token::subtract
                                         : Token::intersect,
                        std::string(1, text[1])});
    return list;
}

TEST(Combination, in_a_flat_list_union_binds_least) {
    EXPECT_EQ(format_tree(from_list(list_of("ua-b+cud-e"))),
              "u {n {- {l a} {l b}} {l c}} {- {l d} {l e}}");
    EXPECT_EQ(format_tree(from_list(list_of("-aub-c"))), "u {l a} {- {l b} {l c}}");
}

TEST(Combination, appending_one_by_one_equals_the_whole_list) {
    std::mt19937 random(2);
    for (int round = 0; round < 200; ++round) {
        std::string text = "ua";
        for (char name = 'b'; name < 'j'; ++name) text += {"u-+"[random() % 3], name};
        Combination grown;
        std::vector<Token> operators;
        for (const ListedMember& entry : list_of(text)) {
            grown = appended(grown, entry);
            operators.push_back(entry.op);
        }
        ASSERT_EQ(grown, from_list(list_of(text))) << text;
        ASSERT_EQ(member_operators(grown), operators);
        ASSERT_TRUE(is_flat(grown));
    }
    EXPECT_FALSE(is_flat(parse_tree("- {u {l a} {l b}} {l c}")));
    EXPECT_FALSE(is_flat(parse_tree("- {l a} {- {l b} {l c}}")));
}

TEST(Combination, removing_a_member_leaves_its_sibling_in_place) {
    const Combination tree = parse_tree("- {u {l a} {l b}} {n {l c} {l b}}");
    const auto is_b = [](const Member& member) { return member.name == "b"; };
    EXPECT_EQ(format_tree(without_members(tree, is_b)), "- {l a} {l c}");
    EXPECT_THAT(operand_flags(tree), ElementsAre(false, false, true, true));
}

TEST(Combination, malformed_and_oversized_trees_are_refused) {
    using enum Token;
    EXPECT_THROW(validate({{Member("a")}, {leaf, unite}}), Error);
    EXPECT_THROW(validate({{Member("a"), Member("b")}, {leaf, leaf}}), Error);
    EXPECT_THROW(validate({{Member("a")}, {leaf, Token(9)}}), Error);
    EXPECT_THAT(error_of([] { validate({std::vector<Member>(member_limit + 1), {}}); }),
                HasSubstr("limit for one combination is 1000000"));
}

TEST(Attributes, the_main_key_wins_over_an_alias_in_any_case) {
    const Properties properties = properties_of(Attributes(
        {{"RGB", "1/2/3"}, {"Color", "4,5,6"}, {"id", "7"}, {"region", "1"}, {"inherit", "No"}}));
    EXPECT_EQ(properties.colour, (Colour{4, 5, 6}));
    EXPECT_EQ(properties.region_id, 7);
    EXPECT_TRUE(properties.region);
    EXPECT_FALSE(properties.inherit);
    EXPECT_EQ(parse_colour("10 -1 10"), std::nullopt);
}

TEST(Attributes, a_change_reaches_every_spelling_and_nothing_else) {
    Attributes attributes({{"region", "P"}, {"RGB", "1/2/3"}, {"air", "3"}});
    Properties properties = properties_of(attributes);
    properties.colour = Colour{9, 8, 7};
    properties.air_code = 0;
    set_properties(attributes, properties);
    EXPECT_EQ(
        attributes,
        Attributes({{"region", "P"}, {"RGB", "9/8/7"}, {"color", "9/8/7"}, {"rgb", "9/8/7"}}));
}

TEST(Globals, units_have_names_plurals_and_factors) {
    EXPECT_EQ(parse_unit("Inches"), 25.4);
    EXPECT_EQ(parse_unit("nanometers"), 1e-6);
    EXPECT_EQ(parse_unit("2.5cm"), 25);
    EXPECT_EQ(parse_unit("2.5399999999999999000000000e+01"), 25.4);
    for (const char* bad : {"", "0mm", "-1", "inf", "nan", "mms", "parsnip"})
        EXPECT_EQ(parse_unit(bad), std::nullopt) << bad;
    EXPECT_EQ(unit_name(304.8), "ft");
    EXPECT_EQ(parse_unit(unit_name(12.5)), 12.5);
}

TEST(Hierarchy, tops_are_what_nothing_uses_and_cycles_are_not_lost) {
    const Database database = database_of(ball("s") + ball("lone") + R"(
        put top comb tree {u {l s} {l missing}}
        put below comb tree {l s}
        put x comb tree {u {l y} {l below}}
        put y comb tree {l x}
    )");
    EXPECT_THAT(tops(database), ElementsAre("lone", "top"));
    EXPECT_THAT(default_objects(database), ElementsAre("lone", "top", "x"));
    EXPECT_THAT(route(database, "y", "s"), ElementsAre("y", "x", "below", "s"));
    EXPECT_EQ(users_of(database, "s").size(), 2);
}

TEST(Hierarchy, a_path_multiplies_its_matrices_from_the_top_down) {
    const Database database = database_of(ball("s") + R"(
        put r comb tree {l s {1 0 0 5  0 1 0 0  0 0 1 0  0 0 0 1}}
        put all comb tree {l r {0 -1 0 0  1 0 0 0  0 0 1 0  0 0 0 1}}
    )");
    EXPECT_EQ(resolve_path(database, "/all/r/s/").world_from_last().col(3).head<3>(),
              Vec3(0, 5, 0));
    EXPECT_EQ(error_of([&] { resolve_path(database, "all/s"); }),
              "all/s: s is not a member of all");
}

TEST(Hierarchy, an_extracted_path_keeps_only_its_member_and_what_cuts_it) {
    const Database database = database_of(ball("a") + ball("b") + ball("c") + ball("d") + R"(
        put all comb tree {- {u {- {l a} {l c}} {l b}} {l d}}
    )");
    const Database part = extract(database, std::vector<std::string>{"/all/b"});
    EXPECT_EQ(tree_of(part, "all"), "- {l b} {l d}");
    EXPECT_EQ(part.size(), 4);
    EXPECT_EQ(tree_of(extract(database, std::vector<std::string>{"all/c"}), "all"), "l c");
    EXPECT_EQ(extract(database, std::vector<std::string>{"all/b", "all"}).at("all"),
              database.at("all"));
}

} // namespace
} // namespace mortise
