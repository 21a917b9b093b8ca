#include "mortise/model/object.h"

#include "mortise/model/plate_attributes.h"

#include <fmt/core.h>

#include <array>

namespace mortise {
namespace {

// By minor type.
constexpr std::array<std::string_view, 47> geometry_names{
    "",        "tor",     "tgc",    "ell",      "arb8",     "ars",    "half",    "rec",
    "poly",    "bspline", "sph",    "nmg",      "ebm",      "vol",    "arbn",    "pipe",
    "part",    "rpc",     "rhc",    "epa",      "ehy",      "eto",    "grip",    "joint",
    "hf",      "dsp",     "sketch", "extrude",  "submodel", "cline",  "bot",     "comb",
    "",        "",        "",       "superell", "metaball", "brep",   "hyp",     "constraint",
    "revolve", "pnts",    "annot",  "hrt",      "datum",    "script", "material"};

} // namespace

std::optional<TypeCode> geometry_code(std::string_view type_name) {
    const auto found = std::ranges::find(geometry_names, type_name);
    if (type_name.empty() || found == geometry_names.end()) return std::nullopt;
    return TypeCode{geometry_family, std::uint8_t(found - geometry_names.begin())};
}

SharedBytes SharedBytes::of(std::string content) {
    const auto owner = std::make_shared<const std::string>(std::move(content));
    return {owner, *owner};
}

Body Body::of(PrimitivePtr primitive) {
    return {.code = {geometry_family, std::uint8_t(primitive->type().minor_type)},
            .primitive = std::move(primitive)};
}

Body Body::of(Combination combination) {
    validate(combination);
    return {.code = combination_code,
            .combination = std::make_shared<const Combination>(std::move(combination))};
}

Object::Object(std::string name, Body body, Attributes attributes, bool hidden, SharedBytes record)
    : name_(std::move(name)), body_(std::move(body)), attributes_(std::move(attributes)),
      hidden_(hidden), record_(std::move(record)) {
    if (has_plate_mode(attributes_))
        body_.primitive = with_plate_mode(body_.primitive, attributes_);
    else
        store_plate_mode(body_.primitive, attributes_);
}

ObjectPtr Object::make(std::string name, Body body, Attributes attributes, bool hidden) {
    return std::make_shared<const Object>(std::move(name), std::move(body), std::move(attributes),
                                          hidden, SharedBytes());
}

bool Object::is_region() const {
    const std::string* flag = combination() ? attributes_.find(Standard::region) : nullptr;
    return flag && parse_flag(*flag);
}

std::string Object::type_name() const {
    const auto [family, kind] = body_.code;
    if (primitive()) return std::string(primitive()->type().name);
    if (family == geometry_family && kind < geometry_names.size() && !geometry_names[kind].empty())
        return std::string(geometry_names[kind]);
    if (family == array_family) return "binunif";
    if (family == attributes_only_code.family) return "attributes";
    return fmt::format("{}/{}", family, kind);
}

std::string Object::why_not_drawable() const {
    if (primitive() || combination()) return {};
    if (!body_.damage.empty()) return fmt::format("it cannot be read: {}", body_.damage);
    if (body_.code.family != geometry_family) return "it holds data, not geometry";
    return fmt::format("objects of type {} are kept, but not drawn", type_name());
}

ObjectPtr Object::with_name(std::string name) const {
    return make(std::move(name), body_, attributes_, hidden_);
}

ObjectPtr Object::with_body(Body body) const {
    Attributes attributes = attributes_;
    store_plate_mode(body.primitive, attributes);
    return make(name_, std::move(body), std::move(attributes), hidden_);
}

ObjectPtr Object::with_attributes(Attributes attributes) const {
    Body body = body_;
    body.primitive = with_plate_mode(body.primitive, attributes);
    return make(name_, std::move(body), std::move(attributes), hidden_);
}

ObjectPtr Object::with_hidden(bool hidden) const {
    return make(name_, body_, attributes_, hidden);
}

} // namespace mortise
