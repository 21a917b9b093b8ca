#pragma once

// What the editor shows, as the ray tracer needs it.

#include "mortise/edit/display_list.h"
#include "mortise/edit/view.h"
#include "mortise/jobs/progress.h"
#include "mortise/model/database.h"
#include "mortise/model/scene.h"
#include "mortise/raytrace/image_rows.h"
#include "mortise/raytrace/picture_options.h"

#include <functional>
#include <memory>

namespace mortise {

class Editor;
class LitScene;

/// A copy, for a job, of all that decides which solids are traced.
struct ShownModel {
    Database database;
    DisplayList shown;
    Tolerance tolerance;
    bool air = true;

    static ShownModel of(const Editor& editor, bool air);
    bool is_same(const ShownModel& other) const;
    /// Throws Error or Cancelled.
    Scene expand(const Progress& progress) const;
};

/// The settings with which a picture lines up with the viewport's, and then rt's flags on top.
/// Throws Error at a word that is no flag, or at one that would move the view.
RenderSettings view_settings(const Editor& editor, const PictureOptions& defaults,
                             std::span<const std::string> flags);

/// What is shown, made ready for pictures. As in the viewport, a sky hides nothing.
class TracedModel {
public:
    /// Throws Error or Cancelled.
    TracedModel(ShownModel model, const Progress& progress);
    ~TracedModel();

    const ShownModel& model() const { return model_; }
    /// Faults in shaders, and solids that cannot be traced.
    const std::vector<SceneWarning>& warnings() const;

    /// As trace_picture(). An orthographic view sees all of the model, however near its eye is.
    void trace(const View& view, const PictureOptions& options, Progress& progress,
               const std::function<void(const ImageRows&)>& deliver) const;

private:
    ShownModel model_;
    Bounds foreground_;
    std::unique_ptr<const LitScene> scene_;
};

} // namespace mortise
