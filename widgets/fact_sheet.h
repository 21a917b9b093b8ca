#pragma once

#include "mortise/render/picture.h"

#include <optional>
#include <string>
#include <vector>

namespace mortise {

/// What the inspector says about something, with lengths in the working unit.
struct FactSheet {
    struct Fact {
        std::string label;
        std::string value;
        std::optional<Colour> swatch = {};

        bool operator==(const Fact&) const = default;
    };
    struct Section {
        std::string title;
        std::vector<Fact> facts = {};

        bool operator==(const Section&) const = default;
    };

    std::string heading;
    std::string kind;
    std::vector<std::string> problems = {};
    std::vector<Section> sections = {};

    bool operator==(const FactSheet&) const = default;
};

/// About the selection, or about the whole database if nothing is selected.
FactSheet fact_sheet(const Database& database, const Selection& selection, const Picture& picture,
                     const Progress& progress);

} // namespace mortise
