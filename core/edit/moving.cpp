#include "mortise/edit/moving.h"

#include "mortise/edit/members.h"
#include "mortise/edit/objects.h"
#include "mortise/math/error.h"
#include "mortise/math/text.h"
#include "mortise/model/hierarchy.h"
#include "mortise/model/placement.h"

#include <fmt/core.h>

#include <map>
#include <unordered_map>
#include <unordered_set>

namespace mortise {
namespace {

/// Beyond this many copies, pushing a tree whose instances multiply is surely a mistake.
constexpr std::size_t copy_limit = 1'000'000;

Vec3 unit_vector(const Vec3& vector) {
    if (!std::isnormal(vector.stableNorm())) throw Error("the direction has no length");
    return vector.stableNormalized();
}

Mat4 linear(const Mat3& part) {
    Mat4 matrix = Mat4::Identity();
    matrix.topLeftCorner<3, 3>() = part;
    return matrix;
}

bool is_geometry(const ObjectPtr& object) {
    return object && object->body().code.family == geometry_family;
}

/// The different matrices under which an object is reached.
class Uses {
public:
    struct Use {
        Mat4 matrix;
        std::string name = {}; ///< of the object that will stand for it
    };

    /// The index of the use with this matrix, but for rounding; it is added if there is none.
    std::size_t index_of(const Mat4& matrix) {
        constexpr double rounding = 1e-12;
        const double slack = rounding * matrix.cwiseAbs().sum();
        // Sorting by one number that depends on all elements finds the few to compare.
        const double key = Eigen::Vector4d(0.83, 0.37, 0.59, 0.71)
                               .dot(matrix * Eigen::Vector4d(0.31, 0.47, 0.67, 0.97));
        for (auto near = by_key_.lower_bound(key - 16 * slack);
             near != by_key_.end() && near->first <= key + 16 * slack; ++near)
            if ((all[near->second].matrix - matrix).isZero(slack)) return near->second;
        by_key_.emplace(key, all.size());
        all.push_back({matrix});
        return all.size() - 1;
    }

    std::vector<Use> all;

private:
    std::multimap<double, std::size_t> by_key_;
};

class Pusher {
public:
    Pusher(Database& database, std::span<const std::string> roots)
        : database_(database), objects_(parents_first(database, roots)) {
        for (const ObjectPtr& object : objects_) uses_[object->name()];
        for (const std::string& root : roots) uses_[root].index_of(Mat4::Identity());
        std::size_t copies = 0;
        for (const ObjectPtr& object : objects_) {
            if (!object->combination()) continue;
            for (const Uses::Use& use : uses_[object->name()].all)
                for (const Member& member : object->combination()->members) {
                    const auto below = uses_.find(member.name);
                    if (below == uses_.end()) continue;
                    const Mat4 matrix = use.matrix * member.matrix();
                    if (!matrix.allFinite())
                        throw Error(fmt::format("{}: {}", member.name, matrix_problem(matrix)));
                    const std::size_t known = below->second.all.size();
                    if (below->second.index_of(matrix) == known && known > 0 &&
                        ++copies > copy_limit)
                        throw Error(
                            fmt::format("it needs more copies than the limit of {}", copy_limit));
                }
        }
    }

    void keep_all_names() {
        for (const ObjectPtr& object : objects_) {
            std::vector<Uses::Use>& uses = uses_[object->name()].all;
            if (uses.size() > 1 && !object->combination())
                throw Error(
                    fmt::format("{} is used under different matrices; xpush makes a copy for each",
                                object->name()));
            for (Uses::Use& use : uses) use.name = object->name();
        }
    }

    /// `own` are the objects that nothing outside the tree needs, and that may thus be changed.
    void name_copies(const std::unordered_set<std::string>& own) {
        for (const ObjectPtr& object : objects_) {
            Uses& uses = uses_[object->name()];
            auto original = std::ranges::find(uses.all, Mat4::Identity(), &Uses::Use::matrix);
            if (original == uses.all.end() && own.contains(object->name())) --original;
            if (original != uses.all.end()) original->name = object->name();
            const std::size_t digits = std::to_string(uses.all.size()).size() + 1;
            std::size_t number = 0;
            for (Uses::Use& use : uses.all)
                while (use.name.empty()) {
                    std::string name = fmt::format("{}_{:0{}}", object->name(), ++number, digits);
                    if (!database_.contains(name)) use.name = std::move(name);
                }
        }
    }

    /// The objects that only copies now stand for within the tree.
    std::vector<std::string> replaced() const {
        std::vector<std::string> names;
        for (const auto& [name, uses] : uses_)
            if (std::ranges::count(uses.all, name, &Uses::Use::name) == 0) names.push_back(name);
        return names;
    }

    void push(const Tolerance& tolerance) {
        for (const ObjectPtr& object : objects_)
            for (const Uses::Use& use : uses_[object->name()].all) {
                const ObjectPtr result = object->combination()
                                             ? pushed_combination(object, use.matrix)
                                             : pushed_primitive(object, use.matrix, tolerance);
                database_.put(use.name == object->name() ? result : result->with_name(use.name));
            }
    }

private:
    ObjectPtr pushed_combination(const ObjectPtr& object, const Mat4& matrix) {
        const ObjectPtr result = with_arcs(*object, [&](Member& member) {
            const Mat4 total = matrix * member.matrix();
            // A missing member has nowhere to take its matrix, and may turn up later.
            const auto below = uses_.find(member.name);
            member = below == uses_.end()
                         ? Member(member.name, total)
                         : Member(below->second.all[below->second.index_of(total)].name);
        });
        return *result->combination() == *object->combination() ? object : result;
    }

    ObjectPtr pushed_primitive(const ObjectPtr& object, const Mat4& matrix,
                               const Tolerance& tolerance) const {
        if (matrix == Mat4::Identity()) return object;
        if (const std::string_view problem = matrix_problem(matrix); !problem.empty())
            throw Error(fmt::format("{}: {}", object->name(), problem));
        ObjectPtr result = moved(object, matrix);
        if (object->primitive()->problem(tolerance).empty())
            require_possible(database_, object->name(), result->primitive(), tolerance);
        return result;
    }

    Database& database_;
    std::vector<ObjectPtr> objects_;
    std::unordered_map<std::string, Uses> uses_;
};

/// Hands out free names by counting up the first number in a name.
class Numberer {
public:
    Numberer(const Database& database, int increment)
        : database_(database), increment_(increment) {}

    void reserve(std::string name) { reserved_.insert(std::move(name)); }

    std::string next_after(const Object& object) {
        constexpr std::string_view digits = "0123456789";
        constexpr std::size_t most_digits = 12;
        const std::string& name = object.name();
        const std::size_t start = std::min(name.find_first_of(digits), name.size());
        const std::size_t end =
            std::min({name.find_first_not_of(digits, start), start + most_digits, name.size()});
        const bool is_group = object.combination() && !object.is_region();
        const int step = is_group ? 1 : increment_;
        const std::string prefix = name.substr(0, start);
        const std::string suffix = name.substr(end);

        // Each number that is found taken remembers where the search ended, so that a thousand
        // numbered parts do not each walk past all the others.
        std::unordered_map<std::int64_t, std::int64_t>& skips = skips_[{prefix, suffix, step}];
        std::vector<std::int64_t> passed;
        std::string free;
        std::int64_t number =
            parse_integer(name.substr(start, end - start)).value_or(is_group ? 1 : 0) + step;
        while (free.empty()) {
            passed.push_back(number);
            if (const auto skip = skips.find(number); skip != skips.end()) {
                number = skip->second;
                continue;
            }
            std::string candidate = fmt::format("{}{}{}", prefix, number, suffix);
            if (!database_.contains(candidate) && reserved_.insert(candidate).second)
                free = std::move(candidate);
            number += step;
        }
        for (const std::int64_t taken : passed) skips[taken] = number;
        return free;
    }

private:
    const Database& database_;
    int increment_;
    std::unordered_set<std::string> reserved_;
    std::map<std::tuple<std::string, std::string, int>,
             std::unordered_map<std::int64_t, std::int64_t>>
        skips_;
};

} // namespace

Mat4 translation(const Vec3& offset) {
    Mat4 matrix = Mat4::Identity();
    matrix.topRightCorner<3, 1>() = offset;
    return matrix;
}

Mat4 rotation(const Vec3& axis, double degrees) {
    const Vec3 along = unit_vector(axis);
    const double turns = degrees / 360;
    const Vec2 circle = unit_circle(turns - std::floor(turns));
    const Mat3 fixed = along * along.transpose();
    const Mat3 across = Mat3::Identity().colwise().cross(-along);
    return linear(fixed + circle.x() * (Mat3::Identity() - fixed) + circle.y() * across +
                  Mat3::Zero());
}

Mat4 rotation(const Vec3& degrees) {
    return rotation(Vec3::UnitX(), degrees.x()) * rotation(Vec3::UnitY(), degrees.y()) *
           rotation(Vec3::UnitZ(), degrees.z());
}

Mat4 scaling(double factor) {
    if (!(factor > 0) || !std::isnormal(1 / factor)) throw Error("a scale must be more than zero");
    return Eigen::Vector4d(1, 1, 1, 1 / factor).asDiagonal();
}

Mat4 reflection(const Vec3& normal) {
    const Vec3 along = unit_vector(normal);
    return linear(Mat3::Identity() - 2 * along * along.transpose());
}

Mat4 about(const Vec3& point, const Mat4& motion) {
    return translation(point) * motion * translation(-point);
}

Member moved(const Member& arc, const Mat4& motion) {
    const Mat4 matrix = motion * arc.matrix();
    if (!matrix.allFinite() && arc.matrix().allFinite()) throw Error("the numbers are too large");
    return {arc.name, matrix};
}

ObjectPtr moved(const ObjectPtr& object, const Mat4& motion) {
    if (!motion.allFinite()) throw Error("the numbers are too large");
    if (object->primitive())
        return object->with_body(Body::of(object->primitive()->transformed(motion)));
    if (!object->combination())
        throw Error(
            fmt::format("{} cannot be moved: {}", object->name(), object->why_not_drawable()));
    return with_arcs(*object, [&](Member& arc) { arc = moved(arc, motion); });
}

std::vector<ObjectPtr> parents_first(const Database& database, std::span<const std::string> roots) {
    std::vector<ObjectPtr> finished;
    std::unordered_map<const Object*, bool> is_open;
    std::vector<std::pair<ObjectPtr, std::size_t>> path;
    const auto enter = [&](const ObjectPtr& object) {
        const auto [entry, is_new] = is_open.try_emplace(object.get(), true);
        if (is_new)
            path.emplace_back(object, 0);
        else if (entry->second)
            require_no_cycle(database, object->name(), references(*object));
    };
    for (const std::string& root : roots)
        for (enter(database.at(root)); !path.empty();) {
            const Combination* combination = path.back().first->combination();
            std::size_t& next = path.back().second;
            if (combination && next < combination->members.size()) {
                const ObjectPtr member = database.find(combination->members[next++].name);
                if (is_geometry(member)) enter(member);
            } else {
                is_open[path.back().first.get()] = false;
                finished.push_back(std::move(path.back().first));
                path.pop_back();
            }
        }
    return {finished.rbegin(), finished.rend()};
}

void push_matrices(Database& database, std::span<const std::string> roots,
                   const Tolerance& tolerance) {
    Pusher pusher(database, roots);
    pusher.keep_all_names();
    pusher.push(tolerance);
}

void push_matrices_with_copies(Database& database, const std::string& root,
                               const Tolerance& tolerance) {
    // Those who use the root get the same geometry from it afterwards, so they are no outsiders.
    Database others = database;
    for (const ObjectPtr& user : users_of(database, root))
        others.put(with_references(
            user, [&](const std::string& name) { return name == root ? "" : name; }));
    const std::vector<std::string> own = used_only_within(others, {&root, 1});

    Pusher pusher(database, {&root, 1});
    pusher.name_copies({own.begin(), own.end()});
    pusher.push(tolerance);
    // What was needed outside only by way of a shared combination may have lost its last user.
    for (const std::string& name : used_only_within(database, pusher.replaced()))
        database.erase(name);
}

std::vector<std::string> clone_tree(Database& database, const std::string& root,
                                    std::span<const Mat4> motions, int increment,
                                    const Tolerance& tolerance) {
    if (increment <= 0) throw Error("the increment must be more than zero");
    const std::vector<ObjectPtr> objects = parents_first(database, {&root, 1});
    if (objects.size() * motions.size() > copy_limit)
        throw Error(fmt::format("it needs more copies than the limit of {}", copy_limit));
    // A missing member's name must not come to mean a copy.
    Numberer numberer(database, increment);
    for (const ObjectPtr& object : objects)
        for (std::string& name : references(*object))
            if (!database.contains(name)) numberer.reserve(std::move(name));

    std::vector<std::string> roots;
    for (const Mat4& motion : motions) {
        std::unordered_map<std::string, std::string> names;
        // Backwards is in the order of the members.
        for (std::size_t index = objects.size(); index-- > 0;)
            names[objects[index]->name()] = numberer.next_after(*objects[index]);
        const Mat4 back = motion.inverse();
        const auto follow = [&](Member& arc) {
            // The member has been moved itself, so its arc must work in the moved frame.
            if (const auto copy = names.find(arc.name); copy != names.end())
                arc = arc.stored_matrix ? Member(copy->second, motion * arc.matrix() * back)
                                        : Member(copy->second);
        };
        for (const ObjectPtr& object : objects) {
            const ObjectPtr copy = object->combination()        ? with_arcs(*object, follow)
                                   : motion == Mat4::Identity() ? object
                                                                : moved(object, motion);
            if (copy->primitive() && object->primitive()->problem(tolerance).empty())
                require_possible(database, object->name(), copy->primitive(), tolerance);
            database.put(copy->with_name(names[object->name()]));
        }
        roots.push_back(names[root]);
    }
    return roots;
}

} // namespace mortise
