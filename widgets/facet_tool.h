#pragma once

#include "mortise/edit/facet_edit.h"
#include "mortise/widgets/workbench.h"

#include <array>

namespace mortise {

class FacetSession;
class PanelStack;

inline constexpr const char* facet_tool = "facets";

/// Something that the facet tool's keys, its panel and the menu all offer.
struct FacetAction {
    FacetEdit::Verb verb;
    const char* text;
    const char* menu_text;
    Qt::Key key;
    const char* tip;

    /// Whether it chooses what dragging a face does, rather than act at once.
    bool is_mode() const { return verb < FacetEdit::Verb::split; }
    void take(FacetSession& session) const;
};

inline constexpr std::array<FacetAction, 6> facet_actions{{
    {FacetEdit::Verb::push, "Push", "Push Faces", Qt::Key_M,
     "Drag a face, and its neighbours grow with it"},
    {FacetEdit::Verb::extrude, "Extrude", "Extrude Faces", Qt::Key_E,
     "Drag a face out on new walls, or sink it"},
    {FacetEdit::Verb::inset, "Inset", "Inset Faces", Qt::Key_I,
     "Drag to make a smaller face within a face"},
    {FacetEdit::Verb::split, "Split", "Split Facets", Qt::Key_S,
     "Add a vertex to an edge or face, or cut a face between two vertices or edges"},
    {FacetEdit::Verb::join, "Join", "Join Facets", Qt::Key_J,
     "Make one of several vertices, or of faces that lie in a plane"},
    {FacetEdit::Verb::remove, "Delete", "Delete Facets", Qt::Key_Delete,
     "Remove what is picked, and close the gap"},
}};

/// Takes up the tool that edits the selected solid's vertices, edges and faces, with its panel.
void take_facet_tool(Workbench& bench, PanelStack& panels);
/// Null unless that tool is in hand.
FacetSession* facet_session(const Workbench& bench);

} // namespace mortise
