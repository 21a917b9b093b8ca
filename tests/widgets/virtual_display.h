#pragma once

#include <QProcess>
#include <QStringList>

namespace mortise {

/// An Xvfb of the test's own, on whichever display is free. It ends with this object, or with the
/// test if that crashes.
class VirtualDisplay : private QProcess {
public:
    explicit VirtualDisplay(const QStringList& options = {});
    ~VirtualDisplay() override;

    /// As DISPLAY holds it.
    const QString& name() const { return name_; }

private:
    void setupChildProcess() override;

    QString name_;
};

} // namespace mortise
