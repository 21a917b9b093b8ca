#include "mortise/io/view_script.h"

#include "mortise/math/error.h"
#include "mortise/math/text.h"
#include "mortise/model/hierarchy.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <span>
#include <sstream>

namespace mortise {
namespace {

using Words = std::span<const std::string>;

constexpr double farthest = 1e15;
constexpr int last_frame_number = 999'999;

struct Statement {
    int line = 0;
    std::vector<std::string> words = {};
};

std::vector<std::string> words_of(const std::string& text) {
    std::istringstream stream(text);
    std::vector<std::string> words;
    for (std::string word; stream >> word;) words.push_back(word);
    return words;
}

std::vector<Statement> statements_of(std::string_view text) {
    std::vector<Statement> statements(1);
    bool in_shell = text.find("<<EOF") != std::string_view::npos;
    std::istringstream lines{std::string(text)};
    std::string line;
    for (int number = 1; std::getline(lines, line) && !line.starts_with("EOF"); ++number) {
        line = line.substr(0, line.find('#'));
        if (in_shell) {
            for (const std::string& word : words_of(line))
                if (word.starts_with("-p"))
                    statements.insert(statements.begin(), {number, {"opt", word}});
            in_shell = line.find("<<EOF") == std::string::npos;
            continue;
        }
        std::istringstream parts(line);
        for (std::string part; std::getline(parts, part, ';');) {
            Statement& statement = statements.back();
            if (statement.words.empty()) statement.line = number;
            for (std::string& word : words_of(part)) statement.words.push_back(std::move(word));
            if (!parts.eof()) statements.emplace_back();
        }
    }
    std::erase_if(statements, [](const Statement& statement) { return statement.words.empty(); });
    return statements;
}

std::vector<double> numbers_of(Words words, std::size_t count) {
    if (words.size() != count)
        throw Error(fmt::format("it takes {} number{}, not {} words; each command ends in \";\"",
                                count, count == 1 ? "" : "s", words.size()));
    std::vector<double> numbers;
    for (const std::string& word : words) {
        numbers.push_back(require_number(word));
        if (std::abs(numbers.back()) > farthest) throw Error(word + " is too large");
    }
    return numbers;
}

Mat4 matrix_of(Words words) {
    return Mat4(numbers_of(words, 16).data()).transpose();
}

/// Scripts give their matrices to a few digits, and rays need a true rotation.
Mat3 squared_up(const Vec3& up, const Vec3& back) {
    const Vec3 right = up.cross(back);
    if (!std::isnormal(right.norm())) throw Error("it gives no direction to look in");
    Mat3 rotation;
    rotation.row(0) = right.normalized();
    rotation.row(1) = back.cross(right).normalized();
    rotation.row(2) = back.normalized();
    return rotation;
}

class ScriptReader {
public:
    explicit ScriptReader(const ScriptFrame& start) : frame_(start), unmoved_(start.database) {}

    ViewScript read(std::string_view text) {
        const std::vector<Statement> statements = statements_of(text);
        if (statements.empty()) throw Error("it is empty");
        for (const Statement& statement : statements) {
            line_ = statement.line;
            try {
                if (parse_number(statement.words.front()))
                    read_bare_views(statement.words);
                else
                    run(statement.words.front(), Words(statement.words).subspan(1));
            } catch (const Error& error) {
                throw Error(fmt::format("line {}: {:.40}: {}", line_, statement.words.front(),
                                        error.what()));
            }
        }
        if (started_on_) throw Error(fmt::format("line {}: start has no end", *started_on_));
        if (script_.frames.empty()) end_frame();
        return std::move(script_);
    }

private:
    void run(const std::string& command, Words words) {
        if (command == "start") {
            start_frame(words);
        } else if (command == "end") {
            end_frame();
        } else if (command == "clean") {
            frame_.database = unmoved_;
        } else if (command == "anim") {
            animate(words);
        } else if (command == "set") {
            set_render_variables(frame_.settings, words);
        } else if (command == "opt") {
            for (const std::string& word : apply_render_flags(frame_.settings, words))
                warn(fmt::format("opt {} is passed over", word));
        } else if (command == "tree" || command == "prep" || command == "multiview") {
            warn(command + " is passed over");
        } else {
            aim(command, words);
        }
    }

    void aim(const std::string& command, Words words) {
        if (command == "viewsize") {
            frame_.size = numbers_of(words, 1)[0];
            if (*frame_.size < 1e-6) throw Error("it must be at least 1e-6");
        } else if (command == "eye_pt") {
            frame_.eye = Vec3(numbers_of(words, 3).data());
        } else if (command == "viewrot") {
            const Mat3 rows = matrix_of(words).topLeftCorner<3, 3>();
            frame_.view_from_world = squared_up(rows.row(1), rows.row(2));
        } else if (command == "orientation") {
            const Eigen::Quaterniond turn(numbers_of(words, 4).data());
            if (!std::isnormal(turn.norm())) throw Error("the quaternion is not a rotation");
            // It turns the view into the world.
            frame_.view_from_world = turn.normalized().conjugate().toRotationMatrix();
        } else if (command == "lookat_pt") {
            look_at(words);
        } else if (command == "ae") {
            const std::vector<double> angles = numbers_of(words, 2);
            frame_.settings.azimuth = angles[0];
            frame_.settings.elevation = angles[1];
            frame_.view_from_world.reset();
            frame_.eye.reset();
        } else {
            throw Error("there is no such command");
        }
    }

    void look_at(Words words) {
        // A fourth word may follow, which picks one of two ways up for a view along Z.
        const Vec3 target(numbers_of(words.size() == 4 ? words.first(3) : words, 3).data());
        if (!frame_.eye) throw Error("eye_pt must come before it");
        const Vec3 back = *frame_.eye - target;
        const bool upright = back.head<2>().norm() <= 1e-12 * back.norm();
        frame_.view_from_world = squared_up(upright ? Vec3::UnitY() : Vec3::UnitZ(), back);
    }

    /// The oldest form: a size, an eye and a matrix for each frame, with no words.
    void read_bare_views(Words words) {
        constexpr std::size_t each = 1 + 3 + 16;
        if (words.size() % each != 0) throw Error("a view without commands takes 20 numbers");
        for (; !words.empty(); words = words.subspan(each)) {
            aim("viewsize", words.first(1));
            aim("eye_pt", words.subspan(1, 3));
            aim("viewrot", words.subspan(4, 16));
            end_frame();
        }
    }

    void start_frame(Words words) {
        const double number = numbers_of(words, 1)[0];
        if (number < 0 || number > last_frame_number || number != std::floor(number))
            throw Error(fmt::format("it takes a whole number from 0 to {}", last_frame_number));
        if (started_on_) throw Error(fmt::format("the start on line {} has no end", *started_on_));
        frame_.number = static_cast<int>(number);
        started_on_ = line_;
    }

    void end_frame() {
        if (!script_.frames.empty() && frame_.number <= script_.frames.back().number)
            throw Error(fmt::format("frame {} comes after frame {}, but their numbers must rise",
                                    frame_.number, script_.frames.back().number));
        script_.frames.push_back(frame_);
        ++frame_.number;
        started_on_.reset();
    }

    void animate(Words words) {
        if (words.size() < 3) throw Error("it takes a path, \"matrix\", a way and 16 numbers");
        const std::string& way = words[2];
        if (words[1] != "matrix" || (way != "lmul" && way != "rmul" && way != "rarc"))
            return warn(fmt::format("anim {} {} is passed over; only matrix lmul, rmul and rarc "
                                    "are followed",
                                    words[1], way));
        const Mat4 change = matrix_of(words.subspan(3));
        const ResolvedPath path = resolve_path(frame_.database, words[0]);
        const ObjectPtr& parent = path.objects[path.arcs.empty() ? 0 : path.arcs.size() - 1];
        if (!parent->combination()) throw Error(words[0] + " is in no combination");

        std::vector<Member> members = parent->combination()->members.to_vector();
        // An object with nothing above it moves as a whole.
        if (path.arcs.empty()) {
            for (Member& member : members) member = {member.name, change * member.matrix()};
        } else {
            Member& member = members[path.arcs.back()];
            member = {member.name, way == "lmul"   ? Mat4(change * member.matrix())
                                   : way == "rmul" ? Mat4(member.matrix() * change)
                                                   : change};
        }
        frame_.database.put(parent->with_body(
            Body::of(Combination{std::move(members), parent->combination()->tokens})));
    }

    void warn(const std::string& message) {
        // An animation would repeat it for each frame.
        const auto says_it = [&](const std::string& said) { return said.ends_with(message); };
        if (std::ranges::none_of(script_.warnings, says_it))
            script_.warnings.push_back(fmt::format("line {}: {}", line_, message));
    }

    ScriptFrame frame_;
    Database unmoved_;
    ViewScript script_;
    int line_ = 0;
    std::optional<int> started_on_;
};

} // namespace

Viewpoint ScriptFrame::viewpoint(const Bounds& model) const {
    Viewpoint view = settings.framing(model);
    view.view_from_world = view_from_world.value_or(view.view_from_world);
    view.size = size.value_or(view.size);
    view.eye = eye.value_or(framed_box(model).centre() +
                            view.back() * view.size * settings.eye_distance / 2);
    return view;
}

ViewScript parse_view_script(std::string_view text, const ScriptFrame& start) {
    return ScriptReader(start).read(text);
}

} // namespace mortise
