#pragma once

#include "io/fixtures.h"

#include <fmt/core.h>
#include <sys/wait.h>

namespace mortise {

#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
inline constexpr const char* memory_cap = ""; // a sanitizer reserves terabytes
#else
inline constexpr const char* memory_cap = "ulimit -v 4194304 && ";
#endif

class ProgramTest : public testing::Test {
protected:
    /// Runs the program in the folder, with no display and at most 4 GB. Returns its exit status.
    int run(const std::string& arguments, const std::string& input = {}) {
        folder.write("stdin", input);
        const std::string line =
            fmt::format("cd '{}' && {}env -u DISPLAY XDG_STATE_HOME=\"$PWD\" '{}' {} <stdin "
                        ">stdout 2>stderr",
                        folder.path(), memory_cap, MORTISE_PROGRAM, arguments);
        const int status = std::system(line.c_str());
        printed = read_file(folder / "stdout");
        messages = read_file(folder / "stderr");
        return WIFEXITED(status) ? WEXITSTATUS(status) : -1;
    }

    Database saved(const std::string& name) const { return read_database(folder / name).database; }

    ScratchFolder folder;
    std::string printed;
    std::string messages;
};

} // namespace mortise
