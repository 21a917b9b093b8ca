#pragma once

// Small scenes, and pictures of them that a test can read.

#include "io/fixtures.h"
#include "mortise/model/hierarchy.h"
#include "mortise/raytrace/lit_scene.h"
#include "mortise/raytrace/trace_picture.h"

#include <fmt/core.h>
#include <png.h>

#include <numbers>

namespace mortise {

inline constexpr double one_degree = std::numbers::pi / 180;

inline std::string sphere(const Vec3& centre, double radius) {
    return fmt::format("ell V {{{0} {1} {2}}} A {{{3} 0 0}} B {{0 {3} 0}} C {{0 0 {3}}}",
                       centre.x(), centre.y(), centre.z(), radius);
}

inline std::string block(const Vec3& min, const Vec3& max) {
    std::string words = "arb8";
    int number = 0;
    for (const unsigned index : {1U, 3U, 7U, 5U, 0U, 2U, 6U, 4U}) {
        const Vec3 corner = Bounds{min, max}.corner(index);
        words += fmt::format(" V{} {{{} {} {}}}", ++number, corner.x(), corner.y(), corner.z());
    }
    return words;
}

/// Tcl text for a region of one primitive.
inline std::string part(const std::string& name, const std::string& primitive,
                        const std::string& shader = "", const std::string& colour = "255/255/255") {
    return fmt::format("put {0}.s {1}\nput {0} comb region yes tree {{l {0}.s}}\n"
                       "attr set {0} color {2} shader {3}\n",
                       name, primitive, colour, quote_word(shader.empty() ? "plastic" : shader));
}

struct Photo {
    int width = 0;
    int height = 0;
    std::vector<std::uint8_t> bytes = {}; ///< from the top row down

    /// From 0 to 255, counted from the lower left.
    Vec3 at(int x, int y) const {
        const std::uint8_t* pixel = &bytes[3 * (std::size_t{1} * (height - 1 - y) * width + x)];
        return {1.0 * pixel[0], 1.0 * pixel[1], 1.0 * pixel[2]};
    }
    bool operator==(const Photo&) const = default;
};

inline Photo read_png(const std::string& path) {
    png_image image{};
    image.version = PNG_IMAGE_VERSION;
    if (!png_image_begin_read_from_file(&image, path.c_str())) throw Error(image.message);
    image.format = PNG_FORMAT_RGB;
    Photo photo{static_cast<int>(image.width), static_cast<int>(image.height)};
    photo.bytes.resize(PNG_IMAGE_SIZE(image));
    if (!png_image_finish_read(&image, nullptr, photo.bytes.data(), 0, nullptr) ||
        image.warning_or_error != 0)
        throw Error(image.message);
    return photo;
}

/// Unless a test changes them, it looks down on 100 mm by 100 mm, with a pixel for each: pixel
/// (50, 50) sees the Z axis.
class Studio : public testing::Test {
protected:
    Photo take(const std::string& tcl_text) {
        Database database = database_of("title test\n" + tcl_text);
        database.set_folder(folder.path());
        const LitScene scene(expand(database, default_objects(database)), database);
        warnings.clear();
        for (const SceneWarning& warning : scene.warnings())
            warnings += warning.path + ": " + warning.message + '\n';

        Photo photo{options.width, options.height};
        photo.bytes.resize(std::size_t{3} * options.width * options.height);
        Progress progress;
        trace_picture(scene, viewpoint, options, progress, [&](const ImageRows& rows) {
            std::ranges::copy(rows.bytes,
                              &photo.bytes[std::size_t{3} * options.width * rows.first]);
        });
        EXPECT_EQ(progress.done(), picture_steps(options));
        return photo;
    }

    ScratchFolder folder;
    Viewpoint viewpoint{.eye = {0, 0, 500}, .size = 100};
    PictureOptions options{.width = 100, .height = 100, .background = {}};
    std::string warnings;
};

MATCHER_P3(IsColour, red, green, blue, "") {
    return (arg - Vec3(red, green, blue)).cwiseAbs().maxCoeff() <= 0.51;
}

} // namespace mortise
