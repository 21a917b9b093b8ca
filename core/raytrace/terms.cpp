#include "mortise/raytrace/terms.h"

#include <algorithm>

namespace mortise {
namespace {

struct Literal {
    Index node;
    bool negated = false;

    Literal operator!() const { return {node, !negated}; }
};

/// A tree of conjunctions and parities with any number of inputs, each of which may be negated.
class Circuit {
public:
    /// `odd` is true if an odd number of its inputs are false.
    enum class Kind : std::uint8_t { leaf, all, odd };
    struct Node {
        Kind kind;
        Index leaf = no_index;
        Bounds where_true = Bounds::everything();
        Bounds where_false = {};
        std::vector<Literal> inputs = {};
    };

    Circuit(std::span<const Token> tokens, std::span<const RayShapePtr> shapes) {
        nodes_.reserve(shapes.size() + 2);
        std::vector<Literal> stack;
        Index leaf = 0;
        for (const Token token : tokens) {
            if (token == Token::leaf) {
                const RayShapePtr& shape = shapes[leaf];
                stack.push_back(shape
                                    ? add({Kind::leaf, leaf, shape->bounds(), Bounds::everything()})
                                    : !add({Kind::all}));
                ++leaf;
            } else if (token == Token::complement) {
                stack.back() = !stack.back();
            } else {
                const Literal right = stack.back();
                stack.pop_back();
                stack.back() = combine(stack.back(), token, right);
            }
        }
        root_ = stack.empty() ? !add({Kind::all}) : stack.back();
    }

    Literal root() const { return root_; }
    const Node& operator[](Literal literal) const { return nodes_[literal.node]; }
    /// Around the points for which it is true.
    const Bounds& box(Literal literal) const {
        return literal.negated ? (*this)[literal].where_false : (*this)[literal].where_true;
    }
    bool is(Kind kind, Literal literal) const {
        return !literal.negated && (*this)[literal].kind == kind;
    }

private:
    Literal add(Node node) {
        nodes_.push_back(std::move(node));
        return {static_cast<Index>(nodes_.size() - 1)};
    }

    static Bounds around(Bounds first, const Bounds& second) {
        first.add(second);
        return first;
    }

    Literal combine(Literal left, Token op, Literal right) {
        if (op == Token::unite) return !both(!left, !right);
        if (op != Token::exclusive_or) return both(left, op == Token::subtract ? !right : right);
        const auto where = [&](Literal a, Literal b) {
            return around(box(a).intersection(box(!b)), box(!a).intersection(box(b)));
        };
        // As an input of its own kind, a parity counts when it is true; so the others are negated.
        return join(Kind::odd, is(Kind::odd, left) ? left : !left,
                    is(Kind::odd, right) ? right : !right, where(left, right), where(left, !right),
                    {is(Kind::odd, left), is(Kind::odd, right)});
    }

    Literal both(Literal left, Literal right) {
        return join(Kind::all, left, right, box(left).intersection(box(right)),
                    around(box(!left), box(!right)), {is(Kind::all, left), is(Kind::all, right)});
    }

    /// Those that `open` give their own inputs. The shorter list is the one that is copied.
    Literal join(Kind kind, Literal left, Literal right, const Bounds& where_true,
                 const Bounds& where_false, std::pair<bool, bool> open) {
        if (open.second &&
            (!open.first || (*this)[right].inputs.size() > (*this)[left].inputs.size())) {
            std::swap(left, right);
            std::swap(open.first, open.second);
        }
        if (!open.first) left = add({.kind = kind, .inputs = {left}});
        Node& node = nodes_[left.node];
        if (open.second)
            for (const Literal input : std::exchange(nodes_[right.node].inputs, {}))
                node.inputs.push_back(input);
        else
            node.inputs.push_back(right);
        node.where_true = where_true;
        node.where_false = where_false;
        return left;
    }

    std::vector<Node> nodes_;
    Literal root_{};
};

using Kind = Circuit::Kind;
using Conjunction = std::vector<Literal>;

/// Multiplies out the unions in a conjunction, as far as that pays.
class TermMaker {
public:
    TermMaker(const Circuit& circuit, std::span<const RayShapePtr> shapes, bool may_split,
              double tolerance)
        : circuit_(circuit), shapes_(shapes), tolerance_(tolerance),
          budget_(may_split ? 64.0 * shapes.size() + 4096 : 0) {}

    std::vector<Term> make(const Progress& progress) {
        std::vector<Term> terms;
        std::vector<Conjunction> pending{{circuit_.root()}};
        while (!pending.empty()) {
            progress.check();
            Conjunction factors = std::move(pending.back());
            pending.pop_back();
            const Bounds box = simplify(factors);
            if (box.empty()) continue;
            const auto chosen = union_to_split(factors);
            if (chosen == factors.end()) {
                terms.push_back(term_of(factors, box));
                continue;
            }
            const std::vector<Literal>& choices = circuit_[*chosen].inputs;
            budget_ -= double(choices.size()) * factors.size();
            for (const Literal choice : choices) {
                *chosen = !choice;
                pending.push_back(factors);
            }
        }
        return terms;
    }

private:
    /// Opens the conjunctions within, and drops what is true all over the box that it returns.
    Bounds simplify(Conjunction& factors) const {
        Bounds box = Bounds::everything();
        for (std::size_t i = 0; i < factors.size(); ++i) {
            const Literal factor = factors[i];
            box = box.intersection(circuit_.box(factor));
            if (circuit_.is(Kind::all, factor))
                factors.insert(factors.end(), circuit_[factor].inputs.begin(),
                               circuit_[factor].inputs.end());
        }
        const Bounds near = box.grown(tolerance_);
        std::erase_if(factors, [&](Literal factor) {
            const Bounds& where_false = circuit_.box(!factor);
            return circuit_.is(Kind::all, factor) || where_false.empty() ||
                   !where_false.overlaps(near);
        });
        return box;
    }

    /// A union of solids makes terms with smaller boxes. Any other kind, such as comes of
    /// subtracting a difference, only repeats the box, and is worth just a few terms.
    Conjunction::iterator union_to_split(Conjunction& factors) const {
        constexpr double most_repeats = 6;
        auto chosen = factors.end();
        double repeats = 1;
        for (auto factor = factors.begin(); factor != factors.end(); ++factor) {
            if (!circuit_.is(Kind::all, !*factor)) continue;
            const double choices = circuit_[*factor].inputs.size();
            repeats *= choices;
            if (choices * factors.size() > budget_) continue;
            if (circuit_.box(*factor).finite() || factors.size() == 1) return factor;
            chosen = factor;
        }
        return repeats <= most_repeats ? chosen : factors.end();
    }

    Operand operand(Literal literal) const {
        const Index leaf = circuit_[literal].leaf;
        return {shapes_[leaf].get(), leaf};
    }

    Term term_of(Conjunction& factors, const Bounds& box) const {
        Term term{box, {}};
        for (const Literal factor : factors)
            if (circuit_.is(Kind::leaf, factor)) term.required.push_back(operand(factor));
        // The smallest is the likeliest to be missed, which spares the others.
        std::ranges::sort(term.required, {}, [](const Operand& each) {
            return std::pair(each.shape->bounds().diagonal(), each.leaf);
        });
        std::erase_if(factors, [&](Literal factor) { return circuit_.is(Kind::leaf, factor); });
        const auto is_cutter = [&](Literal factor) { return circuit_.is(Kind::leaf, !factor); };
        if (!term.required.empty() && std::ranges::all_of(factors, is_cutter))
            for (const Literal factor : factors) term.others.push_back(operand(factor));
        else
            add_formula(term, factors);

        std::vector<Bounds> boxes;
        boxes.reserve(term.others.size());
        for (const Operand& other : term.others)
            boxes.push_back(other.shape->bounds().intersection(box.grown(tolerance_)));
        term.others_by_place = Hierarchy(boxes, 2 * tolerance_);
        return term;
    }

    void add_formula(Term& term, const Conjunction& factors) const {
        Formula formula{{{}}, {}};
        std::vector<std::pair<Literal, Index>> pending;
        for (const Literal factor : factors) pending.emplace_back(factor, 0);
        while (!pending.empty()) {
            const auto [literal, gate] = pending.back();
            pending.pop_back();
            const Circuit::Node& node = circuit_[literal];
            if (node.kind == Kind::leaf) {
                term.others.push_back(operand(literal));
                formula.operands.push_back({gate, literal.negated});
                formula.gates[gate].false_inputs += !literal.negated;
                continue;
            }
            for (const Literal input : node.inputs)
                pending.emplace_back(input, formula.gates.size());
            formula.gates.push_back({{gate, literal.negated}, node.kind == Kind::odd});
        }
        // Each gate comes after the one that it feeds.
        for (std::size_t index = formula.gates.size() - 1; index > 0; --index) {
            const Formula::Gate& gate = formula.gates[index];
            formula.gates[gate.output.gate].false_inputs += gate.value(0) == gate.output.negated;
        }
        term.formula = std::make_unique<const Formula>(std::move(formula));
    }

    const Circuit& circuit_;
    std::span<const RayShapePtr> shapes_;
    double tolerance_;
    double budget_; ///< of factors that may yet be copied
};

} // namespace

std::vector<Term> terms_of(std::span<const Token> tokens, std::span<const RayShapePtr> shapes,
                           bool may_split, double tolerance, const Progress& progress) {
    const Circuit circuit(tokens, shapes);
    return TermMaker(circuit, shapes, may_split, tolerance).make(progress);
}

} // namespace mortise
