#include "mortise/jobs/isolation.h"

#include "mortise/jobs/job_queue.h"
#include "mortise/jobs/parallel.h"
#include "mortise/math/error.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <cstdio>

namespace mortise {
namespace {

// The answer ends in one of these, which shows that it is whole.
constexpr std::string_view succeeded = "\n-- done --\n";
constexpr std::string_view failed = "\n-- fail --\n";

[[noreturn]] void answer_and_end(std::FILE* channel, const std::function<std::string()>& work,
                                 unsigned seconds) {
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    prctl(PR_SET_DUMPABLE, 0);
    // The program's own handlers would take a crash here for one of theirs.
    for (const int number : {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGABRT, SIGXCPU})
        std::signal(number, SIG_DFL);
    const rlimit time{seconds, seconds + 1};
    setrlimit(RLIMIT_CPU, &time);
    const int nowhere = open("/dev/null", O_WRONLY);
    for (const int stream : {STDOUT_FILENO, STDERR_FILENO})
        if (stream != fileno(channel)) dup2(nowhere, stream);
    give_up_threads();

    std::string answer;
    std::string_view ending = succeeded;
    try {
        answer = work();
    } catch (const std::exception&) {
        answer = JobOutcome{false, std::current_exception()}.message();
        ending = failed;
    } catch (...) {
        std::abort(); // nothing may unwind into the frames that were copied
    }
    if (std::fwrite(answer.data(), 1, answer.size(), channel) == answer.size())
        std::fwrite(ending.data(), 1, ending.size(), channel);
    std::fflush(channel);
    _exit(0);
}

/// Returns the status. That is lost, and zero, in a program that ignores SIGCHLD.
int wait_for(pid_t child, const Progress& progress) {
    int status = 0;
    while (waitpid(child, &status, WNOHANG) == 0) {
        if (progress.cancelled()) kill(child, SIGKILL);
        std::this_thread::sleep_for(std::chrono::milliseconds(2));
    }
    progress.check();
    return status;
}

} // namespace

std::string run_isolated(std::string_view who, const std::function<std::string()>& work,
                         unsigned seconds, const Progress& progress) {
    const auto close = [](std::FILE* file) { std::fclose(file); };
    const std::unique_ptr<std::FILE, decltype(close)> channel(
        fdopen(memfd_create("mortise-answer", MFD_CLOEXEC), "w+"));
    const pid_t child = channel ? fork() : -1;
    if (child < 0) throw Error(fmt::format("there is no room for a process for {}", who));
    if (child == 0) answer_and_end(channel.get(), work, seconds);

    const int status = wait_for(child, progress);
    std::fseek(channel.get(), 0, SEEK_END);
    std::string answer(std::max(std::ftell(channel.get()), 0L), '\0');
    std::fseek(channel.get(), 0, SEEK_SET);
    answer.resize(std::fread(answer.data(), 1, answer.size(), channel.get()));
    if (answer.ends_with(failed)) throw Error(answer.substr(0, answer.size() - failed.size()));
    if (answer.ends_with(succeeded))
        return std::move(answer.erase(answer.size() - succeeded.size()));

    const int cause = WIFSIGNALED(status) ? WTERMSIG(status) : 0;
    if (cause == SIGKILL) throw Error(fmt::format("{} ran out of memory", who));
    throw Error(cause == SIGXCPU
                    ? fmt::format("{} did not finish in {} s; it may be damaged", who, seconds)
                    : fmt::format("{} crashed on it; it is probably damaged", who));
}

} // namespace mortise
