#include "mortise/edit/playback.h"

#include <algorithm>

namespace mortise::debugger {
namespace {

constexpr double seconds_to_step = 0.9, seconds_to_explode = 0.45;

} // namespace

void Playback::replace(std::shared_ptr<const Film> film) {
    const Trace &before = film_->trace, &after = film->trace;
    const int chapter = static_cast<int>(before.chapter_of(moment_.step));
    const Range old{before.chapter_starts[chapter], before.chapter_starts[chapter + 1]};
    const Range now{after.chapter_starts[chapter], after.chapter_starts[chapter + 1]};
    const bool at_end = moment_.step + 1 == film_->step_count();
    const Index step =
        now.first + std::uint64_t{moment_.step - old.first} * now.size() / old.size();
    film_ = std::move(film);
    moment_ = {at_end ? film_->step_count() - 1 : std::min(step, film_->step_count() - 1),
               playing_ ? moment_.phase : 1};
    goal_.reset();
    pick(no_index);
    use.reset();
    if (ray_) set_ray(tell_ray(*film_, ray_->from, ray_->to));
}

void Playback::play() {
    if (moment_ == Moment{film_->step_count() - 1, 1}) moment_ = {0, 0};
    goal_.reset();
    playing_ = true;
}

void Playback::pause() {
    if (std::exchange(playing_, false) && moment_.phase < 1) goal_ = moment_.step;
}

void Playback::seek(Moment moment) {
    moment_ = {std::min(moment.step, film_->step_count() - 1), moment.phase};
    goal_.reset();
    playing_ = false;
}

void Playback::step_by(int steps) {
    const Index from = step();
    const auto to = static_cast<Index>(
        std::clamp<std::int64_t>(std::int64_t{from} + steps, 0, film_->step_count() - 1));
    seek({to, 1});
    if (to == from) return;
    // The second half of a step is at rest, so going back starts from its middle.
    moment_ = to > from ? Moment{to, 0} : Moment{to + 1, 0.5};
    goal_ = to;
}

void Playback::skip_chapter(bool forwards) {
    const auto& starts = film_->trace.chapter_starts;
    const bool was_playing = playing_;
    if (forwards)
        seek({*std::ranges::upper_bound(starts, step()), 1});
    else
        seek({step() == 0 ? 0 : std::ranges::lower_bound(starts, step())[-1], 1});
    playing_ = was_playing;
}

void Playback::advance(double seconds) {
    spread_ = std::clamp(spread_ + (exploded ? seconds : -seconds) / seconds_to_explode, 0.0, 1.0);
    if (goal_) {
        const bool backwards = *goal_ < moment_.step;
        moment_.phase += (backwards ? -seconds : seconds) / seconds_to_step;
        if (backwards ? moment_.phase <= 0 : moment_.phase >= 0.5) seek({*goal_, 1});
    }
    if (!playing_) return;
    const Index from = moment_.step;
    moment_ = std::max(moment_, film_->moment_at(film_->seconds_at(moment_) + speed * seconds));
    if (const auto touch = std::ranges::upper_bound(answer_.steps, from);
        watching && touch != answer_.steps.end() && *touch <= moment_.step) {
        moment_ = {*touch, 0};
        pause();
    }
    if (moment_ == Moment{film_->step_count() - 1, 1}) playing_ = false;
}

void Playback::pick(Index piece) {
    piece_ = piece;
    answer_ = piece == no_index ? Why() : why(film_->trace, piece);
}

void Playback::seek_touch(bool forwards) {
    const auto after = std::ranges::upper_bound(answer_.steps, step());
    const auto here = std::ranges::lower_bound(answer_.steps, step());
    if (forwards ? after != answer_.steps.end() : here != answer_.steps.begin())
        seek({forwards ? *after : here[-1], 1});
}

void Playback::turn_to(Page page) {
    if (std::exchange(page_, page) == page) return;
    if (page == Page::topology) seek({film_->step_count() - 1, 1});
    if (page != Page::ray) return;
    seek({0, 1});
    exploded = false;
    if (!ray_) set_ray(tell_ray(*film_));
}

void Playback::set_ray(RayStory story) {
    ray_row = std::max<std::size_t>(story.rows.size(), 1) - 1;
    ray_ = std::make_shared<const RayStory>(std::move(story));
}

Shot Playback::shot(bool dark) const {
    return {.moment = moment_,
            .spread = spread_ * spread_ * (3 - 2 * spread_),
            .dark = dark,
            .piece = page_ == Page::rules || page_ == Page::tree ? piece_ : no_index,
            .use = page_ == Page::topology ? use : std::nullopt,
            .ray = page_ == Page::ray ? ray_ : nullptr,
            .ray_row = ray_row};
}

} // namespace mortise::debugger
