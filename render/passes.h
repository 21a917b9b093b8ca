#pragma once

#include "mortise/render/camera.h"
#include "mortise/render/occlusion.h"
#include "mortise/render/program.h"
#include "mortise/render/stock.h"

#include <optional>

namespace mortise {

/// Draws what is in stock, layer by layer, onto a canvas that is bound.
class Passes {
public:
    /// Throws Error if the driver rejects a shader.
    Passes(Gl& gl, Stock& stock) : gl_(gl), stock_(stock), occlusion_(gl) {}

    /// For the passes that follow. The frame must outlive them.
    void aim(const ViewFrame& frame, const Camera& camera);

    /// The background, the grid and the model, over whatever was there.
    void draw_scene(Canvas& canvas, Marks::Company company);
    /// The marks and the ghost.
    void draw_overlays();
    /// Each part in the colour of its number, counted from one.
    void draw_numbers();

private:
    /// How a layer of lines is coloured.
    struct Pen {
        double width = 1;
        double opacity = 1;
        QColor colour = Qt::transparent; ///< covers the part's own colour as far as it is opaque
        bool on_surface = false;         ///< a dark shade of the part's colour, not a legible one
        // What is left of the opacity, on an edge that knows its sides:
        double if_front = 1;
        double if_back = 1;
    };

    void start();
    void clip(bool on);
    Program& use(Program& program);
    void draw(Batch& batch, Program& program, GLenum primitive);
    void draw_surfaces(Batch& batch, Program& program);
    void draw_lines(Batch& batch, const Pen& pen);
    void draw_clear(Batch& batch, double opacity, double tint = 0);

    void draw_surroundings();
    void draw_grid();
    void draw_solids(Canvas& canvas);
    void draw_caps();
    void draw_model_lines();
    void draw_faded_model();
    void draw_marks(bool over);
    void draw_ghost();

    Gl& gl_;
    Stock& stock_;
    const ViewFrame* frame_ = nullptr;
    std::optional<Camera> camera_;
    std::optional<Plane> clipping_;
    double line_scale_ = 1;

    Occlusion occlusion_;
    Program background_{{"background.vert"}, {"background.frag"}};
    Program grid_{{"grid.vert"}, {"grid.frag"}};
    Program surface_ = placed_program("surface.vert", "surface.frag");
    Program sketch_ = placed_program("sketch.vert", "ink.frag");
    Program sheet_ = placed_program("surface.vert", "sheet.frag");
    Program clear_ = placed_program("surface.vert", "clear.frag");
    Program blank_ = placed_program("blank.vert", "ink.frag");
    Program cap_ = placed_program("cap.vert", "cap.frag");
    Program edge_ = placed_program("line.vert", "edge.frag");
    Program wire_ = placed_program("line.vert", "wire.frag");
    Program number_ = placed_program("pick.vert", "edge.frag");
    Program mark_{{"view.glsl", "mark.vert"}, {"ink.frag"}};
    Program dot_{{"view.glsl", "mark.vert"}, {"dot.frag"}};
};

} // namespace mortise
