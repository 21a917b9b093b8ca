#include "mortise/api/meshes.h"
#include "mortise/api/rays.h"

#include <Eigen/Geometry>
#include <gmock/gmock.h>

#include <cmath>
#include <filesystem>
#include <thread>

namespace mortise::api {
namespace {

using testing::DoubleNear;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::Pointwise;
using testing::ThrowsMessage;

/// A block of 4 × 2 × 2 with a square hole right through, and its mirror image in x = 0.
Model two_blocks() {
    Model model;
    model.run("in block rpp 1 5 0 2 0 2; in hole rpp 2 3 0.5 1.5 0 2; r part u block - hole;"
              "g mirrored part; putmat mirrored/part -1 0 0 0 0 1 0 0 0 0 1 0 0 0 0 1;"
              "g all part mirrored");
    return model;
}

double signed_volume(const Mesh& mesh) {
    const auto point = [&](std::uint32_t index) {
        return Eigen::Vector3d(mesh.points[index].data());
    };
    double sum = 0;
    for (const auto& [a, b, c] : mesh.triangles) sum += point(a).dot(point(b).cross(point(c))) / 6;
    return sum;
}

TEST(Model, a_copy_is_a_snapshot_and_a_failed_script_changes_nothing) {
    Model model = two_blocks();
    const Model before = model;
    EXPECT_EQ(model.run("puts one; kill all; expr 1 + 1"), "one\n2");
    EXPECT_THAT(model.tops(), ElementsAre("mirrored"));
    EXPECT_THAT(before.tops(), ElementsAre("all"));
    EXPECT_THAT([&] { model.run("kill hole; cp absent b"); },
                ThrowsMessage<Error>(HasSubstr("no object named absent")));
    EXPECT_THAT([&] { model.run("e part; sed hole; tra 1 0 0"); },
                ThrowsMessage<Error>(HasSubstr("neither accepted nor rejected")));
    EXPECT_THAT(model.names(), ElementsAre("block", "hole", "mirrored", "part"));
}

TEST(Model, opens_what_it_saved_and_names_a_file_that_it_cannot) {
    const std::string path = testing::TempDir() + "mortise-api-" + std::to_string(getpid()) + ".g";
    EXPECT_THAT(two_blocks().save(path), ElementsAre());
    EXPECT_EQ(Model::open(path).names(), two_blocks().names());
    std::filesystem::remove(path);
    EXPECT_THAT([&] { Model::open(path); }, ThrowsMessage<Error>(HasSubstr(path)));
}

TEST(Evaluate, gives_meshes_in_the_world_that_face_outwards) {
    const std::vector<Mesh> meshes = evaluate(two_blocks()).meshes;
    ASSERT_EQ(meshes.size(), 2);
    for (const Mesh& mesh : meshes) {
        EXPECT_NEAR(mesh.volume, 14, 1e-12);
        EXPECT_NEAR(signed_volume(mesh), 14, 1e-12);
        EXPECT_NEAR(mesh.area, 46, 1e-12);
    }
    EXPECT_EQ(meshes[1].path, "/all/mirrored/part");
    EXPECT_LT(meshes[1].points[0][0], 0);
}

TEST(Evaluate, tells_of_what_is_missing_and_refuses_what_is_wrong) {
    Model model = two_blocks();
    model.run("kill hole");
    EXPECT_THAT(evaluate(model, {"part"}).warnings, ElementsAre(HasSubstr("/part/hole: ")));
    EXPECT_THROW(evaluate(model, {"absent"}), Error);
    EXPECT_THROW(evaluate(model, {}, {.absolute = NAN}), Error);
}

TEST(RayTracer, gives_partitions_with_their_normals) {
    const RayTracer tracer(two_blocks(), {"part"});
    const std::vector<Partition> found = tracer.shoot({0, 1, 1}, {7, 0, 0});
    ASSERT_EQ(found.size(), 2);
    EXPECT_THAT((std::array{found[0].in, found[0].out, found[1].in, found[1].out}),
                Pointwise(DoubleNear(1e-9), {1, 2, 3, 5}));
    EXPECT_THAT(found[1].in_normal, Pointwise(DoubleNear(1e-12), {-1, 0, 0}));
    EXPECT_THAT(found[1].regions, ElementsAre("/part"));
    EXPECT_THROW(tracer.shoot({0, 0, 0}, {0, 0, 0}), Error);
    EXPECT_THROW(tracer.shoot({NAN, 0, 0}, {1, 0, 0}), Error);
}

TEST(RayTracer, may_be_shared_by_threads) {
    const RayTracer tracer(two_blocks());
    const auto shoot_many = [&](double y, std::size_t expected) {
        for (int shot = 0; shot < 5000; ++shot)
            ASSERT_EQ(tracer.shoot({-9, y, 1}, {1, 0, 0}).size(), expected);
    };
    const std::jthread other(shoot_many, 1, 4);
    shoot_many(0.25, 2);
}

} // namespace
} // namespace mortise::api
