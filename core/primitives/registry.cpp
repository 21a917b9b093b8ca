#include "mortise/primitives/registry.h"

#include "mortise/primitives/ars.h"
#include "mortise/primitives/bot.h"
#include "mortise/primitives/brep.h"
#include "mortise/primitives/conics.h"
#include "mortise/primitives/ellipsoid.h"
#include "mortise/primitives/grids.h"
#include "mortise/primitives/metaball.h"
#include "mortise/primitives/nmg_solid.h"
#include "mortise/primitives/pipe.h"
#include "mortise/primitives/polyhedra.h"
#include "mortise/primitives/rods.h"
#include "mortise/primitives/rounded.h"
#include "mortise/primitives/sketch.h"
#include "mortise/primitives/sweeps.h"
#include "mortise/primitives/tgc.h"
#include "mortise/primitives/torus.h"

#include <algorithm>
#include <array>

namespace mortise {
namespace {

// clang-format off
constexpr std::array types{
    &Arb8::descriptor,
    &Arbn::descriptor,
    &HalfSpace::descriptor,
    &Ellipsoid::descriptor,
    &Ellipsoid::sphere_descriptor,
    &Tgc::descriptor,
    &Tgc::cylinder_descriptor,
    &Torus::descriptor,
    &EllipticalTorus::descriptor,
    &Pipe::descriptor,
    &ParabolicCylinder::descriptor,
    &HyperbolicCylinder::descriptor,
    &Paraboloid::descriptor,
    &Hyperboloid::descriptor,
    &Hourglass::descriptor,
    &Particle::descriptor,
    &Cline::descriptor,
    &Grip::descriptor,
    &Superellipsoid::descriptor,
    &Heart::descriptor,
    &Metaball::descriptor,
    &Bot::descriptor,
    &BrepSolid::descriptor,
    &Ars::descriptor,
    &NmgSolid::descriptor,
    &Sketch::descriptor,
    &Extrusion::descriptor,
    &Revolution::descriptor,
    &ExtrudedBitmap::descriptor,
    &Voxels::descriptor,
    &Terrain::descriptor,
};
// clang-format on

template <class Key> const PrimitiveType* find_by(Key PrimitiveType::* member, const Key& key) {
    const auto found = std::ranges::find(types, key, member);
    return found == types.end() ? nullptr : *found;
}

} // namespace

std::span<const PrimitiveType* const> primitive_types() {
    return types;
}

const PrimitiveType* find_primitive_type(std::string_view name) {
    return find_by(&PrimitiveType::name, name);
}

const PrimitiveType* find_primitive_type(int minor_type) {
    return find_by(&PrimitiveType::minor_type, minor_type);
}

} // namespace mortise
