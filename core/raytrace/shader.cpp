#include "mortise/raytrace/shader.h"

#include "mortise/math/error.h"
#include "mortise/math/text.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <span>

namespace mortise {
namespace {

using Words = std::span<const std::string>;
using Setter = std::function<void(const std::string&)>;

/// With the stacks and the environment maps that hold them.
constexpr int most_layers = 32;
constexpr double largest_value = 1e12;

struct ShaderParameter {
    std::vector<std::string_view> names;
    Setter set;
};

template <class Number>
Setter number(Number& field, double least = 0, double most = largest_value) {
    return [&field, least, most](const std::string& text) {
        const double value = require_number(text);
        if (value < least || value > most)
            throw Error(fmt::format("it must be from {:g} to {:g}", least, most));
        field = static_cast<Number>(value);
    };
}

Setter flag(bool& field, bool when_set = true) {
    return [&field, when_set](const std::string& text) { field = parse_flag(text) == when_set; };
}

std::vector<double> vector_of(std::string text, std::size_t count) {
    std::ranges::replace_if(text, [](char c) { return c == ',' || c == '/'; }, ' ');
    std::vector<double> numbers = require_numbers(text);
    if (numbers.size() != count) throw Error(fmt::format("it takes {} numbers", count));
    if (std::ranges::any_of(numbers, [](double x) { return std::abs(x) > largest_value; }))
        throw Error("it is too large");
    return numbers;
}

Setter colour(Rgb& field, double full) {
    return [&field, full](const std::string& text) {
        field.head<3>() = (Vec3(vector_of(text, 3).data()) / full).cast<float>().array().max(0);
    };
}

/// Keys and values in turn. In the older syntax, blanks may stand within a value.
std::vector<std::string> keys_and_values(Words words) {
    std::vector<std::string> list(words.begin(), words.end());
    if (list.size() == 1) list = split_list(list.front());
    if (list.empty() || list.front().find('=') == std::string::npos) return list;
    std::vector<std::string> pairs;
    for (const std::string& word : list) {
        if (const std::size_t sign = word.find('='); sign != std::string::npos)
            pairs.insert(pairs.end(), {word.substr(0, sign), word.substr(sign + 1)});
        else
            pairs.back() += ' ' + word;
    }
    return pairs;
}

/// The shaders of a stack, which are a list or are parted by semicolons.
std::vector<std::string> layers_of(Words words) {
    const std::string text = words.size() == 1 ? words.front() : join_list(words);
    if (text.find(';') == std::string::npos) return split_list(text);
    std::vector<std::string> layers(1);
    for (const char letter : text) {
        if (letter == ';')
            layers.emplace_back();
        else
            layers.back() += letter;
    }
    return layers;
}

class ShaderReader {
public:
    explicit ShaderReader(std::vector<std::string>& problems) : problems_(problems) {}

    Shader read(std::string_view text) {
        pending_.emplace_back(text);
        for (int layer = 0; !pending_.empty(); ++layer) {
            if (layer == most_layers)
                throw Error(fmt::format("it has more than {} layers", most_layers));
            std::string next = std::move(pending_.back());
            pending_.pop_back();
            // A stack in the older syntax is not a list.
            if (next.starts_with("stack ") && next.find(';') != std::string::npos &&
                next.find('{') == std::string::npos)
                next = "stack {" + next.substr(next.find(' ')) + '}';
            const std::vector<std::string> words = split_list(next);
            if (words.empty()) continue;
            name_ = words.front();
            read_layer(Words(words).subspan(1));
        }
        if (!coloured_ && !shader_.finish) shader_.finish.emplace();
        return std::move(shader_);
    }

private:
    void read_layer(Words words) {
        if (name_ == "stack") {
            const std::vector<std::string> layers = layers_of(words);
            pending_.insert(pending_.end(), layers.rbegin(), layers.rend());
        } else if (name_ == "envmap") {
            shader_.environment = true;
            pending_.push_back(words.size() == 1 ? words.front() : join_list(words));
        } else if (name_ == "plastic" || name_ == "phong" || name_ == "default") {
            read_finish({}, words);
        } else if (name_ == "mirror") {
            read_finish({4, 0.6F, 0.4F, 0, 0.75F, 1.65F}, words);
        } else if (name_ == "glass") {
            read_finish({4, 0.7F, 0.3F, 0.8F, 0.1F, 1.65F}, words);
        } else if (name_ == "light") {
            read_lamp(words);
        } else if (name_ == "checker") {
            read_checker(words);
        } else if (name_ == "cloud") {
            read_cloud(words);
        } else if (name_ == "texture") {
            read_bitmap(Bitmap::Use::colour, words);
        } else if (name_ == "bwtexture") {
            read_bitmap(Bitmap::Use::grey, words);
        } else if (name_ == "bump") {
            read_bitmap(Bitmap::Use::bump, words);
        } else if (name_ == "testmap") {
            paint(UvColours{});
        } else {
            problems_.push_back(
                fmt::format("the shader \"{}\" is unknown, so it is drawn as plastic", name_));
            shader_.finish.emplace();
        }
    }

    void read_parameters(Words words, const std::vector<ShaderParameter>& parameters) {
        const std::vector<std::string> pairs = keys_and_values(words);
        for (std::size_t i = 0; i < pairs.size(); i += 2) {
            try {
                const auto found = std::ranges::find_if(parameters, [&](const auto& parameter) {
                    return std::ranges::count(parameter.names, pairs[i]) > 0;
                });
                if (found == parameters.end()) throw Error("there is no such parameter");
                if (i + 1 == pairs.size()) throw Error("it has no value");
                found->set(pairs[i + 1]);
            } catch (const Error& error) {
                problems_.push_back(fmt::format("\"{}\" of the shader {} is passed over: {}",
                                                pairs[i], name_, error.what()));
            }
        }
    }

    /// A colour that comes after the lighting covers it.
    template <class Kind> void paint(Kind pattern) {
        shader_.patterns.emplace_back(std::move(pattern));
        shader_.finish.reset();
        coloured_ = true;
    }

    void read_finish(Finish finish, Words words) {
        read_parameters(words,
                        {{{"sh", "shine"}, number(finish.shine, 0, 1e6)},
                         {{"sp", "specular"}, number(finish.specular)},
                         {{"di", "diffuse"}, number(finish.diffuse)},
                         {{"tr", "transmit"}, number(finish.transmit, 0, 1)},
                         {{"re", "reflect"}, number(finish.reflect, 0, 1)},
                         {{"ri"}, number(finish.refractive_index, 0.01, 100)},
                         {{"ex", "extinction", "extinction_per_meter"}, number(finish.extinction)},
                         {{"em", "emission"}, colour(finish.emission, 1)}});
        finish.shine = std::max(1.0F, std::floor(finish.shine));
        shader_.finish = finish;
    }

    void read_lamp(Words words) {
        Lamp& lamp = shader_.lamp.emplace();
        const auto aim = [&](const std::string& text) {
            lamp.target = Vec3(vector_of(text, 3).data());
        };
        // Shadow rays go to the whole of the lamp, so its listed points are not needed.
        const auto sample_points = [](const std::string& /*text*/) {};
        read_parameters(words, {{{"b", "bright", "inten"}, number(lamp.brightness)},
                                {{"f", "fract"}, number(lamp.share, -largest_value)},
                                {{"a", "angle"}, number(lamp.half_angle, 0, 360)},
                                {{"t", "target", "aim", "d", "dir"}, aim},
                                {{"s", "shadows"}, number(lamp.shadow_rays, 0, most_shadow_rays)},
                                {{"i", "infinite"}, flag(lamp.infinite)},
                                {{"v", "visible"}, flag(lamp.visible)},
                                {{"invisible"}, flag(lamp.visible, false)},
                                {{"pt", "pn"}, sample_points}});
    }

    void read_checker(Words words) {
        Checker checker;
        read_parameters(words, {{{"a"}, colour(checker.even, 255)},
                                {{"b"}, colour(checker.odd, 255)},
                                {{"s"}, number(checker.squares, 0, 1e9)}});
        paint(checker);
    }

    void read_cloud(Words words) {
        Cloud cloud;
        read_parameters(words, {{{"thresh"}, number(cloud.threshold, -100, 100)},
                                {{"range"}, number(cloud.range, 1e-6, 100)}});
        paint(cloud);
    }

    void read_bitmap(Bitmap::Use use, Words words) {
        Bitmap bitmap{.use = use};
        const auto source = [&](bool in_database) {
            return [&bitmap, in_database](const std::string& text) {
                bitmap.source = text;
                bitmap.in_database = in_database;
            };
        };
        const auto repeats = [&](const std::string& text) {
            bitmap.repeats = Vec2(vector_of(text, 2).data());
        };
        const auto clear = [&](const std::string& text) {
            bitmap.clear = parse_colour(text);
            if (!bitmap.clear) throw Error("it is not a colour");
        };
        int height = 0;
        read_parameters(words, {{{"file"}, source(false)},
                                {{"obj", "object"}, source(true)},
                                {{"w"}, number(bitmap.width, 1, Bitmap::longest_side)},
                                {{"n", "l"}, number(height, 1, Bitmap::longest_side)},
                                {{"uv"}, repeats},
                                {{"m"}, flag(bitmap.mirrored)},
                                {{"transp"}, clear}});
        bitmap.height = height > 0 ? height : bitmap.width;
        if (use == Bitmap::Use::bump)
            shader_.patterns.emplace_back(std::move(bitmap));
        else
            paint(std::move(bitmap));
    }

    std::vector<std::string>& problems_;
    std::vector<std::string> pending_; ///< the layers still to be read, the next one last
    std::string name_;                 ///< of the one that is being read
    Shader shader_;
    bool coloured_ = false;
};

} // namespace

Shader parse_shader(std::string_view text, std::vector<std::string>& problems) {
    try {
        return ShaderReader(problems).read(text);
    } catch (const Error& error) {
        problems.push_back(
            fmt::format("the shader cannot be read, so it is drawn as plastic: {}", error.what()));
        return {.finish = Finish()};
    }
}

} // namespace mortise
