#include "mortise/widgets/facet_session.h"

#include "mortise/edit/marks.h"
#include "mortise/edit/places.h"
#include "mortise/edit/preview.h"
#include "mortise/math/error.h"
#include "mortise/math/transform.h"
#include "mortise/widgets/theme.h"

#include <fmt/core.h>

namespace mortise {
namespace {

constexpr std::array mark_names{"facets", "hidden facets"};

/// All edges, those within flat sides too: strong where they are seen, and faint elsewhere.
std::array<std::shared_ptr<const Marks>, 2>
drawing_of(const FacetSolid& solid, const FacetSession::Subject& subject, Colour colour) {
    // On a fine mesh, dots and hidden edges would only be a haze.
    constexpr Index most_dotted = 1500;
    const nmg::Model& model = solid.model();
    const bool is_fine = model.vertices().size() > most_dotted;
    const auto marks = [&](Marks::Company company, std::uint8_t opacity) {
        const auto corner = [&](nmg::VertexId vertex) {
            return Marks::Corner{transform_point(subject.world_from_solid, model.position(vertex)),
                                 colour, opacity};
        };
        auto made = std::make_shared<Marks>();
        made->company = company;
        made->line_width = is_fine ? 1 : 1.4F;
        for (const nmg::EdgeId edge : model.edges())
            made->lines.push_back({corner(model.start(model.first_use(edge))),
                                   corner(model.end(model.first_use(edge)))});
        if (!is_fine)
            for (const nmg::VertexId vertex : model.vertices())
                made->points.push_back(corner(vertex));
        return made;
    };
    return {marks(Marks::Company::among, is_fine ? 110 : 230),
            is_fine ? nullptr : marks(Marks::Company::over, subject.hollow ? 90 : 36)};
}

FacetSession::Subject subject_at(const Database& database, const std::string& selected) {
    const std::string path = faceted_path(database, selected);
    if (path.empty()) return {};
    const ResolvedPath place = resolve_path(database, path);
    return {path, place.objects.back(), place.world_from_last(), is_operand(place)};
}

} // namespace

FacetSession::~FacetSession() {
    subscriptions_.clear();
    if (preview_ && editor_.document.pending() == preview_) editor_.document.set_pending(nullptr);
    draw({});
}

void FacetSession::begin() {
    const auto on_change = [this] { follow(); };
    subscriptions_ = {
        editor_.document.subscribe(on_change), editor_.selection.subscribe(on_change),
        editor_.preferences.subscribe([this, dark = editor_.preferences->dark]() mutable {
            if (std::exchange(dark, editor_.preferences->dark) != dark) load(subject_);
        })};
    follow();
}

void FacetSession::follow() {
    if (preview_ && editor_.document.pending() == preview_) return;
    if (preview_) withdraw();
    const Database& database = editor_.document.database();
    const std::string selected = editor_.selection->empty() ? "" : editor_.selection->back();
    Subject subject = subject_at(database, selected);
    const ObjectPtr object = subject.object ? nullptr : object_at(database, selected);
    convertible_ = object && (object->primitive() || object->is_region()) ? object : nullptr;
    if (subject != subject_) load(std::move(subject));
    announce();
}

void FacetSession::load(Subject subject) {
    const bool is_same_place = subject.path == subject_.path;
    if (!is_same_place) {
        to_carry_ = {};
        picked_.clear();
        problem_.clear();
        withdraw();
        draw({});
    } else if (!to_carry_.first) {
        to_carry_ = {solid_, picked_};
    }
    // An edit that is still being worked out names the facets of the solid as it was.
    ++gesture_number_;
    waiting_.reset();
    committing_.reset();
    subject_ = std::move(subject);
    solid_.reset();
    drawing_ = {};
    picked_.clear();
    const int number = ++load_number_;
    if (!subject_.object) return;

    struct Loaded {
        std::shared_ptr<const FacetSolid> solid;
        std::vector<Facet> picked;
        Drawing drawing;
    };
    const auto loaded = std::make_shared<Loaded>();
    editor_.jobs.start(
        "Reading facets",
        [loaded, subject = subject_, carried = to_carry_, tolerance = *editor_.tolerance,
         colour = to_colour(theme().text)](Job&) {
            loaded->solid = std::make_shared<FacetSolid>(subject.object->primitive(), tolerance);
            if (carried.first)
                loaded->picked = loaded->solid->counterparts(*carried.first, carried.second);
            loaded->drawing = drawing_of(*loaded->solid, subject, colour);
        },
        [weak = weak_from_this(), loaded, number](const JobOutcome& outcome) {
            const std::shared_ptr<FacetSession> self = weak.lock();
            if (!self || number != self->load_number_) return;
            self->solid_ = loaded->solid;
            self->picked_ = loaded->picked;
            self->drawing_ = loaded->drawing;
            self->to_carry_ = {};
            if (outcome.failure) self->problem_ = outcome.message();
            self->withdraw();
        },
        JobKind::upkeep);
}

void FacetSession::convert() {
    if (convertible_) bench_.run(command_on("make_faceted", {editor_.selection->back()}));
}

void FacetSession::pick(std::vector<Facet> facets) {
    picked_ = std::move(facets);
    problem_.clear();
    announce();
}

void FacetSession::set_mode(FacetEdit::Verb mode) {
    mode_ = mode;
    announce();
}

bool FacetSession::can(FacetEdit::Verb verb) const {
    return solid_ && FacetEdit{verb, picked_}.suits_facets();
}

void FacetSession::try_out(FacetEdit edit) {
    if (!solid_ || committing_ || editor_.document.pending() != preview_) return;
    waiting_ = std::move(edit);
    if (!is_trying_) start_trial();
}

void FacetSession::commit(bool exactly) {
    if (!solid_) return;
    committing_ = exactly;
    if (!is_trying_) finish();
}

void FacetSession::perform(FacetEdit edit) {
    if (committing_) return;
    try_out(std::move(edit));
    commit(true);
}

// One at a time and never cancelled, so that a slow solid still follows a drag.
void FacetSession::start_trial() {
    is_trying_ = true;
    const auto trial = std::make_shared<std::shared_ptr<const Trial>>();
    editor_.jobs.start(
        "Editing facets",
        [trial, edit = *std::exchange(waiting_, std::nullopt), solid = solid_, subject = subject_,
         colour = to_colour(theme().text)](Job&) {
            FacetOutcome outcome = apply(edit, *solid, subject.world_from_solid);
            PrimitivePtr primitive = outcome.solid.primitive();
            Drawing drawing = drawing_of(outcome.solid, subject, colour);
            *trial = std::make_shared<Trial>(
                Trial{edit, std::move(outcome), std::move(primitive), std::move(drawing)});
        },
        [weak = weak_from_this(), trial, number = gesture_number_](const JobOutcome& outcome) {
            const std::shared_ptr<FacetSession> self = weak.lock();
            if (!self) return;
            self->is_trying_ = false;
            if (number == self->gesture_number_) self->end_trial(*trial, outcome.message());
            if (self->waiting_)
                self->start_trial();
            else if (self->committing_)
                self->finish();
        });
}

void FacetSession::end_trial(const std::shared_ptr<const Trial>& trial,
                             const std::string& refusal) {
    problem_ = refusal;
    was_refused_ = !trial;
    if (!trial) return announce();
    if (trial->outcome.constrained) problem_ = "it is held to a direction in which no face bends";
    trial_ = trial;
    preview_ = std::make_shared<Preview>(
        "edit " + subject_.object->name(),
        [object = subject_.object, primitive = trial->primitive](Database& database) {
            if (database.find(object->name()) != object)
                throw Error(fmt::format("{} has changed meanwhile", object->name()));
            database.put(object->with_body(Body::of(primitive)));
        });
    try {
        editor_.document.set_pending(preview_);
        draw(trial->drawing);
        announce();
    } catch (const Error& error) {
        problem_ = error.what();
        editor_.document.set_pending(nullptr);
    }
}

void FacetSession::finish() {
    const bool exactly = *std::exchange(committing_, std::nullopt);
    if (!trial_ || (exactly && was_refused_)) return withdraw();
    if (was_refused_) problem_ = "it stopped short, since " + problem_;
    // The command may run the event loop, in which the tool may be put down.
    const std::shared_ptr<FacetSession> alive = shared_from_this();
    const std::shared_ptr<const FacetSolid> before = std::exchange(solid_, nullptr);
    const int number = load_number_;
    to_carry_ = {{trial_, &trial_->outcome.solid}, trial_->outcome.facets};
    const std::string command = trial_->edit.command(subject_.path, unit());
    preview_.reset();
    editor_.document.replace_pending([&] { bench_.run(command); });
    if (number != load_number_) return;
    solid_ = before;
    withdraw();
}

void FacetSession::withdraw() {
    ++gesture_number_;
    waiting_.reset();
    committing_.reset();
    trial_.reset();
    was_refused_ = false;
    if (preview_ && std::exchange(preview_, nullptr) == editor_.document.pending())
        editor_.document.set_pending(nullptr);
    draw(drawing_);
    announce();
}

void FacetSession::draw(const Drawing& drawing) {
    for (std::size_t k = 0; k < drawing.size(); ++k) editor_.set_marks(mark_names[k], drawing[k]);
}

} // namespace mortise
