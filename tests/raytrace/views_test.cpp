#include "mortise/io/view_script.h"
#include "raytrace/studio.h"

namespace mortise {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using Framed = Studio;

const std::string white = "checker {a {255 255 255} b {255 255 255}}";

RenderSettings flagged(const std::string& flags) {
    RenderSettings settings;
    EXPECT_THAT(apply_render_flags(settings, split_list(flags)), testing::IsEmpty());
    return settings;
}

/// The first and last lit column, and then row.
std::array<int, 4> extent_of(const Photo& photo) {
    std::array extent{photo.width, -1, photo.height, -1};
    for (int y = 0; y < photo.height; ++y)
        for (int x = 0; x < photo.width; ++x)
            if (photo.at(x, y).x() > 0)
                extent = {std::min(extent[0], x), std::max(extent[1], x), std::min(extent[2], y),
                          std::max(extent[3], y)};
    return extent;
}

TEST(Framing, the_default_view_spans_the_diagonal_of_the_box_in_whole_millimetres) {
    const Bounds model{{-0.5, 0, 1e-12}, {2, 3.2, 12 + 1e-12}};
    const Viewpoint view = RenderSettings().framing(model);
    EXPECT_DOUBLE_EQ(view.size, 13);
    const Vec3 back(std::cos(35 * one_degree) * std::cos(25 * one_degree),
                    std::sin(35 * one_degree) * std::cos(25 * one_degree),
                    std::sin(25 * one_degree));
    EXPECT_TRUE(view.eye.isApprox(Vec3(0.5, 2, 6) + back * 13 / std::numbers::sqrt2));
    EXPECT_DOUBLE_EQ(flagged("-w 300 -n100").framing(model).size, 39);
    EXPECT_DOUBLE_EQ(flagged("-w 100 -n300").framing(model).size, 13);
    EXPECT_GT(RenderSettings().framing({}).size, 0);
}

TEST_F(Framed, a_ray_passes_through_its_pixels_lower_left_corner_or_its_centre) {
    const std::string card = part("card", block({-10.25, 5.25, 0}, {20.25, 9.75, 1}), white);
    EXPECT_THAT(extent_of(take(card)), ElementsAre(40, 70, 56, 59));
    options.through_centres = true;
    EXPECT_THAT(extent_of(take(card)), ElementsAre(40, 69, 55, 59));
    options = {.width = 100, .height = 40, .background = {}};
    EXPECT_THAT(extent_of(take(card)), ElementsAre(40, 70, 26, 29));
}

TEST_F(Framed, perspective_is_the_whole_horizontal_angle) {
    viewpoint.perspective = 90;
    options.height = 50;
    // At 500 mm a pixel is 10 mm wide.
    EXPECT_THAT(extent_of(take(part("card", block({-305, -105, -1}, {405, 205, 0}), white))),
                ElementsAre(20, 90, 15, 45));
}

TEST(Flags, are_read_as_rt_reads_them) {
    const RenderSettings settings =
        flagged("-s64 -w 80 -a -30 -e-5 -H 3 -J1 -C 0.5/1.0/0 -V4:3 -k 0,0,-2,7 -U1 "
                "-c {set ambSamples=8 bounces=2; set gamma=2}");
    const PictureOptions& picture = settings.picture;
    EXPECT_THAT((std::array{picture.width, picture.height, picture.samples, picture.occlusion_rays,
                            picture.bounces}),
                ElementsAre(80, 64, 4, 8, 2));
    EXPECT_THAT((std::array{settings.azimuth, settings.elevation, picture.aspect}),
                ElementsAre(-30, -5, 4.0 / 3));
    EXPECT_EQ(picture.background, (Colour{128, 255, 0}));
    EXPECT_EQ(picture.section, (Plane{Vec3::UnitZ(), -7}));
    EXPECT_TRUE(settings.air && picture.jitter && picture.gamma == 2);
}

TEST(Flags, a_bad_value_is_named_with_its_flag) {
    EXPECT_EQ(flagged("-s 16384").picture.width, 16'384);
    EXPECT_THAT(error_of([] { flagged("-n 16385"); }),
                HasSubstr("-n: 16385 pixels is over the limit of 16384"));
    for (const std::string flags : {"-s 0", "-s 1.5", "-p 180", "-H -1", "-C 1/2", "-C 0/0/256",
                                    "-k 0,0,0,1", "-V 1:0", "-l 7", "-a nan", "-c end", "-w"})
        EXPECT_THAT(error_of([&] { flagged(flags); }), testing::StartsWith(flags.substr(0, 2)));
}

TEST(ViewScripts, every_way_of_saying_a_view_gives_the_same_one) {
    for (const char* text :
         {"viewsize 50; eye_pt 9 0 0; viewrot 0 1 0 0\n 0 0 1 0\n 1 0 0 0\n 0 0 0 1 ;\nstart "
          "0;\nend;",
          "# A comment; it holds a semicolon\nviewsize 5e1;orientation .5 .5 .5 .5;eye_pt 9 0 0",
          "viewsize 50; eye_pt 9 0 0; lookat_pt -4 0 0;", "ae 0 0; viewsize 50; eye_pt 9 0 0;",
          "50\n9 0 0\n0 1 0 0 0 0 1 0 1 0 0 0 0 0 0 1\n",
          "#!/bin/sh\nrt -M \\\n -o a.pix\\\n $*\\\n 'a.g'\\\n 'all' \\\n 2>> a.log\\\n <<EOF\n"
          "viewsize 50;\norientation .5 .5 .5 .5;\neye_pt 9 0 0;\nstart 0; "
          "clean;\nend;\n\nEOF\n"}) {
        const ViewScript script = parse_view_script(text, {});
        ASSERT_EQ(script.frames.size(), 1) << text;
        const Viewpoint view = script.frames[0].viewpoint({});
        EXPECT_EQ(view.size, 50);
        EXPECT_EQ(view.eye, Vec3(9, 0, 0));
        EXPECT_TRUE(view.view_from_world.isApprox(view_rotation(0, 0))) << text;
    }
}

TEST(ViewScripts, frames_keep_what_earlier_ones_set_and_clean_undoes_anim) {
    const ScriptFrame start{.database = database_of(ball("a") + "put all comb tree {l a}\n")};
    const std::string move = "anim all/a matrix lmul 1 0 0 5 0 1 0 0 0 0 1 0 0 0 0 1;";
    const ViewScript script = parse_view_script("opt -p30 -s 9; start 2;" + move + "end; start 3;" +
                                                    move + "end; start 7; clean; end;",
                                                start);
    std::vector<std::array<double, 3>> facts;
    facts.reserve(script.frames.size());
    for (const ScriptFrame& frame : script.frames)
        facts.push_back({1.0 * frame.number, frame.viewpoint({}).perspective,
                         resolve_path(frame.database, "all/a").world_from_last()(0, 3)});
    EXPECT_THAT(facts,
                ElementsAre(ElementsAre(2, 30, 5), ElementsAre(3, 30, 10), ElementsAre(7, 30, 0)));
}

TEST(ViewScripts, a_fault_is_given_with_its_line) {
    for (const char* text :
         {"\nviewsize 0;", "ae 1 2;\neye_pt 1 2;", "\norientation 0 0 0 0;", "\nfly 3;",
          "\nstart 0;", "start 4; end;\nstart 3; end;", "\nviewsize 5\neye_pt 0 0 0;",
          "eye_pt 1 1 1;\nlookat_pt 1 1 1;", "\nopt -s 99999;", "\nanim a/b matrix lmul 1;"})
        EXPECT_THAT(error_of([&] { parse_view_script(text, {}); }), testing::StartsWith("line 2: "))
            << text;
    EXPECT_EQ(error_of([] { parse_view_script(" ;\n", {}); }), "it is empty");
}

Viewpoint looking_at(const Vec3& centre, double azimuth, double size) {
    Viewpoint view{.view_from_world = view_rotation(azimuth, 0), .size = size};
    view.eye = centre + view.back() * size / 2;
    return view;
}

TEST(Sequences, a_turntable_adds_to_the_azimuth) {
    const Vec3 centre(5, 6, 7);
    const Viewpoint view = turned(looking_at(centre, 10, 100), centre, 75);
    EXPECT_TRUE(view.eye.isApprox(looking_at(centre, 85, 100).eye));
    EXPECT_TRUE(view.view_from_world.isApprox(view_rotation(85, 0)));
}

TEST(Sequences, halfway_between_two_keys_the_view_has_gone_round_the_short_way) {
    const Vec3 centre(5, 6, 7);
    const std::array<Keyframe, 2> keys{
        {{0, looking_at(centre, 340, 10)}, {8, looking_at(centre, 80, 1000)}}};
    const Viewpoint view = view_between(keys, 4);
    EXPECT_NEAR(view.size, 100, 1e-9);
    EXPECT_TRUE(view.eye.isApprox(looking_at(centre, 30, 100).eye));
    EXPECT_EQ(view_between(keys, 8).eye, keys[1].viewpoint.eye);
}

TEST(Sequences, the_speed_does_not_jump_at_a_key) {
    const std::array<Keyframe, 3> keys{{{0, looking_at({0, 0, 0}, 0, 100)},
                                        {1000, looking_at({0, 500, 0}, 60, 200)},
                                        {4000, looking_at({0, 500, 900}, 90, 100)}}};
    const Vec3 before = keys[1].viewpoint.eye - view_between(keys, 999).eye;
    const Vec3 after = view_between(keys, 1001).eye - keys[1].viewpoint.eye;
    EXPECT_TRUE(after.isApprox(before, 0.02));
}

} // namespace
} // namespace mortise
