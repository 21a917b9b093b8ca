#include "mortise/analysis/density.h"

#include "mortise/math/error.h"
#include "mortise/math/text.h"
#include "mortise/model/words.h"

#include <fmt/core.h>

#include <algorithm>
#include <climits>

namespace mortise {
namespace {

std::string_view take_until(std::string_view& text, std::string_view stops) {
    const std::string_view taken = text.substr(0, text.find_first_of(stops));
    text.remove_prefix(std::min(taken.size() + 1, text.size()));
    return taken;
}

std::string_view take_word(std::string_view& line) {
    line = trimmed(line);
    return take_until(line, white_space);
}

void add_entry(DensityTable& table, std::string_view line) {
    constexpr std::size_t longest_quoted = 40;
    const std::string_view first = take_word(line), second = take_word(line);
    const std::optional<std::int64_t> number = parse_integer(first);
    if (!number || *number < 0 || *number > INT_MAX)
        throw Error(fmt::format("\"{}\" is not the number of a material, such as 7",
                                first.substr(0, longest_quoted)));
    const std::optional<double> density = parse_number(second);
    if (!density || *density < 0)
        throw Error(fmt::format("\"{}\" is not a density in g/cm³, such as 7.85",
                                second.substr(0, longest_quoted)));
    table[static_cast<int>(*number)] = {*density, std::string(trimmed(line))};
}

} // namespace

DensityTable parse_densities(std::string_view text) {
    DensityTable table;
    for (std::size_t number = 1; !text.empty(); ++number) {
        std::string_view line = take_until(text, "\n");
        line = trimmed(take_until(line, "#"));
        try {
            if (!line.empty()) add_entry(table, line);
        } catch (const Error& error) {
            throw Error(fmt::format("line {}: {}", number, error.what()));
        }
    }
    return table;
}

std::string format_densities(const DensityTable& table) {
    std::string text;
    for (const auto& [number, substance] : table)
        text += fmt::format("{}\t{}\t{}\n", number, substance.density, substance.name);
    return text;
}

const DensityTable& built_in_densities() {
    static const DensityTable table{{1, {7.85, "Mild steel"}},
                                    {2, {7.82, "Tool steel"}},
                                    {3, {2.70, "Aluminium 6061"}},
                                    {4, {2.81, "Aluminium 7075"}},
                                    {5, {8.96, "Copper"}},
                                    {6, {19.3, "Gold"}},
                                    {7, {8.00, "Stainless steel"}},
                                    {8, {7.20, "Cast iron"}},
                                    {9, {8.50, "Brass"}},
                                    {10, {8.80, "Bronze"}},
                                    {11, {4.43, "Titanium 6Al-4V"}},
                                    {12, {1.74, "Magnesium"}},
                                    {13, {11.34, "Lead"}},
                                    {14, {19.25, "Tungsten"}},
                                    {15, {2.50, "Glass"}},
                                    {16, {2.40, "Concrete"}},
                                    {17, {1.10, "Rubber"}},
                                    {18, {1.05, "ABS"}},
                                    {19, {1.24, "PLA"}},
                                    {20, {1.14, "Nylon"}},
                                    {21, {1.20, "Polycarbonate"}},
                                    {22, {1.60, "Carbon fibre laminate"}},
                                    {23, {0.50, "Pine"}},
                                    {24, {0.75, "Oak"}},
                                    {25, {1.00, "Water"}},
                                    {26, {0.84, "Diesel fuel"}},
                                    {27, {0.0012, "Air"}}};
    return table;
}

std::optional<double> effective_density(const DensityTable& table, const Properties& region) {
    const auto entry = table.find(region.material_id);
    if (entry == table.end()) return std::nullopt;
    return entry->second.density / 1000 * (region.los > 0 ? region.los / 100.0 : 1);
}

} // namespace mortise
