#include "boolean/random_trees.h"
#include "boolean/solids.h"
#include "mortise/edit/film_marks.h"
#include "mortise/edit/film_picking.h"
#include "mortise/edit/marks_raster.h"
#include "mortise/io/gif_file.h"
#include "mortise/math/hash.h"
#include "mortise/nmg/geometry.h"

#include <gif_lib.h>
#include <gmock/gmock.h>

#include <filesystem>

namespace mortise::debugger {
namespace {

using namespace mortise::testing;
using ::testing::ElementsAre;
using Picture = std::vector<std::shared_ptr<const Marks>>;

const Vec3 origin = Vec3::Zero();

std::shared_ptr<const Film> notched_cube() {
    return make_film(box(origin, {4, 4, 4}) - box({2, 2, 2}, {6, 6, 6}), {});
}

Hash digest(const Picture& picture) {
    Hasher hasher;
    const auto add = [&](const Marks::Corner& corner) {
        hasher.add_bytes(corner.position.data(), sizeof(Vec3));
        hasher.add_bytes(&corner.colour, sizeof(Colour)).add(corner.opacity);
    };
    for (const auto& marks : picture) {
        for (const auto& triangle : marks->triangles) std::ranges::for_each(triangle, add);
        for (const auto& line : marks->lines) std::ranges::for_each(line, add);
        std::ranges::for_each(marks->points, add);
        hasher.add(marks->labels.size());
    }
    return hasher.digest();
}

Index first_step(const Film& film, Step::Kind kind) {
    return std::ranges::find(film.trace.steps, kind, &Step::kind) - film.trace.steps.begin();
}

} // namespace

TEST(Film, looks_the_same_sought_as_played) {
    for (const unsigned seed : seeds(12)) {
        RandomTrees random(seed);
        const auto film = make_film(
            random.tree(3),
            {.regularity = seed % 3 ? Regularity::regularized : Regularity::non_regularized},
            {.kernel = random.options()});
        Playback playback(film);
        Projector playing(film);
        playback.play();
        for (int frame = 0; playback.moving(); ++frame) {
            playback.exploded = frame % 40 > 30;
            playback.advance(1.3);
            const Shot shot = playback.shot(true);
            ASSERT_EQ(digest(playing.project(shot)), digest(Projector(film).project(shot)))
                << "seed " << seed << ", step " << shot.moment.step;
        }
        EXPECT_EQ(playback.step(), film->step_count() - 1);
    }
}

TEST(Film, of_many_faces_draws_again_only_the_part_that_a_step_changes) {
    const auto film =
        make_film(sphere(origin, 2) - sphere({3, 0, 0}, 2), {}, {.kernel = with_steps(72)});
    Projector projector(film);
    const Index step = first_step(*film, Step::Kind::split);
    const Picture before = projector.project({.moment = {step - 1, 1}});
    const Picture after = projector.project({.moment = {step, 1}});
    ASSERT_GT(after.size(), 8);
    std::size_t changed = 0;
    for (std::size_t i = 0; i < after.size(); ++i) changed += before[i] != after[i];
    EXPECT_EQ(changed, 2); // with the focus
    EXPECT_EQ(digest(after), digest(Projector(film).project({.moment = {step, 1}})));
}

TEST(Film, fills_each_cell_exactly) {
    const CsgTree plate = box(origin, {9, 4, 1}) - cylinder({2, 2, 0}, {0, 0, 1}, 1) -
                          box({5, 1, 0.5}, {10, 2, 2}) + cone({7, 3, 3}, {0, 0, -2}, 1, 0);
    const auto film = make_film(moved(plate, askew()), {}, {.kernel = with_steps(12)});
    const Trace& trace = film->trace;
    for (Index cell = 0; cell < trace.cells.size(); ++cell) {
        Vec3 enclosed = Vec3::Zero();
        for (const Range loop : trace.cells[cell].loops.of(trace.loops))
            enclosed += vector_area(loop.of(trace.points));
        double filled = 0;
        for (const auto& [a, b, c] : film->triangles_of_cell[cell].of(film->triangles))
            filled +=
                vector_area(std::array{trace.points[a], trace.points[b], trace.points[c]}).norm();
        EXPECT_NEAR(filled, enclosed.norm(), 1e-9);
    }
}

TEST(Film, turns_killed_faces_to_loops_then_edges_then_vertices_then_nothing) {
    const auto film = notched_cube();
    const auto yellow_at = [&](Index step) {
        const auto is_yellow = [](const Marks::Corner& corner) {
            return corner.colour.red > 240 && corner.colour.green > 200 && corner.colour.blue < 80;
        };
        std::pair<double, int> found;
        for (const auto& marks : Projector(film).project({.moment = {step, 1}})) {
            for (const auto& [from, to] : marks->lines)
                if (is_yellow(from)) found.first += (to.position - from.position).norm();
            found.second += std::ranges::count_if(marks->points, is_yellow);
        }
        return found;
    };
    // Three squares of the cube; three whole faces of the cutter, and three that lack a corner.
    constexpr double perimeters = 3 * 8 + 6 * 16;
    const Index loops = first_step(*film, Step::Kind::loops);
    EXPECT_EQ(yellow_at(film->trace.start_of(Chapter::evaluate) - 1), std::pair(0.0, 0));
    EXPECT_EQ(yellow_at(loops - 1), std::pair(perimeters, 0));
    EXPECT_NEAR(yellow_at(loops).first, 0.72 * perimeters, 1e-9);
    EXPECT_EQ(yellow_at(loops + 1), std::pair(0.0, 6 * 4 + 3 * 6));
    EXPECT_EQ(yellow_at(loops + 2), std::pair(0.0, 0));
}

TEST(Film, ends_on_the_results_triangles) {
    const auto film = notched_cube();
    double six_volumes = 0;
    for (const auto& marks :
         Projector(film).project({.moment = {film->step_count() - 1, 1}, .spread = 1}))
        for (const auto& [a, b, c] : marks->triangles)
            six_volumes += a.position.dot(b.position.cross(c.position));
    EXPECT_EQ(six_volumes, 6 * 56);
}

TEST(Film, chooses_a_bounded_number_of_steps_from_every_chapter) {
    const auto film = notched_cube();
    EXPECT_EQ(chosen_steps(*film, 1000).size(), film->step_count());
    for (const std::size_t most : {5, 6, 17, 40}) {
        const std::vector<Index> steps = chosen_steps(*film, most);
        EXPECT_EQ(steps.size(), most);
        EXPECT_EQ(std::ranges::adjacent_find(steps, std::greater_equal()), steps.end());
        for (int chapter = 1; chapter <= chapter_count; ++chapter)
            EXPECT_THAT(steps, ::testing::Contains(film->trace.chapter_starts[chapter] - 1));
    }
}

TEST(Playback, steps_skips_and_stops_at_a_watched_face) {
    const auto film = notched_cube();
    Playback playback(film);
    const auto come_to_rest = [&] {
        while (playback.moving()) playback.advance(0.1);
        return playback.moment();
    };
    playback.step_by(-1);
    EXPECT_EQ(come_to_rest(), Moment{0});
    playback.step_by(1);
    playback.step_by(1);
    EXPECT_EQ(come_to_rest(), Moment{2});
    playback.step_by(-1);
    EXPECT_EQ(come_to_rest(), Moment{1});
    playback.skip_chapter(true);
    playback.skip_chapter(true);
    EXPECT_EQ(playback.step(), film->trace.start_of(Chapter::classify));
    playback.skip_chapter(false);
    EXPECT_EQ(playback.step(), film->trace.start_of(Chapter::intersect));

    playback.seek({0});
    playback.pick(nearest_piece(*film, {3, 3, 2}));
    playback.watching = true;
    playback.speed = 100;
    ASSERT_GE(playback.answer().steps.size(), 7);
    for (const Index step : playback.answer().steps) {
        playback.play();
        EXPECT_EQ(come_to_rest(), Moment{step});
    }
}

TEST(Picking, goes_through_kept_and_killed_faces) {
    const auto film = notched_cube();
    const View top{.centre = {3, 3, 0}, .azimuth = 270, .elevation = 90, .size = 10};
    const auto heights_at = [&](Index step) {
        std::vector<long> heights;
        for (const PieceHit& hit : pieces_at(*film, {.moment = {step, 1}}, top, {0.01, 0.02}))
            heights.push_back(std::lround(hit.point.z()));
        return heights;
    };
    EXPECT_THAT(heights_at(0), ElementsAre(6, 4, 2, 0));
    EXPECT_THAT(heights_at(film->step_count() - 1), ElementsAre(2, 0, 6, 4));

    const nmg::Model& model = film->topology->model;
    const auto use_over = [&](const Vec3& point) {
        return use_at(*film, top, top.project(point), 0.02);
    };
    EXPECT_EQ(model.position(std::get<nmg::VertexUseId>(*use_over(origin))), Vec3(0, 0, 4));
    EXPECT_EQ(midpoint(model, std::get<nmg::EdgeUseId>(*use_over({1, 0, 0}))), Vec3(2, 0, 4));
    EXPECT_EQ(model.normal(std::get<nmg::FaceUseId>(*use_over({3, 3, 0}))), Vec3::UnitZ());
    EXPECT_FALSE(use_over({5, 5, 0}));
}

TEST(RayStory, combines_true_intervals_up_the_tree) {
    const auto film = make_film(box(origin, {10, 2, 2}) - sphere({4, 1, 1}, 1) +
                                    box({10, 0, 0}, {12, 2, 2}) * half_space({1, 0, 0}, {11, 0, 0}),
                                {});
    std::vector<std::string> rows;
    for (const RayStory::Row& row : tell_ray(*film, {0, 1, 1.6}, {1, 1, 1.6}).rows)
        rows.push_back(to_text(row.intervals, 1));
    EXPECT_THAT(rows, ElementsAre("0 to 10", "3.2 to 4.8", "0 to 3.2, 4.8 to 10", "10 to 12",
                                  "-inf to 11", "10 to 11", "0 to 3.2, 4.8 to 11"));
    EXPECT_ANY_THROW(tell_ray(*film, origin, origin));
}

TEST(RayStory, intervals_combine_as_sets_do) {
    std::mt19937 random(2);
    const auto intervals_of = [](unsigned bits) {
        Intervals intervals;
        for (int i = 0; i < 16; ++i) {
            if ((bits >> i & 1U) == 0) continue;
            if (intervals.empty() || intervals.back().out != i) intervals.push_back({1.0 * i, 0});
            intervals.back().out = i + 1;
        }
        return intervals;
    };
    for (int round = 0; round < 500; ++round) {
        const unsigned a = random(), b = random();
        for (const auto& [op, bits] :
             {std::pair(Token::unite, a | b), std::pair(Token::intersect, a & b),
              std::pair(Token::subtract, a & ~b), std::pair(Token::exclusive_or, a ^ b)})
            EXPECT_TRUE(combine(intervals_of(a), op, intervals_of(b), 0.01) == intervals_of(bits));
    }
}

TEST(Raster, hides_blends_and_shows_through) {
    const auto square = [](double half, double z, Colour colour, std::uint8_t opacity,
                           Marks::Company company) {
        const auto at = [&](int x, int y) {
            return Marks::Corner{{x * half, y * half, z}, colour, opacity};
        };
        return std::make_shared<const Marks>(Marks{
            .triangles = {{at(-1, -1), at(1, -1), at(1, 1)}, {at(-1, -1), at(1, 1), at(-1, 1)}},
            .company = company});
    };
    using enum Marks::Company;
    const Picture picture{
        square(3, 0, {0, 0, 0}, 255, instead), square(4, -1, {0, 255, 0}, 255, instead),
        square(2, 1, {255, 0, 0}, 128, instead), square(1, -5, {0, 0, 255}, 255, over)};
    const Raster raster =
        rasterize(picture, {.azimuth = 270, .elevation = 90, .size = 10}, 10, 10, {9, 9, 9});
    // Along the diagonal, where each square's two triangles meet.
    std::vector<std::uint32_t> inwards;
    inwards.reserve(5);
    for (int i = 0; i < 5; ++i) inwards.push_back(raster.pixels[10 * i + 9 - i] & 0xffffff);
    EXPECT_THAT(inwards, ElementsAre(0x090909, 0x00dd00, 0, 0x6f0000, 0x0000dd));
}

TEST(Gif, reads_back_as_it_was_written) {
    const std::string path = ::testing::TempDir() + "/mortise-film-test.gif";
    std::vector<std::vector<std::uint32_t>> frames(3,
                                                   std::vector<std::uint32_t>(40 * 30, 0x123456));
    for (std::uint32_t i = 0; i < 200; ++i) frames[1][100 + i] = frames[2][100 + i] = i * 0x010305;
    GifWriter writer(path, 40, 30);
    for (const auto& frame : frames) writer.add(frame, 0.25);
    writer.commit();

    GifFileType* gif = DGifOpenFileName(path.c_str(), nullptr);
    ASSERT_TRUE(gif && DGifSlurp(gif) == GIF_OK);
    ASSERT_EQ(gif->ImageCount, 3);
    std::vector<std::uint32_t> screen(40 * 30);
    for (int i = 0; i < 3; ++i) {
        GraphicsControlBlock control;
        DGifSavedExtensionToGCB(gif, i, &control);
        EXPECT_EQ(control.DelayTime, 25);
        const GifImageDesc& place = gif->SavedImages[i].ImageDesc;
        for (int at = 0; at < place.Width * place.Height; ++at)
            if (const int entry = gif->SavedImages[i].RasterBits[at];
                entry != control.TransparentColor) {
                const auto [red, green, blue] = place.ColorMap->Colors[entry];
                screen[(place.Top + at / place.Width) * 40 + place.Left + at % place.Width] =
                    red << 16U | green << 8U | blue;
            }
        EXPECT_EQ(screen, frames[i]);
    }
    DGifCloseFile(gif, nullptr);
    std::filesystem::remove(path);
}

} // namespace mortise::debugger
