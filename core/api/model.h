#pragma once

#include "mortise/api/basics.h"

#include <memory>
#include <string>
#include <vector>

namespace mortise::api {

/// A database of primitives and combinations. A copy costs nothing and never sees later edits, so
/// each thread may have its own. All members throw Error.
class Model {
public:
    /// An empty one.
    Model();

    /// Reads a .g, .asc, STEP, IGES or mesh file.
    static Model open(const std::string& path);
    /// Writes a .g or .asc file, whole or not at all. Returns what the format could not hold.
    std::vector<std::string> save(const std::string& path) const;

    /// Of all objects that are not hidden, in order.
    std::vector<std::string> names() const;
    /// Of those that no other object uses.
    std::vector<std::string> tops() const;
    /// From open(), or from the last run().
    std::vector<std::string> warnings() const;

    /// Runs Tcl with MGED's commands, and returns what it prints followed by its result. If it
    /// fails, the model stays as it was. Variables and tolerances do not outlast the call.
    /// A script can do all that Tcl can, so it must be one that you trust.
    std::string run(const std::string& script);

    struct Content;

private:
    std::shared_ptr<const Content> content_;
};

} // namespace mortise::api
