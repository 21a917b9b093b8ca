#pragma once

// What the renderer is given to draw, and how.

#include "mortise/edit/marks.h"
#include "mortise/render/cut.h"
#include "mortise/render/ghost.h"
#include "mortise/render/quality.h"

#include <QColor>
#include <QSize>
#include <algorithm>
#include <memory>

namespace mortise {

/// The colours of the viewport.
struct Look {
    QColor sky;    ///< the top of the background
    QColor ground; ///< its bottom
    QColor grid;
    QColor accent; ///< of the selection
    QColor whiskers;
    std::array<QColor, 3> axes;

    bool operator==(const Look&) const = default;
};

/// What all views show.
struct Content {
    PicturePtr picture = std::make_shared<Picture>();
    std::shared_ptr<const Cutaway> cut = std::make_shared<Cutaway>();
    std::shared_ptr<const Ghost> ghost = std::make_shared<Ghost>();
    std::vector<std::shared_ptr<const Marks>> marks;
    /// For each part of the picture.
    std::shared_ptr<const std::vector<bool>> selected = std::make_shared<std::vector<bool>>();

    bool operator==(const Content&) const = default;
};

/// The most that any of the marks asks of the model.
inline Marks::Company company_of(const Content& content) {
    Marks::Company most = Marks::Company::over;
    for (const auto& marks : content.marks) most = std::max(most, marks->company);
    return most;
}

/// One drawing of one view.
struct ViewFrame {
    View view;
    QSize size;             ///< in logical pixels
    double pixel_ratio = 1; ///< device pixels in each
    double unit = 1;        ///< the millimetres in the working unit
    Look look = {};
    Quality quality = Quality::full;
    bool grid = true;
    bool edges = true;
    bool occlusion = true;
    bool back_faces = true;

    /// In millimetres, at the centre of the view.
    double pixel_size() const { return view.size / size.width(); }
    bool is_smooth() const { return quality >= Quality::smooth; }
    /// Of what is drawn on.
    QSize canvas_size() const { return is_smooth() ? size * pixel_ratio : size; }
    bool operator==(const ViewFrame&) const = default;
};

} // namespace mortise
