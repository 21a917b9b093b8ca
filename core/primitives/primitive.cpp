#include "mortise/primitives/primitive.h"

#include "mortise/math/error.h"
#include "mortise/math/text.h"
#include "mortise/math/transform.h"
#include "mortise/primitives/parametric.h"

#include <fmt/core.h>

namespace mortise {
namespace {

/// Keeps the length, so that a unit vector stays one.
Vec3 transform_direction(const Mat4& matrix, const Vec3& direction) {
    const Vec3 moved = transform_vector(matrix, direction);
    const double length = moved.norm();
    return length > 0 ? Vec3(moved * (direction.norm() / length)) : moved;
}

template <class Item, class Change> void change_each(Value& value, const Change& change) {
    Value changed;
    changed.numbers.reserve(value.numbers.size());
    for (std::span<const double> rest = value.numbers; !rest.empty();) {
        Item item;
        take(rest, item);
        store(changed, Item(change(item)));
    }
    value = std::move(changed);
}

} // namespace

std::size_t width_of(ParameterKind kind) {
    using enum ParameterKind;
    switch (kind) {
    case point:
    case vector:
    case direction:
    case triple:
    case triangle:
        return 3;
    case plane:
        return 4;
    case matrix:
        return 16;
    case uv:
        return 2;
    case object:
    case text:
        return 0;
    default:
        return 1;
    }
}

Resolver::~Resolver() = default;
Primitive::~Primitive() = default;

Vec3 Primitive::keypoint() const {
    const Values all = values();
    for (std::size_t i = 0; i < all.size(); ++i) {
        if (all[i].numbers.empty()) continue;
        const double* const numbers = all[i].numbers.data();
        const ParameterKind kind = type().parameters[i].kind;
        if (kind == ParameterKind::point) return Vec3(numbers);
        if (kind == ParameterKind::matrix)
            return transform_point(Mat4(numbers).transpose(), Vec3::Zero());
    }
    return Vec3::Zero();
}

PrimitivePtr Primitive::resolved(const Resolver& /*resolver*/) const {
    return nullptr;
}

Shape Primitive::watched_shape(const Tolerance& tolerance, const Progress& /*progress*/) const {
    return shape(tolerance);
}

Hash Primitive::hash() const {
    Hasher hasher;
    hasher.add(type().name);
    for (Value& value : values()) {
        // Adding zero makes -0 into 0.
        for (double& number : value.numbers) number += 0.0;
        hasher.add(value.numbers.size()).add(value.text);
        if (!value.numbers.empty())
            hasher.add_bytes(value.numbers.data(), value.numbers.size() * sizeof(double));
    }
    return hasher.digest();
}

Plane transform_plane(const Mat4& matrix, const Plane& plane) {
    if (plane.normal.isZero(0)) return plane;
    const Mat3 linear = matrix.topLeftCorner<3, 3>() / matrix(3, 3);
    const Vec3 normal = (linear.inverse().transpose() * plane.normal).normalized();
    const Vec3 point = plane.normal * (plane.offset / plane.normal.squaredNorm());
    return {normal, normal.dot(transform_point(matrix, point))};
}

std::string range_problem(const PrimitiveType& type, const Values& values) {
    for (std::size_t i = 0; i < values.size(); ++i)
        for (const double number : values[i].numbers)
            if (!(std::abs(number) <= 1e30))
                return std::string(type.parameters[i].key) + " is beyond 1e30";
    return {};
}

Values transform_values(const PrimitiveType& type, Values values, const Mat4& matrix) {
    for (std::size_t i = 0; i < values.size(); ++i) {
        Value& value = values[i];
        switch (type.parameters[i].kind) {
        case ParameterKind::point:
            change_each<Vec3>(value, [&](const Vec3& p) { return transform_point(matrix, p); });
            break;
        case ParameterKind::vector:
            change_each<Vec3>(value, [&](const Vec3& v) { return transform_vector(matrix, v); });
            break;
        case ParameterKind::direction:
            change_each<Vec3>(value, [&](const Vec3& v) { return transform_direction(matrix, v); });
            break;
        case ParameterKind::plane:
            change_each<Plane>(value, [&](const Plane& p) { return transform_plane(matrix, p); });
            break;
        case ParameterKind::matrix:
            change_each<Mat4>(value, [&](const Mat4& m) { return Mat4(matrix * m); });
            break;
        case ParameterKind::length:
            for (double& length : value.numbers) length /= std::abs(matrix(3, 3));
            break;
        default:
            break;
        }
    }
    return values;
}

Index require_index(std::string_view text) {
    const auto index = parse_integer(text);
    if (!index || *index < 0 || *index > no_index)
        throw Error(fmt::format("\"{}\" is not a count or an index", text.substr(0, 40)));
    return static_cast<Index>(*index);
}

std::vector<Index> require_indices(std::string_view list) {
    std::vector<Index> indices;
    for (const std::string& word : split_list(list)) indices.push_back(require_index(word));
    return indices;
}

std::string format_indices(std::span<const Index> indices) {
    return format_numbers(std::vector<double>(indices.begin(), indices.end()));
}

void store(Value& value, double member) {
    value.numbers.push_back(member);
}

void store(Value& value, Index member) {
    value.numbers.push_back(member);
}

void store(Value& value, const Vec2& member) {
    value.numbers.insert(value.numbers.end(), member.data(), member.data() + 2);
}

void store(Value& value, const Vec3& member) {
    value.numbers.insert(value.numbers.end(), member.data(), member.data() + 3);
}

void store(Value& value, const Plane& member) {
    store(value, member.normal);
    store(value, member.offset);
}

void store(Value& value, const Mat4& member) {
    for (int i = 0; i < 16; ++i) store(value, member(i / 4, i % 4));
}

void store(Value& value, const Triangle& member) {
    for (const Index corner : member) store(value, corner);
}

void store(Value& value, const std::string& member) {
    value.text = member;
}

void take(std::span<const double>& numbers, double& member) {
    member = numbers.front();
    numbers = numbers.subspan(1);
}

void take(std::span<const double>& numbers, Index& member) {
    member = static_cast<Index>(numbers.front());
    numbers = numbers.subspan(1);
}

void take(std::span<const double>& numbers, Vec2& member) {
    for (double& part : member) take(numbers, part);
}

void take(std::span<const double>& numbers, Vec3& member) {
    for (double& part : member) take(numbers, part);
}

void take(std::span<const double>& numbers, Plane& member) {
    take(numbers, member.normal);
    take(numbers, member.offset);
}

void take(std::span<const double>& numbers, Mat4& member) {
    for (int i = 0; i < 16; ++i) take(numbers, member(i / 4, i % 4));
}

void take(std::span<const double>& numbers, Triangle& member) {
    for (Index& corner : member) take(numbers, corner);
}

} // namespace mortise
