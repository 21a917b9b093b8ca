#pragma once

#include "math/error_of.h"
#include "mortise/math/error.h"
#include "mortise/primitives/codec.h"

#include <gmock/gmock.h>

#include <map>
#include <numbers>
#include <random>

namespace mortise {

inline constexpr double pi = std::numbers::pi;

/// From what follows the name in `put`.
PrimitivePtr put(std::string_view text);

/// From what follows the name in `in`.
PrimitivePtr in(std::string_view text, double mm_per_unit = 1);

/// For any shape but a polytope. Fails the test if the primitive has a problem.
Mesh mesh_of(const Primitive& primitive, const Tolerance& tolerance = {});

/// Checks that the mesh is closed, in its bounds and well numbered, and returns its volume.
double checked_volume(const Primitive& primitive, const Tolerance& tolerance = {});

/// A rotation and a shift, with a scale in its last element, and every other time a mirror.
Mat4 random_placement(std::mt19937& random);

/// One or more of every type, with numbers that use all their digits.
std::vector<PrimitivePtr> sample_primitives();

class Shelf : public Resolver {
public:
    std::map<std::string, PrimitivePtr, std::less<>> primitives;
    std::string data;

    PrimitivePtr primitive(std::string_view name) const override;
    std::string object_data(std::string_view /*name*/) const override { return data; }
    std::string file_data(std::string_view /*name*/, std::size_t size) const override {
        return data.substr(0, size);
    }
};

} // namespace mortise
