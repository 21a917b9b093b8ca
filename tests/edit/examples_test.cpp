#include "mortise/boolean/evaluator.h"
#include "mortise/edit/facetize.h"
#include "mortise/io/database_file.h"
#include "mortise/model/globals.h"
#include "mortise/model/hierarchy.h"

#include <gmock/gmock.h>

#include <filesystem>

namespace mortise {
namespace {

using testing::IsEmpty;

std::vector<std::string> example_files() {
    std::vector<std::string> names;
    for (const auto& file : std::filesystem::directory_iterator(MORTISE_EXAMPLES))
        names.push_back(file.path().filename());
    std::ranges::sort(names);
    return names;
}

class Example : public testing::TestWithParam<std::string> {
protected:
    LoadedDatabase loaded = read_database(MORTISE_EXAMPLES "/" + GetParam());
    Scene scene = expand(loaded.database, tops(loaded.database));
};

TEST_P(Example, is_one_model_of_coloured_regions_that_evaluate_without_warnings) {
    EXPECT_THAT(loaded.warnings, IsEmpty());
    EXPECT_THAT(title(loaded.database), testing::Not(IsEmpty()));
    EXPECT_EQ(tops(loaded.database).size(), 1);
    for (const SceneWarning& warning : scene.warnings)
        ADD_FAILURE() << warning.path << ": " << warning.message;
    Progress progress;
    for (const RegionResult& result : Evaluator().evaluate(scene, {}, progress)) {
        const RegionInstance& region = scene.regions[result.region];
        SCOPED_TRACE(region.path);
        EXPECT_TRUE(region.properties.region && region.properties.colour);
        EXPECT_EQ(result.error + result.warning, "");
        ASSERT_TRUE(result.boundary);
        EXPECT_GT(volume(*result.boundary), 0);
    }
}

TEST_P(Example, has_no_overlaps) {
    for (auto one = scene.regions.begin(); one != scene.regions.end(); ++one)
        for (auto other = scene.regions.begin(); other != one; ++other) {
            if (!one->bounds.overlaps(other->bounds)) continue;
            const CsgTree common =
                combine(union_in_world({{*one}}), Token::intersect, union_in_world({{*other}}));
            EXPECT_EQ(volume(evaluate(common)), 0) << one->path << " and " << other->path;
        }
}

INSTANTIATE_TEST_SUITE_P(Each, Example, testing::ValuesIn(example_files()));

} // namespace
} // namespace mortise
