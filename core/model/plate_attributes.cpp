#include "mortise/model/plate_attributes.h"

#include "mortise/math/text.h"
#include "mortise/primitives/brep.h"

namespace mortise {
namespace {

constexpr std::string_view thickness_key = "_plate_mode_thickness";
constexpr std::string_view no_cosine_key = "_plate_mode_nocos";

PlateMode plate_mode_of(const Attributes& attributes) {
    const std::string* const thickness = attributes.find(thickness_key);
    const std::string* const no_cosine = attributes.find(no_cosine_key);
    return {thickness ? std::max(parse_number(*thickness).value_or(0), 0.0) : 0,
            !no_cosine || !parse_flag(*no_cosine)};
}

} // namespace

void store_plate_mode(const PrimitivePtr& primitive, Attributes& attributes) {
    const auto* const brep = dynamic_cast<const BrepSolid*>(primitive.get());
    if (!brep) return;
    const PlateMode stored = plate_mode_of(attributes);
    const auto [thickness, cosine] = brep->plate();
    if (thickness != stored.thickness) attributes.set(thickness_key, format_number(thickness));
    if (cosine && !stored.cosine) attributes.erase(no_cosine_key);
    if (!cosine && stored.cosine) attributes.set(no_cosine_key, "1");
}

PrimitivePtr with_plate_mode(const PrimitivePtr& primitive, const Attributes& attributes) {
    const auto* const brep = dynamic_cast<const BrepSolid*>(primitive.get());
    if (!brep || brep->plate() == plate_mode_of(attributes)) return primitive;
    return brep->with_plate(plate_mode_of(attributes));
}

bool has_plate_mode(const Attributes& attributes) {
    return attributes.find(thickness_key) || attributes.find(no_cosine_key);
}

} // namespace mortise
