#pragma once

#include "mortise/boolean/evaluator.h"
#include "mortise/edit/display_list.h"
#include "mortise/edit/document.h"
#include "mortise/edit/frontend.h"
#include "mortise/edit/members.h"
#include "mortise/edit/signal.h"
#include "mortise/edit/view.h"
#include "mortise/math/tolerance.h"

#include <array>
#include <map>
#include <memory>
#include <span>
#include <string>
#include <vector>

namespace mortise {

struct Marks;
struct Report;

/// Full paths; the last is the one that was picked most recently.
using Selection = std::vector<std::string>;

/// How the window is dressed. Each is a switch that the `pref` command knows by name.
struct Preferences {
    bool dark = true;
    bool grid = true;
    bool edges = true;      ///< on shaded solids
    bool occlusion = true;  ///< creases and corners are darker
    bool back_faces = true; ///< are marked, where they can be seen
    bool four_views = false;
    bool snap = true;      ///< drags stop at round values and at what is near
    bool trackpad = false; ///< scrolling moves the view, and pinching zooms
    bool tree = true;
    bool inspector = true;
    bool console = true; ///< unfolded

    bool operator==(const Preferences&) const = default;
};

inline constexpr std::array<std::pair<std::string_view, bool Preferences::*>, 11> preference_names{
    {{"dark", &Preferences::dark},
     {"grid", &Preferences::grid},
     {"edges", &Preferences::edges},
     {"occlusion", &Preferences::occlusion},
     {"back_faces", &Preferences::back_faces},
     {"four_views", &Preferences::four_views},
     {"snap", &Preferences::snap},
     {"trackpad", &Preferences::trackpad},
     {"tree", &Preferences::tree},
     {"inspector", &Preferences::inspector},
     {"console", &Preferences::console}}};

/// Whose habits the mouse buttons follow.
enum class MousePreset : std::uint8_t { mortise, blender, fusion, freecad };

/// All that commands and widgets act on. It belongs to one thread; jobs are given copies.
class Editor {
public:
    explicit Editor(Frontend& user) : frontend(user) {}

    Frontend& frontend;
    Document document;
    RegionDefaults region_defaults;
    /// May name objects that are gone, so that undoing their removal shows them again.
    Observed<DisplayList> display;
    Observed<Selection> selection;
    Observed<View> view;
    Observed<Tolerance> tolerance;
    /// An evaluation that would need more facets than this is refused.
    Observed<double> facet_limit{EvaluateOptions().facet_limit};
    Observed<Preferences> preferences;
    Observed<MousePreset> mouse;
    /// What lies in front of it is cut out of the picture.
    Observed<std::optional<Plane>> section;
    /// What is drawn besides the model, under the name of whatever put it there; see marks.h.
    Observed<std::map<std::string, std::shared_ptr<const Marks>, std::less<>>> marks;
    /// The newest table of findings; see report.h. May be null.
    Observed<std::shared_ptr<const Report>> report;
    /// Asks for another try at a picture that was cancelled, though nothing has changed.
    Signal redraw;
    /// The one member that jobs share, so that none evaluates what another has.
    Evaluator evaluator;
    JobQueue jobs;

    /// Runs `work` as a job and returns when it has ended; a window stays live meanwhile.
    /// Throws what the work threw, or Cancelled.
    void run_job(std::string title, const std::function<void(Progress&)>& work);

    /// The tolerance and the facet limit.
    EvaluateOptions evaluate_options() const;
    /// Replaces the marks of this name; null removes them.
    void set_marks(const std::string& name, std::shared_ptr<const Marks> replacement);

    /// Starts over with another database. A window then shows its top objects.
    void open(Database database, std::string path);

    /// The display list without the paths that lead nowhere.
    DisplayList shown() const;
    /// Adds names or paths to the picture, and fits the view if they are all that it holds.
    /// Throws Error, and changes nothing, if one does not exist.
    void show(std::span<const std::string> objects, DisplayStyle style);

    /// Fits the view to the objects, or to all that is shown if there are none.
    void fit_view(std::span<const std::string> objects = {});
    /// Whether the view has been neither moved nor zoomed since it was fitted to all that is shown.
    bool view_is_fitted() const;
    /// Follows a change in the shape of the screen. A view that was fitted stays so.
    void set_aspect(double aspect);

private:
    std::vector<Bounds> boxes_of(const DisplayList& list);
    void fit_view_to(std::vector<Bounds> boxes, bool is_everything);

    std::optional<View> fitted_;
    std::vector<Bounds> fitted_boxes_;
};

} // namespace mortise
