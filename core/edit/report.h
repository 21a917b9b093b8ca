#pragma once

#include <string>
#include <variant>
#include <vector>

namespace mortise {

/// A table of findings. A window lists it under the viewport; a terminal prints it.
struct Report {
    /// A number sorts as one, and is in the unit that its column's title names.
    using Cell = std::variant<std::string, double>;
    struct Action {
        std::string label;
        std::string command; ///< Tcl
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
};

} // namespace mortise
