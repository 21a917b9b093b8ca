#include "mortise/primitives/brep.h"

#include "mortise/math/byte_text.h"
#include "mortise/math/bytes.h"
#include "mortise/math/error.h"
#include "mortise/nurbs/archive.h"
#include "mortise/nurbs/extent.h"
#include "mortise/primitives/brep_shape.h"

#include <mutex>

namespace mortise {
namespace {

constexpr std::string_view modes[] = {"cos", "nocos"};

constexpr Parameter parameters[] = {
    {"archive", "", ParameterKind::text},
    {.key = "thickness", .label = "plate thickness", .kind = ParameterKind::length},
    {.key = "mode", .label = "plate mode", .kind = ParameterKind::choice, .choices = modes},
};

PrimitivePtr construct(const PrimitiveType& /*type*/, const Values& values) {
    if (values[1].numbers[0] < 0) throw Error("the thickness of a plate cannot be negative");
    return std::make_shared<BrepSolid>(from_base64(values[0].text),
                                       PlateMode{values[1].numbers[0], values[2].numbers[0] == 0});
}

Values read_body(ByteReader& body) {
    return {{.text = to_base64(body.bytes(body.remaining()))}, {{0}}, {{0}}};
}

void write_body(const Primitive& primitive, ByteWriter& body) {
    body.bytes(static_cast<const BrepSolid&>(primitive).archive());
}

/// A value that is made when it is first asked for. Making it may run parallel loops, in which a
/// thread can take up another task that asks for it too; so no lock is held meanwhile.
template <class Value> class Lazy {
public:
    template <class Make> const Value& get(const Make& make) {
        if (const std::scoped_lock lock(mutex_); value_) return *value_;
        auto made = std::make_unique<const Value>(make());
        const std::scoped_lock lock(mutex_);
        if (!value_) value_ = std::move(made);
        return *value_;
    }

private:
    std::mutex mutex_;
    std::unique_ptr<const Value> value_;
};

} // namespace

/// What all copies of one brep share. It starts from an archive or from faces, and makes the other.
class BrepSolid::Content {
public:
    struct Geometry {
        nurbs::Brep brep = {};
        std::string problem = {};
        bool closed = true;
        Bounds bounds = {};
        double diameter = 0;
    };

    explicit Content(std::string archive) {
        archive_.get([&] { return std::move(archive); });
    }

    Content(Content& original, const Mat4& matrix) {
        geometry_.get(
            [&] { return measured(nurbs::transformed(original.geometry().brep, matrix)); });
    }

    const Hash& hash() {
        return hash_.get([&] { return Hasher().add(archive()).digest(); });
    }

    const std::string& archive() {
        return archive_.get([&] { return nurbs::write_archive(geometry().brep); });
    }

    const Geometry& geometry() {
        return geometry_.get([&] {
            try {
                return measured(nurbs::read_archive(archive()));
            } catch (const Error& error) {
                return Geometry{.problem = error.what()};
            }
        });
    }

private:
    static Geometry measured(nurbs::Brep brep) {
        Geometry geometry{.closed = is_closed(brep),
                          .bounds = nurbs::bounds(brep),
                          .diameter = nurbs::diameter(brep)};
        geometry.brep = std::move(brep);
        if (!geometry.bounds.finite() || !std::isnormal(geometry.diameter))
            geometry.problem = "it has no extent";
        return geometry;
    }

    Lazy<Hash> hash_;
    Lazy<std::string> archive_;
    Lazy<Geometry> geometry_;
};

const PrimitiveType BrepSolid::descriptor{
    "brep", "trimmed NURBS faces", 37, parameters, construct, read_body, write_body};

BrepSolid::BrepSolid(std::string archive, const PlateMode& plate) : plate_(plate) {
    nurbs::require_archive(archive);
    content_ = std::make_shared<Content>(std::move(archive));
}

const nurbs::Brep& BrepSolid::brep() const {
    return content_->geometry().brep;
}

const std::string& BrepSolid::archive() const {
    return content_->archive();
}

nurbs::Accuracy BrepSolid::accuracy(const Tolerance& tolerance) const {
    nurbs::Accuracy accuracy(tolerance, content_->geometry().diameter);
    // A small hole in a large part gets the chords that it would as a primitive of its own, but
    // needs no more than 16 to look round.
    if (tolerance.relative > 0 && tolerance.normal == 0)
        accuracy.normal =
            std::max(std::acos(1 - 2 * std::min(tolerance.relative, 0.5)), nurbs::whole_turn / 32);
    return accuracy;
}

bool BrepSolid::is_plate() const {
    return !content_->geometry().closed;
}

PrimitivePtr BrepSolid::with_plate(const PlateMode& plate) const {
    const auto copy = std::make_shared<BrepSolid>(*this);
    copy->plate_ = plate;
    return copy;
}

Values BrepSolid::values() const {
    return {{.text = to_base64(archive())}, {{plate_.thickness}}, {{plate_.cosine ? 0.0 : 1.0}}};
}

Vec3 BrepSolid::keypoint() const {
    const Content::Geometry& geometry = content_->geometry();
    return geometry.problem.empty() ? geometry.bounds.centre() : Vec3::Zero();
}

std::string BrepSolid::problem(const Tolerance& /*tolerance*/) const {
    return content_->geometry().problem;
}

Hash BrepSolid::hash() const {
    return Hasher().add(content_->hash()).add(plate_.thickness + 0.0).add(plate_.cosine).digest();
}

PrimitivePtr BrepSolid::transformed(const Mat4& matrix) const {
    const auto copy = std::make_shared<BrepSolid>(*this);
    if (!matrix.isIdentity(0) && content_->geometry().problem.empty())
        copy->content_ = std::make_shared<Content>(*content_, matrix);
    return copy;
}

Bounds BrepSolid::bounds() const {
    const Bounds& faces = content_->geometry().bounds;
    return is_plate() ? faces.grown(plate_reach(plate_.thickness)) : faces;
}

Wireframe BrepSolid::wireframe() const {
    return nurbs::wireframe(brep());
}

double BrepSolid::facet_estimate(const Tolerance& tolerance) const {
    try {
        return nurbs::triangle_estimate(brep(), accuracy(tolerance)) * (is_plate() ? 3 : 1);
    } catch (const Error&) {
        return 0; // shape() will say why
    }
}

Shape BrepSolid::shape(const Tolerance& tolerance) const {
    return watched_shape(tolerance, Progress::unwatched());
}

Shape BrepSolid::watched_shape(const Tolerance& tolerance, const Progress& progress) const {
    if (!is_plate())
        if (std::optional<Shape> turned = turned_shape(brep(), tolerance))
            return std::move(*turned);
    const nurbs::BrepMesh mesh = nurbs::Mesher(brep(), accuracy(tolerance), progress).mesh();
    return is_plate() ? plate_shape(mesh, plate_.thickness, tolerance.distance)
                      : solid_shape(brep(), mesh, tolerance.distance);
}

} // namespace mortise
