#include "io/fixtures.h"
#include "mortise/boolean/evaluator.h"
#include "mortise/io/mesh/drawing.h"
#include "mortise/io/mesh_import.h"
#include "mortise/model/hierarchy.h"
#include "mortise/nmg/refine.h"
#include "mortise/primitives/bot.h"

#include <fmt/core.h>

#include <map>
#include <numbers>
#include <random>

namespace mortise {
namespace {

using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

// A plate with a hole, as it is, turned, and mirrored.
constexpr const char* plates = R"(title plates
put plate.s arb8 V1 {40 0 0} V2 {40 20 0} V3 {40 20 5} V4 {40 0 5} V5 {0 0 0} V6 {0 20 0} V7 {0 20 5} V8 {0 0 5}
put hole.s tgc V {10 10 0} H {0 0 5} A {4 0 0} B {0 4 0} C {4 0 0} D {0 4 0}
put plate.r comb region yes tree {- {l plate.s} {l hole.s}}
attr set plate.r color 200/100/50
put all comb region no tree {u {u {l plate.r} {l plate.r {0.6 -0.8 0 0  0.8 0.6 0 0  0 0 1 9  0 0 0 1}}} {l plate.r {-1 0 0 -3  0 1 0 0  0 0 1 0  0 0 0 1}}}
)";
const double plate_volume = 5 * (800 - 18 * 16 * std::sin(std::numbers::pi / 18));

std::vector<PlacedMesh> meshes_of(const Database& database) {
    const Scene scene = expand(database, default_objects(database));
    Progress progress;
    std::vector<PlacedMesh> meshes;
    for (const RegionResult& result :
         Evaluator().evaluate(scene, {{.relative = 0, .normal = 5}}, progress)) {
        const RegionInstance& region = scene.regions[result.region];
        if (!result.boundary) throw Error(result.error);
        meshes.push_back(
            {region.path, result.boundary, region.world_from_region, region.properties.colour});
    }
    return meshes;
}

double volume_in(const MeshImport& imported) {
    double sum = 0;
    for (const PlacedMesh& mesh : meshes_of(imported.loaded.database))
        sum += volume(*mesh.boundary);
    return sum;
}

bool is_closed(const Boundary& solid) {
    std::map<std::pair<Index, Index>, int> balance;
    for (const auto& [a, b, c] : solid.triangles)
        for (const auto& [from, to] : {std::pair(a, b), {b, c}, {c, a}})
            balance[std::minmax(from, to)] += from < to ? 1 : -1;
    return std::ranges::all_of(balance, [](const auto& edge) { return edge.second == 0; });
}

/// Of a box 1 by 2 by 3, with `start` before each point and `face` before each quadrilateral.
std::string box_text(const char* start, const char* face, int first_index) {
    std::string text;
    for (unsigned corner = 0; corner < 8; ++corner)
        text += fmt::format("{}{} {} {}\n", start, corner & 1U, corner & 2U, corner & 4U ? 3 : 0);
    for (const auto& [a, b, c, d] : {std::array{0, 2, 3, 1},
                                     {4, 5, 7, 6},
                                     {0, 1, 5, 4},
                                     {2, 6, 7, 3},
                                     {0, 4, 6, 2},
                                     {1, 3, 7, 5}})
        text += fmt::format("{}{} {} {} {}\n", face, a + first_index, b + first_index,
                            c + first_index, d + first_index);
    return text;
}

std::string replaced(std::string text, std::string_view old, std::string_view with) {
    for (std::size_t at = 0; (at = text.find(old, at)) != std::string::npos; at += with.size())
        text.replace(at, old.size(), with);
    return text;
}

class Exchange : public testing::Test {
protected:
    std::string exported(const std::string& name, const ExportOptions& options = {}) {
        AtomicFile file(folder / name);
        write_meshes(file, export_format(name, options), meshes, options);
        file.commit();
        return folder / name;
    }
    static MeshImport imported(const std::string& path, std::optional<double> unit = {}) {
        return import_meshes(path, unit, Progress::unwatched());
    }
    MeshImport read(const std::string& name, const std::string& content) {
        return imported(folder.write(name, content));
    }
    std::string refusal(const std::string& name, const std::string& content) {
        return error_of([&] { read(name, content); });
    }
    /// What a program prints.
    std::string output_of(const std::string& command) {
        EXPECT_EQ(std::system(fmt::format("{} > {} 2>&1", command, folder / "log").c_str()), 0)
            << command;
        return read_file(folder / "log");
    }
    double volume_by_admesh(const std::string& path) {
        const std::string log = output_of("admesh --exact --normal-values " + path);
        return std::stod(log.substr(log.find(':', log.rfind("Volume")) + 1));
    }

    ScratchFolder folder;
    const std::vector<PlacedMesh> meshes = meshes_of(database_of(plates));
    const std::string obj_box = box_text("v ", "f ", 1);
    const std::string ply_box =
        "ply\nformat ascii 1.0\nelement vertex 8\nproperty float x\nproperty float "
        "y\nproperty float z\nelement face 6\nproperty list uchar int "
        "vertex_indices\nend_header\n" +
        box_text("", "4 ", 0);
};

TEST_F(Exchange, each_format_reads_back_whole) {
    for (const char* name : {"a.stl", "a.obj", "a.ply", "a.off", "a.3mf"}) {
        const MeshImport back = imported(exported(name));
        EXPECT_NEAR(volume_in(back), 3 * plate_volume, 0.01) << name;
        EXPECT_THAT(back.loaded.warnings, IsEmpty()) << name;
    }
    for (const char* name : {"p.obj", "p.ply", "p.off"})
        EXPECT_NEAR(volume_in(imported(exported(name, {.polygons = true}))), 3 * plate_volume, 1e-6)
            << name;
    const std::string polygons = read_file(folder / "p.obj");
    EXPECT_LE(std::ranges::count(polygons, 'f'), 3 * (4 + 36 + 2 * 3))
        << "sides, facets, parted ends";
}

TEST_F(Exchange, a_3mf_keeps_instances_and_colours) {
    const std::vector<PlacedMesh> back = meshes_of(imported(exported("a.3mf")).loaded.database);
    ASSERT_EQ(back.size(), 3);
    EXPECT_EQ(back[0].boundary, back[1].boundary);
    EXPECT_EQ(back[1].colour, (Colour{200, 100, 50}));
    EXPECT_TRUE(back[1].world_from_mesh.isApprox(meshes[1].world_from_mesh, 1e-6));
}

TEST_F(Exchange, an_odd_name_comes_back) {
    std::vector odd{meshes[0]};
    odd[0].name = "/all/-nuts&<bolts>\"é'🔩.r";
    for (const char* name : {"a.3mf", "a.obj"}) {
        AtomicFile file(folder / name);
        write_meshes(file, export_format(name, {}), odd, {});
        file.commit();
        EXPECT_EQ(imported(folder / name).top, "_nuts&<bolts>\"é'🔩.r") << name;
    }
}

TEST_F(Exchange, other_programs_find_the_same_volume) {
    EXPECT_NEAR(volume_by_admesh(exported("a.stl")), 3 * plate_volume, 0.05);
    for (const std::string name : {"a.obj", "a.ply", "a.off", "a.3mf", "a.glb", "a.gltf"}) {
        output_of(fmt::format("assimp export {} {} -ptv -tri", exported(name), folder / "out.stl"));
        const double unit = name.starts_with("a.gl") ? 1000 : 1;
        output_of(fmt::format("admesh --exact --scale={} -b {} {}", unit, folder / "mm.stl",
                              folder / "out.stl"));
        EXPECT_NEAR(volume_by_admesh(folder / "mm.stl"), 3 * plate_volume, 0.1) << name;
    }
    EXPECT_THAT(read_file(folder / "a.gltf"), AllOf(HasSubstr("\"all\""), HasSubstr("200/100/50")));
}

TEST_F(Exchange, what_other_programs_write_has_the_same_volume) {
    const std::string stl = exported("a.stl");
    for (const auto& [format, name] : {std::pair{"obj", "b.obj"},
                                       {"stl", "b.stl"},
                                       {"stlb", "c.stl"},
                                       {"ply", "b.ply"},
                                       {"plyb", "c.ply"},
                                       {"3mf", "b.3mf"}}) {
        output_of(fmt::format("assimp export {} {} -f{}", stl, folder / name, format));
        EXPECT_NEAR(volume_in(imported(folder / name)), 3 * plate_volume, 0.05) << format;
    }
    output_of(fmt::format("admesh --exact --write-off={} -a {} {}", folder / "d.off",
                          folder / "d.stl", stl));
    for (const char* name : {"d.off", "d.stl"})
        EXPECT_NEAR(volume_in(imported(folder / name)), 3 * plate_volume, 0.05) << name;
}

TEST_F(Exchange, text_reads_the_same_however_it_was_saved) {
    std::string stl = "solid my box\n";
    const auto bot = std::static_pointer_cast<const Bot>(
        read("box.obj", obj_box).loaded.database.at("box.s")->primitive());
    for (const Triangle& triangle : bot->triangles) {
        stl += " facet normal nan nan nan\n  outer loop\n";
        for (const Index corner : triangle)
            stl += fmt::format("\tvertex {:.1e} {} +{:.1f}\n", bot->points[corner].x(),
                               bot->points[corner].y(), bot->points[corner].z());
        stl += "  endloop\n endfacet\n";
    }
    stl += "endsolid my box\n";
    for (const auto& [name, text] : {std::pair{"a.stl", stl},
                                     {"a.obj", obj_box},
                                     {"a.ply", ply_box},
                                     {"a.off", "OFF\n# a box\n8 6 12\n" + box_text("", "4 ", 0)}}) {
        std::string upper = text;
        std::ranges::transform(upper, upper.begin(), [](char c) { return std::toupper(c); });
        std::string wide = "\xFF\xFE";
        for (const char letter : text) wide += {letter, '\0'};
        for (const std::string& variant :
             {text, upper, wide, "\xEF\xBB\xBF" + text, replaced(text, "\n", "\r\n"),
              replaced(text, "\n", "\r"), replaced(text, "\n", " \n\n"),
              text.substr(0, text.size() - 1), replaced(text, ".0", ",0")}) {
            const MeshImport box = read(name, variant);
            EXPECT_NEAR(volume_in(box), 6, 1e-12) << variant;
            EXPECT_THAT(box.loaded.warnings, IsEmpty());
        }
    }
}

TEST_F(Exchange, a_text_stl_may_be_all_on_one_line) {
    std::string facets;
    for (const char* corners :
         {"0 0 0,0 2 0,1 0 0", "0 0 0,1 0 0,0 0 3", "0 0 0,0 0 3,0 2 0", "1 0 0,0 2 0,0 0 3"})
        facets += "facet normal 0 0 0 outer loop vertex " + replaced(corners, ",", " vertex ") +
                  " endloop endfacet ";
    const MeshImport both = read("line.stl", "solid a facet " + facets + "endsolid a facet solid " +
                                                 facets + "endsolid");
    EXPECT_EQ(both.meshes.size(), 2);
    EXPECT_NEAR(volume_in(both), 2, 1e-12);
}

TEST_F(Exchange, gltf_is_only_written) {
    EXPECT_THAT(error_of([&] { read_database(exported("a.glb")); }),
                HasSubstr("glTF is only written"));
}

TEST_F(Exchange, the_habits_of_each_format_are_understood) {
    std::string binary = read_file(exported("a.stl"));
    EXPECT_NEAR(volume_in(read("b.stl", binary.replace(0, 12, "solid facets"))), 3 * plate_volume,
                0.01);
    binary.replace(0, 24, "solid with vertex colour");
    EXPECT_NEAR(volume_in(read("c.stl", binary + "\r\n")), 3 * plate_volume, 0.01);
    EXPECT_THAT(refusal("d.stl", binary.substr(0, 500)), HasSubstr("byte 80: it counts"));
    EXPECT_NEAR(volume_in(read("b.obj", box_text("v ", "f ", -8))), 6, 1e-12);
    EXPECT_NEAR(volume_in(read("c.obj", replaced(obj_box, "f 1 ", "f 1/9/9 \\\n"))), 6, 1e-12);
    EXPECT_NEAR(
        volume_in(read("b.off", "COFF8 6 0\n" + replaced(box_text("", "4 ", 0), "\n", " 9 9 9\n"))),
        6, 1e-12);
    EXPECT_NEAR(volume_in(imported(folder / "b.off", 25.4)), 6 * std::pow(25.4, 3), 1e-6);

    const MeshImport plain = read("d.obj", "mtllib gone.mtl\nusemtl red\n" + obj_box);
    EXPECT_THAT(plain.loaded.warnings, ElementsAre(HasSubstr("gone.mtl were not read")));
    folder.write("gone.mtl", "newmtl grey\nKd 0.5\nnewmtl red\nKd 1 0 0.2\n");
    EXPECT_EQ(meshes_of(imported(folder / "d.obj").loaded.database)[0].colour,
              (Colour{255, 0, 51}));
    folder.write("my blues.mtl", "newmtl blue\nKd 0 0 1\n");
    const MeshImport blue = read("e.obj", "mtllib gone.mtl\tmy blues.mtl\nusemtl blue\n" + obj_box);
    EXPECT_THAT(blue.loaded.warnings, testing::IsEmpty());
    EXPECT_EQ(meshes_of(blue.loaded.database)[0].colour, (Colour{0, 0, 255}));

    std::string big =
        "ply\nformat binary_big_endian 1.0\nelement vertex 4\nproperty short x\nproperty float "
        "y\nproperty char z\nelement face 4\nproperty list uchar ushort vertex_index\nend_header\n";
    using namespace std::string_literals;
    big += "\0\0\0\0\0\0\0\xFF\xFE\0\0\0\0\0\0\0\x40\x40\0\0\0\0\0\0\0\0\0\5"s;
    for (const auto& [a, b, c] : {std::array<char, 3>{0, 1, 2}, {0, 3, 1}, {0, 2, 3}, {1, 3, 2}})
        big += {3, 0, a, 0, b, 0, c};
    EXPECT_NEAR(volume_in(read("big.ply", big)), 2 * 3 * 5 / 6.0, 1e-12);
}

TEST_F(Exchange, repairs_are_made_and_reported) {
    const auto repairs = [&](const std::string& text) {
        const MeshImport box = read("box.obj", text);
        EXPECT_NEAR(volume_in(box), 6, 1e-3);
        return box.meshes.at(0).repairs;
    };
    EXPECT_EQ(repairs(replaced(obj_box, "f 1 3 4 2", "f 2 4 3 1")), "turned 2 triangles outwards");
    EXPECT_EQ(repairs(replaced(obj_box, "f 1 3 4 2", "")), "filled 1 small hole");
    EXPECT_EQ(repairs(obj_box + "f 1 3 4\n"), "dropped 1 repeated triangle");
    EXPECT_EQ(repairs(replaced(obj_box, "f 1 3 4 2", "v 0 0 0.0001\nf 9 3 4 2")),
              "welded 4 open edges");
    EXPECT_THAT(repairs(replaced(replaced(obj_box, "f 1", "g a\nf 1"), "f 5", "g b\nf 5")),
                HasSubstr("joined 2 open parts"));
    EXPECT_THAT(read("sheet.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n").meshes[0].problem,
                HasSubstr("not closed"));
}

TEST_F(Exchange, a_window_in_a_sheet_is_left_open) {
    constexpr int side = 7, row = side + 1;
    std::string text;
    for (int point = 0; point < row * row; ++point)
        text += fmt::format("v {} {} 0\n", point % row, point / row);
    for (int cell = 0; cell < side * side; ++cell)
        if (const int first = 1 + cell % side + cell / side * row; cell != side * side / 2)
            text += fmt::format("f {} {} {} {}\n", first, first + 1, first + row + 1, first + row);
    const ImportedMesh sheet = read("sheet.obj", text).meshes.at(0);
    EXPECT_EQ(sheet.triangles, 2 * (side * side - 1));
    EXPECT_EQ(sheet.repairs, "");
    EXPECT_THAT(sheet.problem, HasSubstr("not closed"));
}

TEST_F(Exchange, a_name_of_no_format_is_refused_with_the_endings_that_would_do) {
    EXPECT_THAT(error_of([] { export_format("a.g", {}); }), testing::EndsWith(".gltf or .svg"));
}

TEST_F(Exchange, a_fault_is_refused_with_its_position) {
    EXPECT_THAT(refusal("a.obj", "v 0 0 0\nv 1 nan 0\n"),
                HasSubstr("a.obj: line 2: \"nan\" is not a finite"));
    EXPECT_THAT(refusal("a.obj", obj_box + "f 1 2 9\n"),
                HasSubstr("line 15: a face uses vertex 9"));
    EXPECT_THAT(refusal("a.obj", obj_box + "f 0 1 2\n"),
                HasSubstr("line 15: a face uses vertex 0"));
    EXPECT_THAT(refusal("a.off", "OFF\n4000000000 1 0\n0 0 0\n"),
                HasSubstr("line 2: it counts 4000000000 vertices"));
    EXPECT_THAT(refusal("a.ply", replaced(ply_box, "face 6", "face 600")), HasSubstr("counts 600"));
    EXPECT_THAT(refusal("a.ply", replaced(ply_box, "4 1 3", "4 1 8")),
                HasSubstr("line 23: a face uses vertex 8"));
    std::string binary = read_file(exported("a.stl"));
    EXPECT_THAT(refusal("b.stl", binary.substr(0, 500)), HasSubstr("byte 80: it counts"));
    EXPECT_THAT(refusal("b.stl", binary.replace(84 + 50 + 12, 4, "\xFF\xFF\xFF\x7F")),
                HasSubstr("byte 134: a corner of triangle 2 is not a finite"));
    EXPECT_THAT(refusal("a.3mf", "PK\3\4 and no more"), HasSubstr("a.3mf: lib3mf refuses it"));
    EXPECT_THAT(refusal("a.stl", ""), HasSubstr("empty"));
    EXPECT_THAT(refusal("a.obj", "hello\n"), HasSubstr("no triangles"));
}

TEST_F(Exchange, damaged_files_are_read_or_refused) {
    std::mt19937 random(4);
    int refused = 0;
    for (const char* name : {"a.stl", "a.obj", "a.ply", "a.off"}) {
        const std::string sound = read_file(exported(name));
        for (int trial = 0; trial < 40; ++trial) {
            std::string bytes =
                sound.substr(0, trial % 4 == 0 ? 1 + random() % sound.size() : sound.size());
            for (int hit = 0; hit < 3; ++hit)
                bytes[random() % std::min<std::size_t>(bytes.size(), 100U << trial % 10)] =
                    char(random());
            const std::string message = refusal(name, bytes);
            refused += message != "no error";
            EXPECT_TRUE(message == "no error" || message.find(name) != std::string::npos)
                << message;
        }
    }
    EXPECT_GT(refused, 40);
}

TEST_F(Exchange, short_edges_keep_the_solid_closed_and_the_same) {
    EXPECT_NEAR(radar_edge(10), 5.99585, 1e-5);
    for (const double longest : {30.0, 4.0, 0.7}) {
        const Boundary fine = with_short_edges(*meshes[0].boundary, longest, Progress::unwatched());
        EXPECT_TRUE(is_closed(fine));
        EXPECT_NEAR(volume(fine), plate_volume, 1e-8);
        EXPECT_NEAR(area(fine), area(*meshes[0].boundary), 1e-8) << "no triangle is folded over";
        for (const auto& [a, b, c] : fine.triangles)
            ASSERT_LE((fine.points[a] - fine.points[b]).norm(), longest) << c;
        EXPECT_LT(fine.triangles.size(), 2 * area(fine) / (0.433 * longest * longest) + 400);
    }
    EXPECT_THAT(error_of([&] { exported("a.stl", {.longest_edge = 1e-4}); }),
                HasSubstr("the limit is"));
}

double length_of(const std::vector<Stroke>& strokes) {
    double sum = 0;
    for (const auto& [from, to] : strokes) sum += (to - from).norm();
    return sum;
}

TEST_F(Exchange, a_drawing_hides_what_is_behind) {
    const std::vector<PlacedMesh> cube = meshes_of(read("box.obj", obj_box).loaded.database);
    Mat3 corner_on;
    corner_on << Vec3(-1, 1, 0).normalized().transpose(), Vec3(-1, -1, 2).normalized().transpose(),
        Vec3(1, 1, 1).normalized().transpose();
    const LineDrawing oblique = line_drawing(cube, corner_on, Progress::unwatched());
    EXPECT_NEAR(length_of(oblique.seen), 3 * 6 * std::sqrt(2 / 3.0), 1e-4);
    EXPECT_NEAR(length_of(oblique.hidden), 6 * std::sqrt(2 / 3.0), 1e-4);

    std::vector pair{cube[0], cube[0]};
    pair[1].world_from_mesh.topRightCorner<3, 1>() = Vec3(0.5, 1.5, -5);
    EXPECT_NEAR(length_of(line_drawing(pair, Mat3::Identity(), Progress::unwatched()).seen), 6 + 5,
                1e-4);
}

TEST_F(Exchange, a_section_has_the_area_of_the_cut) {
    for (const PlacedMesh& mesh : meshes) {
        double twice = 0;
        const auto loops = section_loops(mesh, {Vec3::UnitZ(), mesh.world_from_mesh(2, 3) + 5});
        for (const std::vector<Vec2>& loop : loops)
            for (Vec2 last = loop.back(); const Vec2& point : loop) {
                twice += last.x() * point.y() - point.x() * last.y();
                last = point;
            }
        EXPECT_EQ(loops.size(), 2);
        EXPECT_NEAR(twice / 2, plate_volume / 5, 1e-6);
    }
    EXPECT_THAT(read_file(exported("a.svg", {.section = Plane{Vec3::UnitY(), 10}})),
                AllOf(HasSubstr("<title>/all/plate.r</title>"), HasSubstr("#c86432")));
}

} // namespace
} // namespace mortise
