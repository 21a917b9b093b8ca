#include "mortise/io/image_file.h"
#include "raytrace/studio.h"

#include <random>

namespace mortise {
namespace {

TEST(ImageFiles, libpng_reads_back_rows_that_were_added_in_any_order) {
    const ScratchFolder folder;
    std::mt19937 random(11);
    for (int trial = 0; trial < 30; ++trial) {
        const int width = trial == 0 ? 1 : 1 + static_cast<int>(random() % 300);
        Photo photo{width, 1 + static_cast<int>(random() % 40)};
        const std::size_t length = std::size_t{3} * width;
        // Noise, and runs of every length.
        for (std::uint8_t level = 0; photo.bytes.size() < length * photo.height;) {
            if (random() % (1 + trial * trial) == 0) level = static_cast<std::uint8_t>(random());
            photo.bytes.push_back(level);
        }
        std::vector<ImageRows> strips;
        for (int first = 0; first < photo.height; first += strips.back().count) {
            const int count = std::min(1 + static_cast<int>(random() % 9), photo.height - first);
            strips.push_back({first, count, {&photo.bytes[first * length], count * length}});
        }
        std::ranges::shuffle(strips, random);

        for (const char* name : {"a.PNG", "a.pix"}) {
            ImageWriter writer(folder / name, photo.width, photo.height);
            for (const ImageRows& rows : strips) writer.add(rows);
            writer.commit();
        }
        ASSERT_EQ(read_png(folder / "a.PNG"), photo);
        std::string bottom_first;
        for (int y = 0; y < photo.height; ++y)
            for (int x = 0; x < width; ++x)
                for (const double level : photo.at(x, y))
                    bottom_first += static_cast<char>(static_cast<int>(level));
        ASSERT_EQ(read_file(folder / "a.pix"), bottom_first);
    }
}

TEST(ImageFiles, an_unknown_ending_or_an_unfinished_picture_leaves_no_file) {
    const ScratchFolder folder;
    EXPECT_THAT(error_of([&] { ImageWriter(folder / "a.jpg", 1, 1); }),
                testing::HasSubstr("a.jpg: the name must end in .png or .pix"));
    std::optional<ImageWriter>(std::in_place, folder / "a.png", 1, 1).reset();
    EXPECT_THAT(folder.names(), testing::IsEmpty());
}

} // namespace
} // namespace mortise
