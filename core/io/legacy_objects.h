#pragma once

// What the records of version 4 mean, however they were spelled. Solids are turned into version 5
// bodies, so that one reader makes every primitive and a type that it lacks is still kept.

#include "mortise/io/collector.h"
#include "mortise/math/bytes.h"

#include <array>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace mortise::legacy {

inline constexpr std::size_t record_size = 128;
inline constexpr int torus_type = 16;

using SolidValues = std::array<double, 24>;

/// The most corners that one face of a polysolid has.
inline constexpr std::size_t polygon_corners = 5;
using Polygon = std::vector<Vec3>;

struct CombinationHead {
    char flag = 0;
    Properties properties; ///< `region` is ignored, and `shader` is only the name
    std::string shader_parameters;
};

void set_identity(Collector& collector, int unit_code, std::string title);

/// A shader as version 5 has it, from its name and `key=value` parameters.
std::string shader_list(std::string_view name, std::string_view parameters);

/// Throws Error unless it is `u`, `-` or `+`.
Token member_operator(char letter);
ObjectPtr combination(std::string name, CombinationHead head,
                      std::span<const ListedMember> members);

/// The object of a type, named as in `put`, whose version 5 body this is.
ObjectPtr from_body(std::string name, std::string_view type, ByteWriter body);

ObjectPtr solid(std::string name, int type, SolidValues values);
ObjectPtr cline(std::string name, const Vec3& base, const Vec3& height, double radius,
                double thickness);
/// All points but the first are relative to the first.
ObjectPtr ars(std::string name, std::size_t curves, std::span<const Vec3> points);
ObjectPtr polysolid(std::string name, std::span<const Polygon> polygons);
ObjectPtr string_solid(std::string name, std::string_view type, std::string_view text);

/// Keeps the records of a type that version 5 cannot take over, as an array of bytes.
ObjectPtr obsolete(std::string name, std::string_view what, std::string_view records);

} // namespace mortise::legacy
