#include "io/fixtures.h"
#include "mortise/io/mesh_file.h"

#include <sys/resource.h>
#include <unistd.h>

#include <csignal>
#include <cstring>

namespace mortise {
namespace {

namespace fs = std::filesystem;
using testing::ElementsAre;
using testing::HasSubstr;

void replace_file(const std::string& path, const std::string& content) {
    AtomicFile file(path);
    file.write(content);
    file.commit();
}

TEST(Reading, what_is_no_database_is_named_with_its_cause) {
    const ScratchFolder folder;
    const auto cause = [&](const std::string& path) {
        const std::string message = error_of([&] { read_database(path); });
        EXPECT_THAT(message, testing::StartsWith(path + ": "));
        return message;
    };
    EXPECT_THAT(cause(folder / "absent.g"), HasSubstr("no such file"));
    EXPECT_THAT(cause(folder.path()), HasSubstr("is a directory"));
    EXPECT_THAT(cause(folder.write("empty.g", "")), HasSubstr("empty"));
    EXPECT_THAT(cause(folder.write("packed.g", "\x1F\x8B\x08")), HasSubstr("gzip"));
    EXPECT_THAT(cause(folder.write("letter.asc", "I wrote to you")), HasSubstr("not a BRL-CAD"));
}

TEST(AtomicFile, keeps_permissions_and_symbolic_links) {
    const ScratchFolder folder;
    const fs::perms mode = fs::perms::owner_all | fs::perms::group_read;
    fs::permissions(folder.write("real", "old"), mode);
    fs::create_symlink("real", folder / "link");
    fs::create_symlink("future", folder / "dangling");
    replace_file(folder / "link", "new");
    replace_file(folder / "dangling", "born");
    EXPECT_EQ(read_file(folder / "real"), "new");
    EXPECT_EQ(read_file(folder / "future"), "born");
    EXPECT_EQ(fs::status(folder / "real").permissions(), mode);
    EXPECT_THAT(folder.names(), ElementsAre("dangling", "future", "link", "real"));
}

TEST(AtomicFile, without_a_commit_nothing_changes) {
    const ScratchFolder folder;
    AtomicFile(folder.write("a", "old")).write(std::string(1'000'000, 'x'));
    EXPECT_EQ(read_file(folder / "a"), "old");
    EXPECT_THAT(folder.names(), ElementsAre("a"));
}

/// For a child process: prints why the file cannot be replaced once `restrict` has been called.
template <class Restrict> void try_replacing(const std::string& path, const Restrict& restrict) {
    restrict();
    std::fputs(error_of([&] { replace_file(path, std::string(100'000, 'x')); }).c_str(), stderr);
    _exit(0);
}

TEST(AtomicFile, running_out_of_room_leaves_the_old_file_and_says_so) {
    const ScratchFolder folder;
    const auto allow_little = [] {
        std::signal(SIGXFSZ, SIG_IGN);
        const rlimit limit{4096, 4096};
        setrlimit(RLIMIT_FSIZE, &limit);
    };
    const std::string path = folder.write("a", "old");
    EXPECT_EXIT(try_replacing(path, allow_little), testing::ExitedWithCode(0),
                "/a: cannot be written: file too large");
    EXPECT_EQ(read_file(path), "old");
    EXPECT_THAT(folder.names(), ElementsAre("a"));
}

TEST(AtomicFile, a_protected_folder_or_file_is_left_alone) {
    const ScratchFolder folder;
    const std::string path = folder.write("a", "old");
    const auto be_an_ordinary_user = [] {
        constexpr uid_t nobody = 65534;
        if (geteuid() == 0 && setuid(nobody) != 0) _exit(1);
    };
    for (const auto& [folder_mode, file_mode] : {std::pair{0555, 0666}, {0777, 0444}}) {
        fs::permissions(folder.path(), fs::perms(folder_mode));
        fs::permissions(path, fs::perms(file_mode));
        EXPECT_EXIT(try_replacing(path, be_an_ordinary_user), testing::ExitedWithCode(0),
                    "/a: cannot be written: permission denied");
        EXPECT_EQ(read_file(path), "old");
    }
}

class MeshFile : public testing::Test {
protected:
    /// A tetrahedron, and a mirror image of it.
    std::string written(const std::string& name) {
        const auto solid = std::make_shared<Boundary>();
        solid->points = {{0, 0, 0}, {1.0 / 3, 0, 0}, {0, 0.1, 0}, {0, 0, 6}};
        solid->triangles = {{0, 2, 1}, {0, 1, 3}, {0, 3, 2}, {1, 2, 3}};
        solid->face_of = {0, 1, 2, 3};
        solid->faces.resize(4);
        const std::vector<PlacedMesh> meshes{
            {"/a", solid},
            {"/empty", std::make_shared<Boundary>()},
            {"/b\nf 1 1 1", solid, Eigen::Vector4d(-1, 1, 1, 1).asDiagonal()}};
        AtomicFile file(folder_ / name);
        write_meshes(file, export_format(name), meshes);
        file.commit();
        return read_file(folder_ / name);
    }

private:
    ScratchFolder folder_;
};

TEST_F(MeshFile, obj_has_exact_numbers_running_indices_and_reversed_mirror_images) {
    EXPECT_EQ(written("a.obj"), "o /a\nv 0 0 0\nv 0.3333333333333333 0 0\nv 0 0.1 0\nv 0 0 6\n"
                                "f 1 3 2\nf 1 2 4\nf 1 4 3\nf 2 3 4\n"
                                "o /empty\n"
                                "o /b_f 1 1 1\nv 0 0 0\nv -0.3333333333333333 0 0\nv 0 0.1 0\n"
                                "v 0 0 6\nf 5 6 7\nf 5 8 6\nf 5 7 8\nf 6 8 7\n");
}

TEST(MeshExport, says_where_a_solid_touches_itself) {
    const auto pair = std::make_shared<Boundary>();
    pair->points = {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}, {-1, 0, 0}, {0, -1, 0}};
    pair->triangles = {{0, 2, 1}, {0, 1, 3}, {0, 3, 2}, {1, 2, 3},
                       {0, 5, 4}, {0, 4, 3}, {0, 3, 5}, {4, 5, 3}};
    pair->face_of = {0, 1, 2, 3, 4, 5, 6, 7};
    pair->faces.resize(8);
    Mat4 shift = Mat4::Identity();
    shift(0, 3) = 10;
    const ScratchFolder folder;
    AtomicFile file(folder / "pair.obj");
    EXPECT_EQ(
        write_meshes(file, export_format("pair.obj"), std::array{PlacedMesh{"/pair", pair, shift}}),
        std::vector<std::string>{
            "/pair: it touches itself, and so is not a manifold, along (10, 0, 0) to (10, 0, 1)"});
}

TEST_F(MeshFile, stl_encloses_both_volumes_with_outward_normals) {
    const std::string bytes = written("a.STL");
    ASSERT_EQ(bytes.size(), 84 + 8 * 50);
    EXPECT_EQ(bytes.substr(80, 4), std::string("\x08\0\0\0", 4));
    double volume = 0;
    for (std::size_t at = 84; at < bytes.size(); at += 50) {
        Eigen::Matrix<float, 3, 4> facet;
        std::memcpy(facet.data(), &bytes[at], 48);
        volume += facet.rightCols<3>().determinant() / 6;
        const auto normal = (facet.col(2) - facet.col(1)).cross(facet.col(3) - facet.col(1));
        EXPECT_NEAR(normal.normalized().dot(facet.col(0)), 1, 1e-6);
    }
    EXPECT_NEAR(volume, 2 * 0.2 / 6, 1e-7);
}

} // namespace
} // namespace mortise
