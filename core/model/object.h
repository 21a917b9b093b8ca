#pragma once

#include "mortise/model/attributes.h"
#include "mortise/model/combination.h"

#include <memory>
#include <string>
#include <string_view>

namespace mortise {

/// The major and minor type numbers of a version 5 file.
struct TypeCode {
    std::uint8_t family = 0;
    std::uint8_t kind = 0;

    bool operator==(const TypeCode&) const = default;
};
inline constexpr std::uint8_t geometry_family = 1;
inline constexpr std::uint8_t array_family = 9;
inline constexpr TypeCode combination_code{geometry_family, 31};
inline constexpr TypeCode attributes_only_code{2, 0};

/// Of any type of geometry that BRL-CAD has, whether it can be drawn or not.
std::optional<TypeCode> geometry_code(std::string_view type_name);

/// Part of a buffer, such as a whole file, which it keeps alive.
struct SharedBytes {
    std::shared_ptr<const std::string> owner; ///< null for no bytes at all, as opposed to zero
    std::string_view bytes;

    static SharedBytes of(std::string content);
    explicit operator bool() const { return owner != nullptr; }
};

/// What an object is, apart from its name and attributes. At most one of `primitive` and
/// `combination` is set; with neither, the object is carried along as its bytes.
struct Body {
    TypeCode code = attributes_only_code;
    PrimitivePtr primitive = nullptr;
    std::shared_ptr<const Combination> combination = nullptr;
    SharedBytes stored = {}; ///< as read from a file; saved in place of a fresh encoding
    std::string damage = {}; ///< why the stored bytes of a known type could not be read

    static Body of(PrimitivePtr primitive);
    /// Throws Error if the combination is not valid.
    static Body of(Combination combination);
};

class Object;
using ObjectPtr = std::shared_ptr<const Object>;

/// An immutable entry of a database.
class Object {
public:
    /// `record` is the whole object as a version 5 file held it.
    Object(std::string name, Body body, Attributes attributes, bool hidden, SharedBytes record);
    static ObjectPtr make(std::string name, Body body, Attributes attributes = {},
                          bool hidden = false);

    const std::string& name() const { return name_; }
    const Body& body() const { return body_; }
    const Attributes& attributes() const { return attributes_; }
    /// Left out of listings, but usable as a member.
    bool hidden() const { return hidden_; }
    const SharedBytes& record() const { return record_; }

    /// Null unless it is a primitive that could be read.
    const PrimitivePtr& primitive() const { return body_.primitive; }
    /// Null unless it is a combination that could be read.
    const Combination* combination() const { return body_.combination.get(); }
    bool is_region() const;
    /// As `put` names it: tgc, arb8, comb and so on, also for the types that are only carried.
    std::string type_name() const;
    /// Why it is neither a primitive nor a combination; empty if it is one of them.
    std::string why_not_drawable() const;

    ObjectPtr with_name(std::string name) const;
    ObjectPtr with_body(Body body) const;
    ObjectPtr with_attributes(Attributes attributes) const;
    ObjectPtr with_hidden(bool hidden) const;

private:
    std::string name_;
    Body body_;
    Attributes attributes_;
    bool hidden_;
    SharedBytes record_;
};

} // namespace mortise
