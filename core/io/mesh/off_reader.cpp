#include "mortise/io/mesh/readers.h"
#include "mortise/model/words.h"

namespace mortise {

LooseModel read_off(Source& source) {
    source.expect_text();
    // The keyword may be missing, have letters for what else the vertices hold, or run into the
    // first count.
    std::string first = to_lower(source.any_word("the keyword OFF"));
    if (const std::size_t at = first.find("off"); at != std::string::npos) {
        if (first.find('4') < at) source.fail("its points have four dimensions");
        first.erase(0, at + 3);
        if (first.empty()) first = to_lower(source.any_word("the count of vertices"));
    }
    if (first == "binary") source.fail("binary OFF is not read; save it as text");

    LooseModel model{.meshes = std::vector<LooseMesh>(1)};
    LooseMesh& mesh = model.meshes[0];
    const std::size_t vertices = source.expect(source.integer(first), 6, "vertices");
    const std::size_t faces =
        source.expect(source.integer(source.any_word("the count of faces")), 4, "faces");
    mesh.points.reserve(vertices);
    while (mesh.points.size() < vertices) {
        if (!source.next_line()) source.fail("the file ends before its last vertex");
        mesh.points.push_back(source.point());
    }
    mesh.triangles.reserve(faces);
    std::vector<Index> corners;
    for (std::size_t face = 0; face < faces; ++face) {
        if (!source.next_line()) source.fail("the file ends before its last face");
        corners.resize(source.expect(source.integer(source.word()), 2, "corners"));
        for (Index& corner : corners)
            corner = checked_index(source, source.integer(source.any_word("a corner")), vertices);
        add_polygon(mesh.points, corners, mesh.triangles);
    }
    return model;
}

} // namespace mortise
