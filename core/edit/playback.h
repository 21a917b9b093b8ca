#pragma once

#include "mortise/boolean/trace_words.h"
#include "mortise/edit/film_ray.h"

#include <functional>

namespace mortise::debugger {

/// What the side panel shows, and with it what a click in the picture does.
enum class Page : std::uint8_t { rules, tree, topology, ray };
inline constexpr std::array<std::string_view, 4> page_names{"rules", "tree", "topology", "ray"};

/// All that the picture of a film depends on.
struct Shot {
    Moment moment = {};
    double spread = 0; ///< from 0 to 1, for the exploded view
    bool dark = true;  ///< the background
    Index piece = no_index;
    std::optional<Use> use = {};
    std::shared_ptr<const RayStory> ray = {};
    Index ray_row = 0;

    bool operator==(const Shot&) const = default;
};

/// Where a film stands, and how it is being watched.
class Playback {
public:
    explicit Playback(std::shared_ptr<const Film> film) : film_(std::move(film)) {}

    const Film& film() const { return *film_; }
    const std::shared_ptr<const Film>& shared_film() const { return film_; }
    /// Takes another film of the same object, and goes to the place in it that is most alike.
    void replace(std::shared_ptr<const Film> film);

    Moment moment() const { return moment_; }
    /// The step that it is at, or is moving to by a single step.
    Index step() const { return goal_.value_or(moment_.step); }
    bool playing() const { return playing_; }
    /// Whether advance() has anything to do.
    bool moving() const { return playing_ || goal_ || spread_ != (exploded ? 1 : 0); }

    /// From the start, if it is at the end.
    void play();
    /// Lets the step under way finish.
    void pause();
    /// At once, and it pauses.
    void seek(Moment moment);
    /// Smoothly; the ends of the film stop it.
    void step_by(int steps);
    /// Forwards to the start of the next chapter; backwards to that of this one, or the one before.
    void skip_chapter(bool forwards);
    void advance(double seconds);

    /// The piece that "why" is asked of; no_index for none.
    Index piece() const { return piece_; }
    void pick(Index piece);
    /// Empty if there is no such piece.
    const Why& answer() const { return answer_; }
    /// Goes to the nearest step in that direction that involves the piece, if there is one.
    void seek_touch(bool forwards);

    Page page() const { return page_; }
    /// The topology is that of the result, and the ray is seen among the operands; it goes there.
    void turn_to(Page page);
    void set_ray(RayStory story);
    /// Null until the ray's page has been opened.
    const std::shared_ptr<const RayStory>& ray() const { return ray_; }

    Shot shot(bool dark) const;

    double speed = 1;
    bool exploded = false;
    bool following = false;
    bool watching = false; ///< playing stops when the piece is next touched
    std::optional<Use> use;
    Index ray_row = 0;

private:
    std::shared_ptr<const Film> film_;
    Moment moment_;
    std::optional<Index> goal_;
    bool playing_ = false;
    double spread_ = 0;
    Index piece_ = no_index;
    Why answer_;
    Page page_ = Page::rules;
    std::shared_ptr<const RayStory> ray_;
};

} // namespace mortise::debugger

namespace mortise {

/// What the commands ask of the debugger. Its parts are done in this order.
struct ExplainRequest {
    /// To be opened, if there is a window.
    std::shared_ptr<const debugger::Film> film = {};
    /// A folder that exists, for a picture of each of `frames`.
    std::string folder = {};
    std::vector<Index> frames = {};
    std::string animation = {}; ///< a GIF file to write
    double speed = 1;           ///< of that
    /// For the debugger that is open.
    std::function<void(debugger::Playback&)> control = {};
    bool close = false;
};

} // namespace mortise
