// How the window keeps up. It needs a display: xvfb-run -a build/bench/window MODEL.g...

#include "mortise/app/main_window.h"
#include "mortise/edit/edit_state.h"
#include "mortise/io/database_file.h"
#include "mortise/math/error.h"
#include "mortise/render/buffers.h"
#include "mortise/widgets/viewport.h"

#include <fmt/core.h>

#include <QAbstractEventDispatcher>
#include <QApplication>
#include <QDeadlineTimer>
#include <algorithm>
#include <chrono>
#include <clocale>
#include <ctime>
#include <random>

namespace mortise::bench {
namespace {

/// The wall's, unless --cpu asks for processor time, which other programs do not disturb.
bool counts_processor_time = false;

double milliseconds_on(clockid_t processor_clock) {
    timespec now{};
    clock_gettime(counts_processor_time ? processor_clock : CLOCK_MONOTONIC, &now);
    return 1e3 * static_cast<double>(now.tv_sec) + 1e-6 * static_cast<double>(now.tv_nsec);
}

double time_of(const std::function<void()>& work) {
    const double start = milliseconds_on(CLOCK_PROCESS_CPUTIME_ID);
    work();
    return milliseconds_on(CLOCK_PROCESS_CPUTIME_ID) - start;
}

double quantile(std::vector<double> values, double share) {
    std::ranges::sort(values);
    return values[static_cast<std::size_t>(share * static_cast<double>(values.size() - 1))];
}

/// Times each stretch for which the GUI thread does not return to its event loop. Painting is left
/// out, since OpenGL does it here in software, but the uploads for it are not.
class StallWatch : public QApplication {
public:
    StallWatch(int& count, char** arguments) : QApplication(count, arguments) {
        const auto* dispatcher = QAbstractEventDispatcher::instance();
        connect(dispatcher, &QAbstractEventDispatcher::awake, [this] { lap(); });
        connect(dispatcher, &QAbstractEventDispatcher::aboutToBlock, [this] {
            lap();
            start_.reset();
        });
    }

    double longest_during(const std::function<void()>& work) {
        longest_ = 0;
        start_.reset();
        lap();
        work();
        lap();
        return longest_;
    }

    bool notify(QObject* receiver, QEvent* event) override {
        // GLib's dispatcher says that it is awake only after it has delivered the events.
        if (!start_) lap();
        if (event->type() != QEvent::UpdateRequest || !statistics)
            return QApplication::notify(receiver, event);
        const double before = milliseconds_on(CLOCK_THREAD_CPUTIME_ID);
        const double uploading = statistics->upload_seconds;
        const bool handled = QApplication::notify(receiver, event);
        *start_ += std::max(0.0, milliseconds_on(CLOCK_THREAD_CPUTIME_ID) - before -
                                     1e3 * (statistics->upload_seconds - uploading));
        return handled;
    }

    const RenderStatistics* statistics = nullptr;

private:
    void lap() {
        const double now = milliseconds_on(CLOCK_THREAD_CPUTIME_ID);
        longest_ = std::max(longest_, now - start_.value_or(now));
        start_ = now;
    }

    std::optional<double> start_;
    double longest_ = 0;
};

void wait_until(const std::function<bool()>& done) {
    QTimer ticks;
    ticks.start(5);
    do QCoreApplication::processEvents(QEventLoop::WaitForMoreEvents);
    while (!done());
}

void pause(int milliseconds) {
    const QDeadlineTimer end(milliseconds);
    wait_until([&] { return end.hasExpired(); });
}

/// Steps of drags of primitives that are picked at random from those that are shown.
std::vector<std::shared_ptr<const PendingEdit>> drag_steps(const Editor& editor,
                                                           const Picture& picture, int drags) {
    std::vector<std::pair<std::string, double>> leaves;
    for (const RegionInstance& region : picture.scene->regions)
        for (const CsgTree::Leaf& leaf : region.tree->leaves)
            if (leaf.primitive && leaf.primitive->bounds().finite())
                leaves.emplace_back(leaf_path(region, leaf), leaf.primitive->bounds().diagonal());
    std::mt19937 random(1); // NOLINT(cert-msc32-c,cert-msc51-cpp): the same drags in every run
    std::vector<std::shared_ptr<const PendingEdit>> steps;
    for (int drag = 0; drag < drags; ++drag) {
        const auto& [path, size] = leaves[random() % leaves.size()];
        EditState state = EditState::of_primitive(resolve_path(editor.document.database(), path),
                                                  *editor.tolerance);
        for (int step = 0; step < 4; ++step) {
            state.translate(Vec3(0.011, 0.007, 0.005) * size);
            steps.push_back(std::make_shared<const EditState>(state));
        }
        steps.push_back(nullptr);
    }
    return steps;
}

/// From the edit to the picture that is ready to be drawn, without a window.
void time_evaluation(const Database& database) {
    Frontend terminal;
    Editor editor(terminal);
    editor.open(database, {});
    editor.show(default_objects(database), {});
    std::optional<Stage> stage;
    const auto finish = [&] { editor.jobs.wait_until([] { return false; }); };
    const double whole = time_of([&] {
        stage.emplace(editor);
        finish();
    });
    std::vector<double> times;
    for (const auto& step : drag_steps(editor, **stage->picture, 50)) {
        const double time = time_of([&] {
            editor.document.set_pending(step);
            finish();
        });
        if (step) times.push_back(time);
    }
    fmt::print("  {} regions, {} triangles, whole evaluation {:.0f} ms\n"
               "  drag step: median {:.2f} ms, 1/{:.0f} of the whole; 9 in 10 within {:.1f} ms\n",
               (*stage->picture)->drawings.size(), (*stage->picture)->triangles, whole,
               quantile(times, 0.5), whole / quantile(times, 0.5), quantile(times, 0.9));
}

class Session {
public:
    explicit Session(StallWatch& application) : application_(application) {
        window_.resize(1280, 720);
        window_.show();
        wait_until([&] { return window_.viewport().renderer() && statistics().frames > 0; });
        application_.statistics = &statistics();
    }
    Session(const Session&) = delete;
    Session& operator=(const Session&) = delete;
    ~Session() { application_.statistics = nullptr; }

    void time_stalls(const Database& database) {
        const double opening = application_.longest_during([&] { open(database); });
        const std::size_t loaded = statistics().uploaded_bytes;
        const auto steps = drag_steps(editor(), **window_.bench().stage.picture, 4);
        const double dragging = application_.longest_during([&] {
            for (const auto& step : steps) {
                editor().document.set_pending(step);
                finish();
            }
        });
        const std::size_t per_step = (statistics().uploaded_bytes - loaded) / steps.size();
        const double cancelling = application_.longest_during([&] {
            editor().tolerance.set({.normal = 1});
            pause(300);
            editor().jobs.cancel_all();
            finish();
            editor().tolerance.set({});
            finish();
        });
        fmt::print("  longest stall: opening {:.1f} ms, dragging {:.1f}, cancelling {:.1f}\n"
                   "  uploaded: opening {} kB, a drag step {} kB\n",
                   opening, dragging, cancelling, loaded / 1000, per_step / 1000);
    }

    void time_drawing(int frames) {
        Viewport& viewport = window_.viewport();
        const auto turn = [&] {
            editor().view.update([](View& view) { view.orbit(3, 0, view.centre); });
        };
        viewport.settle();
        const std::size_t uploaded = statistics().uploaded_bytes;
        std::vector<double> times;
        times.reserve(frames);
        for (int frame = 0; frame < frames; ++frame)
            times.push_back(time_of([&, seen = statistics().frames] {
                turn();
                wait_until([&] { return statistics().frames > seen; });
            }));
        constexpr std::array names{"sketch", "draft", "smooth", "full"};
        const char* quality = names[static_cast<std::size_t>(viewport.quality())];
        // Qt puts off a repaint that comes hard on the heels of the last.
        const double finished = time_of([&, seen = statistics().frames] {
            viewport.settle();
            const QDeadlineTimer patience(5000);
            wait_until([&] { return statistics().frames > seen || patience.hasExpired(); });
        });
        pause(400);
        const std::size_t at_rest = statistics().frames;
        pause(600);
        fmt::print("  drawing: orbit {:.1f} ms a frame as a {}, finished frame {:.0f} ms in {} "
                   "calls\n  {} bytes uploaded in the orbit, {} frames at rest\n",
                   quantile(times, 0.5), quality, finished, statistics().draw_calls,
                   statistics().uploaded_bytes - uploaded, statistics().frames - at_rest);
    }

    void open(const Database& database) {
        window_.open(database, {}, {});
        finish();
    }

private:
    Editor& editor() { return window_.editor(); }
    const RenderStatistics& statistics() { return window_.viewport().renderer()->statistics(); }
    void finish() {
        wait_until([&] { return editor().jobs.idle() && !window_.console().busy(); });
        QCoreApplication::processEvents();
    }

    StallWatch& application_;
    MainWindow window_;
};

Database hundred_thousand_cubes() {
    std::string text = "title cubes\nput level0 arb8 V1 {1 0 0} V2 {1 1 0} V3 {1 1 1} V4 {1 0 1} "
                       "V5 {0 0 0} V6 {0 1 0} V7 {0 1 1} V8 {0 0 1}\n";
    const std::array<Vec3, 5> pitches{{{2, 0, 0}, {0, 2, 0}, {0, 0, 2}, {22, 0, 0}, {0, 22, 0}}};
    for (std::size_t level = 0; level < pitches.size(); ++level) {
        std::string tree = fmt::format("{{l level{}}}", level);
        for (int copy = 1; copy < 10; ++copy) {
            const Vec3 at = copy * pitches[level];
            tree = fmt::format("{{u {} {{l level{} {{1 0 0 {} 0 1 0 {} 0 0 1 {} 0 0 0 1}}}}}}",
                               tree, level, at.x(), at.y(), at.z());
        }
        text += fmt::format("put level{} comb region no tree {}\n", level + 1, tree);
    }
    return parse_database(text, "cubes.asc").database;
}

} // namespace
} // namespace mortise::bench

int main(int count, char** arguments) try {
    using namespace mortise;
    using namespace mortise::bench;
    std::vector<std::string> files(arguments + 1, arguments + count);
    counts_processor_time = std::erase(files, "--cpu") > 0;
    QSurfaceFormat::setDefaultFormat(Viewport::surface_format());
    StallWatch application(count, arguments);
    std::setlocale(LC_NUMERIC, "C");
    QApplication::setCursorFlashTime(0);
    for (const std::string& file : files) {
        fmt::print("{}\n", file);
        const Database database = read_database(file).database;
        time_evaluation(database);
        Session session(application);
        session.time_stalls(database);
        session.time_drawing(40);
    }
    if (!files.empty()) return 0;
    fmt::print("100,000 instances of a cube\n");
    Session session(application);
    fmt::print("  longest stall: opening {:.1f} ms\n",
               application.longest_during([&] { session.open(hundred_thousand_cubes()); }));
    session.time_drawing(6);
} catch (const std::exception& error) {
    fmt::print(stderr, "{}\n", error.what());
    return 1;
}
