#include "widgets/virtual_display.h"

#include <sys/prctl.h>

#include <csignal>
#include <stdexcept>

namespace mortise {

VirtualDisplay::VirtualDisplay(const QStringList& options) {
    start("Xvfb", QStringList{"-displayfd", "1", "-nolisten", "tcp", "-noreset", "-screen", "0",
                              "1280x720x24"} +
                      options);
    while (!canReadLine())
        if (!waitForReadyRead(60'000)) throw std::runtime_error("Xvfb did not start");
    name_ = ':' + QString(readLine()).trimmed();
}

VirtualDisplay::~VirtualDisplay() {
    terminate();
    waitForFinished();
}

void VirtualDisplay::setupChildProcess() {
    prctl(PR_SET_PDEATHSIG, SIGTERM);
}

} // namespace mortise
