#pragma once

#include "mortise/edit/editor.h"
#include "mortise/edit/framing.h"
#include "mortise/render/draw_list.h"

#include <array>
#include <map>
#include <memory>
#include <string>
#include <vector>

namespace mortise {

/// The kinds of geometry in a picture, each of which is drawn in a manner of its own.
enum class Layer : std::uint8_t {
    backdrop_surfaces,
    backdrop_lines,
    surfaces,
    edges,
    wires,
    rough_wires, ///< may stand in for `wires`; see Picture::roughness
    whiskers,
};
inline constexpr std::size_t layer_count = 7;

/// One region in one style. Instances share it, and so do successive pictures.
struct Drawing {
    Hash key;
    std::shared_ptr<const Boundary> boundary; ///< null for a wireframe of primitives
    bool mirrored = false;
    GeometryPtr surface;
    GeometryPtr lines;
    GeometryPtr rough_lines;
    GeometryPtr whiskers;
};

/// All that the renderer needs in order to draw what is shown. It never changes once published.
/// A part is an index into the scene's regions.
struct Picture {
    std::shared_ptr<const Scene> scene = std::make_shared<Scene>();
    std::vector<std::shared_ptr<const Drawing>> drawings; ///< of each part
    std::vector<Role> roles;                              ///< of each part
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
    Tolerance tolerance;
    PicturePtr previous; ///< lends its drawings, which also stand in until new ones are ready
};

/// Publishes a first picture before anything is evaluated, then fuller ones several times a
/// second, from any thread but one at a time, and last the whole. Throws Error or Cancelled.
void prepare_picture(const PictureRequest& request, Evaluator& evaluator, Progress& progress,
                     const std::function<void(PicturePtr)>& publish);

/// For each part, whether it lies within the selection.
std::vector<bool> selected_parts(const Picture& picture, const Selection& selection);

/// Lines that show through everything where the selection is: the wireframes of selected
/// primitives within regions, and the edges of selected regions if they are a small share.
DrawList selection_ghost(const Picture& picture, const Selection& selection,
                         const Progress& progress);

} // namespace mortise
