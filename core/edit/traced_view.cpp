#include "mortise/edit/traced_view.h"

#include "mortise/edit/editor.h"
#include "mortise/edit/framing.h"
#include "mortise/math/error.h"
#include "mortise/raytrace/lit_scene.h"
#include "mortise/raytrace/trace_picture.h"

#include <fmt/core.h>

#include <algorithm>

namespace mortise {

ShownModel ShownModel::of(const Editor& editor, bool air) {
    return {editor.document.database(), editor.shown(), *editor.tolerance, air};
}

bool ShownModel::is_same(const ShownModel& other) const {
    return database.is_same_snapshot(other.database) && shown == other.shown &&
           tolerance.distance == other.tolerance.distance && air == other.air;
}

Scene ShownModel::expand(const Progress& progress) const {
    Scene scene = expand_shown(database, shown, tolerance, progress);
    // The viewport has told of these already.
    scene.warnings.clear();
    if (!air)
        std::erase_if(scene.regions,
                      [](const RegionInstance& region) { return region.properties.air_code != 0; });
    return scene;
}

RenderSettings view_settings(const Editor& editor, const PictureOptions& defaults,
                             std::span<const std::string> flags) {
    RenderSettings settings{.picture = defaults, .air = true};
    settings.picture.through_centres = true;
    settings.picture.section = *editor.section;
    const RenderSettings before = settings;
    if (const std::vector<std::string> others = apply_render_flags(settings, flags);
        !others.empty())
        throw Error(fmt::format("there is no flag {}", others.front()));
    if (settings.azimuth != before.azimuth || settings.elevation != before.elevation ||
        settings.perspective != before.perspective || settings.eye_distance != before.eye_distance)
        throw Error("the view is the editor's; change it with ae and view, not -a, -e, -p or -E");
    return settings;
}

TracedModel::TracedModel(ShownModel model, const Progress& progress) : model_(std::move(model)) {
    Scene scene = model_.expand(progress);
    const std::vector<Role> roles = roles_in(scene);
    std::vector<Index> backdrops;
    for (Index region = 0; region < roles.size(); ++region) {
        if (roles[region] == Role::backdrop)
            backdrops.push_back(region);
        else if (scene.regions[region].bounds.finite())
            foreground_.add(scene.regions[region].bounds);
    }
    scene_ = std::make_unique<LitScene>(std::move(scene), model_.database, model_.tolerance,
                                        backdrops, progress);
}

TracedModel::~TracedModel() = default;

const std::vector<SceneWarning>& TracedModel::warnings() const {
    return scene_->warnings();
}

void TracedModel::trace(const View& view, const PictureOptions& options, Progress& progress,
                        const std::function<void(const ImageRows&)>& deliver) const {
    Viewpoint viewpoint{view.eye(), view.view_from_world(), view.size, view.perspective};
    if (view.perspective == 0 && foreground_.finite()) {
        const Bounds room = foreground_.grown(foreground_.diagonal() / 100);
        double overhang = 0;
        for (unsigned corner = 0; corner < 8; ++corner)
            overhang = std::max(overhang, viewpoint.back().dot(room.corner(corner) - view.eye()));
        viewpoint.eye += overhang * viewpoint.back();
    }
    trace_picture(*scene_, viewpoint, options, progress, deliver);
}

} // namespace mortise
