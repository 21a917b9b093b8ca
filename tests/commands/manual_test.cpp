// The scripts in the manual's first pages, as they stand there.

#include "commands/console_fixture.h"
#include "mortise/io/file.h"

#include <numbers>

namespace mortise {
namespace {

class Manual : public ConsoleTest {
protected:
    void run_script_in(const std::string& page) {
        const std::string text = read_file(MORTISE_DOCS "/" + page);
        const std::size_t start = text.find('\n', text.find("```tcl"));
        result_of(text.substr(start, text.find("```", start) - start));
    }

    /// With circles of 36 chords.
    double volume_of(const std::string& region) {
        result_of("tol rel 0 norm 5");
        const Scene scene = expand(editor.document.database(), {&region, 1});
        return volume(evaluate(*scene.regions.at(0).tree, editor.evaluate_options()));
    }

    static double disc(double radius) {
        return 18 * radius * radius * std::sin(std::numbers::pi / 18);
    }
};

TEST_F(Manual, the_tutorial_makes_a_bracket_with_a_notch_and_two_holes) {
    run_script_in("tutorial.md");
    EXPECT_NEAR(volume_of("plate.r"), 120 * 80 * 10 + 10 * 80 * 50 - 2.5 * 10 * disc(10), 1e-6);
}

TEST_F(Manual, the_session_for_users_of_mged_makes_a_plate_with_a_hole) {
    run_script_in("from-mged.md");
    EXPECT_NEAR(volume_of("plate.r"), 10 * (80 * 60 - disc(8)), 1e-6);
    result_of("redo");
    EXPECT_NEAR(volume_of("plate.r"), 10 * (80 * 60 - disc(10)), 1e-6);
}

TEST(LibraryPage, shows_the_example_that_is_built) {
    EXPECT_THAT(read_file(MORTISE_DOCS "/library.md"),
                testing::HasSubstr(read_file(MORTISE_DOCS "/example/example.cpp")));
}

} // namespace
} // namespace mortise
