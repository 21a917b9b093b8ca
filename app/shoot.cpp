#include "shoot.h"

#include "model_input.h"
#include "mortise/io/database_file.h"
#include "mortise/io/file.h"
#include "mortise/io/shot_text.h"

#include <unistd.h>

#include <cerrno>

namespace mortise {
namespace {

RayScene prepare(const ShootRequest& request) {
    const LoadedDatabase loaded = read_database(request.input);
    print_warnings(loaded.warnings);
    return RayScene(expand_objects(loaded.database, request.input, request.objects,
                                   {.tolerance = request.tolerance, .include_air = request.air}),
                    request.tolerance);
}

/// Whatever has arrived, so that a program which waits for each answer gets it at once.
std::string_view read_some(std::string& buffer) {
    while (true) {
        const ssize_t count = read(STDIN_FILENO, buffer.data(), buffer.size());
        if (count >= 0) return {buffer.data(), static_cast<std::size_t>(count)};
        if (errno != EINTR) throw_file_error("standard input", "cannot be read");
    }
}

} // namespace

ExitStatus shoot(const ShootRequest& request) {
    const RayScene scene = prepare(request);
    print_warnings(scene.scene());

    ShotStream stream(scene, request.partitions);
    const Descriptor output(dup(STDOUT_FILENO));
    std::string buffer(std::size_t{1} << 18U, '\0');
    ExitStatus status = done;
    while (true) {
        const std::string_view bytes = read_some(buffer);
        const ShotStream::Answers answers =
            in_file("standard input", [&] { return stream.feed(bytes); });
        for (const std::string& error : answers.errors) {
            print_error(error);
            status = failed;
        }
        if (!output.write_all(answers.json))
            throw_file_error("standard output", "cannot be written");
        if (bytes.empty()) return status;
    }
}

} // namespace mortise
