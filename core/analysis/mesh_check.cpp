#include "mortise/analysis/findings.h"
#include "mortise/math/error.h"
#include "mortise/primitives/bot.h"
#include "mortise/primitives/faceting.h"
#include "mortise/primitives/mesh_repair.h"

#include <fmt/core.h>

#include <algorithm>

namespace mortise {
namespace {

std::string counted(std::size_t count, std::string_view singular, std::string_view plural) {
    return fmt::format("{} {}", count, count == 1 ? singular : plural);
}

LineSegment line_of(const Mesh& mesh, Index side) {
    return {mesh.points[side_start(mesh, side)], mesh.points[side_end(mesh, side)]};
}

struct EdgeFaults {
    std::vector<LineSegment> open;       ///< used an odd number of times
    std::vector<LineSegment> misaligned; ///< used more often one way than the other
    std::vector<LineSegment> crowded;    ///< used more than twice
};

EdgeFaults edge_faults(const Mesh& mesh) {
    EdgeFaults faults;
    const Edges edges(mesh);
    for (Index edge = 0; edge < edges.size(); ++edge) {
        const std::span<const Index> sides = edges[edge];
        const std::size_t alike = std::ranges::count(sides, side_start(mesh, sides[0]),
                                                     [&](Index s) { return side_start(mesh, s); });
        if (sides.size() % 2 == 1)
            faults.open.push_back(line_of(mesh, sides[0]));
        else if (2 * alike != sides.size())
            faults.misaligned.push_back(line_of(mesh, sides[0]));
        else if (sides.size() > 2)
            faults.crowded.push_back(line_of(mesh, sides[0]));
    }
    return faults;
}

double signed_volume(const Mesh& mesh) {
    double sum = 0;
    for (const Triangle& triangle : mesh.triangles)
        sum += area_normal(mesh, triangle).dot(mesh.points[triangle[0]] - mesh.points[0]) / 6;
    return sum;
}

std::size_t repeated_triangles(std::vector<Triangle> triangles) {
    // Back to back they are a wall between two bodies, so only the same way round counts.
    for (Triangle& triangle : triangles)
        std::ranges::rotate(triangle, std::ranges::min_element(triangle));
    std::ranges::sort(triangles);
    return std::ranges::unique(triangles).size();
}

} // namespace

std::vector<Finding> check_mesh(const Primitive& primitive, const Tolerance& tolerance) {
    const auto* bot = dynamic_cast<const Bot*>(&primitive);
    if (!bot || bot->mode != Bot::solid || !bot->problem(tolerance).empty()) return {};
    std::vector<Finding> found;
    const auto add = [&](Flaw flaw, std::string message, std::vector<LineSegment> edges = {}) {
        found.push_back({flaw, {}, std::move(message), std::move(edges)});
    };

    Mesh mesh{bot->points, bot->triangles, {}, {}};
    if (bot->orientation == Bot::clockwise) turn_inside_out(mesh);
    if (const std::size_t collapsed = std::erase_if(mesh.triangles, [](const Triangle& t) {
            return t[0] == t[1] || t[1] == t[2] || t[2] == t[0];
        }))
        add(Flaw::untidy_mesh,
            counted(collapsed, "triangle names", "triangles name") + " a vertex twice");
    if (const std::size_t repeats = repeated_triangles(mesh.triangles))
        add(Flaw::untidy_mesh, counted(repeats, "triangle is", "triangles are") + " given twice");

    const bool is_oriented = bot->orientation != Bot::unoriented;
    EdgeFaults faults = edge_faults(mesh);
    Mesh mended = mesh;
    bool can_close = true;
    try {
        close_and_orient(mended, is_oriented, tolerance.distance);
    } catch (const Error& error) {
        can_close = false;
        if (faults.open.empty()) add(Flaw::flipped_mesh, error.what());
    }
    if (!faults.open.empty()) {
        const std::vector<LineSegment> unwelded = std::move(faults.open);
        weld_points(mesh, tolerance.distance);
        faults = edge_faults(mesh);
        const std::vector<LineSegment>& open = can_close ? unwelded : faults.open;
        add(Flaw::open_mesh,
            counted(open.size(), "edge is", "edges are") +
                (can_close ? " open, but can be closed within the distance tolerance"
                           : " open, so it bounds no solid"),
            open);
    }

    if (is_oriented && !faults.misaligned.empty())
        add(Flaw::flipped_mesh,
            "neighbours face opposite ways at " +
                counted(faults.misaligned.size(), "edge", "edges"),
            faults.misaligned);
    else if (is_oriented && can_close && faults.open.empty() &&
             signed_volume(mesh) < signed_volume(mended) * (1 - 1e-3))
        add(Flaw::flipped_mesh, signed_volume(mesh) < -signed_volume(mended) * (1 - 1e-3)
                                    ? "it is inside out"
                                    : "one of its bodies is inside out");
    if (!faults.crowded.empty())
        add(Flaw::untidy_mesh,
            counted(faults.crowded.size(), "edge has", "edges have") + " more than two triangles",
            faults.crowded);
    return found;
}

} // namespace mortise
