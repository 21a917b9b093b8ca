#include "mortise/edit/film_ray.h"

#include "mortise/boolean/trace_words.h"
#include "mortise/math/error.h"
#include "mortise/raytrace/tracer.h"

#include <fmt/core.h>

#include <algorithm>

namespace mortise::debugger {
namespace {

/// A tree of no more nodes than this has a row for each.
constexpr std::size_t most_plain_rows = 15;
constexpr Colour result_colour{44, 190, 132};

Bounds middle_of(const Film& film) {
    Bounds cut;
    for (const Trace::Piece& piece : film.trace.pieces)
        if (piece.ruling.row != Class::none && place_of(piece.ruling.row) != Place::out)
            cut.add(film.anchors[piece.cell].point);
    return !cut.empty() ? cut : !film.box.empty() ? film.box : Bounds{Vec3::Zero(), Vec3::Ones()};
}

} // namespace

Intervals combine(const Intervals& a, Token op, const Intervals& b, double tolerance) {
    std::vector<std::pair<double, int>> ends;
    for (int operand = 0; operand < 2; ++operand)
        for (const auto& [in, out] : operand == 0 ? a : b)
            ends.insert(ends.end(), {{in, operand}, {out, operand}});
    std::ranges::sort(ends);

    Intervals result;
    std::array places{Place::out, Place::out};
    for (std::size_t i = 0; i + 1 < ends.size(); ++i) {
        Place& place = places[ends[i].second];
        place = place == Place::out ? Place::in : Place::out;
        const Interval stretch{ends[i].first, ends[i + 1].first};
        if (stretch.in == stretch.out || policy::combine(places[0], op, places[1]) != Place::in)
            continue;
        if (!result.empty() && stretch.in - result.back().out <= tolerance)
            result.back().out = stretch.out;
        else
            result.push_back(stretch);
    }
    std::erase_if(result, [&](const Interval& part) { return part.out - part.in <= tolerance; });
    return result;
}

RayStory tell_ray(const Film& film, const Vec3& from, const Vec3& to) {
    const double length = (to - from).norm();
    if (!std::isnormal(length)) throw Error("a ray needs two different points");
    RayStory story{from, to, {}, {0, length}};
    if (!film.rays) return story;

    const Ray ray{from, (to - from) / length};
    Tracer tracer(*film.rays);
    const Tree tree(film.tree.tokens);
    std::vector<Intervals> stack;
    for (Index i = 0; i < tree.size(); ++i) {
        const Tree::Node& node = tree[i];
        const bool is_leaf = node.op == Token::leaf;
        bool tells = i == tree.root() || tree.size() <= most_plain_rows;
        if (is_leaf) {
            stack.emplace_back();
            if (film.tree.leaves[node.leaf].primitive)
                for (const auto& [in, out] : tracer.leaf_intervals(ray, 0, node.leaf))
                    stack.back().push_back({in.distance, out.distance});
            tells = tells || !stack.back().empty();
        } else {
            const Intervals right = std::move(stack.back());
            const bool complements = node.op == Token::complement;
            if (complements)
                stack.back() = {{-unreached, unreached}};
            else
                stack.pop_back();
            Intervals made = combine(stack.back(), complements ? Token::subtract : node.op, right,
                                     film.rays->tolerance());
            tells = tells || !right.empty() || made != stack.back();
            stack.back() = std::move(made);
        }
        if (!tells) continue;
        story.rows.push_back({i, node_name(tree, film.trace.leaves, i),
                              is_leaf ? film.colour_of(node.leaf) : result_colour, is_leaf,
                              stack.back()});
        for (const auto& [in, out] : stack.back())
            for (const double end : {in, out})
                if (std::isfinite(end))
                    story.range = {std::min(story.range.in, end), std::max(story.range.out, end)};
    }
    return story;
}

RayStory tell_ray(const Film& film) {
    const Bounds middle = middle_of(film), all = film.box.empty() ? middle : film.box;
    int axis = 0;
    (all.max - all.min).maxCoeff(&axis);
    Vec3 from = middle.centre(), to = from;
    from[axis] = all.min[axis] - 0.12 * all.diagonal();
    to[axis] = all.max[axis] + 0.12 * all.diagonal();
    return tell_ray(film, from, to);
}

std::string to_text(const Intervals& intervals, double unit) {
    std::string text;
    for (const auto& [in, out] : intervals)
        text += fmt::format("{}{:.6g} to {:.6g}", text.empty() ? "" : ", ", in / unit, out / unit);
    return text.empty() ? "nothing" : text;
}

} // namespace mortise::debugger
