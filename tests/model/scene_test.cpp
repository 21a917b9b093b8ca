#include "io/fixtures.h"
#include "mortise/math/transform.h"
#include "mortise/model/hierarchy.h"
#include "mortise/model/scene.h"

#include <fmt/core.h>

#include <random>

namespace mortise {
namespace {

using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;
using Strings = std::vector<std::string>;

Scene scene_of(const std::string& text, const std::string& object = "all",
               const ExpandOptions& options = {}) {
    return expand(database_of(text), Strings{object}, options);
}

/// Each region as its path and its tree in postfix, with ? after an empty leaf.
Strings outline(const Scene& scene) {
    Strings lines;
    for (const RegionInstance& region : scene.regions) {
        std::string& line = lines.emplace_back(region.path + ':');
        auto leaf = region.tree->leaves.begin();
        for (const Token token : region.tree->tokens) {
            line += ' ';
            if (token != Token::leaf) {
                line += "  u+-^!"[int(token)];
                continue;
            }
            line += leaf->path + (leaf->primitive ? "" : "?");
            ++leaf;
        }
    }
    return lines;
}

Strings warnings(const Scene& scene) {
    Strings lines;
    for (const SceneWarning& warning : scene.warnings)
        lines.push_back(warning.path + ": " + warning.message);
    return lines;
}

std::string balls() {
    return ball("a") + ball("b", 1) + ball("c") + ball("far", 100);
}

TEST(Scene, the_topmost_region_counts_and_a_bare_primitive_is_one) {
    const Scene scene = scene_of(balls() + R"(
        put inner comb region yes id 2 rgb {1 1 1} tree {l a}
        put cutter comb region yes tree {l c}
        put outer comb region yes id 1 tree {- {l inner} {l cutter}}
        put all comb tree {u {l outer} {l b}}
    )");
    EXPECT_THAT(outline(scene),
                ElementsAre("/all/outer: outer/inner/a outer/cutter/c -", "/all/b: b"));
    EXPECT_EQ(scene.regions[0].properties.region_id, 1);
    EXPECT_EQ(scene.regions[0].properties.colour, std::nullopt);
    EXPECT_FALSE(scene.regions[1].properties.region);
    EXPECT_THAT(warnings(scene), ElementsAre(HasSubstr("/all/outer/inner: it is a region within")));
    EXPECT_EQ(leaf_path(scene.regions[0], scene.regions[0].tree->leaves[1]), "/all/outer/cutter/c");
}

std::string repeats() {
    return balls() + ball("a@1") + R"(
        put r comb region yes tree {- {- {- {l b} {l a}} {l a@1}} {l a}}
        put all comb tree {u {l r} {l r {1 0 0 5  0 1 0 0  0 0 1 0  0 0 0 1}}}
    )";
}

TEST(Scene, a_repeated_member_has_a_numbered_path_unless_a_real_name_has_taken_it) {
    const Scene scene = scene_of(repeats());
    EXPECT_THAT(outline(scene), ElementsAre("/all/r: r/b r/a - r/a@1 - r/a@2 -",
                                            "/all/r@1: r/b r/a - r/a@1 - r/a@2 -"));
    EXPECT_EQ(scene.regions[0].tree, scene.regions[1].tree);
    EXPECT_EQ(leaf_path(scene.regions[1], scene.regions[1].tree->leaves[3]), "/all/r@1/a@2");

    const Database database = database_of(repeats());
    EXPECT_EQ(object_at(database, "/all/r@1/a@1")->name(), "a@1");
    EXPECT_EQ(object_at(database, "/all/r@1/a@2")->name(), "a");
    EXPECT_EQ(object_at(database, "/all/r@2"), nullptr);
    EXPECT_EQ(resolve_path(database, "/all/r@1/a@2").world_from_last()(0, 3), 5);
    int count = 0;
    visit_paths(database, "all", [&](const PathVisit& visit) {
        EXPECT_EQ(resolve_path(database, visit.path).path(), visit.path);
        return ++count > 0;
    });
    EXPECT_EQ(count, 11);
}

TEST(Scene, a_path_means_one_instance_unless_repeats_are_merged) {
    EXPECT_THAT(outline(scene_of(repeats(), "/all/r/b")), ElementsAre("/all/r/b: b"));
    EXPECT_THAT(outline(scene_of(repeats(), "/all/r@1/a@2")), ElementsAre("/all/r@1/a@2: a"));
    EXPECT_THAT(outline(scene_of(repeats(), "/all/r/b", {.merge_repeats = true})),
                ElementsAre("/all/r/b: b", "/all/r/b: b"));
    EXPECT_EQ(scene_of(repeats(), "/all/r@1", {.merge_repeats = true}).regions.size(), 1);

    const Database database = database_of(repeats());
    EXPECT_THAT(tree_of(extract(database, Strings{"/all/r@1"}), "all"),
                testing::StartsWith("l r {1 0 0 5"));
    EXPECT_EQ(tree_of(extract(database, Strings{"/all/r"}), "all"), "l r");
    EXPECT_EQ(tree_of(extract(database, Strings{"/all/r"}, true), "all"), tree_of(database, "all"));
}

TEST(Scene, booleans_above_regions_reach_those_that_they_touch) {
    const std::string text = balls() + "put all comb tree {- {u {u {l a} {l b}} {l far}} {l c}}";
    EXPECT_THAT(outline(scene_of(text)),
                ElementsAre("/all/a: a /all/c -", "/all/b: b /all/c -", "/all/far: far"));
    EXPECT_THAT(outline(scene_of(text, "/all/b")), ElementsAre("/all/b: b /all/c -"));
    EXPECT_THAT(outline(scene_of(text, "/all/c")), ElementsAre("/all/c: c"));
}

TEST(Scene, cutting_a_group_with_a_copy_of_itself_is_no_cycle) {
    const Scene scene = scene_of(balls() + R"(
        put pair comb tree {l a}
        put all comb tree {n {l pair} {l pair}}
    )");
    EXPECT_THAT(outline(scene), ElementsAre("/all/pair/a: a /all/pair@1/a +"));
}

TEST(Scene, the_lowest_colour_wins_unless_one_above_is_locked) {
    const std::string text = balls() + R"(
        color 5 9 1 1 1
        color 7 7 2 2 2
        put red comb region yes rgb {255 0 0} shader glass tree {l a}
        put plain comb region yes id 7 tree {l a}
        put loose comb rgb {0 255 0} shader mirror tree {u {l red} {l plain}}
        put locked comb rgb {0 0 255} inherit yes tree {l red}
        put all comb tree {u {u {l loose} {l locked}} {l plain}}
    )";
    Strings looks;
    for (const RegionInstance& region : scene_of(text).regions)
        looks.push_back(to_string(*region.properties.colour) + ' ' + region.properties.shader);
    EXPECT_THAT(looks, ElementsAre("255/0/0 glass", "0/255/0 mirror", "0/0/255 glass", "2/2/2 "));
    EXPECT_EQ(scene_of(text, "all/locked/red/a").regions.at(0).properties.colour,
              (Colour{0, 0, 255}));
}

TEST(Scene, air_is_left_out_on_request) {
    const std::string text = balls() + "put all comb region yes air 1 tree {l a}";
    EXPECT_EQ(scene_of(text).regions.size(), 1);
    EXPECT_EQ(scene_of(text, "all", {.tolerance = {}, .include_air = false}).regions.size(), 0);
}

TEST(Scene, faults_become_empty_leaves_with_one_warning_each) {
    const Scene scene = scene_of(balls() + R"(
        put flat ell V {0 0 0} A {1 0 0} B {0 1 0} C {0 0 0}
        put loop comb tree {u {l a} {l r}}
        put r comb region yes tree {u {u {l gone} {l flat}}
                                      {u {l loop} {l b {1 1 0 0  0 1 0 0  0 0 1 0  0 0 0 1}}}}
        put all comb tree {u {l r} {l r}}
    )");
    const std::string tree = ": r/gone? r/flat? u r/loop/a r/loop/r? u r/b? u u";
    EXPECT_THAT(outline(scene), ElementsAre("/all/r" + tree, "/all/r@1" + tree));
    EXPECT_THAT(warnings(scene),
                ElementsAre("/all/r/gone: there is no such object", HasSubstr("/all/r/flat: "),
                            HasSubstr("/all/r/loop/r: it contains itself"),
                            HasSubstr("/all/r/b: its matrix shears")));
}

TEST(Scene, a_cycle_is_cut_where_each_path_meets_itself) {
    const Scene scene = scene_of(balls() + R"(
        put x comb tree {u {l a} {l y}}
        put y comb tree {u {l b} {l x}}
        put all comb tree {u {l x} {l y}}
    )");
    EXPECT_THAT(outline(scene),
                ElementsAre("/all/x/a: a", "/all/x/y/b: b", "/all/y/b: b", "/all/y/x/a: a"));
}

TEST(Scene, instances_share_a_tree_unless_they_are_scaled) {
    const Scene scene = scene_of(balls() + R"(
        put r comb region yes tree {l b}
        put all comb tree {u {u {l r} {l r {0.7071068 -0.7071068 0 9  0.7071068 0.7071068 0 0  0 0 1 0  1e-9 0 0 1}}}
                             {u {l r {-1 0 0 0  0 1 0 0  0 0 1 0  0 0 0 1}} {l r {1 0 0 5  0 1 0 0  0 0 1 0  0 0 0 0.5}}}}
    )");
    ASSERT_EQ(scene.regions.size(), 4);
    EXPECT_EQ(scene.regions[1].tree, scene.regions[0].tree);
    EXPECT_EQ(scene.regions[2].tree, scene.regions[0].tree);
    EXPECT_TRUE(mirrors(scene.regions[2].world_from_region));
    // The last element divides the translation too.
    EXPECT_EQ(scene.regions[3].bounds.centre(), Vec3(12, 0, 0));
    EXPECT_EQ(bounds(*scene.regions[3].tree).max, Vec3(4, 2, 2));
}

TEST(Scene, a_stretch_is_dropped_only_in_the_instance_that_turns_it) {
    const Scene scene = scene_of(balls() + R"(
        put r comb region yes tree {l a {3 0 0 0  0 1 0 0  0 0 1 0  0 0 0 1}}
        put all comb tree {u {l r} {l r {0.6 -0.8 0 0  0.8 0.6 0 0  0 0 1 0  0 0 0 1}}}
    )");
    EXPECT_THAT(outline(scene), ElementsAre("/all/r: r/a", "/all/r@1: r/a?"));
}

bool apply(Token op, bool left, bool right) {
    return op == Token::unite ? left || right : left && (right == (op == Token::intersect));
}

template <class Tokens, class Leaf> bool evaluate_postfix(const Tokens& tokens, const Leaf& leaf) {
    std::vector<bool> stack;
    std::size_t next = 0;
    for (const Token token : tokens) {
        if (token == Token::leaf) {
            stack.push_back(leaf(next++));
            continue;
        }
        const bool right = stack.back();
        stack.pop_back();
        stack.back() = apply(token, stack.back(), right);
    }
    return stack.back();
}

bool in_ball(const Primitive& ball, const Vec3& point) {
    const Values values = ball.values();
    return (point - Vec3(values[0].numbers.data())).norm() < Vec3(values[1].numbers.data()).norm();
}

/// The oracle: moves the point down through the database, with no expansion at all.
bool contains(const Database& database, const std::string& name, const Vec3& point) {
    const ObjectPtr object = database.at(name);
    if (object->primitive()) return in_ball(*object->primitive(), point);
    return evaluate_postfix(object->combination()->tokens, [&](std::size_t index) {
        const Member& member = object->combination()->members[index];
        return contains(database, member.name, transform_point(member.matrix().inverse(), point));
    });
}

TEST(Scene, random_hierarchies_hold_the_same_points_after_expansion) {
    std::mt19937 random(3);
    std::uniform_real_distribution<double> uniform(-1, 1);
    const auto point = [&] { return Vec3{uniform(random), uniform(random), uniform(random)}; };
    int inside = 0;
    for (int round = 0; round < 40; ++round) {
        Database database = database_of(ball("0"));
        for (int level = 1; level <= 5; ++level) {
            std::vector<ListedMember> list;
            for (int count = 0; count < 3; ++count) {
                Mat4 matrix = Mat4::Identity();
                matrix.topLeftCorner<3, 3>() =
                    Eigen::AngleAxisd(level, point().normalized()).matrix();
                matrix.topRightCorner<3, 1>() = point();
                if (random() % 4 == 0) matrix.col(0) *= -1;
                if (random() % 4 == 0) matrix(3, 3) = 0.8;
                const std::array ops{Token::unite, Token::unite, Token::subtract, Token::intersect};
                list.push_back({ops[random() % 4], {std::to_string(random() % level), matrix}});
            }
            database.put(
                Object::make(std::to_string(level), Body::of(from_list(list)),
                             Attributes({{"region", std::string(random() % 4 ? "" : "R")}})));
        }
        const Scene scene = expand(database, Strings{"5"});
        for (int probe = 0; probe < 40; ++probe) {
            const Vec3 world = 2 * point();
            const bool found =
                std::ranges::any_of(scene.regions, [&](const RegionInstance& region) {
                    const Vec3 local = transform_point(region.world_from_region.inverse(), world);
                    return region.bounds.contains(world) &&
                           evaluate_postfix(region.tree->tokens, [&](std::size_t index) {
                               return in_ball(*region.tree->leaves[index].primitive, local);
                           });
                });
            ASSERT_EQ(found, contains(database, "5", world)) << "round " << round;
            inside += found;
        }
    }
    EXPECT_GT(inside, 100);
}

/// Combinations named 1 to `depth`, each of which holds the one before as `tree` says.
std::string tower(int depth, const std::string& tree) {
    std::string text = ball("0");
    for (int level = 1; level <= depth; ++level)
        text += fmt::format(fmt::runtime("put {1} comb tree {{" + tree + "}}\n"), level - 1, level);
    return text;
}

TEST(SceneLimits, nesting_is_allowed_to_a_thousand) {
    const std::string text = tower(1001, "l {0}");
    EXPECT_EQ(scene_of(text, "1000").regions.size(), 1);
    EXPECT_THAT(error_of([&] { scene_of(text, "1001"); }), HasSubstr("limit of 1000"));
}

TEST(SceneLimits, multiplying_instances_are_counted_and_not_expanded) {
    const std::string text = tower(200, "u {{l {0}}} {{l {0}}}");
    EXPECT_EQ(scene_of(text, "10").regions.size(), 1024);
    EXPECT_THAT(error_of([&] { scene_of(text, "25"); }),
                AllOf(HasSubstr("33554432 leaves"), HasSubstr("20000000")));
    EXPECT_THAT(error_of([&] { scene_of(text, "200"); }), HasSubstr("limit"));
    // 8192 regions, each with 8192 leaves taken from it.
    const std::string cut = text + "put all comb tree {- {l 13} {l 13}}";
    EXPECT_THAT(error_of([&] { scene_of(cut); }), HasSubstr("67117056 leaves"));
    EXPECT_THAT(error_of([&] { scene_of(cut, "all/13"); }), HasSubstr("limit"));
}

TEST(SceneLimits, combinations_that_all_hold_each_other_are_refused) {
    Combination everything;
    for (char name = 'a'; name <= 'z'; ++name)
        everything = appended(everything, {Token::unite, std::string(1, name)});
    Database database;
    for (const Member& member : everything.members)
        database.put(Object::make(member.name, Body::of(everything)));
    EXPECT_THAT(error_of([&] { expand(database, Strings{"a"}); }), HasSubstr("cycles expand"));
}

TEST(SceneLimits, a_lopsided_tree_needs_no_stack) {
    constexpr int count = 200'000;
    std::string tree;
    for (int member = 1; member < count; ++member) tree += "- {l a} {";
    tree += "l a" + std::string(count - 1, '}');
    const std::string text = balls() + "put all comb tree {" + tree + "}";
    EXPECT_EQ(tree_of(database_of(text), "all"), tree);
    EXPECT_EQ(scene_of(text).regions.at(0).tree->leaves.size(), count);
}

TEST(SceneLimits, expansion_can_be_cancelled) {
    Progress progress;
    progress.cancel();
    EXPECT_THROW(expand(database_of(tower(3, "l {0}")), Strings{"3"}, {}, progress), Cancelled);
}

} // namespace
} // namespace mortise
