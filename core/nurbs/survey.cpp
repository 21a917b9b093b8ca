#include "mortise/nurbs/survey.h"

#include "mortise/math/error.h"
#include "mortise/nurbs/extent.h"
#include "mortise/nurbs/mesher.h"

#include <fmt/core.h>

namespace mortise::nurbs {
namespace {

// By Form::Kind.
constexpr std::array<std::string_view, 7> form_names{
    "planar", "cylindrical", "conical", "spherical", "toroidal", "revolved", "free-form"};
constexpr std::array<std::string_view, 3> curve_names{"straight", "circular", "free-form"};

template <class Items, class KindOf>
std::string tally(const Items& items, std::span<const std::string_view> names,
                  const KindOf& kind_of) {
    std::string text;
    for (std::size_t kind = 0; kind < names.size(); ++kind)
        if (const auto count = std::ranges::count(items, kind, kind_of); count > 0)
            text += fmt::format("{}{} {}", text.empty() ? "" : ", ", count, names[kind]);
    return fmt::format("{} ({})", items.size(), text);
}

double widest_gap(const Brep& brep, std::span<const TrimId> uses) {
    double gap = 0;
    for (const TrimId& use : uses)
        gap = std::max(gap, trim_gap(brep, brep.faces[use.face], trim_at(brep, use)));
    return gap;
}

} // namespace

std::string summary(const Brep& brep, double mm_per_unit) {
    std::size_t free_edges = 0;
    double gap = 0;
    for (const std::vector<TrimId>& uses : edge_uses(brep)) {
        free_edges += uses.size() % 2;
        gap = std::max(gap, widest_gap(brep, uses));
    }
    return fmt::format(
        "{}\nfaces: {}\nedges: {}\nvertices: {}\nwidest gap: {:.3g}",
        free_edges == 0 ? "solid" : fmt::format("plate\nfree edges: {}", free_edges),
        tally(brep.faces, form_names,
              [](const Face& face) { return static_cast<std::size_t>(face.form.kind); }),
        tally(brep.edges, curve_names,
              [](const Edge& edge) -> std::size_t {
                  return edge.curve.is_line() ? 0 : edge.curve.arc() ? 1 : 2;
              }),
        brep.vertices.size(), gap / mm_per_unit);
}

std::vector<std::string> faults(const Brep& brep) {
    std::vector<std::string> found;
    const double size = diameter(brep);
    const auto uses = edge_uses(brep);
    for (std::size_t edge = 0; edge < uses.size(); ++edge) {
        if (const double gap = widest_gap(brep, uses[edge]); gap > size / 1000)
            found.push_back(
                fmt::format("edge {} is {:.3g} mm away from one of its faces", edge, gap));
        int balance = 0;
        for (const TrimId& use : uses[edge])
            balance += trim_at(brep, use).reversed == brep.faces[use.face].reversed ? 1 : -1;
        if (uses[edge].size() % 2 == 0 && balance != 0)
            found.push_back(
                fmt::format("the faces at edge {} disagree about which side is out", edge));
    }
    try {
        for (const Index face : Mesher(brep, {Tolerance(), size}).mesh().crossing_faces)
            found.push_back(
                fmt::format("face {} touches or crosses a face away from its edges", face));
    } catch (const Error& error) {
        found.emplace_back(error.what());
    }
    return found;
}

} // namespace mortise::nurbs
