// The primitives that are made of triangles, sketches or samples.

#include "mortise/math/bytes.h"
#include "mortise/math/transform.h"
#include "mortise/primitives/bot.h"
#include "mortise/primitives/ellipsoid.h"
#include "mortise/primitives/mesh_repair.h"
#include "support.h"

#include <set>

namespace mortise {
namespace {

using testing::HasSubstr;

void add_cube(Bot& bot, const Vec3& min, double size, bool inside_out = false) {
    const auto first = static_cast<Index>(bot.points.size());
    for (unsigned i = 0; i < 8; ++i)
        bot.points.push_back(Bounds{min, min.array() + size}.corner(i));
    constexpr Index faces[6][4] = {{0, 2, 3, 1}, {4, 5, 7, 6}, {0, 1, 5, 4},
                                   {2, 6, 7, 3}, {0, 4, 6, 2}, {1, 3, 7, 5}};
    for (const auto& face : faces)
        for (const int k : {1, 2})
            bot.triangles.push_back(
                {first + face[0], first + face[k + inside_out], first + face[k + !inside_out]});
}

Bot cube(double size = 10) {
    Bot bot({}, {});
    add_cube(bot, Vec3::Zero(), size);
    return bot;
}

/// Gives each triangle points of its own, a little out of place, and either winding.
Bot scrambled(const Bot& bot, double noise, std::mt19937& random) {
    std::uniform_real_distribution<double> jitter(-noise, noise);
    Bot soup({}, {}, Bot::unoriented);
    for (Triangle corners : bot.triangles) {
        std::ranges::shuffle(corners, random);
        for (Index& corner : corners) {
            soup.points.emplace_back(bot.points[corner] +
                                     Vec3{jitter(random), jitter(random), jitter(random)});
            corner = static_cast<Index>(soup.points.size() - 1);
        }
        soup.triangles.push_back(corners);
    }
    std::ranges::shuffle(soup.triangles, random);
    return soup;
}

TEST(Bot, gives_coplanar_neighbours_one_flat_face) {
    std::mt19937 random(1);
    const Mesh mesh = mesh_of(*cube().transformed(random_placement(random)));
    std::set<Index> surfaces;
    for (const Mesh::Face& face : mesh.faces)
        if (face.flat) surfaces.insert(face.surface);
    EXPECT_EQ(mesh.faces.size(), 6);
    EXPECT_EQ(surfaces.size(), 6);
    EXPECT_TRUE(mesh.may_cross_itself);
}

TEST(Bot, takes_a_fine_curved_mesh_for_one_surface) {
    const Mesh ball = mesh_of(Ellipsoid(Vec3::Zero(), 10), {.normal = 5});
    const Mesh mesh = mesh_of(Bot(ball.points, ball.triangles));
    EXPECT_EQ(mesh.faces.size(), ball.faces.size());
    for (const Mesh::Face& face : mesh.faces) ASSERT_EQ(face.surface, 0);
    std::size_t segments = 0;
    for (const std::vector<Vec3>& line : Bot(ball.points, ball.triangles).wireframe())
        segments += line.size() - 1;
    EXPECT_EQ(segments, ball.triangles.size() * 3 / 2);
}

TEST(Bot, is_welded_and_wound_from_a_soup) {
    std::mt19937 random(2);
    Bot nested = cube();
    add_cube(nested, {1, 1, 1}, 6);
    add_cube(nested, {2, 2, 2}, 2);
    add_cube(nested, {10, 10, 0}, 10); // shares an edge with the first
    for (int i = 0; i < 20; ++i) {
        EXPECT_NEAR(checked_volume(scrambled(nested, 0, random)), 2000 - 216 + 8, 1e-9);
        EXPECT_NEAR(checked_volume(scrambled(nested, 1e-4, random)), 2000 - 216 + 8, 0.2);
    }
}

TEST(Bot, turns_each_inside_out_body_with_its_cavities) {
    Bot bot({}, {});
    add_cube(bot, Vec3::Zero(), 10, true);
    add_cube(bot, {1, 1, 1}, 5);
    add_cube(bot, {20, 0, 0}, 10);
    add_cube(bot, {21, 1, 1}, 3, true);
    EXPECT_NEAR(checked_volume(bot), 2000 - 125 - 27, 1e-9);
}

TEST(Bot, keeps_overlapping_bodies_solid) {
    Bot bot = cube();
    add_cube(bot, {5, 5, 5}, 8, true);
    bot.orientation = Bot::unoriented;
    EXPECT_NEAR(checked_volume(bot), 1000 + 512, 1e-9);
}

TEST(Bot, mends_a_crack_and_a_repeated_triangle) {
    Bot bot = cube();
    const auto [a, b, c] = bot.triangles[0];
    bot.points.emplace_back((bot.points[a] + bot.points[b]) / 2);
    bot.triangles[0] = {a, 8, c};
    bot.triangles.push_back({8, b, c});
    bot.triangles.push_back(bot.triangles[5]);
    EXPECT_NEAR(checked_volume(bot), 1000, 1e-9);
}

TEST(Bot, says_where_its_hole_is) {
    Bot bot = cube();
    bot.triangles.pop_back();
    EXPECT_EQ(error_of([&] { bot.shape({}); }),
              "the mesh is not closed: it has a hole at the edge from (10, 0, 0) to (10, 0, 10) "
              "mm, one of 3 open edges");
}

TEST(Bot, refuses_a_surface_with_one_side) {
    const PrimitivePtr projective_plane = put("bot V {{0 0 0} {9 0 0} {0 9 0} {0 0 9} {7 7 1} {2 8 "
                                              "8}} F {{0 1 2} {0 2 3} {0 3 4} {0 4 5} "
                                              "{0 5 1} {1 2 4} {2 3 5} {3 4 1} {4 5 2} {5 1 3}}");
    EXPECT_THAT(error_of([&] { projective_plane->shape({}); }), HasSubstr("no inside"));
}

TEST(Bot, stays_outward_in_a_mirror_and_keeps_its_thickness) {
    Bot bot = cube();
    bot.thicknesses.assign(12, 1);
    const PrimitivePtr mirrored = bot.transformed(Eigen::Vector4d(-1, 1, 1, 0.5).asDiagonal());
    const auto& image = dynamic_cast<const Bot&>(*mirrored);
    EXPECT_EQ(image.triangles[0], (Triangle{0, 3, 2}));
    EXPECT_EQ(image.thicknesses, bot.thicknesses);
}

TEST(Bot, thickens_a_plate_into_one_mitred_slab) {
    std::mt19937 random(3);
    Bot box = scrambled(cube(), 0, random);
    box.mode = Bot::plate;
    box.thicknesses.assign(12, 2);
    EXPECT_NEAR(checked_volume(box), 12 * 12 * 12 - 8 * 8 * 8, 1e-5);

    const PrimitivePtr sheet = put("bot mode plate_nocos orient rh V {{0 0 0} {4 0 0} {4 3 0} {0 3 "
                                   "0}} F {{0 1 2} {0 2 3}} T {2 2} fm 03");
    EXPECT_NEAR(checked_volume(*sheet), 24, 1e-9);
    EXPECT_EQ(mesh_of(*sheet).faces.size(), 6);
    EXPECT_EQ(bounds_of(mesh_of(*sheet).points).max.z(), 0);
    EXPECT_NEAR(checked_volume(*adjusted(*sheet, {{"T", "2 1"}, {"fm", "0"}})), 18, 1e-9);
    EXPECT_TRUE(mesh_of(*adjusted(*sheet, {{"mode", "surf"}})).triangles.empty());
}

TEST(Ars, closes_at_a_point_or_a_fold_and_nowhere_else) {
    EXPECT_NEAR(checked_volume(*in("ars 5 3  0 0 -3  2 0 0  0 2 0  -2 0 0  0 -2 0  2 0 0  0 0 3")),
                16, 1e-12);
    const PrimitivePtr wedge = put(
        "ars NC 3 PPC 4 C0 {{1 1 0} {1 1 0} {1 1 0} {1 1 0}} C1 {{0 0 0} {2 0 0} {2 2 0} {0 2 0}} "
        "C2 {{0 1 3} {2 1 3} {2 1 3} {0 1 3}}");
    EXPECT_NEAR(checked_volume(*wedge), 6, 1e-12);
    EXPECT_THAT(error_of([&] { adjusted(*wedge, {{"C2P2", "2 2 3"}})->shape({}); }),
                HasSubstr("hole"));
}

constexpr std::string_view frame_text =
    "nmg V {{0 0 0} {4 0 0} {4 4 0} {0 4 0} {1 1 0} {3 1 0} {3 3 0} {1 3 0} "
    "{0 0 2} {4 0 2} {4 4 2} {0 4 2} {1 1 2} {3 1 2} {3 3 2} {1 3 2}} "
    "F {{3 2 1 0} {4 5 6 7}} F {{8 9 10 11} {12 13 14 15}} F {{0 1 9 8}} F {{1 2 10 9}} F {{2 3 11 "
    "10}} F {{3 0 8 11}} "
    "F {{5 4 12 13}} F {{6 5 13 14}} F {{7 6 14 15}} F {{4 7 15 12}}";

TEST(Nmg, keeps_the_holes_in_its_faces_through_a_file_and_a_mirror) {
    const PrimitivePtr frame = put(frame_text);
    const PrimitivePtr read = primitive_from_body(frame->type(), to_body(*frame));
    EXPECT_NEAR(checked_volume(*read), 24, 1e-12);
    EXPECT_EQ(mesh_of(*read).faces.size(), 10);
    EXPECT_NEAR(checked_volume(*read->transformed(Eigen::Vector4d(-2, 1, 1, 1).asDiagonal())), 48,
                1e-12);
}

TEST(Nmg, writes_mates_and_radial_partners_that_run_against_each_other) {
    const std::string body = to_body(*put(frame_text));
    const std::map<std::string_view, std::size_t> sizes{
        {"Nmod", 16}, {"Nreg", 28}, {"Nshl", 48}, {"Nfu ", 40}, {"Nfac", 24},
        {"Nfgp", 44}, {"Nlu ", 40}, {"Nlop", 12}, {"Neu ", 52}, {"Nedg", 12},
        {"Negl", 60}, {"Nvu ", 24}, {"Nvrt", 16}, {"Nv_g", 28}};
    std::vector<std::string_view> records(1);
    for (std::string_view rest = std::string_view(body).substr(108); !rest.empty();
         rest.remove_prefix(records.back().size()))
        records.push_back(rest.substr(0, sizes.at(rest.substr(0, 4))));
    const auto field = [&](Index record, int index) {
        return ByteReader(records.at(record).substr(4 + 4 * index)).u32();
    };
    const auto start = [&](Index use) { return field(field(use, 10), 3); };
    const auto side = [&](Index use) { return field(field(field(use, 4), 2), 4); };
    int uses = 0;
    for (Index use = 1; use < records.size(); ++use) {
        if (!records[use].starts_with("Neu ")) continue;
        ++uses;
        const Index mate = field(use, 5);
        const Index radial = field(use, 6);
        const Index next = field(use, 0) == no_index ? field(field(use, 4), 7) : field(use, 0);
        EXPECT_EQ(field(radial, 6), use);
        EXPECT_EQ(start(mate), start(next));
        EXPECT_EQ(start(radial), start(next));
        EXPECT_EQ(side(radial), side(use));
        EXPECT_NE(side(mate), side(use));
    }
    EXPECT_EQ(uses, 4 * 24);
}

PrimitivePtr swept(std::string_view solid, const std::string& sketch) {
    Shelf shelf;
    shelf.primitives["s"] = put("sketch " + sketch);
    return in(solid)->resolved(shelf);
}

double area_of(const std::string& sketch, const Tolerance& tolerance = {.absolute = 1e-4}) {
    return checked_volume(*swept("extrude 1 2 3  1 0 -1  2 0 0  0 .5 0 s", sketch), tolerance);
}

const std::string square_lines = "{line S 0 E 1} {line S 2 E 1} {line S 3 E 0} {line S 2 E 3}";

TEST(Extrusion, fills_lines_arcs_and_splines_by_the_even_odd_rule) {
    const std::string corners =
        "VL {{0 0} {10 0} {10 10} {0 10} {5 5} {7 5} {15 5} {15 15} {5 15}} ";
    EXPECT_NEAR(area_of(corners + "SL {" + square_lines + " {carc S 5 E 4 R -1 L 0 O 0}}"),
                100 - 4 * pi, 0.01);
    EXPECT_NEAR(area_of(corners + "SL {" + square_lines +
                        " {line S 4 E 6} {line S 6 E 7} {line S 7 E 8} {line S 8 E 4}}"),
                150, 1e-9);
    EXPECT_NEAR(
        area_of(corners + "SL {{line S 0 E 2} {line S 2 E 1} {line S 1 E 3} {line S 3 E 0}}"), 50,
        1e-9);
    EXPECT_NEAR(area_of(corners + "SL {{line S 0 E 1} {bezier D 2 P {0 8 1}}}"), 50, 0.01);
    const std::string quarter = corners + "SL {{line S 0 E 1} {line S 0 E 3} ";
    EXPECT_NEAR(area_of(quarter + "{carc S 1 E 3 R 10 L 1 O 0}}"), 25 * pi, 0.01);
    EXPECT_NEAR(area_of(quarter + "{carc S 1 E 3 R 10 L 0 O 1}}"), 100 - 25 * pi, 0.01);
    EXPECT_NEAR(area_of(quarter + "{carc S 1 E 3 R 10 L 0 O 0}}"), 100 + 75 * pi, 0.01);
    EXPECT_NEAR(
        area_of(quarter + "{nurb O 3 T 103 K {0 0 0 1 1 1} P {1 2 3} W {1 .7071067811865476 1}}}"),
        25 * pi, 0.01);
}

TEST(Extrusion, gives_a_circle_the_steps_of_a_cylinder) {
    const PrimitivePtr rod = swept("extrude 0 0 0  0 0 9  1 0 0  0 1 0 s",
                                   "VL {{0 0} {5 0}} SL {{carc S 1 E 0 R -1 L 0 O 0}}");
    EXPECT_EQ(mesh_of(*rod, {.normal = 5}).faces.size(), 36 + 2);
    EXPECT_EQ(rod->facet_estimate({.normal = 5}), 36 + 2);
}

TEST(Extrusion, depends_on_its_sketch) {
    const std::string_view solid = "extrude 0 0 0  0 0 9  1 0 0  0 1 0 s";
    const PrimitivePtr open =
        swept(solid, "VL {{0 0} {5 0} {5 5}} SL {{line S 0 E 1} {line S 1 E 2}}");
    EXPECT_THAT(open->problem({}), HasSubstr("not closed: a curve ends at (0, 0)"));
    EXPECT_NE(open->hash(), swept(solid, "SL {{line S 0 E 1}}")->hash());
    EXPECT_THAT(swept(solid, "SL {{line S 0 E 1}}")->problem({}), HasSubstr("uses vertex 0"));
    EXPECT_THAT(error_of([&] { in(solid)->resolved(Shelf()); }), HasSubstr("s does not exist"));
}

TEST(Revolution, has_the_volume_of_pappus) {
    const auto volume = [](const std::string& degrees, const std::string& sketch) {
        const PrimitivePtr solid = swept("revolve 1 2 3  0 3 4  2 0 0 " + degrees + " s", sketch);
        EXPECT_FALSE(solid->wireframe().empty());
        return checked_volume(*solid, {.absolute = 2e-3});
    };
    const std::string ring = "VL {{2 0} {4 0} {4 3} {2 3}} SL {" + square_lines + "}";
    EXPECT_NEAR(volume("360", ring), 36 * pi, 0.1);
    EXPECT_NEAR(volume("270", ring), 27 * pi, 0.1);
    EXPECT_NEAR(volume("90", "VL {{0 0} {4 0} {4 3} {0 3}} SL {" + square_lines + "}"), 12 * pi,
                0.1);
    EXPECT_NEAR(volume("300", "VL {{0 0} {3 1} {3 4}} SL {{line S 0 E 1} {line S 1 E 2}}"), 25 * pi,
                0.1);
    EXPECT_NEAR(volume("90", "VL {{-2 0} {4 0} {4 3} {-2 3}} SL {" + square_lines + "}"), 15 * pi,
                0.1);
    EXPECT_NEAR(volume("360", "VL {{2 0} {4 0}} SL {{carc S 1 E 0 R 0 L 0 O 0}}"), 16 * pi * pi,
                0.3);
    EXPECT_NEAR(volume("360", "VL {{1 0} {5 0} {5 4} {1 4} {3 2} {4 2}} SL {" + square_lines +
                                  " {carc S 5 E 4 R 0 L 0 O 0}}"),
                96 * pi - 6 * pi * pi, 0.3);
}

TEST(Revolution, has_a_true_mirror_image) {
    const PrimitivePtr quarter =
        swept("revolve 0 0 0  0 0 1  1 0 0 90 s", "VL {{4 0} {4 3}} SL {{line S 0 E 1}}");
    const Bounds box = quarter->transformed(Eigen::Vector4d(-1, 1, 1, 1).asDiagonal())->bounds();
    EXPECT_LT((box.min - Vec3(-4, 0, 0)).norm() + (box.max - Vec3(0, 4, 3)).norm(), 1e-12);
}

TEST(Voxels, have_the_volume_of_their_cells) {
    std::mt19937 random(4);
    for (int i = 0; i < 20; ++i) {
        Shelf shelf;
        for (int cell = 0; cell < 6 * 5 * 4; ++cell)
            shelf.data += static_cast<char>(random() % 200);
        const auto filled = std::ranges::count_if(
            shelf.data, [](std::uint8_t byte) { return byte >= 20 && byte <= 150; });
        const Mat4 matrix = random_placement(random);
        const PrimitivePtr solid =
            in("vol f data 6 5 4 20 150 1 2 3")->resolved(shelf)->transformed(matrix);
        EXPECT_NEAR(checked_volume(*solid) * std::pow(matrix(3, 3), 3), 6.0 * filled, 1e-8);
    }
}

TEST(ExtrudedBitmap, has_no_more_facets_than_its_outline_needs) {
    Shelf shelf;
    shelf.data.assign(std::size_t{100} * 50, 7);
    shelf.data[20 * 100 + 30] = 0;
    const PrimitivePtr plate = in("ebm o data 100 50 3")->resolved(shelf);
    EXPECT_NEAR(checked_volume(*plate), 3 * 4999, 1e-9);
    EXPECT_EQ(mesh_of(*plate).triangles.size(), 32);
    EXPECT_EQ(error_of([&] { in("ebm f data 100 51 3")->resolved(shelf); }),
              "data has 5000 bytes, but its grid needs 5100");
}

TEST(Terrain, is_cut_as_asked_and_may_touch_the_ground) {
    const auto volume = [](const std::string& arguments,
                           std::initializer_list<std::uint16_t> heights) {
        ByteWriter bytes;
        for (const std::uint16_t height : heights) bytes.u16(height);
        Shelf shelf;
        shelf.data = bytes.take();
        return checked_volume(*in("dsp " + arguments)->resolved(shelf));
    };
    EXPECT_NEAR(volume("f data 2 2 0 l 1 1", {7, 1, 1, 1}), 3, 1e-12);
    EXPECT_NEAR(volume("f data 2 2 0 L 2 .5", {7, 1, 1, 1}), 4, 1e-12);
    EXPECT_NEAR(volume("f data 2 2 0 a 1 1", {1, 7, 1, 1}), 2, 1e-12);
    EXPECT_NEAR(volume("f data 3 3 0 l 1 1", {0, 0, 0, 0, 6, 0, 0, 0, 0}), 6, 1e-12);
    EXPECT_NEAR(volume("o data 2 2 0 l 1 1", {0x0700, 0x0100, 0x0100, 0x0100}), 3, 1e-12);
}

TEST(Metaball, is_no_finer_for_a_ball_too_small_to_find_and_knows_when_it_is_fine) {
    const auto beside_a_unit_ball = [](const std::string& strength) {
        return put("metaball PL {{0 0 0 1 1} {3 0 0 " + strength + " 1}}");
    };
    EXPECT_LT(mesh_of(*beside_a_unit_ball("1e-90")).triangles.size(), 10'000);
    const PrimitivePtr uneven = beside_a_unit_ball("0.1");
    const double triangles = mesh_of(*uneven).triangles.size();
    EXPECT_THAT(uneven->facet_estimate({}) / triangles,
                testing::AllOf(testing::Gt(0.25), testing::Lt(4)));
}

} // namespace
} // namespace mortise
