#include "mortise/edit/edit_state.h"

#include "mortise/edit/members.h"
#include "mortise/edit/moving.h"
#include "mortise/edit/objects.h"
#include "mortise/math/error.h"
#include "mortise/math/transform.h"
#include "mortise/model/path_steps.h"
#include "mortise/model/placement.h"

#include <fmt/core.h>

#include <unordered_set>

namespace mortise {
namespace {

/// In the world; the object's origin if there is no primitive to be found.
Vec3 first_keypoint(const Database& database, ObjectPtr object, Mat4 world_from_object) {
    for (std::unordered_set<ObjectPtr> seen; object && seen.insert(object).second;) {
        if (object->primitive())
            return transform_point(world_from_object, object->primitive()->keypoint());
        if (!object->combination() || object->combination()->members.empty()) break;
        const Member& first = object->combination()->members[0];
        world_from_object = world_from_object * first.matrix();
        object = database.find(first.name);
    }
    return transform_point(world_from_object, Vec3::Zero());
}

} // namespace

EditState::EditState(const ResolvedPath& path, std::size_t index, const Tolerance& tolerance)
    : object_(path.objects[index]->name()), tolerance_(tolerance),
      world_from_frame_(path.world_from(index)) {
    if (const std::string_view problem = matrix_problem(world_from_frame_); !problem.empty())
        throw Error(fmt::format("{} cannot be edited on this path: {}", object_, problem));
}

EditState EditState::of_primitive(const ResolvedPath& path, const Tolerance& tolerance) {
    const Object& object = *path.objects.back();
    if (!object.primitive())
        throw Error(fmt::format("{} is not a primitive{}", object.name(),
                                object.combination() ? "; oed moves a combination"
                                                     : " that can be edited"));
    EditState state(path, path.arcs.size(), tolerance);
    state.set_primitive(object.primitive());
    state.touched_ = false;
    state.reset_keypoint();
    return state;
}

EditState EditState::of_matrix(const Database& database, const ResolvedPath& path,
                               std::size_t index, const Tolerance& tolerance) {
    EditState state(path, index == 0 ? 0 : index - 1, tolerance);
    if (index > 0)
        state.member_ = member_step(*path.objects[index - 1]->combination(), path.arcs[index - 1]);
    state.own_keypoint_ = first_keypoint(database, path.objects.back(), path.world_from_last());
    state.reset_keypoint();
    return state;
}

std::string EditState::label() const {
    return (primitive_ ? "Edit " : "Move ") + (member_.empty() ? object_ : member_);
}

void EditState::apply(Database& database) const {
    if (!touched_) return;
    if (member_.empty()) {
        const ObjectPtr object = database.at(object_);
        if (primitive_ && !object->primitive()) throw Error(object_ + " is no longer a primitive");
        update(database,
               primitive_ ? object->with_body(Body::of(primitive()))
                          : moved(object, motion_in_frame()),
               tolerance_);
        return;
    }
    const ObjectPtr holder = combination_at(database, object_);
    const std::optional<std::size_t> arc = find_member(*holder->combination(), member_);
    if (!arc) throw Error(fmt::format("{} is no longer a member of {}", member_, object_));
    set_member_matrix(database, object_, *arc,
                      motion_in_frame() * holder->combination()->members[*arc].matrix());
}

void EditState::reset_keypoint() {
    keypoint_ = transform_point(motion_, own_keypoint_);
}

void EditState::translate(const Vec3& offset) {
    motion_ = translation(offset) * motion_;
    keypoint_ += offset;
    touched_ = true;
}

void EditState::rotate(const Mat4& rotation) {
    motion_ = about(keypoint_, rotation) * motion_;
    rotation_ = rotation * rotation_;
    touched_ = true;
}

void EditState::scale(double factor) {
    motion_ = about(keypoint_, scaling(factor)) * motion_;
    scale_ *= factor;
    touched_ = true;
}

void EditState::set_rotation(const Mat4& rotation) {
    rotate(rotation * rotation_.transpose());
}

PrimitivePtr EditState::primitive() const {
    if (!primitive_) throw Error("a matrix edit has no parameters; sed edits a primitive");
    return motion_ == Mat4::Identity() ? primitive_ : primitive_->transformed(motion_in_frame());
}

void EditState::set_primitive(PrimitivePtr primitive) {
    const bool follows = keypoint_.isApprox(transform_point(motion_, own_keypoint_));
    primitive_ = std::move(primitive);
    motion_ = Mat4::Identity();
    own_keypoint_ = transform_point(world_from_frame_, primitive_->keypoint());
    if (follows) reset_keypoint();
    touched_ = true;
}

Mat4 EditState::motion_in_frame() const {
    return world_from_frame_.inverse() * motion_ * world_from_frame_;
}

} // namespace mortise
