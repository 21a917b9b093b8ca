#pragma once

#include "mortise/math/bounds.h"

#include <functional>
#include <memory>
#include <string>
#include <variant>
#include <vector>

namespace mortise {

struct Marks;

/// How a finding is pointed out in the picture.
struct Spotlight {
    std::vector<std::string> paths = {};          ///< are selected
    Bounds box = {};                              ///< the view is fitted to it, unless it is empty
    std::shared_ptr<const Marks> marks = nullptr; ///< replace the report's
};

/// A table of findings. A window lists it under the viewport; a terminal prints it.
struct Report {
    /// A number sorts as one, and is in the unit that its column's title names.
    using Cell = std::variant<std::string, double>;
    struct Action {
        std::string label;
        std::string command; ///< Tcl
        /// Such as "VTK (*.vtk)": the user is asked for a file to write, which ends the command.
        std::string file_filter = {};
    };
    struct Row {
        std::vector<Cell> cells;
        std::string command = {};         ///< run when the row is chosen
        std::vector<Action> actions = {}; ///< offered while it is
    };

    std::string title;
    std::string summary = {};
    std::vector<std::string> columns = {};
    std::vector<Row> rows = {};
    std::vector<Action> actions = {};
    std::string marks = {}; ///< the name of the editor's marks that go when the report is closed
    /// For the command `report show ROW`. It runs as a job.
    std::function<Spotlight(std::size_t row)> spotlight = {};
};

} // namespace mortise
