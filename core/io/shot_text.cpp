#include "mortise/io/shot_text.h"

#include "mortise/io/text.h"
#include "mortise/jobs/parallel.h"
#include "mortise/math/error.h"
#include "mortise/math/text.h"

#include <fmt/core.h>

#include <charconv>
#include <utility>

namespace mortise {
namespace {

/// Stands for infinity, which JSON lacks.
constexpr double farthest = 1e30;

std::string json_string(std::string_view text) {
    std::string json = "\"";
    // A name that is not UTF-8 would make the whole line invalid.
    for (const char byte : as_utf8(text)) {
        if (byte == '"' || byte == '\\') json += '\\';
        if (static_cast<unsigned char>(byte) < 0x20)
            json += fmt::format("\\u{:04x}", byte);
        else
            json += byte;
    }
    return json + '"';
}

/// To the nearest 1/`steps`: any digits beyond that are rounding.
void append_number(std::string& json, double number, double steps) {
    if (std::abs(number) * steps < 1e15) number = std::nearbyint(number * steps) / steps + 0.0;
    std::array<char, 32> digits{};
    json.append(digits.data(), std::to_chars(digits.data(), digits.data() + digits.size(),
                                             std::clamp(number, -farthest, farthest))
                                   .ptr);
}

void append_normal(std::string& json, const Vec3& normal) {
    for (int axis = 0; axis < 3; ++axis) {
        json += axis == 0 ? '[' : ',';
        append_number(json, normal[axis], 1e12);
    }
    json += ']';
}

/// UTF-16 cannot be cut at a byte that looks like a line end, so it waits for the end of the input.
bool may_be_wide(std::string_view start) {
    return start.size() < 2
               ? start != "\n"
               : start[0] == 0 || start[1] == 0 || start[0] == '\xFF' || start[0] == '\xFE';
}

} // namespace

std::optional<Ray> parse_ray(std::string_view line) {
    const std::vector<double> numbers = require_numbers(line.substr(0, line.find('#')));
    if (numbers.empty()) return std::nullopt;
    if (numbers.size() != 6)
        throw Error(
            fmt::format("a ray is six numbers, x y z dx dy dz, and not {}", numbers.size()));
    return checked_ray(Vec3(numbers.data()), Vec3(numbers.data() + 3));
}

ShotStream::ShotStream(const RayScene& scene, std::size_t count) : scene_(scene), count_(count) {
    for (const RegionInstance& region : scene.scene().regions)
        quoted_paths_.push_back(json_string(region.path));
    while (workers_.size() < worker_count()) workers_.push_back({Tracer(scene)});
}

ShotStream::Answers ShotStream::feed(std::string_view bytes) {
    unfinished_ += bytes;
    std::size_t waiting = 0;
    if (!bytes.empty()) {
        const std::size_t last_end = bytes.rfind('\n');
        if (last_end == std::string_view::npos || (lines_done_ == 0 && may_be_wide(unfinished_)))
            return {};
        waiting = bytes.size() - last_end - 1;
    }
    // A line end keeps a later part of the input from being taken for the start of a file.
    std::string whole_lines = lines_done_ > 0 ? "\n" : "";
    whole_lines.append(unfinished_, 0, unfinished_.size() - waiting);
    unfinished_.erase(0, unfinished_.size() - waiting);
    const std::string text = decode_text(std::move(whole_lines));

    std::vector<std::string_view> lines;
    for (std::size_t start = lines_done_ > 0 ? 1 : 0; start < text.size();
         start += lines.back().size() + 1)
        lines.push_back(std::string_view(text).substr(start, text.find('\n', start) - start));
    constexpr std::size_t lines_per_chunk = 64;
    std::vector<Answers> parts(chunk_count(lines.size(), lines_per_chunk));
    for_each_chunk(lines.size(), lines_per_chunk, [&](const Chunk& chunk) {
        for (std::size_t index = chunk.begin; index < chunk.end; ++index)
            answer(lines[index], lines_done_ + index + 1, workers_[chunk.worker],
                   parts[chunk.index]);
    });
    lines_done_ += lines.size();

    Answers answers;
    for (const Answers& part : parts) {
        answers.json += part.json;
        answers.errors.insert(answers.errors.end(), part.errors.begin(), part.errors.end());
    }
    return answers;
}

void ShotStream::answer(std::string_view line, std::size_t number, Worker& worker,
                        Answers& answers) const {
    std::optional<Ray> ray;
    try {
        ray = parse_ray(line);
    } catch (const Error& error) {
        answers.errors.push_back(fmt::format("line {}: {}", number, error.what()));
        answers.json +=
            fmt::format("{{\"error\": {}, \"line\": {}}}\n", json_string(error.what()), number);
    }
    if (!ray) return;
    worker.tracer.shoot(*ray, worker.shotline, count_);
    answers.json += "{\"partitions\": [";
    for (const Partition& partition : worker.shotline) {
        if (answers.json.back() != '[') answers.json += ", ";
        write(*ray, partition, answers.json);
    }
    answers.json += "]}\n";
}

void ShotStream::write(const Ray& ray, const Partition& partition, std::string& json) const {
    append_number(json += "{\"in\": ", partition.in.distance, 1e9);
    append_number(json += ", \"out\": ", partition.out.distance, 1e9);
    json += ", \"regions\": [";
    for (const Index region : partition.regions)
        (json += json.back() == '[' ? "" : ", ") += quoted_paths_[region];
    append_normal(json += "], \"in_normal\": ", scene_.normal(ray, partition.in));
    append_normal(json += ", \"out_normal\": ", scene_.normal(ray, partition.out));
    json += '}';
}

} // namespace mortise
