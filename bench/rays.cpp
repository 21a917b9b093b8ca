// Rays a second on one thread beside librt and Embree, and the gain from all threads, as Markdown
// tables. Each argument is FILE or FILE:OBJECT.

#include "mortise/io/database_file.h"
#include "mortise/jobs/parallel.h"
#include "mortise/model/hierarchy.h"
#include "mortise/raytrace/tracer.h"
#include "ray_peers.h"

#include <fmt/core.h>

#include <ctime>
#include <filesystem>
#include <random>

namespace mortise::bench {
namespace {

double seconds_on(clockid_t clock) {
    timespec now{};
    clock_gettime(clock, &now);
    return double(now.tv_sec) + 1e-9 * double(now.tv_nsec);
}

/// The least of as many runs as fit in a tenth of a second. One thread's own clock stays true on a
/// busy machine.
double best_seconds(const std::function<void()>& work, clockid_t clock = CLOCK_THREAD_CPUTIME_ID) {
    double best = unreached;
    for (double total = 0; total < 0.1;) {
        const double start = seconds_on(clock);
        work();
        const double seconds = seconds_on(clock) - start;
        best = std::min(best, seconds);
        total += seconds;
    }
    return best;
}

/// Where the model's detail is: a box that leaves out its ground, sky and lamps.
Bounds busy_box(const Scene& scene) {
    std::vector<Bounds> boxes;
    for (const RegionInstance& region : scene.regions)
        if (region.bounds.finite()) boxes.push_back(region.bounds);
    if (boxes.empty()) throw std::invalid_argument("the model has no finite region");
    const auto quantile = [&](double share, const auto& key) {
        const auto place = boxes.begin() + std::lround(share * double(boxes.size() - 1));
        std::ranges::nth_element(boxes, place, {}, key);
        return key(*place);
    };
    Bounds busy;
    for (int axis = 0; axis < 3; ++axis) {
        busy.min[axis] = quantile(0.1, [&](const Bounds& box) { return box.min[axis]; });
        busy.max[axis] = quantile(0.9, [&](const Bounds& box) { return box.max[axis]; });
    }
    return busy;
}

/// Parallel rays from azimuth 35° and elevation 25°, in tiles of 8 × 8.
std::vector<Ray> grid_rays(const Bounds& box, double stand_off) {
    constexpr int side = 512;
    const Vec3 back = Vec3(0.7424039, 0.5198368, 0.4226183).normalized();
    const Vec3 right = Vec3::UnitZ().cross(back).normalized();
    const Vec3 up = back.cross(right);
    const Vec3 size = box.max - box.min;
    std::vector<Ray> rays;
    for (int index = 0; index < side * side; ++index) {
        const int tile = index / 64;
        const int column = tile % (side / 8) * 8 + index % 8;
        const int row = tile / (side / 8) * 8 + index / 8 % 8;
        const Vec2 place = Vec2(column + 0.5, row + 0.5) / side - Vec2(0.5, 0.5);
        rays.push_back({box.centre() + stand_off * back +
                            place.x() * size.dot(right.cwiseAbs()) * right +
                            place.y() * size.dot(up.cwiseAbs()) * up,
                        -back});
    }
    return rays;
}

/// From all sides, through random points of the box.
std::vector<Ray> scattered_rays(const Bounds& box, double stand_off) {
    std::mt19937 random(1);
    const auto draw = [&](auto distribution) {
        Vec3 vector;
        for (double& part : vector) part = distribution(random);
        return vector;
    };
    std::vector<Ray> rays(50'000);
    for (Ray& ray : rays) {
        ray.direction = draw(std::normal_distribution()).normalized();
        ray.origin = box.min +
                     draw(std::uniform_real_distribution()).cwiseProduct(box.max - box.min) -
                     stand_off * ray.direction;
    }
    return rays;
}

double length_of(const Shotline& shotline) {
    double sum = 0;
    for (const Partition& part : shotline)
        sum += counted(part.out.distance) - counted(part.in.distance);
    return sum;
}

/// Mortise, with one thread's memory.
struct Own {
    explicit Own(const RayScene& scene) : tracer(scene) {}

    double all_hits(std::span<const Ray> rays) {
        double sum = 0;
        for (const Ray& ray : rays) {
            tracer.shoot(ray, shotlines[0]);
            sum += length_of(shotlines[0]);
        }
        return sum;
    }
    double first_hits(std::span<const Ray> rays) {
        double sum = 0;
        for (const Ray& ray : rays)
            if (const Hit hit = tracer.first_hit(ray)) sum += counted(hit.distance);
        return sum;
    }
    double all_hits_in_packets(std::span<const Ray> rays) {
        return sum_over_packets(
            rays, [&](std::span<const Ray> packet) { tracer.shoot(packet, shotlines); },
            [&](std::size_t lane) { return length_of(shotlines[lane]); });
    }
    double first_hits_in_packets(std::span<const Ray> rays) {
        return sum_over_packets(
            rays, [&](std::span<const Ray> packet) { tracer.first_hits(packet, hits); },
            [&](std::size_t lane) { return hits[lane] ? counted(hits[lane].distance) : 0; });
    }

    template <class Shoot, class Value>
    static double sum_over_packets(std::span<const Ray> rays, const Shoot& shoot,
                                   const Value& value) {
        double sum = 0;
        for (std::size_t first = 0; first < rays.size(); first += packet_size) {
            const std::size_t count = std::min(packet_size, rays.size() - first);
            shoot(rays.subspan(first, count));
            for (std::size_t lane = 0; lane < count; ++lane) sum += value(lane);
        }
        return sum;
    }

    Tracer tracer;
    std::array<Shotline, packet_size> shotlines;
    std::array<Hit, packet_size> hits;
};

struct Rate {
    double millions = 0; ///< a second; 0 without a shooter
    double sum = 0;
};

Rate rate_of(const Shooter& shooter, std::span<const Ray> rays) {
    Rate rate;
    if (shooter)
        rate.millions =
            1e-6 * double(rays.size()) / best_seconds([&] { rate.sum = shooter(rays); });
    return rate;
}

std::string cell(double value) {
    return value > 0 && std::isfinite(value) ? fmt::format(" {:.3g} |", value) : " – |";
}

std::string comparison(std::span<const Ray> rays, const Shooter& librt, const Shooter& single,
                       const Shooter& packets, const Shooter& embree) {
    const Rate theirs = rate_of(librt, rays);
    const Rate alone = rate_of(single, rays);
    const Rate together = rate_of(packets, rays);
    const double difference =
        std::max(std::abs(alone.sum / theirs.sum - 1), std::abs(together.sum / theirs.sum - 1));
    return cell(theirs.millions) + cell(alone.millions) + cell(alone.millions / theirs.millions) +
           cell(together.millions) + cell(together.millions / theirs.millions) +
           cell(rate_of(embree, rays).millions) +
           (librt ? fmt::format(" {:.0e} |", difference) : " – |");
}

double gain_from_threads(const RayScene& scene, std::span<const Ray> rays) {
    std::vector<Own> workers;
    while (workers.size() < worker_count()) workers.emplace_back(scene);
    const auto seconds = [&](std::size_t chunk_size) {
        const auto shoot = [&](const Chunk& chunk) {
            workers[chunk.worker].all_hits(rays.subspan(chunk.begin, chunk.end - chunk.begin));
        };
        return best_seconds([&] { for_each_chunk(rays.size(), chunk_size, shoot); },
                            CLOCK_MONOTONIC);
    };
    return seconds(rays.size()) / seconds(1024);
}

struct Tables {
    std::string grid, scattered, first_hits, rest;
};

void add_rows(const std::string& argument, bool with_peers, Tables& tables) {
    const std::string file = argument.substr(0, argument.rfind(':'));
    const Database database = read_database(file).database;
    const std::vector<std::string> objects = file == argument
                                                 ? default_objects(database)
                                                 : std::vector{argument.substr(file.size() + 1)};
    const auto expanded = [&] { return expand(database, objects, {.include_air = false}); };
    const RayScene scene(expanded());
    const Bounds box = busy_box(scene.scene());
    const std::vector<Ray> grid = grid_rays(box, 2 * box.diagonal());

    RayPeer librt;
    RayPeer embree;
    if (with_peers) {
#ifdef MORTISE_HAS_LIBRT
        librt = librt_peer(file, objects);
#endif
#ifdef MORTISE_HAS_EMBREE
        embree = embree_peer(scene.scene());
#endif
    }
    Own own(scene);
    const Shooter single = std::bind_front(&Own::all_hits, &own);
    const Shooter packets = std::bind_front(&Own::all_hits_in_packets, &own);
    const std::string name = fmt::format("\n| {} |", std::filesystem::path(file).stem().string());
    tables.grid += name + comparison(grid, librt.all_hits, single, packets, embree.all_hits);
    tables.scattered += name + comparison(scattered_rays(box, 2 * box.diagonal()), librt.all_hits,
                                          single, packets, embree.all_hits);
    tables.first_hits +=
        name + comparison(grid, librt.first_hits, std::bind_front(&Own::first_hits, &own),
                          std::bind_front(&Own::first_hits_in_packets, &own), embree.first_hits);
    const auto milliseconds = [](const std::function<void()>& work) {
        return cell(1000 * best_seconds(work, CLOCK_PROCESS_CPUTIME_ID));
    };
    tables.rest += name + milliseconds(expanded) +
                   milliseconds([&] { const RayScene again(scene.scene()); }) +
                   cell(gain_from_threads(scene, grid));
}

void run(std::span<char*> arguments) {
    const bool alone = std::string_view(arguments[0]) == "--alone";
    Tables tables;
    for (const char* argument : arguments.subspan(alone ? 1 : 0))
        add_rows(argument, !alone, tables);
    for (const auto& [title, rows] : {std::pair("All hits, grid", tables.grid),
                                      {"All hits, scattered", tables.scattered},
                                      {"First hit, grid", tables.first_hits}})
        fmt::print(
            "| {} | librt | singly | ratio | in packets | ratio | Embree | sums differ by |\n"
            "|---|--:|--:|--:|--:|--:|--:|--:|{}\n\n",
            title, rows);
    fmt::print("| Model | expand ms | prepare ms | gain from all threads |\n|---|--:|--:|--:|{}\n",
               tables.rest);
}

} // namespace
} // namespace mortise::bench

int main(int count, char** arguments) try {
    if (count < 2) throw std::invalid_argument("usage: rays [--alone] FILE[:OBJECT]...");
    mortise::bench::run(std::span(arguments, count).subspan(1));
    return 0;
} catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 2;
}
