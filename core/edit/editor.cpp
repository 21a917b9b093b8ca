#include "mortise/edit/editor.h"

#include "mortise/edit/framing.h"
#include "mortise/io/cad_file.h"
#include "mortise/io/mesh_import.h"
#include "mortise/math/error.h"
#include "mortise/model/hierarchy.h"

#include <iostream>

namespace mortise {
namespace {

bool exists(const Database& database, const std::string& path) {
    if (path.rfind('/') == 0) return database.contains(path.substr(1));
    return object_at(database, path) != nullptr;
}

DisplayList list_of(std::span<const std::string> objects) {
    DisplayList list;
    for (const std::string& object : objects) list.show(full_path(object), {});
    return list;
}

} // namespace

void Frontend::print(std::string_view text) {
    std::cout << text << std::flush;
}

void Frontend::warn(std::string_view message) {
    std::cerr << message << '\n';
}

std::optional<std::string> Frontend::ask(std::string_view /*prompt*/) {
    return std::nullopt;
}

void Frontend::wait_until(JobQueue& jobs, const std::function<bool()>& done) {
    jobs.wait_until(done);
}

void Frontend::save_picture(const std::string& /*path*/, bool /*whole_window*/) {
    throw Error("there is no window to take a picture of");
}

void Frontend::explain(const ExplainRequest& /*request*/) {
    throw Error("there is no window to show the explanation in");
}

void Frontend::trace_view(const TraceRequest& /*request*/) {
    throw Error("there is no window to show the picture in");
}

EvaluateOptions Editor::evaluate_options() const {
    return {.tolerance = *tolerance, .facet_limit = *facet_limit};
}

void Editor::set_marks(const std::string& name, std::shared_ptr<const Marks> replacement) {
    marks.update([&](auto& named) {
        if (replacement)
            named[name] = std::move(replacement);
        else
            named.erase(name);
    });
}

void Editor::run_job(std::string title, const std::function<void(Progress&)>& work) {
    std::optional<JobOutcome> outcome;
    jobs.start(
        std::move(title), [&](Job& job) { work(job.progress()); },
        [&](const JobOutcome& ended) { outcome = ended; });
    frontend.wait_until(jobs, [&] { return outcome.has_value(); });
    if (outcome->cancelled) throw Cancelled();
    if (outcome->failure) std::rethrow_exception(outcome->failure);
}

void Editor::open(Database database, std::string path) {
    report.set(nullptr);
    selection.set({});
    display.set({});
    marks.set({});
    section.set({});
    // What came from STEP, IGES or a mesh file cannot be saved there, so it is untitled.
    if (has_cad_ending(path) || has_mesh_ending(path)) path.clear();
    document.open(std::move(database), std::move(path));
    if (!frontend.has_window()) return;

    std::vector<std::string> objects;
    run_job("Listing objects", [&objects, snapshot = document.database()](Progress&) {
        objects = default_objects(snapshot);
    });
    show(objects, {});
}

DisplayList Editor::shown() const {
    DisplayList list = *display;
    list.forget([&](const std::string& path) { return !exists(document.database(), path); });
    return list;
}

void Editor::show(std::span<const std::string> objects, DisplayStyle style) {
    for (const std::string& object : objects) resolve_path(document.database(), object);
    if (!display->any_shown(
            [&](const std::string& path) { return exists(document.database(), path); }))
        fit_view_to(boxes_of(list_of(objects)), true);
    display.change([&](DisplayList& list) {
        for (const std::string& object : objects) list.show(full_path(object), style);
    });
}

void Editor::fit_view(std::span<const std::string> objects) {
    fit_view_to(boxes_of(objects.empty() ? shown() : list_of(objects)), objects.empty());
}

std::vector<Bounds> Editor::boxes_of(const DisplayList& list) {
    std::vector<Bounds> boxes;
    run_job("Fitting the view",
            [&, snapshot = document.database(), limits = *tolerance](Progress& progress) {
                const Scene scene = expand_shown(snapshot, list, limits, progress);
                boxes = subject_boxes(scene, roles_in(scene));
            });
    return boxes;
}

void Editor::fit_view_to(std::vector<Bounds> boxes, bool is_everything) {
    View fitted = *view;
    fitted.fit(boxes);
    fitted_ = is_everything ? std::optional(fitted) : std::nullopt;
    fitted_boxes_ = std::move(boxes);
    view.set(fitted);
}

bool Editor::view_is_fitted() const {
    return fitted_ && fitted_->centre == view->centre && fitted_->size == view->size;
}

void Editor::set_aspect(double aspect) {
    const bool refit = view_is_fitted();
    view.update([&](View& current) {
        // The height that is seen stays, so that folding a side panel does not rescale the model.
        current.size *= aspect / current.aspect;
        current.aspect = aspect;
    });
    if (refit) fit_view_to(std::move(fitted_boxes_), true);
}

} // namespace mortise
