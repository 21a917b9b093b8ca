#include "fuzz/seeds.h"

#include "io/fixtures.h"
#include "io/v4_samples.h"
#include "mortise/io/tcl_text.h"
#include "nurbs/simple_breps.h"
#include "primitives/support.h"

namespace mortise::fuzz {
namespace {

template <class Choice> std::string chosen(Choice choice, std::string_view content) {
    return static_cast<char>(choice) + std::string(content);
}

/// A small database around each kind of primitive, and the lessons.
std::vector<Database> databases() {
    std::vector<Database> all{database_of(small_model)};
    for (const PrimitivePtr& primitive : sample_primitives()) {
        Database& database = all.emplace_back(database_of(R"(
            put s sketch VL {{0 0} {1 0} {1 1}} SL {{line S 0 E 1} {carc S 1 E 2 R 2 L 1 O 0} \
                {line S 2 E 0}}
            put heights binunif T 5 D 000100020003000400050006000700080009000a000b000c000d000e000f
            put r comb region yes rgb {1 2 3} tree {- {l p} {l p {1 0 0 1 0 1 0 0 0 0 1 0 0 0 0 1}}}
        )"));
        database.put(Object::make("p", Body::of(primitive)));
    }
    for (const auto& lesson : std::filesystem::directory_iterator(MORTISE_RESOURCES "/lessons"))
        all.push_back(read_database(lesson.path()).database);
    return all;
}

std::string little_endian_floats(std::initializer_list<float> numbers) {
    return {reinterpret_cast<const char*>(numbers.begin()), numbers.size() * sizeof(float)};
}

} // namespace

const char* const small_model = R"(title {A small model}
units mm
color 1 99 200 100 0
put box arb8 V1 {4 0 0} V2 {4 4 0} V3 {4 4 4} V4 {4 0 4} V5 {0 0 0} V6 {0 4 0} V7 {0 4 4} V8 {0 0 4}
put rod tgc V {2 2 0} H {0 0 4} A {1 0 0} B {0 1 0} C {1 0 0} D {0 1 0}
put ball ell V {2 2 5} A {1 0 0} B {0 1 0} C {0 0 1}
put plate.r comb region yes id 7 shader {plastic {sh 8}} tree {- {l box} {l rod}}
put ball.r comb region yes tree {l ball}
put all comb tree {u {l plate.r} {l ball.r {1 0 0 0 0 1 0 0 0 0 1 1 0 0 0 1}}}
attr set all note {two words}
)";

Inputs v5_seeds() {
    Inputs seeds;
    for (const Database& database : databases()) seeds.push_back(bytes_of(database));
    return seeds;
}

Inputs v4_seeds() {
    const char* const rarer_records = R"(I 1 v4
t
C Y r 1 0 0 0 0 0 0 0 0 0 1 1 1
stack
checker; texture file="a b" w=8
s ebm map file=a w=2 n=2 d=1
b old 1
D 1 2
d k 0 0 0 1 0 0 0 1 0 2 1
0 0 1 1
N 0 2 2 4 2
0 0 1 1
0 1
)";
    return {v4_sample(false),
            v4_sample(true),
            v4_portable_sample(),
            record_text_sample,
            portable_record_text_sample,
            rarer_records};
}

Inputs asc_seeds() {
    Inputs seeds{std::string(small_model) +
                 "attr append all note \"\\x41\\n\"; attr rm all note\nrm all ball.r\n"};
    for (const Database& database : databases()) {
        std::string& text = seeds.emplace_back();
        write_tcl_text(database, [&](std::string_view piece) { text += piece; });
    }
    return seeds;
}

Inputs body_seeds() {
    Inputs seeds;
    for (const PrimitivePtr& primitive : sample_primitives())
        if (primitive->type().name != "brep")
            seeds.push_back(chosen(primitive->type().minor_type, to_body(*primitive)));
    return seeds;
}

Inputs archive_seeds() {
    using namespace nurbs;
    const Curve slant(Spline::line({1, 0, 0}, {2, 0, 3}));
    const Brep ball = breps::ball_brep(3);
    const Mat4 stretch = Eigen::Vector4d(1, 2, 1, 1).asDiagonal();
    return {write_archive(ball), write_archive(transformed(ball, stretch)),
            write_archive(breps::sheet_brep(Surface(Revolution{slant})))};
}

Inputs mesh_seeds() {
    using namespace std::string_literals;
    const std::string corners = little_endian_floats({0, 0, 0, 1, 0, 0, 0, 1, 0});
    const auto ply = [](const std::string& format) {
        return "ply\nformat " + format +
               " 1.0\ncomment x\nelement vertex 3\nproperty float x\nproperty float y\n"
               "property float z\nelement face 1\nproperty list uchar int vertex_indices\n"
               "property uchar red\nend_header\n";
    };
    return {chosen(MeshFormat::stl,
                   "solid a\nfacet normal 0 0 1\nouter loop\nvertex 0 0 0\nvertex 1 0 0\n"
                   "vertex 0 1 0\nendloop\nendfacet\nendsolid a\n"),
            chosen(MeshFormat::stl, std::string(80, ' ') + "\1\0\0\0"s +
                                        little_endian_floats({0, 0, 1}) + corners + "\0\0"s),
            chosen(MeshFormat::obj, "mtllib a.mtl\no one\nv 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\n"
                                    "usemtl red\nf 1 3 2\nf 1/1 2/2 4/3\ng two\nf -3 -2 -1\n"
                                    "v 2 2 0\nv .2 .2 0\nf 1 2 6 5 3\n"),
            chosen(MeshFormat::ply, ply("ascii") + "0 0 0\n1 0 0\n0 1 0\n3 0 1 2 9\n"),
            chosen(MeshFormat::ply,
                   ply("binary_little_endian") + corners + "\3\0\0\0\0\1\0\0\0\2\0\0\0\7"s),
            chosen(MeshFormat::off, "OFF\n5 5 0\n0 0 0\n1 0 0\n1 1 0\n0 1 0\n0 0 1\n4 3 2 1 0\n"
                                    "3 0 1 4\n3 1 2 4\n3 2 3 4\n3 3 0 4 255 0 0\n")};
}

Inputs snippet_seeds() {
    using namespace std::string_literals;
    return {
        chosen(Snippet::quantity, "(2in + 1 1/4\")*cos(30) - 5'3\"/sqrt(2^2)"),
        chosen(Snippet::quantity, "12°30' + 2,5"),
        chosen(Snippet::shader, "stack {{checker {a {1 2 3} s 4}} {glass {ri 1.5 tr .8}}}"),
        chosen(Snippet::shader, "light bright=2 angle=30 s=4 target=1,2,3"),
        chosen(Snippet::shader, "envmap {texture {file sky.pix w 8 n 8}}"),
        chosen(Snippet::view_script,
               "viewsize 20; eye_pt 9 9 9; lookat_pt 0 0 0; opt -s8 -p30 -H 1 -C 1/2/3;\n"
               "set ambSamples=2; start 1; orientation 0 0 0 1; end; start 2; ae 30 20; clean;\n"
               "anim all/ball.r matrix lmul 1 0 0 1 0 1 0 0 0 0 1 0 0 0 0 1; end;"),
        chosen(Snippet::view_script, "rt -M -p30 <<EOF\n9 1 2 3 1 0 0 0 0 1 0 0 0 0 1 0 0 0 0 1"),
        chosen(Snippet::densities, "# metals\n1 7.82 Carbon steel\r\n2\t2.7 Aluminium # 6061\n"),
        chosen(Snippet::rays, "2 2 -5 0 0 1\n# past\n-1,.5,2,1,0,0\n"),
        chosen(Snippet::colour_table, "{1 99 200 100 0} {100 100 0 0 0}"),
        chosen(Snippet::unit, "2.5 inches"),
        chosen(Snippet::list, "a {b {c d}} \"e\\u00e9\\n\" f\\ g"),
        chosen(Snippet::journal, "gone\0\0"s + encode_object(*database_of(small_model).at("all"))),
        chosen(Snippet::materials, "newmtl red\nKd 1 0 0\nnewmtl grey\nKd .5\n")};
}

Inputs command_seeds() {
    return {
        "in c rcc 0 0 0 0 0 2 1\nr c.r u c - ball\ng top c.r all\ntree top\nl top/c.r/c\nundo",
        "make -s 3 t tor\nc -r x (t u box) - rod + ball\nfacetize x f\nbot check f\nbb -e f",
        "put e ell V {0 0 0} A {1 0 0} B {0 2 0} C {0 0 3}\nadjust e A {2 0 0}\ninside e i .1",
        "clone -n 2 -t 9 0 0 -r 0 0 30 all\nmirror -o 2 ball m x\nxpush all\nkilltree all",
        "search / -type region -and ( -name *.r -or -not -attr note=t* ) -depth >0",
        "e all\nsed rod\np H 5\nrot 0 0 20\naccept\noed /all ball.r/ball\ntra 1 2 3\naccept",
        "param rod radius 1in/20 H.z 3\npose all/ball.r turn.z 30\nreshape rod\nshift 1 0 0 rod",
        "facets box\nfacet_inset box f0 .5\nfacet_extrude box f0 1\nfacet_split box e0-1",
        "duplicate -t 9 0 0 /all/ball.r\ncircular_pattern -n 3 /all/plate.r/rod\nungroup /all",
        "copy_objects /all/ball.r\npaste_objects\nsubtract /all/plate.r /all/ball.r\nredo",
        "arced all/ball.r matrix lmul rot 10 0 0\nputmat all/plate.r I\npush all\nmvall rod r",
        "mater ball.r {glass {ri 2}} 1 2 3 0\nattr set rod a b\ncolor 1 2 3 4 5\nunits in",
        "ev all\nae 10 20\nview quat 0 0 0 1\nsection x 1\nnirt -b\nmeasure radius rod",
        "contact box rod\nclassify all 1 1 1 9 9 9\nsame rod ball\ncontacts\nlint\nfeatures",
        "place -cut plate.r h outline 0 0 0 0 0 9 1 0 0 0 0 1 0 0 1\ntol norm 30\ndeviation all"};
}

} // namespace mortise::fuzz
