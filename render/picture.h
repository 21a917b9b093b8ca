#pragma once

#include "mortise/edit/editor.h"
#include "mortise/edit/framing.h"
#include "mortise/render/draw_list.h"
#include "mortise/render/drawing.h"

#include <array>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace mortise {

/// The kinds of geometry in a picture, each of which is drawn in a manner of its own.
enum class Layer : std::uint8_t {
    backdrop_surfaces,
    backdrop_lines,
    surfaces,
    edges,
    sheets,
    blank_surfaces, ///< of a hidden-line drawing, with the next two
    blank_edges,
    contours,
    clear_surfaces,
    clear_edges,
    facet_edges,
    wires,
    rough_wires, ///< may stand in for `wires`; see Picture::roughness
    whiskers,
};
inline constexpr std::size_t layer_count = static_cast<std::size_t>(Layer::whiskers) + 1;

/// All that the renderer needs in order to draw what is shown. It never changes once published.
/// A part is an index into the scene's regions.
struct Picture {
    std::shared_ptr<const Scene> scene = std::make_shared<Scene>();
    std::vector<DrawingPtr> drawings; ///< of each part
    std::vector<Role> roles;          ///< of each part
    /// The style that each part's drawing was made for; nothing while another stands in for it.
    std::vector<std::optional<DisplayStyle>> styles;
    Tolerance tolerance;
    std::array<DrawList, layer_count> layers;
    Bounds subject;       ///< what Fit frames
    Bounds extent;        ///< around all that can hide something
    double roughness = 0; ///< how far the rough wires may be from the true ones
    std::size_t triangles = 0;
    std::size_t unevaluated = 0; ///< parts that are still waiting for their solid
    std::map<std::string, std::string, std::less<>> problems; ///< in words, by path

    const DrawList& layer(Layer which) const { return layers[static_cast<std::size_t>(which)]; }
};
using PicturePtr = std::shared_ptr<const Picture>;

/// What a region is drawn in: its own colour, or a neutral one if it has none.
Colour display_colour(const Properties& properties);

struct PictureRequest {
    Database database;
    DisplayList shown; ///< all of its paths exist
    EvaluateOptions options;
    PicturePtr previous; ///< lends its drawings, which also stand in until new ones are ready
    /// For a step of a drag: only the whole picture is published, and a region that cannot be
    /// evaluated just there keeps the solid that it had.
    bool live = false;
};

/// Publishes fuller and fuller pictures several times a second, and last the whole. If there was
/// none before, the first comes before anything is evaluated. Throws Error or Cancelled.
void prepare_picture(const PictureRequest& request, Evaluator& evaluator, ExpansionMemory& memory,
                     Progress& progress, const std::function<void(PicturePtr)>& publish);

/// For each part, whether it lies within the selection.
std::vector<bool> selected_parts(const Picture& picture, const Selection& selection);

} // namespace mortise
