#include "mortise/boolean/trace_words.h"
#include "mortise/commands/arguments.h"
#include "mortise/commands/command.h"
#include "mortise/edit/film_picking.h"
#include "mortise/io/file.h"
#include "mortise/math/text.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <filesystem>

namespace mortise {
namespace {

using namespace debugger;

constexpr int usual_frames = 200;

double checked_speed(double speed) {
    if (!(speed >= 0.05 && speed <= 100)) throw UsageError("the speed must be from 0.05 to 100");
    return speed;
}

/// From all the arguments that are left.
Subject subject_of(Call& call) {
    Subject subject{.lesson = take_word(call, "-lesson").value_or("")};
    if (const std::optional<int> node = take_integer(call, "-node", 1, INT32_MAX))
        subject.node = *node - 1;
    if (const std::optional<std::string> op = take_word(call, "-op")) {
        if (*op != "u" && *op != "-" && *op != "+")
            throw UsageError("the operator must be u, - or +");
        subject.op = *op == "u" ? Token::unite : *op == "-" ? Token::subtract : Token::intersect;
    }
    if (call.take_flag("-loose")) subject.regularity = Regularity::non_regularized;
    if (call.arguments.size() != (subject.lesson.empty() ? 1 : 0)) throw UsageError();
    if (subject.lesson.empty()) subject.object = call.arguments[0];
    return subject;
}

/// Frames of an earlier film in the same folder would pass for this one's.
void prepare_folder(const std::filesystem::path& folder) {
    std::error_code failure;
    create_directories(folder, failure);
    if (failure)
        throw Error(
            fmt::format("{}: cannot be made a folder: {}", folder.string(), failure.message()));
    if (!exists(folder / "trace.json", failure)) return;
    const std::string earlier = read_file(folder / "trace.json");
    for (const auto& entry : std::filesystem::directory_iterator(folder, failure))
        if (const std::string name = entry.path().filename();
            name.starts_with("step-") &&
            earlier.find(fmt::format("\"frame\":\"{}\"", name)) != std::string::npos)
            remove(entry.path(), failure);
}

std::string script_of(const Film& film, std::span<const Index> steps) {
    std::string text;
    std::optional<Chapter> chapter;
    for (const Index step : steps) {
        if (const Chapter now = film.trace.chapter_of(step); std::exchange(chapter, now) != now)
            text += fmt::format("{}\n", name_of(now));
        text += fmt::format("{:6}  {}\n", step + 1, film.sentence(step));
    }
    return text;
}

std::string explain(Call& call) {
    ExplainRequest request{.folder = take_word(call, "-o").value_or(""),
                           .animation = take_word(call, "-gif").value_or("")};
    if (!request.animation.empty() && file_ending(request.animation) != ".gif")
        throw Error(request.animation + ": the name must end in .gif");
    const Index most_frames =
        take_integer(call, "-frames", chapter_count, INT32_MAX).value_or(usual_frames);
    if (const std::vector<double> speed = call.take_numbers("-speed", 1); !speed.empty())
        request.speed = checked_speed(speed[0]);
    const Subject subject = subject_of(call);

    const Database database = call.database();
    const EvaluateOptions options = call.editor.evaluate_options();
    call.editor.run_job("Recording the evaluation", [&](const Progress& progress) {
        request.film = make_film(database, subject, options, progress);
        request.frames = chosen_steps(*request.film, most_frames);
        if (request.folder.empty()) return;
        prepare_folder(request.folder);
        AtomicFile file(request.folder + "/trace.json");
        file.write(to_json(*request.film, request.frames));
        file.commit();
    });

    const Film& film = *request.film;
    const bool writes = !request.folder.empty() || !request.animation.empty();
    const bool shows = call.editor.frontend.has_window();
    if ((writes || !shows) && request.frames.size() < film.step_count())
        call.warn(fmt::format("{} of the {} are given; -frames allows more", request.frames.size(),
                              counted(film.step_count(), "step")));
    if (!writes && !shows) return script_of(film, request.frames);
    if (!shows) call.editor.view.set(film.opening_view(*call.editor.view));
    call.editor.frontend.explain(request);
    return {};
}

// The parts of `film`. Each has the arguments after its own word.

bool switched(const Call& call) {
    if (call.arguments[0] != "on" && call.arguments[0] != "off") throw UsageError();
    return call.arguments[0] == "on";
}

/// The number of the name that the first argument is, in any case.
template <class NameOf> int chosen(const Call& call, int count, const NameOf& name_at) {
    std::string names;
    for (int i = 0; i < count; ++i) {
        std::string name(name_at(i));
        name[0] = static_cast<char>(std::tolower(name[0]));
        if (name == call.arguments[0]) return i;
        names += fmt::format("{}{}", i == 0 ? "" : ", ", name);
    }
    throw UsageError(fmt::format("\"{}\" is none of {}", call.arguments[0], names));
}

bool is_direction(const Call& call) {
    return call.arguments[0] == "next" || call.arguments[0] == "previous";
}

std::string go_to_step(Call& call, Playback& playback) {
    const Index count = playback.film().step_count();
    if (call.arguments.empty()) return fmt::format("{} {}", playback.step() + 1, count);
    playback.seek({(call.arguments[0] == "last" ? count : call.integer(0, 1, count)) - 1, 1});
    return {};
}

std::string go_to_chapter(Call& call, Playback& playback) {
    if (is_direction(call)) {
        playback.skip_chapter(call.arguments[0] == "next");
        return {};
    }
    const int chapter =
        chosen(call, chapter_count, [](int i) { return name_of(static_cast<Chapter>(i)); });
    playback.seek({playback.film().trace.chapter_starts[chapter], 1});
    return {};
}

std::string ask_why(Call& call, Playback& playback) {
    const Trace& trace = playback.film().trace;
    if (!call.arguments.empty() && call.arguments[0] == "none") {
        playback.pick(no_index);
        return {};
    }
    if (trace.pieces.empty()) throw Error("there are no faces to ask about");
    if (!call.arguments.empty() && is_direction(call)) {
        playback.seek_touch(call.arguments[0] == "next");
        return {};
    }
    const std::vector<double> numbers = call.numbers(0, 0, 3);
    if (numbers.size() == 2) throw UsageError("a point takes 3 numbers");
    if (numbers.size() == 1) playback.pick(call.integer(0, 0, trace.pieces.size() - 1));
    if (numbers.size() == 3)
        playback.pick(nearest_piece(playback.film(), Vec3(numbers.data()) * call.unit()));
    if (playback.piece() == no_index) throw Error("no face has been picked");
    playback.turn_to(Page::rules);
    // A click has its answer in the panel.
    return numbers.size() == 1 ? "" : to_text(trace, playback.answer());
}

std::string inspect(Call& call, Playback& playback) {
    const Film& film = playback.film();
    if (!film.topology) throw Error("there is no model of the result to walk through");
    if (call.arguments.size() == 2)
        playback.use =
            find_use(film.topology->model, call.arguments[0], call.integer(1, 0, INT32_MAX));
    else if (call.arguments[0] == "none")
        playback.use.reset();
    else
        throw UsageError();
    playback.turn_to(Page::topology);
    return {};
}

std::string shoot(Call& call, Playback& playback) {
    const bool prints = call.arguments.empty();
    if (!prints) {
        const std::vector<double> ends = call.numbers(0, 6, 6);
        playback.set_ray(tell_ray(playback.film(), Vec3(ends.data()) * call.unit(),
                                  Vec3(&ends[3]) * call.unit()));
    }
    playback.turn_to(Page::ray);
    std::string text;
    for (const RayStory::Row& row : playback.ray()->rows)
        if (prints) text += fmt::format("{}: {}\n", row.label, to_text(row.intervals, call.unit()));
    return text;
}

struct Part {
    std::string_view word;
    std::size_t fewest_arguments, most_arguments;
    std::string (*run)(Call&, Playback&);
};

template <void (Playback::*action)()> std::string act(Call& /*call*/, Playback& playback) {
    (playback.*action)();
    return {};
}
template <int steps> std::string step_by(Call& /*call*/, Playback& playback) {
    playback.step_by(steps);
    return {};
}
template <bool Playback::* setting> std::string set(Call& call, Playback& playback) {
    playback.*setting = switched(call);
    return {};
}

std::string set_speed(Call& call, Playback& playback) {
    playback.speed = checked_speed(call.numbers(0, 1, 1)[0]);
    return {};
}

std::string show_page(Call& call, Playback& playback) {
    playback.turn_to(
        static_cast<Page>(chosen(call, page_names.size(), [](int i) { return page_names[i]; })));
    return {};
}

std::string show_row(Call& call, Playback& playback) {
    playback.turn_to(Page::ray);
    playback.ray_row = call.integer(0, 1, playback.ray()->rows.size()) - 1;
    return {};
}

std::string tell(Call& /*call*/, Playback& playback) {
    return playback.film().sentence(playback.step());
}

constexpr std::array parts{Part{"tell", 0, 0, tell},
                           Part{"play", 0, 0, act<&Playback::play>},
                           Part{"pause", 0, 0, act<&Playback::pause>},
                           Part{"next", 0, 0, step_by<1>},
                           Part{"previous", 0, 0, step_by<-1>},
                           Part{"step", 0, 1, go_to_step},
                           Part{"chapter", 1, 1, go_to_chapter},
                           Part{"speed", 1, 1, set_speed},
                           Part{"explode", 1, 1, set<&Playback::exploded>},
                           Part{"follow", 1, 1, set<&Playback::following>},
                           Part{"watch", 1, 1, set<&Playback::watching>},
                           Part{"page", 1, 1, show_page},
                           Part{"why", 0, 3, ask_why},
                           Part{"use", 1, 2, inspect},
                           Part{"ray", 0, 6, shoot},
                           Part{"row", 1, 1, show_row}};

std::string control_film(Call& call) {
    const std::string word = call.arguments.front();
    call.arguments.erase(call.arguments.begin());
    if (word == "close" && call.arguments.empty()) {
        call.editor.frontend.explain({.close = true});
        return {};
    }
    const auto* part = std::ranges::find(parts, word, &Part::word);
    if (part == parts.end() || call.arguments.size() < part->fewest_arguments ||
        call.arguments.size() > part->most_arguments)
        throw UsageError();
    std::string result;
    call.editor.frontend.explain(
        {.control = [&](Playback& playback) { result = part->run(call, playback); }});
    return result;
}

constexpr std::array commands{
    Command{.name = "explain",
            .usage = "OBJECT|-lesson NAME [-node N] [-op u|-|+] [-loose] [-o DIR] [-gif FILE] "
                     "[-frames N] [-speed FACTOR]",
            .help = "Play the evaluation of an object as a film; without a window, print its "
                    "steps.\n"
                    "The lessons are overlap, shared, edge, plate and ray. -node takes one node of "
                    "the tree, counted from 1 in postfix order, and -op tries another operator "
                    "there. -loose gives the non-regularized result. -o writes trace.json and a "
                    "PNG frame for each step, and -gif an animation at -speed; both have at most "
                    "-frames steps, or 200.",
            .run = explain,
            .fewest_arguments = 1},
    Command{.name = "film",
            .usage = "play|pause|next|previous|tell|close | step|chapter|speed|explode|follow|"
                     "watch|page|why|use|ray|row [VALUE...]",
            .help = "Work the film that explain has opened.\n"
                    "tell gives the step's sentence. step takes a number or last, and alone gives "
                    "the step and their count. chapter takes a name, next or previous. explode, "
                    "follow and watch take on or off. page is rules, tree, topology or ray. why "
                    "takes a point and tells of the nearest face; or a piece's number, next, "
                    "previous or none. use takes shell, face, loop, edge or vertex and a number, "
                    "or none. ray takes two points, and alone lists the intervals; row picks one "
                    "of its rows.",
            .run = control_film,
            .fewest_arguments = 1},
};

} // namespace

CommandGroup explain_commands() {
    return {"Explaining booleans", commands};
}

} // namespace mortise
