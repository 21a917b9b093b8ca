#include "mortise/primitives/forms.h"
#include "mortise/primitives/handles.h"
#include "mortise/primitives/polyhedra.h"
#include "primitives/support.h"

#include <algorithm>

namespace mortise {
namespace {

using testing::HasSubstr;

Handle named(const PrimitivePtr& primitive, const std::string& name) {
    for (const Handle& handle : handles_of(primitive))
        if (handle.name == name) return handle;
    throw Error("there is no handle " + name);
}

PrimitivePtr set(const PrimitivePtr& primitive, const std::string& name, double length) {
    const Handle handle = named(primitive, name);
    return handle.moved(handle.offset_for(length));
}

const std::array<Vec3, 8>& points_of(const PrimitivePtr& arb) {
    return dynamic_cast<const Arb8&>(*arb).points;
}

TEST(Handles, set_lengths_exactly) {
    const PrimitivePtr rod = in("rcc 1 2 3  0 0 10  3.7");
    EXPECT_EQ(set(rod, "radius", 5)->values(), in("rcc 1 2 3  0 0 10  5")->values());
    EXPECT_EQ(set(rod, "height", 4)->values(), in("rcc 1 2 3  0 0 4  3.7")->values());
    EXPECT_EQ(set(rod, "depth", 4)->values(), in("rcc 1 2 9  0 0 4  3.7")->values());
    EXPECT_EQ(set(in("sph 0 0 0 1.1"), "radius", 3)->values(), in("sph 0 0 0 3")->values());
    EXPECT_EQ(set(in("tor 0 0 0  0 0 1  9 2"), "r_h", 3)->values(),
              in("tor 0 0 0  0 0 1  9 3")->values());
    EXPECT_THAT(error_of([&] { set(rod, "radius", 0); }), HasSubstr("more than zero"));
    EXPECT_EQ(set(rod, "top_radius", -1)->values()[4].numbers, std::vector(3, 0.0));
}

TEST(Handles, of_every_type_follow_the_hand) {
    std::mt19937 random(1);
    std::size_t count = 0;
    for (const std::string_view type : example_names()) {
        const PrimitivePtr solid =
            make_example(type, {1, 2, 3}, 100)->transformed(random_placement(random));
        const double size = std::clamp(solid->bounds().diagonal(), 1.0, 1e3);
        for (const Handle& handle : handles_of(solid)) {
            SCOPED_TRACE(std::string(type) + ' ' + handle.name);
            const Vec3 offset =
                1e-3 * size *
                (handle.freedom == Handle::Freedom::plane ? handle.direction.unitOrthogonal()
                                                          : handle.direction);
            const PrimitivePtr moved = handle.moved(offset);
            EXPECT_NE(moved->values(), solid->values());
            if (!moved->problem({}).empty()) continue;
            const Handle after = named(moved, handle.name);
            if (handle.freedom == Handle::Freedom::line)
                EXPECT_NEAR(after.length, handle.length + handle.rate * offset.norm(), 1e-5 * size);
            else
                EXPECT_NEAR((after.place - handle.place).dot(offset) / offset.squaredNorm(), 1,
                            1e-6);
            ++count;
        }
    }
    EXPECT_GT(count, 250);
}

TEST(ArbHandles, a_face_an_edge_and_a_corner_of_a_box) {
    const auto box = std::make_shared<Arb8>(std::array<Vec3, 8>{
        {{0, 0, 0}, {4, 0, 0}, {4, 2, 0}, {0, 2, 0}, {0, 0, 1}, {4, 0, 1}, {4, 2, 1}, {0, 2, 1}}});
    EXPECT_EQ(set(box, "face5678", 3)->bounds().max, Vec3(4, 2, 3));

    const PrimitivePtr ramp = named(box, "edge67").moved({0, 0, 1});
    EXPECT_EQ(points_of(ramp)[5], Vec3(4, 0, 2));
    EXPECT_EQ(points_of(ramp)[6], Vec3(4, 2, 2));
    EXPECT_LT((points_of(ramp)[7] - Vec3(0, 2, 1)).norm(), 1e-12);

    // The top tilts about the neighbours of the corner, so the opposite one sinks as far.
    const PrimitivePtr tilted = named(box, "V7").moved({0, 0, 0.5});
    EXPECT_LT((points_of(tilted)[4] - Vec3(0, 0, 0.5)).norm(), 1e-12);
    EXPECT_THAT(error_of([&] { named(box, "V7").moved({0, 0, 2}); }), HasSubstr("inside out"));
    EXPECT_THAT(error_of([&] { set(box, "face5678", -1); }), HasSubstr("inside out"));
}

TEST(ArbHandles, keep_faces_flat_through_any_moves) {
    std::mt19937 random(2);
    std::uniform_real_distribution<double> any(-4, 4);
    int accepted = 0;
    for (const char* type : {"arb4", "arb5", "arb6", "arb7", "arb8"}) {
        PrimitivePtr arb = make_example(type, {5, 6, 7}, 100);
        const std::size_t count = handles_of(arb).size();
        for (int step = 0; step < 200; ++step) {
            const Handle handle = handles_of(arb)[random() % count];
            Vec3 offset(any(random), any(random), any(random));
            if (error_of([&] { arb = handle.moved(offset); }) != "no error") continue;
            ++accepted;
            ASSERT_EQ(arb->problem({}), "");
            ASSERT_EQ(handles_of(arb).size(), count);
            const std::array<Vec3, 8>& p = points_of(arb);
            for (const auto& [a, b, c, d] : {std::array{0, 1, 2, 3},
                                             {4, 5, 6, 7},
                                             {0, 4, 7, 3},
                                             {1, 2, 6, 5},
                                             {0, 1, 5, 4},
                                             {3, 2, 6, 7}})
                ASSERT_NEAR((p[b] - p[a]).cross(p[c] - p[a]).dot(p[d] - p[a]), 0, 1e-2) << type;
        }
    }
    EXPECT_GT(accepted, 900);
}

TEST(NaturalAxes, are_the_worlds_for_what_stands_square_and_follow_what_leans) {
    for (const char* text : {"rpp 0 1 0 2 0 3", "rcc 0 0 0  5 0 0  1", "sph 0 0 0 1"})
        EXPECT_EQ(upright(natural_axes(*in(text))), Mat3::Identity()) << text;
    const Mat3 axes = upright(natural_axes(*in("rcc 0 0 0  -3 0 -4  1")));
    EXPECT_TRUE(axes.col(2).isApprox(Vec3(0.6, 0, 0.8)));
    EXPECT_TRUE((axes.transpose() * axes).isIdentity());
}

} // namespace
} // namespace mortise
