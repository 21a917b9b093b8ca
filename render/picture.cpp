#include "mortise/render/picture.h"

#include "mortise/math/transform.h"

#include <algorithm>
#include <chrono>
#include <future>
#include <mutex>
#include <unordered_map>

namespace mortise {
namespace {

using DrawingPtr = std::shared_ptr<const Drawing>;

GeometryPtr shared(Geometry geometry) {
    return std::make_shared<const Geometry>(std::move(geometry));
}

/// Makes each drawing once, or takes it from the picture before.
class DrawingStore {
public:
    explicit DrawingStore(const Picture& previous) {
        for (const DrawingPtr& drawing : previous.drawings)
            if (drawing) entries_[drawing->key].drawing = drawing;
    }

    /// For one thread at a time.
    DrawingPtr wires(const CsgTree& tree, double roughness) {
        const auto [known, is_new] = tree_hashes_.try_emplace(&tree);
        if (is_new) known->second = content_hash(tree);
        return find(Hasher().add(known->second).add(roughness).digest(), [&](Drawing& drawing) {
            drawing.lines = shared(wire_geometry(tree));
            drawing.rough_lines = shared(roughened(*drawing.lines, roughness));
        });
    }

    DrawingPtr evaluated(const std::shared_ptr<const Boundary>& boundary, DisplayStyle style,
                         bool mirrored) {
        const bool shaded = style.mode == DisplayMode::shaded;
        // The address can stand for the boundary because the drawing keeps that alive.
        Hasher key;
        key.add(reinterpret_cast<std::uintptr_t>(boundary.get()));
        key.add(style.mode).add(style.whiskers).add(mirrored);
        return find(key.digest(), [&](Drawing& drawing) {
            drawing.boundary = boundary;
            drawing.mirrored = mirrored;
            drawing.lines =
                shared(edge_geometry(*boundary, shaded ? Edges::true_edges : Edges::all));
            drawing.rough_lines = drawing.lines;
            if (shaded) drawing.surface = shared(surface_geometry(*boundary, mirrored));
            if (style.whiskers) drawing.whiskers = shared(whisker_geometry(*boundary));
        });
    }

private:
    struct Entry {
        std::mutex making;
        DrawingPtr drawing;
    };

    DrawingPtr find(const Hash& key, const std::function<void(Drawing&)>& make) {
        std::unique_lock lock(mutex_);
        Entry& entry = entries_[key];
        lock.unlock();

        const std::lock_guard making(entry.making);
        if (!entry.drawing) {
            auto drawing = std::make_shared<Drawing>();
            drawing->key = key;
            make(*drawing);
            entry.drawing = std::move(drawing);
        }
        return entry.drawing;
    }

    std::mutex mutex_;
    std::unordered_map<Hash, Entry> entries_;
    std::unordered_map<const CsgTree*, Hash> tree_hashes_;
};

/// A picture in the making.
class Draft {
public:
    Draft(const PictureRequest& request, Progress& progress)
        : request_(request), store_(*request.previous) {
        state_.scene = std::make_shared<const Scene>(
            expand_shown(request.database, request.shown, request.tolerance, progress));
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

    bool needs_evaluation() const { return !pending_parts_.empty(); }

    void evaluate(Evaluator& evaluator, Progress& progress) {
        // A half-space becomes a slab a little wider than the model.
        const EvaluateOptions options{.tolerance = request_.tolerance,
                                      .clip = state_.subject.grown(state_.subject.diagonal() / 8)};
        evaluator.evaluate(pending_, options, progress,
                           [this](const RegionResult& result) { accept(result); });
    }

    /// Null if nothing has changed since the last one.
    PicturePtr snapshot() {
        std::unique_lock lock(mutex_);
        if (!std::exchange(changed_, false)) return nullptr;
        auto picture = std::make_shared<Picture>(state_);
        lock.unlock();
        lay_out(*picture);
        return picture;
    }

private:
    /// Gives each part something to show at once, and notes which are to be evaluated.
    void sketch(const Progress& progress) {
        const Picture& previous = *request_.previous;
        std::unordered_map<std::string_view, DrawingPtr> before;
        for (std::size_t part = 0; part < previous.drawings.size(); ++part)
            before.emplace(previous.scene->regions[part].path, previous.drawings[part]);

        const std::vector<RegionInstance>& regions = state_.scene->regions;
        pending_.bounds = state_.scene->bounds;
        for (std::size_t part = 0; part < regions.size(); ++part) {
            progress.check();
            const RegionInstance& region = regions[part];
            const bool is_sky = state_.roles[part] == Role::backdrop && region.bounds.finite();
            DrawingPtr drawing;
            if (request_.shown.style_of(region.path)->mode != DisplayMode::wireframe && !is_sky) {
                pending_parts_.push_back(part);
                pending_.regions.push_back(region);
                const auto old = before.find(region.path);
                if (old != before.end() &&
                    old->second->mirrored == mirrors(region.world_from_region))
                    drawing = old->second;
            }
            state_.drawings.push_back(drawing ? drawing
                                              : store_.wires(*region.tree, state_.roughness));
        }
        state_.unevaluated = pending_parts_.size();
    }

    void accept(const RegionResult& result) {
        const std::size_t part = pending_parts_[result.region];
        const RegionInstance& region = state_.scene->regions[part];
        // A half-space that lies outside the clipping box is not empty, and keeps its wireframe.
        const bool clipped_away = result.boundary && result.boundary->triangles.empty() &&
                                  !region.bounds.empty() && !region.bounds.finite();
        DrawingPtr drawing;
        if (result.boundary && !clipped_away)
            drawing = store_.evaluated(result.boundary, *request_.shown.style_of(region.path),
                                       mirrors(region.world_from_region));

        const std::lock_guard lock(mutex_);
        state_.drawings[part] = drawing ? drawing : store_.wires(*region.tree, state_.roughness);
        const std::string& problem = result.boundary ? result.warning : result.error;
        if (!problem.empty()) state_.problems.emplace(region.path, problem);
        // Half-spaces can enclose a finite solid, which only evaluation shows.
        if (state_.roles[part] == Role::backdrop && drawing && problem.empty())
            state_.roles[part] = Role::prop;
        --state_.unevaluated;
        changed_ = true;
    }

    static void lay_out(Picture& picture) {
        std::array<DrawListBuilder, layer_count> builders;
        for (Index part = 0; part < picture.roles.size(); ++part) {
            const Drawing& drawing = *picture.drawings[part];
            const auto add = [&](Layer layer, const GeometryPtr& geometry) {
                builders[static_cast<std::size_t>(layer)].add(
                    geometry, picture.scene->regions[part].world_from_region, part);
            };
            if (picture.roles[part] == Role::backdrop) {
                add(Layer::backdrop_surfaces, drawing.surface);
                add(Layer::backdrop_lines, drawing.lines);
            } else {
                add(Layer::surfaces, drawing.surface);
                add(drawing.surface ? Layer::edges : Layer::wires, drawing.lines);
                if (!drawing.surface) add(Layer::rough_wires, drawing.rough_lines);
                add(Layer::whiskers, drawing.whiskers);
            }
            if (drawing.boundary) picture.triangles += drawing.boundary->triangles.size();
        }
        for (std::size_t i = 0; i < layer_count; ++i)
            picture.layers[i] = std::move(builders[i]).finish();
        picture.extent = picture.layer(Layer::surfaces).bounds;
        picture.extent.add(picture.layer(Layer::wires).bounds);
    }

    const PictureRequest& request_;
    DrawingStore store_;
    Scene pending_;
    std::vector<std::size_t> pending_parts_;

    std::mutex mutex_; ///< guards the members below
    Picture state_;    ///< without its layers
    bool changed_ = true;
};

} // namespace

Colour display_colour(const Properties& properties) {
    return properties.colour.value_or(Colour{176, 188, 204});
}

void prepare_picture(const PictureRequest& request, Evaluator& evaluator, Progress& progress,
                     const std::function<void(PicturePtr)>& publish) {
    using Clock = std::chrono::steady_clock;
    using namespace std::chrono_literals;
    Draft draft(request, progress);
    const Clock::time_point begun = Clock::now();
    Clock::duration pause{};
    const auto publish_news = [&] {
        const Clock::time_point start = Clock::now();
        if (PicturePtr picture = draft.snapshot()) publish(std::move(picture));
        // Laying out and drawing the progress must take only a small share of a long evaluation.
        pause = std::clamp<Clock::duration>((start - begun) / 4, 100ms, 500ms) +
                8 * (Clock::now() - start);
    };
    publish_news();
    if (!draft.needs_evaluation()) return;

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

DrawList selection_ghost(const Picture& picture, const Selection& selection,
                         const Progress& progress) {
    const std::vector<bool> selected = selected_parts(picture, selection);
    const std::size_t count = std::count(selected.begin(), selected.end(), true);
    const bool few = 4 * count <= selected.size();

    DrawListBuilder ghost;
    for (Index part = 0; part < selected.size(); ++part) {
        progress.check();
        const RegionInstance& region = picture.scene->regions[part];
        if (selected[part]) {
            if (few) ghost.add(picture.drawings[part]->lines, region.world_from_region, part);
            continue;
        }
        for (const std::string& path : selection) {
            if (!is_within(path, region.path)) continue;
            const auto wanted = [&](const CsgTree::Leaf& leaf) {
                return is_within(leaf_path(region, leaf), path);
            };
            ghost.add(shared(wire_geometry(*region.tree, wanted)), region.world_from_region, part);
        }
    }
    return std::move(ghost).finish();
}

} // namespace mortise
