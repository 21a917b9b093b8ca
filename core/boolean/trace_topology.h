#pragma once

// The radial-edge model of a result, and the words to walk through it by.

#include "mortise/boolean/trace.h"
#include "mortise/nmg/survey.h"

#include <string_view>
#include <variant>

namespace mortise::debugger {

struct Topology {
    nmg::Model model;
    nmg::Counts counts;
    std::optional<nmg::Euler> euler; ///< none if there are lone faces
    nmg::NonManifold non_manifold;
};

/// Nothing for a failure, or for a result of more than `most_triangles`.
std::optional<Topology> topology_of(const Trace& trace, std::size_t most_triangles = 500'000);

using Use =
    std::variant<nmg::ShellId, nmg::FaceUseId, nmg::LoopUseId, nmg::EdgeUseId, nmg::VertexUseId>;
/// In the order of a Use's alternatives.
inline constexpr std::array<std::string_view, 5> use_kinds{"shell", "face", "loop", "edge",
                                                           "vertex"};

/// Throws Error if the model has no such use.
Use find_use(const nmg::Model& model, std::string_view kind, Index number);
Index number_of(const Use& use);

/// A line of the inspector: a fact, and the uses that it leads to.
struct Links {
    std::string label;
    std::string text = {};
    std::vector<Use> uses = {};
    Index more = 0; ///< uses beyond those listed
};
struct UseSheet {
    std::string title;
    std::string summary;
    std::vector<Links> lines = {};
};
UseSheet describe(const Trace& trace, const Topology& topology, const Use& use);
/// Of the whole model, with links to its shells and to where it is not a manifold.
UseSheet describe(const Topology& topology);

/// The faces around an edge, seen end on with the use pointing at the eye.
struct Spoke {
    nmg::EdgeUseId use; ///< runs towards the eye, on the counter-clockwise side of its face
    double angle;       ///< counter-clockwise, increasing from zero
    bool solid_after;   ///< whether the sector from here to the next spoke is material
};
std::vector<Spoke> cross_section(const nmg::Model& model, nmg::EdgeUseId use);

} // namespace mortise::debugger
