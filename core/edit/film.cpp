#include "mortise/edit/film.h"

#include "mortise/analysis/solid_rays.h"
#include "mortise/boolean/trace_words.h"
#include "mortise/edit/facetize.h"
#include "mortise/edit/film_layout.h"
#include "mortise/edit/lessons.h"
#include "mortise/io/database_file.h"
#include "mortise/math/error.h"
#include "mortise/math/text.h"
#include "mortise/model/globals.h"
#include "mortise/model/hierarchy.h"
#include "mortise/raytrace/ray_scene.h"

#include <fmt/core.h>

#include <algorithm>

namespace mortise::debugger {
namespace {

/// Coarse, so that a lesson has few steps.
constexpr Tolerance lesson_tolerance{.absolute = 0, .relative = 0, .normal = 15};
constexpr std::size_t most_warnings = 5;

Hash content_of(const CsgTree& tree, const TraceOptions& options) {
    const Tolerance& tolerance = options.kernel.tolerance;
    Hasher hasher;
    hasher.add(content_hash(tree)).add(options.kernel.facet_limit).add(tolerance.distance);
    hasher.add(tolerance.absolute).add(tolerance.relative).add(tolerance.normal);
    for (const CsgTree::Leaf& leaf : tree.leaves) hasher.add(leaf.path);
    for (const std::string& note : options.notes) hasher.add(note);
    return hasher.digest();
}

std::shared_ptr<Film> titled_film(const Subject& subject) {
    auto film = std::make_shared<Film>();
    film->subject = subject;
    film->title = subject.lesson.empty() ? last_name(subject.object)
                                         : std::string(find_lesson(subject.lesson).title);
    return film;
}

void choose_node(Film& film) {
    const Subject& subject = film.subject;
    if (subject.node && *subject.node >= film.nodes.size())
        throw Error(fmt::format("{} has {}, so there is no node {}", film.title,
                                counted(film.nodes.size(), "node"), *subject.node + 1));
    if (film.nodes.size() > 0) {
        film.node = subject.node.value_or(film.nodes.root());
        film.tree = subtree(film.whole, film.nodes, film.node);
    }
    if (!subject.op) return;
    if (film.nodes.size() == 0 || film.nodes[film.node].left == no_index)
        throw Error(film.title + " has no operator there to replace");
    film.tree.tokens.back() = *subject.op;
}

std::shared_ptr<const RayScene> scene_of_leaves(const CsgTree& tree, const Tolerance& tolerance,
                                                const Progress& progress) {
    if (tree.leaves.empty()) return nullptr;
    // A union, so that no leaf is passed over for having no effect.
    auto all = std::make_shared<CsgTree>(CsgTree{tree.leaves, {Token::leaf}});
    for (std::size_t i = 1; i < tree.leaves.size(); ++i)
        all->tokens.insert(all->tokens.end(), {Token::leaf, Token::unite});
    return std::make_shared<RayScene>(ray_scene_of(std::move(all), tolerance, progress));
}

} // namespace

std::string command_for(const Subject& subject) {
    std::string command = subject.lesson.empty() ? "explain " + quote_word(subject.object)
                                                 : "explain -lesson " + subject.lesson;
    if (subject.node) command += fmt::format(" -node {}", *subject.node + 1);
    if (subject.op)
        command += *subject.op == Token::unite       ? " -op u"
                   : *subject.op == Token::intersect ? " -op +"
                                                     : " -op -";
    return command + (subject.regularity == Regularity::regularized ? "" : " -loose");
}

std::shared_ptr<const Film> make_film(CsgTree whole, const Subject& subject,
                                      const TraceOptions& options, const Progress& progress) {
    const std::shared_ptr<Film> film = titled_film(subject);
    film->content = content_of(whole, options);
    film->whole = std::move(whole);
    film->nodes = Tree(film->whole.tokens);
    choose_node(*film);
    TraceOptions wanted = options;
    wanted.regularity = subject.regularity;
    film->trace = record(film->tree, wanted, progress);
    film->topology = topology_of(film->trace);
    lay_out(*film, progress);
    film->rays = scene_of_leaves(film->tree, options.kernel.tolerance, progress);
    return film;
}

std::shared_ptr<const Film> make_film(const Database& database, const Subject& subject,
                                      EvaluateOptions options, const Progress& progress,
                                      std::shared_ptr<const Film> last) {
    TraceOptions traced{.kernel = std::move(options)};
    Database source = database;
    std::string object = subject.object;
    if (!subject.lesson.empty()) {
        source =
            parse_database(std::string(find_lesson(subject.lesson).text), "the lesson").database;
        object = lesson_object;
        traced.kernel = {.tolerance = lesson_tolerance};
        traced.notes = {title(source)};
    }
    resolve_path(source, object);

    Scene scene;
    try {
        scene = expand(source, {&object, 1}, {.tolerance = traced.kernel.tolerance}, progress);
    } catch (const Error& error) {
        const std::shared_ptr<Film> film = titled_film(subject);
        film->trace = failed_trace(error.what());
        lay_out(*film, progress);
        return film;
    }
    for (const SceneWarning& warning : scene.warnings | std::views::take(most_warnings))
        traced.notes.push_back(fmt::format("{}: {}.", warning.path, warning.message));
    if (scene.regions.size() > 1)
        traced.notes.push_back(fmt::format("{} holds {}, which are evaluated here as one union.",
                                           last_name(object),
                                           counted(scene.regions.size(), "region")));
    CsgTree whole = union_in_world(scene);
    if (last && last->subject == subject && last->content == content_of(whole, traced)) return last;
    return make_film(std::move(whole), subject, traced, progress);
}

double Moment::transition() const {
    const double part = std::clamp(phase / 0.5, 0.0, 1.0);
    // In whole steps of shade, so that pictures that look the same are the same.
    return std::round(256 * part * part * (3 - 2 * part)) / 256;
}

double Film::seconds_at(const Moment& moment) const {
    return std::lerp(starts[moment.step], starts[moment.step + 1], moment.phase);
}

Moment Film::moment_at(double seconds) const {
    const auto end = std::lower_bound(starts.begin() + 1, starts.end() - 1, seconds);
    return {static_cast<Index>(end - starts.begin() - 1),
            std::clamp((seconds - end[-1]) / (end[0] - end[-1]), 0.0, 1.0)};
}

std::string Film::sentence(Index step) const {
    return sentence_for(trace, topology ? &*topology : nullptr, step);
}

View Film::opening_view(View view) const {
    if (!subject.lesson.empty()) {
        view.azimuth = 20;
        view.elevation = 24;
        view.twist = 0;
    }
    return fitted(view);
}

View Film::fitted(View view) const {
    std::vector<Bounds> boxes;
    // What is subtracted is often far larger than what it cuts.
    const Bounds made = bounds(trace.result);
    const Bounds near = made.empty() ? box : made.grown(0.3 * made.diagonal());
    for (const Trace::Solid& solid : trace.solids)
        if (solid.box.overlaps(near)) boxes.push_back(solid.box.intersection(near));
    if (boxes.empty() && !box.empty()) boxes = {box};
    view.fit(boxes);
    return view;
}

Colour operand_colour(Index leaf) {
    constexpr std::array<Colour, 8> colours{{{92, 156, 240},
                                             {242, 150, 72},
                                             {76, 196, 156},
                                             {214, 120, 200},
                                             {148, 128, 240},
                                             {232, 104, 104},
                                             {96, 196, 222},
                                             {156, 196, 92}}};
    return colours[leaf % colours.size()];
}

Colour colour_of(Class row) {
    // A is cool and B is warm. Yellow is left for wires.
    constexpr std::array<Colour, class_count + 1> colours{{{156, 104, 240},
                                                           {44, 190, 132},
                                                           {56, 208, 228},
                                                           {92, 146, 240},
                                                           {236, 78, 88},
                                                           {160, 202, 64},
                                                           {240, 116, 204},
                                                           {242, 150, 72},
                                                           {146, 154, 168}}};
    return colours[static_cast<int>(row)];
}

Colour Film::colour_of(Index leaf) const {
    return leaf < tree.leaves.size() ? operand_colour(nodes[nodes[node].first].leaf + leaf)
                                     : debugger::colour_of(Class::none);
}

Index Film::whole_node(Index traced) const {
    if (traced == no_index) return no_index;
    Index index = nodes[node].first + traced;
    for (Index clip = tree.leaves.size(); clip < trace.leaves.size(); ++clip) {
        const Index at = trace.tree.node_of(clip);
        if (traced == at || traced == at + 1) return no_index;
        if (traced > at) index -= 2;
    }
    return index;
}

Bounds Film::focus_of(Index step) const {
    const auto [kind, subject_index] = trace.steps[step];
    Bounds around;
    const auto add_cell = [&](Index cell) {
        around.add(box_around(trace.loops[trace.cells[cell].loops.first].of(trace.points)));
    };
    using enum Step::Kind;
    if (kind == solid) around = trace.solids[subject_index].box;
    if (kind == sheet || kind == split || kind == cut) {
        const Index index = kind == cut ? trace.cuts[subject_index].sheet : subject_index;
        for (const Index cell : trace.sheets[index].cells.indices()) add_cell(cell);
    }
    if (kind == finding) {
        add_cell(trace.findings[subject_index].cell);
        std::ranges::for_each(cells_of_finding[subject_index], add_cell);
    }
    if (kind == verdict)
        for (const Index piece : trace.verdicts[subject_index]) add_cell(trace.pieces[piece].cell);
    return around.empty() ? box : around;
}

std::vector<Index> chosen_steps(const Film& film, std::size_t most) {
    // Short chapters are taken whole, and the long ones share what is left.
    std::array<Range, chapter_count> chapters;
    for (int i = 0; i < chapter_count; ++i)
        chapters[i] = {film.trace.chapter_starts[i], film.trace.chapter_starts[i + 1]};
    std::ranges::sort(chapters, {}, &Range::size);
    std::vector<Index> steps;
    for (int i = 0; i < chapter_count; ++i) {
        const std::size_t size = chapters[i].size();
        const std::size_t count = std::min(size, (most - steps.size()) / (chapter_count - i));
        for (std::size_t k = 0; k < count; ++k)
            steps.push_back(chapters[i].end - 1 - (count > 1 ? k * (size - 1) / (count - 1) : 0));
    }
    std::ranges::sort(steps);
    return steps;
}

} // namespace mortise::debugger
