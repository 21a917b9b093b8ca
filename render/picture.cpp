#include "mortise/render/picture.h"

#include "mortise/math/transform.h"

#include <algorithm>
#include <chrono>
#include <future>
#include <mutex>
#include <unordered_map>
#include <utility>

namespace mortise {
namespace {

bool is_unbounded(const RegionInstance& region) {
    return !region.bounds.empty() && !region.bounds.finite();
}

/// Where the surface and the lines of a drawing go.
std::pair<Layer, Layer> layers_for(const Drawing& drawing, Role role) {
    if (role == Role::backdrop) return {Layer::backdrop_surfaces, Layer::backdrop_lines};
    switch (drawing.mode) {
    case DisplayMode::wireframe:
        return {Layer::surfaces, Layer::wires};
    case DisplayMode::evaluated_wireframe:
        return {Layer::surfaces, Layer::facet_edges};
    case DisplayMode::hidden_line:
        return {Layer::blank_surfaces, Layer::blank_edges};
    case DisplayMode::xray:
        return {Layer::clear_surfaces, Layer::clear_edges};
    default:
        return {Layer::surfaces, Layer::edges};
    }
}

void lay_out(Picture& picture) {
    std::array<DrawListBuilder, layer_count> builders;
    for (Index part = 0; part < picture.roles.size(); ++part) {
        const Drawing& drawing = *picture.drawings[part];
        const auto add = [&](Layer layer, const GeometryPtr& geometry) {
            builders[static_cast<std::size_t>(layer)].add(
                geometry, picture.scene->regions[part].world_from_region, part);
        };
        const auto [surfaces, lines] = layers_for(drawing, picture.roles[part]);
        add(surfaces, drawing.surface);
        add(lines, drawing.lines);
        if (drawing.boundary) picture.triangles += drawing.boundary->triangles.size();
        if (picture.roles[part] == Role::backdrop) continue;
        add(Layer::sheets, drawing.sheets);
        add(Layer::rough_wires, drawing.rough_lines);
        add(Layer::contours, drawing.contours);
        add(Layer::whiskers, drawing.whiskers);
    }
    for (std::size_t i = 0; i < layer_count; ++i) {
        picture.layers[i] = std::move(builders[i]).finish();
        if (Layer(i) > Layer::backdrop_lines) picture.extent.add(picture.layers[i].bounds);
    }
}

/// Finds the parts of a picture by their paths. Most edits leave each where it was.
class PartFinder {
public:
    explicit PartFinder(const Picture& picture) : regions_(picture.scene->regions) {}

    std::optional<std::size_t> find(const std::string& path, std::size_t guess) {
        if (guess < regions_.size() && regions_[guess].path == path) return guess;
        if (by_path_.empty())
            for (std::size_t part = 0; part < regions_.size(); ++part)
                by_path_.emplace(regions_[part].path, part);
        const auto found = by_path_.find(path);
        return found == by_path_.end() ? std::nullopt : std::optional(found->second);
    }

private:
    const std::vector<RegionInstance>& regions_;
    std::unordered_map<std::string_view, std::size_t> by_path_;
};

/// A picture in the making.
class Draft {
public:
    Draft(const PictureRequest& request, ExpansionMemory& memory, Progress& progress)
        : request_(request), previous_(*request.previous), store_(previous_.drawings) {
        state_.tolerance = request.options.tolerance;
        state_.scene = std::make_shared<const Scene>(
            expand_shown(request.database, request.shown, state_.tolerance, progress, memory));
        state_.roles = roles_in(*state_.scene);
        for (const Bounds& box : subject_boxes(*state_.scene, state_.roles))
            state_.subject.add(box);
        // Under a pixel in a fitted view. A power of two, so that most edits leave it as it is.
        if (const double size = state_.subject.diagonal(); size > 0)
            state_.roughness = std::ldexp(1.0, std::ilogb(size) - 11);
        for (const SceneWarning& warning : state_.scene->warnings)
            state_.problems.emplace(warning.path, warning.message);
        sketch(progress);
    }

    bool needs_evaluation() const { return !waiting_.empty(); }

    void evaluate(Evaluator& evaluator, Progress& progress) {
        EvaluateOptions options = request_.options;
        // A half-space becomes a slab a little wider than the model.
        options.clip = state_.subject.grown(state_.subject.diagonal() / 8);
        evaluator.evaluate(pending_, options, progress,
                           [this](const RegionResult& result) { accept(result); });
    }

    /// Null if nothing has changed since the last one.
    PicturePtr snapshot(const Progress& progress) {
        std::unique_lock lock(mutex_);
        if (!std::exchange(changed_, false)) return nullptr;
        auto picture = std::make_shared<Picture>(state_);
        lock.unlock();
        for (std::size_t part = 0; part < picture->drawings.size(); ++part) {
            progress.check();
            if (!picture->drawings[part])
                picture->drawings[part] =
                    store_.wires(*picture->scene->regions[part].tree, picture->roughness);
        }
        lay_out(*picture);
        return picture;
    }

private:
    struct Waiting {
        std::size_t part;
        DisplayStyle style;
        bool has_solid; ///< from before, which stands in
    };

    /// Takes over what has not changed, and notes what is to be evaluated. A part that is left
    /// without a drawing is shown as wires.
    void sketch(const Progress& progress) {
        const std::vector<RegionInstance>& regions = state_.scene->regions;
        state_.drawings.resize(regions.size());
        state_.styles.resize(regions.size());
        pending_.bounds = state_.scene->bounds;
        PartFinder finder(previous_);
        for (std::size_t part = 0; part < regions.size(); ++part) {
            progress.check();
            const RegionInstance& region = regions[part];
            const bool is_sky = state_.roles[part] == Role::backdrop && region.bounds.finite();
            const DisplayStyle style = is_sky ? DisplayStyle{DisplayMode::wireframe}
                                              : *request_.shown.style_of(region.path);
            const std::optional<std::size_t> old = finder.find(region.path, part);
            if (old && take_over(*old, part, style)) continue;
            if (style.mode == DisplayMode::wireframe) {
                state_.styles[part] = style;
                continue;
            }
            const DrawingPtr before = old ? previous_.drawings[*old] : nullptr;
            const bool stands_in =
                before && before->boundary && before->mirrored == mirrors(region.world_from_region);
            if (stands_in) state_.drawings[part] = before;
            waiting_.push_back({part, style, stands_in});
            pending_.regions.push_back(region);
        }
        state_.unevaluated = waiting_.size();
    }

    /// The expansion hands back the very same tree for a region that no edit has touched.
    bool take_over(std::size_t old, std::size_t part, DisplayStyle style) {
        const RegionInstance& region = state_.scene->regions[part];
        const DrawingPtr& drawing = previous_.drawings[old];
        if (previous_.scene->regions[old].tree != region.tree || previous_.styles[old] != style ||
            previous_.tolerance != state_.tolerance)
            return false;
        if (!drawing->boundary && previous_.roughness != state_.roughness) return false;
        if (style.mode != DisplayMode::wireframe) {
            if (is_unbounded(region) || drawing->mirrored != mirrors(region.world_from_region))
                return false;
            if (const auto problem = previous_.problems.find(region.path);
                problem != previous_.problems.end())
                state_.problems.insert(*problem);
        }
        state_.drawings[part] = drawing;
        state_.styles[part] = style;
        return true;
    }

    void accept(const RegionResult& result) {
        const auto [part, style, has_solid] = waiting_[result.region];
        const RegionInstance& region = state_.scene->regions[part];
        const bool mirrored = mirrors(region.world_from_region);
        DrawingPtr drawing;
        if (!result.boundary) {
            if (!(request_.live && has_solid))
                drawing = store_.failed(*region.tree, state_.roughness, mirrored);
        } else if (result.boundary->triangles.empty() && is_unbounded(region)) {
            // A half-space that lies outside the clipping box is not empty.
            drawing = store_.wires(*region.tree, state_.roughness);
        } else {
            drawing = store_.evaluated(*region.tree, result.boundary, style, mirrored);
        }

        const std::lock_guard lock(mutex_);
        const std::string& problem = result.boundary ? result.warning : result.error;
        if (!problem.empty()) state_.problems.emplace(region.path, problem);
        if (result.boundary && result.boundary->triangles.empty() && !is_unbounded(region) &&
            region.tree->leaves.size() > 1)
            state_.problems.emplace(region.path, "it is empty: its booleans leave nothing");
        --state_.unevaluated;
        changed_ = true;
        if (!drawing) return;
        state_.drawings[part] = drawing;
        state_.styles[part] = style;
        // Half-spaces can enclose a finite solid, which only evaluation shows.
        if (state_.roles[part] == Role::backdrop && drawing->boundary && problem.empty())
            state_.roles[part] = Role::prop;
    }

    const PictureRequest& request_;
    const Picture& previous_;
    DrawingStore store_;
    Scene pending_;
    std::vector<Waiting> waiting_; ///< for each of its regions

    std::mutex mutex_; ///< guards the members below
    Picture state_;    ///< without its layers
    bool changed_ = true;
};

} // namespace

Colour display_colour(const Properties& properties) {
    return properties.colour.value_or(Colour{176, 188, 204});
}

void prepare_picture(const PictureRequest& request, Evaluator& evaluator, ExpansionMemory& memory,
                     Progress& progress, const std::function<void(PicturePtr)>& publish) {
    using Clock = std::chrono::steady_clock;
    using namespace std::chrono_literals;
    Draft draft(request, memory, progress);
    const Clock::time_point begun = Clock::now();
    Clock::duration pause = 100ms;
    const auto publish_news = [&] {
        const Clock::time_point start = Clock::now();
        if (PicturePtr picture = draft.snapshot(progress)) publish(std::move(picture));
        // Laying out and drawing the progress must take only a small share of a long evaluation.
        pause = std::clamp<Clock::duration>((start - begun) / 4, 100ms, 500ms) +
                8 * (Clock::now() - start);
    };
    if (!draft.needs_evaluation()) return publish_news();
    if (request.live) {
        draft.evaluate(evaluator, progress);
        return publish_news();
    }

    if (request.previous->drawings.empty()) publish_news();
    std::future<void> evaluation =
        std::async(std::launch::async, [&] { draft.evaluate(evaluator, progress); });
    while (evaluation.wait_for(pause) == std::future_status::timeout) publish_news();
    publish_news();
    evaluation.get();
}

std::vector<bool> selected_parts(const Picture& picture, const Selection& selection) {
    DisplayList chosen;
    for (const std::string& path : selection) chosen.show(path, {});
    std::vector<bool> selected(picture.drawings.size());
    if (selection.empty()) return selected;
    for (std::size_t part = 0; part < selected.size(); ++part)
        selected[part] = chosen.style_of(picture.scene->regions[part].path).has_value();
    return selected;
}

} // namespace mortise
