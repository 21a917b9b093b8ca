#include "mortise/primitives/forms.h"

#include "mortise/math/error.h"
#include "mortise/math/text.h"
#include "mortise/primitives/ars.h"
#include "mortise/primitives/bot.h"
#include "mortise/primitives/codec.h"
#include "mortise/primitives/conics.h"
#include "mortise/primitives/ellipsoid.h"
#include "mortise/primitives/grids.h"
#include "mortise/primitives/metaball.h"
#include "mortise/primitives/pipe.h"
#include "mortise/primitives/polyhedra.h"
#include "mortise/primitives/registry.h"
#include "mortise/primitives/rods.h"
#include "mortise/primitives/rounded.h"
#include "mortise/primitives/sweeps.h"
#include "mortise/primitives/tgc.h"
#include "mortise/primitives/torus.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

namespace mortise {

/// Hands out the words in turn. A form reads them inside braces, where the order is certain.
class Arguments {
public:
    /// Ends the reading when the words run out.
    struct Missing : std::exception {
        explicit Missing(std::string prompt) : prompt(std::move(prompt)) {}
        std::string prompt;
    };

    Arguments(std::span<const std::string> words, double mm_per_unit)
        : words_(words), mm_per_unit_(mm_per_unit) {}

    std::span<const std::string> rest() const { return words_; }

    std::string word(std::string_view what) {
        if (words_.empty()) throw Missing(std::string(what));
        return std::exchange(words_, words_.subspan(1)).front();
    }
    double number(std::string_view what) { return parsed(what, require_number); }
    Index count(std::string_view what) { return parsed(what, require_index); }
    double length(std::string_view what) { return number(what) * mm_per_unit_; }
    double positive(std::string_view what) {
        const double value = length(what);
        if (value <= 0) throw Error(fmt::format("{} must be more than zero", what));
        return value;
    }

    Vec3 direction(std::string_view what) {
        constexpr std::string_view still_wanted = "X, Y, Z";
        Vec3 result;
        for (int k = 0; k < 3; ++k)
            result[k] = number(fmt::format("{} of {}", still_wanted.substr(3 * k), what));
        return result;
    }
    Vec3 vector(std::string_view what) { return direction(what) * mm_per_unit_; }

    /// The place of the word among the choices.
    Index choice(std::string_view what, std::initializer_list<std::string_view> choices) {
        const std::string given = word(what);
        const auto* const found = std::ranges::find(choices, given);
        if (found == choices.end()) throw Error(fmt::format("\"{}\" is not {}", given, what));
        return static_cast<Index>(found - choices.begin());
    }

private:
    template <class Number>
    Number parsed(std::string_view what, Number (*parse)(std::string_view)) {
        const std::string given = word(what);
        try {
            return parse(given);
        } catch (const Error& error) {
            throw Error(fmt::format("{}: {}", what, error.what()));
        }
    }

    std::span<const std::string> words_;
    double mm_per_unit_;
};

namespace {

using In = Arguments;

/// By way of its values, so that they are checked like any others.
PrimitivePtr made(const Primitive& primitive) {
    return make_primitive(primitive.type(), primitive.values());
}

/// For a type whose arguments are its parameters, in order.
template <class Solid> PrimitivePtr as_stored(In& in) {
    Values values;
    for (const Parameter& parameter : Solid::descriptor.parameters) {
        const std::string what = fmt::format("the {}", parameter.label);
        Value& value = values.emplace_back();
        switch (parameter.kind) {
        case ParameterKind::point:
        case ParameterKind::vector:
            store(value, in.vector(what));
            break;
        case ParameterKind::direction:
            store(value, in.direction(what).normalized().eval());
            break;
        case ParameterKind::length:
            store(value, in.length(what));
            break;
        case ParameterKind::angle:
            store(value, in.number(what + " in degrees") / 360 * full_turn);
            break;
        case ParameterKind::object:
            store(value, in.word(what));
            break;
        default:
            store(value, parameter.optional ? 0 : in.number(what));
        }
    }
    return make_primitive(Solid::descriptor, values);
}

PrimitivePtr rpp(In& in) {
    Bounds box;
    for (int k = 0; k < 3; ++k) {
        box.min[k] = in.length(fmt::format("the least {}", "XYZ"[k]));
        box.max[k] = in.length(fmt::format("the greatest {}", "XYZ"[k]));
        if (box.min[k] >= box.max[k])
            throw Error(fmt::format("the least {} must be less than the greatest", "XYZ"[k]));
    }
    return made(Arb8(box.min, box.max));
}

PrimitivePtr orpp(In& in) {
    const Vec3 corner = in.vector("the far corner");
    if (corner.minCoeff() <= 0) throw Error("X, Y and Z of the far corner must be more than zero");
    return made(Arb8(Vec3::Zero(), corner));
}

std::array<Vec3, 4> corner_and_edges(In& in) {
    return {in.vector("a corner"), in.vector("the height"), in.vector("the width"),
            in.vector("the depth")};
}

PrimitivePtr box(In& in) {
    const auto [v, h, w, d] = corner_and_edges(in);
    return made(Arb8({v, v + w, v + w + h, v + h, v + d, v + w + d, v + w + h + d, v + h + d}));
}

PrimitivePtr wedge(In& in) {
    const auto [v, h, w, d] = corner_and_edges(in);
    return made(Arb8({v + w, v + h, v + h + d, v + w + d, v, v, v + d, v + d}));
}

/// `Order` says which of the points given goes in each of the eight places.
template <int... Order> PrimitivePtr arb(In& in) {
    std::array<Vec3, 8> given;
    for (int i = 0; i <= std::max({Order...}); ++i)
        given[i] = in.vector(fmt::format("point {}", i + 1));
    return made(Arb8({given[Order]...}));
}

PrimitivePtr arbn(In& in) {
    Arbn solid;
    for (Index i = 0, planes = in.count("the number of planes"); i < planes; ++i)
        solid.planes.push_back(
            {in.direction(fmt::format("the normal of plane {}", i)),
             in.length(fmt::format("the distance of plane {} from the origin", i))});
    return made(solid);
}

PrimitivePtr sphere(In& in) {
    return made(Ellipsoid{in.vector("the centre"), in.positive("the radius")});
}

PrimitivePtr spheroid(const Vec3& centre, const Vec3& a, double radius) {
    const Tgc across(centre, a, radius, radius);
    return made(Ellipsoid(centre, a, across.a, across.b));
}

PrimitivePtr ell1(In& in) {
    const std::array given{in.vector("the centre"), in.vector("the semi-axis of revolution")};
    return spheroid(given[0], given[1], in.positive("the radius"));
}

PrimitivePtr ellg(In& in) {
    const std::array foci{in.vector("the first focus"), in.vector("the second focus")};
    const double major = in.positive("the length of the major axis") / 2;
    const Vec3 half = (foci[1] - foci[0]) / 2;
    if (half.isZero(0) || major <= half.norm())
        throw Error("the foci must differ, and be closer together than the major axis is long");
    return spheroid(foci[0] + half, major * half.normalized(),
                    std::sqrt(major * major - half.squaredNorm()));
}

PrimitivePtr rcc(In& in) {
    const std::array given{in.vector("the centre of the base"), in.vector("the height")};
    const double radius = in.positive("the radius");
    return made(Tgc(given[0], given[1], radius, radius));
}

PrimitivePtr trc(In& in) {
    return made(Tgc{in.vector("the centre of the base"), in.vector("the height"),
                    in.positive("the radius of the base"), in.positive("the radius of the top")});
}

Tgc elliptical_cylinder(In& in) {
    const std::array given{in.vector("the centre of the base"), in.vector("the height"),
                           in.vector("the semi-axis A"), in.vector("the semi-axis B")};
    return {given[0], given[1], given[2], given[3], given[2], given[3]};
}

PrimitivePtr rec(In& in) {
    return made(elliptical_cylinder(in));
}

PrimitivePtr tec(In& in) {
    Tgc cone = elliptical_cylinder(in);
    const double ratio = in.number("the ratio of the base to the top");
    if (ratio <= 0) throw Error("the ratio of the base to the top must be more than zero");
    cone.c /= ratio;
    cone.d /= ratio;
    return made(cone);
}

PrimitivePtr tgc(In& in) {
    Tgc cone = elliptical_cylinder(in);
    cone.c = cone.a.normalized() * in.positive("the top's semi-axis along A");
    cone.d = cone.b.normalized() * in.positive("the top's semi-axis along B");
    return made(cone);
}

Paraboloid dome(In& in) {
    const std::array given{in.vector("the centre of the base"), in.vector("the height"),
                           in.vector("the major semi-axis")};
    const double minor = in.positive("the minor semi-axis");
    if (minor > given[2].norm() * (1 + 1e-9))
        throw Error("the minor semi-axis is longer than the major one");
    return {given[0], given[1], given[2].normalized(), given[2].norm(), minor};
}

PrimitivePtr epa(In& in) {
    return made(dome(in));
}

PrimitivePtr ehy(In& in) {
    const Paraboloid like = dome(in);
    return made(Hyperboloid(like.base, like.height, like.major_direction, like.major, like.minor,
                            in.positive("the distance from the tip to the asymptotes")));
}

PrimitivePtr eto(In& in) {
    EllipticalTorus torus;
    torus.centre = in.vector("the centre");
    torus.normal = in.direction("the axis").normalized();
    torus.ring_radius = in.positive("the radius of the ring");
    torus.major = in.vector("the major semi-axis of the section");
    torus.minor = in.positive("the minor semi-axis of the section");
    return made(torus);
}

PrimitivePtr pipe(In& in) {
    Pipe solid;
    for (Index i = 0, points = in.count("the number of points"); i < points; ++i) {
        solid.points.push_back(in.vector(fmt::format("point {}", i)));
        solid.inner_diameters.push_back(
            in.length(fmt::format("the inner diameter at point {}", i)));
        solid.outer_diameters.push_back(
            in.positive(fmt::format("the outer diameter at point {}", i)));
        solid.bend_radii.push_back(in.length(fmt::format("the bend radius at point {}", i)));
        if (i > 0 && i + 1 < points && solid.bend_radii[i] < solid.outer_diameters[i] / 2)
            throw Error(
                fmt::format("the bend radius at point {} is less than the outer radius", i));
    }
    return made(solid);
}

PrimitivePtr ars(In& in) {
    const Index width = in.count("the number of points in each curve");
    const Index curves = in.count("the number of curves");
    if (width < 3 || curves < 3) throw Error("an ars needs at least three curves of three points");
    const Vec3 first = in.vector("the point of the first curve");
    std::vector<Vec3> points;
    for (Index curve = 1; curve + 1 < curves; ++curve)
        for (Index k = 0; k < width; ++k)
            points.push_back(in.vector(fmt::format("point {} of curve {}", k, curve)));
    points.insert(points.end(), width, in.vector("the point of the last curve"));
    points.insert(points.begin(), width, first);
    return made(Ars(curves, width, std::move(points)));
}

PrimitivePtr bot(In& in) {
    Bot solid;
    const Index points = in.count("the number of vertices");
    const Index faces = in.count("the number of triangles");
    solid.mode = in.choice("the mode (1 surface, 2 solid, 3 plate, 4 plate without cosine)",
                           {"1", "2", "3", "4"});
    solid.orientation =
        in.choice("the orientation (1 none, 2 counter-clockwise, 3 clockwise)", {"1", "2", "3"});
    for (Index i = 0; i < points; ++i)
        solid.points.push_back(in.vector(fmt::format("vertex {}", i)));
    for (Index i = 0; i < faces; ++i)
        for (Index& corner : solid.triangles.emplace_back())
            corner = in.count(fmt::format("a vertex of triangle {}", i));
    if (!solid.is_plate()) return made(solid);
    std::vector<unsigned> digits((faces + 3) / 4);
    for (Index i = 0; i < faces; ++i) {
        digits[i / 4] |=
            in.choice(fmt::format("the mode of triangle {} (0 centred, 1 appended)", i), {"0", "1"})
            << i % 4;
        solid.thicknesses.push_back(in.length(fmt::format("the thickness of triangle {}", i)));
    }
    for (const unsigned digit : digits) solid.face_modes += fmt::format("{:x}", digit);
    std::ranges::reverse(solid.face_modes);
    return made(solid);
}

PrimitivePtr metaball(In& in) {
    Metaball solid;
    solid.method = in.count("the method (1 isopotential, 2 blob)");
    solid.threshold = in.number("the threshold");
    for (Index i = 0, points = in.count("the number of points"); i < points; ++i) {
        solid.points.push_back(in.vector(fmt::format("point {}", i)));
        solid.strengths.push_back(in.length(fmt::format("the strength of point {}", i)));
        solid.blobbiness.push_back(1);
    }
    return made(solid);
}

template <class Grid> Grid grid(In& in) {
    Grid solid;
    solid.source = in.choice("the source of the data (f file, o object)", {"f", "o"});
    solid.data_name = in.word("the name of the data");
    solid.x_count = in.count("the number of samples along x");
    solid.y_count = in.count("the number of samples along y");
    return solid;
}

PrimitivePtr ebm(In& in) {
    auto solid = grid<ExtrudedBitmap>(in);
    solid.height = in.positive("the height");
    return made(solid);
}

PrimitivePtr vol(In& in) {
    auto solid = grid<Voxels>(in);
    solid.z_count = in.count("the number of samples along z");
    solid.low = in.count("the lower threshold");
    solid.high = in.count("the upper threshold");
    solid.cell_size = in.vector("the size of a cell");
    return made(solid);
}

PrimitivePtr dsp(In& in) {
    auto solid = grid<Terrain>(in);
    solid.smooth = in.choice("whether to shade smoothly (0 or 1)", {"0", "1"});
    solid.cut =
        std::min<Index>(in.choice("the diagonal (l, L, or a for adaptive)", {"l", "L", "a", "ad"}),
                        Terrain::adaptive);
    const double cell = in.positive("the size of a cell");
    solid.model_from_grid.diagonal() << cell, cell, in.positive("the unit of height"), 1;
    return made(solid);
}

// clang-format off
constexpr Form all_forms[] = {
    {"rpp", "box along the axes", "xmin xmax ymin ymax zmin zmax", "-.5 .5 -.5 .5 -.5 .5", rpp},
    {"orpp", "box from the origin", "xmax ymax zmax", "1 1 1", orpp},
    {"box", "box on three edges", "V H W D", ".5 -.5 -.5  0 0 1  0 1 0  -1 0 0", box},
    {"raw", "right-angled wedge", "V H W D", "-.5 -.5 -.5  0 0 1  1 0 0  0 1 0", wedge},
    {"arb4", "tetrahedron", "P1 P2 P3 P4", ".5 -.5 -.5  .5 .5 -.5  .5 .5 .5  -.5 .5 -.5",
     arb<0, 1, 2, 0, 3, 3, 3, 3>},
    {"arb5", "pyramid", "P1 ... P5", ".5 -.5 -.5  .5 .5 -.5  -.5 .5 -.5  -.5 -.5 -.5  0 0 .5",
     arb<0, 1, 2, 3, 4, 4, 4, 4>},
    {"arb6", "triangular prism", "P1 ... P6",
     ".5 -.5 -.5  .5 .5 -.5  -.5 .5 -.5  -.5 -.5 -.5  .5 0 .5  -.5 0 .5",
     arb<0, 1, 2, 3, 4, 4, 5, 5>},
    {"arb7", "polyhedron of 7 points", "P1 ... P7",
     ".5 -.5 -.5  .5 .5 -.5  .5 .5 .5  .5 -.5 0  -.5 -.5 -.5  -.5 .5 -.5  -.5 .5 0",
     arb<0, 1, 2, 3, 4, 5, 6, 4>},
    {"arb8", "polyhedron of 8 points", "P1 ... P8",
     ".5 -.5 -.5  .5 .5 -.5  .5 .5 .5  .5 -.5 .5  -.5 -.5 -.5  -.5 .5 -.5  -.5 .5 .5  -.5 -.5 .5",
     as_stored<Arb8>},
    {"arbn", "convex polyhedron", "n {N d}...",
     "7  1 0 0 .5  -1 0 0 .5  0 1 0 .5  0 -1 0 .5  0 0 1 .5  0 0 -1 .5  .48 .6 .64 .5", arbn},
    {"half", "half-space", "N d", "0 0 1 0", as_stored<HalfSpace>},
    {"sph", "sphere", "V r", "0 0 0 .5", sphere},
    {"ell", "ellipsoid", "V A B C", "0 0 0  .5 0 0  0 .25 0  0 0 .125", as_stored<Ellipsoid>},
    {"ell1", "ellipsoid of revolution", "V A r", "0 0 0  .5 0 0  .25", ell1},
    {"ellg", "ellipsoid by its foci", "F1 F2 length", "-.4 0 0  .4 0 0  1", ellg},
    {"tor", "torus", "V N r1 r2", "0 0 0  0 0 1  .375 .125", as_stored<Torus>},
    {"eto", "elliptical torus", "V N r C rd", "0 0 0  0 0 1  .375  .1 0 .1  .0625", eto},
    {"rcc", "right circular cylinder", "V H r", "0 0 -.5  0 0 1  .25", rcc},
    {"trc", "truncated right cone", "V H rbase rtop", "0 0 -.5  0 0 1  .5 .25", trc},
    {"rec", "right elliptical cylinder", "V H A B", "0 0 -.5  0 0 1  .5 0 0  0 .25 0", rec},
    {"tec", "truncated elliptical cone", "V H A B ratio", "0 0 -.5  0 0 1  .5 0 0  0 .25 0  2", tec},
    {"tgc", "truncated general cone", "V H A B c d", "0 0 -.5  0 0 1  .5 0 0  0 .25 0  .25 .5", tgc},
    {"rpc", "right parabolic cylinder", "V H B r", "0 -.5 -.25  0 1 0  0 0 .5  .25",
     as_stored<ParabolicCylinder>},
    {"rhc", "right hyperbolic cylinder", "V H B r c", "0 -.5 -.25  0 1 0  0 0 .5  .25 .1",
     as_stored<HyperbolicCylinder>},
    {"epa", "elliptical paraboloid", "V H A r2", "0 0 -.5  0 0 1  .5 0 0  .25", epa},
    {"ehy", "elliptical hyperboloid", "V H A r2 c", "0 0 -.5  0 0 1  .5 0 0  .25 .25", ehy},
    {"hyp", "hyperboloid of one sheet", "V H A b ratio", "0 0 -.5  0 0 1  .5 0 0  .25 .4",
     as_stored<Hourglass>},
    {"part", "particle", "V H rv rh", "0 0 -.25  0 0 .625  .25 .125", as_stored<Particle>},
    {"superell", "superellipsoid", "V A B C n e", "0 0 0  .5 0 0  0 .375 0  0 0 .25  .5 .5",
     as_stored<Superellipsoid>},
    {"hrt", "heart", "V X Y Z d", "0 0 0  .4 0 0  0 .4 0  0 0 .4  .4", as_stored<Heart>},
    {"grip", "grip", "V N magnitude", "0 0 0  1 0 0  .5", as_stored<Grip>},
    {"pipe", "pipe", "n {P inner outer bend}...",
     "3  -.5 0 -.375 .125 .25 .25  .375 0 -.375 .125 .25 .25  .375 0 .5 .125 .25 .25", pipe},
    {"ars", "arbitrary faceted solid", "points curves FIRST P... LAST",
     "4 3  0 0 -.5  .5 0 0  0 .5 0  -.5 0 0  0 -.5 0  0 0 .5", ars},
    {"bot", "bag of triangles", "vertices triangles mode orientation P... {a b c}... [{mode t}...]",
     "4 4 2 2  -.5 -.5 -.5  .5 -.5 -.5  -.5 .5 -.5  -.5 -.5 .5  0 2 1  0 1 3  0 3 2  1 2 3", bot},
    {"metaball", "metaball", "method threshold n {P strength}...",
     "1 1 2  -.25 0 0 .2  .25 0 0 .2", metaball},
    {"extrude", "extruded sketch", "V H A B sketch", "", as_stored<Extrusion>},
    {"revolve", "revolved sketch", "V AXIS R degrees sketch", "", as_stored<Revolution>},
    {"ebm", "extruded bitmap", "f|o name nx ny height", "", ebm},
    {"vol", "volume of cells", "f|o name nx ny nz lo hi SIZE", "", vol},
    {"dsp", "displacement map", "f|o name nx ny smooth cut cell unit", "", dsp},
};

/// As `put` has them.
constexpr std::pair<std::string_view, std::string_view> formless_examples[] = {
    {"cline", "V {0 0 -.5} H {0 0 1} R .25 T .05"},
    {"sketch", "VL {{-.5 -.5} {.5 -.5} {.5 0} {-.5 0}} SL {{line S 3 E 0} {line S 0 E 1} "
               "{line S 1 E 2} {carc S 2 E 3 R .5 L 1 O 0}}"},
    {"nmg", "V {{-.5 -.5 -.5} {.5 -.5 -.5} {.5 .5 -.5} {-.5 .5 -.5} {0 0 .5}} F {{3 2 1 0}} "
            "F {{0 1 4}} F {{1 2 4}} F {{2 3 4}} F {{3 0 4}}"},
};
// clang-format on

} // namespace

std::span<const Form> forms() {
    return all_forms;
}

const Form* find_form(std::string_view name) {
    const Form* const found = std::ranges::find(all_forms, name, &Form::name);
    return found == std::end(all_forms) ? nullptr : found;
}

FormReply fill_form(const Form& form, std::span<const std::string> words, double mm_per_unit) {
    Arguments arguments(words, mm_per_unit);
    try {
        PrimitivePtr primitive = form.build(arguments);
        if (!arguments.rest().empty())
            throw Error(fmt::format("there are too many arguments from \"{}\" on: {} takes {}",
                                    arguments.rest().front(), form.name, form.usage));
        return {std::move(primitive), {}};
    } catch (const Arguments::Missing& missing) {
        return {nullptr, missing.prompt};
    }
}

std::vector<std::string_view> example_names() {
    std::vector<std::string_view> names;
    for (const Form& form : all_forms)
        if (!form.example.empty()) names.push_back(form.name);
    for (const auto& [name, settings] : formless_examples) names.push_back(name);
    return names;
}

PrimitivePtr make_example(std::string_view name, const Vec3& centre, double size) {
    Mat4 move = Mat4::Identity();
    move.topRightCorner<3, 1>() = centre;
    if (const Form* form = find_form(name); form && !form->example.empty())
        return fill_form(*form, split_list(form->example), size).primitive->transformed(move);
    Mat4 scale = Mat4::Identity();
    scale(3, 3) = 1 / size;
    for (const auto& [type, settings] : formless_examples)
        if (type == name)
            return primitive_from_settings(*find_primitive_type(type),
                                           pair_up(split_list(settings)))
                ->transformed(move * scale);
    throw Error(fmt::format("there is no ready-made {}", name));
}

} // namespace mortise
