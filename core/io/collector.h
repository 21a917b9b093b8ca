#pragma once

#include "mortise/model/database.h"

#include <string>
#include <unordered_map>
#include <vector>

namespace mortise {

/// Gathers the objects of a file as they are read, and what there is to say about them.
class Collector {
public:
    /// Of two objects with one name the first keeps it, and the other becomes A_name, as in
    /// BRL-CAD.
    void add(ObjectPtr object);
    /// Null if there is none. What is assigned to it must have the same name.
    ObjectPtr* find(const std::string& name);
    /// Calls `change` with a database of the one object that holds the title, units and colours.
    void change_globals(const std::function<void(Database&)>& change);

    void warn(std::string warning) { warnings_.push_back(std::move(warning)); }

    Database take_database();
    std::vector<std::string> take_warnings() { return std::move(warnings_); }

private:
    std::vector<ObjectPtr> objects_;
    /// Made only as find() needs it, since it would only slow the reading of a binary file.
    std::unordered_map<std::string, std::size_t> index_of_;
    std::size_t indexed_ = 0;
    std::vector<std::string> warnings_;
};

} // namespace mortise
