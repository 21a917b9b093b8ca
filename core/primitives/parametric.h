#pragma once

#include "mortise/primitives/faceting.h"
#include "mortise/primitives/primitive.h"

#include <tuple>

namespace mortise {

/// Vectors and radii shorter than this, in mm, count as zero.
inline constexpr double zero_length = 1e-8;

/// Whether the vectors are as nearly perpendicular as files from single-precision days have them.
inline bool nearly_perpendicular(const Vec3& a, const Vec3& b) {
    return std::abs(a.dot(b)) <= 0.001 * a.norm() * b.norm();
}

/// The true image, which mapping the normal like a direction gives only if angles are kept.
Plane transform_plane(const Mat4& matrix, const Plane& plane);

/// Each value changed as its parameter's kind asks.
Values transform_values(const PrimitiveType& type, Values values, const Mat4& matrix);

/// The complaint about a value that is too large to calculate with, if there is one.
std::string range_problem(const PrimitiveType& type, const Values& values);

/// For a type with a `put` syntax of its own. They throw an Error that quotes the text.
Index require_index(std::string_view text);
std::vector<Index> require_indices(std::string_view list);
std::string format_indices(std::span<const Index> indices);

// How members turn into values and back. A module may add overloads for a type of its own.
void store(Value& value, double member);
void store(Value& value, Index member);
void store(Value& value, const Vec2& member);
void store(Value& value, const Vec3& member);
void store(Value& value, const Plane& member);
void store(Value& value, const Mat4& member);
void store(Value& value, const Triangle& member);
void store(Value& value, const std::string& member);
template <class Item> void store(Value& value, const std::vector<Item>& list) {
    for (const Item& item : list) store(value, item);
}

/// Each takes its numbers off the front.
void take(std::span<const double>& numbers, double& member);
void take(std::span<const double>& numbers, Index& member);
void take(std::span<const double>& numbers, Vec2& member);
void take(std::span<const double>& numbers, Vec3& member);
void take(std::span<const double>& numbers, Plane& member);
void take(std::span<const double>& numbers, Mat4& member);
void take(std::span<const double>& numbers, Triangle& member);
template <class Item> void take(std::span<const double>& numbers, std::vector<Item>& list) {
    list.clear();
    while (!numbers.empty()) take(numbers, list.emplace_back());
}

template <class Member> void load(const Value& value, Member& member) {
    std::span<const double> numbers = value.numbers;
    take(numbers, member);
}
inline void load(const Value& value, std::string& member) {
    member = value.text;
}

/// The part of a primitive that follows from its parameters. `Self` has a default constructor,
/// a static `descriptor`, and a static `members(self)` that ties a member to each parameter.
template <class Self> class Parametric : public Primitive {
public:
    const PrimitiveType& type() const final { return *type_; }

    Values values() const final {
        return std::apply(
            [](const auto&... member) {
                Values values(sizeof...(member));
                std::size_t i = 0;
                (store(values[i++], member), ...);
                return values;
            },
            Self::members(self()));
    }

    std::string problem(const Tolerance& tolerance) const final {
        const std::string range = range_problem(type(), values());
        return range.empty() ? flaw(tolerance) : range;
    }

    PrimitivePtr transformed(const Mat4& matrix) const override { return moved_copy(matrix); }

    static PrimitivePtr construct(const PrimitiveType& type, const Values& values) {
        auto made = std::make_shared<Self>();
        made->type_ = &type;
        made->assign(values);
        return made;
    }

protected:
    /// problem(), for numbers that are known not to overflow.
    virtual std::string flaw(const Tolerance& tolerance) const = 0;

    std::shared_ptr<Self> moved_copy(const Mat4& matrix) const {
        auto copy = std::make_shared<Self>(self());
        copy->assign(transform_values(type(), values(), matrix));
        return copy;
    }

private:
    friend Self;
    Parametric() = default;

    const Self& self() const { return static_cast<const Self&>(*this); }

    void assign(const Values& values) {
        std::apply(
            [&](auto&... member) {
                std::size_t i = 0;
                (load(values[i++], member), ...);
            },
            Self::members(static_cast<Self&>(*this)));
    }

    /// Not always Self::descriptor: files have two names for some types.
    const PrimitiveType* type_ = &Self::descriptor;
};

} // namespace mortise
