#include "support.h"

#include "mortise/math/text.h"
#include "mortise/primitives/forms.h"
#include "mortise/primitives/registry.h"
#include "nurbs/simple_breps.h"

#include <algorithm>

namespace mortise {

PrimitivePtr put(std::string_view text) {
    const std::vector<std::string> words = split_list(text);
    return primitive_from_settings(*find_primitive_type(words[0]),
                                   pair_up(std::span(words).subspan(1)));
}

PrimitivePtr in(std::string_view text, double mm_per_unit) {
    const std::vector<std::string> words = split_list(text);
    const FormReply reply =
        fill_form(*find_form(words[0]), std::span(words).subspan(1), mm_per_unit);
    if (!reply.primitive) throw Error(reply.prompt);
    return reply.primitive;
}

Mesh mesh_of(const Primitive& primitive, const Tolerance& tolerance) {
    if (const std::string problem = primitive.problem(tolerance); !problem.empty())
        throw Error(problem);
    const Shape shape = primitive.shape(tolerance);
    if (const auto* lathe = std::get_if<Lathe>(&shape)) return to_mesh(*lathe);
    const auto* frustum = std::get_if<Frustum>(&shape);
    if (!frustum) return std::get<Mesh>(shape);
    PolygonProfile profile{{{0, 0}, {1, 0}, {frustum->top_scale, 1}, {0, 1}}, {1, 0, 2, 0}};
    if (frustum->top_scale == 0) profile = {{{0, 0}, {1, 0}, {0, 1}}, {1, 0, 0}};
    return to_mesh(
        {frustum->base, frustum->height, frustum->a, frustum->b, profile, frustum->turns});
}

double checked_volume(const Primitive& primitive, const Tolerance& tolerance) {
    const Mesh mesh = mesh_of(primitive, tolerance);
    const Bounds box = primitive.bounds();
    const Bounds allowed = box.grown(tolerance.distance + 1e-9 * box.diagonal());
    EXPECT_TRUE(
        std::ranges::all_of(mesh.points, [&](const Vec3& p) { return allowed.contains(p); }));
    EXPECT_EQ(mesh.face_of.size(), mesh.triangles.size());
    EXPECT_TRUE(std::ranges::all_of(mesh.face_of, [&](Index f) { return f < mesh.faces.size(); }));

    std::vector<std::uint64_t> forwards;
    std::vector<std::uint64_t> backwards;
    double volume = 0;
    int without_area = 0;
    for (const Triangle& corners : mesh.triangles) {
        Mat3 spokes;
        for (int k = 0; k < 3; ++k) {
            const Index from = corners[k];
            const Index to = corners[(k + 1) % 3];
            (from < to ? forwards : backwards)
                .push_back(std::uint64_t{std::min(from, to)} << 32U | std::max(from, to));
            spokes.col(k) = mesh.points.at(from) - box.centre();
            without_area += mesh.points[from] == mesh.points.at(to);
        }
        volume += spokes.determinant() / 6;
    }
    std::ranges::sort(forwards);
    std::ranges::sort(backwards);
    EXPECT_TRUE(forwards == backwards) << "the mesh is not closed";
    EXPECT_EQ(without_area, 0);
    return volume;
}

Mat4 random_placement(std::mt19937& random) {
    std::normal_distribution<double> normal;
    Eigen::Quaterniond turn{normal(random), normal(random), normal(random), normal(random)};
    Mat4 matrix = Mat4::Identity();
    matrix.topLeftCorner<3, 3>() = turn.normalized().toRotationMatrix() * (random() % 2 ? 1 : -1);
    matrix.topRightCorner<3, 1>() = 100 * Vec3{normal(random), normal(random), normal(random)};
    matrix(3, 3) = std::exp(normal(random) / 2);
    return matrix;
}

std::vector<PrimitivePtr> sample_primitives() {
    std::vector<PrimitivePtr> all{
        put("sph A {1 0 0} B {0 1 0} C {0 0 1}"),
        put("rec H {0 0 1} A {1 0 0} B {0 1 0} C {1 0 0} D {0 1 0}"),
        put("bot mode plate flags {has_normals use_floats has_texture_uvs} V {{0 0 0} {1 0 0} {0 1 "
            "0}} F {{0 1 2}} "
            "T .25 fm 01 N {{0 0 1}} fn {{0 0 0}} UV {{.5 .5 0}} fuv {{0 0 0}}"),
        put("sketch VL {{0 0} {1 0} {1 1}} SL {{bezier D 2 P {0 1 2}} {nurb O 2 T 103 K {0 0 1 1} "
            "P {0 2} W {1 2}}}"),
        in("extrude 0 0 0  0 0 1  1 0 0  0 1 0 {my [sketch]}"),
        in("revolve 0 0 0  0 0 1  1 0 0 100 s"),
        in(R"(ebm o {a "b", c} 8 9 2.5)"),
        in("vol f v.bw 2 3 4 10 200 1 2 .1"),
        in("dsp o heights 5 6 1 L 2 .1")};
    for (const std::string_view name : example_names())
        all.push_back(make_example(name, {1, 2, 3}, 10));
    all.push_back(breps::primitive_of(breps::ball_brep(3)));
    std::mt19937 random(1);
    for (PrimitivePtr& each : all) each = each->transformed(random_placement(random));
    return all;
}

PrimitivePtr Shelf::primitive(std::string_view name) const {
    const auto found = primitives.find(name);
    if (found == primitives.end()) throw Error(std::string(name) + " does not exist");
    return found->second;
}

} // namespace mortise
