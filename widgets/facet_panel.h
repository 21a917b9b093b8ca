#pragma once

#include "mortise/widgets/facet_session.h"

class QWidget;

namespace mortise {

/// The facet tool's buttons, and what is picked. Closing it puts the tool down.
QWidget* make_facet_panel(Workbench& bench, const std::shared_ptr<FacetSession>& session);

} // namespace mortise
