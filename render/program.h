#pragma once

#include "mortise/math/types.h"

#include <glm/vec3.hpp>

#include <QOpenGLShaderProgram>

namespace mortise {

/// Shaders from shaders/. Each of the two is the given files, one after another.
class Program : public QOpenGLShaderProgram {
public:
    /// Throws Error if the driver rejects them.
    Program(const QStringList& vertex_files, const QStringList& fragment_files);

    void set(const char* name, double number) { setUniformValue(name, static_cast<float>(number)); }
    void set(const char* name, const QColor& colour) { setUniformValue(name, colour); }
    void set(const char* name, const glm::vec3& v) { setUniformValue(name, v.x, v.y, v.z); }
    void set(const char* name, const Vec3& v) { set(name, glm::vec3(v.x(), v.y(), v.z())); }
    void set(const char* name, const Vec3& xyz, double w) {
        const Eigen::Vector3f v = xyz.cast<float>();
        setUniformValue(name, v.x(), v.y(), v.z(), static_cast<float>(w));
    }
};

/// One that draws from the geometry pool.
inline Program placed_program(const QString& vertex_file, const QString& fragment_file) {
    return {{"view.glsl", "studio.glsl", "instance.glsl", vertex_file},
            {"studio.glsl", fragment_file}};
}

} // namespace mortise
