#include "analysis/analysis_fixture.h"
#include "mortise/analysis/mass.h"
#include "mortise/io/file.h"

#include <fstream>

namespace mortise {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

struct ClosedForm {
    std::string solid;
    double volume, area, height; ///< the last of the centroid
    Vec3 gyration;               ///< the principal moments for each unit of volume
};

const std::vector<ClosedForm> closed_forms{
    {"rpp -1 1 -2 2 0 6", 48, 88, 3, Vec3(16 + 36, 4 + 36, 4 + 16) / 12},
    {"tgc 0 0 0  0 0 4  3 0 0  0 3 0  1e-9 1e-9", 12 * pi, 24 * pi, 1,
     Vec3(1.35 + 0.6, 1.35 + 0.6, 2.7)},
    {"sph 0 0 7 5", 500 * pi / 3, 100 * pi, 7, Vec3::Constant(10)},
    {"tor 0 0 2  0 0 1  8 2", 64 * pi* pi, 64 * pi* pi, 2, Vec3(32 + 2.5, 32 + 2.5, 64 + 3)}};

class MassTest : public AnalysisTest {
protected:
    Bulk by_boundary(const std::string& object, const Tolerance& tolerance) {
        return bulk_from_boundaries(
            solve(scene_of(object), editor.evaluator, {tolerance}, progress))[0];
    }
    Bulk by_rays(const std::string& object, std::size_t rays) {
        return bulk_from_rays(scene_of(object), {}, rays, progress)[0];
    }

    static void expect_form(const Bulk& bulk, const ClosedForm& form, const Mat4& motion,
                            double slack) {
        const Mat3 turn = motion.topLeftCorner<3, 3>();
        const Mat3 inertia = form.volume * turn * form.gyration.asDiagonal() * turn.transpose();
        EXPECT_NEAR(bulk.volume.amount, form.volume, bulk.volume_error);
        EXPECT_LT(bulk.volume_error, 4 * slack * form.volume);
        EXPECT_NEAR(bulk.area, form.area, 2 * slack * form.area);
        EXPECT_LT(
            (bulk.volume.centroid - (motion * Eigen::Vector4d(0, 0, form.height, 1)).head<3>())
                .norm(),
            5 * slack);
        EXPECT_LT((bulk.volume.inertia() - inertia).norm(), 2 * slack * inertia.norm());
    }

    Progress progress;
};

TEST_F(MassTest, box_cone_sphere_and_torus_have_their_closed_forms_wherever_they_stand) {
    std::mt19937 random(1);
    for (const ClosedForm& form : closed_forms) {
        SCOPED_TRACE(form.solid);
        Mat4 motion = random_motion(random, 1e4);
        motion.col(0) *= -1;
        open("");
        result_of(
            fmt::format("in s {}; r r u s; g all r; putmat all/r {}", form.solid, text_of(motion)));
        expect_form(by_boundary("all", {.normal = 1}), form, motion, 6e-4);
        expect_form(by_rays("all", 200'000), form, motion, 2e-3);
    }
}

TEST_F(MassTest, a_box_is_exact) {
    result_of("in s rpp 1e6 1000002 0 4 0 6");
    const Bulk bulk = by_boundary("s", {});
    EXPECT_DOUBLE_EQ(bulk.volume.amount, 48);
    EXPECT_LT((bulk.volume.inertia() - Mat3(Vec3(208, 160, 80).asDiagonal())).norm(), 1e-12);
}

TEST_F(MassTest, the_stated_error_holds_at_coarse_tolerances_too) {
    for (const ClosedForm& form : closed_forms)
        for (const Tolerance tolerance :
             {Tolerance(), {.relative = 0}, {.relative = 0, .normal = 15}}) {
            open("");
            result_of("in s " + form.solid);
            const Bulk bulk = by_boundary("s", tolerance);
            EXPECT_NEAR(bulk.volume.amount, form.volume, bulk.volume_error) << form.solid;
        }
}

TEST_F(MassTest, boundary_and_rays_agree_on_every_kind_of_primitive) {
    for (const std::string type : {"arb6", "ell", "tgc", "eto", "pipe", "rpc", "rhc", "epa", "ehy",
                                   "hyp", "part", "superell", "ars", "bot"}) {
        result_of(fmt::format("make -o 1 2 3 -s 50 {0} {0}", type));
        const Bulk facets = by_boundary(type, {}), rays = by_rays(type, 20'000);
        EXPECT_GT(rays.volume.amount, 0) << type;
        EXPECT_NEAR(facets.volume.amount, rays.volume.amount,
                    facets.volume_error + rays.volume_error)
            << type;
    }
}

TEST_F(MassTest, an_assembly_balances_by_density_and_leaves_out_air) {
    result_of("in a rpp 0 10 0 10 0 10; in b rpp 20 30 0 10 0 10; in c rpp 40 50 0 10 0 10;"
              "r a.r u a; r b.r u b; r air.r u c; g all a.r b.r air.r; attr set air.r aircode 1;"
              "attr set b.r material_id 2; attr set b.r los 50; density set 1 1; density set 2 6");
    EXPECT_THAT(rows_of("mass -i all", 3),
                ElementsAre("/all 0.004 2000", "/all/a.r 0.001 1000", "/all/b.r 0.003 1000"));
    EXPECT_DOUBLE_EQ(number(0, "X"), 20);
    EXPECT_NEAR(number(0, "Izz"), 0.004 * 200 / 12 + 0.001 * 15 * 15 + 0.003 * 5 * 5, 1e-12);
    EXPECT_NEAR(number(0, "Axis 1 x"), 1, 1e-12);
    EXPECT_EQ(report_of("mass -air all").rows.size(), 4);
    result_of("units cm; mass all");
    EXPECT_DOUBLE_EQ(number(0, "Volume (cm³)"), 2);
}

TEST_F(MassTest, a_region_without_a_density_is_said_to_have_none) {
    result_of("in a rpp 0 10 0 10 0 10; r a.r u a; r b.r u a; attr set b.r material_id 999; "
              "density set 1 2");
    EXPECT_THAT(rows_of("mass a.r b.r", 2), ElementsAre("total 0.002", "/a.r 0.002", "/b.r "));
    EXPECT_THAT(report_of("mass a.r b.r").summary, HasSubstr("none for 1 region"));
    EXPECT_THAT(report_of("mass a").summary, HasSubstr("as water"));
}

TEST(Moments, what_weighs_nothing_gives_a_sum_no_centre) {
    Moments sum;
    sum += Moments{5, Vec3(1, 2, 3), Mat3::Identity()}.scaled(0);
    EXPECT_EQ(sum.centroid, Vec3::Zero());
}

TEST_F(MassTest, a_summary_says_that_a_region_could_not_be_evaluated) {
    open("put open bot mode volume orient rh V {{0 0 0} {9 0 0} {0 9 0}} F {{0 1 2}}\n"
         "put ball ell V {0 0 0} A {5 0 0} B {0 5 0} C {0 0 5}");
    for (const std::string command : {"mass", "contacts"}) {
        EXPECT_THAT(report_of(command + " open ball").summary,
                    HasSubstr(". Incomplete: /open could not be evaluated."));
        EXPECT_THAT(report_of(command + " ball").summary, testing::Not(HasSubstr("Incomplete")));
    }
}

TEST_F(MassTest, densities_are_read_as_people_save_them_and_kept_in_the_database) {
    const std::string file = folder / "parts.density";
    std::ofstream(file)
        << "\xEF\xBB\xBF# parts\r\n\r\n  3\t2.7  Aluminium, 6061 # rolled\r\n12 1e-3";
    EXPECT_THAT(rows_of("density load " + file + "; density", 3),
                ElementsAre("3 2.7 Aluminium, 6061", "12 0.001 "));
    const std::string saved = folder / "model.g";
    EXPECT_EQ(report_of("save " + saved + "; opendb " + saved + "; density").rows.size(), 2);

    std::ofstream(file) << "1 7.8 steel\n2 7,8 iron\n";
    EXPECT_THAT(failure_of("density load " + file), HasSubstr("parts.density: line 2: \"7,8\""));
    for (const char* nothing : {"", "# number, density, name\n\n"}) {
        std::ofstream(file) << nothing;
        EXPECT_THAT(failure_of("density load " + file),
                    HasSubstr("parts.density: it holds no densities"));
    }
    EXPECT_EQ(report_of("density").rows.size(), 2);
    std::ofstream(folder / ".density") << "5 1 water";
    EXPECT_THAT(rows_of("density clear; density", 3), ElementsAre("5 1 water"));
}

TEST(Reports, a_name_is_never_taken_for_a_formula) {
    const Report report{
        .title = "T",
        .columns = {"Name", "Size"},
        .rows = {{{"=1+1", -2.5}}, {{" @a\"b", std::nan("")}}, {{"a;-b\xFF", 1e-20}}}};
    EXPECT_EQ(csv_text(report), "\"Name\",\"Size\"\r\n\"'=1+1\",-2.5\r\n\"' @a\"\"b\",\r\n"
                                "\"a;-b\xFF\",1e-20\r\n");
    EXPECT_THAT(json_text(report),
                testing::AllOf(HasSubstr("\"Name\": \"=1+1\""), HasSubstr("\"Size\": null"),
                               HasSubstr("a;-b\uFFFD")));
}

TEST_F(MassTest, a_report_is_printed_listed_and_saved) {
    EXPECT_THAT(failure_of("report"), HasSubstr("no report"));
    EXPECT_THAT(result_of("in {a $b} rpp 0 1 0 2 0 3; mass"), HasSubstr("/a $b       6e-06"));
    EXPECT_EQ(result_of("lindex [report list] 0 0"), "/a $b");
    const std::string file = folder / "mass.csv";
    result_of("report save " + file);
    EXPECT_EQ(result_of("report csv"), read_file(file));
    EXPECT_THAT(failure_of("report save a.xls"), HasSubstr("must end in"));
    EXPECT_THAT(failure_of("mass -x"), HasSubstr("no option -x"));
}

} // namespace
} // namespace mortise
