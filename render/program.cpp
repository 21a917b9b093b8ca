#include "mortise/render/program.h"

#include "mortise/math/error.h"
#include "mortise/render/buffers.h"

#include <QFile>

// Qt's macro works only outside all namespaces.
static void load_shader_resources() {
    Q_INIT_RESOURCE(shaders);
}

namespace mortise {
namespace {

QByteArray source_of(const QStringList& names) {
    QByteArray source = "#version 330 core\n";
    for (const QString& name : names) {
        QFile file(":/shaders/" + name);
        file.open(QIODevice::ReadOnly);
        source += file.readAll();
    }
    return source;
}

} // namespace

Program::Program(const QStringList& vertex_files, const QStringList& fragment_files) {
    load_shader_resources();
    if (!addShaderFromSourceCode(QOpenGLShader::Vertex, source_of(vertex_files)) ||
        !addShaderFromSourceCode(QOpenGLShader::Fragment, source_of(fragment_files)) || !link())
        throw Error("the OpenGL driver rejects a shader: " + log().toStdString());
    bind();
    setUniformValue("slots", static_cast<int>(TableUnit::slots));
    setUniformValue("placements", static_cast<int>(TableUnit::placements));
    setUniformValue("parts", static_cast<int>(TableUnit::parts));
}

} // namespace mortise
