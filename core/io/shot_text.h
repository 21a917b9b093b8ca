#pragma once

#include "mortise/raytrace/tracer.h"

#include <optional>
#include <string>
#include <vector>

namespace mortise {

/// From "x y z dx dy dz"; nothing for a blank line or a # comment. Throws Error.
std::optional<Ray> parse_ray(std::string_view line);

/// Answers a stream of rays, one to a line, with a line of JSON for each.
class ShotStream {
public:
    struct Answers {
        std::string json;
        std::vector<std::string> errors; ///< each starts with the number of its line
    };

    /// Gives the first `count` partitions of each ray.
    ShotStream(const RayScene& scene, std::size_t count);

    /// Answers the lines that these bytes complete, in parallel. No bytes mean the end of the
    /// input.
    Answers feed(std::string_view bytes);

private:
    struct alignas(64) Worker {
        Tracer tracer;
        Shotline shotline = {};
    };

    void answer(std::string_view line, std::size_t number, Worker& worker, Answers& answers) const;
    void write(const Ray& ray, const Partition& partition, std::string& json) const;

    const RayScene& scene_;
    std::size_t count_;
    std::vector<std::string> quoted_paths_; ///< for each region
    std::vector<Worker> workers_;
    std::string unfinished_;
    std::size_t lines_done_ = 0;
};

} // namespace mortise
