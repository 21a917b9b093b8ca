// STEP and IGES files, and the commands on breps.

#include "commands/console_fixture.h"
#include "io/fixtures.h"
#include "mortise/boolean/evaluator.h"
#include "mortise/math/transform.h"
#include "mortise/model/globals.h"
#include "mortise/model/hierarchy.h"
#include "nurbs/cad_solids.h"
#include "nurbs/simple_breps.h"

namespace mortise::breps {
namespace {

using ::testing::HasSubstr;

class CadFile : public ConsoleTest {
protected:
    CadFile() { setenv("MORTISE_MODULES", MORTISE_BUILD_FOLDER, 1); }

    std::string write(const std::string& name, const std::string& unit = "MM",
                      bool iges_solids = false) {
        const CadPart parts[] = {{plate, "base plate", Colour{200, 30, 90}},
                                 {pin, "pin[1]", Colour{0, 128, 255}, {{0, 0, 30}, {40, 0, 0}}}};
        write_cad_file(folder / name, "jig", parts, unit, iges_solids);
        return folder / name;
    }

    /// Checks that it has the three solids, each in its place, and returns their regions.
    Scene expect_jig(const std::string& path) {
        const auto [database, format, warnings] = read_database(path);
        EXPECT_THAT(warnings, ::testing::IsEmpty());
        const EvaluateOptions options{{.relative = 0.0002}};
        Scene scene = expand(database, default_objects(database), {.tolerance = options.tolerance});
        EXPECT_EQ(scene.regions.size(), 3);
        double total = 0;
        Bounds box;
        Progress progress;
        for (const RegionResult& result : Evaluator().evaluate(scene, options, progress)) {
            total += volume(*result.boundary);
            box.add(transform_bounds(scene.regions[result.region].world_from_region,
                                     bounds(*result.boundary)));
        }
        EXPECT_NEAR(total, plate.volume() + 2 * pin.volume(), 0.002 * total);
        EXPECT_LT((box.max - Vec3(42, 10, 38)).norm() + (box.min + Vec3(10, 10, 2)).norm(), 0.02);
        return scene;
    }

    ScratchFolder folder;
    const CadSolid plate =
        CadSolid::box({20, 20, 4}).rounded(1) - CadSolid::cone(3, 3, 9).moved({0, 0, -4});
    const CadSolid pin = CadSolid::cone(2, 0, 8);
};

TEST_F(CadFile, of_step_keeps_its_assembly_names_colours_and_unit) {
    const std::string path = write("a.stp", "INCH");
    expect_jig(path);
    const Database database = read_database(path).database;
    EXPECT_EQ(default_objects(database), std::vector<std::string>{"jig"});
    EXPECT_EQ(database.at("jig")->combination()->members.size(), 3);
    EXPECT_EQ(tree_of(database, "pin_1_.r"), "l pin_1_.s");
    EXPECT_EQ(properties_of(database.at("base_plate.r")->attributes()).colour,
              (Colour{200, 30, 90}));
    EXPECT_EQ(millimetres_per_unit(database), 25.4);
}

TEST_F(CadFile, of_iges_gives_solids_also_from_loose_faces) {
    expect_jig(write("solids.igs", "MM", true));
    const std::string path = write("faces.igs", "INCH");
    expect_jig(path);
    EXPECT_EQ(millimetres_per_unit(read_database(path).database), 25.4);
}

TEST_F(CadFile, reads_alike_however_its_text_was_saved) {
    for (const std::string ending : {".stp", ".igs"}) {
        const std::string path = write("a" + ending);
        std::string windows = "\xEF\xBB\xBF";
        for (const char each : read_file(path))
            windows += each == '\n' ? "\r\n" : std::string(1, each);
        const std::string clean = bytes_of(read_database(path).database);
        EXPECT_TRUE(bytes_of(read_database(folder.write("a" + ending, windows)).database) == clean)
            << ending;
    }
}

TEST_F(CadFile, that_is_not_whole_is_refused) {
    for (const std::string name : {"a.stp", "a.igs"}) {
        const std::string text = read_file(write(name));
        const auto refusal = [&](const std::string& content) {
            return error_of([&] { read_database(folder.write(name, content)); });
        };
        EXPECT_THAT(refusal(text.substr(0, text.size() / 2)),
                    HasSubstr(name + ": the file is truncated"));
        EXPECT_THAT(refusal(""), HasSubstr("the file is empty"));
        EXPECT_THAT(refusal("solid cube\n"), HasSubstr("it is not a"));
    }
}

TEST_F(CadFile, names_a_face_that_cannot_be_converted) {
    std::string text = read_file(write("a.stp"));
    const std::size_t face = text.find(" = ADVANCED_FACE");
    const std::size_t start = text.rfind('#', face);
    // Its surface becomes the file's first entity, which is none.
    const std::size_t surface = text.find("),#", face) + 3;
    text.replace(surface, text.find(',', surface) - surface, "1");
    EXPECT_THAT(read_database(folder.write("a.stp", text)).warnings,
                ::testing::Contains(HasSubstr("face " + text.substr(start, face - start) + " ")));
}

TEST_F(CadFile, whose_entities_refer_to_the_wrong_ones_ends_no_program) {
    const std::string text = read_file(write("a.stp"));
    // Open CASCADE 7.6 crashes on most of these.
    for (const char* entity : {"= EDGE_CURVE(", "= VERTEX_POINT(", "= CIRCLE(", "= EDGE_LOOP("}) {
        std::string damaged = text;
        const std::size_t number = text.find('#', text.find(entity)) + 1;
        damaged.replace(number, text.find_first_of(",)", number) - number, "1");
        std::vector<std::string> complaints;
        const std::string failure =
            error_of([&] { complaints = read_database(folder.write("a.stp", damaged)).warnings; });
        complaints.push_back(failure);
        EXPECT_THAT(complaints[0], HasSubstr("a.stp: ")) << entity;
    }
}

TEST_F(CadFile, opens_untitled_and_joins_another_database) {
    const std::string path = write("a.stp");
    result_of("opendb " + path);
    EXPECT_EQ(result_of("opendb"), "");
    EXPECT_EQ(result_of("brep base_plate.s valid"), "base_plate.s is a valid solid");
    EXPECT_THAT(result_of("brep pin_1_.s"), HasSubstr("faces: 2 (1 planar, 1 conical)"));
    result_of("dbconcat " + path + " b_");
    EXPECT_EQ(result_of("llength [search -type brep]"), "4");
    EXPECT_THAT(error_of([&] { write_database(new_database(), path); }), HasSubstr("not written"));
}

class PlateCommands : public ConsoleTest {
protected:
    PlateCommands() {
        Database database = new_database();
        database.put(Object::make("ball", Body::of(primitive_of(ball_brep(1)))));
        database.put(Object::make(
            "sheet", Body::of(primitive_of(sheet_brep(nurbs::Surface(nurbs::PlaneSurface{}))))));
        editor.open(database, {});
    }
};

TEST_F(PlateCommands, find_open_breps_and_leave_solids_alone) {
    EXPECT_EQ(result_of("join [search -type plate -type brep]"), "sheet");
    EXPECT_EQ(result_of("join [search -type plate -type bot]"), "");
    EXPECT_EQ(result_of("brep sheet plate_mode"), "0 cos");
    EXPECT_EQ(result_of("list [brep ball solid] [brep sheet solid]"), "1 0");
    EXPECT_THAT(failure_of("brep ball plate_mode 1"), HasSubstr("it is a solid"));
    EXPECT_THAT(failure_of("brep sheet plate_mode -1"), HasSubstr("neither a thickness"));
}

TEST_F(PlateCommands, keep_parameters_and_attributes_in_step) {
    const std::string archive = result_of("get sheet");
    result_of("units cm; brep sheet plate_mode 0.2 nocos");
    EXPECT_EQ(result_of("attr get sheet _plate_mode_thickness"), "2");
    EXPECT_EQ(result_of("attr get sheet _plate_mode_nocos"), "1");
    result_of("attr set sheet _plate_mode_thickness 3; attr rm sheet _plate_mode_nocos");
    EXPECT_EQ(result_of("brep sheet plate_mode"), "0.3 cos");
    result_of("adjust sheet thickness 0 mode nocos; cp sheet copy");
    EXPECT_EQ(result_of("brep copy plate_mode"), "0 nocos");
    EXPECT_EQ(result_of("get copy"), archive);
}

TEST_F(PlateCommands, survive_both_kinds_of_file) {
    const ScratchFolder folder;
    for (const std::string name : {"a.g", "a.asc"}) {
        result_of("brep sheet plate_mode 0.1 nocos; save " + folder / name + "; opendb " +
                  folder / name);
        EXPECT_EQ(result_of("brep sheet plate_mode"), "0.1 nocos");
        EXPECT_EQ(result_of("brep ball valid"), "ball is a valid solid");
    }
}

} // namespace
} // namespace mortise::breps
