#pragma once

#include "mortise/edit/document.h"
#include "mortise/model/hierarchy.h"

#include <string>

namespace mortise {

/// MGED's primitive edit and matrix edit. Points and motions are in the world, which is the frame
/// of the first object of the path. To change one, change a copy and make that the pending edit.
class EditState final : public PendingEdit {
public:
    /// Of the primitive that the path ends in.
    static EditState of_primitive(const ResolvedPath& path, const Tolerance& tolerance);
    /// Of the arc that leads to path.objects[index], or of the first object itself for index 0.
    /// The keypoint is that of the first primitive at or below the end of the path.
    static EditState of_matrix(const Database& database, const ResolvedPath& path,
                               std::size_t index, const Tolerance& tolerance);

    std::string label() const override;
    void apply(Database& database) const override;

    /// The point that rotation and scaling leave in place. It moves with the object.
    const Vec3& keypoint() const { return keypoint_; }
    void set_keypoint(const Vec3& point) { keypoint_ = point; }
    void reset_keypoint();

    void translate(const Vec3& offset);
    void rotate(const Mat4& rotation);
    void scale(double factor);
    /// These two take back the rotation or the scaling since the edit began.
    void set_rotation(const Mat4& rotation);
    void set_scale(double factor) { scale(factor / scale_); }

    /// With the motions so far. Throws Error in a matrix edit.
    PrimitivePtr primitive() const;
    void set_primitive(PrimitivePtr primitive);
    const Mat4& world_from_frame() const { return world_from_frame_; }

    /// What MGED's `p` sets: the name of a motion, or of parameters.
    std::string mode;

private:
    EditState(const ResolvedPath& path, std::size_t index, const Tolerance& tolerance);
    Mat4 motion_in_frame() const;

    std::string object_;
    std::string member_;     ///< the step to the arc of `object_` that is edited, if one is
    PrimitivePtr primitive_; ///< before `motion_`; null in a matrix edit
    Tolerance tolerance_;
    Mat4 world_from_frame_;

    Mat4 motion_ = Mat4::Identity();
    Mat4 rotation_ = Mat4::Identity();
    double scale_ = 1;
    Vec3 keypoint_ = Vec3::Zero();
    Vec3 own_keypoint_ = Vec3::Zero(); ///< before `motion_`
    bool touched_ = false;
};

} // namespace mortise
