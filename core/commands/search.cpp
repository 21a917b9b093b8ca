#include "mortise/commands/search.h"

#include "mortise/commands/command.h"
#include "mortise/commands/interpreter.h"
#include "mortise/math/text.h"
#include "mortise/model/hierarchy.h"
#include "mortise/primitives/bot.h"
#include "mortise/primitives/brep.h"
#include "mortise/primitives/ellipsoid.h"
#include "mortise/primitives/polyhedra.h"

#include <fmt/core.h>
#include <tcl.h>

#include <set>

namespace mortise {
namespace {

using Words = std::span<const std::string>;
using Test = std::function<bool(const PathVisit&)>;

bool matches(const std::string& text, const std::string& pattern, bool ignore_case = false) {
    return Tcl_StringCaseMatch(text.c_str(), pattern.c_str(), ignore_case) != 0;
}

/// Files have one type for all arbs, and spheres are stored as ellipsoids.
std::string special_form(const Primitive& primitive) {
    const double slack = Tolerance().distance;
    if (const auto* arb = dynamic_cast<const Arb8*>(&primitive)) {
        int distinct = 0;
        for (const Vec3& point : arb->points)
            distinct += std::none_of(arb->points.data(), &point, [&](const Vec3& earlier) {
                return (earlier - point).norm() < slack;
            });
        return fmt::format("arb{}", distinct);
    }
    if (const auto* ell = dynamic_cast<const Ellipsoid*>(&primitive)) {
        const auto [least, most] = std::minmax({ell->a.norm(), ell->b.norm(), ell->c.norm()});
        return most - least < slack ? "sph" : "ell";
    }
    if (const auto* bot = dynamic_cast<const Bot*>(&primitive))
        return bot->is_plate() ? "plate" : bot->mode == Bot::solid ? "volume" : "surface";
    if (const auto* brep = dynamic_cast<const BrepSolid*>(&primitive))
        return brep->is_plate() ? "plate" : "volume";
    return {};
}

bool has_type(const Object& object, const std::string& type) {
    if (type == "region" || type == "reg" || type == "r") return object.is_region();
    if (type == "combination" || type == "c") return object.combination();
    if (type == "shape")
        return object.body().code.family == geometry_family && !object.combination();
    const std::string form = object.primitive() ? special_form(*object.primitive()) : "";
    return (!form.empty() && matches(form, type)) ||
           (!form.starts_with("arb") && matches(object.type_name(), type));
}

/// Such as `>=3`, or `=ste*`; with no operator, equality. Numbers compare as numbers.
bool compares(const std::string& value, std::string_view condition) {
    const std::string_view op = condition.substr(0, condition.find_first_not_of("<=>"));
    const std::string wanted(condition.substr(op.size()));
    const std::optional<double> left = parse_number(value);
    const std::optional<double> right = parse_number(wanted);
    const std::partial_ordering order = left && right ? *left <=> *right : value <=> wanted;
    if (op.empty() || op == "=") return order == 0 || matches(value, wanted);
    return order == 0 ? op.ends_with('=') : op[0] == (order < 0 ? '<' : '>');
}

bool has_attribute(const Object& object, const std::string& condition) {
    const std::string key = condition.substr(0, condition.find_first_of("<=>"));
    const auto suits = [&](const std::string& value) {
        return key.size() == condition.size() || compares(value, condition.substr(key.size()));
    };
    if (const std::string* value = find_attribute(object, key)) return suits(*value);
    return std::ranges::any_of(object.attributes(), [&](const Attributes::Entry& entry) {
        return matches(entry.first, key) && suits(entry.second);
    });
}

class Parser {
public:
    explicit Parser(Words words) : words_(words) {}

    Test parse() {
        Test test = words_.empty() ? [](const PathVisit&) { return true; } : any_of(0);
        if (!words_.empty()) throw UsageError("a bracket is closed that was not opened");
        return test;
    }

    /// If not, each object need be tried only once, however many instances it has.
    bool looks_at_paths() const { return looks_at_paths_; }
    /// Nothing below this depth can pass.
    double max_depth() const { return max_depth_; }

private:
    bool take(std::initializer_list<std::string_view> spellings) {
        if (words_.empty() || std::ranges::count(spellings, words_[0]) == 0) return false;
        words_ = words_.subspan(1);
        return true;
    }

    const std::string& next() {
        if (words_.empty()) throw UsageError("the expression ends too soon");
        return std::exchange(words_, words_.subspan(1)).front();
    }

    Test any_of(int nesting) {
        std::vector<std::vector<Test>> alternatives(1);
        do {
            if (!alternatives.back().empty() && !take({"-and", "-a"}) && take({"-or", "-o"}))
                alternatives.emplace_back();
            alternatives.back().push_back(operand(nesting));
        } while (!words_.empty() && words_[0] != ")");
        if (nesting == 0 && alternatives.size() > 1) max_depth_ = Bounds::infinity;
        return [alternatives = std::move(alternatives)](const PathVisit& visit) {
            return std::ranges::any_of(alternatives, [&](const std::vector<Test>& all) {
                return std::ranges::all_of(all, [&](const Test& test) { return test(visit); });
            });
        };
    }

    Test operand(int nesting) {
        constexpr int deepest = 100;
        if (nesting > deepest) throw UsageError("the expression is nested too deeply");
        if (take({"-not", "!"})) return std::not_fn(operand(nesting + 1));
        if (!take({"("})) return primary(nesting);
        Test inner = any_of(nesting + 1);
        if (!take({")"})) throw UsageError("a bracket is not closed");
        return inner;
    }

    Test primary(int nesting) {
        const std::string name = next();
        if (!name.starts_with('-'))
            throw UsageError(fmt::format("\"{}\" stands where a test is needed", name));
        if (name == "-name" || name == "-iname")
            return [pattern = next(), ignore_case = name == "-iname"](const PathVisit& visit) {
                return matches(visit.object->name(), pattern, ignore_case);
            };
        if (name == "-type")
            return
                [type = next()](const PathVisit& visit) { return has_type(*visit.object, type); };
        if (name == "-attr")
            return [wanted = next()](const PathVisit& visit) {
                return has_attribute(*visit.object, wanted);
            };
        if (name == "-nnodes")
            return [wanted = next()](const PathVisit& visit) {
                const Combination* combination = visit.object->combination();
                return combination && compares(std::to_string(combination->members.size()), wanted);
            };

        looks_at_paths_ = true;
        if (name == "-path")
            return
                [pattern = next()](const PathVisit& visit) { return matches(visit.path, pattern); };
        if (name == "-bool")
            return [op = parse_operator(next())](const PathVisit& visit) { return visit.op == op; };
        if (name != "-depth" && name != "-mindepth" && name != "-maxdepth")
            throw UsageError(fmt::format("there is no test {}", name));
        const std::string op = name == "-depth" ? "" : name == "-mindepth" ? ">=" : "<=";
        const std::string& number = next();
        if (name == "-maxdepth" && nesting == 0)
            max_depth_ = std::min(max_depth_, parse_number(number).value_or(Bounds::infinity));
        return [wanted = op + number](const PathVisit& visit) {
            return compares(std::to_string(visit.depth), wanted);
        };
    }

    Words words_;
    bool looks_at_paths_ = false;
    double max_depth_ = Bounds::infinity;
};

} // namespace

std::vector<std::string> search(const Database& database, Words words, const Progress& progress) {
    const bool hidden_too = words.size() > 1 && words[0] == "-a";
    if (hidden_too) words = words.subspan(1);
    const auto expression = std::ranges::find_if(words, [](const std::string& word) {
        return word.starts_with('-') || word == "!" || word == "(";
    });
    std::vector<std::string> places(words.begin(), expression);
    if (places.empty()) places.emplace_back(".");
    Parser parser({expression, words.end()});
    const Test test = parser.parse();
    const auto passes = [&](const PathVisit& visit) {
        progress.check();
        return visit.object && visit.object->name() != global_name &&
               (hidden_too || !visit.object->hidden()) && test(visit);
    };

    std::set<std::string> names;
    std::vector<std::string> paths;
    std::size_t bytes = 0;
    for (std::string place : places) {
        const bool whole_paths = place.starts_with('/');
        if (place.starts_with("./")) place.erase(0, 2);
        const bool everywhere = place.empty() || place == "." || place == "/";
        if (!whole_paths && !parser.looks_at_paths()) {
            const auto end = [&] {
                return std::array{resolve_path(database, place).objects.back()->name()};
            };
            for (const ObjectPtr& object :
                 everywhere ? database.objects() : closure(database, end()))
                if (passes({object, {}})) names.insert(object->name());
            continue;
        }
        for (const std::string& start : everywhere ? default_objects(database) : std::vector{place})
            visit_paths(database, start, [&](const PathVisit& visit) {
                const bool goes_deeper = double(visit.depth) < parser.max_depth();
                if (!passes(visit)) return goes_deeper;
                if (whole_paths) {
                    bytes += visit.path.size();
                    require_tcl_can_hold(bytes);
                    paths.push_back(visit.path);
                } else {
                    names.insert(visit.object->name());
                }
                return goes_deeper;
            });
    }
    paths.insert(paths.end(), names.begin(), names.end());
    return paths;
}

} // namespace mortise
