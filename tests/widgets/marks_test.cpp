#include "mortise/edit/marks.h"
#include "mortise/render/buffers.h"
#include "widgets/window_fixture.h"

namespace mortise {
namespace {

constexpr Colour blue{20, 40, 255};

bool is_blue(const QColor& colour) {
    return colour.blue() > colour.red() + 60 && colour.blue() > colour.green() + 60;
}

class MarkedWindow : public Window {
protected:
    /// A level triangle that covers `middle`.
    void mark(const Vec3& middle, Marks::Company company, std::uint8_t opacity = 255) {
        const auto corner = [&](double x, double y) {
            return Marks::Corner{middle + Vec3(x, y, 0), blue, opacity};
        };
        show({.triangles = {{corner(-4, -3), corner(0, 5), corner(4, -3)}}, .company = company});
    }
    void show(Marks marks) {
        editor().set_marks("test", std::make_shared<const Marks>(std::move(marks)));
        settle();
    }

    const Vec3 inside{14, 6, 10};
    const Vec3 on_top{14, 6, 20};
    const Vec3 elsewhere{-14, -6, 20};
};

TEST_F(MarkedWindow, each_company_decides_what_hides_what) {
    using enum Marks::Company;
    mark(inside, among);
    EXPECT_TRUE(is_red(colour_at(inside)));
    mark(on_top, among);
    EXPECT_TRUE(is_blue(colour_at(on_top)));
    mark(inside, over);
    EXPECT_TRUE(is_blue(colour_at(inside)));
    EXPECT_TRUE(is_red(colour_at(elsewhere)));
    const int solid = colour_at(elsewhere).red();
    mark(inside, instead);
    EXPECT_TRUE(is_blue(colour_at(inside)));
    const int absent = colour_at(elsewhere).red();
    EXPECT_FALSE(is_red(colour_at(elsewhere)));
    mark(inside, faded);
    EXPECT_TRUE(is_blue(colour_at(inside)));
    EXPECT_GT(colour_at(elsewhere).red(), absent + 5);
    EXPECT_LT(colour_at(elsewhere).red(), solid - 40);

    mark(on_top, among, 128);
    EXPECT_NEAR(colour_at(on_top).red(), (solid + blue.red) / 2.0, 20);
    editor().section.set(Plane{Vec3::UnitZ(), 15});
    settle();
    EXPECT_LT(colour_at(on_top).blue(), blue.blue / 3) << "the section cuts it away";
}

TEST_F(MarkedWindow, lines_and_points_are_in_place_far_from_the_origin_and_uploaded_once) {
    const Vec3 far(1e9, -2e9, 3e9);
    editor().view.update([&](View& view) { view.centre = far; });
    show({.lines = {{{{far + Vec3(-1e5, 5, 0), blue}, {far + Vec3(20, 5, 0), blue}}}},
          .points = {{far + Vec3(10.3, -7.1, 0), blue}}});
    EXPECT_GE(count_near(far + Vec3(10.3, -7.1, 0), is_blue), 12);
    EXPECT_GE(count_near(far + Vec3(10, 5, 0), is_blue), 5);
    EXPECT_EQ(count_near(far, is_blue), 0);

    const std::size_t uploaded = viewport().renderer()->statistics().uploaded_bytes;
    editor().set_marks("other", std::make_shared<const Marks>());
    run("ae 10 20");
    EXPECT_EQ(viewport().renderer()->statistics().uploaded_bytes, uploaded);
    open("");
    EXPECT_TRUE(editor().marks->empty());
}

TEST_F(MarkedWindow, a_label_is_painted_beside_its_point) {
    const QPoint beside = viewport().place_of(on_top).toPoint() + QPoint(9, -12);
    ASSERT_TRUE(is_red(viewport().grab().toImage().pixelColor(beside)));
    show({.labels = {{on_top, "12 mm"}}});
    EXPECT_FALSE(is_red(viewport().grab().toImage().pixelColor(beside)));
}

} // namespace
} // namespace mortise
